"""An arithmetic that passes everything on to another and keeps each ratio test's outcome."""

import random
from collections.abc import Callable, Set
from itertools import chain, repeat
from typing import NamedTuple

from flint import fmpq

from btb_exact.solver.book.stages import STAGES
from btb_exact.solver.simplex.walk import Arithmetic, Choice, Segment

UNSHIFT = "unshift"
"""The stage of every walk after the paper's three."""


class Decision(NamedTuple):
    stage: str
    pivot: int
    """The number, from 1 and over all stages, of the pivot that this test prepares."""
    event: int | None
    """None in the test for the first event; otherwise the event whose blocker is sought."""
    winner: int | None


class Watched:
    """A `walk.Arithmetic` that calls `on_decision` while the inner one still stands at the test just decided."""

    segment: Segment

    def __init__(self, inner: Arithmetic, on_decision: Callable[["Watched"], None]) -> None:
        self._inner, self._on_decision = inner, on_decision
        self.matrix = inner.matrix
        self.decisions: list[Decision] = []
        self.visits: list[tuple[str, int]] = []
        """After each pivot, the stage and a 128-bit fingerprint of the basis."""
        self._stages = chain(STAGES, repeat(UNSHIFT))
        source = random.Random(0)
        self._keys = [source.getrandbits(128) for _ in range(inner.matrix.height + inner.matrix.width)]

    @property
    def basis(self) -> Set[int]:
        return self._inner.basis

    def begin(self, segment: Segment) -> None:
        self.segment, self.stage = segment, next(self._stages)
        self._inner.begin(segment)

    def first_event(self) -> Choice | None:
        return self._record(None, self._inner.first_event())

    def first_blocker(self, event: int) -> Choice | None:
        return self._record(event, self._inner.first_blocker(event))

    def pivot(self, event: int, blocker: int) -> None:
        fingerprint = self.visits[-1][1] if self.visits else 0
        self.visits.append((self.stage, fingerprint ^ self._keys[event] ^ self._keys[blocker]))
        self._inner.pivot(event, blocker)

    def optimal_range(self) -> tuple[fmpq, fmpq]:
        return self._inner.optimal_range()

    def _record(self, event: int | None, choice: Choice | None) -> Choice | None:
        winner = None if choice is None else choice.constraint
        self.decisions.append(Decision(self.stage, len(self.visits) + 1, event, winner))
        self._on_decision(self)
        return choice
