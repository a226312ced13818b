"""Sparse LU factors in doubles, by SciPy's SuperLU. Iterative lifting uses them to propose digits."""

from typing import Any

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from btb_exact.solver.linalg.scaling import Floats, Integers

_PIVOT_THRESHOLD = 0.3


class FloatFactors:
    """The factors of a square matrix in compressed sparse row form. Raises RuntimeError if it looks singular."""

    def __init__(self, starts: Integers, indices: Integers, values: Floats) -> None:
        size = len(starts) - 1
        matrix = csc_array((values, indices, starts), shape=(size, size)).T.tocsc()
        self._factors: Any = splu(matrix, diag_pivot_thresh=_PIVOT_THRESHOLD)

    def solve(self, rhs: Floats) -> Floats:
        return np.asarray(self._factors.solve(rhs))

    def solve_transposed(self, rhs: Floats) -> Floats:
        return np.asarray(self._factors.solve(rhs, "T"))
