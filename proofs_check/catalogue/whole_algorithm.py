"""Bound A carried through the solver's three stages."""

import functools
import itertools

from flint import arb, fmpq

from btb_exact.lab import bounds
from btb_exact.solver.interface import ONE, ZERO
from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import additions, lemmas, stages
from proofs_check.derivation.formulas import on_symbols
from proofs_check.derivation.proof import Proof, derives
from proofs_check.derivation.setting import Setting, Trait
from proofs_check.derivation.stages import columns, feas_tol, opt_tol, rows
from proofs_check.geometry.paths import shadow_path
from proofs_check.geometry.phase_one import initial_lp, perturbed_lp, phase_one_lp, random_instance, run_solver
from proofs_check.geometry.polyhedra import dot, unit
from proofs_check.rigour.balls import rational_bounds, singular_range
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

whole = load_claim("whole-algorithm-bound")
_PREMISES = (*stages.PREMISES, "sharp-bound")


def _bounded(proof: Proof) -> Setting:
    return stages.book_form(proof, Trait.BOUNDED, Trait.SPHERICAL)


@derives(whole, _PREMISES)
def initial_stage(proof: Proof) -> None:
    """Bound A for c = -1 and ε = 1, and the two rejection steps."""
    s = stages.initial_stage(_bounded(proof))
    derived = stages.after_rejection(proof, s, proof.apply(additions.SHARP, s))
    formula = on_symbols(bounds.sharp_initial_bound, rows, columns, mean_width=s.width, feas_tol=feas_tol)
    proof.conclude_bound(derived, formula)


@derives(whole, [*_PREMISES, "phase-one-row-norms", "bounds-move-outwards"])
def phase_one(proof: Proof) -> None:
    """Bound A twice on the set of Definition 10, with all rows divided by √5, if the bounds of s move outwards."""
    s = _bounded(proof)
    lifted = s.but(n=s.n + 2, d=s.d + 1, c_norm=1, eta=s.eta / proof.apply(lemmas.SHARP_PHASE_ONE_NORM, s))
    outwards = proof.apply(lemmas.OUTWARDS, s)
    proof.at_most("both bounds move outwards", likely := 1 - 1 / s.n**2, outwards)
    pivots = proof.apply(lemmas.REJECTION, s, 2 * proof.apply(additions.SHARP, lifted), likely)
    arguments = {"mean_width": s.width, "feas_tol": feas_tol, "epsilon": s.epsilon}
    formula = on_symbols(bounds.sharp_phase1_bound, rows, columns, **arguments)
    proof.conclude_bound(stages.after_rejection(proof, s, pivots), formula)


@derives(whole, _PREMISES)
def phase_two(proof: Proof) -> None:
    """Bound A for ε = optTol, and the two rejection steps."""
    s = _bounded(proof).but(epsilon=opt_tol)
    derived = stages.after_rejection(proof, s, proof.apply(additions.SHARP, s))
    arguments = {"mean_width": s.width, "objective_norm": s.c_norm, "feas_tol": feas_tol, "opt_tol": opt_tol}
    proof.conclude_bound(derived, on_symbols(bounds.sharp_phase2_bound, rows, columns, **arguments))


@whole.step(Verdict.SUPPORTED, Method.PATHS, Control("the initial stage runs forwards", direction=1))
def stages_are_shadow_paths(trial: Trial, direction: int = -1) -> str:
    """The solver's initial stage is the path from θ to -1 + θ, backwards. Its Phase II is that to c + optTol·θ."""
    for _ in range(count := trial.count(30)):
        instance = random_instance(trial.random, feasible=True)
        bases, first, last = run_solver(instance).bases, initial_lp(instance), perturbed_lp(instance)
        initial = shadow_path(first, first.b, instance.theta, [-ONE] * first.d)
        second = shadow_path(last, last.b, instance.theta, instance.form.c, ZERO, 1 / instance.opt_tol)
        trial.holds("initial", [v.basis for v in initial.vertices][::direction] == bases["initial"], at=initial)
        trial.holds("Phase II", [v.basis for v in second.vertices] == bases["phase2"], at=second)
    return f"{count} small degenerate LPs"


@whole.step(Verdict.SUPPORTED, Method.PATHS, Control("a tenth of 1/ε", divisor=10))
def pivots_are_lifted_vertices(trial: Trial, divisor: int = 1) -> str:
    """Each pivot of the solver's Phase I is a basis of its own on one of the paths from θ̄ to ±s + εθ̄, for a wider range
    of s and 1/ε = 1 + 2√d·K."""
    pivots = 0
    for _ in range(count := trial.count(100)):
        instance = random_instance(trial.random)
        lp, face, theta_bar = phase_one_lp(instance), perturbed_lp(instance), instance.theta_bar
        least = functools.reduce(arb.min, (singular_range(face.submatrix(basis))[0] for basis in face.inverses))
        reach, _ = rational_bounds(
            (1 + 2 * arb(face.d).sqrt() / least) / divisor * arb(dot(theta_bar, theta_bar)).sqrt()
        )
        wider = [*lp.b[:-2], *(side + fmpq(trial.random.randint(1, 9), 8) for side in lp.b[-2:])]
        lifted = shadow_path(lp, wider, theta_bar, unit(lp.d, face.d), -reach, reach)
        vertices = [before | after for before, after in itertools.pairwise(run_solver(instance).bases["phase1"])]
        pivots += len(vertices)
        on_path = set(vertices) <= {vertex.basis for vertex in lifted.vertices}
        trial.holds("pivots", on_path and len(set(vertices)) == len(vertices), at=lifted)
    return f"{pivots} pivots of {count} small degenerate LPs, feasible or not"
