"""The primal and the dual of a matrix in one shape, in doubles, so that one piece of code serves both.

A side has a matrix M and a right-hand side r. Its values are unknowns x, one per column, and r - M x, one per row.
The primal side is (A, the shifted right-hand side), and its values are the slacks. The dual side is (-Aᵀ, -c), and
its values are the multipliers. Vectors are indexed by constraint. At a basis, each constraint is *active* on one
side, and its value on the other is zero.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from flint import fmpq

from btb_exact.solver.linalg.floating.compiled import Flags, Floats, Indices
from btb_exact.solver.linalg.matrix import Matrix, SparseVector
from btb_exact.solver.simplex.tableau import shift_to_origin
from btb_exact.solver.simplex.walk import Segment

PRIMAL, DUAL = 0, 1


@dataclass(frozen=True)
class SideMatrix:
    """M by columns, with each entry as the sum of two doubles. Rows and columns are named by constraint."""

    starts: Indices
    """One per constraint and one more. A constraint that is a row of M has an empty column."""
    rows: Indices
    high: Floats
    low: Floats
    is_row: Flags
    row_lengths: Floats

    def line_rhs(self, constraint: int) -> Floats:
        """The right-hand side whose values are the rates at which an inactive constraint moves the active ones."""
        rhs = high, low = np.zeros((2, len(self.is_row)))
        if self.is_row[constraint]:
            high[constraint] = 1.0
        else:
            span = slice(self.starts[constraint], self.starts[constraint + 1])
            high[self.rows[span]], low[self.rows[span]] = self.high[span], self.low[span]
        return rhs


class RightHandSide:
    """A side's r, from the objective or the right-hand side of the walk: exactly, and as [high, low]."""

    def __init__(self, matrix: Matrix, side: int, data: Sequence[fmpq]) -> None:
        n = matrix.height
        self.data = data
        self.exact: SparseVector = (
            {n + j: -cost for j, cost in enumerate(data) if cost} if side == DUAL else shift_to_origin(matrix, data)
        )
        self.doubles = spread(self.exact, n + matrix.width)


def moving_sides(segment: Segment) -> list[int]:
    return [side for side, moves in ((PRIMAL, segment.rhs_moves), (DUAL, segment.objective_moves)) if moves]


def side_matrices(matrix: Matrix) -> tuple[SideMatrix, SideMatrix]:
    n, size = matrix.height, matrix.height + matrix.width
    rows = np.repeat(np.arange(n, dtype=np.int64), [len(row) for row in matrix.rows])
    columns = n + np.fromiter(chain.from_iterable(matrix.rows), np.int64, len(rows))
    high, low = _split_shared(list(chain.from_iterable(row.values() for row in matrix.rows)))

    def by_columns(rows: Indices, columns: Indices, sign: float, is_row: Flags) -> SideMatrix:
        order = np.argsort(columns, kind="stable")
        starts = np.searchsorted(columns[order], np.arange(size + 1)).astype(np.int64)
        lengths = np.bincount(rows, minlength=size).astype(float)
        return SideMatrix(starts, rows[order], sign * high[order], sign * low[order], is_row, lengths)

    is_primal_row = np.arange(size) < n
    return by_columns(rows, columns, 1.0, is_primal_row), by_columns(columns, rows, -1.0, ~is_primal_row)


def split(values: Iterable[fmpq]) -> Floats:
    """[high, low]: each value rounded to the nearest double, and what that leaves over, rounded likewise."""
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


def spread(vector: SparseVector, size: int) -> Floats:
    """A sparse vector as a full [high, low]."""
    doubles = np.zeros((2, size))
    doubles[:, np.fromiter(vector, np.int64, len(vector))] = split(vector.values())
    return doubles


def _split_shared(values: list[fmpq]) -> Floats:
    """`split`, once for each object. The book form shares one among its equal entries."""
    identities = np.fromiter(map(id, values), np.uint64, len(values))
    _, firsts, kinds = np.unique(identities, return_index=True, return_inverse=True)
    return split(values[k] for k in firsts.tolist())[:, kinds]
