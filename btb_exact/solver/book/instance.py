"""The random choices of a run: perturbed bounds and the auxiliary objective.

Samples are dyadic rationals, so every engine sees the same instance. They come from
`random.Random.random` alone, whose stream Python keeps the same across versions.
"""

import math
import random
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb, fmpq

from btb_exact.solver.book.form import BookForm
from btb_exact.solver.control import checkpoint
from btb_exact.solver.linalg.matrix import ONE, ZERO, Matrix, combine_normals
from btb_exact.solver.linalg.precision import working_precision
from btb_exact.solver.linalg.rationals import ceil_log2, power_of_two, to_fmpq
from btb_exact.solver.options import AUXILIARIES, DEFAULT_TOLERANCE, DISTRIBUTIONS
from btb_exact.solver.simplex.tableau import shift_to_origin
from certificates.checker import row_scale

# Their sum is below a double's 53 bits, so that a tolerance times a sample is exact.
_TOLERANCE_BITS = 12
_SAMPLE_BITS = 40


@dataclass(frozen=True, eq=False)
class Instance:
    """A book form with everything random drawn."""

    form: BookForm
    feas_tol: fmpq
    """The working tolerance: no larger than the user's, in the units of the scaled rows."""
    opt_tol: fmpq
    distribution: str
    noise: list[fmpq]
    """How far each of the n + d constraints is relaxed; strictly between 0 and `feas_tol`."""
    theta_bar: list[fmpq]
    """A Gaussian direction in d + 1 dimensions, scaled so that its first d entries have a norm just under 1."""
    tau: fmpq
    """feas_tol * sqrt(ln n), rounded up."""
    auxiliary: str = "sphere"
    """With "rows", θ is not Gaussian but Aᵀλ / `row_objective_scale`, and the last entry of `theta_bar` is 0."""

    @property
    def theta(self) -> list[fmpq]:
        return self.theta_bar[:-1]

    @cached_property
    def initial_rhs(self) -> list[fmpq]:
        """The right-hand side of the Initial Basis LP, which is Phase I's where s is greatest."""
        n, middle = self.form.matrix.height, self.feas_tol / 2
        return [self.tau + p for p in self.noise[:n]] + [p - middle for p in self.noise[n:]]

    @cached_property
    def perturbed_rhs(self) -> list[fmpq]:
        return [h + p for h, p in zip(self.form.data.rhs, self.noise, strict=True)]


def draw_instance(
    form: BookForm,
    seed: int = 0,
    feas_tol: Fraction = DEFAULT_TOLERANCE,
    opt_tol: Fraction = DEFAULT_TOLERANCE,
    *,
    absolute: bool = False,
    distribution: str = "laplace",
    auxiliary: str = "sphere",
) -> Instance:
    """Draw until both of the paper's rejection tests pass: noise within tolerance, and a feasible first corner."""
    if distribution not in DISTRIBUTIONS:
        raise ValueError(f"perturbation must be one of {', '.join(DISTRIBUTIONS)}, not {distribution!r}")
    if auxiliary not in AUXILIARIES:
        raise ValueError(f"auxiliary must be one of {', '.join(AUXILIARIES)}, not {auxiliary!r}")
    n, d = form.matrix.height, form.matrix.width
    source = random.Random(f"btb {seed}")
    tolerance = working_tolerance(form, feas_tol, absolute)
    with working_precision():
        root_log = arb(max(n, 2)).log().sqrt() * 2**_TOLERANCE_BITS
        tau = tolerance * fmpq(root_log.upper().ceil().unique_fmpz(), 2**_TOLERANCE_BITS)
    theta_bar = _direction(source, d)  # Drawn in any case, so that a seed has the same noise with either θ.
    if auxiliary == "rows":
        theta_bar = [*_row_objective(form.matrix, seed), ZERO]
    scale = 1 / (4 * math.log(max(n, 2) + d)) if distribution == "laplace" else None
    while True:
        checkpoint()
        noise = [tolerance * _unit_sample(source, scale) for _ in range(n + d)]
        instance = Instance(
            form, tolerance, round_down(to_fmpq(opt_tol)), distribution, noise, theta_bar, tau, auxiliary
        )
        if all(slack >= 0 for slack in shift_to_origin(form.matrix, instance.initial_rhs).values()):
            return instance


