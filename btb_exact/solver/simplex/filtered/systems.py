"""The primal and the dual equations in one shape, in double-double numbers, so that one piece of code serves both.

A *system* has a matrix M and a right-hand side r. Its values are the unknowns x, one per column, and r - M x, one per
row. The primal system is (A, the shifted right-hand side), and its values are the slacks. The dual system is (-Aᵀ, -c),
and its values are the multipliers. Vectors are indexed by constraint. A slack constraint is *basic* in the primal
system and a tight one in the dual system. In the other system it is *nonbasic*, and its value is zero.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from flint import fmpq

from btb_exact.solver.linalg.floating.compiled import Flags, Floats, Indices
from btb_exact.solver.linalg.matrix import Matrix, SparseVector
from btb_exact.solver.simplex.tableau import shift_to_origin
from btb_exact.solver.simplex.walk import Segment

PRIMAL, DUAL = 0, 1


class SystemMatrix(NamedTuple):
    """M in compressed columns, with each entry as a double-double high + low. Indices are constraints."""

    starts: Indices
    """One per constraint and one more. A constraint that is a row of M has an empty column."""
    rows: Indices
    high: Floats
    low: Floats
    is_row: Flags
    row_lengths: Floats

    def column_rhs(self, constraint: int) -> Floats:
        """Return the right-hand side whose values are the tableau column of a nonbasic constraint."""
        rhs = high, low = np.zeros((2, len(self.is_row)))
        if self.is_row[constraint]:
            high[constraint] = 1.0
        else:
            span = slice(self.starts[constraint], self.starts[constraint + 1])
            high[self.rows[span]], low[self.rows[span]] = self.high[span], self.low[span]
        return rhs


class RightHandSide:
    """A system's r, made from the walk's objective or right-hand side, both exactly and in double-doubles."""

    def __init__(self, matrix: Matrix, system: int, data: Sequence[fmpq]) -> None:
        n = matrix.height
        self.data = data
        self.exact: SparseVector = (
            {n + j: -cost for j, cost in enumerate(data) if cost} if system == DUAL else shift_to_origin(matrix, data)
        )
        self.doubles = to_dense(self.exact, n + matrix.width)


def moving_systems(segment: Segment) -> list[int]:
    return [system for system, moves in ((PRIMAL, segment.rhs_moves), (DUAL, segment.objective_moves)) if moves]


def system_matrices(matrix: Matrix) -> tuple[SystemMatrix, SystemMatrix]:
    n, size = matrix.height, matrix.height + matrix.width
    rows = np.repeat(np.arange(n, dtype=np.int64), [len(row) for row in matrix.rows])
    columns = n + np.fromiter(chain.from_iterable(matrix.rows), np.int64, len(rows))
    high, low = _split_shared(list(chain.from_iterable(row.values() for row in matrix.rows)))

    def by_columns(rows: Indices, columns: Indices, sign: float, is_row: Flags) -> SystemMatrix:
        order = np.argsort(columns, kind="stable")
        starts = np.searchsorted(columns[order], np.arange(size + 1)).astype(np.int64)
        lengths = np.bincount(rows, minlength=size).astype(float)
        return SystemMatrix(starts, rows[order], sign * high[order], sign * low[order], is_row, lengths)

    is_primal_row = np.arange(size) < n
    return by_columns(rows, columns, 1.0, is_primal_row), by_columns(columns, rows, -1.0, ~is_primal_row)


def split(values: Iterable[fmpq]) -> Floats:
    """Convert to double-doubles [high, low]: the nearest double, and the nearest double to what is left over."""
    highs, lows = [], []
    for value in values:
        numerator, denominator = int(value.p), int(value.q)
        try:
            high = numerator / denominator  # Python rounds a quotient of integers correctly.
            top, bottom = high.as_integer_ratio()
            low = (numerator * bottom - top * denominator) / (denominator * bottom)
        except OverflowError:
            high, low = math.inf if numerator > 0 else -math.inf, 0.0
        highs.append(high)
        lows.append(low)
    return np.array([highs, lows], dtype=float)


def to_dense(vector: SparseVector, size: int) -> Floats:
    """Convert a sparse vector to a dense one of double-doubles."""
    doubles = np.zeros((2, size))
    doubles[:, np.fromiter(vector, np.int64, len(vector))] = split(vector.values())
    return doubles


def _split_shared(values: list[fmpq]) -> Floats:
    """Call `split` once for each distinct object, since the book form shares one among its equal entries."""
    identities = np.fromiter(map(id, values), np.uint64, len(values))
    _, firsts, kinds = np.unique(identities, return_index=True, return_inverse=True)
    return split(values[k] for k in firsts.tolist())[:, kinds]
