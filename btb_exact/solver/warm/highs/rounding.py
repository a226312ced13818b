"""The exact model rounded to doubles, and scaled where HiGHS could not cope with it otherwise."""

import math
from fractions import Fraction
from itertools import chain

import numpy as np

from btb_exact.solver.linalg.rationals import convert_all, to_float
from btb_exact.solver.linalg.scaling import alternate, largest, sizes_of
from btb_exact.solver.warm.highs.session import FloatLP
from certificates.model import Model

_SAFE = 1e-9, 1e12
"""HiGHS drops smaller entries, or nearly so, and its own scaling cannot tame larger ones."""
_WIDEST_SPREAD = 1e14  # A larger ratio between two entries also counts as badly scaled.


def rounded(model: Model) -> FloatLP:
    columns, rows = model.columns, model.rows
    matrix = [row.coefficients for row in rows]
    return FloatLP(
        maximize=model.maximize,
        costs=np.array(convert_all([column.cost for column in columns], to_float)),
        column_lower=np.array(convert_all([column.lower for column in columns], rounded_lower)),
        column_upper=np.array(convert_all([column.upper for column in columns], rounded_upper)),
        row_lower=np.array(convert_all([row.lower for row in rows], rounded_lower)),
        row_upper=np.array(convert_all([row.upper for row in rows], rounded_upper)),
        starts=np.cumsum([0, *map(len, matrix)]),
        indices=np.fromiter(chain.from_iterable(matrix), dtype=np.int64),
        values=np.array(convert_all(chain.from_iterable([line.values() for line in matrix]), to_float)),
    )


def is_badly_scaled(lp: FloatLP) -> bool:
    sizes = np.abs(lp.values[lp.values != 0]) if lp.values.any() else np.ones(1)
    least, most = float(sizes.min()), float(sizes.max())
    return least < _SAFE[0] or most > min(_SAFE[1], least * _WIDEST_SPREAD)


@np.errstate(all="ignore")
def equilibrated(lp: FloatLP) -> FloatLP:
    """Return the LP with the same bases in which each column's largest entry is near one, and then each row's."""
    rows, kept = lp.rows, lp.values != 0
    sizes, shape = sizes_of(lp.values[kept]).astype(float), (len(lp.costs), len(lp.row_lower))
    by_column, by_row = alternate(lp.indices[kept], rows[kept], sizes, shape, largest)
    costs = np.ldexp(lp.costs, by_column)
    cost_size = sizes_of(np.abs(costs).max(initial=0))
    return lp._replace(
        costs=costs if 0 <= cost_size <= 20 else np.ldexp(costs, -cost_size),
        column_lower=np.ldexp(lp.column_lower, -by_column),
        column_upper=np.ldexp(lp.column_upper, -by_column),
        row_lower=np.ldexp(lp.row_lower, by_row),
        row_upper=np.ldexp(lp.row_upper, by_row),
        values=np.ldexp(lp.values, by_row[rows] + by_column[lp.indices]),
    )


def rounded_lower(bound: Fraction | None) -> float:
    return -math.inf if bound is None else to_float(bound)


def rounded_upper(bound: Fraction | None) -> float:
    return math.inf if bound is None else to_float(bound)
