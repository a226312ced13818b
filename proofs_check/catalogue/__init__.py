"""Every claim of the paper and our own, each beside its checks. The statements are paraphrased."""

import re

from proofs_check.catalogue import (
    appendix,
    assumed_facts,
    commentary,
    common_steps,
    constants,
    counting,
    initial_basis,
    initial_range,
    lower_bounds,
    multipliers,
    objectives,
    perturbations,
    phase_one,
    phase_two,
    progress,
    row_objective,
    section_five,
    section_four,
    shadow_bound,
    sharp_bound,
    sharp_forms,
    slacks,
    thresholds,
    whole_algorithm,
    widths,
    witnesses,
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
    assumed_facts,
    common_steps,
    sharp_bound,
    whole_algorithm,
    row_objective,
    initial_range,
)
_FURTHER_CHECKS = (section_five, section_four, sharp_forms)
"""These attach checks to the claims of other modules."""


def number(claim: Claim) -> int | None:
    """The number under which the paper prints it, if it is a definition, remark, lemma or theorem."""
    match = re.fullmatch(r"(?:Definition|Remark|Lemma|Theorem) (\d+)", claim.place)
    return None if match is None else int(match[1])


CATALOGUE: tuple[Claim, ...] = tuple(
    sorted((claim for module in _MODULES for claim in module.CLAIMS), key=lambda c: (number(c) is None, number(c) or 0))
)
"""The numbered items in their order, then the paper's other claims, and then ours."""

witnesses.attach(CATALOGUE)
CLAIMS_BY_ID = {claim.id: claim for claim in CATALOGUE}
CHECKS = {check.key: check for claim in CATALOGUE for check in claim.checks}
