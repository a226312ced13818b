import pytest


@pytest.fixture(autouse=True)
def filter_from_the_first_pivot(monkeypatch):
    """These tests' models are small, and would otherwise be solved in rationals under the filter's name."""
    monkeypatch.setattr("btb_exact.solver.simplex.deferred.BUDGET", 0)
