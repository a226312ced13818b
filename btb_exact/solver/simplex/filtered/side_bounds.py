"""All that is proved about one side at the basis of the moment: its values, its sensitivities, and one line."""

import math

import numpy as np

from btb_exact.solver.linalg.floating.compiled import BLOCK, Floats, Indices
from btb_exact.solver.simplex.filtered import balls, block_bounds, bound_updates
from btb_exact.solver.simplex.filtered.block_bounds import NOBODY, Leader
from btb_exact.solver.simplex.filtered.enclosures import Enclosure, Line, measure_sensitivity
from btb_exact.solver.simplex.filtered.sparse_basis import SparseBasis

# These steer effort only. No pivot depends on them.
_WIDEST_RATE = 0.05
_ALLOWANCE = 16.0
_MOST_ROUNDS = 4


class SideBounds:
    """The values at the segment's start, and at its end if the side moves, as local balls with a drift each."""

    def __init__(self, floats: SparseBasis, side: int) -> None:
        self._floats, self._side = floats, side
        self._active, matrix = floats.active[side], floats.sides[side]
        size = len(self._active)
        self.line = Line(floats, side)
        self.sensitivity = np.full(size, np.inf)
        self.largest_sensitivity = math.inf
        """A proved bound on all of them."""
        self._spent = 1.0
        self.moves, self._start_drift, self._end_drift = False, math.inf, math.inf
        self._zeros: Floats = np.zeros((2, size))
        self._start = self._end = self._zeros
        self._nowhere = np.zeros(0, dtype=np.int64)
        self._floors = np.zeros(size // BLOCK + 1)
        self._norms: list[float] = bound_updates.column_norms(matrix.starts, matrix.high, matrix.is_row).tolist()

    def begin(self, rhs: list[Floats]) -> None:
        """`rhs` is for the start, and for the end if the side moves."""
        self._rhs, self.moves, self._rounds = rhs, len(rhs) == 2, 0
        self.recompute(3)

    def recompute(self, rounds: int) -> None:
        """Enclose the values afresh, unless that was done at this basis with as many rounds of refinement."""
        if rounds > self._rounds:
            # The midpoints spare a solve. If that is not enough, they may be worthless.
            guesses = (self._start[0], self._end[0]) if rounds == 2 else (None, None)
            ends = [
                Enclosure(self._floats, self._side, self._zeros[0], rhs, rounds, guess)
                for rhs, guess in zip(self._rhs, guesses, strict=False)
            ]
            self._start, self._start_drift = ends[0].balls, ends[0].residual_norm
            self._end, self._end_drift = (ends[1].balls, ends[1].residual_norm) if self.moves else (self._zeros, 1.0)
            self._rounds = rounds
            self._forget_floors()

    def measure(self) -> bool:
        """Bound the sensitivities from scratch. Success proves the basis nonsingular."""
        if (measured := measure_sensitivity(self._floats, self._side)) is not None:
            self.tighten(measured)
        return measured is not None

    def tighten(self, measured: Floats) -> None:
        """Take in sensitivities that were proved another way, with `bound_updates.HEADROOM` to spare."""
        np.fmin(self.sensitivity, np.maximum(measured, 1.0), out=self.sensitivity)
        self._forget_floors()

    def tighten_one(self, constraint: int, reach: float) -> None:
        """Take in the other side's `reach` for the line of an active constraint, which bounds its sensitivity."""
        if (bound := balls.up(bound_updates.HEADROOM * reach)) < self.sensitivity[constraint]:
            self.sensitivity[constraint] = max(bound, 1.0)
            self._floors[constraint // BLOCK] = block_bounds.STALE

    def values(self) -> list[Floats]:
        """Plain balls, at a cost in step with the number of constraints."""
        ends = [(self._start, self._start_drift), (self._end, self._end_drift)][: len(self._rhs)]
        return [bound_updates.widen(local, self.sensitivity, drift, self._active) for local, drift in ends]

    def rates(self) -> Floats:
        return bound_updates.widen(self.line.local, self.sensitivity, self.line.drift, self._active)

    def solve_line(self, constraint: int) -> None:
        """Wide rates would widen every ball that they update, so they are refined at once."""
        line = self.line
        if line.constraint != constraint:
            line.solve_for(constraint)
        while line.drift * self.largest_sensitivity > _WIDEST_RATE and line.rounds < 3:
            line.refine()

    def first_to_fall(self) -> Leader:
        """For the ratios start / -end of a side that moves."""
        return self._search(self._end, -1.0, self._end_drift, self._nowhere, 1.0)

    def first_to_block(self) -> Leader:
        """For the ratios start / rate of a side that rests."""
        line = self.line
        return self._search(line.local, 1.0, line.drift, line.support, line.drift)

    def reach(self) -> float:
        """At least the magnitude of every unknown in the line. To the other side, these are the rates in its rows."""
        return balls.up(self.line.largest_unknown + self.largest_sensitivity * self.line.drift)

    def sharpen_element(self, outgoing: int, reach: float) -> None:
        """Refine the line while its doubts about the pivot element would inflate the sensitivities."""
        line, weight = self.line, max(self.sensitivity.item(outgoing), 100.0 * reach)
        while line.rounds < _MOST_ROUNDS and not line.drift * weight < 0.1 * abs(line.local.item(0, outgoing)):
            line.refine()

    def exchange(self, outgoing: int, reach: float) -> None:
        """The line's constraint replaces `outgoing`. `reach` is the other side's, for the line of `outgoing`."""
        line = self.line
        rates = line.local, line.support, line.drift
        pivot = outgoing, line.constraint, self._norms[outgoing]
        self._start_drift = bound_updates.exchange(self._start, self._start_drift, *pivot, *rates)
        if self.moves:
            self._end_drift = bound_updates.exchange(self._end, self._end_drift, *pivot, *rates)
        reach = max(reach, 1.0) if self._floats.sides[self._side].is_row[outgoing] else reach
        self._spent, largest = bound_updates.update_sensitivity(
            self.sensitivity, self._spent, outgoing, line.constraint, reach, *rates
        )
        self.largest_sensitivity = max(self.largest_sensitivity, largest)
        self._rounds, line.constraint = 0, NOBODY
        if not self._spent <= bound_updates.HEADROOM:
            bound_updates.rescale(self.sensitivity, self._spent)
            self._spent = 1.0
            self._forget_floors()
        elif self._start_drift <= self._allowances[0] and self._end_drift <= self._allowances[1]:
            block_bounds.mark_stale(self._floors, line.support)
        else:
            self._forget_floors()

    def _forget_floors(self) -> None:
        """The next search renews them all, with room for the drifts to grow."""
        self._floors.fill(block_bounds.STALE)
        self.largest_sensitivity = float(self.sensitivity.max(initial=0.0))
        self._allowances = _ALLOWANCE * self._start_drift, _ALLOWANCE * self._end_drift if self.moves else 1.0

    def _search(self, bottoms: Floats, sign: float, drift: float, support: Indices, divisor: float) -> Leader:
        return Leader._make(
            block_bounds.search(
                self._floors,
                self._start,
                self._end,
                self._allowances,
                self.sensitivity,
                self._active,
                bottoms,
                sign,
                (self._start_drift, drift),
                support,
                divisor,
            )
        )
