"""Lemmas 6 and 9: how small ε must be for the two ends of Phase I to lie on their faces."""

import functools
from fractions import Fraction

from flint import arb, fmpq
from sympy import solve

from btb_exact.solver.interface import Instance
from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL, Setting
from proofs_check.geometry.paths import maximum, shadow_path
from proofs_check.geometry.phase_one import (
    FAR,
    book_instance,
    initial_lp,
    perturbed_lp,
    phase_one_lp,
    random_instance,
    s_range,
)
from proofs_check.geometry.polyhedra import Polyhedron, dot, unit, vector
from proofs_check.rigour.balls import Expression, enclose, rational_bounds, singular_range, symbolic
from proofs_check.rigour.symbols import real
from proofs_check.tex import term
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

_INVERSE = 1 / term(r"s_{\min}")
_S_BOUNDS = (unit(2, 1, -1), unit(2, 1))
_WITHOUT_SINGULAR_VALUE = Control("the threshold ε ≤ 1", weight=0)


def inverse_threshold(face: Polyhedron, weight: int = 1) -> arb:
    """Return 1 + 2√d / s_min, where s_min is the least singular value of a feasible basis of the face."""
    least = (singular_range(face.submatrix(basis))[0] for basis in face.feasible_bases(face.b))
    _, inverse = rational_bounds(1 / functools.reduce(arb.min, least))
    return enclose(1 / lemmas.TOP_FACE.says(Setting(d=face.d), weight * symbolic(inverse)))


def _reaches_face(trial: Trial, instance: Instance, direction: int, sign: int, weight: int) -> None:
    """Find the exact 1/ε from which on the optimum of ±s + ε·θ̄ stays on its face."""
    lp, theta_bar = phase_one_lp(instance, sign), instance.theta_bar
    path = shadow_path(lp, lp.b, theta_bar, unit(lp.d, lp.d - 1, direction), fmpq(0), FAR)
    last, face = path.vertices[-1], initial_lp(instance) if direction > 0 else perturbed_lp(instance)
    trial.holds("s reaches its bound", last.c_value == (s_range(instance) if direction > 0 else 0), at=path)
    needed = arb(last.t_enter) / arb(dot(theta_bar, theta_bar)).sqrt()
    trial.at_most(f"1/ε, d = {face.d}", needed, inverse_threshold(face, weight), at=path)


top = load_claim("lem:phase0opt", lemmas.TOP_FACE.says(GENERAL, _INVERSE))


@top.check(Verdict.REFUTED, Method.EXACT, Control("the plus sign", sign=1))
def minus_sign(trial: Trial, sign: int = -1) -> str:
    """Take x ≤ 1 and -x ≤ -1, with feasTol = 10⁻⁶ and each perturbation at its mean. No feasible point has s = 1."""
    feas_tol = fmpq(1, 10**6)
    tau, _ = rational_bounds(arb(2).log().sqrt() * feas_tol)  # Rounding τ down only enlarges the set.
    rows = [vector(1, sign * (1 - tau)), vector(-1, sign * (-1 - tau)), vector(-1, feas_tol / 2), *_S_BOUNDS]
    lp = Polyhedron("Phase I LP", rows, vector(1 + feas_tol / 2, -1 + feas_tol / 2, feas_tol / 2, 0, 1))
    greatest = max(lp.point(basis, lp.b)[1] for basis in lp.feasible_bases(lp.b))
    trial.at_most("‖b‖∞ against the greatest feasible s", 1, greatest, at="A = (1; -1), b = (1, -1)")
    return "one LP"


@top.check(Verdict.REFUTED, Method.EXACT, Control("b = 1", b=fmpq(1)))
def one_row(trial: Trial, b: fmpq = fmpq(1, 10**8)) -> str:  # noqa: B008
    """Even the plus sign fails for the single row x ≤ 10⁻⁸, with feasTol = 10⁻⁶, θ̄ = (-4/5, 3/5) and ε = 1/3."""
    half, epsilon = fmpq(1, 2 * 10**6), fmpq(1, 3)
    face = Polyhedron("initial-basis LP", [vector(1), vector(-1)], vector(half, 0))
    trial.require("ε is within the threshold", inverse_threshold(face) <= 1 / epsilon)
    lp = Polyhedron("Phase I LP", [vector(1, 1), vector(-1, half / b), *_S_BOUNDS], vector(b + half, half, 0, b))
    optimum = maximum(lp, lp.b, vector(epsilon * fmpq(-4, 5), 1 + epsilon * fmpq(3, 5)))
    assert optimum is not None
    trial.at_most("‖b‖∞ against s*", b, lp.point(optimum.basis, lp.b)[1], at=f"A = (1), b = {b}")
    return "one LP"


