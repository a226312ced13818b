"""Harris's two-pass ratio test (1973) with a pivot tolerance and shifting, as production codes have them.

The pivot rule stays the paper's, so only the choice of the blocker changes. A blocker that is not the nearest leaves
others slightly negative. To *shift* a constraint is to move it outwards, which raises its value and no other: a bound
moves if the value is a slack, and a cost if it is a multiplier. Shifts belong to a segment's start, so those of the
system that moves are gone at its end. The others stay until `unshifting` walks them back.

HiGHS's primal simplex (HEkkPrimal) is the model for the passes, the margin of a shift and the removal of shifts. A
blocker that is already negative is shifted to zero, so that no step goes backwards, much as in SoPlex (SPxHarrisRT).
"""

import math
import random
from collections.abc import Iterator, Set
from dataclasses import dataclass

import numpy as np

from btb_exact.lab.compare.float64 import FloatArithmetic, FloatSettings
from btb_exact.solver.linalg.floating.compiled import Floats, compiled
from btb_exact.solver.linalg.matrix import Matrix
from btb_exact.solver.simplex.filtered.systems import DUAL, PRIMAL
from btb_exact.solver.simplex.walk import Choice, Data, Segment

_MOST_UNSHIFTING_WALKS = 6
_DEGENERATE = 1e-6
"""A value below this share of the tolerance is zero but for rounding, as after a step of length zero."""


@dataclass(frozen=True)
class HarrisSettings:
    primal_tol: float
    dual_tol: float
    """How far below zero a slack, and a multiplier, may lie."""
    pivot_tol: float


@dataclass
class Shifts:
    """Counts the shifts of the bounds, or of the costs. `largest` is the furthest that any one was moved."""

    count: int = 0
    total: float = 0.0
    largest: float = 0.0


class HarrisArithmetic(FloatArithmetic):
    """A `FloatArithmetic` that shifts a bound or a cost where the plain one would lose feasibility."""

    nearest: int | None = None
    """The blocker of least ratio in the last test for one, whatever the pivot tolerance."""

    def __init__(self, matrix: Matrix, basis: Set[int], settings: FloatSettings, harris: HarrisSettings) -> None:
        super().__init__(matrix, basis, settings)
        self.pivot_tol = max(harris.pivot_tol, settings.zero_threshold)
        self.shifts = Shifts(), Shifts()
        self.overrides = 0
        """The pivots whose blocker was not the nearest."""
        self._tolerances = harris.primal_tol, harris.dual_tol
        self._amounts = np.zeros((2, matrix.height + matrix.width))
        self._margins = random.Random(0)
        self._moving: list[int] = []
        self._to_unshift: list[int] = []

    @property
    def is_shifted(self) -> bool:
        return bool(self._amounts.any())

    def begin(self, segment: Segment) -> None:
        self._amounts[self._moving] = 0.0
        super().begin(segment)
        for system in self._moving:  # A walk starts from an optimal basis, and without ties among its first events.
            self._lift(system, self._values[system][0], _DEGENERATE * self._tolerances[system])

    def first_blocker(self, event: int) -> Choice | None:
        nearest = super().first_blocker(event)
        self.nearest = None if nearest is None else nearest.constraint
        system = 1 - self._floats.system_of(event)
        winner = _two_passes(self.tops, self.bottoms, self._tolerances[system], self.pivot_tol)
        if self._floats.updates and (winner < 0 or self.bottoms[winner] < math.sqrt(self.pivot_tol)):
            self._refactor()  # Only fresh factors are trusted with a verdict or a small pivot.
            return self.first_blocker(event)
        return None if winner < 0 else Choice(winner)

    def pivot(self, event: int, blocker: int) -> None:
        system = self._floats.system_of(blocker)
        self.overrides += blocker != self.nearest
        if (value := self._values[system][0].item(blocker)) < 0:
            self._shift(system, blocker, -value)
        super().pivot(event, blocker)
        self._review(system, self._values[system][0])  # A rate below the pivot tolerance may have run past its bound.

    def unshifting(self, end: Data) -> Iterator[Segment]:
        """After the last stage, the segments to walk so that the data without shifts holds within the tolerances.

        Each takes one system's shifts to zero, and may shift the other system. If a few do not suffice, they just stop.
        """
        for _ in range(_MOST_UNSHIFTING_WALKS):
            ends = zip(self.final_values(), self._tolerances, strict=True)
            violated = [system for system, (values, tol) in enumerate(ends) if values.min(initial=0.0) < -tol]
            self._to_unshift = violated[:1]
            if not self._to_unshift:
                return
            yield Segment(end, end)

    def final_values(self) -> tuple[Floats, Floats]:
        """Return the slacks and the multipliers at the segment's end, with all shifts removed."""
        self._refactor()
        return self._floats.solve(PRIMAL, self._rhs[PRIMAL][-1]), self._floats.solve(DUAL, self._rhs[DUAL][-1])

    def _moving_systems(self, segment: Segment) -> list[int]:
        return super()._moving_systems(segment) or self._to_unshift

    def _current_rhs(self, system: int) -> list[Floats]:
        start, *end = self._rhs[system]
        return [start + self._relaxed_by(system, self._amounts[system]), *end]

    def _review(self, system: int, here: Floats) -> None:
        self._lift(system, here, -self._tolerances[system])

    def _lift(self, system: int, here: Floats, floor: float) -> None:
        """Shift each value below `floor` to between one and two tolerances, at random so that none of them tie."""
        for constraint in np.flatnonzero((here < floor) & self._floats.basic[system]).tolist():
            margin = (1 + self._margins.random()) * self._tolerances[system]
            self._shift(system, constraint, margin - here.item(constraint))

    def _shift(self, system: int, constraint: int, amount: float) -> None:
        """Raise a value by `amount` at the current position, which takes more at the start if the system moves."""
        leverage = 1 + self._ratio if system in self._moving else 1.0
        self._amounts[system, constraint] += leverage * amount
        self._values[system][0][constraint] += leverage * amount
        account = self.shifts[system]
        account.count += 1
        account.total += amount
        account.largest = max(account.largest, self._amounts.item(system, constraint) / leverage)


@compiled
def _two_passes(values: Floats, rates: Floats, tolerance: float, pivot_tol: float) -> int:
    """Find the longest step that keeps all values above -tolerance, and then the largest rate that blocks in it."""
    longest = math.inf
    for i in range(len(values)):
        if rates[i] > pivot_tol:
            longest = min(longest, (values[i] + tolerance) / rates[i])
    winner, largest = -1, pivot_tol
    for i in range(len(values)):
        if rates[i] > largest and values[i] / rates[i] <= longest:
            winner, largest = i, rates[i]
    return winner
