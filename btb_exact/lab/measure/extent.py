"""Whether a feasible set is empty, bounded or unbounded, decided by exact solves."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from flint import fmpz_mat

from btb_exact.solver.api import solve_fast
from btb_exact.solver.results import Infeasible, Optimal, Unbounded
from btb_exact.solver.verified import verify
from btb_exact.solver.warm.auxiliary import best_direction
from certificates import Column, InfeasibleCertificate, Model, OptimalCertificate, Row, UnboundedCertificate

EXTENTS = {"infeasible": "empty", "optimal": "bounded", "unbounded": "unbounded"}
"""What the kind of a probe's certificate says about the feasible set."""


def maximising(model: Model, objective: Mapping[int, Fraction]) -> Model:
    """The same feasible set with this objective, keyed by column position, to be maximised."""
    columns = tuple(replace(column, cost=objective.get(j, Fraction(0))) for j, column in enumerate(model.columns))
    return Model(columns, model.rows, maximize=True, name=model.name)


def solve_exactly(model: Model) -> Optimal | Infeasible | Unbounded:
    result = solve_fast(model)
    assert isinstance(result, Optimal | Infeasible | Unbounded)  # No limit was set, and no early stop.
    return result


def probe(model: Model) -> Model:
    """The feasible set with an objective that has an optimum exactly when the set is bounded.

    Along a ray of the set no slack falls, so the total slack grows unless the ray keeps every slack constant. Such a
    ray lies on a line within the free columns, and a column that moves along that line serves instead. The model's
    sense is kept, so that a proof of emptiness also holds for the model itself.
    """
    objective: defaultdict[int, Fraction] = defaultdict(Fraction)
    free = {j for j, column in enumerate(model.columns) if column.lower is None and column.upper is None}
    if (moving := _column_on_a_line(model, free)) is not None:
        objective[moving] = Fraction(1)
    else:
        objective.update((j, Fraction(_open_side(column))) for j, column in enumerate(model.columns))
        for row in model.rows:
            if (side := _open_side(row)) and not free.isdisjoint(row.coefficients):
                for j, value in row.coefficients.items():
                    objective[j] += side * value
    sense = 1 if model.maximize else -1
    return replace(maximising(model, {j: sense * cost for j, cost in objective.items()}), maximize=model.maximize)


def improving_ray(model: Model) -> Mapping[str, Fraction] | None:
    """A direction that no constraint blocks and that improves the objective, or None if provably there is none."""
    direction = solve_exactly(best_direction(model))
    assert isinstance(direction, Optimal)  # The zero direction is feasible, and all lie in a box.
    return direction.certificate.primal if direction.objective else None


def solve_probe(derived: Model) -> OptimalCertificate | InfeasibleCertificate | UnboundedCertificate:
    """Look for a ray first: that LP is far easier than climbing until the probe turns out to be unbounded."""
    if (ray := improving_ray(derived)) is None:
        return solve_exactly(derived).certificate
    start = solve_exactly(replace(maximising(derived, {}), maximize=derived.maximize))
    if isinstance(start, Infeasible):
        return start.certificate
    return verify(derived, UnboundedCertificate(start.certificate.primal, ray)).certificate


def _open_side(item: Column | Row) -> int:
    """Return 1 if the item has only a lower bound, -1 if it has only an upper one, and 0 otherwise."""
    return (item.upper is None) - (item.lower is None)


def _column_on_a_line(model: Model, free: set[int]) -> int | None:
    """A free column that is nonzero in a direction that changes no constraint, if there is such a direction."""
    constraints = (row for row in model.rows if row.lower is not None or row.upper is not None)
    rows = [{j: a for j, a in row.coefficients.items() if a and j in free} for row in constraints]
    # A row with one entry pins its column. Removing these first leaves little for dense elimination.
    remaining = set(free)
    while pinned := {j for row in rows if len(row) == 1 for j in row}:
        remaining -= pinned
        rows = [{j: a for j, a in row.items() if j not in pinned} for row in rows if len(row) > 1]
    if unconstrained := remaining.difference(*rows):
        return min(unconstrained)
    if not remaining:
        return None
    columns = sorted(remaining)
    scales = [(row, math.lcm(*(a.denominator for a in row.values()))) for row in rows if row]
    matrix = fmpz_mat([[int(row.get(j, 0) * scale) for j in columns] for row, scale in scales])
    if matrix.rank() == len(columns):
        return None
    lines = matrix.nullspace()[0]
    return next(j for k, j in enumerate(columns) if lines[k, 0])
