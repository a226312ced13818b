"""The choice of an engine for the walk: `exact` pivots in rationals, and `filtered` makes the same pivots sooner."""

from collections.abc import Set
from typing import Protocol

from btb_exact.solver.linalg.matrix import Matrix
from btb_exact.solver.options import ENGINES
from btb_exact.solver.results import RatioTests
from btb_exact.solver.simplex import deferred
from btb_exact.solver.simplex.exact import ExactArithmetic
from btb_exact.solver.simplex.tableau import Tableau
from btb_exact.solver.simplex.walk import Arithmetic


class CertifyingArithmetic(Arithmetic, Protocol):
    """An arithmetic whose every pivot is the exact one."""

    @property
    def tableau(self) -> Tableau:
        """The current basis in exact rationals."""

    @property
    def ratio_tests(self) -> RatioTests: ...


def corner(matrix: Matrix) -> set[int]:
    """Return the all-slack basis, in which every column is at its bound."""
    return set(range(matrix.height, matrix.height + matrix.width))


def create(name: str, matrix: Matrix, basis: Set[int] | None = None) -> CertifyingArithmetic:
    """Return the named engine at `basis` (by default the corner). Raises SingularMatrix if that is no basis."""
    basis = corner(matrix) if basis is None else basis
    if name == "exact":
        return ExactArithmetic(matrix, basis)
    if name == "filtered":
        from btb_exact.solver.simplex.filtered.arithmetic import FilteredArithmetic

        return FilteredArithmetic(matrix, basis)
    raise ValueError(f"engine must be one of {', '.join(ENGINES)}, not {name!r}")


def create_for_one_solve(name: str, matrix: Matrix, basis: Set[int] | None = None) -> CertifyingArithmetic:
    """Do as `create` does, but on a small matrix load the filtered engine only if rationals prove costly."""
    if name == "filtered" and deferred.is_small(matrix):
        return deferred.DeferredArithmetic(matrix, corner(matrix) if basis is None else basis)
    return create(name, matrix, basis)
