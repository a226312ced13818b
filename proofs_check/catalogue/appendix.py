"""Lemma 35 and the two estimates in its proof. Lengths are in units of 1/L, t is 0, and the density there is 1."""

import itertools
from collections.abc import Sequence

from flint import arb, fmpq
from sympy import E, Rational, diff, exp, integrate

from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL
from proofs_check.rigour.balls import Expression
from proofs_check.rigour.symbols import positive
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

x = positive("x")
_CONSTANT = lemmas.REVERSING.says(GENERAL, 1)
_FACTOR, _NEAR, _BELOW = lemmas.REVERSING.says(GENERAL, GENERAL.epsilon * GENERAL.rate), E**2, 2 / (3 * E)


def _least_mass(reach: int) -> Expression:
    """Bound the mass on one side of t from below. There the density is at least exp(-x)."""
    return integrate(exp(-x), (x, 0, reach))


def _greatest_rate(trial: Trial) -> Expression:
    """The mass within ε ≤ 1 of t is at most ε times this, since its upper bound is convex in ε and 0 at 0."""
    epsilon = positive("epsilon")
    mass = integrate(exp(x), (x, 0, epsilon))
    trial.nonnegative("convexity", diff(mass, epsilon, 2))
    return mass.subs(epsilon, 1)


reversing = load_claim("lem:general-condition-reversing", _FACTOR)


@reversing.check(Verdict.PROVED, Method.SYMBOLIC, Control("the constant 2", constant=2))
def envelopes(trial: Trial, constant: Expression = _CONSTANT) -> str:
    """With masses a below t, b above it and m in [t - ε, t], the claim is m·(1/a + 1/b) ≤ 31ε.

    The density lies between exp(-|x|) and exp(|x|), which bounds all three.
    """
    trial.at_most("constant", _greatest_rate(trial) * 2 / _least_mass(2), constant)
    return "all densities, L and ε"


@reversing.step(Verdict.PROVED, Method.BALLS, Control("the constant 30", constant=30))
def product_of_factors(trial: Trial, constant: Expression = _CONSTANT) -> str:
    """The paper's proof multiplies the factors e² and 3e/2."""
    trial.at_most("3e³/2", Rational(3, 2) * E**3, constant)
    return "one constant"


def _masses(slopes: Sequence[int], step: fmpq) -> list[arb]:
    """Return the masses of consecutive pieces of a density that starts at 1, whose logarithm has these slopes."""
    heights = itertools.accumulate(slopes, initial=0)
    return [
        arb(height * step).exp() * (arb(slope * step).expm1() / slope if slope else arb(step))
        for height, slope in zip(heights, slopes, strict=False)
    ]


@reversing.check(Verdict.SUPPORTED, Method.ENUMERATION, Control("the constant 2.48", constant=fmpq(248, 100)))
def piecewise_densities(trial: Trial, constant: Expression = _CONSTANT) -> str:
    """Every density on [t - 2, t + 2] whose logarithm is piecewise linear with slopes -1, 0 and 1."""
    pieces = trial.choose(4, 8)
    step = fmpq(2, pieces)
    sides = [(slopes, _masses(slopes, step)) for slopes in itertools.product((-1, 0, 1), repeat=pieces)]
    # The claim is hardest where the mass above t is least.
    above = sum(_masses([-1] * pieces, step), arb(0))
    for (slopes, below), count in itertools.product(sides, range(1, pieces // 2 + 1)):
        needed = sum(below[:count], arb(0)) * (1 / sum(below, arb(0)) + 1 / above) / (count * step)
        trial.at_most(f"constant, εL = {count * step}", needed, constant, at=f"slopes {slopes} going down from t")
    return f"{len(sides)} densities with {pieces} pieces below t"


numerator = load_claim("eq:numeratorbound", _NEAR)


@numerator.check(Verdict.PROVED, Method.SYMBOLIC, Control("the factor 2.7", factor=Rational(27, 10)))
def worst_numerator(trial: Trial, factor: Expression = _NEAR) -> str:
    """The density exp(-x) is the worst, and needs the factor e."""
    trial.at_most("factor", _greatest_rate(trial) / _least_mass(1), factor)
    return "all densities, L and ε"


denominator = load_claim("eq:denominatorbound", _BELOW)


@denominator.check(Verdict.PROVED, Method.SYMBOLIC, Control("the share 1/e", share=1 / E))
def worst_denominator(trial: Trial, share: Expression = _BELOW) -> str:
    """The density exp(x), cut off below t - 2/L, is the worst."""
    below = _least_mass(2)
    trial.at_most("share", share, below / (below + _greatest_rate(trial)))
    return "all densities and L"
