"""Which hypotheses of the paper's running-time theorem a run fails, and which other bounds cover its stages."""

from typing import NamedTuple

from flint import arb

from btb_exact.solver.book.instance import Instance
from btb_exact.solver.book.stages import Ending, initial_segment
from btb_exact.solver.linalg.matrix import ZERO, Matrix
from btb_exact.solver.linalg.precision import working_precision
from btb_exact.solver.results import StageBounds
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.deferred import sharing_the_filter
from btb_exact.solver.simplex.walk import Data, Segment, walk

SHARP_BOUND = "sharp-bound"
ROW_OBJECTIVE_BOUND = "row-objective-bound"
_REASONS = {
    "size": "the book form has fewer than two rows, no column, or fewer than four of both together",
    "right_hand_side": "the right-hand side is zero or below feasTol·√ln n",
    "objective": "the objective is zero or too small beside optTol",
}


@working_precision()
def data_hypotheses(instance: Instance) -> dict[str, bool]:
    """Return the hypotheses that need no pivot to check. An undecided comparison counts as not met."""
    form = instance.form
    n, d = form.matrix.height, form.matrix.width
    gamma = 2 * arb(max(n + d, 2)).log()
    norm = arb(sum((cost * cost for cost in form.c), ZERO)).sqrt()
    return {
        "no_free_columns": all(origin.side != "positive" for origin in form.origins),
        "size": n >= 2 and d >= 1 and n + d >= 4,
        "right_hand_side": any(abs(side) >= instance.tau for side in form.b),
        "objective": norm * 1000 * d**3 * gamma >= arb(instance.opt_tol),
    }


class Coverage(NamedTuple):
    unmet: list[str]
    """The hypotheses of the paper's theorem that fail."""
    stage_bounds: StageBounds


def coverage(instance: Instance, engine: str, ending: Ending) -> Coverage:
    """Check the hypotheses on the instance itself. Feasibility and ties are for the caller to add."""
    holds, reasons = data_hypotheses(instance), []
    replaced = "; the random objective θ was unbounded and had to be replaced" * ending.theta_replaced
    bounded = False
    if instance.auxiliary == "rows":
        reasons.append("θ is drawn from the cone of the constraints, not from the sphere")
    elif not holds["no_free_columns"]:
        reasons.append(f"a free column, split in two, gives the book form a direction without bound{replaced}")
    elif not (bounded := not ending.theta_replaced and _is_bounded(instance, engine)):
        reasons.append(f"the constraints leave a direction without bound{replaced}")
    reasons += [reason for name, reason in _REASONS.items() if not holds[name]]
    if instance.distribution != "laplace":
        reasons.append(f"the perturbations are {instance.distribution}, not Laplace")
    return Coverage(reasons, _stage_bounds(instance, bounded))


def _stage_bounds(instance: Instance, bounded: bool) -> StageBounds:
    """Our own bounds. That of the rows also needs a bounded objective, which only the answer shows."""
    if instance.distribution != "laplace" or not instance.form.matrix.width:
        return StageBounds()
    if instance.auxiliary == "rows":
        return StageBounds(phase2=(ROW_OBJECTIVE_BOUND,))
    sharp = (SHARP_BOUND,) * bounded
    return StageBounds(sharp, sharp, sharp)


def _is_bounded(instance: Instance, engine: str) -> bool:
    """Whether x >= 0 and A x <= 0 force x = 0, which holds exactly when a positive objective has a maximum."""
    matrix = instance.form.matrix
    suspects = _columns_not_forced_to_zero(matrix)
    if not suspects:
        return True
    if any(all(a < 0 for a in matrix.columns[j].values()) for j in suspects):
        return False
    start = initial_segment(instance).start
    positive = [1 + entry for entry in instance.theta]
    with sharing_the_filter():
        return walk(engines.create_for_one_solve(engine, matrix), Segment(start, Data(positive, start.rhs))) is None


def _columns_not_forced_to_zero(matrix: Matrix) -> set[int]:
    """A row with no negative entry on the remaining columns forces its positive ones to zero in any ray."""
    negatives = [sum(map(ZERO.__gt__, row.values())) for row in matrix.rows]
    forcing = [i for i, count in enumerate(negatives) if count == 0]
    remaining = set(range(matrix.width))
    if not remaining.difference(*(matrix.rows[i] for i in forcing)):
        return set()
    while forcing:
        for j in remaining.intersection(matrix.rows[forcing.pop()]):
            remaining.remove(j)
            for i, a in matrix.columns[j].items():
                if a < 0:
                    negatives[i] -= 1
                    if negatives[i] == 0:
                        forcing.append(i)
    return remaining
