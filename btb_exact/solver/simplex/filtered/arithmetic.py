"""A floating-point filter (Fortune and Van Wyk, 1993) for the simplex method: exact pivots, decided in doubles.

A ratio test is decided when one candidate's ratio is proved to lie below all the others. If the error bounds leave
several, iterative refinement tightens them, first in double-doubles and then with exact residuals. The candidates that
still remain are compared in rationals.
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
from btb_exact.solver.linalg.exact.square import eliminate, elimination_budget
from btb_exact.solver.linalg.floating.compiled import Flags, Floats
from btb_exact.solver.linalg.matrix import Matrix, SingularMatrix
from btb_exact.solver.results import RatioTests
from btb_exact.solver.simplex.filtered import balls
from btb_exact.solver.simplex.filtered.block_bounds import NOBODY, Leader
from btb_exact.solver.simplex.filtered.precise import PreciseRatios
from btb_exact.solver.simplex.filtered.sparse_basis import SparseBasis
from btb_exact.solver.simplex.filtered.system_bounds import SystemBounds
from btb_exact.solver.simplex.filtered.systems import DUAL, PRIMAL, RightHandSide, moving_systems
from btb_exact.solver.simplex.ratio_tests import ExactRatios, least_ratio
from btb_exact.solver.simplex.tableau import Tableau, kernel
from btb_exact.solver.simplex.walk import Choice, Segment

# These steer effort only. No pivot depends on them.
_PIVOT_DISAGREEMENT = 1e-7
_PROBES_PER_RECOMPUTATION = 18
_FEWEST_FALLBACKS = 3
_KERNEL_ROWS_PER_FALLBACK = 250


class FilteredArithmetic:
    """The default `walk.Arithmetic`. It makes the same pivots as the exact engine."""

    def __init__(self, matrix: Matrix, basis: Set[int]) -> None:
        if len(basis) != matrix.width:
            raise SingularMatrix
        self.matrix = matrix
        self.basis = set(basis)
        self._floats = SparseBasis(matrix, basis)
        self._systems = SystemBounds(self._floats, PRIMAL), SystemBounds(self._floats, DUAL)
        self._inverse_bounds = [system.inverse_bounds for system in self._systems]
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
        if not self._measure_inverse_bounds():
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
    def rates(self) -> Floats:
        """Balls around the rates of the last event, until its pivot."""
        return self._systems[self._blocking].rates()

    def values_of(self, system: int, rounds: int = 0) -> list[Floats]:
        """Enclose a system's values at the segment's start, and at its end if they move, after `rounds` refinements."""
        self._systems[system].recompute(rounds)
        return self._systems[system].values()

    def begin(self, segment: Segment) -> None:
        self._segment = segment
        self._moving = moving_systems(segment)
        for system in PRIMAL, DUAL:
            ends = (segment.start, segment.end) if system in self._moving else (segment.start,)
            self._rhs[system] = [
                self._system_rhs(system, data.objective if system == DUAL else data.rhs) for data in ends
            ]
            self._systems[system].begin([rhs.doubles for rhs in self._rhs[system]])

    def first_event(self) -> Choice | None:
        return self._decide(None)

    def first_blocker(self, event: int) -> Choice | None:
        self._solve_for(event)
        return self._decide(event)

    def pivot(self, event: int, blocker: int) -> None:
        floats, own = self._floats, self._systems[DUAL if event in self.basis else PRIMAL]
        other = self._solve_for(event)
        own.solve_column(blocker)
        own.sharpen_element(event, other.column.largest_unknown)
        other.sharpen_element(blocker, own.column.largest_unknown)
        own_largest, other_largest = own.largest_entry(), other.largest_entry()
        column, row = self._systems[PRIMAL].column, self._systems[DUAL].column
        floats.exchange(row.constraint, column.constraint, column.local[0], column.support, column.residual)
        own.exchange(event, other_largest)
        other.exchange(blocker, own_largest)
        self.basis ^= {event, blocker}
        self._tableau = None
        element, mirrored = other.column.local.item(0, blocker), own.column.local.item(0, event)
        if floats.needs_refactor or floats.singular or not abs(element + mirrored) < _PIVOT_DISAGREEMENT * abs(element):
            floats.refactor()

    def optimal_range(self) -> tuple[fmpq, fmpq]:
        return ExactRatios(self.tableau, self.basis, self._segment).optimal_range()

    def fractions(self, event: int | None, rounds: int) -> Iterator[tuple[Floats, Floats, float, Flags]]:
        """Yield the ratios top / (sign * bottom) of a test as (tops, bottoms, sign, basic), once for each system.

        The test is the one for the first event (None) or for the blocker of `event`. With `rounds`, the balls are first
        computed afresh with that many steps of refinement.
        """
        if event is not None:
            self._solve_for(event)
        self._tighten(event, rounds)
        if event is None:
            for system in self._moving:
                start, end = self._systems[system].values()
                yield start, end, -1.0, self._floats.basic[system]
            return
        tops, *ends = self._systems[self._blocking].values()
        if ends:
            # With the event's ratio r, start + r * end is the value there, times a factor that all candidates share.
            start, end = self._systems[1 - self._blocking].values()
            balls.subtract_multiple(tops, *balls.divide(*start[:, event], *end[:, event]), ends[0])
        yield tops, self.rates, 1.0, self._floats.basic[self._blocking]

    def _solve_for(self, event: int) -> SystemBounds:
        """Compute the tableau column of `event`, and return the system in which its blocker lies."""
        self._blocking = PRIMAL if event in self.basis else DUAL
        self._systems[self._blocking].solve_column(event)
        return self._systems[self._blocking]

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
                precise = PreciseRatios(self.matrix, self._floats, self._inverse_bounds, self._rhs)
                winner = precise.winner(event, candidates)
            if winner is None:
                self._decided["exact"] += 1
                choice = least_ratio(ExactRatios(self.tableau, self.basis, self._segment).of(event, candidates).items())
                self._ended_falsely |= ceiling == math.inf and choice is not None
                return choice
        self._decided["refined"] += 1
        return None if winner == NOBODY else Choice(winner)

    def _proved_winner(self, event: int | None) -> int | None:
        """Return the constraint that alone has the least ratio, NOBODY if none has one, or None if doubt remains."""
        if event is not None and self._blocking in self._moving:
            # The numerators depend on the position, so block bounds do not help.
            candidates, ceiling = self._candidates(event)
            # A finite ceiling belongs to a proved candidate, which is never screened out: if one is left, it is that.
            return NOBODY if not candidates else candidates[0] if len(candidates) == 1 and ceiling < math.inf else None
        probed = [NOBODY]
        while not (leader := self._leader(event)).is_proved:
            # After many updates an inverse bound is often far too large, and one solve renews it.
            doubtful = next((i for i in (leader.rival, leader.constraint) if i not in probed), None)
            if doubtful is None or self._probes >= _PROBES_PER_RECOMPUTATION:
                return None
            system = self._floats.system_of(doubtful)
            self._systems[1 - system].solve_column(doubtful)
            self._systems[system].tighten_one(doubtful, self._systems[1 - system].largest_entry())
            probed.append(doubtful)
            self._probes += 1
        return leader.constraint

    def _leader(self, event: int | None) -> Leader:
        if event is not None:
            return self._systems[self._blocking].first_to_block()
        leaders = [self._systems[system].first_to_fall() for system in self._moving]
        return reduce(Leader.against, leaders) if leaders else Leader(NOBODY, math.inf, math.inf, NOBODY, math.inf)

    def _candidates(self, event: int | None) -> tuple[list[int], float]:
        """Return all constraints that may have the least ratio, and an upper bound on it."""
        lowest, ceiling = np.full(len(self._inverse_bounds[PRIMAL]), np.inf), math.inf
        for ratios in self.fractions(event, 0):
            ceiling = min(ceiling, balls.screen(*ratios, lowest))
        return (lowest <= min(ceiling, sys.float_info.max)).nonzero()[0].tolist(), ceiling

    def _tighten(self, event: int | None, rounds: int) -> None:
        """Refine whatever the test reads."""
        for system in self._moving if event is None or self._blocking in self._moving else [self._blocking]:
            self._systems[system].recompute(rounds)
        while event is not None and (column := self._systems[self._blocking].column).rounds < rounds:
            column.refine()

    def _efforts(self) -> Iterator[int]:
        """Yield the rounds of refinement to try. Between them, refactor and now and then renew the inverse bounds."""
        yield 2
        if self._floats.updates:
            self._floats.refactor()
        yield 4
        if self._fallbacks >= self._patience * self._cost_of_measuring():
            before = self._inverse_norm()
            helped = self._measure_inverse_bounds() and not before <= 1e3 * self._inverse_norm()
            self._fallbacks, self._patience = 0, 1 if helped else 2 * self._patience
            yield 5

    def _cost_of_measuring(self) -> int:
        """Estimate, in fallbacks, the cost of new inverse bounds: two float solves for each row of the kernel."""
        return max(_FEWEST_FALLBACKS, self._floats.kernel_size // _KERNEL_ROWS_PER_FALLBACK)

    def _measure_inverse_bounds(self) -> bool:
        return all(system.measure() for system in self._systems)

    def _inverse_norm(self) -> float:
        return max(system.inverse_norm for system in self._systems)

    def _system_rhs(self, system: int, data: Sequence[fmpq]) -> RightHandSide:
        """A segment mostly starts where the last one ended, so its conversion is kept."""
        known = next((rhs for rhs in self._rhs[system] if rhs.data == data), None)
        return known or RightHandSide(self.matrix, system, data)
