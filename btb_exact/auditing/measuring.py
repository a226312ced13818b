"""The figures that an audit reports for one point and its duals, whatever the verdict."""

from collections.abc import Iterable, Iterator

from flint import fmpq

from btb_exact.auditing.conditions import Candidate, ComplementarityViolation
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
    pairs = point.noncomplementary if has_duals else []
    wrong_signs = (pair for pair in pairs if pair.slack is None)
    loose = (pair for pair in pairs if pair.slack is not None and pair.loose(point.rules.feas_tol))
    feas_tol, opt_tol = _smallest_tolerances(point, pairs)
    return Measurement(
        objective=to_fraction(objective),
        gap=gap,
        distance=distance,
        worst_primal=next(map(point.describe_excess, point.excesses), None),
        worst_dual=next(map(point.describe_pair, wrong_signs), None),
        worst_complementarity=next(map(point.describe_pair, loose), None),
        smallest_feas_tol=to_fraction(feas_tol),
        smallest_opt_tol=to_fraction(opt_tol) if has_duals else None,
        strict_violations=tuple(_strict_violations(point)) if has_duals else None,
        duality_gap=to_fraction(point.duality_gap) if has_duals else None,
    )


def _smallest_tolerances(point: Candidate, pairs: list[ComplementarityViolation]) -> tuple[fmpq, fmpq]:
    """Either tolerance can excuse a complementarity violation. Charge each to the smaller, then tighten both."""
    primal = point.excesses[0].amount if point.excesses else ZERO
    finite = [(pair.slack, pair) for pair in pairs if pair.slack is not None]
    feas_tol = max([primal, *(slack for slack, pair in finite if slack <= pair.size)])
    gap_per_tolerance = ZERO if point.rules.is_vertex else point.scale
    opt_tol = _least_opt_tol((pair for pair in pairs if pair.loose(feas_tol)), gap_per_tolerance)
    room = opt_tol * gap_per_tolerance
    for slack, pair in sorted(finite, key=lambda pair: -pair[0]):
        if pair.size > opt_tol and (room := room - pair.gap) < 0:
            return max(primal, slack), opt_tol
    return primal, opt_tol


def _least_opt_tol(largest_first: Iterable[ComplementarityViolation], gap_per_tolerance: fmpq) -> fmpq:
    """Lower the tolerance past each pair in turn, for as long as it still allows the gap that those pairs make."""
    needed = ZERO
    for pair in largest_first:
        if pair.slack is None or not gap_per_tolerance or needed + pair.gap / gap_per_tolerance >= pair.size:
            return max(needed, pair.size)
        needed += pair.gap / gap_per_tolerance
    return needed


def _strict_violations(point: Candidate) -> Iterator[Violation]:
    """The conditions of a tolerance certificate with absolute tolerances."""
    yield from (failure.violation for failure in point.primal_failures())
    columns = len(point.problem.model.columns)
    yield from (
        point.describe_pair(p) for p in point.noncomplementary if p.member >= columns or p.size > point.rules.opt_tol
    )
