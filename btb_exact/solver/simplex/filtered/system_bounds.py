"""The filter's state for the primal or the dual system: its values, its inverse bounds and one tableau column."""

import math

import numpy as np

from btb_exact.solver.linalg.floating.compiled import BLOCK, Floats, Indices
from btb_exact.solver.simplex.filtered import balls, block_bounds, bound_updates
from btb_exact.solver.simplex.filtered.block_bounds import NOBODY, Leader
from btb_exact.solver.simplex.filtered.enclosures import Enclosure, TableauColumn, measure_inverse_bounds
from btb_exact.solver.simplex.filtered.sparse_basis import SparseBasis

# These steer effort only. No pivot depends on them.
_WIDEST_RATE = 0.05
_ROOM_TO_GROW = 16.0
_MOST_ROUNDS = 4


class SystemBounds:
    """Keeps the values at the segment's start, and at its end if they move, as local balls with residual bounds."""

    def __init__(self, floats: SparseBasis, system: int) -> None:
        self._floats, self._system = floats, system
        self._basic, matrix = floats.basic[system], floats.systems[system]
        size = len(self._basic)
        self.column = TableauColumn(floats, system)
        self.inverse_bounds = np.full(size, np.inf)
        self.inverse_norm = math.inf
        """An upper bound on all the inverse bounds."""
        self._shared_growth = 1.0
        self.moves, self._start_residual, self._end_residual = False, math.inf, math.inf
        self._zeros: Floats = np.zeros((2, size))
        self._start = self._end = self._zeros
        self._nowhere = np.zeros(0, dtype=np.int64)
        self._block_bounds = np.zeros(size // BLOCK + 1)
        self._norms: list[float] = bound_updates.column_norms(matrix.starts, matrix.high, matrix.is_row).tolist()

    def begin(self, rhs: list[Floats]) -> None:
        """Start a segment, given the right-hand side at its start, and at its end if the system moves."""
        self._rhs, self.moves, self._rounds = rhs, len(rhs) == 2, 0
        self.recompute(3)

    def recompute(self, rounds: int) -> None:
        """Enclose the values afresh, unless that was done at this basis with as many rounds of refinement."""
        if rounds > self._rounds:
            # The midpoints spare a solve. If that is not enough, they may be worthless.
            guesses = (self._start[0], self._end[0]) if rounds == 2 else (None, None)
            ends = [
                Enclosure(self._floats, self._system, self._zeros[0], rhs, rounds, guess)
                for rhs, guess in zip(self._rhs, guesses, strict=False)
            ]
            self._start, self._start_residual = ends[0].balls, ends[0].residual_norm
            self._end, self._end_residual = (ends[1].balls, ends[1].residual_norm) if self.moves else (self._zeros, 1.0)
            self._rounds = rounds
            self._forget_block_bounds()

    def measure(self) -> bool:
        """Compute the inverse bounds from scratch. Success proves the basis nonsingular."""
        if (measured := measure_inverse_bounds(self._floats, self._system)) is not None:
            np.fmin(self.inverse_bounds, np.maximum(measured, 1.0), out=self.inverse_bounds)
            self._forget_block_bounds()
        return measured is not None

    def tighten_one(self, constraint: int, largest_entry: float) -> None:
        """Lower one inverse bound, given the other system's `largest_entry` for that constraint's tableau column."""
        if (bound := balls.up(bound_updates.HEADROOM * largest_entry)) < self.inverse_bounds[constraint]:
            self.inverse_bounds[constraint] = max(bound, 1.0)
            self._block_bounds[constraint // BLOCK] = block_bounds.STALE

    def values(self) -> list[Floats]:
        """Return the values as plain balls. This reads every constraint."""
        ends = [(self._start, self._start_residual), (self._end, self._end_residual)][: len(self._rhs)]
        return [bound_updates.widen(local, self.inverse_bounds, residual, self._basic) for local, residual in ends]

    def rates(self) -> Floats:
        return bound_updates.widen(self.column.local, self.inverse_bounds, self.column.residual, self._basic)

    def solve_column(self, constraint: int) -> None:
        """Compute a tableau column. Wide rates would widen every ball that they update, so they are refined at once."""
        column = self.column
        if column.constraint != constraint:
            column.solve_for(constraint)
        while column.residual * self.inverse_norm > _WIDEST_RATE and column.rounds < 3:
            column.refine()

    def first_to_fall(self) -> Leader:
        """Price a system that moves: find the leader among the ratios start / -end."""
        return self._search(self._end, -1.0, self._end_residual, self._nowhere, 1.0)

    def first_to_block(self) -> Leader:
        """Run the ratio test in a system that does not move: find the leader among the ratios start / rate."""
        column = self.column
        return self._search(column.local, 1.0, column.residual, column.support, column.residual)

    def largest_entry(self) -> float:
        """Bound the unknowns in the tableau column. They are one row of the other system's inverse."""
        return balls.up(self.column.largest_unknown + self.inverse_norm * self.column.residual)

    def sharpen_element(self, outgoing: int, largest_entry: float) -> None:
        """Refine the tableau column while the error of its pivot element would inflate the inverse bounds."""
        column, weight = self.column, max(self.inverse_bounds.item(outgoing), 100.0 * largest_entry)
        while column.rounds < _MOST_ROUNDS and not column.residual * weight < 0.1 * abs(column.local.item(0, outgoing)):
            column.refine()

    def exchange(self, outgoing: int, largest_entry: float) -> None:
        """Pivot the column's constraint in for `outgoing`. `largest_entry` bounds the inverse's row of `outgoing`."""
        column = self.column
        rates = column.local, column.support, column.residual
        pivot = outgoing, column.constraint, self._norms[outgoing]
        self._start_residual = bound_updates.exchange(self._start, self._start_residual, *pivot, *rates)
        if self.moves:
            self._end_residual = bound_updates.exchange(self._end, self._end_residual, *pivot, *rates)
        if self._floats.systems[self._system].is_row[outgoing]:
            largest_entry = max(largest_entry, 1.0)
        self._shared_growth, largest = bound_updates.update_inverse_bounds(
            self.inverse_bounds, self._shared_growth, outgoing, column.constraint, largest_entry, *rates
        )
        self.inverse_norm = max(self.inverse_norm, largest)
        self._rounds, column.constraint = 0, NOBODY
        if not self._shared_growth <= bound_updates.HEADROOM:
            bound_updates.rescale(self.inverse_bounds, self._shared_growth)
            self._shared_growth = 1.0
            self._forget_block_bounds()
        elif self._start_residual <= self._residual_limits[0] and self._end_residual <= self._residual_limits[1]:
            block_bounds.mark_stale(self._block_bounds, column.support)
        else:
            self._forget_block_bounds()

    def _forget_block_bounds(self) -> None:
        """Make the next search renew all block bounds, with room for the residual bounds to grow."""
        self._block_bounds.fill(block_bounds.STALE)
        self.inverse_norm = float(self.inverse_bounds.max(initial=0.0))
        end_limit = _ROOM_TO_GROW * self._end_residual if self.moves else 1.0
        self._residual_limits = _ROOM_TO_GROW * self._start_residual, end_limit

    def _search(self, bottoms: Floats, sign: float, residual: float, support: Indices, divisor: float) -> Leader:
        blocks = self._block_bounds, self._start, self._end, self._residual_limits, self.inverse_bounds, self._basic
        residuals = self._start_residual, residual
        return Leader._make(block_bounds.search(*blocks, bottoms, sign, residuals, support, divisor))
