"""The paper's statements, each in its corrected form. This is the one home of their constants.

The claims' own checks test these expressions, and the derivations combine them. w stands for ω/η.
"""

from typing import NamedTuple

from sympy import E, Rational, exp, log, sqrt

from btb_exact.lab import bounds
from proofs_check.derivation.formulas import RootLog, on_symbols
from proofs_check.derivation.setting import Limits, Range, Setting, Share, Statement, Trait
from proofs_check.rigour.balls import Expression
from proofs_check.rigour.inequalities import Ln


def _small(_: Setting, w: Expression) -> Limits:
    return {"ω ≤ η": (w, 1)}


def two_rows(s: Setting, *_: Expression) -> Limits:
    return {"n ≥ 2": (2, s.n)}


def short_rows(s: Setting, *_: Expression) -> Limits:
    return {"rows of norm at most 1": (s.row_norm, 1)}


def _usual(s: Setting, *_: Expression) -> Limits:
    return {**two_rows(s), **short_rows(s)}


def good_slack(s: Setting) -> Expression:
    """Return the ω of Definition 14."""
    return s.eta / (1240 * s.d * Ln(s.n))


def good_multiplier(s: Setting) -> Expression:
    """Return the m of Definition 21."""
    return log(Rational(10, 9)) / (s.d * s.rate)


_NOISE = (Trait.LAPLACE,)
_RANDOM = (Trait.LAPLACE, Trait.LOG_LIPSCHITZ)

# Sections 5.1 to 5.3, and the appendix.

PATH = Statement("shadow-path-characterisation", lambda s: None, needs=_NOISE)
REVERSING = Statement("lem:general-condition-reversing", lambda s, w: 31 * w, _small)
FIXED_POINT = Statement("lem:exists-slack-helper", lambda s, w: 62 * w, _small, _NOISE)
SHARP_FIXED_POINT = Statement("lem:exists-slack-helper", lambda s, w: exp(w / log(2)) - 1, needs=_NOISE)
BASIC_POINT = Statement(
    "lem:exists-slack", lambda s, w: 124 * s.d * w * Ln(s.n), two_rows, (*_NOISE, Trait.OFTEN_FEASIBLE)
)
SLACKS = Statement("thm:slacks", lambda s: Share(Rational(9, 10), 2), two_rows, _NOISE)
MEAN_NORM = Statement("fact:norm_exp_distr", lambda s: s.d / s.rate)
TAIL_RADIUS = Statement("lem:tailbound", lambda s: 2 * E * s.d * Ln(s.n) / s.rate, two_rows)
EXPONENTIAL_LAW = Statement("remark-30", lambda s: s.but(Trait.LOG_LIPSCHITZ), needs=(Trait.SPHERICAL,))
INNER_CONE = Statement("lem:goodmultipliers", lambda s, m, p: exp(-s.rate * m * p), needs=(Trait.LOG_LIPSCHITZ,))
MULTIPLIERS = Statement("thm:reducedcosts", lambda s: Share(Rational(9, 10)), short_rows, (Trait.LOG_LIPSCHITZ,))
BOTH = Statement("lem:mostbasesaregood", lambda s: Share(Rational(8, 10), 2), _usual, _RANDOM)
RED_EDGES = Statement(
    "lem:tuples", lambda s, p, edges: (edges + 1) / (2 * p - 1), lambda s, p, edges: {"p > 1/2": (Rational(1, 2), p)}
)


def _good_edges(s: Setting, rho: Expression, primal: Expression, dual: Expression) -> Expression:
    """`primal` is the gain in c or the loss in z, and `dual` is t₂ - t₁ or ln(t₂/t₁)."""
    return primal / (rho * good_slack(s)) + rho * dual / good_multiplier(s)


class Length(NamedTuple):
    """The proofs of Lemmas 27 and 28 give the larger of `floor` and `constant` + `edges`; they print floor + edges."""

    floor: Expression
    constant: Expression
    edges: Expression


def _length(s: Setting, *potentials: Expression) -> Length:
    return Length(40, 2, 2 * _good_edges(s, *potentials))


EARLY_EDGES = Statement("eq:earlypath", _good_edges, two_rows)
LATE_EDGES = Statement("eq:latepath", _good_edges, two_rows)
EARLY_LENGTH = Statement("lem:objective-gap-bound", _length, _usual, _RANDOM)
LATE_LENGTH = Statement("lem:mean-width-bound", _length, _usual, _RANDOM)

# Theorems 32 to 34.

MEAN_MAXIMUM = Statement("def:meanwidth", lambda s: s.z_norm * s.width / 2, needs=(Trait.BOUNDED, Trait.SPHERICAL))
END_OF_PATH = Statement("end-of-path", lambda s: None, needs=(Trait.LAPLACE, Trait.BOUNDED, Trait.SPHERICAL))
RANGE = Statement(
    "lem:N",
    lambda s: Range(1 + exp(-s.gamma) / (2 * s.gamma), 2 * s.gamma * s.eta * s.c_norm),
    short_rows,
    (Trait.LAPLACE, Trait.FEASIBLE),
)
LEAST_GAMMA = Rational(21, 100)
"""From this γ on, Lemma 31 gives what Theorems 32 and 33 need of N."""


