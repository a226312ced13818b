"""The filtered engine, started late: a small model is solved in rationals before Numba would have loaded.

Both engines make the same pivots, so one can take over from the other between any two. The moment depends on the
model and the path alone, never on a clock. Only `sharing_the_filter` lets it depend on earlier solves.
"""

import sys
from collections.abc import Iterator, Set
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING

from flint import fmpq

from btb_exact.solver.control import step
from btb_exact.solver.linalg.matrix import Matrix
from btb_exact.solver.results import RatioTests
from btb_exact.solver.simplex.exact import ExactArithmetic
from btb_exact.solver.simplex.tableau import Tableau
from btb_exact.solver.simplex.walk import Choice, Segment

if TYPE_CHECKING:
    from btb_exact.solver.simplex.filtered.arithmetic import FilteredArithmetic

BUDGET = 600_000
"""Loading the filter costs about this many operations on short rationals."""
_BREAK_EVEN = 10_000
"""Below this, rationals are quicker even than a filter that is loaded."""
_SHORT_BITS = 300  # An operation on rationals of this length costs twice as much as one on the shortest.


@dataclass
class _Account:
    spent: float = 0.0


_shared_account = _Account()
_is_sharing = ContextVar("is_sharing", default=False)


@contextmanager
def sharing_the_filter() -> Iterator[None]:
    """Let all solves inside this context share one budget for the process, so that the filter is loaded once it pays.

    This can change only the counts in `ratio_tests`, so it suits callers that run many solves and never show them.
    """
    if "btb_exact.solver.simplex.filtered.arithmetic" in sys.modules:
        _shared_account.spent = max(_shared_account.spent, BUDGET)
    token = _is_sharing.set(True)
    try:
        yield
    finally:
        _is_sharing.reset(token)


def is_small(matrix: Matrix) -> bool:
    return _ordinary_work(matrix) < BUDGET


def _ordinary_work(matrix: Matrix) -> int:
    """Estimate the operations of a whole solve, taking one pivot for each constraint."""
    return (matrix.height + matrix.width) * _operations_per_pivot(matrix)


def _operations_per_pivot(matrix: Matrix) -> int:
    return matrix.height + matrix.width + sum(map(len, matrix.rows))


class DeferredArithmetic:
    """A `walk.Arithmetic` that pivots in rationals until their cost passes `BUDGET`, and in the filter from then on."""

    def __init__(self, matrix: Matrix, basis: Set[int]) -> None:
        self.matrix = matrix
        self._exact = ExactArithmetic(matrix, basis)
        self._engine: ExactArithmetic | FilteredArithmetic = self._exact
        self._operations = _operations_per_pivot(matrix)
        self._account = _shared_account if _is_sharing.get() and _ordinary_work(matrix) > _BREAK_EVEN else _Account()

    @property
    def basis(self) -> Set[int]:
        return self._engine.basis

    @property
    def tableau(self) -> Tableau:
        return self._engine.tableau

    @property
    def ratio_tests(self) -> RatioTests:
        counts = (astuple(engine.ratio_tests) for engine in {self._exact, self._engine})
        return RatioTests(*map(sum, zip(*counts, strict=True)))

    def begin(self, segment: Segment) -> None:
        self._segment = segment
        self._engine.begin(segment)

    def first_event(self) -> Choice | None:
        return self._engine.first_event()

    def first_blocker(self, event: int) -> Choice | None:
        return self._engine.first_blocker(event)

    def pivot(self, event: int, blocker: int) -> None:
        if self._engine is self._exact:
            lengths = self._exact.values(event)[1].height_bits() / _SHORT_BITS
            self._account.spent += self._operations * (1 + lengths**1.5)
            if self._account.spent > BUDGET:
                self._hand_over(self._exact.basis ^ {event, blocker})
                return
        self._engine.pivot(event, blocker)

    def optimal_range(self) -> tuple[fmpq, fmpq]:
        return self._engine.optimal_range()

    def _hand_over(self, basis: Set[int]) -> None:
        """The filter may begin within a segment: it needs a basis that is optimal where the walk stands, no more."""
        with step("loading the filtered engine", "rationals have become costly"):
            from btb_exact.solver.simplex.filtered.arithmetic import FilteredArithmetic

            self._engine = FilteredArithmetic(self.matrix, basis)
            self._engine.begin(self._segment)
