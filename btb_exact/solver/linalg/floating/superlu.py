"""Sparse LU factors in doubles, borrowed from HiGHS. They fill in less than SuperLU's, and spare SciPy's import."""

import math
from typing import Any

import numpy as np
from highspy import _core as core
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_OPTIONS: dict[str, float] = {
    "output_flag": False,
    "small_matrix_value": 1e-12,
    "large_matrix_value": math.inf,
    "factor_pivot_threshold": 0.3,
}


class FloatFactors:
    """Of a square matrix stored by rows. It becomes the basis of an LP that is never solved."""

    def __init__(self, starts: NDArray[np.int64], indices: NDArray[np.int64], values: Floats) -> None:
        size = len(starts) - 1
        highs: Any = core._Highs()  # highspy's stubs lack the solves.
        self._highs = highs
        for name, value in _OPTIONS.items():
            highs.setOptionValue(name, value)
        zeros = np.zeros(size)
        highs.addVars(size, zeros, zeros)
        highs.addRows(size, zeros, zeros, len(values), starts.astype(np.int32), indices.astype(np.int32), values)
        basis = core.HighsBasis()
        basis.col_status = [core.HighsBasisStatus.kBasic] * size
        basis.row_status = [core.HighsBasisStatus.kLower] * size
        basis.alien = False
        self.is_regular = highs.setBasis(basis) == core.HighsStatus.kOk
        """Whether the solves may be used."""
        if self.is_regular:
            status, self._order = self._highs.getBasicVariables()
            self.is_regular = status == core.HighsStatus.kOk and self._order.min() >= 0

    def solve(self, rhs: Floats) -> Floats:
        solution = np.empty_like(rhs)
        solution[self._order] = self._highs.getBasisSolve(rhs)[1]
        return solution

    def solve_transposed(self, rhs: Floats) -> Floats:
        solution: Floats = self._highs.getBasisTransposeSolve(rhs[self._order])[1]
        return solution
