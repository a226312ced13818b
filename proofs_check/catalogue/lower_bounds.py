"""Two constructions with long paths, from the introduction and the discussion."""

import math
from collections.abc import Callable, Iterable

from flint import fmpq
from sympy import Rational

from proofs_check.claims import Control, Method, load_claim
from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import shadow_path
from proofs_check.geometry.polyhedra import Polyhedron, Vector, dot, unit
from proofs_check.rigour.balls import Expression
from proofs_check.tex import term
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

klee_minty = load_claim("klee-minty")


def _simplex_length(cube: Polyhedron, rule: Callable[[Iterable[int]], int]) -> int:
    """Count the vertices visited from the origin, when `rule` picks among the rows whose release improves x_d."""
    basis, visited = frozenset(range(0, cube.n, 2)), 1
    while True:
        inverse, rows = cube.submatrix(basis).inv(), sorted(basis)
        improving = [k for k in range(cube.d) if inverse[cube.d - 1, k] < 0]
        if not improving:
            return visited
        released = rule(improving)
        point, direction = cube.point(basis, cube.b), [-inverse[j, released] for j in range(cube.d)]
        rates = ((dot(cube.rows[i], direction), i) for i in range(cube.n) if i not in basis)
        _, blocker = min(((cube.b[i] - dot(cube.rows[i], point)) / rate, i) for rate, i in rates if rate > 0)
        basis, visited = basis ^ {rows[released], blocker}, visited + 1


@klee_minty.check(Verdict.SUPPORTED, Method.EXACT, Control("the greatest index in place of the least", rule=max))
def blands_rule(trial: Trial, rule: Callable[[Iterable[int]], int] = min) -> str:
    """Exact runs, with every nonzero entry of A and b changed by up to 10%."""

    def noisy(entries: Vector) -> list[fmpq]:
        return [entry * fmpq(trial.random.randint(900, 1100), 1000) for entry in entries]

    largest = trial.choose(8, 13)
    for d in range(2, largest + 1):
        cube = families.klee_minty(d)
        cube = Polyhedron(cube.name, [noisy(row) for row in cube.rows], noisy(cube.b))
        trial.at_most("2ᵈ against the vertices visited", 2**d, _simplex_length(cube, rule), at=cube)
    return f"one perturbation for each d from 2 to {largest}"


_LINEAR = Control("1/η in place of 1/√η", exponent=1)
_HALF = Rational(1, 2)


def _needed(inverse_eta: Expression, exponent: Expression) -> Expression:
    return inverse_eta**exponent * Rational(1, 2)


near_ball = load_claim("sqrt-lower-bound", _needed(1 / term("η"), _HALF))


@near_ball.check(Verdict.SUPPORTED, Method.ENUMERATION, _LINEAR)
def any_pivot_rule(trial: Trial, exponent: Expression = _HALF) -> str:
    """Two rows that are far apart meet outside the shell, so each pivot turns by little. This covers every rule."""
    sizes = trial.choose((16, 128, 1024), (16, 128, 1024, 8192))
    for inverse_eta in sizes:
        shape, span = families.polygon(2 * inverse_eta), 1
        for first in range(shape.n):
            # Further rows meet the first one further out, and so violate the same middle row.
            while dot(
                shape.rows[(first + (span + 1) // 2) % shape.n],
                shape.point(frozenset({first, (first + span + 1) % shape.n}), shape.b),
            ) <= 1 + fmpq(1, inverse_eta):
                span += 1
        trial.at_most(f"η = 1/{inverse_eta}", _needed(inverse_eta, exponent), math.ceil((shape.n // 2 - 1) / span))
    return f"polygons with 2/η sides, for 1/η in {sizes}"


@near_ball.check(Verdict.SUPPORTED, Method.PATHS, _LINEAR)
def shadow_paths(trial: Trial, exponent: Expression = _HALF) -> str:
    """Shadow paths from the minimum of c to its maximum, with each right-hand side drawn from [1, 1 + η]."""
    sizes = trial.choose((16, 64, 128), (16, 64, 256, 1024))
    for inverse_eta in sizes:
        shape = families.polygon(2 * inverse_eta)
        rhs = [1 + sampling.dyadic(trial.random.random()) / inverse_eta for _ in shape.rows]
        path = shadow_path(shape, rhs, unit(2, 1), unit(2, 0), fmpq(-(2**40)), fmpq(2**40))
        trial.at_most(f"η = 1/{inverse_eta}", _needed(inverse_eta, exponent), len(path.vertices) - 1)
    return f"polygons with 2/η sides, for 1/η in {sizes}"
