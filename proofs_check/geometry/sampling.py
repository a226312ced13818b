"""The random choices of section 5, untruncated. Each is drawn in doubles and rounded to a multiple of 2**-40."""

import math
import random

from flint import arb, fmpq

from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import Setting
from proofs_check.geometry.polyhedra import Vector
from proofs_check.rigour.balls import enclose
from proofs_check.rigour.inequalities import plain

ETA = fmpq(1, 64)
GAMMA = fmpq(4)
"""The perturbations' scale and offset, wherever a check does not vary them."""

_GRID = 2**40


def dyadic(value: float) -> fmpq:
    return fmpq(round(value * _GRID), _GRID)


def laplace(source: random.Random) -> fmpq:
    return dyadic(source.expovariate(1) * source.choice((-1, 1)))


def perturb(source: random.Random, b: Vector, eta: fmpq = ETA, gamma: fmpq = GAMMA) -> list[fmpq]:
    """Draw a (b, η, γ)-exponentially distributed vector: each entry is b + γη, plus Laplace noise of scale η."""
    return [entry + eta * (gamma + laplace(source)) for entry in b]


def on_sphere(source: random.Random, d: int, radius: float = 1) -> list[fmpq]:
    gaussian = [source.gauss() for _ in range(d)]
    scale = radius / math.hypot(*gaussian)
    return [dyadic(entry * scale) for entry in gaussian]


def exponential(source: random.Random, d: int) -> list[fmpq]:
    """Draw a vector with density proportional to exp(-‖z‖), which is the paper's L-exponential law for L = 1."""
    return on_sphere(source, d, source.gammavariate(d, 1))


def row_weights(source: random.Random, n: int) -> list[fmpq]:
    """Draw the λ of z = Aᵀλ, whose entries are independent standard exponentials."""
    return [dyadic(source.expovariate(1)) for _ in range(n)]


def good_slack(eta: fmpq | arb, n: int, d: int) -> arb:
    """Enclose the slack ω from which Definition 14 calls a basis good."""
    return arb(eta) * enclose(plain(lemmas.good_slack(Setting(n=n, d=d, eta=1))))


def good_multiplier(d: int) -> arb:
    """Enclose the multiplier m from which Definition 21 calls a basis good, for L = 1."""
    return enclose(lemmas.good_multiplier(Setting(d=d, rate=1)))
