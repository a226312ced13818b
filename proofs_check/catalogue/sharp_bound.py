"""Our bound A for the paper's own method, and our bound for the self-dual walk."""

from btb_exact.solver.interface import self_dual_bound
from proofs_check.catalogue import common_steps, shadow_bound
from proofs_check.claims import OURS, Claim, Role
from proofs_check.derivation import additions
from proofs_check.derivation.formulas import Formula
from proofs_check.derivation.setting import GENERAL
from proofs_check.formal.agreement import derived_in_coq
from proofs_check.tex import PATH_LENGTH, display, term

sharp = Claim(
    id="sharp-bound",
    place=OURS,
    title="Bound A: the paper's method",
    statement="The shadow path from a uniformly random unit vector θ to c + εθ is short on average. Unlike Theorem 33, "
    "this needs no N, no feasibility of A x ≤ b, and no condition on γ or ε.",
    formula=display(r"@ \;\leq\; @", PATH_LENGTH, additions.SHARP.says(GENERAL)),
    hypotheses=(
        "n ≥ 2, and the rows of A have norm at most 1",
        common_steps.LAPLACE,
        "the perturbed set is bounded, with mean width M",
    ),
    note=common_steps.UNREVIEWED,
)
derived_in_coq(sharp, additions.SHARP)
derived_in_coq(shadow_bound.main, role=Role.STEP)  # The corrected Theorem 33 follows from bound A.

_PARAMETERS = [term(name) for name in (r"\delta", r"\Lambda", r"\Psi", "H", r"(\bar{p} \cdot \bar{q})")]

self_dual = Claim(
    id="self-dual-bound",
    place=OURS,
    title="The self-dual walk",
    statement="For every LP with an optimum, few bases are optimal somewhere on the segment of --start self-dual, on "
    "average. Ψ and H measure one optimal pair in units of the tolerances. It is not the paper's method.",
    formula=display(r"@ \;\leq\; @", PATH_LENGTH, Formula(self_dual_bound, GENERAL.n, GENERAL.d, *_PARAMETERS)),
    hypotheses=("n ≥ 1 and d ≥ 1", "the noise is geometrically distributed on a grid of step δ, below Λ"),
    note=common_steps.UNREVIEWED,
)
derived_in_coq(self_dual)

CLAIMS = (sharp, self_dual)
