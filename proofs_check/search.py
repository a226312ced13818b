"""The moves of a property-based search: generate an instance, mutate it, and shrink it."""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import repeat
from os import PathLike
from typing import Any, TypeVar, cast

from flint import fmpq

from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import ShadowPath, shadow_path
from proofs_check.geometry.polyhedra import Polyhedron, Vector, dot
from proofs_check.geometry.random_lp import RandomLP

Family = Polyhedron | str | PathLike[str] | Callable[[random.Random], Polyhedron]
"""A user's own polyhedra: a single one, a model file, or a function that draws one."""
T = TypeVar("T", bound=ShadowPath | RandomLP)

_ETAS = (fmpq(1, 16), fmpq(1, 2**10), fmpq(1, 2**20))
_DENOMINATORS = (1, 2, 8, 64, 2**10, 2**20)
_VECTORS: dict[type, tuple[str, ...]] = {ShadowPath: ("rhs", "z", "c"), RandomLP: ("b", "c")}


def generator(family: Family | None, most_subsets: float = math.inf) -> Callable[[random.Random], Polyhedron]:
    """Draw from the family. For None, draw degenerate polyhedra that have at most so many sets of d rows."""
    if family is None:
        return lambda source: next(
            shape for shape in map(families.any_family, repeat(source)) if math.comb(shape.n, shape.d) <= most_subsets
        )
    if callable(family):
        return family
    shape = family if isinstance(family, Polyhedron) else families.from_file(family)
    return lambda _: shape


def random_lp(source: random.Random, shape: Polyhedron) -> RandomLP:
    c = sampling.on_sphere(source, shape.d, source.choice((1 / 8, 1 / 2, 2)))
    t1, t2 = source.choice([(0, 1), (0, 8), (1, 2)])
    return RandomLP(shape.name, shape.rows, shape.b, c=c, eta=source.choice(_ETAS), t1=fmpq(t1), t2=fmpq(t2))


def random_path(source: random.Random, shape: Polyhedron) -> ShadowPath:
    """Draw a path. Mostly c is nearly opposite to z, so that the path crosses the whole polyhedron."""
    rhs, t2 = sampling.perturb(source, shape.b, eta := source.choice(_ETAS)), fmpq(source.choice((1, 8, 1024)))
    z, c = (sampling.exponential(source, shape.d) for _ in range(2))
    if source.random() < 0.8:
        c = [entry - 4 * opposite for entry, opposite in zip(c, z, strict=True)]
    if (path := shadow_path(shape, rhs, z, c, t2=t2, eta=eta)).vertices:
        return path
    # The set may be unbounded, but no positive combination of its rows is unbounded on it.
    z, c = (shape.combination([weight**3 for weight in sampling.row_weights(source, shape.n)]) for _ in range(2))
    return shadow_path(shape, rhs, z, c, t2=t2, eta=eta)


def mutate(source: random.Random, instance: T, *, keep_polyhedron: bool) -> T:
    """Stretch and turn an objective, or move one constraint towards another and perturb it."""
    (rhs, *objectives), step = _VECTORS[type(instance)], fmpq(1, 2 ** source.randint(1, 6))
    if keep_polyhedron or source.random() < 0.5:
        size = max(map(abs, old := getattr(instance, field := source.choice(objectives))))
        stretch = fmpq(2) ** source.randint(-2, 2 if size < 2**40 else 0)
        turn = sampling.on_sphere(source, instance.d, float(step * size))
        return _with(instance, **{field: [stretch * (a + b) for a, b in zip(old, turn, strict=True)]})
    constraints = [[*row, side] for row, side in zip(instance.rows, getattr(instance, rhs), strict=True)]
    (moved, other), step = source.sample(constraints, 2), source.choice((step, 1 - step))
    moved[:] = [a + step * (b - a) for a, b in zip(moved, other, strict=True)]
    moved[-1] += source.choice(_ETAS) * sampling.laplace(source)
    return _with(instance, rows=[row[:-1] for row in constraints], **{rhs: [row[-1] for row in constraints]})


def shrink(instance: T, fails: Callable[[T], bool], tries: int, *, keep_polyhedron: bool) -> Iterator[T]:
    """Yield ever simpler instances that still fail, until there is none or `tries` have been tested."""
    budget = iter(range(tries))
    while True:
        changes = _simplifications(instance, keep_polyhedron)
        candidates = (_with(instance, **change) for _, change in zip(budget, changes, strict=False))
        if (simpler := next(filter(fails, candidates), None)) is None:
            return
        yield (instance := simpler)


def _with(instance: T, **change: Any) -> T:
    if isinstance(new := replace(instance, **change), ShadowPath):
        return cast(T, shadow_path(Polyhedron("", new.rows, new.rhs), new.rhs, new.z, new.c, new.t1, new.t2, new.eta))
    return new


def _simplifications(instance: ShadowPath | RandomLP, keep_polyhedron: bool) -> Iterator[dict[str, Any]]:
    """Yield changes to fewer rows or columns, or to simpler numbers. No row gets a norm above 1."""
    rhs, *objectives = _VECTORS[type(instance)]
    rows: list[Vector] = [] if keep_polyhedron else list(instance.rows)
    for i in range(len(rows) if len(rows) > 2 else 0):
        yield {"rows": rows[:i] + rows[i + 1 :], rhs: _without(getattr(instance, rhs), i)}
    for j in range(instance.d if rows and instance.d > 1 else 0):
        yield {"rows": [_without(row, j) for row in rows]} | {f: _without(getattr(instance, f), j) for f in objectives}
    for field in objectives if keep_polyhedron else [*objectives, rhs]:
        yield from ({field: simpler} for simpler in _simpler(getattr(instance, field)))
    for i, row in enumerate(rows):
        yield from ({"rows": [*rows[:i], new, *rows[i + 1 :]]} for new in _simpler(row) if dot(new, new) <= 1)


def _without(entries: Vector, index: int) -> list[fmpq]:
    return [*entries[:index], *entries[index + 1 :]]


def _simpler(entries: Vector) -> Iterator[list[fmpq]]:
    """Round all entries to a smaller denominator. Then move single ones to zero, or to such a neighbour."""
    for q in (q for q in _DENOMINATORS if any(q < entry.q for entry in entries)):
        yield [entry if entry.q <= q else fmpq(int(entry * q), q) for entry in entries]
    for index, entry in enumerate(entries):
        near = [fmpq(n, q) for q in _DENOMINATORS if q < entry.q for n in ((entry * q).floor(), (entry * q).ceil())]
        yield from ([*entries[:index], value, *entries[index + 1 :]] for value in (fmpq(0), *near) if value != entry)
