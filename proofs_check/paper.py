"""Which text was checked, the causes of its errata, and its slips of the pen."""

from typing import NamedTuple

from proofs_check.claims import WORDING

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


CAUSES = tuple(Cause(**entry | {"claims": tuple(entry["claims"])}) for entry in WORDING["cause"])
MISPRINTS = CAUSES[-1]
TYPOS = tuple((entry["place"], entry["meant"]) for entry in WORDING["typo"])
