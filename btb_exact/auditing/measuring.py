"""The figures that an audit reports for one point and its duals, whatever the verdict."""

from collections.abc import Iterable, Iterator

from flint import fmpq

from btb_exact.auditing.conditions import Candidate, Pull
from btb_exact.auditing.outcome import Measurement
from btb_exact.auditing.problem import ZERO, Box
from btb_exact.solver.linalg.rationals import to_fmpq, to_fraction
from btb_exact.solver.results import Optimal
from certificates import Violation


def measure(point: Candidate, optimum: Optimal | None) -> Measurement:
    problem, primal = point.problem, point.primal
    objective = problem.objective(primal).values[0]
    gap = distance = None
    if optimum is not None:
        gap = to_fraction(objective - to_fmpq(optimum.objective))
        best = Box.named(optimum.primal, problem.model.columns)
        distance = to_fraction(max((abs(a - b) for a, b in zip(primal.values, best.values, strict=True)), default=ZERO))
    has_duals = point.has_all_duals
    pulls = point.pulls if has_duals else []
    wrong_signs = (pull for pull in pulls if pull.slack is None)
    apart = (pull for pull in pulls if pull.slack is not None and pull.loose(point.rules.feas_tol))
    feas_tol, opt_tol = _smallest_tolerances(point, pulls)
    return Measurement(
        to_fraction(objective),
        gap,
        distance,
        next(map(point.describe_excess, point.excesses), None),
        next(map(point.describe_pull, wrong_signs), None),
        next(map(point.describe_pull, apart), None),
        to_fraction(feas_tol),
        to_fraction(opt_tol) if has_duals else None,
        tuple(_strict_violations(point)) if has_duals else None,
        to_fraction(point.duality_gap) if has_duals else None,
    )


def _smallest_tolerances(point: Candidate, pulls: list[Pull]) -> tuple[fmpq, fmpq]:
    """A pull is met by either tolerance. Charge each to the smaller figure, then tighten both in turn."""
    primal = point.excesses[0].amount if point.excesses else ZERO
    finite = [(pull.slack, pull) for pull in pulls if pull.slack is not None]
    feas_tol = max([primal, *(slack for slack, pull in finite if slack <= pull.size)])
    gap_per_tolerance = ZERO if point.rules.is_vertex else point.scale
    opt_tol = _least_opt_tol((pull for pull in pulls if pull.loose(feas_tol)), gap_per_tolerance)
    room = opt_tol * gap_per_tolerance
    for slack, pull in sorted(finite, key=lambda pair: -pair[0]):
        if pull.size > opt_tol and (room := room - pull.gap) < 0:
            return max(primal, slack), opt_tol
    return primal, opt_tol


def _least_opt_tol(largest_first: Iterable[Pull], gap_per_tolerance: fmpq) -> fmpq:
    """Lower the tolerance past each pull in turn, for as long as it still allows the gap that those pulls make."""
    needed = ZERO
    for pull in largest_first:
        if pull.slack is None or not gap_per_tolerance or needed + pull.gap / gap_per_tolerance >= pull.size:
            return max(needed, pull.size)
        needed += pull.gap / gap_per_tolerance
    return needed


def _strict_violations(point: Candidate) -> Iterator[Violation]:
    """The conditions of a tolerance certificate with absolute tolerances."""
    yield from (failure.violation for failure in point.primal_failures())
    columns = len(point.problem.model.columns)
    yield from (point.describe_pull(p) for p in point.pulls if p.member >= columns or p.size > point.rules.opt_tol)
