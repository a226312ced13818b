"""Row and column scaling by powers of two, which rounds nothing.

A matrix is given entry by entry: the row, the column and the *size* of each, which is the binary logarithm of its
magnitude. A *scale* is what is added to the sizes in one row or column.

| Method | Makes | Removes |
|---|---|---|
| `alternate` with `largest` (equilibration) | The largest entry of each line one | Entries too large for doubles |
| `alternate` with `midrange` (geometric scaling) | Each line's entries centred on one | A poor choice of units |
| `balance` (Olschowka and Neumaier, 1996) | Ones on a diagonal, and nothing larger | Ill-conditioning by scale |
"""

from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from btb_exact.solver.control import checkpoint
from btb_exact.solver.linalg.matrix import SingularMatrix

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Size = TypeVar("Size", np.int64, np.float64)

_BELLMAN_FORD_ROUNDS = 200
_WIDEST = 250
"""A long chain of large entries would otherwise take the scales beyond the range of doubles."""


def alternate(
    rows: Integers,
    columns: Integers,
    sizes: Floats,
    shape: tuple[int, int],
    typical: Callable[[Integers, Floats, int], Floats],
    rounds: int = 1,
) -> tuple[Integers, Integers]:
    """Return row and column scales that bring each row's `typical` size to zero, and then each column's, in turns."""
    row_scales, column_scales = np.zeros(shape[0]), np.zeros(shape[1])
    for _ in range(rounds):
        row_scales = -typical(rows, sizes + column_scales[columns], shape[0])
        column_scales = -typical(columns, sizes + row_scales[rows], shape[1])
    return np.rint(row_scales).astype(np.int64), np.rint(column_scales).astype(np.int64)


def geometric(rows: Integers, columns: Integers, sizes: Floats, shape: tuple[int, int]) -> tuple[Integers, Integers]:
    """Return the row and column scales of geometric scaling, after enough rounds to undo very poor units."""
    return alternate(rows, columns, sizes, shape, midrange, rounds=30)


def balance(rows: Integers, columns: Integers, sizes: Integers, order: int) -> tuple[Integers, Integers]:
    """Return row and column scales for a square matrix, from a matching whose entries have the largest product."""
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
    for _ in range(_BELLMAN_FORD_ROUNDS):
        needed = np.minimum(gains + column_scales[columns], _WIDEST)
        if (needed <= column_scales[heads]).all():
            break
        np.maximum.at(column_scales, heads, needed)
    return -largest(rows, sizes + column_scales[columns], order), column_scales


def _cheapest_matching(costs: list[dict[int, int]]) -> list[int]:
    """Solve the assignment problem by shortest augmenting paths, and return the column of each row.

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


def largest(lines: Integers, sizes: NDArray[Size], length: int) -> NDArray[Size]:
    """Return the largest size in each line, which is a row or a column. An empty line gets zero."""
    found = np.zeros(length, dtype=sizes.dtype)
    found[lines] = sizes
    np.maximum.at(found, lines, sizes)
    return found


def midrange(lines: Integers, sizes: Floats, length: int) -> Floats:
    """Return the mean of the least and the largest size in each line."""
    return (largest(lines, sizes, length) - largest(lines, -sizes, length)) / 2


def sizes_of(values: Floats) -> Integers:
    """Return the sizes of nonzero doubles, rounded down."""
    return np.frexp(values)[1].astype(np.int64) - 1
