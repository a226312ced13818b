"""Readers of other solvers' solution and basis files."""

from btb_exact.solutions.files import read_basis

__all__ = ["read_basis"]
