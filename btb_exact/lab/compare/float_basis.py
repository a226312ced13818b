"""A basis factored in doubles: singletons are peeled off its kernel, and SuperLU factors the nucleus that is left."""

from collections.abc import Set
from typing import Any

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from btb_exact.solver.linalg.floating.compiled import Flags, Floats, Indices, Places, compiled
from btb_exact.solver.linalg.matrix import Matrix
from btb_exact.solver.simplex.filtered.systems import DUAL, PRIMAL, system_matrices

Columns = tuple[Indices, Indices, Floats]
"""A matrix in compressed columns: the starts, the rows and the entries."""


class Breakdown(Exception):
    """The walk cannot go on. The message is one of "cycling", "singular", "lost feasibility" and "overflow"."""


class EtaFile:
    """The etas (Dantzig and Orchard-Hays, 1954) of FTRAN, or of BTRAN. The LU factors and later pivots are all etas:

    step = v[source] / pivot;  v[source] = 0;  v[indices] -= step * weights;  v[destination] = step
    """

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


class FloatBasis:
    """The float64 engine's basis, with one eta file for the primal system and one for the dual.

    Its rounding errors are what `btb compare` reports, so they must not change.
    """

    def __init__(self, matrix: Matrix, basis: Set[int]) -> None:
        self.systems = system_matrices(matrix)
        size = matrix.height + matrix.width
        self.matrices = [csc_array((m.high, m.rows, m.starts), shape=(size, size)) for m in self.systems]
        tight = np.zeros(size, dtype=bool)
        tight[list(basis)] = True
        self.basic = ~tight, tight
        self.eta_files = EtaFile(), EtaFile()
        self.updates = 0

    def system_of(self, constraint: int) -> int:
        return DUAL if self.basic[DUAL][constraint] else PRIMAL

    def solve(self, system: int, rhs: Floats) -> Floats:
        """The system's values for a right-hand side."""
        values = rhs.copy()
        self.eta_files[system].apply(values)
        return values

    def exchange(self, first: int, second: int, rates_of_first: Floats, rates_of_second: Floats) -> None:
        """Two constraints of opposite systems trade places."""
        system = self.system_of(first)
        self.eta_files[system].append_pivot(first, second, rates_of_second)
        self.eta_files[1 - system].append_pivot(second, first, rates_of_first)
        for basic in self.basic:
            basic[first], basic[second] = basic[second], basic[first]
        self.updates += 1

    def refactor(self) -> None:
        """Write both eta files from the matrix. A walk begins with this."""
        primal, dual = self.systems
        self.updates = 0
        in_nucleus = self.basic[DUAL] == primal.is_row
        early, late = _peel(primal.starts, primal.rows, dual.starts, dual.rows, primal.is_row, in_nucleus)
        rows, columns = np.flatnonzero(in_nucleus & primal.is_row), np.flatnonzero(in_nucleus & dual.is_row)
        try:
            factors = self._factor_nucleus(rows, columns) if len(rows) or len(columns) else None
        except (RuntimeError, ValueError):
            raise Breakdown("singular") from None
        everything = np.arange(len(in_nucleus))
        # On the dual system rows are columns, and what was solved first is solved last.
        plans = (early, late[:, ::-1]), (late[::-1], early[::-1, ::-1])
        for system, (before, after) in enumerate(plans):
            etas, matrix = self.eta_files[system], self.systems[system]
            whole = matrix.starts, matrix.rows, matrix.high
            etas.clear()
            etas.append_columns(whole, (before[1], before[0], before[0], before[1]), everything)
            if factors is not None:
                unknowns = _append_factors(etas, system, *factors)
                outside = np.where(in_nucleus, -1, everything)
                etas.append_columns(whole, (unknowns, np.full_like(unknowns, -1), unknowns, unknowns), outside)
            etas.append_columns(whole, (after[1], after[0], after[0], after[1]), everything)

    def _factor_nucleus(self, rows: Indices, columns: Indices) -> tuple[Any, Any, Indices, Indices]:
        """Return L and U, and the constraints in the order of their rows and of their columns."""
        nucleus = self.matrices[PRIMAL][:, columns][rows]
        if not np.isfinite(nucleus.data).all():
            raise ValueError("an entry is beyond the range of doubles")
        factors = splu(nucleus, relax=1, panel_size=1)  # Dense blocks would only add stored zeros.
        return factors.L, factors.U, rows[np.argsort(factors.perm_r)], columns[np.argsort(factors.perm_c)]


def _append_factors(etas: EtaFile, system: int, lower: Any, upper: Any, rows: Indices, columns: Indices) -> Indices:
    """Append the etas of L U, or of (-Uᵀ) Lᵀ for the dual system. Returns the unknowns."""
    if system == DUAL:
        lower, upper, rows, columns = upper.tocsr(), lower.tocsr(), columns, rows
    forward = np.arange(len(rows))
    backward = forward[::-1]
    for factor, sign, plan in (
        (lower, -1.0 if system == DUAL else 1.0, (forward, forward, rows, rows)),
        (upper, 1.0, (backward, backward, rows[backward], columns[backward])),
    ):
        matrix = factor.indptr.astype(np.int64), factor.indices.astype(np.int64), sign * factor.data
        etas.append_columns(matrix, plan, rows)
    return columns


@compiled
def _peel(
    column_starts: Indices, column_rows: Indices, row_starts: Indices, row_columns: Indices, is_row: Flags, left: Flags
) -> tuple[Indices, Indices]:
    """Remove singletons from the kernel marked in `left`. Returns the (row, column) pairs of each kind as found.

    A row with one entry gives its unknown at once; a column with one entry can wait until all else is known.
    """
    size = len(left)
    counts, queue, queued = np.zeros(size, np.int64), np.empty(size, np.int64), 0
    for j in range(size):
        if left[j]:
            for entry in range(column_starts[j], column_starts[j + 1]):
                if left[column_rows[entry]]:
                    counts[j] += 1
                    counts[column_rows[entry]] += 1
    for k in range(size):
        if counts[k] == 1:
            queue[queued] = k
            queued += 1
    pairs, early, late = np.empty((2, size), np.int64), 0, 0
    while queued:
        queued -= 1
        single = partner = queue[queued]
        if not left[single] or counts[single] != 1:
            continue
        starts, indices = (row_starts, row_columns) if is_row[single] else (column_starts, column_rows)
        for entry in range(starts[single], starts[single + 1]):
            if left[indices[entry]]:
                partner = indices[entry]
        left[single] = left[partner] = False
        if is_row[single]:
            pairs[0, early], pairs[1, early] = single, partner
            early += 1
        else:
            late += 1
            pairs[0, size - late], pairs[1, size - late] = partner, single
        starts, indices = (row_starts, row_columns) if is_row[partner] else (column_starts, column_rows)
        for entry in range(starts[partner], starts[partner + 1]):
            other = indices[entry]
            counts[other] -= 1
            if left[other] and counts[other] == 1:
                queue[queued] = other
                queued += 1
    return pairs[:, :early], pairs[:, size - late :][:, ::-1]
