"""The basic solution of a simplex basis: its exact primal and dual values, in the model's own terms."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.linalg.exact.square import AdaptiveFactors
from btb_exact.solver.linalg.matrix import ZERO, Scaled, SingularMatrix, SparseVector
from btb_exact.solver.linalg.rationals import convert_all, to_fmpq, to_fractions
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
        basic = Status.BASIC  # Looking it up each time would double the cost of these loops.
        self.columns = [j for j, status in enumerate(basis.columns) if status is basic]
        self.resting = resting_values(model.columns, basis.columns)
        tight = [i for i, status in enumerate(basis.rows) if status is not basic]
        in_basis = set(self.columns)
        resting = dict(zip(self.resting, convert_all(self.resting.values(), to_fmpq), strict=True))
        self.kernel: dict[int, SparseVector] = {}
        self._rhs: SparseVector = {}
        for i, row in zip(tight, exact_rows(model.rows[i] for i in tight), strict=True):
            self.kernel[i] = {j: a for j, a in row.items() if j in in_basis}
            rhs = to_fmpq(side) if (side := resting_value(model.rows[i], basis.rows[i])) else ZERO
            for j in row.keys() & resting.keys() if resting else ():
                rhs -= row[j] * resting[j]
            if rhs:
                self._rhs[i] = rhs
        self._costs = {j: to_fmpq(cost) for j in self.columns if (cost := model.columns[j].cost)}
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
            by_name(model.columns, _reduced(point) | self.resting), by_name(model.rows, _reduced(duals))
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


def resting_values(items: Sequence[Column | Row], statuses: Sequence[Status]) -> dict[int, Fraction]:
    """Return the nonzero values of the nonbasic items, by position."""
    basic, pairs = Status.BASIC, enumerate(zip(items, statuses, strict=True))
    return {k: value for k, (item, status) in pairs if status is not basic and (value := resting_value(item, status))}


def exact_rows(rows: Iterable[Row]) -> list[SparseVector]:
    """Convert the rows' nonzero coefficients to FLINT's rationals."""
    matrix = [row.coefficients for row in rows]
    entries = iter(convert_all(chain.from_iterable([row.values() for row in matrix]), to_fmpq))
    return [{j: a for j, a in zip(row, entries, strict=False) if a} for row in matrix]


def _reduced(vector: Scaled) -> dict[int, Fraction]:
    return dict(zip(vector.entries, to_fractions(list(vector.entries.values()), vector.scale), strict=True))


def by_name(items: Sequence[Column | Row], values: dict[int, Fraction]) -> dict[str, Fraction]:
    return {items[k].name: values[k] if type(values[k]) is Fraction else Fraction(values[k]) for k in sorted(values)}
