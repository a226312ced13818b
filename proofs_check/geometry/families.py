"""Polyhedra in which small slacks and multipliers are common. Unless they say otherwise, they are bounded and have rows
of norm at most 1."""

import math
import random
from os import PathLike

from flint import fmpq

from btb_exact.solver.interface import ZERO, Matrix, to_book_form
from certificates import read_model
from proofs_check.geometry.polyhedra import Polyhedron, Vector, dot, unit, vector

_ANGLE_STEPS = 2**16


def on_circle(angle: float) -> list[fmpq]:
    """Return a rational point exactly on the unit circle, near the given angle."""
    if math.cos(angle) < 0:
        return [-entry for entry in on_circle(angle - math.pi)]
    t = fmpq(round(math.tan(angle / 2) * _ANGLE_STEPS), _ANGLE_STEPS)
    return [(1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)]


def _around(count: int) -> list[list[fmpq]]:
    return [on_circle(2 * math.pi * k / count) for k in range(count)]


def _box(d: int) -> list[list[fmpq]]:
    return [unit(d, axis, sign) for axis in range(d) for sign in (-1, 1)]


def _with_unit_rhs(name: str, rows: list[list[fmpq]]) -> Polyhedron:
    return Polyhedron(name, rows, [fmpq(1)] * len(rows))


def polygon(sides: int) -> Polyhedron:
    return _with_unit_rhs(f"{sides}-gon", _around(sides))


def single_point(sides: int) -> Polyhedron:
    """Take a polygon's rows with b = 0, so that the perturbation alone gives the set its shape."""
    return Polyhedron(f"{sides} rows with b = 0", _around(sides), [fmpq(0)] * sides)


def pyramid(sides: int) -> Polyhedron:
    """Build a pyramid over a polygon. Its apex is degenerate, since all sides meet there."""
    rows = [[fmpq(3, 5) * x, fmpq(3, 5) * y, fmpq(4, 5)] for x, y in _around(sides)]
    return Polyhedron(f"pyramid with {sides} sides", [*rows, unit(3, 2, -1)], vector(*[0] * sides, 1))


def repeated_cube(d: int, copies: int) -> Polyhedron:
    return _with_unit_rhs(f"{d}-cube with each row {copies} times", _box(d) * copies)


def repeated_orthant(d: int, copies: int) -> Polyhedron:
    """Build x <= 0 with each row repeated. It is unbounded, and has one vertex however it is perturbed."""
    rows = [unit(d, axis) for axis in range(d)] * copies
    return Polyhedron(f"{d}-orthant with each row {copies} times", rows, [fmpq(0)] * len(rows))


def fan(count: int) -> Polyhedron:
    """Build a square, one side of which is split into nearly parallel rows."""
    sides = [on_circle((k - count // 2) / 1000) for k in range(count)]
    return _with_unit_rhs(f"{count} nearly parallel rows", [*sides, unit(2, 0, -1), unit(2, 1), unit(2, 1, -1)])


def blunted_square(count: int) -> Polyhedron:
    """Cut the corner (1, 1) of a square by rows that touch a small circle, which adds many tiny edges."""
    radius, cuts = fmpq(1, 64), [on_circle((200 + k) / 1000) for k in range(count)]
    b = [(1 - radius) * (x + y) + radius for x, y in cuts]
    return Polyhedron("square with a blunted corner", _box(2) + cuts, [fmpq(1)] * 4 + b)


def klee_minty(d: int) -> Polyhedron:
    """Build the cube of Klee and Minty (1972). Rows 2j and 2j + 1 are x[j-1]/4 <= x[j] <= 1 - x[j-1]/4, times 4/5."""
    rows = [[fmpq(4 * sign * (k == j) + (k == j - 1), 5) for k in range(d)] for j in range(d) for sign in (-1, 1)]
    return Polyhedron(f"Klee-Minty cube, d = {d}", rows, vector(0, "4/5") * d)


def shrink_to_unit(row: Vector) -> list[fmpq]:
    """Halve the row until its norm is at most 1."""
    return list(row) if dot(row, row) <= 1 else shrink_to_unit([entry / 2 for entry in row])


def cut_box(source: random.Random, d: int, cuts: int) -> Polyhedron:
    """Cut a cube by random rows of small integers, many of which pass through the origin."""
    rows = [shrink_to_unit([fmpq(source.randint(-2, 2)) for _ in range(d)]) for _ in range(cuts)]
    b = [fmpq(source.choice((0, 0, 1, 2)), 2) for _ in rows]
    return Polyhedron("cut boxes", _box(d) + rows, [fmpq(1)] * (2 * d) + b)


def with_bounds(matrix: Matrix) -> list[list[fmpq]]:
    """List the rows of A, and then those of -I."""
    rows = [[row.get(j, ZERO) for j in range(matrix.width)] for row in matrix.rows]
    return rows + [unit(matrix.width, j, -1) for j in range(matrix.width)]


def from_file(path: str | PathLike[str]) -> Polyhedron:
    """Read the feasible set of a model in the paper's form: scaled rows A x <= b, and then the bounds -x <= 0."""
    form = to_book_form(read_model(path))
    return Polyhedron.of(with_bounds(form.matrix), form.data.rhs, name=str(path))


def degenerate() -> list[Polyhedron]:
    """Return polyhedra that are small enough to enumerate, and have no good slack unless they are perturbed."""
    return [pyramid(6), repeated_cube(2, 3), single_point(8)]


def any_family(source: random.Random) -> Polyhedron:
    return source.choice(
        (
            lambda: polygon(source.randint(3, 24)),
            lambda: single_point(source.randint(3, 12)),
            lambda: pyramid(source.randint(3, 10)),
            lambda: repeated_cube(source.randint(1, 3), source.randint(2, 3)),
            lambda: fan(source.randint(2, 9)),
            lambda: klee_minty(source.randint(2, 6)),
            lambda: cut_box(source, source.randint(2, 4), source.randint(1, 6)),
        )
    )()


def opened(source: random.Random) -> Polyhedron:
    """Drop some rows of a random polyhedron and rescale the others. The result is often unbounded, but has rank d."""
    while True:
        shape = any_family(source)
        scales = {i: fmpq(4) ** source.randint(-2, 2) for i in range(shape.n) if source.random() < 0.7}
        rows = [[scale * entry for entry in shape.rows[i]] for i, scale in scales.items()]
        part = Polyhedron("part of a family", rows, [scale * shape.b[i] for i, scale in scales.items()])
        if len(rows) > shape.d and part.matrix.rank() == shape.d:
            return part
