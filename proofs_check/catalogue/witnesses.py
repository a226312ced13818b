"""Counterexamples that tie each statement to its hypotheses: its conclusion fails on them, so it must exclude them.

A derived statement that loses a hypothesis fails its derivation. These guard the statements that nothing derives.
"""

import functools
import inspect
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb, fmpq
from sympy import Rational, S, log, true

from proofs_check.catalogue import initial_basis, phase_two, shadow_bound, slacks, thresholds, widths
from proofs_check.claims import Check, Claim, Control, Method, Role
from proofs_check.derivation import additions, lemmas
from proofs_check.derivation.setting import GENERAL, Range, Setting, Statement, Trait
from proofs_check.geometry.paths import maximum, width
from proofs_check.geometry.phase_one import book_instance, phase_one_lp
from proofs_check.geometry.polyhedra import Polyhedron, vector
from proofs_check.rigour import laplace
from proofs_check.rigour.balls import Expression, exact
from proofs_check.rigour.inequalities import plain
from proofs_check.trial import Trial
from proofs_check.verdicts import Finding, Verdict

Conclusion = Callable[[Trial, Any], object]
"""It tests on one instance what a statement says."""

_UNIT = GENERAL.but(d=S.One, eta=S.One, gamma=S.One, c_norm=S.One, rate=S.One, z_norm=S.One)


class Witness(NamedTuple):
    """An instance with every trait but the one that it `lacks`, and with the sizes in `setting` and `arguments`."""

    instance: str
    statements: Sequence[Statement[Any]]
    conclusion: Conclusion
    lacks: Trait | None = None
    setting: Setting = _UNIT
    arguments: Sequence[Expression] = (S.One, S.One)
    """Each statement takes as many of these as it needs."""

    def refutes(self, statement: Statement[Any]) -> Finding:
        """Test the conclusion with a fixed seed, so that every run has the same instance."""
        said = statement.says(self.setting, *self.arguments[: _arity(statement)])
        return Trial("witness").conduct(lambda trial: str(self.conclusion(trial, said)))

    def violates(self, statement: Statement[Any]) -> list[str]:
        """Name the hypotheses that this instance provably fails."""
        limits = statement.limits(self.setting, *self.arguments[: _arity(statement)])
        failed = [name for name, (left, right) in limits.items() if (plain(left) > plain(right)) is true]
        return failed + [trait for trait in statement.needs if trait is self.lacks]


def _arity(statement: Statement[Any]) -> int:
    return len(inspect.signature(statement.says).parameters) - 1


def checked_hypotheses(claim: Claim) -> list[str]:
    """Name the hypotheses that a derivation must establish before it may apply this claim of the paper."""
    for statement in vars(lemmas).values():
        if isinstance(statement, Statement) and statement.claim == claim.id:
            return [*statement.needs, *statement.limits(GENERAL, *[S.One] * _arity(statement))]
    return []


def _at_most(truth: Expression) -> Conclusion:
    return lambda trial, bound: trial.at_most("the true value against the bound", truth, bound)


def _at_least(truth: Expression) -> Conclusion:
    return lambda trial, bound: trial.at_most("the bound against the true value", bound, truth)


def _negative_mean(mean: int) -> Conclusion:
    return lambda trial, _: trial.at_most("0 against the mean", 0, mean)


def _range(mean: Expression, spread: Expression) -> Conclusion:
    """Test a bound on an interval with this expected length, whose N is `spread`."""
    return lambda trial, said: trial.at_most("the expected range against the bound", mean, said.factor * spread)


def _least_range(norm: Expression, tau: Expression) -> Conclusion:
    """Test a lower bound on N for an interval that is 0 ≤ norm·x ≤ τ + γη at the mean right-hand side."""

    def conclusion(trial: Trial, said: Range) -> None:
        shape = Polyhedron("an interval", [vector(exact(norm)), vector(-1)], vector(exact(tau) + 1, 0))
        trial.at_most("the bound against N", said.least, width(shape, shape.b, vector(1)))

    return conclusion


