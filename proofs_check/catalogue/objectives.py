"""The laws of the auxiliary objective."""

import itertools
from fractions import Fraction

from flint import arb, fmpq
from sympy import Rational, cos, diff, exp, factorial, gamma, integrate, log, oo, sin, sqrt

from btb_exact.solver.interface import draw_instance, to_book_form
from certificates import Column, Model
from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL, Setting
from proofs_check.geometry import sampling
from proofs_check.geometry.polyhedra import Vector, dot
from proofs_check.rigour.balls import Expression, enclose, exact
from proofs_check.rigour.inequalities import plain
from proofs_check.rigour.symbols import counting, positive, real
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

d, k = counting("d k")
r, rate, ball_volume = positive("r L V")
_TAIL_FACTOR = plain(lemmas.TAIL_RADIUS.says(Setting(n=2, d=1, rate=1))) / log(2)
_DENSITY_AT_ZERO, _MOMENT = rate**d / (factorial(d) * ball_volume), factorial(k + d - 1) / (rate**k * factorial(d - 1))
_PRINTED, _MEANT, _INTEGRAL = k * (1 - r ** (d + k - 1)), k * r ** (k - 1) - k * r ** (d + k - 1), d / (d + k)
_BETA = Rational(1, 2), d / 2


def radial_integral(power: Expression, decay: Expression = rate) -> Expression:
    """The integral of ‖x‖^power · exp(-decay·‖x‖) over d dimensions. The unit sphere has d times the ball's volume."""
    return d * ball_volume * integrate(r ** (d - 1 + power) * exp(-decay * r), (r, 0, oo))


exponential = load_claim("def:lexponential")


@exponential.check(Verdict.PROVED, Method.SYMBOLIC, Control("a mass that does not depend on L", power=0))
def finite_mass(trial: Trial, power: Expression = d) -> str:
    """The integral over all of space is finite and positive."""
    trial.identity("mass", radial_integral(0), d * ball_volume * gamma(d) / rate**power)
    return "all d and L"


@exponential.step(Verdict.SUPPORTED, Method.SAMPLING, Control("the law of one dimension more", shape=4))
def samples_used_here(trial: Trial, shape: int = 3) -> str:
    """For d = 3, the sampler's norms follow the Gamma law, and a coordinate of its directions is uniform."""
    points = [sampling.exponential(trial.random, 3) for _ in range(trial.count(2000))]
    squares = [dot(point, point) for point in points]
    trial.follows_law("norm", squares, lambda square: square.sqrt().gamma_lower(shape, regularized=1))
    shares = [point[0] * abs(point[0]) / square for point, square in zip(points, squares, strict=True)]
    trial.follows_law("direction", shares, lambda share: (1 + share.sgn() * abs(share).sqrt()) / 2)
    return f"{len(points)} samples"


def _is_a_gaussian_direction(trial: Trial, direction: Vector) -> None:
    """Of each four coordinates, independently of the others, the first two hold a uniform share of the squared norm,
    and the ratio of the last two has Cauchy's law."""
    fours = [direction[j : j + 4] for j in range(0, len(direction), 4)]
    trial.follows_law("share", [dot(four[:2], four[:2]) / dot(four, four) for four in fours], lambda share: share)
    ratios = [four[2] / abs(four[3]) for four in fours if four[3]]
    trial.follows_law("ratio", ratios, lambda ratio: ratio.atan() / arb.pi() + fmpq(1, 2))


@exponential.step(Verdict.SUPPORTED, Method.SAMPLING, Control("no negative coordinate", fold=True))
def directions_used_here(trial: Trial, fold: bool = False) -> str:
    """In many dimensions, where a point of a cube would not, the sampler's direction has the laws of a Gaussian one."""
    direction = sampling.on_sphere(trial.random, 4 * trial.count(6000))
    _is_a_gaussian_direction(trial, [abs(entry) for entry in direction] if fold else direction)
    return f"one direction with d = {len(direction)}"


moments = load_claim("fact:norm_exp_distr", _DENSITY_AT_ZERO, _MOMENT)


@moments.check(Verdict.PROVED, Method.SYMBOLIC, Control("(k + d)! in the numerator", moment=(k + d) * _MOMENT))
def radial_integrals(trial: Trial, moment: Expression = _MOMENT) -> str:
    """Integrate in polar coordinates."""
    constant = _DENSITY_AT_ZERO
    trial.identity("mass", constant * radial_integral(0), 1)
    trial.identity("moment", constant * radial_integral(k), moment)
    trial.identity("mean", constant * radial_integral(1), lemmas.MEAN_NORM.says(Setting(d=d, rate=rate)))
    return "all d, k and L"


integrand = load_claim("moment-integrand", _PRINTED, _INTEGRAL, corrected=[_MEANT, _INTEGRAL])


@integrand.check(Verdict.REFUTED, Method.SYMBOLIC, Control("the corrected integrand", f=_MEANT))
def printed_integrand(trial: Trial, f: Expression = _PRINTED) -> str:
    """Integrate for d = 3 and k = 2."""
    point = {d: 3, k: 2}
    value = integrate(f.subs(point), (r, 0, 1))
    trial.at_most("the integral against d/(d + k)", value, _INTEGRAL.subs(point), at="d = 3, k = 2")
    return "d = 3, k = 2"