def _range_limits(s: Setting) -> Limits:
    return {
        **_usual(s),
        "an expected range of at most 3N": (s.mean_range, 3 * s.spread),
        "N ≥ 2γη‖c‖": (2 * s.gamma * s.eta * s.c_norm, s.spread),
    }


def _technical_limits(s: Setting) -> Limits:
    return {**_range_limits(s), "ε ≤ 1000 d² L γ ‖c‖": (s.epsilon, 1000 * s.d**2 * s.rate * s.gamma * s.c_norm)}


def _main_limits(s: Setting) -> Limits:
    return {**_range_limits(s), "ε ≤ 1000 d³ γ ‖c‖": (s.epsilon, 1000 * s.d**3 * s.gamma * s.c_norm)}


def switch_time(s: Setting) -> Expression:
    """Return the time t' at which the first leg of the path ends."""
    return good_slack(s) / (s.d * s.rate * s.spread)


def _technical(s: Setting, factor: Expression) -> Expression:
    radicand = s.z_norm * s.width * s.d * s.rate / good_slack(s)
    return 101 + factor * RootLog(radicand, 1 / (switch_time(s) * s.epsilon))


_GENERAL_Z = (*_RANDOM, Trait.SPHERICAL, Trait.BOUNDED)
UNIFORM_THETA = (Trait.LAPLACE, Trait.SPHERICAL, Trait.BOUNDED)

FIRST_LEG = Statement("first-leg-constants", lambda s: 61, _technical_limits, _RANDOM)
BEST_RHO = Statement("choice-of-rho", lambda s, loss, dual: sqrt(loss * good_multiplier(s) / (good_slack(s) * dual)))
TECHNICAL = Statement("thm:bound_p_slack-epoch", lambda s: _technical(s, 9), _technical_limits, _GENERAL_Z)
UNROUNDED = Statement(
    "thm:bound_p_slack-epoch",
    lambda s: _technical(s, 2 * sqrt(2 / log(Rational(10, 9)))),
    _technical_limits,
    _GENERAL_Z,
)
MAIN = Statement(
    "cor:easytouse",
    lambda s: on_symbols(
        bounds.shadow_bound, s.n, s.d, mean_width=s.width, objective_range=s.spread, eta=s.eta, epsilon=s.epsilon
    ),
    _main_limits,
    UNIFORM_THETA,
)
LEAST_GAMMA_OUTWARDS = Rational(251, 100)
OUTWARDS = Statement("bounds-move-outwards", lambda s: (1 - exp(-s.gamma) / 2) ** 2, needs=_NOISE)
FIXED_RANGE = Statement(
    "thm:TODO",
    lambda s: on_symbols(
        bounds.fixed_range_bound,
        s.n,
        s.d,
        mean_width=s.width,
        fixed_range=s.fixed_range,
        gamma=s.gamma,
        eta=s.eta,
        epsilon=s.epsilon,
    ),
    lambda s: {
        **_usual(s),
        "d ≥ 2": (2, s.d),
        "n > d": (s.d + 1, s.n),
        "γ ≥ 2.51": (LEAST_GAMMA_OUTWARDS, s.gamma),
        "ε ≤ 1000 d³ γ": (s.epsilon, 1000 * s.d**3 * s.gamma),
    },
    UNIFORM_THETA,
)

# Section 4. Here s.n counts the bounds too, and `rows` only the rows of A.


def _perturbations(s: Setting, feas_tol: Expression) -> Setting:
    return s.but(Trait.LAPLACE, gamma=2 * Ln(s.n), eta=feas_tol / (4 * Ln(s.n)))


PERTURBATIONS = Statement("def:ourperturbations", _perturbations, two_rows)
WITHIN_TOLERANCE = Statement("eq:perturbationswithintols", lambda s: 1 - 1 / s.n, two_rows)
CORNER = Statement(
    "lem:phase0feas", lambda s, rows: 1 - 1 / rows, lambda s, rows: {**short_rows(s), "n ≥ 2": (2, rows)}
)
REJECTION = Statement("rejection-cost", lambda s, mean, probability: mean / probability)
PHASE_ONE_NORM = Statement("phase-one-row-norms", lambda s: 3, short_rows)
SHARP_PHASE_ONE_NORM = Statement("phase-one-row-norms", lambda s: sqrt(5), short_rows)
TOP_FACE = Statement("lem:phase0opt", lambda s, inverse: 1 / (1 + 2 * sqrt(s.d) * inverse), two_rows)
BOTTOM_FACE = Statement("lem:phase1opt", TOP_FACE.says, needs=(Trait.FEASIBLE,))
HAND_OVER = Statement("lem:phasetransition", lambda s: None)
INITIAL_STAGE = Statement("lem:phase0pivots", lambda s: None, short_rows, (Trait.BOUNDED,))
