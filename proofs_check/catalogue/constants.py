"""The arithmetic in the proofs of Theorems 32 to 34. Arb encloses each constant, and mpmath must agree."""

from sympy import E, Rational, diff, exp, integrate, log, oo, sqrt, sympify

from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.formulas import parts
from proofs_check.derivation.setting import GENERAL, Setting
from proofs_check.rigour.balls import Expression
from proofs_check.rigour.inequalities import plain
from proofs_check.rigour.symbols import positive
from proofs_check.tex import WITH_OMEGA, term
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

_UNIT = Setting(n=2, d=1, eta=1, gamma=1, c_norm=1, rate=1, width=1, spread=1, epsilon=1)

# The constants that the proofs compute with, read off the statements.
ell = lemmas.good_multiplier(_UNIT)
SLACK_DIVISOR = 1 / (plain(lemmas.good_slack(_UNIT)) * log(2))
NINE, UNROUNDED_NINE = (parts(statement.says(GENERAL)).factor for statement in (lemmas.TECHNICAL, lemmas.UNROUNDED))
MAIN, FIXED_RANGE = (parts(statement.says(GENERAL)) for statement in (lemmas.MAIN, lemmas.FIXED_RANGE))
_IN_LOGARITHM = MAIN.argument.as_coeff_Mul()[0]
_TECHNICAL = parts(lemmas.TECHNICAL.says(WITH_OMEGA))
_PRINTED_RHO, _BEST_RHO = 2, Rational(1, 2)
"""These are the factors in ρ² = factor·E‖z‖·M·ln(1/0.9)/(ω d L Λ)."""


def _switch(s: Setting) -> tuple[Expression, Expression]:
    """Return t', and the paper's bound on it."""
    return lemmas.switch_time(s), Rational(1, 1000) / (s.d**2 * s.rate * s.gamma * s.c_norm)


def _rho_squared(factor: Expression) -> Expression:
    return factor * ell * term("E‖z‖") * term("M") / (term("ω") * term(r"d L \Lambda"))


def _outwards(size: Expression) -> Expression:
    """Return the paper's probability that both bounds of Theorem 34 move outwards, for n + d = `size`."""
    return 1 - Rational(2) / size**2


def _redrawn(size: int) -> list[tuple[Expression, Expression]]:
    """Return each constant of Theorem 33 after redrawing the two bounds, beside that of Theorem 34."""
    kept = _outwards(size)
    return [(2 + MAIN.constant / kept, FIXED_RANGE.constant), (MAIN.factor / kept, FIXED_RANGE.factor)]


first_leg = load_claim("first-leg-constants", lemmas.FIRST_LEG.says(GENERAL), *_switch(WITH_OMEGA))


@first_leg.check(Verdict.REFUTED, Method.BALLS, Control("b = 0", b=0))
def thin_interval(trial: Trial, b: Expression = Rational(-9, 10)) -> str:  # noqa: B008
    """The rows x ≤ b̂₁, -x ≤ b̂₂ and x ≤ b̂₃, with b = -0.9 in each and c = η = γ = L = 1. So N = 0.2."""
    switch, bound = _switch(_UNIT.but(n=3, spread=2 * (b + 1)))
    trial.at_most("t' against its bound", plain(switch), bound, at=f"n = 3, d = 1, b = {b}")
    return "one interval"


best_rho = load_claim("choice-of-rho", _rho_squared(_PRINTED_RHO), corrected=[_rho_squared(_BEST_RHO)])


def _second_leg(trial: Trial, factor: Expression) -> Expression:
    """Bound the constant at the ρ with this factor, and return the slope in ρ there."""
    primal, dual, rho = positive("primal dual rho")
    cost, choice = primal / rho + 2 * dual * rho / ell, sqrt(factor * primal * ell / dual)
    trial.at_most("constant", (cost.subs(rho, choice) / sqrt(primal * dual)).simplify(), NINE)
    return diff(cost, rho).subs(rho, choice)


@best_rho.check(Verdict.REFUTED, Method.SYMBOLIC, Control("the corrected ρ", factor=_BEST_RHO))
def printed_rho(trial: Trial, factor: Expression = _PRINTED_RHO) -> str:
    """Substitute, and cancel the parameters."""
    _second_leg(trial, factor)
    return "all values of the parameters"


@best_rho.correction(Verdict.PROVED, Method.SYMBOLIC, Control("the printed ρ", factor=_PRINTED_RHO))
def corrected_rho(trial: Trial, factor: Expression = _BEST_RHO) -> str:
    """The bound is convex in ρ, and its slope is zero here."""
    trial.identity("slope", _second_leg(trial, factor), 0)
    return "all values of the parameters"


