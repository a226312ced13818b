"""An eta file in doubles (Dantzig and Orchard-Hays, 1954). The LU factors and the later pivots are all etas:

step = v[source] / pivot;  v[source] = 0;  v[indices] -= step * weights;  v[destination] = step
"""

import numpy as np

from btb_exact.solver.linalg.floating.compiled import Floats, Indices, Places, compiled

Columns = tuple[Indices, Indices, Floats]
"""A matrix in compressed columns: the starts, the rows and the entries."""


class EtaFile:
    """The etas that turn a system's right-hand side into its values. To apply them is FTRAN, or BTRAN for the dual."""

    def __init__(self) -> None:
        self._count = 0
        self._links = np.zeros((3, 64), dtype=np.int64)  # Source, destination, and where the entries start.
        self._pivots = np.zeros(64)
        self._indices = np.zeros(64, dtype=np.uint32)
        self._weights = np.zeros(64)

    def clear(self) -> None:
        self._count = 0

    def apply(self, vector: Floats) -> None:
        _apply(self._links, self._pivots, self._indices, self._weights, self._count, vector)

    def append_columns(self, matrix: Columns, plan: tuple[Indices, ...], names: Indices) -> None:
        """Append one eta for each listed column of a compressed matrix.

        `plan` holds the columns, the row of each one's pivot (-1 for a pivot of 1), the sources and the destinations.
        `names` maps a row to its place in the vector, or to -1 to leave it out.
        """
        starts, columns = matrix[0], plan[0]
        entries = int(self._links[2, self._count] + (starts[columns + 1] - starts[columns]).sum())
        if (needed := self._count + len(columns) + 1) > len(self._pivots):
            self._links, self._pivots = np.pad(self._links, ((0, 0), (0, needed))), np.pad(self._pivots, (0, needed))
        if entries > len(self._weights):
            self._indices, self._weights = np.pad(self._indices, (0, entries)), np.pad(self._weights, (0, entries))
        storage = self._links, self._pivots, self._indices, self._weights
        self._count = _append_columns(storage, self._count, matrix, np.array(plan), names)

    def append_pivot(self, source: int, destination: int, rates: Floats) -> None:
        """Append the eta of a simplex pivot, whose tableau column is `rates`."""
        rows, plan = np.arange(len(rates)), np.array([[0], [source], [source], [destination]])
        self.append_columns((np.array([0, len(rates)]), rows, rates), tuple(plan), rows)


@compiled
def _apply(links: Indices, pivots: Floats, indices: Places, weights: Floats, count: int, vector: Floats) -> None:
    for k in range(count):
        step = vector[links[0, k]]
        if step != 0.0:
            step /= pivots[k]
            vector[links[0, k]] = 0.0
            for entry in range(np.uint64(links[2, k]), np.uint64(links[2, k + 1])):
                vector[indices[entry]] -= step * weights[entry]
            vector[links[1, k]] = step


@compiled
def _append_columns(
    storage: tuple[Indices, Floats, Places, Floats], count: int, matrix: Columns, plan: Indices, names: Indices
) -> int:
    links, pivots, indices, weights = storage
    starts, rows, values = matrix
    for k in range(plan.shape[1]):
        end, pivot = links[2, count], 1.0
        for entry in range(starts[plan[0, k]], starts[plan[0, k] + 1]):
            if rows[entry] == plan[1, k]:
                pivot = values[entry]
            elif names[rows[entry]] >= 0 and values[entry] != 0.0:
                indices[end], weights[end] = names[rows[entry]], values[entry]
                end += 1
        if end > links[2, count] or pivot != 1.0 or plan[2, k] != plan[3, k]:
            links[0, count], links[1, count], links[2, count + 1], pivots[count] = plan[2, k], plan[3, k], end, pivot
            count += 1
    return count
