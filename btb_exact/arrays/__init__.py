"""Exact linear programming on arrays, with the interface of scipy.optimize.linprog."""

from btb_exact.arrays.interface import linprog
from btb_exact.arrays.result import LinprogResult

__all__ = ["LinprogResult", "linprog"]