factor_316 = load_claim(
    "constant-316", NINE, SLACK_DIVISOR, MAIN.factor, corrected=[UNROUNDED_NINE, SLACK_DIVISOR, MAIN.factor]
)


@factor_316.check(Verdict.REFUTED, Method.BALLS, Control("317", bound=317))
def with_nine(trial: Trial, bound: Expression = MAIN.factor) -> str:
    """Evaluate."""
    trial.at_most("9·√1240", NINE * sqrt(SLACK_DIVISOR), bound)
    return "one constant"


@factor_316.correction(Verdict.PROVED, Method.BALLS, Control("306", bound=306))
def before_rounding(trial: Trial, bound: Expression = MAIN.factor) -> str:
    """Evaluate."""
    trial.at_most("8.714·√1240", UNROUNDED_NINE * sqrt(SLACK_DIVISOR), bound)
    return "one constant"


factor_6742 = load_claim("constant-6742", _TECHNICAL.argument, lemmas.TAIL_RADIUS.says(GENERAL), MAIN.argument)


@factor_6742.check(Verdict.PROVED, Method.SYMBOLIC, Control("6741", bound=6741))
def substitute_omega(trial: Trial, bound: Expression = _IN_LOGARITHM) -> str:
    """Substitute ω and E‖z‖ = d/L, and cancel the parameters. The term under the root comes out as printed too."""
    d, rate, spread, eta, epsilon, log_n, width = positive("d L N eta epsilon ln_n M")
    omega = eta / (SLACK_DIVISOR * d * log_n)
    argument = d * rate * spread / (omega * epsilon) * 2 * E * d * log_n / rate
    trial.at_most("2480e", argument / (d**3 * spread * log_n**2 / (eta * epsilon)), bound)
    trial.identity("under the root", d / rate * width * d * rate / omega, SLACK_DIVISOR * width * d**3 * log_n / eta)
    return "all values of the parameters"


range_constants = load_claim("constants-113-344", *_redrawn(5)[0], *_redrawn(5)[1])


@range_constants.check(Verdict.PROVED, Method.EXACT, Control("n + d = 4", size=4))
def least_size(trial: Trial, size: int = 5) -> str:
    """The factor 1/(1 - 2/(n + d)²) is largest at n + d = 5."""
    for case, sides in zip(("additive constant", "factor"), _redrawn(size), strict=True):
        trial.at_most(case, *sides)
    return "all n > d ≥ 2"


outwards = load_claim(
    "bounds-move-outwards", _outwards(GENERAL.n + GENERAL.d), corrected=[lemmas.OUTWARDS.says(GENERAL), _outwards(5)]
)


def _both_outwards(trial: Trial, gamma: Expression) -> None:
    probability = lemmas.OUTWARDS.says(Setting(gamma=sympify(gamma)))
    trial.at_most("23/25 against the probability", _outwards(5), probability, at=f"n + d = 5, γ = {gamma}")


@outwards.check(Verdict.REFUTED, Method.BALLS, Control("γ = 2 ln 5", gamma=2 * log(5)))
def small_offset(trial: Trial, gamma: Expression = 1) -> str:
    """The exact probability for γ = 1."""
    _both_outwards(trial, gamma)
    return "one value of γ"


@outwards.correction(Verdict.PROVED, Method.BALLS, Control("γ ≥ 2.5", gamma=Rational(5, 2)))
def large_offset(trial: Trial, gamma: Expression = lemmas.LEAST_GAMMA_OUTWARDS) -> str:
    """The exact probability, which grows with γ."""
    _both_outwards(trial, gamma)
    tail = integrate(exp(-(r := positive("r"))) / 2, (r, gamma, oo))
    trial.identity("the probability", (1 - tail) ** 2, lemmas.OUTWARDS.says(Setting(gamma=gamma)))
    return "all γ ≥ 2.51"


order = load_claim("overview-bound")


@order.check(Verdict.PROVED, Method.SYMBOLIC, Control("the logarithms differ by a factor 2", factor=2))
def logarithms(trial: Trial, factor: int = 12) -> str:
    """The theorem's logarithm is at most 12 times this one, which is at least 1. So the 102 is absorbed too."""
    log_d, log_ratio, excess = positive("ln_d ln_ratio excess")
    trial.at_most("1 against ln ln 16", 1, log(log(16)))
    trial.at_most("ln 6742", log(_IN_LOGARITHM), 9)
    log_log_n = 1 + excess
    theorem, overview = 9 + 3 * log_d + log_ratio + 2 * log_log_n, log_d + log_ratio + log_log_n
    trial.nonnegative("difference", factor * overview - theorem)
    return "all values that meet the hypotheses"
