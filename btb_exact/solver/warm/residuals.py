"""How far a basis is from optimal, in ball arithmetic. Variables are the columns and then the rows' activities."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from btb_exact.solver.basic_solution import FactoredBasis
from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.linalg.matrix import Scaled
from btb_exact.solver.linalg.precision import current_precision
from btb_exact.solver.linalg.rationals import convert_all, to_fmpq
from certificates.model import Column, Model, Row

ZERO = arb(0)


class BallModel:
    """The model as a minimisation, at the precision in force when it is made."""

    def __init__(self, model: Model) -> None:
        items: list[Column | Row] = [*model.columns, *model.rows]
        self.width = len(model.columns)
        self.sense = -1 if model.maximize else 1
        self.costs = [self.sense * cost for cost in convert_all((column.cost for column in model.columns), _ball)]
        self.lower = convert_all((item.lower for item in items), _bound)
        self.upper = convert_all((item.upper for item in items), _bound)
        self.is_fixed = [item.lower is not None and item.lower == item.upper for item in items]
        entries = iter(convert_all((a for row in model.rows for a in row.coefficients.values()), _ball))
        self.rows = [dict(zip(row.coefficients, entries, strict=False)) for row in model.rows]

    def resting_levels(self, statuses: Sequence[Status]) -> list[arb]:
        """Where each variable sits if it is nonbasic, and zero if it is basic."""
        levels = []
        for status, lower, upper in zip(statuses, self.lower, self.upper, strict=True):
            bound = upper if lower is None or (status is Status.UPPER and upper is not None) else lower
            levels.append(ZERO if bound is None or status is Status.BASIC else bound)
        return levels


class Standing(NamedTuple):
    """What a correction must know of a basis, magnified so that the worst violation of each kind is one.

    A ball that holds zero counts as zero.
    """

    below: list[float]
    """Each variable's lower bound, less its value."""
    above: list[float]
    prices: list[float]
    """Reduced costs."""
    violations: int


def standing_of(model: BallModel, basis: Basis, levels: Sequence[arb], prices: Sequence[arb]) -> Standing:
    below: list[arb | None] = []
    above: list[arb | None] = []
    primal, dual = [], []
    for status, lower, upper, is_fixed, level, price in zip(
        basis.columns + basis.rows, model.lower, model.upper, model.is_fixed, levels, prices, strict=True
    ):
        below.append(down := None if lower is None else lower - level)
        above.append(up := None if upper is None else upper - level)
        if status is Status.BASIC:
            if down is not None and down > 0:
                primal.append(down)
            elif up is not None and up < 0:
                primal.append(-up)
        elif not is_fixed and ((price < 0 and level is not upper) or (price > 0 and level is not lower)):
            dual.append(abs(price))
    return Standing(
        _magnified(below, primal, -math.inf),
        _magnified(above, primal, math.inf),
        _magnified(prices, dual, 0.0),
        len(primal) + len(dual),
    )


def sparse_standing(model: BallModel, vertex: FactoredBasis) -> Standing:
    """From sparse solves with the kernel. Half the digits of an estimate are trusted."""
    point, duals = vertex.estimate(current_precision())
    error = arb(0, arb(2) ** (-current_precision() // 2)) if vertex.is_estimated else ZERO
    statuses, width = vertex.basis.columns + vertex.basis.rows, model.width
    levels = model.resting_levels(statuses)
    for j, value in _balls(point, error):
        levels[j] = value
    moved = {j: level for j, level in enumerate(levels[:width]) if not level.is_zero()}
    prices = model.costs + [ZERO] * len(model.rows)
    for i, row in enumerate(model.rows):
        if statuses[width + i] is Status.BASIC:
            levels[width + i] = activity(row, moved)
    for i, dual in _balls(duals, error):
        prices[width + i] = dual = model.sense * dual
        for j, a in model.rows[i].items():
            prices[j] -= dual * a
    prices = [ZERO if status is Status.BASIC else price for status, price in zip(statuses, prices, strict=True)]
    return standing_of(model, vertex.basis, levels, prices)


def activity(row: dict[int, arb], levels: dict[int, arb]) -> arb:
    return sum([a * levels[j] for j, a in row.items() if j in levels], ZERO)


def midpoint(ball: arb) -> float:
    return 0.0 if ball.contains(ZERO) else float(ball)


def _magnified(values: Iterable[arb | None], violations: list[arb], missing: float) -> list[float]:
    factor = 1 / max(violation.mid() for violation in violations) if violations else arb(1)
    return [missing if value is None else midpoint(value * factor) for value in values]


def _balls(vector: Scaled, error: arb) -> list[tuple[int, arb]]:
    factor = 1 / arb(vector.scale)
    return [(k, entry * factor + error) for k, entry in vector.entries.items()]


def _ball(value: Fraction) -> arb:
    return arb(to_fmpq(value))


def _bound(value: Fraction | None) -> arb | None:
    return None if value is None else _ball(value)
