"""Exact linear programming on arrays, with the interface of scipy.optimize.linprog."""