@integrand.correction(Verdict.PROVED, Method.SYMBOLIC, Control("the printed integrand", f=_PRINTED))
def corrected_integrand(trial: Trial, f: Expression = _MEANT) -> str:
    """Integrate."""
    trial.identity("integral", integrate(f, (r, 0, 1)), _INTEGRAL)
    return "all d and k"


tail = load_claim("lem:tailbound", lemmas.TAIL_RADIUS.says(GENERAL))


@tail.check(Verdict.PROVED, Method.SYMBOLIC, Control("2 in place of 2e", factor=2))
def chernoff(trial: Trial, factor: Expression = _TAIL_FACTOR) -> str:
    """With L = 1 and a = 2e ln n, Markov's inequality for exp((1 - 1/a)‖X‖) gives exp(-d(a - 1 - ln a)).

    That exponent exceeds d ln n at n = 2, and the difference is convex in a and rising there.
    """
    a = positive("a")
    trial.identity("moment generating function", radial_integral(0, 1 / a) / radial_integral(0, 1), a**d)
    surplus, least = a - 1 - log(a) - a / factor, factor * log(2)
    trial.at_most("exponent at n = 2", log(2), (surplus + a / factor).subs(a, least))
    trial.nonnegative("slope at n = 2", diff(surplus, a).subs(a, least))
    trial.nonnegative("convexity", diff(surplus, a, 2))
    return "all d, L and n ≥ 2; for n = 1 the bound is 1"


@tail.check(Verdict.SUPPORTED, Method.BALLS, Control("2 in place of 2e", factor=2))
def incomplete_gamma(trial: Trial, factor: Expression = _TAIL_FACTOR) -> str:
    """The exact tail probability. The margin compares d ln n with minus its logarithm."""
    top = trial.choose(12, 200)
    for n, dimension in itertools.product((2, 3, 1000, 10**6), range(1, top + 1)):
        probability = (enclose(factor * log(n)) * dimension).gamma_upper(dimension, regularized=1)
        trial.at_most(f"n = {n}", dimension * arb(n).log(), -probability.log(), at=f"d = {dimension}")
    return f"d ≤ {top}, and n = 2, 3, 10³ and 10⁶"


spherical = load_claim("remark-30")


@spherical.check(Verdict.PROVED, Method.SYMBOLIC, Control("it is (L/2)-log-Lipschitz", divisor=2))
def triangle_inequality(trial: Trial, divisor: int = 1) -> str:
    """The density depends on the norm alone. Any two points lie in a plane, at radii r and r' and an angle of 2φ."""
    other, angle = positive("r_prime"), real("phi")
    distance_squared = r**2 + other**2 - 2 * r * other * cos(2 * angle)
    gap = (rate / divisor) ** 2 * distance_squared - (rate * r - rate * other) ** 2
    trial.identity("the gap is a square", gap, (2 * rate * sin(angle)) ** 2 * r * other)
    return "all d and L"


extension = load_claim("extended-objective", *_BETA)


@extension.check(Verdict.SUPPORTED, Method.SAMPLING, Control("a standard normal is appended", normal=True))
def last_coordinate(trial: Trial, normal: bool = False) -> str:
    """The solver's θ̄ for d = 10."""
    form = to_book_form(Model(tuple(Column(f"x{j}") for j in range(10)), ()))
    squares = []
    for _ in range(trial.count(800)):
        instance = draw_instance(form, trial.random.getrandbits(48), Fraction(1))
        last = sampling.dyadic(trial.random.gauss()) if normal else instance.theta_bar[-1]
        squares.append(last**2 / (last**2 + dot(instance.theta, instance.theta)))
    a, b = (exact(parameter.subs(d, 10)) for parameter in _BETA)
    trial.follows_law("Kolmogorov distance", squares, lambda square: square.beta_lower(a, b, regularized=1))
    return f"{len(squares)} samples"


@extension.step(Verdict.SUPPORTED, Method.SAMPLING, Control("θ is uniform in a cube", cube=True))
def uniform_theta(trial: Trial, cube: bool = False) -> str:
    """The solver's θ in many dimensions has norm 1, and the laws of a Gaussian direction."""
    size = 4 * trial.count(6000)
    form = to_book_form(Model(tuple(Column(f"x{j}") for j in range(size)), ()))
    theta = draw_instance(form, trial.random.getrandbits(48), Fraction(1)).theta
    trial.at_most("1 - ‖θ‖²", abs(1 - dot(theta, theta)), fmpq(1, 10**6))
    if cube:
        theta = [sampling.dyadic(trial.random.uniform(-1, 1)) for _ in theta]
    _is_a_gaussian_direction(trial, theta)
    return f"one θ with d = {size}"


projection = load_claim("projected-objective")


@projection.check(Verdict.PROVED, Method.SYMBOLIC, Control("a loss of 1/(4√d)", loss=1 / (4 * sqrt(d))))
def second_moment(trial: Trial, loss: Expression = 1 / sqrt(d)) -> str:  # noqa: B008
    """A norm of at most 1 is at least its square, whose mean is d/(d + 1) by symmetry."""
    root = positive("r")
    trial.nonnegative("d/(d + 1) ≥ 1 - 1/√d", (d / (d + 1) - (1 - loss)).subs(d, (1 + root) ** 2).factor())
    trial.nonnegative("at d = 1", (d / (d + 1) - (1 - loss)).subs(d, 1))
    return "all d"
