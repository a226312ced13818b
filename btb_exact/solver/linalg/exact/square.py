"""Exact solves with a square matrix: substitution where it is triangular, and the cheapest method for the rest.

| Method for the nucleus | Suits |
|---|---|
| Rational LU (`elimination`) | Little fill and short numbers |
| FLINT's matrices (`dense`) | Up to some hundred rows, and any conditioning |
| Lifting from float factors (`lifting`) | Many rows, if doubles get a few bits right |

The cost of the last two can be foreseen, and that of the first cannot. So rational LU goes first, and is given up
once it has spent a share of what the next method needs. Costs are counted in multiply-adds of small rationals.
"""

import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from flint import fmpq

from btb_exact.solver.linalg.exact.dense import DenseFactors, UnluckyPrime, dense_factors, independent_part
from btb_exact.solver.linalg.exact.elimination import OverBudget, SparseLU
from btb_exact.solver.linalg.exact.triangular import Triangular
from btb_exact.solver.linalg.matrix import Scaled, SingularMatrix, SparseVector

if TYPE_CHECKING:
    from btb_exact.solver.linalg.exact.lifting import BalancedLifting, Lifting

_LARGEST_DENSE = 1500
"""Rows. FLINT's inverse modulo a prime, which nothing can interrupt, then takes a few seconds."""
_SETUP_OF_LIFTING = 50_000  # This is the work that lifting needs whatever the size of the matrix.
_EXACT_METHODS = (SparseLU, DenseFactors)


class AdaptiveFactors:
    """Exact solves with a square matrix. Entries of a right-hand side outside the matrix are ignored.

    Lifting may leave a singular matrix undetected when the system is consistent; otherwise SingularMatrix is raised,
    here or by the solve. Without `floats` there is no lifting, and it is raised here. `for_estimates` says that
    exact solutions are unlikely to be asked for, which favours lifting. `limit` is the budget of `eliminate`.
    """

    def __init__(
        self,
        rows: Mapping[int, SparseVector],
        columns: Collection[int],
        *,
        floats: bool = True,
        for_estimates: bool = False,
        limit: float = math.inf,
    ) -> None:
        self._triangular = Triangular(rows, columns)
        self._limit = limit
        self._methods = _methods(
            self._triangular.nucleus, self._triangular.nucleus_columns, floats, for_estimates, limit
        )
        self._take_next_method()

    @property
    def is_lifting(self) -> bool:
        """Whether the method is lifting from floats, for which an estimate costs far less than an exact solution."""
        return not isinstance(self._method, _EXACT_METHODS)

    def solve(self, rhs: SparseVector) -> Scaled:
        return self.estimate(rhs, transposed=False, precision=None)

    def solve_transposed(self, rhs: SparseVector) -> Scaled:
        return self.estimate(rhs, transposed=True, precision=None)

    def estimate(self, rhs: SparseVector, transposed: bool, precision: int | None) -> Scaled:
        """Solve, but let lifting stop `precision` bits after the point. The other methods are exact in any case."""
        return self._triangular.solve(rhs, transposed, lambda part: self._in_nucleus(part, transposed, precision))

    def _in_nucleus(self, rhs: SparseVector, transposed: bool, precision: int | None) -> Scaled:
        while True:
            method = self._method
            if isinstance(method, _EXACT_METHODS):
                with suppress(OverBudget):
                    return (method.solve_transposed if transposed else method.solve)(rhs)
            elif solution := (method.solve_transposed if transposed else method.solve)(rhs, precision):
                return solution
            self._take_next_method()

    def _take_next_method(self) -> None:
        if (method := next(self._methods, None)) is None:
            raise OverBudget if self._limit < math.inf else SingularMatrix
        self._method = method


def _methods(
    rows: Mapping[int, SparseVector], columns: Collection[int], floats: bool, for_estimates: bool, limit: float
) -> Iterator["SparseLU | DenseFactors | Lifting | BalancedLifting"]:
    """Yield the methods in turn. One is tried when those before it ran over budget or found doubles too coarse."""
    costs = _Costs(rows)
    lifts = floats and costs.lifting(for_estimates) < costs.dense
    budget = min(limit, costs.dense / 6, elimination_budget(rows) / (20 if for_estimates else 1) if lifts else math.inf)
    if budget >= costs.least_for_lu:
        with suppress(OverBudget):
            yield _rational_lu(rows, budget)
    if lifts:
        from btb_exact.solver.linalg.exact.lifting import BalancedLifting, Lifting

        yield Lifting(rows, columns)
        yield BalancedLifting(rows, columns)
    if costs.dense < limit:
        with suppress(UnluckyPrime):
            yield dense_factors(rows, columns)
    if budget < limit:
        yield _rational_lu(rows, limit)


def eliminate(rows: Mapping[int, SparseVector], columns: Collection[int], budget: float = math.inf) -> AdaptiveFactors:
    """Factor without using any float. Raises OverBudget if they would cost more than `budget`."""
    return AdaptiveFactors(rows, columns, floats=False, limit=budget)


def elimination_budget(rows: Mapping[int, SparseVector]) -> float:
    """Return the work that rational LU may spend before lifting becomes the better choice."""
    return 100_000 + 2 * sum(map(len, rows.values())) + len(rows) ** 2 / 100


def nonsingular_part(rows: Mapping[int, SparseVector], columns: Collection[int]) -> tuple[set[int], set[int]]:
    """Return the rows and columns of a nonsingular submatrix, a largest one unless the prime is unlucky."""
    budget = len(rows) * len(columns) if max(len(rows), len(columns)) <= _LARGEST_DENSE else math.inf
    try:
        pivots = SparseLU(rows, budget).pivots
    except OverBudget:
        return independent_part(rows, columns)
    return {i for i, _ in pivots}, {j for _, j in pivots}


def _rational_lu(rows: Mapping[int, SparseVector], budget: float) -> SparseLU:
    factors = SparseLU(rows, budget)
    if len(factors.pivots) < len(rows):
        raise SingularMatrix
    return factors


class _Costs:
    """Estimates of the work that each method needs to factor a matrix and solve twice with it."""

    def __init__(self, rows: Mapping[int, SparseVector]) -> None:
        self._size = size = len(rows)
        self._entries = entries = sum(map(len, rows.values()))
        self.least_for_lu = min(map(len, rows.values()), default=0) ** 3 / 3
        self.dense, self._digits = math.inf, 0.0
        if size <= _LARGEST_DENSE:
            self._digits = (
                3 + sum(max(map(fmpq.height_bits, row.values()), default=0) + 1 for row in rows.values()) / 20
            )
            per_digit = 3 * size + size**2 / 500 + min(entries / 6, size**2 / 100)
            self.dense = 100 + 4 * entries + size**3 / 300 + self._digits * per_digit

    def lifting(self, for_estimates: bool) -> float:
        per_digit = 300 + self._size + self._entries / 30
        return 10 * self._entries + (50 * per_digit if for_estimates else _SETUP_OF_LIFTING + self._digits * per_digit)
