"""The simplex tableau in rationals, computed on demand from a factored basis. `walk` numbers the constraints."""

from collections import deque
from collections.abc import Callable, Collection, Mapping, Sequence, Set
from weakref import WeakKeyDictionary

from flint import fmpq

from btb_exact.solver.linalg.exact.square import AdaptiveFactors
from btb_exact.solver.linalg.matrix import ONE, ZERO, Matrix, Scaled, SparseVector, combine, sparse

Factoriser = Callable[[Mapping[int, SparseVector], Collection[int]], AdaptiveFactors]

_SHIFTS_KEPT = 3
_shifts: WeakKeyDictionary[Matrix, deque[tuple[list[fmpq], SparseVector]]] = WeakKeyDictionary()


def shift_to_origin(matrix: Matrix, rhs: Sequence[fmpq]) -> SparseVector:
    """Return the rows' right-hand side once each column is measured from its bound, which makes most coordinates zero.

    This is a product with the whole matrix, and the same at every basis, so the result is shared: do not change it.
    """
    recent, rhs = _shifts.setdefault(matrix, deque(maxlen=_SHIFTS_KEPT)), list(rhs)
    for known, shifted in tuple(recent):
        if known == rhs:
            return shifted
    shift = combine(matrix.columns, sparse(rhs[matrix.height :]))
    shifted = sparse([rhs[i] + shift.get(i, ZERO) for i in range(matrix.height)])
    recent.append((rhs, shifted))
    return shifted


def kernel(matrix: Matrix, basis: Set[int]) -> tuple[dict[int, SparseVector], set[int]]:
    """Return the rows and the columns of the *kernel*, which is the basis matrix without its slack columns."""
    n = matrix.height
    columns = {j for j in range(matrix.width) if n + j not in basis}
    return {i: {j: a for j, a in matrix.rows[i].items() if j in columns} for i in sorted(basis) if i < n}, columns


class Tableau:
    """One basis with its kernel factored. Vectors it returns are keyed by constraint."""

    def __init__(self, matrix: Matrix, basis: Set[int], factoriser: Factoriser = AdaptiveFactors) -> None:
        self._matrix = matrix
        self._basis = frozenset(basis)
        self._factors = factoriser(*kernel(matrix, basis))
        # Each entry holds on to its key's object, so that the id is not reused.
        self._known: dict[tuple[bool, int], tuple[Sequence[fmpq], Scaled]] = {}

    def slacks(self, rhs: Sequence[fmpq]) -> Scaled:
        """Return the slacks at the basic point."""
        if (False, id(rhs)) not in self._known:
            self._known[False, id(rhs)] = rhs, self._slacks(shift_to_origin(self._matrix, rhs))
        return self._known[False, id(rhs)][1]

    def multipliers(self, objective: Sequence[fmpq]) -> Scaled:
        """Return the weights with which the tight constraints sum to the objective."""
        if (True, id(objective)) not in self._known:
            self._known[True, id(objective)] = objective, self._multipliers(sparse(objective))
        return self._known[True, id(objective)][1]

    def point(self, rhs: Sequence[fmpq]) -> Scaled:
        """Return the slacks of the bounds alone, keyed by column. It spares the product with the rows."""
        if (False, id(rhs)) not in self._known:
            return self._factors.solve(shift_to_origin(self._matrix, rhs))
        n, (entries, scale) = self._matrix.height, self.slacks(rhs)
        return Scaled({i - n: entry for i, entry in entries.items() if i >= n}, scale)

    def duals(self, objective: Sequence[fmpq]) -> Scaled:
        """Return the multipliers of the rows alone. It spares the product with the columns."""
        if (True, id(objective)) not in self._known:
            return self._factors.solve_transposed(sparse(objective))
        n, (entries, scale) = self._matrix.height, self.multipliers(objective)
        return Scaled({i: entry for i, entry in entries.items() if i < n}, scale)

    def rates(self, constraint: int) -> Scaled:
        """Return a column of the tableau (FTRAN) if `constraint` is tight, and a row of it (BTRAN) if it is slack.

        These *rates* say how fast the slacks fall as it is released, or how fast the multipliers fall as it gains
        weight.
        """
        matrix, column = self._matrix, constraint - self._matrix.height
        if constraint in self._basis:
            return self._slacks({constraint: ONE} if column < 0 else matrix.columns[column])
        return self._multipliers(matrix.rows[constraint] if column < 0 else {column: -ONE})

    def _slacks(self, rhs: SparseVector) -> Scaled:
        n = self._matrix.height
        point, scale = self._factors.solve(rhs)
        slacks = {i: value * scale for i, value in rhs.items() if i not in self._basis}
        self._accumulate(slacks, self._matrix.columns, {j: -x for j, x in point.items()}, offset=0, tight=False)
        slacks.update((n + j, value) for j, value in point.items())
        return Scaled(slacks, scale)

    def _multipliers(self, objective: SparseVector) -> Scaled:
        n = self._matrix.height
        duals, scale = self._factors.solve_transposed(objective)
        multipliers = {n + j: -value * scale for j, value in objective.items() if n + j in self._basis}
        self._accumulate(multipliers, self._matrix.rows, duals, offset=n, tight=True)
        multipliers.update(duals)
        return Scaled(multipliers, scale)

    def _accumulate(
        self, total: SparseVector, lines: Sequence[SparseVector], weights: SparseVector, offset: int, tight: bool
    ) -> None:
        """Add the weighted rows or columns to `total`, skipping the kernel's part, which cancels."""
        for k, weight in weights.items():
            for index, value in lines[k].items():
                i = offset + index
                if (i in self._basis) == tight:
                    total[i] = total[i] + weight * value if i in total else weight * value
