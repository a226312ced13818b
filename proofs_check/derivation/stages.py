"""The setting of section 4: max c·x subject to A x <= b and x >= 0, perturbed as the solver does it."""

from sympy import sqrt

from proofs_check.derivation import lemmas
from proofs_check.derivation.proof import Proof
from proofs_check.derivation.setting import GENERAL, Setting, Trait
from proofs_check.rigour.balls import Expression
from proofs_check.rigour.inequalities import Ln
from proofs_check.rigour.symbols import positive

rows, columns = GENERAL.n, GENERAL.d
feas_tol, opt_tol = positive("feasTol optTol")
tau = feas_tol * sqrt(Ln(rows))

PREMISES = ("def:ourperturbations", "eq:perturbationswithintols", "lem:phase0feas", "rejection-cost")
"""`book_form` and `after_rejection` apply these claims."""


def book_form(proof: Proof, *traits: Trait) -> Setting:
    """Return the setting of all n + d constraints, before any perturbation is rejected."""
    proof.assume(2, rows)
    return proof.apply(lemmas.PERTURBATIONS, GENERAL.but(*traits, n=rows + columns, row_norm=1), feas_tol)


def initial_stage(s: Setting) -> Setting:
    """Return the setting of the path from θ to -1 + θ. Its system has the same rays, but need not be feasible."""
    return s.but(traits=s.traits - {Trait.FEASIBLE} | {Trait.INITIAL}, c_norm=sqrt(s.d), epsilon=1)


def after_rejection(proof: Proof, s: Setting, bound: Expression) -> Expression:
    """Return the bound, given that the perturbations are within tolerance and the first corner is feasible."""
    accepted = proof.apply(lemmas.WITHIN_TOLERANCE, s) * proof.apply(lemmas.CORNER, s, rows)
    return proof.apply(lemmas.REJECTION, s, bound, accepted.factor())
