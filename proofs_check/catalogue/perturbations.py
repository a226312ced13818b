"""The perturbations, and the price of keeping them within tolerance."""

from fractions import Fraction

from flint import arb, fmpq
from sympy import Rational, diff, exp, integrate, log, oo

from btb_exact.solver.interface import draw_instance, to_book_form
from certificates import Column, Model
from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL, Setting
from proofs_check.geometry import sampling
from proofs_check.rigour import laplace
from proofs_check.rigour.balls import Expression
from proofs_check.rigour.inequalities import plain
from proofs_check.rigour.symbols import counting, positive, real
from proofs_check.tex import term
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

eta, gamma, r, feas_tol = positive("eta gamma r feasTol")
density = exp(-r / eta) / (2 * eta)
"""This is the density at distance r from the centre, on either side."""
_MISS, _CHOSEN = exp(-gamma), lemmas.PERTURBATIONS.says(Setting(n=GENERAL.n + GENERAL.d), feas_tol)


law = load_claim("def:ourperturbations", density)


@law.check(Verdict.PROVED, Method.SYMBOLIC, Control("the factor 1/η in place of 1/(2η)", f=2 * density))
def is_a_density(trial: Trial, f: Expression = density) -> str:
    """The mass is 1, the mean is the centre, and the variance is 2η²."""
    centre = real("v") + gamma * eta

    def mean(of: Expression) -> Expression:
        return integrate((of(centre + r) + of(centre - r)).expand() * f, (r, 0, oo))

    trial.identity("mass", mean(lambda t: t**0), 1)
    trial.identity("mean", mean(lambda t: t), centre)
    trial.identity("variance", mean(lambda t: (t - centre) ** 2), 2 * eta**2)
    return "all v, η and γ"


@law.step(Verdict.SUPPORTED, Method.SAMPLING, Control("a scale of 2η", scale=2))
def samples_used_here(trial: Trial, scale: int = 1) -> str:
    """The sampler on which the other checks draw follows this law."""
    samples = sampling.perturb(trial.random, [fmpq(3)] * trial.count(3000))
    centre = 3 + sampling.GAMMA * sampling.ETA
    trial.follows_law(
        "Kolmogorov distance", samples, lambda t: laplace.distribution((t - centre) / (scale * sampling.ETA))
    )
    return f"{len(samples)} samples"


bounded = load_claim("lem:perturbationsbounded", _MISS)


def _bernoulli_induction(trial: Trial) -> None:
    """(1 - q)^k - (1 - kq) is 0 at k = 1, and each step scales it by 1 - q > 0 and adds kq² > 0."""
    k, q, power = counting("k"), positive("q"), positive("power")
    gap, next_gap = power - (1 - k * q), power * (1 - q) - (1 - (k + 1) * q)
    trial.identity("base of the induction", gap.subs({k: 1, power: 1 - q}), 0)
    trial.identity("step of the induction", next_gap, (1 - q) * gap + k * q**2)


@bounded.check(Verdict.PROVED, Method.SYMBOLIC, Control("half the failure probability", miss=_MISS / 2))
def closed_form(trial: Trial, miss: Expression = _MISS) -> str:
    """One entry misses with probability exp(-γ). Independence and Bernoulli's inequality give the rest."""
    trial.identity("one entry", 2 * integrate(density, (r, gamma * eta, oo)), miss)
    _bernoulli_induction(trial)
    return "all k, η and γ"


@bounded.check(Verdict.SUPPORTED, Method.BALLS, Control("0.9 times the failure probability", factor=Rational(9, 10)))
def on_a_grid(trial: Trial, factor: Expression = 1) -> str:
    """The exact failure probability 1 - (1 - exp(-γ))^k, at the γ = 2 ln k of section 4."""
    for k in (2, 10, 1000):
        miss = exp(-2 * log(k))
        trial.at_most(f"k = {k}", 1 - (1 - miss) ** k, factor * k * miss)
    return "k = 2, 10 and 1000"


within_tolerance = load_claim("eq:perturbationswithintols", _CHOSEN.eta, _CHOSEN.gamma)


@within_tolerance.check(Verdict.PROVED, Method.SYMBOLIC, Control("γ = ln(n + d)", divisor=2))
def substitution(trial: Trial, divisor: int = 1) -> str:
    """Lemma 2 at these values. Bernoulli's inequality is strict from k = 2 on."""
    k = counting("j") + 1
    s = lemmas.PERTURBATIONS.says(Setting(n=k), feas_tol)
    offset = plain(s.gamma) / divisor
    trial.identity("failure probability", k * exp(-offset), 1 - lemmas.WITHIN_TOLERANCE.says(s))
    trial.identity("window", 2 * offset * plain(s.eta), feas_tol)
    _bernoulli_induction(trial)
    return "all n + d ≥ 2"


rejection = load_claim("rejection-cost", lemmas.REJECTION.says(GENERAL, term("E[X]"), 1 - 1 / term("k")))


@rejection.check(Verdict.PROVED, Method.SYMBOLIC, Control("no rise at all", allowed=0))
def total_expectation(trial: Trial, allowed: int = 1) -> str:
    """The law of total expectation, with the means on acceptance and on rejection as free symbols."""
    accepted, rejected, surplus, spare = positive("accepted rejected surplus spare")
    k = 1 + surplus
    failure = 1 / (k + spare)
    mean = (1 - failure) * accepted + failure * rejected
    gap = lemmas.REJECTION.says(GENERAL, mean, 1 - allowed / k) - accepted
    trial.nonnegative("bound less conditional mean", gap.factor())
    return "all k > 1 and all laws of X"


sampler = load_claim("alg:sampling", _CHOSEN.gamma * _CHOSEN.eta, _CHOSEN.eta)


@sampler.check(Verdict.SUPPORTED, Method.SAMPLING, Control("uniform perturbations", distribution="uniform"))
def solver_samples(trial: Trial, distribution: str = "laplace") -> str:
    """The solver implements the recipe, so its perturbations are compared with the truncated Laplace law."""
    d = trial.count(3000)
    form = to_book_form(Model(tuple(Column(f"x{j}") for j in range(d)), ()))
    instance = draw_instance(form, trial.random.getrandbits(32), Fraction(1), distribution=distribution)
    reach = 2 * arb(d + 2).log()  # The solver counts at least two rows.
    cut = laplace.distribution(-reach)
    trial.follows_law(
        "Kolmogorov distance",
        instance.noise,
        lambda t: (laplace.distribution((2 * t - 1) * reach) - cut) / (1 - 2 * cut),
    )
    return f"{d} samples"


@sampler.check(Verdict.SUPPORTED, Method.EXACT, Control("a window of 0.9 feasTol", window=fmpq(9, 10)))
def solver_window(trial: Trial, window: fmpq | int = 1) -> str:
    """With one column, one sample in nine falls outside the window and must be drawn again."""
    form = to_book_form(Model((Column("x"),), ()))
    for _ in range(count := trial.count(200)):
        (noise,) = draw_instance(form, trial.random.getrandbits(32), Fraction(1)).noise
        trial.holds("inside the window", 0 < noise < window, at=noise)
    return f"{count} samples"


log_lipschitz = load_claim("definition-16")


@log_lipschitz.check(Verdict.PROVED, Method.SYMBOLIC, Control("L = η", constant=eta))
def slope(trial: Trial, constant: Expression = 1 / eta) -> str:
    """On each side of the centre, where it is continuous, the logarithm has slope 1/η."""
    trial.identity("slope", -diff(log(density), r), constant)
    return "all η"
