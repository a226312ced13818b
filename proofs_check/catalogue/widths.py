"""The two measures of the feasible set: its mean width M and its objective range N."""

from flint import fmpq
from sympy import Rational, cos, exp, gamma, integrate, oo, pi, sin, sqrt, sympify

from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL, Setting
from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import maximum, shadow_path, width
from proofs_check.geometry.polyhedra import Polyhedron, dot, vector
from proofs_check.rigour.balls import Expression
from proofs_check.rigour.symbols import positive
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

r, angle = positive("r phi")

_SIDES = GENERAL.z_norm * GENERAL.width / lemmas.MEAN_MAXIMUM.says(GENERAL)
d = GENERAL.d
_CUBE, _LIMIT_SQUARED = d * gamma(d / 2) / (sqrt(pi) * gamma((d + 1) / 2)), 2 * d / pi

definition = load_claim("def:meanwidth", _SIDES, corrected=[_SIDES, _SIDES])


def _on_rectangle(half_sides: tuple[Expression, Expression]) -> tuple[Expression, Expression]:
    """Integrate both printed expressions over one quadrant, for a centred rectangle and a 1-exponential z."""

    def mean(f: Expression) -> Expression:
        return integrate(integrate(f * r * exp(-r), (r, 0, oo)), (angle, 0, pi / 2)) / (pi / 2)

    support = r * (half_sides[0] * cos(angle) + half_sides[1] * sin(angle))
    return _SIDES * mean(support / r), mean(support) / mean(r)


@definition.check(Verdict.REFUTED, Method.SYMBOLIC, Control("the factor 2", factor=2))
def on_a_square(trial: Trial, factor: int = 1) -> str:
    """Both expressions for the square [-1, 1]²."""
    first, second = _on_rectangle((1, 1))
    trial.at_most("the first expression over the second", first / (factor * second), 1, at=f"{first} and {second}")
    return "one square"


@definition.correction(Verdict.SUPPORTED, Method.SYMBOLIC, Control("no factor 2", factor=1))
def on_rectangles(trial: Trial, factor: Expression = _SIDES) -> str:
    """Both expressions equal the perimeter over π, as Cauchy's formula demands."""
    half_sides = positive("a b")
    first, second = _on_rectangle(half_sides)
    trial.identity("first expression", first, 4 * sum(half_sides) / pi)
    trial.identity("second expression", factor * second, first)
    trial.identity("mean maximum", second, lemmas.MEAN_MAXIMUM.says(Setting(z_norm=1, width=first)))
    return "all centred rectangles"


cube = load_claim("cube-mean-width", _CUBE, _LIMIT_SQUARED)


@cube.check(Verdict.PROVED, Method.SYMBOLIC, Control("√(d/π)", limit_squared=d / pi))
def ratio_tends_to_one(trial: Trial, limit_squared: Expression = _LIMIT_SQUARED) -> str:
    """The width in direction θ is ‖θ‖₁, so M = d·E|g₁|/E‖g‖ for a Gaussian g.

    With x = d/2, the log-convexity of Γ puts the square of the ratio between 1 and 1 + 1/d.
    """
    x = positive("x")

    def mean_norm(dimension: Expression) -> Expression:
        """Up to a factor √2, as ‖g‖²/2 has a Gamma law."""
        moment, mass = (integrate(r ** ((dimension + k) * Rational(1, 2) - 1) * exp(-r), (r, 0, oo)) for k in (1, 0))
        return moment / mass

    trial.identity("closed form", d * mean_norm(1) / mean_norm(d), _CUBE)
    square, half = (_CUBE**2 / limit_squared).subs(d, 2 * x), Rational(1, 2)

    def convexity(at: Expression) -> Expression:
        """At least 1."""
        return gamma(at) * gamma(at + 1) / gamma(at + half) ** 2

    trial.identity("from below", square, convexity(x))
    trial.identity("from above", square * convexity(x + half), 1 + half / x)
    return "all d, and the limit"


objective_range = load_claim("lem:N", corrected=[lemmas.RANGE.says(GENERAL).factor])


def expected_length(mean: Expression) -> Expression:
    """Return the expected length of -b̂₂ ≤ x ≤ b̂₁ for η = 1, where b̂₁ + b̂₂ has the given mean, which is N."""
    return mean + (mean + 3) * exp(-mean) / 4


def _derive_expected_length(trial: Trial) -> None:
    mean, y = positive("N y")
    convolution = integrate(exp(-r), (y, 0, r)) / 4 + 2 * integrate(exp(-y - (r + y)), (y, 0, oo)) / 4
    negative_part = integrate((y * convolution.subs(r, mean + y)).expand(), (y, 0, oo))
    trial.identity("expected length", mean + negative_part, expected_length(mean))


def _excess(offset: Expression) -> Expression:
    return lemmas.RANGE.says(Setting(gamma=sympify(offset))).factor - 1


