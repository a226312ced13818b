"""A correction over the tableau of the basis, computed in FLINT's ball matrices.

In the tableau the basis is the identity, so however ill-conditioned it is, doubles can pivot on from there.
"""

import numpy as np
from flint import arb, arb_mat

from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import checkpoint
from btb_exact.solver.linalg.scaling import Floats
from btb_exact.solver.warm.correction import Equations
from btb_exact.solver.warm.residuals import ZERO, BallModel, Standing, activity, midpoint, standing_of

_LEAST_ACCURACY = 64
"""Bits."""
_SWEEPS = 8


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
        levels = model.resting_levels(statuses)
        resting = {k: level for k, level in enumerate(levels) if not level.is_zero()}

        def split(rows: list[dict[int, arb]]) -> tuple[arb_mat, arb_mat]:
            """The part in the kernel's columns; and that in the moving variables, followed by the resting activity."""
            checkpoint()
            inside = [row.get(k, ZERO) for row in rows for k in kernel_columns]
            outside = [a for row in rows for a in (*[row.get(k, ZERO) for k in self._moving], activity(row, resting))]
            return arb_mat(len(rows), len(kernel_columns), inside), arb_mat(len(rows), len(self._moving) + 1, outside)

        tight = [row | {k: arb(-1)} for k, row in enumerate(model.rows, width) if statuses[k] is not Status.BASIC]
        kernel, rest = split(tight)
        try:
            upper = -kernel.solve(rest, algorithm="precond")
        except ZeroDivisionError:
            raise TooCoarse from None
        slack = [model.rows[k - width] for k in self._basic if k >= width]
        coupling, direct = split([*slack, dict(enumerate(model.costs))])
        *self._table, reduced_costs = upper.tolist() + (coupling * upper + direct).tolist()
        values = [row.pop() for row in self._table]
        if any(value != 0 and value.rel_accuracy_bits() < _LEAST_ACCURACY for value in values + reduced_costs):
            raise TooCoarse
        prices = [ZERO] * len(statuses)
        for k, price in zip(self._moving, reduced_costs, strict=False):
            prices[k] = price
        for k, value in zip(self._basic, values, strict=True):
            levels[k] = value
        self.standing: Standing = standing_of(model, basis, levels, prices)

    def equations(self) -> Equations:
        checkpoint()
        table = np.array([list(map(midpoint, row)) for row in self._table]).reshape(len(self._basic), len(self._moving))
        units = np.ones(self._count)
        with np.errstate(all="ignore"):
            for _ in range(_SWEEPS):  # Ruiz's equilibration.
                by_row, by_column = _root_of_largest(table, axis=1), _root_of_largest(table, axis=0)
                table = table / by_row[:, None] / by_column
                units[self._basic] *= by_row
                units[self._moving] /= by_column
        rows, columns = np.nonzero(table)
        basic, moving = np.array(self._basic, dtype=np.int64), np.array(self._moving, dtype=np.int64)
        return Equations(basic, moving, rows, columns, table[rows, columns], units)


def _root_of_largest(table: Floats, axis: int) -> Floats:
    sizes = np.abs(table).max(axis=axis, initial=0)
    return np.sqrt(np.where(sizes > 0, sizes, 1.0))
