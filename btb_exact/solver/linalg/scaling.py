"""Scaling that puts ones on a diagonal of a square matrix and nothing larger anywhere (Olschowka and Neumaier, 1996).

It removes the ill-conditioning that comes from entries of very different sizes, which scaling by rows and columns
in turn does not. Sizes and scales are binary exponents.
"""

from heapq import heappop, heappush
from itertools import count

import numpy as np
from numpy.typing import NDArray

from btb_exact.solver.control import checkpoint
from btb_exact.solver.linalg.matrix import SingularMatrix

Integers = NDArray[np.int64]

_SWEEPS = 200
_WIDEST = 250
"""A long chain of large entries would otherwise take the scales beyond the range of doubles."""


def balance(rows: Integers, columns: Integers, sizes: Integers, order: int) -> tuple[Integers, Integers]:
    """What to add to the sizes in each row and in each column. The matrix is given entry by entry."""
    costs: list[dict[int, int]] = [{} for _ in range(order)]
    shortfalls = largest(rows, sizes, order)[rows] - sizes
    for i, j, shortfall in zip(rows.tolist(), columns.tolist(), shortfalls.tolist(), strict=True):
        costs[i][j] = shortfall
    partner = np.array(_cheapest_matching(costs), dtype=np.int64)
    on_diagonal = partner[rows] == columns
    diagonal = np.zeros(order, dtype=np.int64)
    diagonal[rows[on_diagonal]] = sizes[on_diagonal]
    # Longest paths, by Bellman and Ford. The diagonal has the largest product, so no cycle gains.
    heads, gains = partner[rows], sizes - diagonal[rows]
    column_scales = np.zeros(order, dtype=np.int64)
    for _ in range(_SWEEPS):
        needed = np.minimum(gains + column_scales[columns], _WIDEST)
        if (needed <= column_scales[heads]).all():
            break
        np.maximum.at(column_scales, heads, needed)
    return -largest(rows, sizes + column_scales[columns], order), column_scales


def _cheapest_matching(costs: list[dict[int, int]]) -> list[int]:
    """A column for each row, by shortest augmenting paths.

    SciPy has this too, but on some bases with many ties its one call runs for minutes, past any time limit.
    """
    column_of, row_of = [-1] * len(costs), [-1] * len(costs)
    prices, arrivals = [0] * len(costs), count()
    for start in sorted(range(len(costs)), key=lambda i: len(costs[i])):
        checkpoint()
        settled: dict[int, tuple[int, int]] = {}
        heap: list[tuple[int, bool, int, int, int]] = []
        row, base = start, 0
        while row >= 0:
            for j, cost in costs[row].items():
                if j not in settled:  # Among equals, a free column goes first, and then the nearest.
                    heappush(heap, (base + cost + prices[j], row_of[j] >= 0, next(arrivals), j, row))
            while heap and heap[0][3] in settled:
                heappop(heap)
            if not heap:
                raise SingularMatrix
            distance, _, _, column, reached_from = heappop(heap)
            settled[column] = distance, reached_from
            if (row := row_of[column]) >= 0:
                base = distance - costs[row][column] - prices[column]
        for j, (earlier, _) in settled.items():
            prices[j] += distance - earlier
        while column >= 0:
            row_of[column] = row = settled[column][1]
            column_of[row], column = column, column_of[row]
    return column_of


def largest(lines: Integers, sizes: Integers, length: int) -> Integers:
    """The largest size in each line, and zero in an empty one."""
    none = np.iinfo(np.int64).min
    found = np.full(length, none)
    np.maximum.at(found, lines, sizes)
    return np.where(found == none, 0, found)


def sizes_of(values: NDArray[np.float64]) -> Integers:
    return np.frexp(values)[1].astype(np.int64) - 1
