"""Our bound B, for an auxiliary objective that is a random sum of the rows."""

import math
from fractions import Fraction

from flint import arb, fmpq
from sympy import exp, integrate, log, oo

from btb_exact.lab import bounds
from btb_exact.solver.interface import ZERO, draw_instance, row_objective_scale, to_book_form
from certificates import Column, Model
from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import additions, lemmas, stages
from proofs_check.derivation.formulas import on_symbols
from proofs_check.derivation.proof import Proof, derives
from proofs_check.derivation.setting import GENERAL, Setting
from proofs_check.formal.agreement import derived_in_coq
from proofs_check.geometry.paths import shadow_path
from proofs_check.geometry.phase_one import perturbed_lp, random_instance, run_solver
from proofs_check.rigour import laplace
from proofs_check.rigour.symbols import counting, positive
from proofs_check.tex import PATH_LENGTH
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

row_bound = load_claim("row-objective-bound", PATH_LENGTH, additions.ROW_OBJECTIVE.says(GENERAL))
derived_in_coq(row_bound, additions.ROW_OBJECTIVE)

phase_two = load_claim("row-objective-phase-two")


@derives(phase_two, [*stages.PREMISES, "row-objective-bound"])
def with_rejections(proof: Proof) -> None:
    """Apply bound B to all n + d constraints. The weights are redrawn independently of the perturbations."""
    s = stages.book_form(proof, *additions.ROW_OBJECTIVE.needs)
    bound = stages.after_rejection(proof, s, proof.apply(additions.ROW_OBJECTIVE, s))
    derived = proof.apply(lemmas.REJECTION, s, bound, proof.apply(additions.WEIGHTS_KEPT, s).factor())
    arguments = {"total_slack": s.total_slack, "dual_norm": s.dual_norm, "horizon": s.horizon}
    size = stages.rows, stages.columns
    proof.conclude_bound(
        derived, on_symbols(bounds.row_objective_phase2_bound, *size, **arguments, feas_tol=stages.feas_tol)
    )


@phase_two.step(Verdict.PROVED, Method.SYMBOLIC, Control("a cap of ln(n + d)", logarithms=1))
def weights_are_kept(trial: Trial, logarithms: int = 2) -> str:
    """Take a union bound on any of the k = n + d weights reaching the cap, which is at least 2 ln k."""
    k, x = counting("j") + 1, positive("x")
    kept = 1 - k * integrate(exp(-x), (x, logarithms * log(k), oo))
    trial.identity("probability", kept, additions.WEIGHTS_KEPT.says(Setting(n=k)))
    return "all n + d ≥ 2"


@phase_two.step(Verdict.SUPPORTED, Method.SAMPLING, Control("weights of mean 2", mean=2))
def solver_weights(trial: Trial, mean: int = 1) -> str:
    """The solver's K·θ is -λ for a column with no row, and a difference of two weights for one with an upper bound.

    The cap moves these laws by less than 10⁻⁷. With one column it matters, and must be ⌈2 ln 2⌉ = 2.
    """
    size = trial.count(2000)
    columns = tuple(Column(f"x{j}", upper=Fraction(1) if j < size else None) for j in range(2 * size))
    z = _solver_objective(columns, trial.random.getrandbits(32))
    trial.follows_law("a row less a bound", z[:size], lambda t: laplace.distribution(t / mean))
    trial.follows_law("a bound", z[size:], lambda t: (t / mean).exp())
    alone = [-_solver_objective(columns[-1:], trial.random.getrandbits(32))[0] for _ in range(trial.count(600))]
    cap = math.ceil(2 * math.log(2))
    trial.follows_law("one capped weight", alone, lambda t: (-t).expm1() / arb(-cap).expm1())
    return f"{2 * size} columns at once, and one column {len(alone)} times"


def _solver_objective(columns: tuple[Column, ...], seed: int) -> list[fmpq]:
    form = to_book_form(Model(columns, ()))
    scale = row_objective_scale(form.matrix)
    return [scale * entry for entry in draw_instance(form, seed, auxiliary="rows").theta]


@phase_two.step(Verdict.SUPPORTED, Method.PATHS, Control("T = K/1024", stretch=0))
def solver_follows_the_path(trial: Trial, stretch: int = 1) -> str:
    """The solver's Phase II is the path from z = K·θ to z + Tc, and ‖θ‖∞ ≤ 1 as the tolerance certificate needs."""
    for _ in range(count := trial.count(30)):
        instance = random_instance(trial.random, feasible=True, auxiliary="rows")
        lp, scale = perturbed_lp(instance), row_objective_scale(instance.form.matrix)
        horizon = scale / (instance.opt_tol if stretch else 1024)
        path = shadow_path(lp, lp.b, [scale * entry for entry in instance.theta], instance.form.c, ZERO, horizon)
        trial.holds("same bases", [v.basis for v in path.vertices] == run_solver(instance).bases["phase2"], at=path)
        trial.at_most("‖θ‖∞", max(map(abs, instance.theta)), 1)
    return f"{count} small degenerate LPs"
