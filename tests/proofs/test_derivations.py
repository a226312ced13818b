"""The prover is sound, applications check their hypotheses, and a failure reaches all that rests on it."""

from dataclasses import replace

import pytest
from flint import ctx
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, exp, log, sqrt

from proofs_check import Verdict
from proofs_check.catalogue import CATALOGUE, CHECKS, CLAIMS_BY_ID
from proofs_check.claims import Claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.proof import Proof, derives
from proofs_check.derivation.setting import GENERAL, Trait
from proofs_check.links import foundations, weakest_link, with_weakest_links
from proofs_check.rigour.balls import PRECISION
from proofs_check.rigour.inequalities import Domain, Ln, plain
from proofs_check.rigour.symbols import counting, positive
from proofs_check.survey import CheckResult, ClaimResult
from proofs_check.trial import Trial
from proofs_check.verdicts import Finding

n, (x, y) = counting("n"), positive("x y")


def at_most(left, right):
    domain = Domain()
    domain.assume(2, n)
    domain.assume(x, 3 * y)
    with ctx.workprec(PRECISION):
        return domain.at_most(left, right)


@pytest.mark.parametrize(
    ("left", "right"), [(1, 2 * Ln(n)), (x, 3 * y), (x / n, 2 * y), (1 + x, 1 + sqrt(2) * x), (exp(-n), Rational(1, 7))]
)
def test_true_inequalities_are_proved(left, right):
    assert at_most(left, right) is True


@pytest.mark.parametrize(("left", "right"), [(1, Ln(n)), (y, x), (n, 999), (exp(-n), Rational(1, 8)), (-x, -2 * x)])
def test_false_inequalities_get_a_counterexample(left, right):
    assert " > " in at_most(left, right)


def test_a_logarithm_that_may_vanish_is_not_taken_for_positive():
    assert " > " in at_most(0, Ln(x))


expressions = st.recursive(
    st.sampled_from([n, x, y, Ln(n), log(2), Rational(1, 2), Rational(3), exp(-x), 1 / n, 1 / y, sqrt(x), log(x)]),
    lambda inner: st.builds(lambda a, b, k: (a + b, a - b, a * b)[k], inner, inner, st.integers(0, 2)),
    max_leaves=4,
)


@given(expressions, expressions)
def test_what_is_proved_holds_at_every_point_tried(left, right):
    domain = Domain()
    domain.assume(2, n)
    domain.assume(x, 3 * y)
    with ctx.workprec(PRECISION):
        proved = domain.proves(left, right)
    points = [{n: k, x: 3 * share * b, y: b} for k in (2, 50) for b in (0.01, 30) for share in (0.001, 1)]
    assert not proved or all(plain(right - left).xreplace(point) >= -1e-9 for point in points)


@pytest.mark.parametrize(
    ("change", "missed"),
    [
        ({"n": 1}, "n ≥ 2"),
        ({"row_norm": 3}, "rows of norm at most 1"),
        ({"mean_range": 4 * GENERAL.spread}, "at most 3N"),
        ({"gamma": 10**9 * GENERAL.gamma}, "N ≥ 2γη‖c‖"),
        ({"epsilon": GENERAL.width}, "ε ≤ 1000"),
        ({"traits": frozenset({Trait.LAPLACE, Trait.SPHERICAL})}, "is bounded"),
    ],
)
def test_an_application_checks_each_hypothesis(change, missed):
    def check(trial):
        proof = Proof(trial)
        corollary = replace(lemmas.MAIN, claim="a claim with the same hypotheses")
        proof.apply(lemmas.MAIN, proof.suppose(corollary).but(**change))

    finding = Trial("").conduct(check)
    assert (finding.verdict, missed in finding.detail) == (Verdict.REFUTED, True)


def derive(function):
    claim = Claim("cor:easytouse", "", "", "")
    derives(claim, [])(function)
    return claim.checks[0].run()


def test_a_comparison_that_is_true_but_not_proved_is_undecided():
    finding = derive(lambda proof: proof.conclude("tangent", 1 + x, exp(x)))
    assert (finding.verdict, finding.detail) == (Verdict.UNDECIDED, "tangent: not decided")


def test_contradictory_assumptions_prove_nothing():
    def absurd(proof):
        proof.assume(x, y)
        proof.assume(2 * y, x)
        proof.conclude("2 ≤ 1", 2, 1)

    finding = derive(absurd)
    assert (finding.verdict, finding.detail) == (Verdict.UNDECIDED, "the assumptions can be met: not decided")


def test_a_derivation_must_conclude_and_may_not_apply_its_goal():
    def circular(proof):
        s = proof.suppose(lemmas.MAIN)
        proof.conclude_bound(proof.apply(lemmas.MAIN, s), lemmas.MAIN.says(s))

    with pytest.raises(ValueError, match="concludes something"):
        derive(lambda proof: proof.suppose(lemmas.MAIN))
    with pytest.raises(ValueError, match="what it is to derive"):
        derive(circular)


def test_a_derivation_names_what_it_assumes_beyond_the_claim():
    assert "with 2 ≤ n;" in CHECKS["whole-algorithm-bound/phase_two"].run().detail


def test_lemma_31_does_not_reach_the_initial_stage():
    finding = CHECKS["lem:phase0pivots/initial_stage"].run(by_lemma_31=True)
    assert finding.detail.startswith("lem:N needs that A x ≤ b is feasible")


@pytest.mark.parametrize("claim", [claim for claim in CATALOGUE if claim.rests_on], ids=lambda claim: claim.id)
def test_no_derivation_is_circular_or_rests_on_a_vacuous_test(claim):
    assert claim not in foundations(claim)
    assert weakest_link(claim, {}).verdict in (Verdict.SUPPORTED, Verdict.PROVED)


def test_our_bounds_use_none_of_the_papers_bounds():
    used = {claim.id for claim in foundations(CLAIMS_BY_ID["whole-algorithm-bound"])}
    assert used.isdisjoint({"cor:easytouse", "lem:N", "lem:phase0opt", "lem:tuples"})


def test_a_failed_lemma_undoes_all_that_rests_on_it():
    def result(claim):
        verdicts = [Verdict.REFUTED if c.key == "lem:tailbound/chernoff" else c.expected for c in claim.checks]
        checks = [
            CheckResult(c.key, c.role, c.method, "", Finding(verdict, ""), c.expected)
            for c, verdict in zip(claim.checks, verdicts, strict=True)
        ]
        return ClaimResult(claim, checks)

    results = {result.claim.id: result for result in with_weakest_links(list(map(result, CATALOGUE)))}
    for name in ("cor:easytouse", "thm:phaseI"):
        assert results[name].weakest_link == (Verdict.REFUTED, ("lem:tailbound",))
        assert results[name].corrected_verdict is Verdict.UNDECIDED
    assert results["sharp-bound"].verdict is results["thm:bound_p_slack-epoch"].corrected_verdict is Verdict.SUPPORTED
