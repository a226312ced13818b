"""Comparisons that can be trusted: in balls, in symbols, and at a stated confidence."""
