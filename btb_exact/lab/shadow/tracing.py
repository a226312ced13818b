"""The image of a feasible set under two objectives, traced by exact pivots that turn an objective through a circle."""

import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from btb_exact.lab.measure.extent import maximising
from btb_exact.solver.book.form import BookForm, to_book_form
from btb_exact.solver.book.instance import Instance
from btb_exact.solver.book.stages import follow_book, position_of_basis, walk_stage
from btb_exact.solver.book.witnesses import explain_stop
from btb_exact.solver.linalg.matrix import ONE, ZERO, Scaled, combine_normals
from btb_exact.solver.linalg.rationals import to_fmpq
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.tableau import Tableau
from btb_exact.solver.simplex.walk import Data, DualRay, Pivot, Segment, walk
from btb_exact.solver.verified import verify

Point = tuple[fmpq, fmpq]

_PATIENCE = 30  # Tied pivots in a row before a way round is sought.
_STEP = fmpq(1, 256)


class Chain(NamedTuple):
    """A connected part of the boundary, anticlockwise. If it is not closed, a ray leaves each of its two ends."""

    points: list[Point]
    rays: tuple[Point, Point] | None = None

    @property
    def is_line(self) -> bool:
        """Tell whether the chain is a whole straight line, in which case its one point is no vertex."""
        return self.rays is not None and len(self.points) == 1 and _opposite(*self.rays)


@dataclass(frozen=True)
class Shadow:
    """A convex polygon, possibly unbounded, in the coordinates (the model's objective, the second objective)."""

    shape: str
    """"empty", "bounded" or "unbounded"."""
    boundary: list[Chain]
    """One chain; none for the empty set and the whole plane, and two lines for a strip."""
    path: list[Point]
    """The image of each basis of the solver's Phase II."""
    theta_replaced: bool

    @property
    def vertices(self) -> list[Point]:
        return [point for chain in self.boundary if not chain.is_line for point in chain.points]


class _Axis(NamedTuple):
    """An affine function of the book form's columns."""

    weights: Sequence[fmpq]
    constant: fmpq


def trace_shadow(
    instance: Instance,
    second: Mapping[int, Fraction] | None = None,
    *,
    perturbed: bool = True,
    engine: str = "filtered",
    on_pivot: Callable[[], object] = lambda: None,
) -> Shadow:
    """The shadow under the model's objective and `second` (keyed by column position), or by default the run's θ.

    Phase II turns θ into c + optTol·θ on the perturbed set, so with the defaults its path is part of the boundary.
    """
    form, rhs = instance.form, instance.perturbed_rhs
    arithmetic = engines.create_for_one_solve(engine, form.matrix)
    bases: list[Scaled] = []

    def observe(stage: str, _segment: Segment, _pivot: Pivot) -> None:
        on_pivot()
        if stage == "phase2":
            bases.append(arithmetic.tableau.slacks(rhs))

    ending = follow_book(arithmetic, instance, observe)
    segment, stop = ending.segment, ending.stop
    if not isinstance(stop, DualRay):
        bases.append(arithmetic.tableau.slacks(rhs))
        here = segment.end if stop is None else segment.at(position_of_basis(arithmetic))
        segment = Segment(here, here if perturbed else Data(here.objective, form.data.rhs))
        stop = walk_stage("cleanup", arithmetic, segment, observe)
    if stop is not None:
        verify(form.model, explain_stop(form, arithmetic, segment, stop, None))
        return Shadow("empty", [], [], ending.theta_replaced)

    costs = {j: column.cost for j, column in enumerate(form.model.columns)}
    axes = (
        _axis(form, costs, form.model.constant),
        _Axis(ending.theta, ZERO) if second is None else _axis(form, second, Fraction(0)),
    )
    tracer = _Tracer(_Plane(form, axes, segment.end.rhs), engine, arithmetic, on_pivot)
    boundary = tracer.boundary((ONE if form.model.maximize else -ONE, ZERO))
    path = list(map(_Plane(form, axes, rhs).point, bases))
    return Shadow(
        "bounded" if boundary and not boundary[0].rays else "unbounded", boundary, path, ending.theta_replaced
    )


