"""Exact solves with a square matrix of rationals. `square` chooses among the methods."""
