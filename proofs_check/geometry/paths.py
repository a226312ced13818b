"""Paths of the shadow vertex method (Gass and Saaty, 1955), exactly, with the quantities of the paper's section 5."""

import functools
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from flint import fmpq, fmpq_mat

from btb_exact.solver.interface import ONE, ZERO, CertifyingArithmetic, Data, Matrix, Segment, engines, sparse, walk
from proofs_check.geometry.polyhedra import Affine, Basis, Polyhedron, Vector, show, window


@dataclass(frozen=True)
class Vertex:
    """A basis on the path. It maximises z + t·c from `t_enter` to `t_exit`, and has c·x and z·x as its values.

    >>> from proofs_check import check_conjecture
    >>> print(check_conjecture(lambda path: all(v.t_enter < v.t_exit for v in path.vertices), examples=9).verdict)
    supported
    """

    basis: Basis
    c_value: fmpq
    z_value: fmpq
    t_enter: fmpq
    t_exit: fmpq
    least_slack: fmpq | None
    """The least slack of a row outside the basis, or None if there is no such row."""
    least_multiplier: fmpq
    """The least multiplier, at the t in [t_enter, t_exit] that makes it greatest."""


@dataclass(frozen=True)
class ShadowPath:
    """The bases that maximise z + t·c over `rows`·x <= `rhs` as t runs from `t1` to `t2`.

    >>> from proofs_check import check_conjecture
    >>> path = check_conjecture(lambda path: len(path.vertices) < 2).counterexample
    >>> path.n, path.d, len(path.points), len(list(path.edges))
    (2, 1, 2, 1)
    """

    rows: Sequence[Vector]
    rhs: Vector
    z: Vector
    c: Vector
    t1: fmpq
    t2: fmpq
    vertices: Sequence[Vertex]
    eta: fmpq | None = None
    """The scale η of the perturbation in `rhs`. Every generated path has one."""

    @property
    def n(self) -> int:
        return len(self.rows)

    @property
    def d(self) -> int:
        return len(self.c)

    @property
    def edges(self) -> Iterator[tuple[Vertex, Vertex]]:
        return itertools.pairwise(self.vertices)

    @functools.cached_property
    def points(self) -> list[list[fmpq]]:
        """The point x of each vertex."""
        return [Polyhedron("", self.rows, self.rhs).point(vertex.basis, self.rhs) for vertex in self.vertices]

    @property
    def is_generic(self) -> bool:
        """Whether there are vertices, all with positive slacks and with positive multipliers at some t."""
        return bool(self.vertices) and all(v.least_slack != 0 and v.least_multiplier > 0 for v in self.vertices)

    def __str__(self) -> str:
        shape, scale = Polyhedron("", self.rows, self.rhs), "" if self.eta is None else f", η = {self.eta}"
        return f"{shape}, z = {show(self.z)}, c = {show(self.c)}{scale}, t in [{self.t1}, {self.t2}]"


def describe(arithmetic: CertifyingArithmetic, rhs: Vector, z: Vector, c: Vector, t1: fmpq, t2: fmpq) -> Vertex:
    """Describe the engine's basis. Raise ArithmeticError unless it is feasible, and optimal somewhere in [t1, t2]."""
    tableau, basis = arithmetic.tableau, frozenset(arithmetic.basis)
    slacks, of_z, of_c = tableau.slacks(rhs).values(), tableau.multipliers(z).values(), tableau.multipliers(c).values()
    least_slack = min((slacks.get(i, ZERO) for i in range(len(rhs)) if i not in basis), default=None)
    lines = [(of_z.get(i, ZERO), of_c.get(i, ZERO)) for i in sorted(basis)]
    if (span := window(lines, t1, t2)) is None or (least_slack is not None and least_slack < 0):
        raise ArithmeticError(f"the engine visited the basis {sorted(basis)}, which is not on the shadow path")
    c_value, z_value = (sum((weight * rhs[i] for i, weight in weights.items()), ZERO) for weights in (of_c, of_z))
    return Vertex(basis, c_value, z_value, *span, least_slack, highest_minimum(lines, *span))


