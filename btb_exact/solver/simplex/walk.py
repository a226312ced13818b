"""The parametric simplex method (Gass and Saaty, 1955): keep a basis optimal while the LP's data moves on a segment.

The polyhedron is A x <= h[:n], -x <= h[n:]. Constraint i < n is row i, and constraint n + j is the bound of column j.
As in the paper, a *basis* is a set of d tight constraints: the nonbasic variables of a production code. A constraint's
*value* is its multiplier if it is tight and its slack if not. A basis is optimal when no value is negative.

Pricing finds the *event*, the value that first turns negative. It has the least ratio r = start / -end of its values at
the segment's ends, and crosses zero at the position r / (1 + r). The ratio test then finds the *blocker*. If the event
is a multiplier, this is a primal pivot by the shadow vertex rule. If it is a slack, it is a dual pivot.
"""

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

from flint import fmpq

from btb_exact.solver.control import checkpoint
from btb_exact.solver.linalg.matrix import Matrix


@dataclass(frozen=True)
class Data:
    """An objective to maximise (d entries) and a right-hand side (n + d entries)."""

    objective: Sequence[fmpq]
    rhs: Sequence[fmpq]


@dataclass(frozen=True)
class Segment:
    """The data moves in a straight line from `start` to `end`."""

    start: Data
    end: Data

    @cached_property
    def objective_moves(self) -> bool:
        return self.start.objective != self.end.objective

    @cached_property
    def rhs_moves(self) -> bool:
        return self.start.rhs != self.end.rhs

    def at(self, position: fmpq) -> Data:
        def between(start: Sequence[fmpq], end: Sequence[fmpq]) -> list[fmpq]:
            return [a + position * (b - a) for a, b in zip(start, end, strict=True)]

        return Data(between(self.start.objective, self.end.objective), between(self.start.rhs, self.end.rhs))


class Choice(NamedTuple):
    """The winner of a ratio test. If it `tied` with others, it has the least index among them."""

    constraint: int
    tied: bool = False


class Pivot(NamedTuple):
    """`leaving` stops being tight and `entering` becomes tight. `event`, one of the two, called for the pivot."""

    leaving: int
    entering: int
    event: int
    ties: int


Observer = Callable[[str, Segment, Pivot], None]
"""Sees each pivot just before it is made, with the name and the segment of its stage."""


class Arithmetic(Protocol):
    """An engine: a basis, with the pricing, ratio test and update that the walk needs."""

    matrix: Matrix

    @property
    def basis(self) -> Set[int]:
        """The tight constraints."""

    def begin(self, segment: Segment) -> None:
        """Prepare for a segment at whose start the basis is optimal."""

    def first_event(self) -> Choice | None:
        """Price: return the constraint whose value first turns negative along the segment, if any does."""

    def first_blocker(self, event: int) -> Choice | None:
        """Run the textbook ratio test at the position of `event`: return the constraint that replaces it, if any."""

    def pivot(self, event: int, blocker: int) -> None:
        """Exchange the pair that the last two calls returned."""

    def optimal_range(self) -> tuple[fmpq, fmpq]:
        """Return the first and last position in [0, 1] at which the basis is optimal."""


@dataclass(frozen=True)
class Ray:
    """A primal ray: releasing this tight constraint improves the end's objective for ever."""

    constraint: int


@dataclass(frozen=True)
class DualRay:
    """A Farkas proof: this slack constraint and the tight ones cannot all hold at the end's right-hand side."""

    constraint: int


def walk(
    arithmetic: Arithmetic, segment: Segment, observe: Callable[[Pivot], None] | None = None
) -> Ray | DualRay | None:
    """Pivot to a basis that is optimal at the segment's end and return None, or return why there is none.

    The basis must be optimal at the segment's start. `observe` sees each pivot just before it is made.

    The walk never returns to a basis, even with ties. It leaves each one where a value is zero and falling, so the
    basis is optimal at no later position. And a return at the same position would repeat for ever, as the next pivot
    depends on the basis alone. But there, a pivot that moves the primal point or the dual one strictly improves the
    end's objective for it, and leaves the other point alone. So a cycle holds only pivots that move neither, between
    constraints whose slack and multiplier are both zero. All their ratios tie, and to take the least index in both
    tests is Terlaky's criss-cross rule (1985) for the end's data, which does not cycle.
    """
    arithmetic.begin(segment)
    while (event := arithmetic.first_event()) is not None:
        checkpoint()
        is_tight = event.constraint in arithmetic.basis
        blocker = arithmetic.first_blocker(event.constraint)
        if blocker is None:
            return Ray(event.constraint) if is_tight else DualRay(event.constraint)
        if observe is not None:
            leaving, entering = (event, blocker) if is_tight else (blocker, event)
            observe(Pivot(leaving.constraint, entering.constraint, event.constraint, event.tied + blocker.tied))
        arithmetic.pivot(event.constraint, blocker.constraint)
    return None
