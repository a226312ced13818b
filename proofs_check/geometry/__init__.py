"""Exact polyhedra, the paper's random choices, and shadow paths from the solver's engine."""
