"""Singleton peeling, the first phase of a sparse LU factorisation (Suhl and Suhl, 1990).

Most of a simplex basis is triangular, and that part needs only substitution. The rest is the *nucleus*.
"""

from collections.abc import Callable, Collection, Mapping

from flint import fmpq

from btb_exact.solver.control import checkpoint
from btb_exact.solver.linalg.matrix import ONE, Scaled, SingularMatrix, SparseVector, transpose

_Lines = Mapping[int, SparseVector]
_Pivots = dict[int, int]
"""From an equation to the unknown that it determines, in the order of substitution."""


class Triangular:
    """A square matrix, split by removing rows and then columns that have one entry left."""

    def __init__(self, rows: _Lines, columns: Collection[int]) -> None:
        if len(rows) != len(columns):
            raise SingularMatrix
        self._rows, self._columns = rows, transpose(rows, columns)
        open_rows, open_columns = set(rows), set(columns)
        self._by_row = _singletons(rows, self._columns, open_rows, open_columns)
        self._by_column = _singletons(self._columns, rows, open_columns, open_rows)
        self.nucleus_columns = sorted(open_columns)
        self.nucleus = {i: {j: a for j, a in rows[i].items() if j in open_columns} for i in sorted(open_rows)}

    def solve(self, rhs: SparseVector, transposed: bool, in_nucleus: Callable[[SparseVector], Scaled]) -> Scaled:
        """Solve by substitution, and leave the nucleus or its transpose to the function `in_nucleus`."""
        first, last = (self._by_column, self._by_row) if transposed else (self._by_row, self._by_column)
        equations, unknowns = (self._columns, self._rows) if transposed else (self._rows, self._columns)
        remaining, solution, scale = dict(rhs), {}, ONE
        for equation, unknown in first.items():
            if value := remaining.pop(equation, None):
                solution[unknown] = value = value / unknowns[unknown][equation]
                _subtract(remaining, value, unknowns[unknown], equation)
        if part := {i: b for i in (self.nucleus_columns if transposed else self.nucleus) if (b := remaining.get(i))}:
            entries, scale = in_nucleus(part)
            if scale != 1:
                solution = {j: x * scale for j, x in solution.items()}
                remaining = {i: remaining[i] * scale for i in last.values() if i in remaining}
            solution |= entries
            later = set(last.values())
            for unknown, value in entries.items():
                for i, a in unknowns[unknown].items():
                    if i in later:
                        remaining[i] = remaining[i] - value * a if i in remaining else -value * a
        for unknown, equation in reversed(last.items()):
            if value := remaining.pop(equation, None):
                solution[unknown] = value = value / equations[equation][unknown]
                _subtract(remaining, value, unknowns[unknown], equation)
        return Scaled(solution, scale)


def _singletons(lines: _Lines, across: _Lines, open_lines: set[int], open_across: set[int]) -> _Pivots:
    """Remove lines with one open entry for as long as there are any."""
    counts = {i: len(line) for i, line in lines.items() if i in open_lines}
    if len(open_across) < len(across):
        counts = {i: len(lines[i].keys() & open_across) for i in counts}
    queue = [i for i, count in counts.items() if count <= 1]
    pivots = {}
    for i in queue:
        for j in lines[i]:
            if j in open_across:
                break
        else:
            raise SingularMatrix
        pivots[i] = j
        open_lines.remove(i)
        open_across.remove(j)
        for other in across[j]:
            if other in open_lines:
                counts[other] -= 1
                if counts[other] == 1:
                    queue.append(other)
    return pivots


def _subtract(remaining: SparseVector, value: fmpq, line: SparseVector, solved: int) -> None:
    if len(line) > 1:
        if value.height_bits() > 2000:
            checkpoint()
        for i, a in line.items():
            if i != solved:
                remaining[i] = remaining[i] - value * a if i in remaining else -value * a
