"""Exact sparse linear algebra."""
