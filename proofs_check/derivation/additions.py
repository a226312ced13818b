"""Our own statements, as the derivations apply them. Coq proves the two bounds, in `proofs_check.formal`."""

from btb_exact.lab import bounds
from proofs_check.derivation.formulas import on_symbols
from proofs_check.derivation.lemmas import UNIFORM_THETA, short_rows, two_rows
from proofs_check.derivation.setting import Range, Statement, Trait

SHARP = Statement(
    "sharp-bound",
    lambda s: on_symbols(
        bounds.sharp_bound, s.n, s.d, mean_width=s.width, objective_norm=s.c_norm, eta=s.eta, epsilon=s.epsilon
    ),
    lambda s: {**two_rows(s), **short_rows(s)},
    UNIFORM_THETA,
)

ROW_OBJECTIVE = Statement(
    "row-objective-bound",
    lambda s: on_symbols(
        bounds.row_objective_bound,
        s.n,
        s.d,
        total_slack=s.total_slack,
        dual_norm=s.dual_norm,
        horizon=s.horizon,
        eta=s.eta,
    ),
    two_rows,
    (Trait.LAPLACE, Trait.ROW_OBJECTIVE, Trait.BOUNDED_OBJECTIVE),
)
WEIGHTS_KEPT = Statement("row-objective-phase-two", lambda s: 1 - 1 / s.n, two_rows)

INITIAL_RANGE = Statement(
    "initial-stage-range",
    lambda s, tau: Range(1 + 1 / (2 * s.gamma), 2 * s.gamma * s.eta * s.c_norm),
    lambda s, tau: {**short_rows(s), "τ ≥ γη": (s.gamma * s.eta, tau)},
    (Trait.LAPLACE, Trait.BOUNDED, Trait.INITIAL),
)
