"""Sparse LU factors in doubles, through HiGHS's documented solves with a basis. Lifting uses them to propose digits.

SciPy's SuperLU would serve as well, but importing it takes longer than many of the solves that need these factors.
"""

import math
from typing import Any

import highspy
import numpy as np

from btb_exact.solver.linalg.matrix import SingularMatrix
from btb_exact.solver.linalg.scaling import Floats, Integers

_OPTIONS = {
    "output_flag": False,
    "small_matrix_value": 1e-12,
    "large_matrix_value": math.inf,
    "factor_pivot_threshold": 0.3,
}


class FloatFactors:
    """A square matrix, in compressed sparse row form, as the basis of an LP that is never solved."""

    def __init__(self, starts: Integers, indices: Integers, values: Floats) -> None:
        """Raise SingularMatrix if the matrix looks singular in doubles."""
        size, zeros = len(starts) - 1, np.zeros(len(starts) - 1)
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs = highs
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._highs.addVars(size, zeros, zeros)
        self._highs.addRows(size, zeros, zeros, len(values), starts.astype(np.int32), indices.astype(np.int32), values)
        basis = highspy.HighsBasis()
        basis.col_status = [highspy.HighsBasisStatus.kBasic] * size
        basis.row_status = [highspy.HighsBasisStatus.kLower] * size
        basis.alien = False
        if self._highs.setBasis(basis) != highspy.HighsStatus.kOk:
            raise SingularMatrix
        status, self._order = self._highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk or self._order.min() < 0:
            raise SingularMatrix

    def solve(self, rhs: Floats) -> Floats:
        solution: Floats = np.empty_like(rhs)
        solution[self._order] = self._highs.getBasisSolve(rhs)[1]
        return solution

    def solve_transposed(self, rhs: Floats) -> Floats:
        return np.asarray(self._highs.getBasisTransposeSolve(rhs[self._order])[1])
