"""Our bound A for the paper's own method, and our bound for the self-dual walk."""

from btb_exact.solver.interface import self_dual_bound
from proofs_check.catalogue import shadow_bound
from proofs_check.claims import Role, load_claim
from proofs_check.derivation import additions
from proofs_check.derivation.formulas import on_symbols
from proofs_check.derivation.setting import GENERAL
from proofs_check.formal.agreement import derived_in_coq
from proofs_check.tex import PATH_LENGTH, term

sharp = load_claim("sharp-bound", PATH_LENGTH, additions.SHARP.says(GENERAL))
derived_in_coq(sharp, additions.SHARP)
derived_in_coq(shadow_bound.main, role=Role.STEP)  # The corrected Theorem 33 follows from bound A.

_PARAMETERS = [term(name) for name in (r"\delta", r"\Lambda", r"\Psi", "H", r"(\bar{p} \cdot \bar{q})")]

self_dual = load_claim("self-dual-bound", PATH_LENGTH, on_symbols(self_dual_bound, GENERAL.n, GENERAL.d, *_PARAMETERS))
derived_in_coq(self_dual)
