"""Sparse matrices of rationals, their scaling, and linear solves in exact and in floating-point arithmetic."""