def _rare_basis(trial: Trial, bound: Expression) -> None:
    small, _ = laplace.small_slack([arb(1)], arb(exact(_TINY)), int(_MANY.n) // 2)
    trial.at_most("the probability of a small slack", small, plain(bound) + 1 / _MANY.n)


def _on_a_half_line(trial: Trial, _: object) -> None:
    shape = Polyhedron("a half-line", [vector(-1)], vector(0))
    trial.holds("x has a maximum", maximum(shape, shape.b, vector(1)) is not None)


def _infeasible_lp(trial: Trial, _: object) -> None:
    lp = phase_one_lp(book_instance([[1], [1]], [-1, -1], [1], 0, Fraction(1, 2**20)))
    trial.at_most("the least feasible s", min(lp.point(basis, lp.b)[1] for basis in lp.feasible_bases(lp.b)), 0)


_RANGES, _LONG_ROWS = (lemmas.RANGE, additions.INITIAL_RANGE), _UNIT.but(row_norm=Rational(101, 100))
_MANY, _TINY = _UNIT.but(n=Rational(100_001)), Rational(1, 15_000)
_THIN = _range(widths.expected_length(Rational(1, 5)), spread=Rational(1, 5))
# The slab's N is below this, and its expected range above: both its sides pass ±1 with probability 1/(4e²).
_SLAB = _UNIT.but(spread=Rational(1, 10**20), mean_range=Rational(1, 20))
_BOUNDED = (lemmas.MEAN_MAXIMUM, lemmas.END_OF_PATH, lemmas.INITIAL_STAGE, additions.INITIAL_RANGE)

WITNESSES = (
    Witness(
        "one row with a mean slack of 20η, and ω = 6η",
        [lemmas.REVERSING, lemmas.FIXED_POINT],
        lambda trial, factor: slacks.fixed_point_bound(trial, [arb(20)], fmpq(6), arb(exact(factor))),
        arguments=[Rational(6)],
    ),
    Witness(
        "one row whose slack is always 0",
        [lemmas.FIXED_POINT, lemmas.SHARP_FIXED_POINT],
        lambda trial, factor: trial.at_most("the probability against the bound", 1, factor * log(1)),
        Trait.LAPLACE,
    ),
    Witness("the rare basis of section 1", [lemmas.BASIC_POINT], _rare_basis, Trait.OFTEN_FEASIBLE, _MANY, [_TINY]),
    Witness(
        "degenerate polyhedra that are not perturbed",
        [lemmas.PATH],
        lambda trial, _: phase_two.pivots_against_enumeration(trial, eta=fmpq(0)),
        Trait.LAPLACE,
    ),
    Witness("a segment that is always the cone's apex", [lemmas.INNER_CONE], _at_least(0), Trait.LOG_LIPSCHITZ),
    Witness("the path red, blue, blue", [lemmas.RED_EDGES], _at_most(3), arguments=[Rational(1, 3), 0]),
    Witness("a half-line", _BOUNDED, _on_a_half_line, Trait.BOUNDED),
    Witness("[1, 3] with z = 1", [lemmas.MEAN_MAXIMUM], _at_most(3), Trait.SPHERICAL, _UNIT.but(width=2)),
    Witness("[1, 3] with z = -1", [lemmas.END_OF_PATH], _negative_mean(-3), Trait.SPHERICAL),
    Witness("the point -z, for z = ±1", [lemmas.END_OF_PATH], _negative_mean(-1), Trait.LAPLACE),
    Witness("θ = -1, stretched to a z of mean -1", [lemmas.EXPONENTIAL_LAW], _negative_mean(-1), Trait.SPHERICAL),
    Witness("±x ≤ -0.9η", [lemmas.RANGE], _THIN, Trait.FEASIBLE),
    Witness("±x ≤ -0.9η", [additions.INITIAL_RANGE], _THIN, Trait.INITIAL),
    Witness("an interval whose sides are 2 ± 10 apart", _RANGES, _range(6, spread=2), Trait.LAPLACE),
    Witness("a row of norm 1.01", _RANGES, _least_range(_LONG_ROWS.row_norm, S.One), setting=_LONG_ROWS),
    Witness("τ = γη/2", [additions.INITIAL_RANGE], _least_range(S.One, S.Half), arguments=[S.Half]),
    Witness("bounds that always move inwards", [lemmas.OUTWARDS], _at_least(0), Trait.LAPLACE),
    Witness(
        "the thin slab",
        [lemmas.TECHNICAL, lemmas.UNROUNDED],
        lambda trial, _: shadow_bound.slab_for_general_z(trial),
        setting=_SLAB,
    ),
    Witness("the thin slab", [lemmas.MAIN], lambda trial, _: shadow_bound.slab(trial), setting=_SLAB),
    Witness(
        "two opposite rows of norm 64",
        [lemmas.CORNER],
        lambda trial, _: initial_basis.two_opposite_rows(trial, norm=64),
        setting=GENERAL.but(row_norm=64),
        arguments=[Rational(2)],
    ),
    Witness(
        "a row of norm 4",
        [lemmas.PHASE_ONE_NORM, lemmas.SHARP_PHASE_ONE_NORM],
        _at_most(4),
        setting=GENERAL.but(row_norm=4),
    ),
    Witness("one row", [lemmas.TOP_FACE], lambda trial, _: thresholds.one_row(trial), setting=GENERAL.but(n=1)),
    Witness("x ≤ -1 with x ≥ 0", [lemmas.BOTTOM_FACE], _infeasible_lp, Trait.FEASIBLE),
)


def exclude_witnesses(cases: Sequence[tuple[Witness, Statement[Any]]], trial: Trial, enforced: bool = True) -> str:
    """The conclusion fails on each of these instances, so the hypotheses that the derivations check must exclude it."""
    reasons = []
    for witness, statement in cases:
        finding, violated = witness.refutes(statement), witness.violates(statement) * enforced
        trial.decided(f"the conclusion fails on {witness.instance}", finding.verdict is Verdict.REFUTED or None)
        trial.decided(f"no hypothesis excludes {witness.instance}", bool(violated) or finding.detail)
        reasons.append(f"“{'” and “'.join(violated)}” excludes {witness.instance}")
    return "; ".join(dict.fromkeys(reasons))


def attach(claims: Iterable[Claim]) -> None:
    """Give each claim that has witnesses the check of its hypotheses."""
    for claim in claims:
        if cases := [(witness, each) for witness in WITNESSES for each in witness.statements if each.claim == claim.id]:
            check = functools.update_wrapper(functools.partial(exclude_witnesses, cases), exclude_witnesses)
            control = Control("no hypotheses", enforced=False)
            claim.checks.append(
                Check(f"{claim.id}/hypotheses", Role.HYPOTHESES, Verdict.PROVED, Method.EXACT, check, control)
            )
