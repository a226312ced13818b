"""Theorems 15 and 22 of arXiv 2510.21613 as property tests, each beside a false variant.

Run `pytest -s examples/test_theorems.py` to see the reports. docs/property-testing.md explains them.
"""

import math

from proofs_check import E, Verdict, check_expectation


def slacks_are_large(lp, omega):
    """E|ℱ⁺| >= 0.9 E|ℱ| - 2, where the bases in ℱ⁺ have a slack of at least omega."""
    within = (0, lp.most_vertices)
    feasible = E(lambda draw: len(draw.feasible_bases()), within=within)
    good = E(lambda draw: len(draw.feasible_bases(slack=omega)), within=within)
    return good >= 0.9 * feasible - 2


def multipliers_are_large(lp, m):
    """E|ℳ⁺| >= 0.9 E|ℳ|, where the bases in ℳ⁺ have multipliers of at least m."""
    within = (0, math.comb(lp.n, lp.d))
    dual_feasible = E(lambda draw: len(draw.dual_feasible_bases()), within=within)
    good = E(lambda draw: len(draw.dual_feasible_bases(multiplier=m)), within=within)
    return good >= 0.9 * dual_feasible


def verdict_on(statement):
    result = check_expectation(statement, examples=30, draws=2048)
    print(result)
    return result.verdict


def test_theorem_15():
    assert verdict_on(lambda lp: slacks_are_large(lp, lp.omega)) is Verdict.SUPPORTED


def test_the_slack_cannot_be_as_large_as_eta():
    assert verdict_on(lambda lp: slacks_are_large(lp, lp.eta)) is Verdict.REFUTED


def test_theorem_22():
    assert verdict_on(lambda lp: multipliers_are_large(lp, lp.m)) is Verdict.SUPPORTED


def test_the_multipliers_cannot_be_four_times_as_large():
    assert verdict_on(lambda lp: multipliers_are_large(lp, 4 * lp.m)) is Verdict.REFUTED
