"""The correction LP over the model's own sparse matrix.

Each round scales the matrix afresh so that the current basis is balanced, which no one scaling does for all bases.
"""

import numpy as np

from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.linalg.scaling import Integers, balance, largest, sizes_of
from btb_exact.solver.warm.correction import NO_VARIABLE, Equations
from btb_exact.solver.warm.highs.rounding import is_badly_scaled
from btb_exact.solver.warm.highs.session import FloatLP
from btb_exact.solver.warm.residuals import Residuals


class SparseCorrection:
    def __init__(self, lp: FloatLP) -> None:
        self._height, self._width = len(lp.row_lower), len(lp.costs)
        self._is_badly_scaled = is_badly_scaled(lp)
        kept = lp.values != 0
        self._rows, self._columns, self._values = lp.rows[kept], lp.indices[kept], lp.values[kept]

    def equations(self, basis: Basis, residuals: Residuals, is_struggling: bool) -> Equations:
        """Write the equations. HiGHS has no costs on rows, so an inequality with a dual gets a slack column."""
        height, width = self._height, self._width
        balanced = self._is_badly_scaled or is_struggling  # For most models, HiGHS's own scaling is enough.
        row_scales, column_scales = self._scales(basis) if balanced else (np.zeros(height, int), np.zeros(width, int))
        parts = residuals.below, residuals.above, residuals.reduced_costs
        below, above, duals = (np.array(part[width:]) for part in parts)
        priced = np.flatnonzero((duals != 0) & (below < above))
        row_variables = width + np.arange(height)
        row_variables[priced] = NO_VARIABLE
        rows = np.concatenate([self._rows, priced])
        columns = np.concatenate([self._columns, width + np.arange(len(priced))])
        with np.errstate(over="ignore"):
            scaled = np.ldexp(self._values, row_scales[self._rows] + column_scales[self._columns])
            units = np.ldexp(1.0, np.concatenate([column_scales, -row_scales]))
        values = np.concatenate([scaled, np.full(len(priced), -1.0)])
        order = np.argsort(rows, kind="stable")
        column_variables = np.concatenate([np.arange(width), width + priced])
        return Equations(row_variables, column_variables, rows[order], columns[order], values[order], units, balanced)

    def _scales(self, basis: Basis) -> tuple[Integers, Integers]:
        """Balance the kernel. Then shrink the other rows, and scale the other columns, to a largest entry of one."""
        rows, columns, sizes = self._rows, self._columns, sizes_of(self._values)
        is_basic = np.array([status is Status.BASIC for status in basis.columns], dtype=bool)
        is_tight = np.array([status is not Status.BASIC for status in basis.rows], dtype=bool)
        in_kernel = is_tight[rows] & is_basic[columns]
        column_scales = np.zeros(self._width, dtype=np.int64)
        if in_kernel.any():
            places = np.cumsum(is_tight)[rows[in_kernel]] - 1, np.cumsum(is_basic)[columns[in_kernel]] - 1
            column_scales[is_basic] = balance(*places, sizes[in_kernel], int(is_basic.sum()))[1]
        in_basis = is_basic[columns]
        row_sizes = largest(rows[in_basis], (sizes + column_scales[columns])[in_basis], self._height)
        row_scales = -np.where(is_tight, row_sizes, np.maximum(row_sizes, 0))
        return row_scales, -largest(columns, sizes + row_scales[rows], self._width)
