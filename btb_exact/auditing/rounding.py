"""Interval feasibility for rounded answers: the search for values that print as the file's do, and pass.

That each failure could be rounding proves nothing, since the corrections may conflict. A linear program in doubles
proposes one correction for all of them, and the exact conditions then judge it like any other answer.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from btb_exact.auditing.conditions import Candidate, Figures, Rules
from btb_exact.auditing.corrections import SHARE, Constraint, corrected, is_impossible
from btb_exact.auditing.problem import ZERO, Box, Problem, Terms
from btb_exact.solver.results import Optimal

_FINEST_TOLERANCE = fmpq(1, 10**12)
_SIDES = (("lower", -1), ("upper", 1))


def allows_for_rounding(rules: Rules) -> bool:
    """No solver that works in doubles meets a finer tolerance, so below it the digits are judged as they stand."""
    return bool(min(rules.feas_tol, rules.opt_tol) >= _FINEST_TOLERANCE)


def passing_values(printed: Candidate, vertex: Box | None, optimum: Optimal | None) -> Candidate | None:
    """Values within the print rounding that meet every condition exactly, and agree with every stated figure."""
    problem, rules, dual = printed.problem, printed.rules, printed.dual
    if not allows_for_rounding(rules):
        as_shown = Candidate.at(problem, rules, Box.exact(printed.primal.values), dual and Box.exact(dual.values))
        return as_shown if _passes(as_shown, optimum) else None
    for primal in _points_to_try(printed, vertex, optimum):
        moved = replace(printed, levels=problem.levels(primal))
        if any(moved.primal_failures()):
            continue
        for completed in _with_duals_to_try(moved, optimum):
            if _passes(completed, optimum):
                return completed
    return None


def none_can_pass(printed: Candidate, optimum: Optimal | None) -> bool:
    """Whether it is proved that no values pass. Point and duals are tried apart, so some wrong answers escape."""
    if is_impossible(printed.primal, list(_primal_constraints(printed, optimum))):
        return True
    return printed.dual is not None and is_impossible(printed.dual, list(_dual_constraints(printed)))


def none_can_complete(printed: Candidate, omitted: frozenset[int], optimum: Optimal | None, solve: bool) -> bool:
    """True only if it is proved that the answer fails whatever the omitted columns hold."""
    problem = printed.problem
    partial = replace(printed, levels=problem.levels(replace(printed.primal, unknown=omitted)))
    if optimum is None:
        partial = replace(partial, multipliers=None)
    else:  # The duality gap is allowed a share of the objective, which the omitted columns may raise this far.
        partial = replace(partial, least_scale=(1 + printed.rules.gap_tol) * problem.scale(optimum))
    if any(not failure.within_rounding for failure in partial.failures(optimum)) or any(partial.misstatements()):
        return True
    return solve and none_can_pass(partial, optimum)


def _passes(point: Candidate, optimum: Optimal | None) -> bool:
    return not point.failures(optimum) and not any(point.misstatements())


def _points_to_try(printed: Candidate, vertex: Box | None, optimum: Optimal | None) -> Iterator[Box]:
    """Propose points within the print rounding. An exact vertex comes first, since it meets its bounds exactly."""
    box = printed.primal
    if vertex is None and optimum is not None:
        vertex = Box.named(optimum.primal, printed.problem.model.columns)
    if vertex is not None and any(box.radii):
        yield box.nearest_to(vertex)
    yield corrected(box, list(_primal_constraints(printed, optimum)))


def _with_duals_to_try(point: Candidate, optimum: Optimal | None) -> Iterator[Candidate]:
    """The exact optimal duals come first: doubles cannot find large ones to within an absolute tolerance."""
    problem, box = point.problem, point.dual
    if box is None:
        yield point
        return
    if optimum is not None:
        yield replace(
            point, multipliers=problem.multipliers(box.nearest_to(Box.named(optimum.dual, problem.model.rows)))
        )
    yield replace(point, multipliers=problem.multipliers(corrected(box, list(_dual_constraints(point)))))


def _primal_constraints(printed: Candidate, optimum: Optimal | None) -> Iterator[Constraint]:
    """Stay within the bounds, at each bound that a multiplier needs, and near the stated activities and the optimum."""
    problem, rules, levels = printed.problem, printed.rules, printed.levels
    columns = len(problem.model.columns)
    for k, level in enumerate(levels.values):
        terms = {k: Fraction(1)} if k < columns else problem.model.rows[k - columns].coefficients
        constraints = list(_near_stated(terms, 1, level, rules.activities, k, rules.feas_tol))
        for side, outward in _SIDES:
            if (slack := problem.slack(k, side, level)) is not None:
                constraints.append(Constraint(terms, outward, slack, rules.feas_tol))
                constraints += _tightness(printed, k, side, Constraint(terms, -outward, -slack, rules.feas_tol))
        yield from (constraint for constraint in constraints if _can_bind(constraint, levels, k))
    if optimum is not None:
        error, scale = printed.cost.values[0] - problem.cost_at(optimum), problem.scale(optimum)
        yield from (Constraint(problem.costs, sign, -sign * error, rules.gap_tol * scale) for sign in (-1, 1))
        if printed.multipliers is None:
            yield Constraint(problem.costs, problem.sense, -problem.sense * error, rules.opt_tol * scale, fmpq(1))


def _tightness(printed: Candidate, k: int, side: str, at_bound: Constraint) -> Iterator[Constraint]:
    """Yield `at_bound` if the member's multiplier may need it there. It is soft unless that is certain."""
    rules, multipliers = printed.rules, printed.as_stated.multipliers
    if multipliers is None:
        return
    size = abs(multipliers.values[k])
    if k in multipliers.unknown:
        if -at_bound.room <= printed.levels.radii[k] + rules.feas_tol:
            yield at_bound._replace(price=fmpq(1))
    elif size > rules.opt_tol and printed.problem.side(multipliers.values[k]) == side:
        is_certain = rules.is_vertex and size - multipliers.radii[k] > rules.opt_tol
        yield at_bound if is_certain else at_bound._replace(price=size)


