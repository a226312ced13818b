"""The dependency graph of the derivations, and the weakest premise of each derived claim."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from proofs_check.catalogue import CATALOGUE, CLAIMS_BY_ID
from proofs_check.claims import Check, Claim, Method, Role
from proofs_check.survey import ClaimResult, Link
from proofs_check.verdicts import Verdict, combine

_WORST_FIRST = (Verdict.REFUTED, Verdict.UNDECIDED, Verdict.VACUOUS, Verdict.SUPPORTED, Verdict.PROVED)
# Among claims that are only supported: a sample says less than exact instances, and those less than closed forms.
_LEAST_FIRST = (Method.SAMPLING, Method.PATHS, Method.ENUMERATION, Method.EXACT, Method.BALLS, Method.SYMBOLIC)


def foundations(claim: Claim) -> list[Claim]:
    """Return every claim that this one rests on, directly or not, in the catalogue's order."""
    found: set[str] = set()
    waiting = list(claim.rests_on)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += CLAIMS_BY_ID[name].rests_on
    return [other for other in CATALOGUE if other.id in found]


def own_evidence(claim: Claim, found: Mapping[str, Verdict]) -> tuple[Verdict, list[Check]]:
    """Return the verdict on what a claim in its true form adds to its premises, and the checks that give it.

    That is all its evidence if it is not derived. A derivation of the paper's takes every step from other claims, and
    one of ours also has steps of its own. Any check that fails counts. One that is not in `found` was not run, and has
    the catalogue's verdict.
    """
    verdicts = {check: found.get(check.key, check.expected) for check in claim.checks}
    if failed := [check for check, verdict in verdicts.items() if verdict is not check.expected]:
        refuted = any(verdicts[check] is Verdict.REFUTED for check in failed)
        return Verdict.REFUTED if refuted else Verdict.UNDECIDED, failed
    deciding = Role.CORRECTION if claim.erratum else Role.STATEMENT
    checks = [check for check in claim.checks if check.role is deciding]
    if (verdict := combine(check.expected for check in checks)) is Verdict.PROVED or not claim.rests_on:
        return verdict, checks
    own = claim.checks if claim.source == "ours" else []
    steps = [check for check in own if check.role is Role.STEP and check.expected is not Verdict.PROVED]
    return Verdict.SUPPORTED if steps else Verdict.PROVED, steps


def weakest_link(claim: Claim, found: Mapping[str, Verdict]) -> Link:
    """Find the worst verdict among the claim's premises. The claim's own checks are no link, but give its verdict."""
    evidence = {other.id: own_evidence(other, found) for other in foundations(claim)}
    evidence = {name: (verdict, checks) for name, (verdict, checks) in evidence.items() if checks}
    worst = min((verdict for verdict, _ in evidence.values()), key=_WORST_FIRST.index)

    def strength(name: str) -> int:
        methods = (check.method for check in evidence[name][1] if check.method in _LEAST_FIRST)
        return max(map(_LEAST_FIRST.index, methods), default=len(_LEAST_FIRST))

    return Link(worst, tuple(sorted((name for name in evidence if evidence[name][0] is worst), key=strength)))


def with_weakest_links(results: Sequence[ClaimResult]) -> list[ClaimResult]:
    found = {check.key: check.finding.verdict for result in results for check in result.checks}
    return [
        replace(result, weakest_link=weakest_link(result.claim, found)) if result.claim.rests_on else result
        for result in results
    ]