def row_objective_scale(matrix: Matrix) -> fmpq:
    """Return a power of two above ‖Aᵀλ‖∞ for every λ that can be drawn. The path's bound needs it fixed before λ."""
    longest = max((sum(map(abs, column.values()), ZERO) for column in matrix.columns), default=ZERO)
    return power_of_two(ceil_log2(_weight_cap(matrix) * (1 + longest)))


@working_precision()
def _weight_cap(matrix: Matrix) -> int:
    """Return ⌈2 ln(n + d)⌉. Any of n + d exponential weights exceeds it with probability at most 1 / (n + d) in all."""
    return int(float((2 * arb(max(matrix.height + matrix.width, 2)).log()).upper().ceil()))


def _row_objective(matrix: Matrix, seed: int) -> list[fmpq]:
    """Draw a positive combination of the constraints' normals, which is bounded on every set with those normals."""
    source, unit, cap = random.Random(f"btb rows {seed}"), 2**_SAMPLE_BITS, _weight_cap(matrix)
    scale = row_objective_scale(matrix) * unit
    weights: dict[int, fmpq] = {}
    while len(weights) < matrix.height + matrix.width:
        if 0 < (steps := round(-unit * math.log(1 - source.random()))) < cap * unit:
            weights[len(weights)] = steps / scale
    return combine_normals(matrix, weights)


def working_tolerance(form: BookForm, feas_tol: Fraction, absolute: bool) -> fmpq:
    """Shrink the user's tolerance so that no scaled row is relaxed by more than its certificate may allow."""
    least = ONE
    rows = {origin.position: f for origin, f in zip(form.origins, form.factors, strict=False) if origin.kind == "row"}
    # A row was divided by its own `row_scale`, unless a column of it was fixed or split.
    copies = Counter(origin.position for origin in form.origins[form.matrix.height :])
    changed = {j for j in range(len(form.model.columns)) if copies[j] != 1}
    for position, factor in rows.items():
        row = form.model.rows[position]
        if absolute:
            least = min(least, abs(factor))
        elif not changed.isdisjoint(row.coefficients):
            least = min(least, to_fmpq(row_scale(row)) * abs(factor))
    return round_down(to_fmpq(feas_tol) * least)


def round_down(value: fmpq) -> fmpq:
    unit = power_of_two(ceil_log2(value) - _TOLERANCE_BITS)
    return (value / unit).floor() * unit


def _unit_sample(source: random.Random, laplace_scale: float | None) -> fmpq:
    """Draw a sample symmetric about 1/2 and strictly between 0 and 1. It is uniform if there is no scale."""
    half = 2 ** (_SAMPLE_BITS - 1)
    while True:
        sign = 1 if source.random() < 0.5 else -1
        uniform = 1 - source.random()
        distance = uniform / 2 if laplace_scale is None else -laplace_scale * math.log(uniform)
        steps = round(distance * 2 * half)
        if steps < half:
            return fmpq(half + sign * steps, 2 * half)


def _direction(source: random.Random, d: int) -> list[fmpq]:
    """Draw Gaussians by Box-Muller, and divide them by a strict upper bound on the norm of the first d."""
    if d == 0:
        return [ZERO]
    unit = 2**_SAMPLE_BITS
    gaussian = [
        round(unit * math.sqrt(-2 * math.log(1 - source.random())) * math.cos(2 * math.pi * source.random()))
        for _ in range(d + 1)
    ]
    norm = math.isqrt(sum(g * g for g in gaussian[:d])) + 1
    return [fmpq(abs(g) * unit // norm, unit) * (1 if g > 0 else -1) for g in gaussian]