def _dual_constraints(point: Candidate) -> Iterator[Constraint]:
    """A multiplier may select only a bound that its member is at, and stays near the stated reduced cost."""
    problem, rules, multipliers = point.problem, point.rules, point.multipliers
    assert multipliers is not None
    for k, multiplier in enumerate(multipliers.values):
        terms, rate = _dependence(problem, k)
        constraints = list(_near_stated(terms, rate, multiplier, rules.reduced_costs, k, rules.opt_tol))
        for side, outward in _SIDES:
            sign, distance = -outward * problem.sense, _least_slack(point, k, side)
            if distance is None or distance > rules.feas_tol:
                price = None if rules.is_vertex else distance
                constraints.append(Constraint(terms, sign * rate, -sign * multiplier, rules.opt_tol, price))
        yield from (constraint for constraint in constraints if _can_bind(constraint, multipliers, k))


def _dependence(problem: Problem, k: int) -> tuple[Terms, int]:
    """A member's multiplier changes by this sign times these terms of the duals."""
    columns = len(problem.model.columns)
    return (problem.transposed[k], -1) if k < columns else ({k - columns: Fraction(1)}, 1)


def _least_slack(point: Candidate, k: int, side: str) -> fmpq | None:
    """How far inside that bound the member certainly is; None if there is no such bound."""
    slacks = [
        ZERO if k in levels.unknown else slack - levels.radii[k]
        for levels in (point.levels, point.as_stated.levels)
        if (slack := point.problem.slack(k, side, levels.values[k])) is not None
    ]
    return max(slacks, default=None)


def _near_stated(
    terms: Terms, rate: int, computed: fmpq, stated: Figures, k: int, tolerance: fmpq
) -> Iterator[Constraint]:
    if k in stated:
        value, radius = stated[k]
        yield from (Constraint(terms, sign * rate, radius + sign * (value - computed), tolerance) for sign in (-1, 1))


def _can_bind(constraint: Constraint, box: Box, k: int) -> bool:
    return k in box.unknown or bool(box.radii[k] > constraint.room + SHARE * constraint.tolerance)
