"""A model that is kept in HiGHS, and as an exact matrix, and that follows changes without being converted again.

Variables are numbered as HiGHS does: column j is j, and the slack of row i, which is minus its activity, is -1 - i.
So in an array over all variables, the columns come first and the rows follow in reverse order.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import compress, count
from operator import is_not
from typing import Any, Self, TypeVar

import highspy
import numpy as np

from btb_exact.solver.basic_solution import BasicSolution, by_name, resting_values
from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import checkpoint
from btb_exact.solver.linalg.rationals import to_float
from btb_exact.solver.reoptimization.short_solutions import Triplets, solve_short, to_integers
from btb_exact.solver.warm.highs import session
from btb_exact.solver.warm.highs.rounding import rounded, rounded_lower, rounded_upper
from certificates import Column, Model, Row

_Item = TypeVar("_Item", Column, Row)

_LOWER_OR_UPPER = np.array([Status.LOWER, Status.UPPER])
_BRIEF_PIVOTS = 500
"""HiGHS makes this many in the caller's thread. A longer run gets a thread of its own, so that Ctrl-C can stop it."""
_HIGHS_OPTIONS: dict[str, str | float] = {
    "solver": "simplex",
    "simplex_strategy": 0,  # The primal method if the basis is still feasible, and otherwise the dual.
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
}


class LiveModel:
    """Each solve calls `change_to`, `optimal_basis` and `basic_solution`, in that order."""

    def __init__(self, model: Model, highs: Any) -> None:  # The type stubs of highspy lack its solves with the basis.
        self._model, self.highs = model, highs
        self._matrix = Triplets().extended([entry for i, row in enumerate(model.rows) for entry in _entries(i, row)])

    @classmethod
    def open(cls, model: Model, basis: Basis) -> Self | None:
        """Return None if HiGHS refuses the numbers."""
        if (highs := session.open_highs(rounded(model), **_HIGHS_OPTIONS)) is None:
            return None
        session.set_basis(highs, basis)
        return cls(model, highs)

    def change_to(self, model: Model) -> bool:
        """Follow new costs, bounds and sides, and added rows and columns. After any other change, return False."""
        old, highs, width = self._model, self.highs, len(self._model.columns)
        if len(model.columns) < width or len(model.rows) < len(old.rows):
            return False
        added: dict[int, dict[int, Fraction]] = {j: {} for j in range(width, len(model.columns))}
        statuses = []
        for i, old_row, row in _changes(old.rows, model.rows):
            if not old_row.coefficients.items() <= row.coefficients.items():
                return False
            for j in row.coefficients.keys() - old_row.coefficients.keys():
                if j < width:
                    return False
                added[j][i] = row.coefficients[j]
            if (old_row.lower, old_row.upper) != (row.lower, row.upper):
                statuses.append(highs.changeRowBounds(i, *_float_bounds(row)))
        for j, old_column, column in _changes(old.columns, model.columns):
            statuses.append(highs.changeColCost(j, to_float(column.cost)))
            if (old_column.lower, old_column.upper) != (column.lower, column.upper):
                statuses.append(highs.changeColBounds(j, *_float_bounds(column)))
        entries = [(i, j, a) for j, vector in added.items() for i, a in vector.items()]
        for column, vector in zip(model.columns[width:], added.values(), strict=True):
            statuses.append(highs.addCol(to_float(column.cost), *_float_bounds(column), *_packed(vector)))
        for i, row in enumerate(model.rows[len(old.rows) :], len(old.rows)):
            entries += _entries(i, row)
            statuses.append(highs.addRow(*_float_bounds(row), *_packed(row.coefficients)))
        self._matrix = self._matrix.extended(entries)
        if model.maximize != old.maximize:
            highs.changeObjectiveSense(highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize)
        self._model = model
        return highspy.HighsStatus.kError not in statuses

    def optimal_basis(self) -> Basis | None:
        """Run HiGHS, and return its basis if it calls that optimal."""
        highs, model = self.highs, self._model
        session.configure(highs, simplex_iteration_limit=_BRIEF_PIVOTS)
        session.run_briefly(highs)
        if highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit:
            session.configure(highs, simplex_iteration_limit=2 * (len(model.columns) + len(model.rows)))
            session.run(highs)
        checkpoint()
        if not session.is_optimal(highs):
            return None
        status, self._basic = highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk:
            return None
        # Asking for the statuses would cost as much as the run, since each becomes an object. The values tell them too.
        solution, width, height = highs.getSolution(), len(model.columns), len(model.rows)
        column_upper, row_upper = highs.getCols(width, np.arange(width))[4], highs.getRows(height, np.arange(height))[3]
        at_upper = solution.col_value >= column_upper[:width], (solution.row_value >= row_upper[:height])[::-1]
        statuses = _LOWER_OR_UPPER[np.concatenate(at_upper).astype(int)]
        statuses[self._basic] = Status.BASIC
        return Basis(tuple(statuses[:width].tolist()), tuple(statuses[width:][::-1].tolist()))

    def basic_solution(self, basis: Basis) -> BasicSolution | None:
        """Return the exact solution of the basis that HiGHS has just reached, if its numbers are short."""
        highs, columns, rows = self.highs, self._model.columns, self._model.rows
        basic, height, variables = self._basic, len(rows), len(columns) + len(rows)
        point = resting_values(columns, basis.columns)
        slacks = {-1 - i: -side for i, side in resting_values(rows, basis.rows).items()}
        matrix, order = self._matrix.submatrix(basic, variables), basic.tolist()

        resting, scale = to_integers(point | slacks, variables)
        values = solve_short(matrix, -self._matrix.times(resting, height), scale, lambda b: highs.getBasisSolve(b)[1])
        if values is None:
            return None
        point |= {order[place]: value for place, value in values.items() if order[place] >= 0}

        costs, scale = to_integers({place: columns[j].cost for place, j in enumerate(order) if j >= 0}, height)
        target = costs * matrix.denominator
        duals = solve_short(matrix.transposed(), target, scale, lambda c: highs.getBasisTransposeSolve(c)[1])
        return None if duals is None else BasicSolution(by_name(columns, point), by_name(rows, duals))


def _changes(before: Sequence[_Item], after: Sequence[_Item]) -> Iterator[tuple[int, _Item, _Item]]:
    """Yield the positions at which the two differ, with both items. Most are the same object, which is quick to see."""
    for k in compress(count(), map(is_not, before, after)):
        if before[k] != after[k]:
            yield k, before[k], after[k]


def _entries(i: int, row: Row) -> list[tuple[int, int, Fraction]]:
    return [(i, -1 - i, Fraction(1)), *((i, j, a) for j, a in row.coefficients.items())]


def _float_bounds(item: Column | Row) -> tuple[float, float]:
    return rounded_lower(item.lower), rounded_upper(item.upper)


def _packed(vector: Mapping[int, Fraction]) -> tuple[int, list[int], list[float]]:
    return len(vector), list(vector), list(map(to_float, vector.values()))