@top.correction(Verdict.SUPPORTED, Method.PATHS, _WITHOUT_SINGULAR_VALUE)
def plus_sign(trial: Trial, weight: int = 1) -> str:
    """The exact ε at which the optimum leaves the face is compared with the threshold, enclosed in a ball."""
    for _ in range(count := trial.count(60)):
        _reaches_face(trial, random_instance(trial.random), 1, 1, weight)
    return f"{count} small degenerate LPs, feasible or not"


bottom = load_claim("lem:phase1opt", lemmas.BOTTOM_FACE.says(GENERAL, _INVERSE))


@bottom.check(Verdict.SUPPORTED, Method.PATHS, _WITHOUT_SINGULAR_VALUE)
def either_sign(trial: Trial, weight: int = 1) -> str:
    """The exact ε at which the optimum leaves the face is compared with the threshold, enclosed in a ball."""
    for _ in range(count := trial.count(40)):
        instance = random_instance(trial.random, feasible=True)
        for sign in (-1, 1):
            _reaches_face(trial, instance, -1, sign, weight)
    return f"{count} small degenerate LPs, each with both signs"


_TILT, _WEIGHTED, _PRINTED_SIGN = term(r"\varepsilon\bar{\theta}_{d+1}"), term(r"m^{\top}\lambda"), -1


def _multiplier(direction: int, sign: int) -> Expression:
    return 1 + direction * _TILT + sign * _WEIGHTED


def _solve_last_coordinate(trial: Trial, direction: int, sign: int) -> str:
    """In the coordinate s, the basic rows must add up to the objective: column·λ ± μ = ε·θ̄[d+1] ± 1."""
    (multiplier,) = solve(_WEIGHTED + direction * (mu := real("mu")) - (_TILT + direction), mu)
    trial.identity("multiplier", multiplier, _multiplier(direction, sign))
    return "all d and all bases on the face"


top_multiplier = load_claim("eq:multiplierinphase0opt", _multiplier(1, _PRINTED_SIGN))


@top_multiplier.check(Verdict.PROVED, Method.SYMBOLIC, Control("a plus sign before m·λ", sign=1))
def last_coordinate(trial: Trial, sign: int = _PRINTED_SIGN) -> str:
    """Solve the equation of the coordinate s."""
    return _solve_last_coordinate(trial, 1, sign)


bottom_multiplier = load_claim(
    "eq:multiplierinphase1opt", _multiplier(-1, _PRINTED_SIGN), corrected=[_multiplier(-1, -_PRINTED_SIGN)]
)


@bottom_multiplier.check(Verdict.REFUTED, Method.EXACT, Control("a plus sign before m·λ", sign=1))
def one_basis(trial: Trial, sign: int = _PRINTED_SIGN) -> str:
    """Maximise x subject to x ≤ 1 (twice), with θ̄ = (4/5, 3/5) and ε = 1/3. The basis is row 1 with s ≥ 0."""
    lp = phase_one_lp(book_instance([[1], [1]], [1, 1], [1], 0, Fraction(1, 2**20)))
    tilt = fmpq(1, 3) * fmpq(3, 5)
    weight, multiplier = lp.multipliers(frozenset({0, 3}), vector(fmpq(1, 3) * fmpq(4, 5), tilt - 1))
    formula = 1 - tilt + sign * lp.rows[0][1] * weight
    trial.at_most("the multiplier against the formula", multiplier, formula)
    return "one basis"


@bottom_multiplier.correction(Verdict.PROVED, Method.SYMBOLIC, Control("the printed sign", sign=-1))
def corrected_last_coordinate(trial: Trial, sign: int = -_PRINTED_SIGN) -> str:
    """Solve the equation of the coordinate s."""
    return _solve_last_coordinate(trial, -1, sign)
