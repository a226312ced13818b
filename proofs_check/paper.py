"""Which text was checked, the causes of its errata, and its slips of the pen."""

from typing import NamedTuple

TITLE = "Beyond Smoothed Analysis: Analyzing the Simplex Method by-the-book"
ARXIV = "2510.21613"
SOURCE_SHA256 = "44075b29a09f3c6cfb4554ad01d5e0c4430e34272d237ff052c5b5a6310f9794"

VERSION = (
    f"The text checked is the LaTeX source of arXiv {ARXIV} with SHA-256 {SOURCE_SHA256}. It names no arXiv version, "
    "and other versions may be numbered differently or already corrected."
)

STANDING = (
    "The main result survives: Theorem 33 keeps its printed constants under three more hypotheses, that A x ≤ b is "
    "feasible, n ≥ 2 and γ ≥ 0.21. The concluding bound for the whole algorithm does not follow as stated."
)


class Cause(NamedTuple):
    """One error, with the ids of all the claims in which it shows."""

    heading: str
    summary: str
    claims: tuple[str, ...]
    harmless: bool = True
    """No later result of the paper has to change."""


MISPRINTS = Cause(
    heading="Misprints and a rounding",
    summary="What was meant is evident. Lemma 6 also needs n ≥ 2.",
    claims=(
        *("lem:phase0opt", "def:meanwidth", "eq:multiplierinphase1opt", "moment-integrand", "eq:earlypath"),
        *("eq:latepath", "choice-of-rho", "constant-316", "miplib-counts"),
    ),
)
CAUSES = (
    Cause(
        heading="Lemma 31, Theorems 32 and 33: the perturbed set may be empty",
        summary="So Lemma 31 fails, and the proof of Theorem 32 uses it. Our counterexample to the two theorems needs "
        "an infeasible A x ≤ b. Lemma 4 can meet such a system, and so needs a new estimate.",
        claims=("lem:N", "first-leg-constants", "thm:bound_p_slack-epoch", "cor:easytouse", "lem:phase0pivots"),
        harmless=False,
    ),
    Cause(
        heading="Section 7: Phase I has a mean width of its own",
        summary="It can exceed M by any factor. The concluding bound is not refuted, but its proof needs both widths.",
        claims=("conclusion-bound",),
        harmless=False,
    ),
    Cause("Lemma 12 leaves out ω ≤ η", "Later results take ω far below η.", ("lem:exists-slack-helper",)),
    Cause(
        "Proof of Theorem 34: it needs γ ≥ 2.51",
        "Section 4 has that if n + d ≥ 4.",
        ("bounds-move-outwards", "thm:TODO"),
    ),
    Cause("Proof of Theorem 11: ε must not depend on b̂", "The order of the bound stays.", ("thm:phaseI",)),
    Cause("Proof of Theorem 11: d²κ should be dκ²", "It stands in a logarithm.", ("inverse-by-condition-number",)),
    Cause("Proof of Theorem 32: the last vertex can depend on z", "An inequality is enough.", ("end-of-path",)),
    Cause("Section 4.3 loses a factor 4 in η", "The printed bound is true all the same.", ("phase-two-constants",)),
    Cause("Section 1 sums up Lemma 13 too freely", "No proof uses that sentence.", ("overview-slack-probability",)),
    MISPRINTS,
)

TYPOS = (
    ("Section 1", "The start point is 0̂ + feasTol/2, not 0̂ - feasTol/2. η is a scale, not a rate."),
    ("Section 1", "feasTol is 4η·ln(n + d), rather than about η·ln n."),
    ("Section 1", "In the Klee-Minty cube, the index j₁ is j - 1."),
    ("Section 3.1", "The next basis is unique among the feasible ones, and there is none along a ray."),
    ("Algorithm 1", "logLipschitz is the scale η, the reciprocal of the log-Lipschitz constant. uni must not be 0."),
    ("Section 4", "A sample is rejected with probability below 1/(n + d), not 1 - 1/(n + d)."),
    ("Proof of Lemma 3", "γ and η are interchanged, and the Phase I LP is cited for the initial-basis LP."),
    ("Proof of Lemma 4", "The last bound on N has a spare factor d, and its norm is the 1-norm."),
    ("Proofs of Lemmas 6 and 9", "s_min ≤ ‖M⁻¹‖ stands for ‖M⁻¹‖ ≤ 1/s_min."),
    ("Proof of Lemma 6", "It quotes ‖b‖∞ ≥ 2τ, but τ is what is assumed, and it is enough."),
    ("Theorem 11", "The point of item 1 belongs to the Phase I LP. The slice in the proof is s = ‖b‖∞, not s = 0."),
    (
        "Proof of Theorem 11",
        "The explicit bound needs the dimension d + 1, and perturbs the bounds of s by η/3, not η.",
    ),
    ("Section 4.3", "The dual solution has n + d entries, and solvers relax y ≥ 0 by optTol, not feasTol."),
    ("Proof of Lemma 23", "ℳ and ℳ⁺ are interchanged in two lines."),
    ("Proof of Lemma 28", "Lemma 23 is quoted with -1 for -2."),
    ("Proof of Lemma 31", "The bound on the minimum has B¹ for B⁰."),
    ("Theorem 33", "θ lies on the sphere in d dimensions. One line of the proof has a spare factor d."),
    ("Proof of Theorem 34", "The resampling needs Û ≥ U and L̂ ≤ 0, and N is at most U + 2γη."),
    ("Proof of Lemma 35", "The last expression lacks the factor L."),
)
"""Found by reading, not by a check. None changes a verdict."""
