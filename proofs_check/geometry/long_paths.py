"""Deformed products (Amenta and Ziegler, 1999), each with the objectives that make its shadow path long."""

import random
from collections.abc import Callable

from flint import fmpq

from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import ShadowPath, shadow_path
from proofs_check.geometry.polyhedra import Polyhedron, Vector, unit, vector


def klee_minty(source: random.Random, d: int) -> ShadowPath:
    """Visit all 2ᵈ vertices. Each weight of z outweighs all the lower ones, and so doubles their path."""
    z = vector(*(16**j for j in range(d - 1)), -(16 ** (d - 1)))
    return _follow(source, families.klee_minty(d), z, unit(d, d - 1, 2 * 16 ** (d - 1)))


def goldfarb(source: random.Random, d: int) -> ShadowPath:
    """Visit all 2ᵈ vertices of Goldfarb's cube (1983), with objectives in the last two coordinates."""
    sides = [{j - 2: -1, j - 1: 12, j: 36 * sign} for j in range(d) for sign in (-1, 1)]
    cube = Polyhedron("", [[fmpq(side.get(k, 0), 40) for k in range(d)] for side in sides], vector(0, "9/10") * d)
    return _follow(source, cube, vector(*[0] * (d - 2), 1, -(16**d)), unit(d, d - 1, 2 * 16**d))


def polygon_product(source: random.Random, sides: int, factors: int) -> ShadowPath:
    """Visit about sides**factors vertices, with d = 2·factors and n = (sides + 1)·factors.

    Each factor lies in a plane (u, v), above tangents of a parabola that the previous u shifts up and down in turn.
    So with each of its edges, the path runs once more through all the factors before it.
    """
    d, shift = 2 * factors, fmpq(1, 4 * sides**2)
    rows, b = [unit(d, v) for v in range(1, d, 2)], [fmpq(1)] * factors
    for u in range(0, d, 2):
        for i, slope in enumerate(fmpq(2 * i, sides - 1) - 1 for i in range(sides)):
            tangent = {u - 2: (-1) ** i * shift, u: slope, u + 1: fmpq(-1)}
            rows.append([tangent.get(j, fmpq(0)) / 2 for j in range(d)])
            b.append(slope**2 / 4)
    z = [-((shift / 2) ** ((d - j) // 2)) if j % 2 else fmpq(-2 * (j == d - 2)) for j in range(d)]
    return _follow(source, Polyhedron("", rows, b), z, unit(d, d - 2, 4))


KINDS: tuple[Callable[[random.Random, int], ShadowPath], ...] = (
    klee_minty,
    lambda source, size: goldfarb(source, size - 2),
    lambda source, size: polygon_product(source, round(2 ** (size / 2 - 1)) + 1, 2),
    lambda source, size: polygon_product(source, round(2 ** (size / 3 - 1)) + 1, 3),
)
"""Each maps a size of at least 4 to a path of at most 2**size vertices. The first has them all, the others fewer."""


def _follow(source: random.Random, shape: Polyhedron, z: Vector, c: Vector) -> ShadowPath:
    return shadow_path(shape, sampling.perturb(source, shape.b, eta := fmpq(1, 2**20)), z, c, eta=eta)
