"""The basic solution of a simplex basis: its exact primal and dual values, in the model's own terms."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.linalg.exact.square import AdaptiveFactors
from btb_exact.solver.linalg.matrix import Scaled, SingularMatrix, SparseVector
from btb_exact.solver.linalg.rationals import to_fmpq, to_fractions
from certificates.model import Column, Model, Row

_ZERO = Fraction(0)


class BasicSolution(NamedTuple):
    """The nonzero values, by name. They need not be feasible: that is for the checker to say."""

    primal: dict[str, Fraction]
    dual: dict[str, Fraction]


class FactoredBasis:
    """A basis with the factors of its kernel (nonbasic rows by basic columns). Any step may raise SingularMatrix."""

    def __init__(self, model: Model, basis: Basis, for_estimates: bool = False) -> None:
        self.model, self.basis, self._for_estimates = model, basis, for_estimates
        self.columns = [j for j, status in enumerate(basis.columns) if status is Status.BASIC]
        basic, exact = set(self.columns), _converter()
        self.resting = {
            j: value
            for j, (column, status) in enumerate(zip(model.columns, basis.columns, strict=True))
            if j not in basic and (value := resting_value(column, status))
        }
        self.kernel: dict[int, SparseVector] = {}
        self._rhs: SparseVector = {}
        resting = {j: exact(value) for j, value in self.resting.items()}
        for i, (row, status) in enumerate(zip(model.rows, basis.rows, strict=True)):
            if status is not Status.BASIC:
                entries = row.coefficients
                self.kernel[i] = {j: entry for j, a in entries.items() if j in basic and (entry := exact(a))}
                rhs = exact(resting_value(row, status))
                for j in entries.keys() & resting.keys() if resting else ():
                    rhs -= exact(entries[j]) * resting[j]
                if rhs:
                    self._rhs[i] = rhs
        self._costs = {j: cost for j in self.columns if (cost := exact(model.columns[j].cost))}
        self._exact: dict[bool, Scaled] = {}
        self.is_estimated = False
        """Whether an estimate has stopped short of the exact values."""

    @cached_property
    def factors(self) -> AdaptiveFactors:
        return AdaptiveFactors(self.kernel, self.columns, for_estimates=self._for_estimates)

    def estimate(self, precision: int) -> tuple[Scaled, Scaled]:
        """Return the basic columns' values and the duals: exact, unless stopping at `precision` bits saves time."""
        return self._solve(False, precision), self._solve(True, precision)

    @cached_property
    def solution(self) -> BasicSolution:
        point, duals, model = self._solve(False, None), self._solve(True, None), self.model
        return BasicSolution(
            _by_name(model.columns, _reduced(point) | self.resting), _by_name(model.rows, _reduced(duals))
        )

    def _solve(self, for_duals: bool, precision: int | None) -> Scaled:
        if for_duals in self._exact:
            return self._exact[for_duals]
        found = self.factors.estimate(self._costs if for_duals else self._rhs, for_duals, precision)
        if precision is None or not self.factors.is_lifting:
            self._exact[for_duals] = found
        else:
            self.is_estimated = True
        return found


def basic_solution(model: Model, basis: Basis) -> BasicSolution | None:
    """Put nonbasic variables at their bounds and solve for the rest. A singular or ill-sized basis gives None."""
    if len(basis.columns) != len(model.columns) or len(basis.rows) != len(model.rows):
        return None
    try:
        return FactoredBasis(model, basis).solution
    except SingularMatrix:
        return None


def resting_value(item: Column | Row, status: Status) -> Fraction:
    """Return the value of a nonbasic column or row: the bound that it names, or else the other, or else zero."""
    first, second = (item.upper, item.lower) if status is Status.UPPER else (item.lower, item.upper)
    return first if first is not None else second if second is not None else _ZERO


def _converter() -> Callable[[Fraction], fmpq]:
    """Return a `to_fmpq` that remembers objects by identity. Hashing a Fraction would cost more than converting it."""
    known: dict[int, fmpq] = {}
    kept_alive = []

    def convert(value: Fraction) -> fmpq:
        if (exact := known.get(id(value))) is None:
            exact = known[id(value)] = to_fmpq(value)
            kept_alive.append(value)
        return exact

    return convert


def _reduced(vector: Scaled) -> dict[int, Fraction]:
    return dict(zip(vector.entries, to_fractions(list(vector.entries.values()), vector.scale), strict=True))


def _by_name(items: Sequence[Column | Row], values: dict[int, Fraction]) -> dict[str, Fraction]:
    return {items[k].name: values[k] if type(values[k]) is Fraction else Fraction(values[k]) for k in sorted(values)}
