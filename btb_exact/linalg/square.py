"""Exact solves with a sparse square matrix, by whichever method suits it."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

from btb_exact.linalg.elimination import OverBudget, SparseLU
from btb_exact.linalg.matrix import Scaled, SparseVector

if TYPE_CHECKING:
    from btb_exact.linalg.lifting import Lifting

ELIMINATION_BUDGET = 60_000
"""About the time it takes to import and set up the lifting."""


class SingularMatrix(ArithmeticError):
    """The matrix is not square, or its rows are dependent."""


class Factors(Protocol):
    """Solves with a nonsingular matrix. Entries of `rhs` outside the matrix are ignored."""

    def solve(self, rhs: SparseVector) -> Scaled: ...

    def solve_transposed(self, rhs: SparseVector) -> Scaled: ...


def eliminate(rows: Mapping[int, SparseVector], columns: Collection[int], budget: float = float("inf")) -> Factors:
    """Rational LU factors, with no float anywhere."""
    factors = SparseLU(rows, budget)
    if not len(factors.pivots) == len(rows) == len(columns):
        raise SingularMatrix
    return factors


def factorise(rows: Mapping[int, SparseVector], columns: Collection[int]) -> Factors:
    """Rational LU factors if they come cheaply, and lifting otherwise.

    Every solution returned satisfies its system exactly. Lifting may leave a singular matrix undetected when the
    system is consistent; otherwise SingularMatrix is raised, here or by the solve.
    """
    if len(rows) != len(columns):
        raise SingularMatrix
    try:
        return eliminate(rows, columns, ELIMINATION_BUDGET + sum(map(len, rows.values())))
    except OverBudget:
        return _LiftingFirst(rows, columns)


class _LiftingFirst:
    def __init__(self, rows: Mapping[int, SparseVector], columns: Collection[int]) -> None:
        self._rows = rows
        self._columns = columns

    @cached_property
    def _direct(self) -> "Lifting":
        from btb_exact.linalg.lifting import Lifting

        return Lifting(self._rows, self._columns)

    @cached_property
    def _transposed(self) -> "Lifting":
        return self._direct.transposed()

    @cached_property
    def _last_resort(self) -> Factors:
        return eliminate(self._rows, self._columns)

    def solve(self, rhs: SparseVector) -> Scaled:
        return self._direct.solve(rhs) or self._last_resort.solve(rhs)

    def solve_transposed(self, rhs: SparseVector) -> Scaled:
        return self._transposed.solve(rhs) or self._last_resort.solve_transposed(rhs)
