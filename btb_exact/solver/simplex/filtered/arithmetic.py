"""The default engine: the exact engine's pivots, decided in doubles wherever proved error bounds allow.

A ratio test is decided when one candidate's ratio is proved to lie below all the others. If the bounds leave
several, they are tightened by refinement, first in doubled precision and then in more. Whichever candidates still
remain are compared in rationals.
"""

import math
import sys
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from functools import reduce

import numpy as np
from flint import fmpq

from btb_exact.solver.linalg.exact.elimination import OverBudget
from btb_exact.solver.linalg.exact.square import SingularMatrix, eliminate, elimination_budget
from btb_exact.solver.linalg.floating.compiled import Flags, Floats
from btb_exact.solver.linalg.matrix import Matrix
from btb_exact.solver.results import RatioTests
from btb_exact.solver.simplex.filtered import balls
from btb_exact.solver.simplex.filtered.block_bounds import NOBODY, Leader
from btb_exact.solver.simplex.filtered.precise import PreciseRatios
from btb_exact.solver.simplex.filtered.side_bounds import SideBounds
from btb_exact.solver.simplex.filtered.sides import DUAL, PRIMAL, RightHandSide, moving_sides
from btb_exact.solver.simplex.filtered.sparse_basis import SparseBasis
from btb_exact.solver.simplex.ratio_tests import ExactRatios, least_ratio
from btb_exact.solver.simplex.tableau import Tableau, kernel
from btb_exact.solver.simplex.walk import Choice, Segment

# These steer effort only. No pivot depends on them.
_PIVOT_DISAGREEMENT = 1e-7
_PROBES_PER_RECOMPUTATION = 18
_FEWEST_FALLBACKS = 3
_KERNEL_ROWS_PER_FALLBACK = 250


