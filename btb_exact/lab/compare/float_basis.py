"""A basis factored in doubles: singletons are peeled off its kernel, and SuperLU factors the nucleus that is left."""

from collections.abc import Set
from typing import Any

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from btb_exact.lab.compare.eta_file import EtaFile
from btb_exact.solver.linalg.floating.compiled import Flags, Floats, Indices, compiled
from btb_exact.solver.linalg.matrix import Matrix
from btb_exact.solver.simplex.filtered.systems import DUAL, PRIMAL, system_matrices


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
        self.singular = False
        self.refactor()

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
        """Rewrite both eta files from the matrix. If the kernel is singular in doubles, set `singular` instead."""
        primal, dual = self.systems
        self.updates = 0
        in_nucleus = self.basic[DUAL] == primal.is_row
        early, late = _peel(primal.starts, primal.rows, dual.starts, dual.rows, primal.is_row, in_nucleus)
        rows, columns = np.flatnonzero(in_nucleus & primal.is_row), np.flatnonzero(in_nucleus & dual.is_row)
        try:
            factors = self._factor_nucleus(rows, columns) if len(rows) or len(columns) else None
        except (RuntimeError, ValueError):
            self.singular = True
            return
        self.singular = False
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
