"""The checks of every claim, the paper's and our own. The claims' words and notation are in claims.toml."""

import importlib
import pkgutil
import re

from proofs_check.catalogue import witnesses
from proofs_check.claims import WORDING, Claim


def _load_claims() -> tuple[Claim, ...]:
    """Import every module of this package, and return their claims in the order of claims.toml."""
    modules = [importlib.import_module(module.name) for module in pkgutil.iter_modules(__path__, f"{__name__}.")]
    claims = {value for module in modules for value in vars(module).values() if isinstance(value, Claim)}
    return tuple(sorted(claims, key=lambda claim: list(WORDING["claim"]).index(claim.id)))


def number(claim: Claim) -> int | None:
    """The number under which the paper prints it, if it is a definition, remark, lemma or theorem."""
    match = re.fullmatch(r"(?:Definition|Remark|Lemma|Theorem) (\d+)", claim.place)
    return None if match is None else int(match[1])


CATALOGUE = _load_claims()
"""The numbered items in their order, then the paper's other claims, and then ours."""

witnesses.attach(CATALOGUE)
CLAIMS_BY_ID = {claim.id: claim for claim in CATALOGUE}
CHECKS = {check.key: check for claim in CATALOGUE for check in claim.checks}