class FilteredArithmetic:
    """See `walk.Arithmetic`."""

    def __init__(self, matrix: Matrix, basis: Set[int]) -> None:
        if len(basis) != matrix.width:
            raise SingularMatrix
        self.matrix = matrix
        self.basis = set(basis)
        self._floats = SparseBasis(matrix, basis)
        self._sides = SideBounds(self._floats, PRIMAL), SideBounds(self._floats, DUAL)
        self._sensitivity = [side.sensitivity for side in self._sides]
        self._rhs: list[list[RightHandSide]] = [[], []]
        self._tableau: Tableau | None = None
        self._decided: Counter[str] = Counter()
        self._probes, self._fallbacks, self._patience = 0, 0, 1
        self._ended_falsely = False
        # Either way proves the basis nonsingular. A large one that needs few pivots is best served by rationals.
        if self._cost_of_measuring() > _FEWEST_FALLBACKS:
            rows, columns = kernel(matrix, basis)
            with suppress(OverBudget):
                eliminate(rows, columns, elimination_budget(rows))
                return
        if not self._measure_sensitivity():
            self._tableau = Tableau(matrix, basis, eliminate)

    @property
    def tableau(self) -> Tableau:
        if self._tableau is None:
            self._tableau = Tableau(self.matrix, self.basis)
        return self._tableau

    @property
    def ratio_tests(self) -> RatioTests:
        return RatioTests(**self._decided)

    @property
    def values(self) -> list[list[Floats]]:
        """Per side, balls around the values at the segment's start, and at its end if that side moves."""
        return [side.values() for side in self._sides]

    @property
    def rates(self) -> Floats:
        """Balls around the rates of the last event, until its pivot."""
        return self._sides[self._blocking].rates()

    def values_of(self, side: int, rounds: int = 0) -> list[Floats]:
        """One side of `values`. With `rounds`, they are first computed afresh with that many steps of refinement."""
        self._sides[side].recompute(rounds)
        return self._sides[side].values()

    def begin(self, segment: Segment) -> None:
        self._segment = segment
        self._moving = moving_sides(segment)
        for side in PRIMAL, DUAL:
            ends = (segment.start, segment.end) if side in self._moving else (segment.start,)
            self._rhs[side] = [self._side_rhs(side, data.objective if side == DUAL else data.rhs) for data in ends]
            self._sides[side].begin([rhs.doubles for rhs in self._rhs[side]])

    def first_event(self) -> Choice | None:
        return self._decide(None)

    def first_blocker(self, event: int) -> Choice | None:
        self._solve_for(event)
        return self._decide(event)

    def pivot(self, event: int, blocker: int) -> None:
        floats, own = self._floats, self._sides[DUAL if event in self.basis else PRIMAL]
        other = self._solve_for(event)
        own.solve_line(blocker)
        own.sharpen_element(event, other.line.largest_unknown)
        other.sharpen_element(blocker, own.line.largest_unknown)
        own_reach, other_reach = own.reach(), other.reach()
        column = self._sides[PRIMAL].line
        floats.exchange(
            self._sides[DUAL].line.constraint, column.constraint, column.local[0], column.support, column.drift
        )
        own.exchange(event, other_reach)
        other.exchange(blocker, own_reach)
        self.basis ^= {event, blocker}
        self._tableau = None
        element, mirrored = other.line.local.item(0, blocker), own.line.local.item(0, event)
        if floats.is_worn or floats.singular or not abs(element + mirrored) < _PIVOT_DISAGREEMENT * abs(element):
            floats.refactor()

    def optimal_range(self) -> tuple[fmpq, fmpq]:
        return ExactRatios(self.tableau, self.basis, self._segment).optimal_range()

    def fractions(self, event: int | None, rounds: int) -> Iterator[tuple[Floats, Floats, float, Flags]]:
        """The ratios top / (sign * bottom) of a test, as balls: tops, bottoms, sign and who takes part, per side.

        The test is the one for the first event (None) or for the blocker of `event`. With `rounds`, the balls are
        first computed afresh with that many steps of refinement.
        """
        if event is not None:
            self._solve_for(event)
        self._tighten(event, rounds)
        if event is None:
            for side in self._moving:
                start, end = self._sides[side].values()
                yield start, end, -1.0, self._floats.active[side]
            return
        tops, *ends = self._sides[self._blocking].values()
        if ends:
            # With the event's ratio r, start + r * end is the value there, times a factor that all candidates share.
            start, end = self._sides[1 - self._blocking].values()
            balls.subtract_multiple(tops, *balls.divide(*start[:, event], *end[:, event]), ends[0])
        yield tops, self.rates, 1.0, self._floats.active[self._blocking]

    def _solve_for(self, event: int) -> SideBounds:
        """The side that blocks `event`, with the event's rates as its line."""
        self._blocking = PRIMAL if event in self.basis else DUAL
        self._sides[self._blocking].solve_line(event)
        return self._sides[self._blocking]

    def _decide(self, event: int | None) -> Choice | None:
        """Run a ratio test with ever tighter bounds until they decide it; then exactly, among those still in doubt."""
        if (winner := self._proved_winner(event)) is not None:
            self._decided["floating"] += 1
            return None if winner == NOBODY else Choice(winner)
        for rounds in self._efforts():
            self._tighten(event, rounds)
            self._probes = 0
            if (winner := self._proved_winner(event)) is not None:
                break
        else:
            self._fallbacks += 1
            candidates, ceiling = self._candidates(event)
            # With no candidate proved, the walk is probably over, and no precision can prove that a zero is zero.
            if ceiling < math.inf or self._ended_falsely:
                winner = PreciseRatios(self.matrix, self._floats, self._sensitivity, self._rhs).winner(
                    event, candidates
                )
            if winner is None:
                self._decided["exact"] += 1
                choice = least_ratio(ExactRatios(self.tableau, self.basis, self._segment).of(event, candidates).items())
                self._ended_falsely |= ceiling == math.inf and choice is not None
                return choice
        self._decided["refined"] += 1
        return None if winner == NOBODY else Choice(winner)

    def _proved_winner(self, event: int | None) -> int | None:
        """The constraint that alone has the least ratio, NOBODY if there is no ratio, or None if doubt remains."""
        if event is not None and self._blocking in self._moving:
            # The numerators depend on the position, so floors do not help.
            candidates, ceiling = self._candidates(event)
            # A finite ceiling belongs to a proved candidate, which is never screened out: if one is left, it is that.
            return NOBODY if not candidates else candidates[0] if len(candidates) == 1 and ceiling < math.inf else None
        probed = [NOBODY]
        while not (leader := self._leader(event)).is_proved:
            # A sensitivity that has been carried far is often far too large, and one line renews it.
            doubtful = next((i for i in (leader.rival, leader.constraint) if i not in probed), None)
            if doubtful is None or self._probes >= _PROBES_PER_RECOMPUTATION:
                return None
            side = self._floats.side_of(doubtful)
            self._sides[1 - side].solve_line(doubtful)
            self._sides[side].tighten_one(doubtful, self._sides[1 - side].reach())
            probed.append(doubtful)
            self._probes += 1
        return leader.constraint

    def _leader(self, event: int | None) -> Leader:
        if event is not None:
            return self._sides[self._blocking].first_to_block()
        leaders = [self._sides[side].first_to_fall() for side in self._moving]
        return reduce(Leader.against, leaders) if leaders else Leader(NOBODY, math.inf, math.inf, NOBODY, math.inf)

    def _candidates(self, event: int | None) -> tuple[list[int], float]:
        """All constraints that may have the least ratio, and an upper bound on it."""
        lowest, ceiling = np.full(len(self._sensitivity[PRIMAL]), np.inf), math.inf
        for ratios in self.fractions(event, 0):
            ceiling = min(ceiling, balls.screen(*ratios, lowest))
        return (lowest <= min(ceiling, sys.float_info.max)).nonzero()[0].tolist(), ceiling

    def _tighten(self, event: int | None, rounds: int) -> None:
        """Refine whatever the test reads."""
        for side in self._moving if event is None or self._blocking in self._moving else [self._blocking]:
            self._sides[side].recompute(rounds)
        while event is not None and (line := self._sides[self._blocking].line).rounds < rounds:
            line.refine()

    def _efforts(self) -> Iterator[int]:
        """Rounds of refinement to try. Between them the factors are renewed and, now and then, the sensitivities."""
        yield 2
        if self._floats.updates:
            self._floats.refactor()
        yield 4
        if self._fallbacks >= self._patience * self._cost_of_measuring():
            before = self._largest_sensitivity()
            helped = self._measure_sensitivity() and not before <= 1e3 * self._largest_sensitivity()
            self._fallbacks, self._patience = 0, 1 if helped else 2 * self._patience
            yield 5

    def _cost_of_measuring(self) -> int:
        """Roughly, in fallbacks: measuring takes two float solves for each row of the kernel."""
        return max(_FEWEST_FALLBACKS, self._floats.kernel_size // _KERNEL_ROWS_PER_FALLBACK)

    def _measure_sensitivity(self) -> bool:
        return all(side.measure() for side in self._sides)

    def _largest_sensitivity(self) -> float:
        return max(side.largest_sensitivity for side in self._sides)

    def _side_rhs(self, side: int, data: Sequence[fmpq]) -> RightHandSide:
        """A segment mostly starts where the last one ended, so its conversion is kept."""
        return next((rhs for rhs in self._rhs[side] if rhs.data == data), None) or RightHandSide(
            self.matrix, side, data
        )
