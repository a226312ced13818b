"""Guaranteed enclosures of a basis's exact values: float solves propose, and `balls` bounds what they miss."""

import math

import numpy as np

from btb_exact.solver.control import checkpoint
from btb_exact.solver.linalg.floating.compiled import BLOCK, Floats
from btb_exact.solver.simplex.filtered import balls, bound_updates
from btb_exact.solver.simplex.filtered.block_bounds import NOBODY
from btb_exact.solver.simplex.filtered.sparse_basis import SparseBasis


class Enclosure:
    """One side's values for one right-hand side [high, low], as `balls`, at the basis of the moment."""

    def __init__(
        self,
        basis: SparseBasis,
        side: int,
        sensitivity: Floats,
        rhs: Floats,
        rounds: int = 1,
        guess: Floats | None = None,
    ) -> None:
        """A `guess` at the values takes the place of the first round's solve."""
        self._basis, self._side, self._sensitivity, self._rhs = basis, side, sensitivity, rhs
        self.balls: Floats = np.empty(rhs.shape)
        self.unknowns = np.zeros(rhs.shape)
        self._residual = rhs[0].copy()
        self.rounds = 0
        if guess is not None:
            self._add(guess)
        while self.rounds < rounds:
            self.refine()

    def refine(self) -> None:
        """One step of iterative refinement. The balls are valid after every step, whether it helped or not."""
        self._add(self._basis.solve(self._side, self._residual))

    def _add(self, correction: Floats) -> None:
        matrix, active = self._basis.sides[self._side], self._basis.active[self._side]
        balls.add_correction(self.unknowns, correction, active, matrix.is_row)
        self.residual_norm = balls.enclose(
            matrix.starts,
            matrix.rows,
            matrix.high,
            matrix.low,
            matrix.is_row,
            matrix.row_lengths,
            active,
            self._sensitivity,
            self._rhs,
            self.unknowns,
            self.balls,
            self._residual,
        )
        self.rounds += 1


class Line:
    """The rates of one inactive constraint, as `carried` defines a line. The drift lies on inactive rows."""

    def __init__(self, floats: SparseBasis, side: int) -> None:
        self._floats, self._side, self._matrix = floats, side, floats.sides[side]
        size = len(self._matrix.is_row)
        self.local: Floats = np.zeros((2, size))
        self._blocks = np.zeros(size // BLOCK + 1, dtype=np.int64)
        self.support = self._blocks[:0]
        self._rows = self._matrix.rows.astype(np.uint32)
        self._no_sensitivity = np.zeros(size)
        self.constraint = NOBODY
        """Whose rates these are at the basis of the moment."""

    def solve_for(self, constraint: int) -> None:
        matrix, floats = self._matrix, self._floats
        count, self.drift, self.largest_unknown = bound_updates.enclose_line(
            matrix.starts,
            self._rows,
            matrix.high,
            matrix.is_row,
            floats.active[self._side],
            constraint,
            *floats.solve_line(self._side, constraint),
            self.local,
            self._blocks,
            len(self.support),
        )
        self.constraint, self.support, self.rounds = constraint, self._blocks[:count], 1

    def refine(self) -> None:
        """One more round, in doubled precision. Without sensitivities, an Enclosure's balls are local ones."""
        if self.rounds == 1:
            rhs = self._matrix.line_rhs(self.constraint)
            self._enclosure = Enclosure(self._floats, self._side, self._no_sensitivity, rhs, guess=self.local[0])
        self._enclosure.refine()
        self.rounds += 1
        self.local, self.drift = self._enclosure.balls, self._enclosure.residual_norm
        self.support = self._blocks = np.arange(len(self._blocks))
        largest = float(np.abs(self._enclosure.unknowns[0]).max(initial=0.0))
        self.largest_unknown = largest * (1.0 + 2.0**-50) if largest < math.inf else math.inf  # With the low part.


def measure_sensitivity(basis: SparseBasis, side: int) -> Floats | None:
    """Bounds on the rows of the basis's inverse, one column at a time. Success proves the basis nonsingular."""
    if basis.singular:
        return None
    is_row, line = basis.sides[side].is_row, Line(basis, side)
    largest_rates, largest_residual = np.zeros(len(is_row)), 0.0
    for row in np.flatnonzero(is_row & ~basis.active[side]).tolist():
        checkpoint()
        line.solve_for(row)
        while not line.drift < 2.0**-10 and line.rounds < 4:
            line.refine()
        if not line.drift < 1:
            return None
        largest_residual = max(largest_residual, line.drift)
        bound_updates.note_largest(largest_rates, line.local, line.support)
    return balls.sensitivity_from_inverse(largest_rates, largest_residual)
