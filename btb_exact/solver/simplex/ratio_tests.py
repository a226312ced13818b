"""Ratio tests in rationals: the rule for the winner, and the ratios of single candidates."""

from collections.abc import Iterable, Set

from flint import fmpq

from btb_exact.solver.linalg.matrix import ONE, ZERO, Scaled
from btb_exact.solver.simplex.tableau import Tableau
from btb_exact.solver.simplex.walk import Choice, Data, Segment


def least_ratio(ratios: Iterable[tuple[int, fmpq]]) -> Choice | None:
    """Return the least of (constraint, ratio) pairs; among equals, the constraint of least index."""
    least: fmpq | None = None
    winners: list[int] = []
    for constraint, ratio in ratios:
        if least is None or ratio < least:
            least, winners = ratio, [constraint]
        elif ratio == least:
            winners.append(constraint)
    return Choice(min(winners), len(winners) > 1) if winners else None


def nonnegative_range(values: Iterable[tuple[fmpq, fmpq]]) -> tuple[fmpq, fmpq]:
    """Return the first and last position in [0, 1] at which all values, given as (start, end), are nonnegative."""
    first, last = ZERO, ONE
    for start, end in values:
        if start < 0:
            first = max(first, start / (start - end))
        elif end < 0:
            last = min(last, start / (start - end))
    return first, last


class ExactRatios:
    """Computes the ratios of chosen candidates at one basis, with only the solves that those candidates need."""

    def __init__(self, tableau: Tableau, basis: Set[int], segment: Segment) -> None:
        self._tableau, self._basis, self._segment = tableau, basis, segment

    def of(self, event: int | None, candidates: Iterable[int]) -> dict[int, fmpq]:
        """Return the ratios in the test for the first event (None) or for the blocker of `event`.

        Candidates whose denominator is not positive are left out.
        """
        start, end = self._segment.start, self._segment.end
        if event is None:
            falling = [i for i in candidates if self._values(i in self._basis, end).entries.get(i, ZERO) < 0]
            return {i: self._value(i, start) / -self._value(i, end) for i in falling}
        rates = self._tableau.rates(event)
        blocking = [i for i in candidates if rates.entries.get(i, ZERO) > 0]
        if not blocking or not self._moves(event not in self._basis):
            return {i: self._value(i, start) / rates.value(i) for i in blocking}
        weight = self.of(None, [event])[event]
        return {i: (self._value(i, start) + weight * self._value(i, end)) / rates.value(i) for i in blocking}

    def optimal_range(self) -> tuple[fmpq, fmpq]:
        start, end = self._segment.start, self._segment.end
        moving = [
            (self._values(tight, start), self._values(tight, end)) for tight in (False, True) if self._moves(tight)
        ]
        return nonnegative_range(
            (first.value(i), last.value(i))
            for first, last in moving
            for i in first.entries.keys() | last.entries.keys()
            if first.entries.get(i, ZERO) < 0 or last.entries.get(i, ZERO) < 0
        )

    def _moves(self, tight: bool) -> bool:
        return self._segment.objective_moves if tight else self._segment.rhs_moves

    def _values(self, tight: bool, data: Data) -> Scaled:
        return self._tableau.multipliers(data.objective) if tight else self._tableau.slacks(data.rhs)

    def _value(self, constraint: int, data: Data) -> fmpq:
        return self._values(constraint in self._basis, data).value(constraint)
