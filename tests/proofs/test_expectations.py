import math
import random
import runpy
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq

from proofs_check import E, Polyhedron, Pr, RandomLP, Verdict, check_expectation, expectations
from proofs_check.geometry import families
from proofs_check.rigour.confidence import FALSE_ALARM
from tests.support import EXAMPLES

THEOREMS = runpy.run_path(str(EXAMPLES / "test_theorems.py"))
INTERVAL = Polyhedron.of([[1], [-1]], [1, 1])
HEADS = Pr(lambda draw: draw.z[0] > 0)


def on_the_interval(inequality, **options):
    return check_expectation(lambda lp: inequality, family=INTERVAL, **{"examples": 2, "draws": 1024} | options)


@pytest.mark.parametrize("name", [name for name in THEOREMS if name.startswith("test_")])
def test_the_example_file(name):
    THEOREMS[name]()


@pytest.mark.parametrize(
    ("inequality", "verdict"),
    [
        (HEADS <= 0.7, Verdict.SUPPORTED),
        (fmpq(3, 10) <= HEADS, Verdict.SUPPORTED),
        (2 * HEADS + Fraction(1, 10) >= 1 - HEADS, Verdict.SUPPORTED),
        (HEADS >= 0.7, Verdict.REFUTED),
        (np.float64(-2) * HEADS >= -0.5, Verdict.REFUTED),
        (HEADS <= 0.5, Verdict.UNDECIDED),
        (HEADS - 1 <= 0, Verdict.VACUOUS),
        (None, Verdict.VACUOUS),
    ],
)
def test_verdicts_on_a_fair_coin(inequality, verdict):
    result = on_the_interval(inequality)
    assert result.verdict is verdict
    assert (result.counterexample is not None) == (verdict is Verdict.REFUTED)
    assert str(result).startswith(verdict)


def test_the_room_is_the_ratio_of_the_sides():
    assert on_the_interval(HEADS <= 0.75).room == pytest.approx(1.5, rel=0.2)


def test_a_rare_large_value_is_not_overlooked():
    """Almost every sample is 0, but the mean is about 40."""
    rare = E(lambda draw: 10**8 * (draw.z[0] > 14), within=(0, 10**8))
    assert on_the_interval(rare <= 1).verdict is Verdict.UNDECIDED


def test_a_violation_that_cannot_be_confirmed_forbids_support():
    def statement(lp):
        return E(lambda draw: 2, within=(-(10**9), 2)) <= 1 if lp.eta < fmpq(1, 16) else HEADS <= 0.9

    assert check_expectation(statement, examples=20, draws=256, family=INTERVAL).verdict is Verdict.UNDECIDED


def test_only_fresh_draws_decide_and_their_error_rates_add_up(monkeypatch):
    decisions, original = {}, expectations.Sample.decide

    def decide(sample, false_alarm):
        first_size = len(sample.sides)
        decisions.setdefault(sample, (false_alarm, first_size, drawn[-first_size:] == [a for a, _ in sample.sides]))
        return original(sample, false_alarm)

    drawn = []
    monkeypatch.setattr(expectations.Sample, "decide", decide)
    noise = E(lambda draw: drawn.append(max(-1, min(1, draw.z[0]))) or drawn[-1], within=(-1, 1))
    result = on_the_interval(noise <= 0, examples=40, draws=512)
    assert result.verdict is Verdict.UNDECIDED
    assert len(decisions) == len(result.tests) > 2
    assert sum(share for share, _, _ in decisions.values()) < FALSE_ALARM
    assert all(fresh for _, _, fresh in decisions.values())


def test_the_search_is_steered_to_an_lp_that_chance_does_not_find():
    result = check_expectation(lambda lp: HEADS * abs(lp.c[0]) <= 0.01 + 200 * HEADS, family=INTERVAL)
    assert result.verdict is Verdict.REFUTED
    assert abs(result.counterexample.c[0]) > 200


def test_a_witness_is_shrunk_within_the_hypotheses():
    def statement(lp):
        return HEADS <= 0.1 if lp.d >= 2 and lp.is_bounded else None

    lp = check_expectation(statement, examples=6).counterexample
    assert lp.d == 2
    assert lp.n <= 4
    assert lp.is_bounded
    assert not any(lp.c)


def test_the_sets_of_a_draw_meet_in_its_path():
    shape, source = families.pyramid(5), random.Random(0)
    lp = RandomLP(shape.name, shape.rows, shape.b, c=[fmpq(9), fmpq(2), fmpq(-1)])
    for draw in lp.draws(source, 20):
        slack, m, vertices = lp.eta / 2, fmpq(1, 4), draw.path.vertices
        assert {v.basis for v in vertices} == draw.feasible_bases() & draw.dual_feasible_bases()
        good = {v.basis for v in vertices if v.least_slack >= slack and v.least_multiplier >= m}
        assert good == draw.feasible_bases(slack) & draw.dual_feasible_bases(m)
    assert float(lp.omega) == pytest.approx(1 / 64 / (1240 * 3 * math.log(6)))
    assert float(lp.m) == pytest.approx(math.log(1 / 0.9) / 3)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: on_the_interval(E(lambda draw: draw.z[0], within=(-1, 1)) <= 0), ValueError, "stated range"),
        (lambda: on_the_interval(True), TypeError, "must return an inequality"),
        (lambda: on_the_interval(0.1 <= HEADS <= 0.9), TypeError, "no truth value"),
        (lambda: on_the_interval(HEADS * HEADS <= 1), ValueError, "not Mean"),
        (lambda: on_the_interval(HEADS <= 0.9, draws=0), ValueError, "at least 1"),
        (lambda: on_the_interval(Pr(lambda draw: draw.feasible_bases(-1)) <= 0.9), ValueError, "negative"),
        (lambda: E(len, within=(0, math.inf)), ValueError, "finite"),
        (lambda: Polyhedron.of([[1, 0], [1]], [1, 1]), ValueError, "one length"),
        (lambda: Polyhedron.of([[1, 1], [2, 2]], [1, 1]), ValueError, "independent"),
        (
            lambda: check_expectation(
                lambda lp: Pr(lambda draw: draw.feasible_bases()) <= 0.9, family=families.klee_minty(12)
            ),
            ValueError,
            "too many bases",
        ),
    ],
)
def test_misuse_is_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()
