"""The solver's shadow paths as vertices and edges, with every number proved and checked against its neighbours."""

import itertools
import random
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from flint import arb, fmpq

from btb_exact.lab.ledger.path_values import (
    Number,
    OffPath,
    Place,
    Point,
    Reader,
    Reading,
    Slacks,
    Sweep,
    exact_point,
    read_exactly,
)
from btb_exact.solver.book.instance import Instance, row_objective_scale
from btb_exact.solver.book.stages import Ending, follow_book, initial_segment, walk_stage
from btb_exact.solver.linalg.matrix import ONE, ZERO, Matrix
from btb_exact.solver.linalg.rationals import to_fmpq
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.deferred import is_small
from btb_exact.solver.simplex.engines import CertifyingArithmetic
from btb_exact.solver.simplex.exact import ExactArithmetic
from btb_exact.solver.simplex.tableau import Tableau
from btb_exact.solver.simplex.walk import Conflict, Pivot, Ray, Segment


class Visit(NamedTuple):
    """A basis, in the order of the walk: the pivot that led to it, and its slacks."""

    pivot: Pivot | None
    slacks: Slacks


Visitor = Callable[[Visit], None]


class Edge(NamedTuple):
    """From a tail basis to a head basis, on the objectives θ + t·c."""

    t_enter: Number
    t_exit: Number
    """The tail is optimal between these two."""
    least_slack: Number
    """σ, at the head."""
    least_multiplier: Number
    """μ, at the tail."""
    step: Number
    """The slack at the head of the constraint that the edge releases."""
    rate: Number
    """The rise of c·x for each unit of that slack."""

    @property
    def gain(self) -> Number:
        return self.step * self.rate

    @property
    def loss(self) -> Number:
        return self.t_exit * self.gain

    @property
    def duration(self) -> Number:
        return self.t_exit - self.t_enter


@dataclass(frozen=True)
class Trail:
    """One path, in the order of growing t."""

    horizon: fmpq
    vertices: Sequence[Reading] = ()
    gain: Number = ZERO
    loss: Number = ZERO
    """The rise of c·x and the fall of θ·x from end to end, from exact solves that owe nothing to the walk."""

    @cached_property
    def edges(self) -> list[Edge]:
        return list(itertools.starmap(_edge, itertools.pairwise(self.vertices)))


def engine_at_corner(matrix: Matrix, name: str = "filtered") -> CertifyingArithmetic:
    """A small model is read in rationals in any case, which is sooner done than loading the filter."""
    return engines.create("exact" if is_small(matrix) else name, matrix)


def trace_phase2(
    arithmetic: CertifyingArithmetic, instance: Instance, visit: Visitor | None = None
) -> tuple[Trail, Ending]:
    """Run the paper's stages from the corner, and read the path from θ to c + optTol·θ.

    It is empty if Phase I finds no point, and ends early at a ray. Raises OffPath if a check fails.
    """
    matrix, horizon = instance.form.matrix, 1 / instance.opt_tol
    tracers: list[_Tracer] = []

    def tracer(segment: Segment) -> _Tracer:
        if not tracers:  # θ is known only now, as the initial stage may replace it.
            sweep = Sweep(matrix, segment.start.rhs, segment.start.objective, instance.form.c, horizon)
            tracers.append(_Tracer(sweep, arithmetic, visit))
        return tracers[0]

    def observe(stage: str, segment: Segment, pivot: Pivot) -> None:
        if stage == "phase2":
            tracer(segment).before(pivot)

    ending = follow_book(arithmetic, instance, observe)
    if isinstance(ending.stop, Conflict):
        return Trail(horizon), ending
    return tracer(ending.segment).finish(ending.stop), ending


def trace_initial_stage(arithmetic: CertifyingArithmetic, instance: Instance, visit: Visitor | None = None) -> Trail:
    """The path from θ to θ - 1, which is walked backwards from the corner. It starts late if θ is unbounded."""
    matrix, segment = instance.form.matrix, initial_segment(instance)
    sweep = Sweep(matrix, segment.end.rhs, segment.end.objective, [-ONE] * matrix.width, ONE, backwards=True)
    tracer = _Tracer(sweep, arithmetic, visit)
    stop = walk_stage("initial", arithmetic, segment, lambda _stage, _segment, pivot: tracer.before(pivot))
    assert not isinstance(stop, Conflict)  # The right-hand side does not move.
    return tracer.finish(stop)


def stretch(instance: Instance, seed: int) -> fmpq:
    """The factor that turns θ into the z of the theory, which changes no pivot. It multiplies t, μ and the loss.

    z is Aᵀλ with "rows". Otherwise it is 1-exponential, so its length is drawn from a gamma distribution.
    """
    matrix = instance.form.matrix
    if instance.auxiliary == "rows":
        return row_objective_scale(matrix)
    return to_fmpq(random.Random(f"length {seed}").gammavariate(max(matrix.width, 1), 1))


