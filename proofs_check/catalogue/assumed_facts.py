"""The facts about the distributions that the Coq proofs assume. Each check has the name of its fact."""

import math
from collections.abc import Callable

from flint import arb, fmpq
from sympy import Rational, exp, integrate, oo, pi, sqrt

from btb_exact.lab import bounds
from btb_exact.solver.interface import ONE, ZERO
from proofs_check.claims import Control, Method, load_claim
from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import maximum
from proofs_check.geometry.polyhedra import Vector, dot, vector, window
from proofs_check.rigour.balls import Expression, rational_bounds
from proofs_check.rigour.laplace import hazard
from proofs_check.rigour.symbols import positive
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

facts = load_claim("assumed-facts")

_TRIANGLE, _BASIS, _C = families.polygon(3), frozenset({0, 1}), vector(1, 0)


def _sampled(description: str, **arguments: object) -> Callable[[Callable[..., str]], Callable[..., str]]:
    return facts.check(Verdict.SUPPORTED, Method.SAMPLING, Control(description, **arguments))


def _in_d(z: Vector, level: fmpq = ZERO) -> bool:
    """Say whether the multipliers of the fixed basis all reach the level at some t in [0, 2]."""
    return window(_TRIANGLE.lines(_BASIS, z, _C), ZERO, fmpq(2), level) is not None


def _exponential_law(x: arb) -> arb:
    return -(-x).expm1()


@_sampled("noise of the scale 2η", scale=2)
def laplace(trial: Trial, scale: int = 1) -> str:
    """Given a basis's entries of b̂, its slacks reach s with the probability Π tail(uᵢ + s/η). At the least slack,
    that product must then be uniformly distributed."""
    shape, exponents = families.single_point(5), []
    for _ in range(trial.count(1500)):
        rhs = sampling.perturb(trial.random, shape.b, fmpq(scale), ZERO)
        slacks = shape.slacks(_BASIS, rhs)
        least = min(slacks[2:])
        exponents.append(rational_bounds(sum((hazard(arb(rhs[i] - slacks[i] + least)) for i in (2, 3, 4)), arb(0)))[0])
    trial.follows_law("minus its logarithm", exponents, _exponential_law)
    return f"{len(exponents)} perturbations of 5 rows"


@_sampled("z is read off b̂", coupled=True)
def independence(trial: Trial, coupled: bool = False) -> str:
    """The noise in the row outside a triangle's basis keeps its law among the draws in which that basis is in D."""
    slacks = []
    for _ in range(trial.count(1500)):
        rhs = sampling.perturb(trial.random, vector(0, 0, 0), ONE, ZERO)
        if _in_d([rhs[2], rhs[2]] if coupled else sampling.exponential(trial.random, 2)):
            slacks.append(rhs[2])
    trial.follows_law("given D", slacks, lambda x: _exponential_law(hazard(x)))
    return f"{len(slacks)} draws in D"


def _shift_keeps(trial: Trial, draw: Callable[[], Vector], cost: Callable[[arb], arb], count: int) -> str:
    """Moving z back by m times the sum of the basis's rows lowers its multipliers by m."""
    m = bounds.multiplier_threshold(2)
    counts = [(_in_d(z, rational_bounds(m)[1]), _in_d(z)) for z in (draw() for _ in range(trial.count(count)))]
    trial.share_at_least("one basis of a triangle", counts, rational_bounds((-cost(m)).exp())[1], most=1)
    return f"{len(counts)} samples"


@_sampled("a z that is 8 times shorter", divisor=8)
def log_lipschitz(trial: Trial, divisor: int = 1) -> str:
    """For a 1-exponential z, moving the event D by v keeps a share exp(-‖v‖) of its probability."""
    total = _TRIANGLE.combination(vector(1, 1, 0))

    def draw() -> Vector:
        return [entry / divisor for entry in sampling.exponential(trial.random, 2)]

    return _shift_keeps(trial, draw, lambda m: m * arb(dot(total, total)).sqrt(), 16000)


@_sampled("weights of the mean 1/8", divisor=8)
def memoryless(trial: Trial, divisor: int = 1) -> str:
    """For z = Aᵀλ, adding m to the weights of a basis keeps a share exp(-md) of the probability of D."""

    def draw() -> Vector:
        return _TRIANGLE.combination([weight / divisor for weight in sampling.row_weights(trial.random, 3)])

    return _shift_keeps(trial, draw, lambda m: 2 * m, 5000)


