"""The Karush-Kuhn-Tucker conditions of a linear program, checked exactly for one point and its duals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from btb_exact.auditing.problem import ZERO, Box, Problem, short
from btb_exact.solver.linalg.rationals import to_fmpq, to_fraction
from btb_exact.solver.results import Optimal
from certificates import Violation

_ONE = fmpq(1)

Figures = dict[int, tuple[fmpq, fmpq]]
"""The values that a file states, each with its rounding radius, by the position of the column or row."""


@dataclass(frozen=True)
class Rules:
    """The tolerances that a candidate must meet, and the stated figures that it must agree with."""

    feas_tol: fmpq
    opt_tol: fmpq
    gap_tol: fmpq
    is_vertex: bool
    """If true, complementary slackness must hold. Otherwise a small duality gap will do."""
    activities: Figures
    reduced_costs: Figures


class Failure(NamedTuple):
    violation: Violation
    within_rounding: bool
    """Taken alone, the violation could vanish if the numbers moved within their print rounding."""


class BoundViolation(NamedTuple):
    """A column or row that lies outside one of its bounds by `amount`."""

    amount: fmpq
    member: int
    side: str


class ComplementarityViolation(NamedTuple):
    """A pair of a nonzero multiplier and a positive slack. `slack` is None if the bound is infinite."""

    size: fmpq
    member: int
    side: str
    slack: fmpq | None

    def loose(self, feas_tol: fmpq) -> bool:
        return self.slack is None or self.slack > feas_tol

    @property
    def gap(self) -> fmpq:
        """The pair adds this term to the duality gap."""
        return ZERO if self.slack is None else self.size * self.slack


@dataclass(frozen=True)
class Candidate:
    """A level for each member, with a multiplier for each or with none. What is unknown fails no condition."""

    problem: Problem
    rules: Rules
    levels: Box
    multipliers: Box | None
    least_scale: fmpq = _ONE

    @classmethod
    def at(cls, problem: Problem, rules: Rules, primal: Box, dual: Box | None) -> "Candidate":
        return cls(problem, rules, problem.levels(primal), None if dual is None else problem.multipliers(dual))

    @property
    def primal(self) -> Box:
        return self.levels.part(0, len(self.problem.model.columns))

    @property
    def dual(self) -> Box | None:
        return self.multipliers and self.multipliers.part(len(self.problem.model.columns), len(self.problem.members))

    @property
    def has_all_duals(self) -> bool:
        return self.multipliers is not None and not self.multipliers.unknown

    @cached_property
    def as_stated(self) -> "Candidate":
        """The candidate with the file's own activities and reduced costs, which are often sharper than ours."""
        multipliers = self.multipliers and self.multipliers.with_entries(self.rules.reduced_costs)
        return replace(self, levels=self.levels.with_entries(self.rules.activities), multipliers=multipliers)

    @cached_property
    def cost(self) -> Box:
        """The part of the objective that can vary, as a box of one entry."""
        return self.primal.times([self.problem.costs])

    @property
    def scale(self) -> fmpq:
        return max(self.least_scale, abs(self.cost.values[0]))

    def failures(self, optimum: Optimal | None) -> list[Failure]:
        """Every condition that fails at the tolerances. The objective is judged only where the optimum is known."""
        if optimum is None or self.cost.unknown:
            return self._own_failures
        return [*self._own_failures, *self._gap_failures(optimum)]

    @cached_property
    def _differences(self) -> list[Failure]:
        """Figures in the file that differ from those which its printed point and duals give."""
        rules, found = self.rules, []
        for label, stated, computed, tolerance in (
            ("activity", rules.activities, self.levels, rules.feas_tol),
            ("reduced cost", rules.reduced_costs, self.multipliers, rules.opt_tol),
        ):
            for k, (value, radius) in stated.items():
                if computed is None or k in computed.unknown:
                    continue
                error = abs(value - computed.values[k])
                if error > tolerance + radius:
                    cause = f"has {label} {short(computed.values[k], 10)}, and the file's figure is {short(error)} off"
                    violation = self.problem.violation(k, "stated_" + label.replace(" ", "_"), error, cause)
                    found.append(Failure(violation, error <= tolerance + radius + computed.radii[k]))
        return found

    @property
    def doubts(self) -> list[Violation]:
        """Stated figures that follow from the point and the duals only if those move within their print rounding."""
        return [violation for violation, within_rounding in self._differences if within_rounding]

    def misstatements(self) -> Iterator[Violation]:
        """Figures in the file that do not follow from its own point and duals, or that fail a condition themselves."""
        rules = self.rules
        yield from (violation for violation, within_rounding in self._differences if not within_rounding)
        if rules.activities or rules.reduced_costs:
            known = {_key(failure.violation) for failure in self._own_failures if not failure.within_rounding}
            for violation, within_rounding in self.as_stated.failures(None):
                if not within_rounding and _key(violation) not in known:
                    yield replace(violation, message=f"by the file's own figures, {violation.message}")

    @property
    def duality_gap(self) -> fmpq:
        return sum((pair.gap for pair in self.noncomplementary), ZERO)

    @property
    def allowed_gap(self) -> fmpq:
        """What the complementarity violations may add to the duality gap."""
        return ZERO if self.rules.is_vertex else min(self.rules.opt_tol, self.rules.gap_tol) * self.scale

    @cached_property
    def loose_pairs(self) -> list[ComplementarityViolation]:
        """The complementarity violations, whether or not a small duality gap excuses them."""
        rules = self.rules
        return [
            p
            for p in self.noncomplementary
            if p.slack is not None and p.slack > rules.feas_tol and p.size > rules.opt_tol
        ]

    @cached_property
    def excesses(self) -> list[BoundViolation]:
        found = []
        for k, level in enumerate(self.levels.values):
            for side in ("lower", "upper"):
                slack = self.problem.slack(k, side, level)
                if slack is not None and slack < 0 and k not in self.levels.unknown:
                    found.append(BoundViolation(-slack, k, side))
        return sorted(found, key=lambda excess: -excess.amount)

    @cached_property
    def noncomplementary(self) -> list[ComplementarityViolation]:
        if self.multipliers is None:
            return []
        found = []
        for k, multiplier in enumerate(self.multipliers.values):
            if multiplier and k not in self.multipliers.unknown:
                side = self.problem.side(multiplier)
                slack = self.problem.slack(k, side, self.levels.values[k])
                if slack is None or (slack > 0 and k not in self.levels.unknown):
                    found.append(ComplementarityViolation(abs(multiplier), k, side, slack))
        return sorted(found, key=lambda pair: -pair.size)

    @cached_property
    def _own_failures(self) -> list[Failure]:
        return [*self.primal_failures(), *self._dual_failures()]

    def primal_failures(self) -> Iterator[Failure]:
        for excess in self.excesses:
            if excess.amount > self.rules.feas_tol:
                explained = excess.amount - self.levels.radii[excess.member] <= self.rules.feas_tol
                yield Failure(self.describe_excess(excess), explained)

    def _dual_failures(self) -> Iterator[Failure]:
        for pair in self.noncomplementary:
            if pair.slack is None and pair.size > self.rules.opt_tol:
                yield Failure(self.describe_pair(pair), self._at_best(pair) is None)
        if sum(pair.gap for pair in self.loose_pairs) > self.allowed_gap:
            excess = f", and the duality gap is {short(self.duality_gap)}, where {short(self.allowed_gap)} is allowed"
            best = [self._at_best(pair) for pair in self.loose_pairs]
            gap_may_pass = sum(pair.gap for pair in best if pair) <= self.allowed_gap
            for pair, remainder in zip(self.loose_pairs, best, strict=True):
                violation = self.describe_pair(pair)
                if not self.rules.is_vertex:
                    violation = replace(violation, message=violation.message + excess)
                yield Failure(violation, gap_may_pass or remainder is None)

    def _at_best(self, pair: ComplementarityViolation) -> ComplementarityViolation | None:
        """The pair with all print rounding in its favour; None if it is then within the tolerances."""
        assert self.multipliers is not None
        slack = None if pair.slack is None else pair.slack - self.levels.radii[pair.member]
        best = pair._replace(size=pair.size - self.multipliers.radii[pair.member], slack=slack)
        return best if best.size > self.rules.opt_tol and best.loose(self.rules.feas_tol) else None

    def _gap_failures(self, optimum: Optimal) -> Iterator[Failure]:
        """Without duals, optimality rests on being nearer still, or on being complementary to the optimal duals."""
        problem, rules, radius = self.problem, self.rules, self.cost.radii[0]
        error = self.cost.values[0] - problem.cost_at(optimum)
        beyond = abs(error) - rules.gap_tol * problem.scale(optimum)
        explained = beyond <= radius
        if self.multipliers is None and (worse := problem.sense * error - rules.opt_tol * problem.scale(optimum)) > 0:
            supported = replace(self, multipliers=problem.multipliers(Box.named(optimum.dual, problem.model.rows)))
            if supported.loose_pairs:
                beyond = worse
                explained &= worse <= radius or not any(map(supported._at_best, supported.loose_pairs))
        if beyond > 0:
            best = to_fmpq(optimum.objective)
            message = (
                f"the objective {short(best + error, 12)} is {short(abs(error))} from the optimum {short(best, 12)}"
            )
            yield Failure(Violation("objective_gap", "answer", None, to_fraction(abs(error)), message), explained)

    def describe_excess(self, excess: BoundViolation) -> Violation:
        cause = f"violates its {excess.side} bound by {short(excess.amount)}"
        return self.problem.violation(excess.member, f"{excess.side}_bound", excess.amount, cause)

    def describe_pair(self, pair: ComplementarityViolation) -> Violation:
        role = "reduced cost" if pair.member < len(self.problem.model.columns) else "dual"
        signed = pair.size if self.problem.side(pair.size) == pair.side else -pair.size
        if pair.slack is None:
            condition, cause = "dual_sign", f"has {role} {short(signed)} but no {pair.side} bound"
        else:
            condition = "complementarity"
            cause = f"has {role} {short(signed)} but is {short(pair.slack)} inside its {pair.side} bound"
        return self.problem.violation(pair.member, condition, pair.size, cause)


def _key(violation: Violation) -> tuple[str, str, str | None]:
    return violation.condition, violation.subject, violation.name
