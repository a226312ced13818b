"""What stands in for Lemma 31 in the proof of Lemma 4, whose system can be infeasible before it is perturbed."""

from fractions import Fraction

from flint import fmpq
from sympy import sqrt

from btb_exact.solver.interface import ONE, ZERO
from proofs_check.catalogue.initial_basis import mean_initial_rhs
from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import additions
from proofs_check.derivation.setting import GENERAL, Setting
from proofs_check.geometry import sampling
from proofs_check.geometry.paths import maximum, width
from proofs_check.geometry.phase_one import book_instance, initial_lp, random_instance
from proofs_check.geometry.polyhedra import dot
from proofs_check.rigour.symbols import positive
from proofs_check.tex import term
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

initial_range = load_claim(
    "initial-stage-range", *additions.INITIAL_RANGE.says(GENERAL.but(c_norm=sqrt(GENERAL.d)), term("τ"))
)


@initial_range.check(Verdict.SUPPORTED, Method.PATHS, Control("‖w‖₂ ≤ ‖y‖₁", square=1))
def dual_weights(trial: Trial, square: int = 2) -> str:
    """Let y be the optimal multipliers of the rows for max 1·x at the mean, and w = (y, Aᵀy). Exactly, on small LPs:
    N = (τ + γη)‖y‖₁, ‖y‖₁ ≥ √d, ‖w‖₂ ≤ √2‖y‖₁, and the range is at most (w·b̂)⁺ under large perturbations.

    So the expected range exceeds N by at most half the standard deviation of w·b̂, which is η‖y‖₁ at most.
    """
    for _ in range(count := trial.count(30)):
        instance = random_instance(trial.random)
        lp, mean, n = initial_lp(instance), mean_initial_rhs(instance), instance.form.matrix.height
        ones = [ONE] * lp.d
        best = maximum(lp, mean, ones)
        assert best is not None  # x = 0 is feasible at the mean.
        multipliers = dict(zip(sorted(best.basis), lp.multipliers(best.basis, ones), strict=True))
        y = [multipliers.get(i, ZERO) for i in range(n)]
        weights, total = [*y, *lp.combination(y + [ZERO] * lp.d)], sum(y, ZERO)
        trial.holds("N", width(lp, mean, ones) == (instance.tau + instance.feas_tol / 2) * total, at=lp)
        trial.at_most("d against ‖y‖₁²", lp.d, total**2, at=lp)
        trial.at_most("‖w‖₂²", dot(weights, weights), square * total**2, at=lp)
        for _ in range(3):
            rhs = sampling.perturb(trial.random, mean, instance.feas_tol, ZERO)
            trial.holds("range", width(lp, rhs, ones) <= max(dot(weights, rhs), ZERO), at=lp)
    gamma, eta, norm, c_norm = positive("gamma eta y c")
    stated = additions.INITIAL_RANGE.says(Setting(gamma=gamma, eta=eta, c_norm=c_norm), gamma * eta)
    excess, least = sqrt(2 * eta**2 * square * norm**2) / 2, 2 * gamma * eta * norm
    trial.identity("factor", 1 + excess / least, stated.factor)
    trial.identity("least N", least.subs(norm, c_norm), stated.least)
    return f"{count} small degenerate LPs"


@initial_range.step(Verdict.PROVED, Method.EXACT, Control("four columns", d=4))
def base_can_be_empty(trial: Trial, d: int = 16) -> str:
    """The gap is real: for the row x₁ + … + x₁₆ ≤ 8 and 15 upper bounds, x ≥ feasTol/2 alone puts that row above τ."""
    rows = [[1] * d, *([int(j == k) for j in range(d)] for k in range(d - 1))]
    instance = book_instance(rows, [8] + [1] * (d - 1), [1] * d, 0, Fraction(1))
    least = sum(instance.form.matrix.rows[0].values(), ZERO) * fmpq(1, 2)
    trial.holds("the least activity exceeds τ", least > instance.tau, at=f"{least} and {instance.tau}")
    return "one LP"
