"""The correction LP over the dense tableau of the basis, which is computed in FLINT's ball matrices.

In the tableau the basis is the identity, so however ill-conditioned it is, doubles can pivot on from there.
"""

import numpy as np
from flint import arb, arb_mat

from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import checkpoint, spend
from btb_exact.solver.linalg.scaling import alternate, midrange
from btb_exact.solver.warm.ball_model import ZERO, BallModel, Balls, dot, size_of
from btb_exact.solver.warm.correction import Equations
from btb_exact.solver.warm.residuals import Residuals, midpoint, residuals_of

_LEAST_CORRECT_BITS = 64
_LONGEST_CALL = 1_500_000
"""Nothing interrupts a call to FLINT, so none gets more work than this, which is under a second."""


class TooCoarse(ArithmeticError):
    """The kernel is singular, or needs more precision."""


class DenseTableau:
    """How each basic variable changes with each nonbasic one that is not fixed."""

    def __init__(self, model: BallModel, basis: Basis) -> None:
        width, statuses = model.width, basis.columns + basis.rows
        self._count = len(statuses)
        self._basic = [k for k, status in enumerate(statuses) if status is Status.BASIC]
        self._moving = [k for k, status in enumerate(statuses) if status is not Status.BASIC and not model.is_fixed[k]]
        kernel_columns = [k for k in self._basic if k < width]
        values = model.resting_values(statuses)
        resting = {k: value for k, value in enumerate(values) if not value.is_zero()}

        def split(rows: list[Balls]) -> tuple[list[list[arb]], list[list[arb]]]:
            """Return the entries in the kernel's columns, and those in the moving variables with the resting sum."""
            spend(len(rows) * (len(kernel_columns) + len(self._moving)))
            inside = [[row.get(k, ZERO) for k in kernel_columns] for row in rows]
            return inside, [[*[row.get(k, ZERO) for k in self._moving], dot(row, resting)] for row in rows]

        tight = [row | {k: arb(-1)} for k, row in enumerate(model.rows, width) if statuses[k] is not Status.BASIC]
        operation = (model.precision / 384) ** 1.5 / 10  # The work of a multiply-add inside FLINT.
        solved = -_solve(*split(tight), operation) if tight else arb_mat(0, len(self._moving) + 1)
        others = [*(model.rows[k - width] for k in self._basic if k >= width), dict(enumerate(model.costs))]
        self._table = solved.tolist()
        per_row = (1 + len(tight) * operation) * solved.ncols()
        for first in range(0, len(others), batch := 1 + int(_LONGEST_CALL / 2 / per_row)):
            coupling, direct = split(others[first : first + batch])
            spend(per_row * len(direct))
            self._table += (arb_mat(coupling) * solved + arb_mat(direct)).tolist() if tight else direct
        costs = self._table.pop()
        basic_values = [row.pop() for row in self._table]
        if any(value != 0 and value.rel_accuracy_bits() < _LEAST_CORRECT_BITS for value in basic_values + costs):
            raise TooCoarse
        reduced_costs = [ZERO] * len(statuses)
        for k, cost in zip(self._moving, costs, strict=False):
            reduced_costs[k] = cost
        for k, value in zip(self._basic, basic_values, strict=True):
            values[k] = value
        self.residuals: Residuals = residuals_of(model, basis, values, reduced_costs)

    @np.errstate(all="ignore")  # An entry beyond the range of doubles is noticed by `correct`.
    def equations(self) -> Equations:
        checkpoint()
        table = np.array([list(map(midpoint, row)) for row in self._table]).reshape(len(self._basic), len(self._moving))
        rows, columns = np.nonzero(table)
        sizes = np.log2(np.abs(table[rows, columns]))
        by_row, by_column = alternate(rows, columns, sizes, (len(self._basic), len(self._moving)), midrange, rounds=4)
        units = np.ones(self._count)
        units[self._basic], units[self._moving] = np.ldexp(1.0, -by_row), np.ldexp(1.0, by_column)
        values = np.ldexp(table[rows, columns], by_row[rows] + by_column[columns])
        basic, moving = np.array(self._basic, dtype=np.int64), np.array(self._moving, dtype=np.int64)
        return Equations(basic, moving, rows, columns, values, units)


def _solve(kernel: list[list[arb]], rhs: list[list[arb]], operation: float) -> arb_mat:
    """Solve in one call to FLINT if that is short, and otherwise by Gauss-Jordan elimination, row by row."""
    size, width = len(kernel), len(kernel) + len(rhs[0])
    if (work := 1.5 * size**2 * width * operation) <= _LONGEST_CALL:
        spend(work)
        try:
            return arb_mat(kernel).solve(arb_mat(rhs), algorithm="precond")
        except ZeroDivisionError:
            raise TooCoarse from None
    rows = [arb_mat([left + right]) for left, right in zip(kernel, rhs, strict=True)]
    for j in range(size):
        spend(work / size)
        if not (sizes := {i: size_of(rows[i][0, j]) for i in range(j, size) if rows[i][0, j] != ZERO}):
            raise TooCoarse
        pivot_row = rows.pop(max(sizes, key=sizes.__getitem__))
        pivot_row /= pivot_row[0, j]
        rows = [row if row[0, j].is_zero() else row - pivot_row * row[0, j] for row in rows]
        rows.insert(j, pivot_row)
    return arb_mat([row.entries()[size:] for row in rows])
