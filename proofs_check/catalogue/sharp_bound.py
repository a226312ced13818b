"""Our bound A, for the paper's own method."""

import itertools

from flint import arb, fmpq
from sympy import Rational, exp, integrate, oo, pi, sqrt

from btb_exact.lab import bounds
from btb_exact.solver.interface import ONE, ZERO
from proofs_check.catalogue import common_steps
from proofs_check.catalogue.loose_bounds import SHRUNK
from proofs_check.catalogue.objectives import d, r, radial_integral
from proofs_check.catalogue.shadow_bound import on_polygons
from proofs_check.claims import OURS, Claim, Control, Method
from proofs_check.derivation import additions, lemmas
from proofs_check.derivation.formulas import Formula
from proofs_check.derivation.proof import Proof, derives
from proofs_check.derivation.setting import GENERAL, Setting
from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import shadow_path
from proofs_check.rigour.balls import Expression, enclose, rational_bounds
from proofs_check.rigour.symbols import positive
from proofs_check.tex import PATH_LENGTH, display
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

sharp = Claim(
    "sharp-bound",
    OURS,
    "Bound A: the paper's method",
    "The shadow path from a uniformly random unit vector θ to c + εθ is short on average. Unlike Theorem 33, this "
    "needs no N, no feasibility of A x ≤ b, and no condition on γ or ε.",
    display(r"@ \;\leq\; @", PATH_LENGTH, additions.SHARP.says(GENERAL)),
    ("the rows of A have norm at most 1", common_steps.LAPLACE, "the perturbed set is bounded, with mean width M"),
    note=common_steps.UNREVIEWED,
)


@derives(sharp, [*common_steps.PREMISES, "remark-30", "fact:norm_exp_distr", "def:meanwidth", "end-of-path"])
def from_the_four_steps(proof: Proof) -> None:
    """Stretch θ to a 1-exponential z, bound the mean loss and gain by M, and take Jensen's inequality in (*).

    The path up to T holds that of θ unless z is long, which is independent of it.
    """
    s = proof.apply(lemmas.EXPONENTIAL_LAW, proof.suppose(additions.SHARP).but(rate=1))
    s = s.but(z_norm=proof.apply(lemmas.MEAN_NORM, s))
    horizon = Formula(bounds.sharp_horizon, s.d, s.epsilon).symbolic
    offset = Formula(bounds.sharp_offset, s.d, s.c_norm).symbolic
    proof.apply(lemmas.END_OF_PATH, s)
    ground = proof.apply(lemmas.MEAN_MAXIMUM, s) + offset * s.c_norm * proof.apply(additions.DIAMETER, s)
    right_side = Formula(bounds.sharp_progress, s.d, mean_width=s.width, objective_norm=s.c_norm, epsilon=s.epsilon)
    proof.conclude_bound(proof.apply(additions.PROGRESS, s, ground, horizon / offset), right_side)
    length = common_steps.mean_length(proof, s, additions.MULTIPLIER_SHARE, right_side.symbolic)
    # The tail is the d-th power of its value for d = 1, and so greatest at d = 2.
    tail = proof.apply(additions.LONG_Z, s.but(d=2), horizon * s.epsilon / s.z_norm)
    proof.at_most("z is often short", tail, Rational(1, 2))
    proof.conclude_bound(length / (1 - tail), additions.SHARP.says(s))


@sharp.check(Verdict.VACUOUS, Method.SAMPLING, SHRUNK)
def polygons(trial: Trial, divisor: int = 1) -> str:
    """Exact paths against the bound, which exceeds the number of bases."""

    def bound(n: int, dimension: int, width: arb, _spread: arb, eta: arb, epsilon: arb) -> arb:
        return bounds.sharp_bound(n, dimension, mean_width=width, objective_norm=1, eta=eta, epsilon=epsilon)

    return on_polygons(trial, bound, lambda: sampling.on_sphere(trial.random, 2), divisor)


@sharp.step(Verdict.PROVED, Method.SYMBOLIC, Control("0.99 times the diameter", share=Rational(99, 100)))
def diameter(trial: Trial, share: Expression = 1) -> str:
    """A convex set holds a segment of its diameter D, so its mean width is at least D·E|θ₁|.

    For a Gaussian g, that is D·E|g₁|/E‖g‖, and E‖g‖ is at most the root of E‖g‖² = d.
    """
    first, second = (2 * integrate(r**power * exp(-(r**2) / 2), (r, 0, oo)) / sqrt(2 * pi) for power in (1, 2))
    stated = share * additions.DIAMETER.says(Setting(d=d, width=1))
    trial.identity("diameter over mean width", sqrt(d * second) / first, stated)
    return "all d"


@sharp.step(Verdict.PROVED, Method.SYMBOLIC, Control("a tail that is e times smaller", factor=exp(-1)))
def long_z(trial: Trial, factor: Expression = 1) -> str:
    """Pr[‖z‖ > a·d] by Markov's inequality for exp((1 - 1/a)‖z‖), and against the exact tail at a = 5."""
    a = positive("a")
    markov = radial_integral(0, 1 / a) / radial_integral(0, 1) * exp(-(1 - 1 / a) * a * d)
    trial.identity("tail", markov, factor * additions.LONG_Z.says(Setting(d=d), a))
    for dimension in (2, 3, 20):
        exact = arb(5 * dimension).gamma_upper(dimension, regularized=1)
        trial.at_most("exact tail", exact, enclose(additions.LONG_Z.says(Setting(d=dimension), Rational(5))))
    return "all d and a ≥ 1"


@sharp.step(Verdict.SUPPORTED, Method.PATHS, Control("‖z‖ = 100 εT", stretch=100))
def stretched_path(trial: Trial, stretch: int = 1) -> str:
    """If ‖z‖ ≤ εT, then the path from θ to c + εθ is the beginning of the path from z to z + Tc."""
    for _, share in itertools.product(range(count := trial.count(10)), (ONE, fmpq(1, 3))):
        shape, epsilon = families.any_family(trial.random), fmpq(1, 4)
        horizon, _ = rational_bounds(bounds.sharp_horizon(shape.d, epsilon))
        rhs = sampling.perturb(trial.random, shape.b)
        theta, c = (sampling.on_sphere(trial.random, shape.d) for _ in range(2))
        z = [stretch * share * epsilon * horizon * entry for entry in theta]
        own, longer = (
            [vertex.basis for vertex in shadow_path(shape, rhs, start, c, ZERO, end).vertices]
            for start, end in ((theta, 1 / epsilon), (z, horizon))
        )
        trial.holds("beginning", longer[: len(own)] == own, at=shape)
    return f"{2 * count} paths on 7 families"


CLAIMS = (sharp,)
