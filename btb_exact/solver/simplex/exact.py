"""The reference engine: every number is a FLINT rational, as the paper's analysis assumes."""

from collections.abc import Set

from flint import fmpq

from btb_exact.solver.linalg.matrix import ZERO, Matrix, SparseVector
from btb_exact.solver.results import RatioTests
from btb_exact.solver.simplex.ratio_tests import least_ratio, nonnegative_range
from btb_exact.solver.simplex.tableau import Tableau
from btb_exact.solver.simplex.updates import UpdatedTableau, exchange
from btb_exact.solver.simplex.walk import Choice, Segment


class _Values:
    """The slacks, or the multipliers, at both ends of the segment. If they do not move, one vector serves."""

    def __init__(self, start: SparseVector, end: SparseVector | None) -> None:
        self.moves = end is not None
        self.start = start
        self.end = start if end is None else end

    def exchange(self, outgoing: int, incoming: int, rates: SparseVector) -> None:
        for values in (self.start, self.end) if self.moves else (self.start,):
            exchange(values, outgoing, incoming, rates)


class ExactArithmetic:
    """A `walk.Arithmetic` in rationals. A pivot updates the values from one row and one column of the tableau."""

    def __init__(self, matrix: Matrix, basis: Set[int]) -> None:
        self.matrix = matrix
        self._updated = UpdatedTableau(matrix, basis)
        self.basis = self._updated.basis
        self._tests = 0

    @property
    def tableau(self) -> Tableau:
        return self._updated.current()

    @property
    def ratio_tests(self) -> RatioTests:
        return RatioTests(exact=self._tests)

    def begin(self, segment: Segment) -> None:
        start, end, tableau = segment.start, segment.end, self.tableau
        self._slacks = _Values(
            tableau.slacks(start.rhs).values(), tableau.slacks(end.rhs).values() if segment.rhs_moves else None
        )
        self._multipliers = _Values(
            tableau.multipliers(start.objective).values(),
            tableau.multipliers(end.objective).values() if segment.objective_moves else None,
        )

    def values(self, constraint: int) -> tuple[fmpq, fmpq]:
        """Return the constraint's multiplier if it is tight, or else its slack, at the segment's start and end."""
        system = self._multipliers if constraint in self.basis else self._slacks
        return system.start.get(constraint, ZERO), system.end.get(constraint, ZERO)

    def first_event(self) -> Choice | None:
        self._tests += 1
        return least_ratio(
            (i, system.start.get(i, ZERO) / -end)
            for system in (self._slacks, self._multipliers)
            if system.moves
            for i, end in system.end.items()
            if end < 0
        )

    def first_blocker(self, event: int) -> Choice | None:
        self._tests += 1
        self._rates = self._updated.rates(event)
        system = self._slacks if event in self.basis else self._multipliers
        start, end = self.values(event)
        weight = start / -end if system.moves else ZERO
        return least_ratio(
            (i, (system.start.get(i, ZERO) + weight * system.end.get(i, ZERO)) / rate)
            for i, rate in self._rates.items()
            if rate > 0
        )

    def pivot(self, event: int, blocker: int) -> None:
        own, other = (self._multipliers, self._slacks) if event in self.basis else (self._slacks, self._multipliers)
        across = self._updated.rates(blocker)
        other.exchange(blocker, event, self._rates)
        own.exchange(event, blocker, across)
        if event in self.basis:
            self._updated.pivot(event, blocker, self._rates, across)
        else:
            self._updated.pivot(blocker, event, across, self._rates)

    def optimal_range(self) -> tuple[fmpq, fmpq]:
        return nonnegative_range(map(self.values, range(self.matrix.height + self.matrix.width)))
