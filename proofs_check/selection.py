"""Find the claims that a user names."""

import difflib
import re
from collections.abc import Sequence

from proofs_check.catalogue import CATALOGUE, number
from proofs_check.claims import Claim

_FORMER_IDS = {"good-edge-count": "good-basis-count"}


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


def _spellings(claim: Claim) -> set[str]:
    return set(map(_plain, (claim.id, claim.place, str(number(claim) or claim.id))))


def select(names: Sequence[str]) -> list[Claim]:
    """Find claims by id, number or place, as in "12", "Lemma 12" or "Section 4.3". No names select all of them."""
    chosen = set()
    for name in names:
        matches = [claim for claim in CATALOGUE if _plain(_FORMER_IDS.get(name, name)) in _spellings(claim)]
        if not matches:
            close = difflib.get_close_matches(name, [claim.id for claim in CATALOGUE], n=1)
            raise LookupError(
                f"no claim is called {name!r}; " + (f"did you mean {close[0]}?" if close else "see --list")
            )
        chosen.update(matches)
    return [claim for claim in CATALOGUE if claim in chosen or not names]
