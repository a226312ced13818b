"""The LPs of section 4 exactly as the paper writes them, Phase I with its extra variable s included."""

import itertools
import random
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from btb_exact.solver.interface import (
    ONE,
    STAGES,
    ZERO,
    DualRay,
    Ending,
    Instance,
    draw_instance,
    engines,
    follow_book,
    to_book_form,
)
from certificates import Column, Model, Row
from proofs_check.geometry.families import with_bounds
from proofs_check.geometry.polyhedra import Basis, Polyhedron, Vector, unit

FAR = fmpq(2**400)
"""This stands for t = ∞, or ε = 0⁺. It lies beyond every breakpoint of the small LPs that are built here."""


def book_instance(
    rows: Sequence[Sequence[int]],
    b: Sequence[int],
    c: Sequence[int],
    seed: int,
    feas_tol: Fraction,
    auxiliary: str = "sphere",
) -> Instance:
    """Let the solver scale and perturb the LP that maximises c·x subject to rows·x <= b and x >= 0."""
    model = Model(
        tuple(Column(f"x{j}", Fraction(cost)) for j, cost in enumerate(c)),
        tuple(
            Row(f"r{i}", {j: Fraction(a) for j, a in enumerate(row) if a}, upper=Fraction(bound))
            for i, (row, bound) in enumerate(zip(rows, b, strict=True))
        ),
        maximize=True,
    )
    return draw_instance(to_book_form(model), seed, feas_tol, feas_tol, auxiliary=auxiliary)


def random_instance(source: random.Random, *, feasible: bool = False, auxiliary: str = "sphere") -> Instance:
    """Draw a small degenerate LP. Its last row makes it bounded."""
    d, n = source.randint(1, 3), source.randint(1, 4)
    rows = [[source.randint(-2, 2) for _ in range(d)] for _ in range(n)]
    if feasible:
        inside = [source.randint(0, 1) for _ in range(d)]
        b = [sum(a * x for a, x in zip(row, inside, strict=True)) + source.choice((0, 0, 1)) for row in rows]
    else:
        b = [source.randint(-2, 2) for _ in rows]
    c = [source.randint(-2, 2) for _ in range(d)]
    feas_tol = Fraction(1, source.choice((8, 10**6)))
    return book_instance([*rows, [1] * d], [*b, 3], c, source.getrandbits(32), feas_tol, auxiliary)


def initial_lp(instance: Instance) -> Polyhedron:
    return Polyhedron("initial-basis LP", with_bounds(instance.form.matrix), instance.initial_rhs)


def perturbed_lp(instance: Instance) -> Polyhedron:
    return Polyhedron("perturbed LP", with_bounds(instance.form.matrix), instance.perturbed_rhs)


def s_range(instance: Instance) -> fmpq:
    """Return ‖b‖∞, or feasTol·√ln n if that is more. The paper excludes that case, where the range changes no path."""
    return max([instance.tau, *map(abs, instance.form.b)])


def phase_one_lp(instance: Instance, sign: int = 1) -> Polyhedron:
    """Build the Phase I LP. Its constraints keep the solver's numbers, and are followed by s >= 0 and s <= ‖b‖∞.

    Lemmas 6 and 9 print the coefficients of s in the rows of A with `sign` -1.
    """
    d, top = instance.form.matrix.width, s_range(instance)
    column = [sign * (bound - instance.tau) / top for bound in instance.form.b] + [instance.feas_tol / (2 * top)] * d
    rows = [[*row, entry] for row, entry in zip(with_bounds(instance.form.matrix), column, strict=True)]
    return Polyhedron("Phase I LP", [*rows, unit(d + 1, d, -1), unit(d + 1, d)], [*instance.perturbed_rhs, ZERO, top])


def literal_phase_one(instance: Instance, theta: Vector) -> list[Basis]:
    """Enumerate both shadow paths of Phase I in d + 1 dimensions, and list the constraints tight along each edge."""
    lp, d = phase_one_lp(instance), len(theta)
    bases = lp.shadow_bases(lp.b, [*theta, instance.theta_bar[-1]], [ZERO] * d + [-ONE], -FAR, FAR)
    return [first & second for first, second in itertools.pairwise(bases)]


@dataclass(frozen=True)
class SolverRun:
    """The bases of each stage that was reached, the first and the last included."""

    bases: dict[str, list[Basis]]
    ending: Ending


def run_solver(instance: Instance) -> SolverRun:
    arithmetic = engines.create("exact", instance.form.matrix)
    before_pivots: list[tuple[int, Basis]] = []
    ending = follow_book(
        arithmetic, instance, lambda stage, *_: before_pivots.append((STAGES.index(stage), frozenset(arithmetic.basis)))
    )
    reached = STAGES[:2] if isinstance(ending.stop, DualRay) else STAGES
    bases = {}
    for index, stage in enumerate(reached):
        last = next((basis for later, basis in before_pivots if later > index), frozenset(arithmetic.basis))
        bases[stage] = [basis for own, basis in before_pivots if own == index] + [last]
    return SolverRun(bases=bases, ending=ending)
