"""Every claim of the paper, each beside its checks. The statements are paraphrased."""

import re

from proofs_check.catalogue import (
    appendix,
    commentary,
    constants,
    counting,
    initial_basis,
    lower_bounds,
    multipliers,
    objectives,
    perturbations,
    phase_one,
    phase_two,
    progress,
    shadow_bound,
    slacks,
    thresholds,
    widths,
)
from proofs_check.claims import Claim

_MODULES = (
    perturbations,
    initial_basis,
    thresholds,
    phase_one,
    phase_two,
    slacks,
    objectives,
    multipliers,
    counting,
    progress,
    widths,
    shadow_bound,
    constants,
    appendix,
    lower_bounds,
    commentary,
)


def number(claim: Claim) -> int | None:
    """The number under which the paper prints it, if it is a definition, remark, lemma or theorem."""
    match = re.fullmatch(r"(?:Definition|Remark|Lemma|Theorem) (\d+)", claim.place)
    return None if match is None else int(match[1])


CATALOGUE: tuple[Claim, ...] = tuple(
    sorted((claim for module in _MODULES for claim in module.CLAIMS), key=lambda c: (number(c) is None, number(c) or 0))
)
"""The numbered items in their order, and then the others."""

CHECKS = {check.key: check for claim in CATALOGUE for check in claim.checks}
