"""A model in other units, as solvers choose them. All factors are powers of two, so nothing is rounded.

Multiplying every row by t and every column by 1/t leaves the matrix as it is, but not the feasible set. So the order
matters: rows go first, as in the paper's form, and then the units of the rows have no bearing on those of the columns.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from btb_exact.solver.linalg.rationals import ceil_log2, log2, to_fmpq
from btb_exact.solver.linalg.scaling import Floats, Integers, alternate, largest, midrange
from btb_exact.solver.warm.units import Units
from certificates import Model

_GEOMETRIC_ROUNDS = 8


def equilibrated(model: Model) -> Model:
    """Bring the largest entry of each row, and then of each column, into (1/2, 1]."""
    return _scaled(model, lambda entry: ceil_log2(to_fmpq(entry)), largest, rounds=1)


def geometrically_scaled(model: Model) -> Model:
    """In turns, bring the geometric mean of the least and the largest entry of each row, and each column, to 1."""
    return _scaled(model, log2, midrange, _GEOMETRIC_ROUNDS)


def spread(model: Model) -> float:
    """How many powers of ten lie between the least and the largest nonzero entry of the constraints."""
    sizes = _entries(model, log2)[2]
    return float(np.ptp(sizes)) * math.log10(2) if len(sizes) else 0.0


def _scaled(
    model: Model, size: Callable[[Fraction], float], typical: Callable[[Integers, Floats, int], Floats], rounds: int
) -> Model:
    of_rows, of_columns = alternate(*_entries(model, size), (len(model.rows), len(model.columns)), typical, rounds)
    return Units(of_rows.tolist(), of_columns.tolist()).apply(model)


def _entries(model: Model, size: Callable[[Fraction], float]) -> tuple[Integers, Integers, Floats]:
    """List the row, column and size of each entry. A row without bounds constrains nothing, so it is left out."""
    bounded = ((i, row) for i, row in enumerate(model.rows) if (row.lower, row.upper) != (None, None))
    entries = [(i, j, size(abs(a))) for i, row in bounded for j, a in row.coefficients.items() if a]
    rows, columns, sizes = np.array(entries, dtype=float).reshape(-1, 3).T
    return rows.astype(np.int64), columns.astype(np.int64), sizes
