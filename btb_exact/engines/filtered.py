"""The default engine: the exact engine's pivots, decided in doubles wherever proved error bounds allow.

A ratio test is decided when one candidate's ratio is proved to lie below all the others. If the bounds leave
several, they are tightened by refinement, and whichever candidates still remain are compared in rationals.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Set

import numpy as np
from flint import fmpq

from btb_exact.engines import balls
from btb_exact.engines.compiled import Floats, compiled
from btb_exact.engines.enclosures import Enclosure, measure_sensitivity
from btb_exact.engines.float_basis import FloatBasis
from btb_exact.engines.ratios import least_ratio, nonnegative_range
from btb_exact.engines.sides import DUAL, PRIMAL, split
from btb_exact.linalg.matrix import ZERO, Matrix, Scaled
from btb_exact.linalg.square import SingularMatrix, eliminate
from btb_exact.linalg.tableau import Tableau, shift_to_origin
from btb_exact.results import RatioTests
from btb_exact.walk import Choice, Data, Segment

# These only steer effort. No pivot depends on them.
REFACTOR_INTERVAL = 50
_FINE_RESIDUAL = 1e-9
_STATS = Counter()


class FilteredArithmetic:
    """See `btb_exact.walk.Arithmetic`."""

    def __init__(self, matrix: Matrix, basis: Set[int]) -> None:
        if len(basis) != matrix.width:
            raise SingularMatrix
        self.matrix = matrix
        self.basis = set(basis)
        self._floats = FloatBasis(matrix, basis)
        self._size = matrix.height + matrix.width
        self._sensitivity = np.full((2, self._size), np.inf)
        self._tableau: Tableau | None = None
        self._decided: Counter[str] = Counter()
        self._failures_until_measuring, self._patience = 1, 1
        if not self._measure_sensitivity():
            self._tableau = Tableau(matrix, basis, eliminate)  # Proves the basis nonsingular, or raises.

    @property
    def tableau(self) -> Tableau:
        if self._tableau is None:
            self._tableau = Tableau(self.matrix, self.basis)
        return self._tableau

    @property
    def ratio_tests(self) -> RatioTests:
        return RatioTests(**self._decided)

    def begin(self, segment: Segment) -> None:
        self._segment = segment
        self._moving = [side for side, moves in enumerate((segment.rhs_moves, segment.objective_moves)) if moves]
        ends = segment.start, segment.end
        self._rhs = [
            [self._side_rhs(side, data) for data in ends[: 1 + (side in self._moving)]] for side in (PRIMAL, DUAL)
        ]
        self.values: list[list[Floats]] = [[], []]
        """Per side, the balls at the start, and at the end if the side moves."""
        self._rounds = [0, 0]
        for side in PRIMAL, DUAL:
            self._recompute(side, rounds=2)

    def first_event(self) -> Choice | None:
        def screen(lowest: Floats) -> float:
            active = self._floats.active
            return min(
                (balls.screen(*self.values[side], -1.0, active[side], lowest) for side in self._moving), default=np.inf
            )

        def tighten(rounds: int) -> None:
            for side in self._moving:
                self._recompute(side, rounds)

        return self._decide(screen, tighten, self._exact_events)

    def first_blocker(self, event: int) -> Choice | None:
        own = self._floats.side_of(event)
        side = 1 - own
        self.rates = self._rates_of(event)

        def screen(lowest: Floats) -> float:
            tops = self.values[side][0]
            if side in self._moving:
                # start + ratio * end is the value at the event, times a factor that all candidates share.
                start, end = self.values[own]
                tops = tops.copy()
                balls.subtract_multiple(tops, *balls.divide(*start[:, event], *end[:, event]), self.values[side][1])
            return balls.screen(tops, self.rates.balls, 1.0, self._floats.active[side], lowest)

        def tighten(rounds: int) -> None:
            self.rates = self._rates_of(event, rounds)
            for affected in (side, own) if side in self._moving else (side,):
                self._recompute(affected, rounds)

        return self._decide(screen, tighten, lambda candidates: self._exact_blockers(event, candidates))

    def pivot(self, event: int, blocker: int) -> None:
        floats = self._floats
        own = floats.side_of(event)
        of_event, of_blocker = self.rates.balls, self._rates_of(blocker).balls
        for side, outgoing, incoming, rates, crossing in (
            (own, event, blocker, of_blocker, of_event),
            (1 - own, blocker, event, of_event, of_blocker),
        ):
            for values in self.values[side]:
                balls.exchange(values, outgoing, incoming, rates)
            balls.update_sensitivity(
                self._sensitivity[side], outgoing, incoming, rates, crossing, floats.sides[side].is_row
            )
        floats.exchange(event, blocker, _without_noise(of_event), _without_noise(of_blocker))
        self.basis ^= {event, blocker}
        self._tableau = None
        self._rounds = [0, 0]
        disagreement = abs(float(of_event[0, blocker]) + float(of_blocker[0, event]))
        if floats.updates >= REFACTOR_INTERVAL or not disagreement < 1e-7 * abs(float(of_event[0, blocker])):
            _STATS["refactor", floats.updates >= REFACTOR_INTERVAL] += 1
            floats.refactor()

    def optimal_range(self) -> tuple[fmpq, fmpq]:
        ends = [(self._exact(side, self._segment.start), self._exact(side, self._segment.end)) for side in self._moving]
        return nonnegative_range(
            (start.value(i), end.value(i)) for start, end in ends for i in start.entries.keys() | end.entries.keys()
        )

    def _decide(
        self,
        screen: Callable[[Floats], float],
        tighten: Callable[[int], None],
        exact_ratios: Callable[[list[int]], Iterator[tuple[int, fmpq]]],
    ) -> Choice | None:
        """Run a ratio test with ever tighter bounds until they decide it; then exactly, among those still in doubt."""
        for rounds in self._efforts():
            _STATS[rounds] += 1
            if rounds:
                tighten(rounds)
            lowest = np.full(self._size, np.inf)
            ceiling = screen(lowest)
            candidates = np.flatnonzero(lowest <= min(ceiling, np.finfo(float).max))
            # A finite ceiling belongs to a true candidate, which is never screened out: so if one is left, it is it.
            if len(candidates) == (ceiling < np.inf):
                self._decided["refined" if rounds else "floating"] += 1
                return Choice(int(candidates[0])) if len(candidates) else None
        self._decided["exact"] += 1
        return least_ratio(exact_ratios(candidates.tolist()))

    def _efforts(self) -> Iterator[int]:
        """Rounds of refinement to try; between them, the factors and then the sensitivities are renewed."""
        yield 0
        yield 2
        if self._floats.updates:
            self._floats.refactor()
        yield 4
        self._failures_until_measuring -= 1
        if self._failures_until_measuring < 0:
            self._measure_sensitivity()
            self._rounds = [0, 0]
            self._patience *= 2
            self._failures_until_measuring = self._patience
            yield 5
            # Not reached if the new bounds decided the test.

    def _measure_sensitivity(self) -> bool:
        for side in PRIMAL, DUAL:
            measured = measure_sensitivity(self._floats, side)
            if measured is None:
                return False
            self._sensitivity[side] = np.fmin(self._sensitivity[side], measured)
        return True

    def _side_rhs(self, side: int, data: Data) -> Floats:
        n, d = self.matrix.height, self.matrix.width
        if side == DUAL:
            return split([ZERO] * n + [-cost for cost in data.objective])
        shifted = shift_to_origin(self.matrix, data.rhs)
        return split(shifted.get(i, ZERO) for i in range(n + d))

    def _enclose(self, side: int, rhs: Floats, rounds: int) -> Enclosure:
        enclosure = Enclosure(self._floats, side, self._sensitivity[side], rhs)
        while enclosure.rounds < rounds:
            enclosure.refine()
        return enclosure

    def _recompute(self, side: int, rounds: int) -> None:
        if rounds > self._rounds[side]:
            self.values[side] = [self._enclose(side, rhs, rounds).balls for rhs in self._rhs[side]]
            self._rounds[side] = rounds

    def _rates_of(self, constraint: int, rounds: int = 1) -> Enclosure:
        side = 1 - self._floats.side_of(constraint)
        rates = self._enclose(side, self._floats.sides[side].line_rhs(constraint), rounds)
        # Loose rates would widen every ball that they update.
        worst = float(self._sensitivity[side].max(initial=0.0))
        while rates.rounds < 3 and rates.residual_norm * worst > _FINE_RESIDUAL:
            rates.refine()
        _STATS["r", rates.rounds] += 1
        return rates

    def _exact(self, side: int, data: Data) -> Scaled:
        return self.tableau.slacks(data.rhs) if side == PRIMAL else self.tableau.multipliers(data.objective)

    def _exact_event_ratio(self, constraint: int) -> fmpq | None:
        side = self._floats.side_of(constraint)
        end = self._exact(side, self._segment.end)
        if end.entries.get(constraint, ZERO) >= 0:
            return None
        return self._exact(side, self._segment.start).value(constraint) / -end.value(constraint)

    def _exact_events(self, candidates: list[int]) -> Iterator[tuple[int, fmpq]]:
        return ((i, ratio) for i in candidates if (ratio := self._exact_event_ratio(i)) is not None)

    def _exact_blockers(self, event: int, candidates: list[int]) -> Iterator[tuple[int, fmpq]]:
        side = 1 - self._floats.side_of(event)
        rates = self.tableau.rates(event)
        blocking = [i for i in candidates if rates.entries.get(i, ZERO) > 0]
        weight = self._exact_event_ratio(event) if blocking and side in self._moving else None
        for i in blocking:
            value = self._exact(side, self._segment.start).value(i)
            if weight:
                value += weight * self._exact(side, self._segment.end).value(i)
            yield i, value / rates.value(i)


@compiled
def _without_noise(rates: Floats) -> Floats:
    """The midpoints, less those that are probably zero and would only fill the tape."""
    kept = np.empty(rates.shape[1])
    for i in range(len(kept)):
        kept[i] = 0.0 if abs(rates[0, i]) <= min(rates[1, i], 1e-12) else rates[0, i]
    return kept