def _axis(form: BookForm, weights: Mapping[int, Fraction], constant: Fraction) -> _Axis:
    shift = sum((to_fmpq(weight) * form.offsets[j] for j, weight in weights.items()), to_fmpq(constant))
    return _Axis(to_book_form(replace(maximising(form.model, weights), rows=())).c, shift)


class _Plane:
    """The projection, for one right-hand side. A column's slack is its distance from its relaxed bound."""

    def __init__(self, form: BookForm, axes: tuple[_Axis, _Axis], rhs: Sequence[fmpq]) -> None:
        self.rhs = rhs
        self._height = form.matrix.height
        self._axes = axes
        across, up = self._image(Scaled(dict(enumerate(rhs))))
        self._corner = axes[0].constant - across, axes[1].constant - up

    def objective(self, direction: Point) -> list[fmpq]:
        return [
            direction[0] * a + direction[1] * b for a, b in zip(*(axis.weights for axis in self._axes), strict=True)
        ]

    def point(self, slacks: Scaled) -> Point:
        across, up = self._image(slacks)
        return self._corner[0] + across, self._corner[1] + up

    def ray(self, tableau: Tableau, released: int) -> Point:
        rates = tableau.rates(released)
        return _minus(self._image(Scaled({released: ONE})), self._image(rates))

    def _image(self, vector: Scaled) -> Point:
        columns = [(i - self._height, value) for i, value in vector.entries.items() if i >= self._height]
        across, up = (sum((axis.weights[j] * x for j, x in columns), ZERO) / vector.scale for axis in self._axes)
        return across, up


class _Stalled(Exception):
    """The walk is stuck at one position, which is the argument."""


