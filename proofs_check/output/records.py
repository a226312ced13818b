"""A survey as JSON and as CSV rows."""

from dataclasses import asdict
from typing import Any

from proofs_check import paper
from proofs_check.catalogue.witnesses import checked_hypotheses
from proofs_check.claims import Claim
from proofs_check.formal.kernel import Recheck
from proofs_check.survey import CheckResult, ClaimResult, Survey


def claim_record(claim: Claim) -> dict[str, Any]:
    return {
        "id": claim.id,
        "place": claim.place,
        "title": claim.title,
        "kind": claim.kind,
        "source": claim.source,
        "statement": claim.statement,
        "formula": claim.formula or None,
        "hypotheses": claim.hypotheses,
        "checked_hypotheses": checked_hypotheses(claim),
        "cause": next((cause.heading for cause in paper.CAUSES if claim.id in cause.claims), None),
        "note": claim.note or None,
        "erratum": None if claim.erratum is None else asdict(claim.erratum),
        "amendment": claim.amendment or None,
        "rests_on": claim.rests_on,
    }


def _summary(result: ClaimResult) -> dict[str, Any]:
    return {
        "id": result.claim.id,
        "verdict": result.verdict,
        "corrected_verdict": result.corrected_verdict,
        "as_expected": result.as_expected,
        "kind": result.claim.kind,
        "source": result.claim.source,
        "weakest_link": None if result.weakest_link is None else result.weakest_link._asdict(),
        "room": result.room,
    }


def _check_record(check: CheckResult) -> dict[str, Any]:
    record = asdict(check)
    finding = record.pop("finding")
    return {**record, **finding}


def _formal_record(recheck: Recheck | None) -> dict[str, Any] | None:
    if recheck is None:
        return None
    theorem = recheck.theorem
    return {
        "kernel_checked": recheck.error is None,
        "theorem": theorem.name,
        "statement": theorem.file,
        "scope": theorem.scope,
        "assumptions": theorem.assumptions,
        "axioms": recheck.axioms,
        "error": recheck.error,
    }


def document(survey: Survey) -> dict[str, Any]:
    return {
        "paper": {"title": paper.TITLE, "arxiv": paper.ARXIV, "source_sha256": paper.SOURCE_SHA256},
        "effort": survey.effort,
        "seed": survey.seed,
        "model": survey.model,
        "counts": survey.counts,
        "counts_by_kind": survey.counts_by_kind,
        "false_alarm_rate": survey.false_alarm_rate,
        "claims": [
            _summary(result)
            | claim_record(result.claim)
            | {"formal": _formal_record(result.formal), "checks": list(map(_check_record, result.checks))}
            for result in survey.claims
        ],
    }


def rows(survey: Survey) -> list[dict[str, Any]]:
    """Return a CSV row for each claim. The first five columns keep their places for scripts that count them."""
    first = ("id", "verdict", "corrected_verdict", "as_expected", "room")
    return [
        dict.fromkeys(first) | {"place": result.claim.place, "title": result.claim.title} | _row(result)
        for result in survey.claims
    ]


def _row(result: ClaimResult) -> dict[str, Any]:
    link = result.weakest_link
    return _summary(result) | {"weakest_link": link and link.claims[0], "weakest_verdict": link and link.verdict}