@objective_range.check(Verdict.REFUTED, Method.SYMBOLIC, Control("the corrected bound", corrected=True))
def interval(trial: Trial, corrected: bool = False) -> str:
    """x ≤ b̂₁ and -x ≤ b̂₂, with b = 0 and c = η = γ = 1, so N = 2. The expected range is N + (N + 3)·exp(-N)/4."""
    _derive_expected_length(trial)
    bound = 2 * (1 + _excess(1)) if corrected else 2
    trial.at_most("expected range against N", expected_length(2), bound, at="d = 1, b = 0")
    return "one interval"


@objective_range.correction(Verdict.SUPPORTED, Method.BALLS, Control("a quarter of the excess", share=Rational(1, 4)))
def intervals(trial: Trial, share: Expression = 1) -> str:
    """Intervals in closed form. The margin is in the excess over N.

    In general the range is at most the positive part of w·b̂ for some w ≥ 0 with w·b ≥ 0, so the excess is at
    most Σw times the mean of the negative part of one perturbation, η·exp(-γ)/2.
    """
    offset = positive("gamma")
    trial.identity("negative part", integrate(r * exp(-offset - r) / 2, (r, 0, oo)), offset * _excess(offset))
    for offset in (Rational(1, 10), Rational(1, 2), 1, 4, 14):
        for length in (0, Rational(1, 2), 5):
            mean = length + 2 * offset
            trial.at_most(f"γ = {offset}", expected_length(mean) - mean, share * mean * _excess(offset))
    return "d = 1, γ from 0.1 to 14, and lengths from 0 to 5η"


@objective_range.step(Verdict.SUPPORTED, Method.ENUMERATION, Control("N ignores the offset γη", shifts=0))
def range_at_the_mean(trial: Trial, shifts: int = 1) -> str:
    """N, found by enumerating dual feasible bases, is the range of c·x where the right-hand side is b + γη."""
    offset = sampling.GAMMA * sampling.ETA
    for shape in families.degenerate() * (count := trial.count(3)):
        c, ends = sampling.on_sphere(trial.random, shape.d), []
        for objective in (c, [-entry for entry in c]):
            duals = ((shape.multipliers(basis, objective), sorted(basis)) for basis in shape.inverses)
            ends.append(min(dot(y, [shape.b[i] + offset for i in rows]) for y, rows in duals if min(y) >= 0))
        mean_rhs = [entry + shifts * offset for entry in shape.b]
        trial.holds(shape.name, sum(ends, fmpq(0)) == width(shape, mean_rhs, c), at=shape)
    return f"{count} objectives on each of 3 degenerate polyhedra"


@objective_range.step(Verdict.SUPPORTED, Method.PATHS, Control("1% more", share=fmpq(101, 100)))
def least_range(trial: Trial, share: fmpq | int = 1) -> str:
    """N ≥ 2γη‖c‖, as the set with the mean right-hand side holds a ball of radius γη. A point on a line is tight."""
    factor = lemmas.RANGE.says(Setting(gamma=1, eta=1, c_norm=1)).least
    shapes = [Polyhedron("a point", [vector(1), vector(-1)], vector(0, 0)), *families.degenerate()]
    for shape in shapes * (count := trial.count(3)):
        c = sampling.on_sphere(trial.random, shape.d)
        spread = width(shape, [entry + 1 for entry in shape.b], c)
        trial.at_most("squares, for γη = 1", (share * factor) ** 2 * dot(c, c), spread**2, at=shape)
    return f"{count} objectives on each of {len(shapes)} polyhedra"


end_of_path = load_claim("end-of-path")


@end_of_path.check(Verdict.REFUTED, Method.PATHS, Control("c is greatest at a vertex", tilt=1))
def on_an_edge(trial: Trial, tilt: int = 0) -> str:
    """A perturbed square with c = (1, 0). For z and -z together, the values of z·x* add up to |z₂| times the height."""
    square, z, c = families.repeated_cube(2, 1), vector(1, 2), vector(1, tilt)
    rhs = sampling.perturb(trial.random, square.b)
    ends = [shadow_path(square, rhs, side, c, fmpq(0), fmpq(64)).vertices[-1] for side in (z, vector(-1, -2))]
    trial.at_most("the mean of z·x* over ±z, against 0", (ends[0].z_value + ends[1].z_value) / 2, 0, at="z = ±(1, 2)")
    return "one square"


@end_of_path.correction(Verdict.SUPPORTED, Method.PATHS, Control("the maximiser of -c", sign=-1))
def above_a_fixed_maximiser(trial: Trial, sign: int = 1) -> str:
    """The comparison on exact paths, for objectives that are greatest on a whole facet and for others."""
    for index in range(count := trial.count(40)):
        shape = families.any_family(trial.random)
        rhs, z = sampling.perturb(trial.random, shape.b), sampling.exponential(trial.random, shape.d)
        c = shape.rows[0] if index % 2 else sampling.on_sphere(trial.random, shape.d)
        path = shadow_path(shape, rhs, z, c, fmpq(0), fmpq(64))
        if (fixed := maximum(shape, rhs, [sign * entry for entry in c])) is not None:
            least = dot(z, shape.point(fixed.basis, rhs))
            trial.holds("z·x", all(vertex.z_value >= least for vertex in path.vertices), at=path)
    return f"{count} paths on 7 families"