class _Tracer:
    """Keeps the arithmetic at a feasible basis while the objective moves."""

    def __init__(
        self, plane: _Plane, engine: str, arithmetic: engines.CertifyingArithmetic, on_pivot: Callable[[], object]
    ) -> None:
        self._plane = plane
        self._engine = engine
        self._arithmetic = arithmetic
        self._on_pivot = on_pivot
        self._source = random.Random(0)

    def boundary(self, first_guess: Point) -> list[Chain]:
        normal = self._find_normal(first_guess)
        if normal is None:
            return []
        chain = self._chain(normal)
        far_side = _minus((ZERO, ZERO), normal)
        if chain.is_line and self._jump(far_side) is None:
            return [chain, self._chain(far_side)]
        return [chain]

    def _find_normal(self, normal: Point | None) -> Point | None:
        """Move to the optimum of some direction in the plane, if any has one.

        Each failure gives a new ray, of which there are finitely many. If a direction gains along none of the known
        rays, then so does one that is perpendicular to one of them.
        """
        rays: list[Point] = []
        while normal is not None and (ray := self._jump(normal)) is not None:
            rays.append(ray)
            candidates = (_turned(ray, turn) for ray in rays for turn in (1, -1))
            normal = next((u for u in candidates if all(_dot(u, ray) <= 0 for ray in rays)), None)
        return normal

    def _chain(self, normal: Point) -> Chain:
        """From the optimum of `normal` go anticlockwise, and if a ray ends that, clockwise too."""
        basis = set(self._arithmetic.basis)
        onward, last_ray = self._sweep(normal, 1)
        if last_ray is None:
            return Chain(_closed_corners(onward))
        self._arithmetic = engines.create_for_one_solve(self._engine, self._arithmetic.matrix, basis)
        backward, first_ray = self._sweep(normal, -1)
        assert first_ray is not None  # A full turn passes the direction that was unbounded.
        points = backward[::-1] + onward
        beyond = [_plus(points[0], first_ray), *points, _plus(points[-1], last_ray)]
        return Chain(_corners(beyond)[1:-1] or points[:1], (first_ray, last_ray))

    def _sweep(self, normal: Point, turn: int) -> tuple[list[Point], Point | None]:
        """The points of a full turn, or those up to a ray and that ray."""
        points: list[Point] = []
        for _quarter in range(4):
            target, ray = _turned(normal, turn), None
            while normal != target and ray is None:
                try:
                    normal, ray = target, self._follow(normal, target, points)
                except _Stalled as stall:
                    normal, ray = self._cross_edge(_between(normal, target, stall.args[0]), target, points[-1])
            if ray is not None:
                return points, ray
        return points, None

    def _follow(self, normal: Point, target: Point, visited: list[Point]) -> Point | None:
        """Pivot along the boundary, noting each point, to the optimum of `target` or to a ray."""
        tied = 0

        def observe(pivot: Pivot) -> None:
            nonlocal tied
            visited.append(self._here())
            tied = tied + 1 if pivot.ties else 0
            if tied and tied % _PATIENCE == 0:
                first, last = self._arithmetic.optimal_range()
                if first == last:
                    raise _Stalled(last)

        ray = self._walk(self._plane.objective(normal), target, observe)
        visited.append(self._here())
        return ray

    def _cross_edge(self, normal: Point, target: Point, known: Point) -> tuple[Point, Point | None]:
        """Get past a direction whose optima are a large face, on which every pivot ties.

        The face projects onto one edge, through `known`. Jump to ever nearer directions until the optimum of one, or
        its ray, lies on that edge: then no vertex was skipped. Return that direction and the ray, if any.
        """
        beyond = target
        while True:
            beyond = _between(normal, beyond, _STEP)
            ray = self._jump(beyond)
            if _dot(normal, ray or _minus(self._here(), known)) == 0:
                return beyond, ray

    def _jump(self, target: Point) -> Point | None:
        """Reach the optimum of `target`, or a ray, from a random objective for the basis, so that nothing ties."""
        weights = {i: to_fmpq(1 + self._source.random()) for i in sorted(self._arithmetic.basis)}
        return self._walk(combine_normals(self._arithmetic.matrix, weights), target)

    def _walk(self, start: list[fmpq], target: Point, observe: Callable[[Pivot], None] | None = None) -> Point | None:
        def count(pivot: Pivot) -> None:
            self._on_pivot()
            if observe is not None:
                observe(pivot)

        rhs = self._plane.rhs
        stop = walk(self._arithmetic, Segment(Data(start, rhs), Data(self._plane.objective(target), rhs)), count)
        return None if stop is None else self._plane.ray(self._arithmetic.tableau, stop.constraint)

    def _here(self) -> Point:
        return self._plane.point(self._arithmetic.tableau.slacks(self._plane.rhs))


def _corners(points: Sequence[Point]) -> list[Point]:
    """Drop the repeated points, and those that the polyline passes straight through."""
    kept: list[Point] = []
    for point in points:
        if kept and point == kept[-1]:
            continue
        if len(kept) > 1 and _opposite(_minus(kept[-2], kept[-1]), _minus(point, kept[-1])):
            kept.pop()
        kept.append(point)
    return kept


def _closed_corners(points: list[Point]) -> list[Point]:
    """Return the corners of a polygon. Its least point is certainly one, so it can be cut open there."""
    start = points.index(min(points))
    return _corners(points[start:] + points[: start + 1])[:-1] or points[:1]


def _plus(a: Point, b: Point) -> Point:
    return a[0] + b[0], a[1] + b[1]


def _minus(a: Point, b: Point) -> Point:
    return a[0] - b[0], a[1] - b[1]


def _between(a: Point, b: Point, position: fmpq) -> Point:
    return a[0] + position * (b[0] - a[0]), a[1] + position * (b[1] - a[1])


def _dot(a: Point, b: Point) -> fmpq:
    return a[0] * b[0] + a[1] * b[1]


def _turned(a: Point, turn: int) -> Point:
    """Turn a vector by a quarter: anticlockwise for 1, and clockwise for -1."""
    return -turn * a[1], turn * a[0]


def _opposite(a: Point, b: Point) -> bool:
    return a[0] * b[1] == a[1] * b[0] and _dot(a, b) < 0