def at_most(left: Number, right: Number) -> bool | None:
    """None if balls leave it open."""
    return True if left <= right else False if left > right else None


class _Tracer:
    """Reads each basis as the walk leaves it."""

    def __init__(self, sweep: Sweep, arithmetic: CertifyingArithmetic, visit: Visitor | None) -> None:
        self._sweep, self._arithmetic, self._visit = sweep, arithmetic, visit
        self._reader = _reader_for(sweep, arithmetic)
        self._first_basis = frozenset(arithmetic.basis)
        self._readings: list[Reading] = []
        self._behind: tuple[Pivot, Place] | None = None
        """The last pivot, and the place of the basis that it left."""

    def before(self, pivot: Pivot) -> None:
        self._behind = pivot, self._read(pivot.leaving, pivot.entering)
        self._reader.exchange(pivot.leaving, pivot.entering)

    def finish(self, ray: Ray | None) -> Trail:
        self._read(None if ray is None else ray.constraint, None)
        order = -1 if self._sweep.backwards else 1
        vertices = self._readings[::order]
        first, last = [self._anchor(self._first_basis, 0), self._anchor(self._arithmetic.basis, -1)][::order]
        trail = Trail(self._sweep.horizon, vertices, last.c_value - first.c_value, first.z_value - last.z_value)
        _check_edges(trail)
        return trail

    def _read(self, leaving: int | None, entering: int | None) -> Place:
        left, entered = (None, None) if self._behind is None else (self._behind[0].leaving, self._behind[0].entering)
        place = Place(entering, leaving, entered) if self._sweep.backwards else Place(left, entered, leaving)
        self._readings.append(self._reader.read(place))
        basis = self._arithmetic.basis
        if self._visit is not None:
            self._visit(Visit(None if self._behind is None else self._behind[0], self._reader.slacks()))
        if self._behind is not None and self._is_close():
            pivot, earlier = self._behind
            bases = (basis ^ {pivot.leaving, pivot.entering}, earlier), (basis, place)
            self._readings[-2:] = [read_exactly(self._sweep, *each) for each in bases]
        return place

    def _is_close(self) -> bool:
        """σμ equals gain·duration if the released constraint has both least values, and balls cannot show that."""
        edge = _edge(*self._readings[-2:][:: -1 if self._sweep.backwards else 1])
        return at_most(edge.least_slack * edge.least_multiplier, edge.gain * edge.duration) is None

    def _anchor(self, basis: Set[int], index: int) -> Point:
        """An end of the path, solved afresh in rationals."""
        exact = exact_point(self._sweep, Tableau(self._sweep.matrix, basis), basis, None)
        read = self._readings[index].point
        pairs = (exact.z_value, read.z_value), (exact.c_value, read.c_value), (exact.least_slack, read.least_slack)
        if not all(_may_be_equal(one or ZERO, ZERO if other is None else other) for one, other in pairs):
            raise OffPath("the reading at an end of the path is not the exact one")
        return exact


def _reader_for(sweep: Sweep, arithmetic: CertifyingArithmetic) -> Reader:
    if isinstance(arithmetic, ExactArithmetic):
        return Reader(sweep, arithmetic)
    from btb_exact.lab.ledger.filtered_values import BallReader
    from btb_exact.solver.simplex.filtered.arithmetic import FilteredArithmetic

    assert isinstance(arithmetic, FilteredArithmetic)
    return BallReader(sweep, arithmetic)


def _edge(tail: Reading, head: Reading) -> Edge:
    assert head.point.least_slack is not None  # The edge released a constraint.
    t_enter, t_exit, least_multiplier, rate = tail.cone
    return Edge(t_enter, t_exit, head.point.least_slack, least_multiplier, head.point.step, rate)


def _check_edges(trail: Trail) -> None:
    """Each of these quantities was read in two ways, from different sides or different bases."""
    gain: Number = ZERO
    loss: Number = ZERO
    for number, (edge, (tail, head)) in enumerate(zip(trail.edges, itertools.pairwise(trail.vertices), strict=True), 1):
        for name, one, other in (
            ("t", tail.cone.t_exit, head.cone.t_enter),
            ("gain", edge.gain, head.point.c_value - tail.point.c_value),
            ("loss", edge.loss, tail.point.z_value - head.point.z_value),
        ):
            if not _may_be_equal(one, other):
                raise OffPath(f"the two readings of {name} differ on edge {number}")
        gain, loss = gain + arb(edge.gain), loss + arb(edge.loss)
    if not (_may_be_equal(gain, trail.gain) and _may_be_equal(loss, trail.loss)):
        raise OffPath("the edges do not add up to the exact gain and loss")


def _may_be_equal(one: Number, other: Number) -> bool:
    return not (one < other or one > other)
