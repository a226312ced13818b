"""The derivation of the paper's bounds on the three stages, ending in the corrected formulas of `btb measure`."""

from btb_exact.lab import bounds
from proofs_check.catalogue import initial_basis, phase_one, phase_two
from proofs_check.catalogue.section_five import with_range
from proofs_check.claims import Control, Role
from proofs_check.derivation import additions, lemmas, stages
from proofs_check.derivation.formulas import on_symbols
from proofs_check.derivation.proof import Proof, derives
from proofs_check.derivation.setting import Setting, Trait
from proofs_check.derivation.stages import columns, feas_tol, opt_tol, rows
from proofs_check.rigour.symbols import positive


def _covered(proof: Proof) -> Setting:
    """Assume the hypotheses that `btb measure` checks, except for the one on c."""
    s = stages.book_form(proof, Trait.FEASIBLE, Trait.BOUNDED, Trait.SPHERICAL)
    proof.assume(4, s.n)
    return s


@derives(
    initial_basis.pivots,
    [*stages.PREMISES, "cor:easytouse", "initial-stage-range"],
    Role.AMENDMENT,
    Control("Lemma 31 bounds the range, as in the paper", by_lemma_31=True),
)
def initial_stage(proof: Proof, by_lemma_31: bool = False) -> None:
    """Theorem 33 for c = -1 and ε = 1. Lemma 31 needs a feasible system, which this one need not be."""
    given = proof.suppose(lemmas.INITIAL_STAGE)
    s = stages.initial_stage(_covered(proof).but(row_norm=given.row_norm))
    found = proof.apply(lemmas.RANGE, s) if by_lemma_31 else proof.apply(additions.INITIAL_RANGE, s, stages.tau)
    bound = proof.apply(lemmas.MAIN, with_range(proof, s, found))
    arguments = {"mean_width": s.width, "objective_range": s.spread, "feas_tol": feas_tol}
    proof.conclude_bound(bound, on_symbols(bounds.initial_bound, rows, columns, **arguments))
    corrected = on_symbols(bounds.initial_bound, rows, columns, **arguments, corrected=True)
    proof.conclude_bound(stages.after_rejection(proof, s, bound), corrected)


_PHASE_ONE = ["thm:TODO", "lem:phase0pivots", "lem:phase0opt", "lem:phase1opt", "lem:phasetransition"]


@derives(phase_one.theorem, [*stages.PREMISES, *_PHASE_ONE, "phase-one-row-norms"], Role.AMENDMENT)
def both_paths(proof: Proof) -> None:
    """Lemma 4 for item 2. For item 3, Theorem 34 twice in d + 1 variables, with all rows scaled to norm 1."""
    s, inverse = _covered(proof), positive("1/s_min")
    proof.apply(lemmas.INITIAL_STAGE, s)
    proof.apply(lemmas.HAND_OVER, s)
    epsilon = proof.apply(lemmas.TOP_FACE, s, inverse)
    proof.at_most("one ε serves both faces", epsilon, proof.apply(lemmas.BOTTOM_FACE, s, inverse))
    lifted = s.but(d=s.d + 1, eta=s.eta / proof.apply(lemmas.PHASE_ONE_NORM, s), epsilon=epsilon)
    derived = stages.after_rejection(proof, s, 2 * proof.apply(lemmas.FIXED_RANGE, lifted))
    arguments = {"mean_width": s.width, "s_range": s.fixed_range, "feas_tol": feas_tol, "epsilon": epsilon}
    proof.conclude_bound(derived, on_symbols(bounds.phase1_bound, rows, columns, **arguments, corrected=True))


@derives(phase_two.explicit, [*stages.PREMISES, "cor:easytouse", "lem:N"], Role.CORRECTION)
def second_phase(proof: Proof) -> None:
    """Theorem 33 at ε = optTol, for a feasible LP whose objective is not tiny."""
    s = _covered(proof).but(epsilon=opt_tol)
    proof.assume(opt_tol, 1000 * s.d**3 * s.gamma * s.c_norm)
    bound = proof.apply(lemmas.MAIN, with_range(proof, s, proof.apply(lemmas.RANGE, s)))
    proof.conclude_bound(stages.after_rejection(proof, s, bound), phase_two.measured_formula(corrected=True))
