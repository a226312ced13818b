"""The solver's shadow paths as vertices and edges, with every number proved and checked against its neighbours."""

import itertools
import random
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from flint import arb, fmpq

from btb_exact.lab.ledger.path_values import (
    BasisValues,
    ExactEvaluator,
    Number,
    OffPath,
    ParametricLP,
    Place,
    Point,
    Slacks,
    evaluate_exactly,
    exact_point,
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
from btb_exact.solver.simplex.walk import DualRay, Pivot, Ray, Segment


class Visit(NamedTuple):
    """A basis, in the order of the walk: the pivot that led to it, and its slacks."""

    pivot: Pivot | None
    slacks: Slacks


Visitor = Callable[[Visit], None]


class Edge(NamedTuple):
    """A pivot of the path, from a tail basis to a head basis, under the objectives θ + t·c."""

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
class ShadowPath:
    """One path, in the order of growing t."""

    horizon: fmpq
    vertices: Sequence[BasisValues] = ()
    gain: Number = ZERO
    loss: Number = ZERO
    """The rise of c·x and the fall of θ·x from end to end, from exact solves that owe nothing to the walk."""

    @cached_property
    def edges(self) -> list[Edge]:
        return list(itertools.starmap(_edge, itertools.pairwise(self.vertices)))


def engine_at_corner(matrix: Matrix, name: str = "filtered") -> CertifyingArithmetic:
    """Create an engine at the all-slack basis. On a small model, rationals finish before the filter would load."""
    return engines.create("exact" if is_small(matrix) else name, matrix)


def trace_phase2(
    arithmetic: CertifyingArithmetic, instance: Instance, visit: Visitor | None = None
) -> tuple[ShadowPath, Ending]:
    """Run the paper's stages from the corner, and read the path from θ to c + optTol·θ.

    It is empty if Phase I finds no point, and ends early at a ray. Raises OffPath if a check fails.
    """
    matrix, horizon = instance.form.matrix, 1 / instance.opt_tol
    tracers: list[_Tracer] = []

    def tracer(segment: Segment) -> _Tracer:
        if not tracers:  # θ is known only now, as the initial stage may replace it.
            problem = ParametricLP(matrix, segment.start.rhs, segment.start.objective, instance.form.c, horizon)
            tracers.append(_Tracer(problem, arithmetic, visit))
        return tracers[0]

    def observe(stage: str, segment: Segment, pivot: Pivot) -> None:
        if stage == "phase2":
            tracer(segment).before(pivot)

    ending = follow_book(arithmetic, instance, observe)
    if isinstance(ending.stop, DualRay):
        return ShadowPath(horizon), ending
    return tracer(ending.segment).finish(ending.stop), ending


def trace_initial_stage(
    arithmetic: CertifyingArithmetic, instance: Instance, visit: Visitor | None = None
) -> ShadowPath:
    """The path from θ to θ - 1, which is walked backwards from the corner. It starts late if θ is unbounded."""
    matrix, segment = instance.form.matrix, initial_segment(instance)
    problem = ParametricLP(matrix, segment.end.rhs, segment.end.objective, [-ONE] * matrix.width, ONE, backwards=True)
    tracer = _Tracer(problem, arithmetic, visit)
    stop = walk_stage("initial", arithmetic, segment, lambda _stage, _segment, pivot: tracer.before(pivot))
    assert not isinstance(stop, DualRay)  # The right-hand side does not move.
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
    """Tell whether left <= right, or return None if the balls leave that open."""
    return True if left <= right else False if left > right else None


class _Tracer:
    """Evaluates each basis as the walk leaves it."""

    def __init__(self, problem: ParametricLP, arithmetic: CertifyingArithmetic, visit: Visitor | None) -> None:
        self._problem, self._arithmetic, self._visit = problem, arithmetic, visit
        self._evaluator = _evaluator_for(problem, arithmetic)
        self._first_basis = frozenset(arithmetic.basis)
        self._values: list[BasisValues] = []
        self._behind: tuple[Pivot, Place] | None = None
        """The last pivot, and the place of the basis that it left."""

    def before(self, pivot: Pivot) -> None:
        self._behind = pivot, self._evaluate(pivot.leaving, pivot.entering)
        self._evaluator.exchange(pivot.leaving, pivot.entering)

    def finish(self, ray: Ray | None) -> ShadowPath:
        self._evaluate(None if ray is None else ray.constraint, None)
        order = -1 if self._problem.backwards else 1
        vertices = self._values[::order]
        first, last = [self._anchor(self._first_basis, 0), self._anchor(self._arithmetic.basis, -1)][::order]
        path = ShadowPath(self._problem.horizon, vertices, last.c_value - first.c_value, first.z_value - last.z_value)
        _check_edges(path)
        return path

    def _evaluate(self, leaving: int | None, entering: int | None) -> Place:
        left, entered = (None, None) if self._behind is None else (self._behind[0].leaving, self._behind[0].entering)
        place = Place(entering, leaving, entered) if self._problem.backwards else Place(left, entered, leaving)
        self._values.append(self._evaluator.evaluate(place))
        basis = self._arithmetic.basis
        if self._visit is not None:
            self._visit(Visit(None if self._behind is None else self._behind[0], self._evaluator.slacks()))
        if self._behind is not None and self._is_close():
            pivot, earlier = self._behind
            bases = (basis ^ {pivot.leaving, pivot.entering}, earlier), (basis, place)
            self._values[-2:] = [evaluate_exactly(self._problem, *each) for each in bases]
        return place

    def _is_close(self) -> bool:
        """Tell whether balls leave σμ <= gain·duration open, as when the released constraint has both least values."""
        edge = _edge(*self._values[-2:][:: -1 if self._problem.backwards else 1])
        return at_most(edge.least_slack * edge.least_multiplier, edge.gain * edge.duration) is None

    def _anchor(self, basis: Set[int], index: int) -> Point:
        """An end of the path, solved afresh in rationals."""
        exact = exact_point(self._problem, Tableau(self._problem.matrix, basis), basis, None)
        read = self._values[index].point
        pairs = (exact.z_value, read.z_value), (exact.c_value, read.c_value), (exact.least_slack, read.least_slack)
        if not all(_may_be_equal(one or ZERO, ZERO if other is None else other) for one, other in pairs):
            raise OffPath("the values at an end of the path are not the exact ones")
        return exact


def _evaluator_for(problem: ParametricLP, arithmetic: CertifyingArithmetic) -> ExactEvaluator:
    if isinstance(arithmetic, ExactArithmetic):
        return ExactEvaluator(problem, arithmetic)
    from btb_exact.lab.ledger.filtered_values import FilteredEvaluator
    from btb_exact.solver.simplex.filtered.arithmetic import FilteredArithmetic

    assert isinstance(arithmetic, FilteredArithmetic)
    return FilteredEvaluator(problem, arithmetic)


def _edge(tail: BasisValues, head: BasisValues) -> Edge:
    assert head.point.least_slack is not None  # The edge released a constraint.
    t_enter, t_exit, least_multiplier, rate = tail.cone
    return Edge(t_enter, t_exit, head.point.least_slack, least_multiplier, head.point.step, rate)


def _check_edges(path: ShadowPath) -> None:
    """Compare the quantities that were computed twice: from slacks and from multipliers, or at two bases."""
    gain: Number = ZERO
    loss: Number = ZERO
    for number, (edge, (tail, head)) in enumerate(zip(path.edges, itertools.pairwise(path.vertices), strict=True), 1):
        for name, one, other in (
            ("t", tail.cone.t_exit, head.cone.t_enter),
            ("gain", edge.gain, head.point.c_value - tail.point.c_value),
            ("loss", edge.loss, tail.point.z_value - head.point.z_value),
        ):
            if not _may_be_equal(one, other):
                raise OffPath(f"the two values of {name} differ on edge {number}")
        gain, loss = gain + arb(edge.gain), loss + arb(edge.loss)
    if not (_may_be_equal(gain, path.gain) and _may_be_equal(loss, path.loss)):
        raise OffPath("the edges do not add up to the exact gain and loss")


def _may_be_equal(one: Number, other: Number) -> bool:
    return not (one < other or one > other)
