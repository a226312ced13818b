"""A statement that loses a hypothesis meets a counterexample, and a displayed formula is the checked one."""

from dataclasses import replace

import pytest
from sympy import Rational, exp

from proofs_check import Verdict, paper
from proofs_check.catalogue import CATALOGUE, CLAIMS_BY_ID
from proofs_check.catalogue.witnesses import WITNESSES, checked_hypotheses, exclude_witnesses
from proofs_check.claims import Claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL, Trait
from proofs_check.links import weakest_link
from proofs_check.tex import WITH_OMEGA, display, term
from proofs_check.trial import Trial


def verdict_with(statement, **changes):
    cases = [(witness, replace(statement, **changes)) for witness in WITNESSES if statement in witness.statements]
    return Trial("").conduct(lambda trial: exclude_witnesses(cases, trial)).verdict


@pytest.mark.parametrize(
    ("statement", "changes"),
    [
        (lemmas.RANGE, {"needs": (Trait.LAPLACE,)}),
        (lemmas.RANGE, {"limits": lambda s: {"rows of norm at most 1": (s.row_norm, 2)}}),
        (lemmas.REVERSING, {"limits": lambda s, w: {}}),
        (lemmas.FIXED_POINT, {"limits": lambda s, w: {"ω ≤ η": (w, 6)}}),
        (lemmas.MEAN_MAXIMUM, {"needs": (Trait.SPHERICAL,)}),
        (lemmas.BOTTOM_FACE, {"needs": ()}),
    ],
)
def test_a_lost_or_loosened_hypothesis_is_refuted(statement, changes):
    assert verdict_with(statement) is Verdict.SUPPORTED
    assert verdict_with(statement, **changes) is Verdict.REFUTED


def test_an_instance_on_which_the_conclusion_holds_is_no_witness():
    assert verdict_with(lemmas.REVERSING, says=lambda s, w: 3100 * w) is Verdict.UNDECIDED


def test_the_hypotheses_that_are_shown_are_the_checked_ones():
    assert checked_hypotheses(CLAIMS_BY_ID["lem:N"]) == [Trait.LAPLACE, Trait.FEASIBLE, "rows of norm at most 1"]


@pytest.mark.parametrize(
    ("expression", "shown"),
    [
        (Rational(9, 10) * term("X") - 2, r"0.9\,X - 2"),
        (exp(Rational(6, 5)), "e^{1.2}"),
        (lemmas.good_slack(GENERAL), r"\dfrac{\eta }{1240\,d\,\ln n}"),
        (lemmas.good_slack(WITH_OMEGA), r"\omega "),
        (
            lemmas.MAIN.says(GENERAL),
            r"102 + 316\,\sqrt{\dfrac{M\,d^{3}\,\ln n}{\eta } "
            r"\ln\left(\dfrac{6742\,N\,d^{3}\,\ln^{2} n}{\varepsilon \,\eta }\right)}",
        ),
    ],
)
def test_expressions_are_printed_whole(expression, shown):
    assert display("@", expression) == shown


def test_a_typed_constant_is_refused():
    with pytest.raises(ValueError, match="a constant is typed"):
        Claim("typed", "", "", "", formula=r"p \leq 62 w")
    with pytest.raises(ValueError, match="a constant is typed"):
        display(r"p \leq @ / 2", term("w"))


def test_every_error_has_one_cause():
    faulty = [claim.id for claim in CATALOGUE if claim.erratum or claim.amendment]
    assert sorted(name for cause in paper.CAUSES for name in cause.claims) == sorted([*faulty, "conclusion-bound"])
    assert set(paper.MISPRINTS.claims) == {claim.id for claim in CATALOGUE if claim.kind == "typo"}


def test_no_claim_is_its_own_weakest_link():
    assert [claim.id for claim in CATALOGUE if claim.rests_on and claim.id in weakest_link(claim, {}).claims] == []
