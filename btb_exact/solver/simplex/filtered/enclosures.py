"""Verified linear solves: float solves with iterative refinement propose values, and `balls` bounds their error."""

import math

import numpy as np

from btb_exact.solver.control import checkpoint
from btb_exact.solver.linalg.floating.compiled import BLOCK, Floats
from btb_exact.solver.simplex.filtered import balls, bound_updates
from btb_exact.solver.simplex.filtered.block_bounds import NOBODY
from btb_exact.solver.simplex.filtered.sparse_basis import SparseBasis


class Enclosure:
    """Balls around the values of the primal or the dual system (see `systems`), for one right-hand side."""

    def __init__(
        self,
        basis: SparseBasis,
        system: int,
        inverse_bounds: Floats,
        rhs: Floats,
        rounds: int = 1,
        guess: Floats | None = None,
    ) -> None:
        """Solve in `rounds` steps of refinement. A `guess` at the values takes the place of the first."""
        self._basis, self._system, self._inverse_bounds, self._rhs = basis, system, inverse_bounds, rhs
        self.balls: Floats = np.empty(rhs.shape)
        self.unknowns = np.zeros(rhs.shape)
        self._residual = rhs[0].copy()
        self.rounds = 0
        if guess is not None:
            self._add(guess)
        while self.rounds < rounds:
            self.refine()

    def refine(self) -> None:
        """Take one step of iterative refinement. The balls are valid afterwards, whether it helped or not."""
        self._add(self._basis.solve(self._system, self._residual))

    def _add(self, correction: Floats) -> None:
        matrix, basic = self._basis.systems[self._system], self._basis.basic[self._system]
        balls.add_correction(self.unknowns, correction, basic, matrix.is_row)
        self.residual_norm = balls.enclose(
            *matrix, basic, self._inverse_bounds, self._rhs, self.unknowns, self.balls, self._residual
        )
        self.rounds += 1


class TableauColumn:
    """A tableau column (in the dual system, a row), as `local` balls with a `residual` bound. See `bound_updates`."""

    def __init__(self, floats: SparseBasis, system: int) -> None:
        self._floats, self._system, self._matrix = floats, system, floats.systems[system]
        size = len(self._matrix.is_row)
        self.local: Floats = np.zeros((2, size))
        self._blocks = np.zeros(size // BLOCK + 1, dtype=np.int64)
        self.support = self._blocks[:0]
        self._rows = self._matrix.rows.astype(np.uint32)
        self._no_inverse_bounds = np.zeros(size)
        self.constraint = NOBODY
        """The constraint whose rates these are, or NOBODY once the basis has changed."""

    def solve_for(self, constraint: int) -> None:
        matrix, floats = self._matrix, self._floats
        system = matrix.starts, self._rows, matrix.high, matrix.is_row, floats.basic[self._system]
        guess = floats.solve_column(self._system, constraint)
        count, self.residual, self.largest_unknown = bound_updates.enclose_column(
            *system, constraint, *guess, self.local, self._blocks, len(self.support)
        )
        self.constraint, self.support, self.rounds = constraint, self._blocks[:count], 1

    def refine(self) -> None:
        """Refine once more, in double-doubles. With inverse bounds of zero, an Enclosure's balls are local ones."""
        if self.rounds == 1:
            rhs = self._matrix.column_rhs(self.constraint)
            self._enclosure = Enclosure(self._floats, self._system, self._no_inverse_bounds, rhs, guess=self.local[0])
        self._enclosure.refine()
        self.rounds += 1
        self.local, self.residual = self._enclosure.balls, self._enclosure.residual_norm
        self.support = self._blocks = np.arange(len(self._blocks))
        largest = float(np.abs(self._enclosure.unknowns[0]).max(initial=0.0))
        # The factor covers the low part of the double-double.
        self.largest_unknown = largest * (1.0 + 2.0**-50) if largest < math.inf else math.inf


def measure_inverse_bounds(basis: SparseBasis, system: int) -> Floats | None:
    """Bound the rows of the basis inverse, by solving for each of its columns. Success proves the basis nonsingular."""
    if basis.singular:
        return None
    is_row, column = basis.systems[system].is_row, TableauColumn(basis, system)
    largest_rates, largest_residual = np.zeros(len(is_row)), 0.0
    for row in np.flatnonzero(is_row & ~basis.basic[system]).tolist():
        checkpoint()
        column.solve_for(row)
        while not column.residual < 2.0**-10 and column.rounds < 4:  # A smaller one would hardly tighten the bounds.
            column.refine()
        if not column.residual < 1:  # The proof of nonsingularity needs ‖I - B X‖₁ < 1 for the computed inverse X.
            return None
        largest_residual = max(largest_residual, column.residual)
        bound_updates.note_largest(largest_rates, column.local, column.support)
    return balls.bounds_from_approximate_inverse(largest_rates, largest_residual)
