"""The product form of the inverse (Dantzig and Orchard-Hays, 1954) in rationals: LU factors and an eta file."""

from collections.abc import Set

from btb_exact.solver.linalg.exact.elimination import cost_of
from btb_exact.solver.linalg.exact.square import eliminate
from btb_exact.solver.linalg.matrix import ONE, Matrix, SparseVector, subtract_multiple
from btb_exact.solver.simplex.tableau import Tableau


def exchange(values: SparseVector, outgoing: int, incoming: int, rates: SparseVector) -> float:
    """Raise the value of `incoming` from zero until that of `outgoing` is zero. Returns what that cost."""
    if not (value := values.get(outgoing)):
        values.pop(outgoing, None)
        return 1
    values[incoming] = step = value / rates[outgoing]
    subtract_multiple(values, step, rates)
    del values[outgoing]
    return cost_of(len(rates), step)


class UpdatedTableau:
    """Follows a basis from pivot to pivot, with no float anywhere.

    Each update makes later ones dearer. The basis is factored afresh once a pivot costs more than the average since
    the last factorisation, which makes that average least.
    """

    def __init__(self, matrix: Matrix, basis: Set[int]) -> None:
        self._matrix = matrix
        self.basis = set(basis)
        self._latest = self._total = 0.0
        """The cost of the updates applied for this pivot; and of the factorisation with all the updates since."""
        self._factor()

    def current(self) -> Tableau:
        if self._etas:
            self._factor()
        return self._factored

    def rates(self, constraint: int) -> SparseVector:
        """Return `Tableau.rates`. A constraint pivoted on since the factorisation needs only the later etas."""
        if (first := self._changed_at.get(constraint)) is None:
            rates = self._factored.rates(constraint).values()
        else:
            rates = {constraint: ONE}
        is_tight = constraint in self.basis
        for leaving, entering, column, row in self._etas[first:]:
            self._latest += (
                exchange(rates, entering, leaving, column) if is_tight else exchange(rates, leaving, entering, row)
            )
        return {i: rate for i, rate in rates.items() if rate}

    def pivot(self, leaving: int, entering: int, column: SparseVector, row: SparseVector) -> None:
        """`column` and `row` are the rates of the tight constraint that leaves and of the slack one that enters."""
        self.basis ^= {leaving, entering}
        self._changed_at[leaving] = self._changed_at[entering] = len(self._etas)
        self._etas.append((leaving, entering, column, row))
        self._total += self._latest
        if self._latest * len(self._etas) > self._total:
            self._factor()
        self._latest = 0.0

    def _factor(self) -> None:
        matrix = self._matrix
        self._factored = Tableau(matrix, self.basis, eliminate)
        self._etas: list[tuple[int, int, SparseVector, SparseVector]] = []
        self._changed_at: dict[int, int] = {}
        self._total = (
            100 + matrix.width / 2 + sum(15 + 2 * len(matrix.rows[i]) for i in self.basis if i < matrix.height)
        )
