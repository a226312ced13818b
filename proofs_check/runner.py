"""Turn claims into independent seeded tasks, and the tasks' outcomes back into results."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import Any

from btb_exact.toolkit.campaign import Task, TaskOutcome
from proofs_check.catalogue import CHECKS
from proofs_check.claims import Claim
from proofs_check.formal.kernel import recheck
from proofs_check.formal.theorems import THEOREMS
from proofs_check.links import with_weakest_links
from proofs_check.survey import CheckResult, ClaimResult
from proofs_check.verdicts import Finding, Margin, Verdict

Execute = Callable[[Sequence[Task]], list[TaskOutcome]]


def run_check(key: str, seed: int, full: bool) -> dict[str, Any]:
    return asdict(CHECKS[key].run(seed, full))


def read_finding(record: dict[str, Any]) -> Finding:
    margins = tuple(Margin(**margin) for margin in record["margins"])
    return Finding(Verdict(record["verdict"]), record["detail"], margins, record["intervals"])


def unfinished(outcome: TaskOutcome) -> Finding:
    return Finding(Verdict.UNDECIDED, f"did not finish: {outcome.error}", finished=False)


def check_claims(claims: Sequence[Claim], seed: int, full: bool, execute: Execute) -> list[ClaimResult]:
    """Each check draws from a stream named after it, so its result does not depend on what else runs."""
    keys = [check.key for claim in claims for check in claim.checks]
    tasks = [Task(key, run_check, {"key": key, "seed": seed, "full": full}) for key in keys]
    outcomes = dict(zip(keys, execute(tasks), strict=True))

    def result(key: str) -> CheckResult:
        check, outcome = CHECKS[key], outcomes[key]
        finding, expected = (
            (read_finding(outcome.value), check.expected) if outcome.done else (unfinished(outcome), None)
        )
        return CheckResult(key, check.role, check.method, check.description, finding, expected)

    return with_weakest_links([ClaimResult(claim, [result(check.key) for check in claim.checks]) for claim in claims])


def with_rechecks(results: Sequence[ClaimResult]) -> list[ClaimResult]:
    """Have Coq recheck the theorems of these claims. No journal keeps its answers, so every run asks anew."""
    checked = recheck({name: THEOREMS[name] for result in results if (name := result.claim.id) in THEOREMS})
    return [replace(result, formal=checked.get(result.claim.id)) for result in results]