@_sampled("the shape d + 1", extra=1)
def gamma_radius(trial: Trial, extra: int = 0) -> str:
    """Among the draws of z in a half-space, Pr[‖z‖ ≤ r] is 1 - exp(-r)·Σ rᵏ/k!, where k runs below d."""
    for d in (1, 2, 3):

        def law(square: arb, terms: int = d + extra) -> arb:
            return 1 - (-square.sqrt()).exp() * sum(square.sqrt() ** k / math.factorial(k) for k in range(terms))

        draws = [sampling.exponential(trial.random, d) for _ in range(trial.count(1500))]
        trial.follows_law(f"d = {d}", [dot(z, z) for z in draws if z[0] > 0], law)
    return "d = 1, 2 and 3"


@_sampled("the end of the path depends on θ", adapted=True)
def half_width(trial: Trial, adapted: bool = False) -> str:
    """From a maximiser of θ to one of c, θ·x falls by half the width on average. Equality holds, so the check allows a
    twentieth of the diameter more. Lemma 18 gives the mean d of the radius."""
    corners = [_TRIANGLE.point(basis, _TRIANGLE.b) for basis in _TRIANGLE.inverses]
    best, excess = max(corners, key=lambda x: dot(_C, x)), []
    for _ in range(trial.count(5000)):
        theta = sampling.on_sphere(trial.random, 2)
        low, _, high = sorted(dot(theta, x) for x in corners)
        excess.append(high - (low if adapted else dot(theta, best)) - (high - low) / 2)
    trial.mean_at_most("a triangle", excess, arb(12).sqrt() / 20, within=(-2, 2))
    return f"{len(excess)} directions"


@_sampled("π d/4 under the root", divisor=4)
def diameter(trial: Trial, divisor: int = 2) -> str:
    """The range of c·x is at most ‖c‖·√(πd/2) times the mean width. A segment along c is the worst case."""
    widths = [-abs(sampling.on_sphere(trial.random, 2)[0]) for _ in range(trial.count(4000))]
    trial.mean_at_most("minus the width of a unit segment", widths, -(arb.pi() * 2 / divisor).rsqrt(), within=(-1, 0))
    return f"{len(widths)} directions in the plane"


@facts.step(Verdict.PROVED, Method.SYMBOLIC, Control("0.99 times the diameter", share=Rational(99, 100)))
def diameter_in_each_dimension(trial: Trial, share: Expression = 1) -> str:
    """For a Gaussian g, the segment's mean width is E|g₁|/E‖g‖, and E‖g‖ is at most the root of E‖g‖² = d."""
    r, d = positive("r d")
    first, second = (2 * integrate(r**power * exp(-(r**2) / 2), (r, 0, oo)) / sqrt(2 * pi) for power in (1, 2))
    trial.identity("diameter over mean width", sqrt(d * second) / first, share * sqrt(pi * d / 2))
    return "all d"


@_sampled("weights of the mean 2", mean=2)
def unit_weights(trial: Trial, mean: int = 1) -> str:
    """At the optimum of a perturbed triangle only one slack is not 0. So λ·s/‖s‖₁ must be standard exponential."""
    ratios = []
    for _ in range(trial.count(600)):
        rhs = sampling.perturb(trial.random, _TRIANGLE.b)
        if best := maximum(_TRIANGLE, rhs, _C):
            slacks = _TRIANGLE.slacks(best.basis, rhs)
            ratios.append(mean * dot(sampling.row_weights(trial.random, 3), slacks) / sum(slacks, ZERO))
    trial.follows_law("λ·s/‖s‖₁", ratios, _exponential_law)
    return f"{len(ratios)} samples"


@_sampled("‖y‖∞ for ‖y‖₁", norm=3)
def least_ratio(trial: Trial, norm: int = 6) -> str:
    """For y = (1, 2, 3), X = ‖y‖₁·min λᵢ/yᵢ is standard exponential. The mean of -ln X is then Euler's constant."""
    draws = (sampling.row_weights(trial.random, 3) for _ in range(trial.count(2000)))
    ratios = [norm * min(weight / (i + 1) for i, weight in enumerate(weights)) for weights in draws]
    trial.follows_law("X", ratios, _exponential_law)
    allowed = bounds.row_objective_progress(total_slack=ONE, dual_norm=0, horizon=0) ** 2
    trial.at_most("Euler's constant", arb.const_euler(), allowed)
    return f"{len(ratios)} samples"
