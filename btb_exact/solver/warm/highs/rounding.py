"""From the exact model to doubles."""

import math
from fractions import Fraction
from itertools import accumulate, chain

from btb_exact.solver.linalg.rationals import convert_all, to_float
from btb_exact.solver.warm.highs.session import FloatLP
from certificates.model import Model

_SAFE = 1e-9, 1e12
"""HiGHS drops smaller entries, or nearly so, and its own scaling cannot tame larger ones."""
_WIDEST_SPREAD = 1e14


def rounded(model: Model) -> FloatLP:
    columns, rows = model.columns, model.rows
    matrix = [row.coefficients for row in rows]
    return FloatLP(
        model.maximize,
        convert_all([column.cost for column in columns], to_float),
        convert_all([column.lower for column in columns], _lower),
        convert_all([column.upper for column in columns], _upper),
        convert_all([row.lower for row in rows], _lower),
        convert_all([row.upper for row in rows], _upper),
        list(accumulate(map(len, matrix), initial=0)),
        list(chain.from_iterable(matrix)),
        convert_all(chain.from_iterable([line.values() for line in matrix]), to_float),
    )


def is_badly_scaled(lp: FloatLP) -> bool:
    sizes = [abs(value) for value in set(lp.values) if value] or [1.0]
    least, most = min(sizes), max(sizes)
    return least < _SAFE[0] or most > min(_SAFE[1], least * _WIDEST_SPREAD)


def equilibrated(lp: FloatLP) -> FloatLP:
    """The LP with the same bases in which each column's largest entry is near one, and then each row's.

    The factors are powers of two, so this is what scaling before the rounding would give.
    """
    largest = [0.0] * len(lp.costs)
    for j, value in zip(lp.indices, map(abs, lp.values), strict=True):
        if value > largest[j]:
            largest[j] = value
    units = list(map(_power_near, largest))
    values = [value / units[j] for j, value in zip(lp.indices, lp.values, strict=True)]
    row_lower, row_upper = list(lp.row_lower), list(lp.row_upper)
    for i in range(len(row_lower)):
        row = slice(lp.starts[i], lp.starts[i + 1])
        if (unit := _power_near(max(map(abs, values[row]), default=0.0))) != 1:
            values[row] = [value / unit for value in values[row]]
            row_lower[i] /= unit
            row_upper[i] /= unit
    costs = [cost / unit for cost, unit in zip(lp.costs, units, strict=True)]
    cost_unit = _power_near(max(map(abs, costs), default=0.0))
    return lp._replace(
        costs=costs if 1 <= cost_unit <= 2**20 else [cost / cost_unit for cost in costs],
        column_lower=[bound * unit for bound, unit in zip(lp.column_lower, units, strict=True)],
        column_upper=[bound * unit for bound, unit in zip(lp.column_upper, units, strict=True)],
        row_lower=row_lower,
        row_upper=row_upper,
        values=values,
    )


def _power_near(size: float) -> float:
    return math.ldexp(0.5, math.frexp(size)[1]) if 0 < size < math.inf else 1.0


def _lower(bound: Fraction | None) -> float:
    return -math.inf if bound is None else to_float(bound)


def _upper(bound: Fraction | None) -> float:
    return math.inf if bound is None else to_float(bound)
