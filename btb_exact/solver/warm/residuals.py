"""The residuals of a basis: by how much its values violate their bounds, and its reduced costs their signs."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flint import arb

from btb_exact.solver.basic_solution import FactoredBasis
from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import spend
from btb_exact.solver.linalg.matrix import Scaled
from btb_exact.solver.warm.ball_model import ONE, ZERO, BallModel, dot


class Residuals(NamedTuple):
    """The data of a correction LP, magnified so that the worst violation of each kind is one.

    Each list has an entry for each variable. A ball that contains zero counts as zero.
    """

    below: list[float]
    """The lower bound, less the value."""
    above: list[float]
    """The upper bound, less the value."""
    reduced_costs: list[float]
    violations: int


def residuals_of(model: BallModel, basis: Basis, values: Sequence[arb], reduced_costs: Sequence[arb]) -> Residuals:
    below: list[arb | None] = []
    above: list[arb | None] = []
    primal, dual = [], []
    for status, lower, upper, is_fixed, value, cost in zip(
        basis.columns + basis.rows, model.lower, model.upper, model.is_fixed, values, reduced_costs, strict=True
    ):
        below.append(down := None if lower is None else lower - value)
        above.append(up := None if upper is None else upper - value)
        if status is Status.BASIC:
            if down is not None and down > ZERO:
                primal.append(down)
            elif up is not None and up < ZERO:
                primal.append(-up)
        elif not is_fixed and ((cost < ZERO and value is not upper) or (cost > ZERO and value is not lower)):
            dual.append(abs(cost))
    spend(8 * len(values))
    return Residuals(
        below=_magnified(below, primal, -math.inf),
        above=_magnified(above, primal, math.inf),
        reduced_costs=_magnified(reduced_costs, dual, 0.0),
        violations=len(primal) + len(dual),
    )


def sparse_residuals(model: BallModel, factored: FactoredBasis) -> Residuals:
    """Compute the residuals by one FTRAN and one BTRAN. Where these are estimates, half their digits are trusted."""
    point, duals = factored.estimate(model.precision)
    error = arb(0, arb(2) ** (-model.precision // 2)) if factored.is_estimated else ZERO
    statuses, width = factored.basis.columns + factored.basis.rows, model.width
    values = model.resting_values(statuses)
    for j, value in _balls(point, error):
        values[j] = value
    nonzero = {j: value for j, value in enumerate(values[:width]) if not value.is_zero()}
    costs = model.costs + [ZERO] * len(model.rows)
    for i, row in enumerate(model.rows):
        if statuses[width + i] is Status.BASIC:
            values[width + i] = dot(row, nonzero)
    for i, dual in _balls(duals, error):
        costs[width + i] = dual = model.sense * dual
        for j, a in model.rows[i].items():
            costs[j] -= dual * a
    spend(model.entries * model.operation)
    costs = [ZERO if status is Status.BASIC else cost for status, cost in zip(statuses, costs, strict=True)]
    return residuals_of(model, factored.basis, values, costs)


def midpoint(ball: arb) -> float:
    return float(ball) if ball != ZERO else 0.0


def _magnified(values: Iterable[arb | None], violations: list[arb], missing: float) -> list[float]:
    factor = 1 / max(violation.mid() for violation in violations) if violations else ONE
    return [missing if value is None else midpoint(value * factor) for value in values]


def _balls(vector: Scaled, error: arb) -> list[tuple[int, arb]]:
    factor = 1 / arb(vector.scale)
    return [(k, entry * factor + error) for k, entry in vector.entries.items()]