def highest_minimum(lines: Sequence[Affine], t1: fmpq, t2: fmpq) -> fmpq:
    """Maximise the least of some affine functions over [t1, t2], by Kelley's cutting planes."""

    def lowest(t: fmpq) -> tuple[fmpq, Affine]:
        return min((start + t * slope, (start, slope)) for start, slope in lines)

    (at_start, rising), (at_end, falling) = lowest(t1), lowest(t2)
    if rising[1] <= 0 or falling[1] >= 0:
        return max(at_start, at_end)
    while True:
        t = (falling[0] - rising[0]) / (rising[1] - falling[1])
        value, line = lowest(t)
        if line[1] == 0 or value == rising[0] + t * rising[1]:
            return value
        rising, falling = (line, falling) if line[1] > 0 else (rising, line)


class _Chart:
    """The slacks of one basis as coordinates, in which a polyhedron has the engine's form A y <= h, y >= bounds.

    Slacks, multipliers and objective values are the same in both coordinates.
    """

    def __init__(self, polyhedron: Polyhedron, basis: Sequence[int]) -> None:
        outside = [i for i in range(polyhedron.n) if i not in basis]
        self.order = [*outside, *basis]
        self._to_chart = -polyhedron.submatrix(basis).inv()
        self.matrix = Matrix([sparse(self.covector(polyhedron.rows[i])) for i in outside], polyhedron.d)
        # A start at which the basis is optimal. Its uneven entries keep ties rare on the way to the real data.
        self.start = Data(
            [-1 - fmpq(1, j + 2) for j in range(polyhedron.d)],
            [1 + fmpq(1, i + 2) for i in range(len(outside))] + [ZERO] * polyhedron.d,
        )

    def covector(self, entries: Vector) -> list[fmpq]:
        return list((fmpq_mat([list(entries)]) * self._to_chart).entries())


@functools.lru_cache(maxsize=4)
def _chart(polyhedron: Polyhedron) -> _Chart | None:
    echelon, rank = polyhedron.matrix.transpose().rref()
    if rank < polyhedron.d:
        return None
    return _Chart(polyhedron, [next(i for i, entry in enumerate(row) if entry) for row in echelon.tolist()])


def shadow_path(
    polyhedron: Polyhedron, rhs: Vector, z: Vector, c: Vector, t1: fmpq = ZERO, t2: fmpq = ONE, eta: fmpq | None = None
) -> ShadowPath:
    """Follow z + t·c. The path is empty if the set has no vertex, or if an objective on the way is unbounded."""
    path = ShadowPath(rows=polyhedron.rows, rhs=rhs, z=z, c=c, t1=t1, t2=t2, vertices=(), eta=eta)
    if (chart := _chart(polyhedron)) is None:
        return path
    chart_rhs, chart_z, chart_c = [rhs[i] for i in chart.order], chart.covector(z), chart.covector(c)
    start, end = (Data([a + t * b for a, b in zip(chart_z, chart_c, strict=True)], chart_rhs) for t in (t1, t2))
    arithmetic = engines.create("exact", chart.matrix)
    vertices = []

    def visit(_pivot: object = None) -> None:
        vertex = describe(arithmetic, chart_rhs, chart_z, chart_c, t1, t2)
        vertices.append(replace(vertex, basis=frozenset(chart.order[i] for i in vertex.basis)))

    if walk(arithmetic, Segment(chart.start, start)) or walk(arithmetic, Segment(start, end), visit):
        return path
    visit()
    return replace(path, vertices=tuple(vertices))


def maximum(polyhedron: Polyhedron, rhs: Vector, objective: Vector) -> Vertex | None:
    """Return an optimal vertex, whose `z_value` is the optimum, or None if there is none."""
    return next(iter(shadow_path(polyhedron, rhs, objective, objective, ZERO, ZERO).vertices), None)


def width(polyhedron: Polyhedron, rhs: Vector, direction: Vector) -> fmpq:
    """Return the range of direction·x over a bounded set, or 0 if the set is empty."""
    ends = (maximum(polyhedron, rhs, objective) for objective in (direction, [-entry for entry in direction]))
    return sum((end.z_value for end in ends if end is not None), ZERO)
