"""The slack, multiplier and per-edge checks along the paths of a user's model."""

import functools
import inspect
import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

from flint import arb, fmpq

from btb_exact.solver.interface import working_precision
from btb_exact.toolkit.campaign import Task, TaskOutcome
from certificates import Model
from proofs_check.catalogue import common_steps, counting, multipliers, progress, slacks
from proofs_check.claims import Claim, Method, Role
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL, Share
from proofs_check.geometry import sampling
from proofs_check.rigour.balls import PRECISION, exact
from proofs_check.runner import Execute, read_finding, unfinished
from proofs_check.survey import CheckResult, ClaimResult
from proofs_check.trial import Trial
from proofs_check.verdicts import Finding, Verdict

if TYPE_CHECKING:
    from btb_exact.lab.ledger.shadow_path import Edge
    from proofs_check.model_paths import ModelRun

RUNS = {"quick": 2, "full": 10}


def small_slack(trial: Trial, run: "ModelRun", allowed: fmpq = fmpq(1, 10)) -> None:  # noqa: B008
    """At each basis, with its own rows' perturbations fixed, the closed-form probability of a small slack is at most
    0.1 + n⁻²ᵈ/Pr[feasible]. The lemma is the average of this inequality."""
    for stage, path in run.stages.items():
        for small, surprise in path.small_slack:
            bound = allowed + (surprise - 2 * run.d * arb(run.n).log()).exp()
            trial.at_most(stage, small, bound, trivial=run.n == run.d or not bound < 1)


def row_sums(trial: Trial, run: "ModelRun") -> None:
    """The rows of each basis add up to a vector of norm at most d, so Lemma 20 gives it at least the share 0.9."""
    for stage, path in run.stages.items():
        for square in path.row_sum_squares:
            trial.at_most(f"{stage}, squared norm", square, run.d**2)


def edges_in_c(trial: Trial, run: "ModelRun") -> None:
    """gain·duration ≥ ω·m on every edge, with the edge's own ω and m. That is the dichotomy for all ρ at once.
    The verdict is about these edges, not about the bound on the expected length."""
    for stage, edge, least in _edges(run):
        trial.at_most(stage, least, run.length * edge.gain * edge.duration)


def edges_in_z(trial: Trial, run: "ModelRun") -> None:
    """loss·(1 - t_enter/t_exit) ≥ ω·m on every edge, with its own ω and m. That is the dichotomy for all ρ at once.
    The verdict is about these edges, not about the bound on the expected length."""
    for stage, edge, least in _edges(run):
        trial.at_most(stage, least, run.length * edge.loss * edge.duration / edge.t_exit)


def whole_paths(trial: Trial, run: "ModelRun") -> None:
    """The first comparison on every edge, and the second on each path, at the hardest t₀ of a grid."""
    edges_in_c(trial, run)
    for stage, path in run.stages.items():
        if path.trail.edges:
            sides, unit = path.sides, arb(run.length).sqrt()
            trial.at_most(f"{stage}, whole path", unit * sides.middle, unit * sides.right)


def _edges(run: "ModelRun") -> Iterator[tuple[str, "Edge", fmpq | arb]]:
    """Yield each edge with the product of its own ω and m, unless a tie made that product zero."""
    for stage, path in run.stages.items():
        for edge in path.trail.edges:
            if (least := run.length * edge.least_slack * edge.least_multiplier) > 0:
                yield stage, edge, least


_EXACT: dict[Claim, tuple[Method, Callable[[Trial, "ModelRun"], None]]] = {
    slacks.basic_point: (Method.BALLS, small_slack),
    multipliers.most_are_good: (Method.EXACT, row_sums),
    progress.objective_gap: (Method.PATHS, edges_in_c),
    progress.mean_width: (Method.PATHS, edges_in_z),
    common_steps.inequality: (Method.PATHS, whole_paths),
}
# What makes a basis good for the claim, and the share of good bases that its lemma promises.
_SHARES: dict[Claim, tuple[str, Share]] = {
    slacks.most_are_good: ("slack", lemmas.SLACKS.says(GENERAL)),
    multipliers.most_are_good: ("multipliers", lemmas.MULTIPLIERS.says(GENERAL)),
    counting.both: ("slack and multipliers", lemmas.BOTH.says(GENERAL)),
}
_SHARE_DESCRIPTION = (
    "The share of good bases on the paths that were run. The claim is about an expectation, and a path's length has no "
    "useful bound, so this is an observation with no confidence level. A shortfall would be undecided, not refuted."
)

CHECKABLE = frozenset(_EXACT) | frozenset(_SHARES)
CLAIMS = CHECKABLE - {common_steps.inequality}
"""These are the paper's claims, which are checked unless the user names some."""


def examine(model: Model, seed: int) -> dict[str, Any]:
    """Solve with one seed, and return the findings of the exact checks and each stage's counts of good bases."""
    from proofs_check.model_paths import ModelRun  # It loads numpy.

    with working_precision(PRECISION):
        run = ModelRun(model, seed)
        counts = {stage: _count_good(run, stage) for stage in run.stages}
    scope = ", ".join(f"{stage}: {len(path.trail.vertices)} bases" for stage, path in run.stages.items()) or "no path"

    def conduct(check: Callable[[Trial, "ModelRun"], None], trial: Trial) -> str:
        check(trial, run)
        return scope

    findings = {
        claim.id: asdict(Trial(str(seed)).conduct(functools.partial(conduct, check)))
        for claim, (_, check) in _EXACT.items()
    }
    return {"findings": findings, "counts": counts, "theta_replaced": run.theta_replaced}


def _count_good(run: "ModelRun", stage: str) -> dict[str, int]:
    """Count the good bases of a stage. A comparison that the balls leave open counts against the paper."""
    vertices, m = run.stages[stage].trail.vertices, sampling.good_multiplier(run.d) / run.length
    slack = [point.least_slack is None or arb(point.least_slack) >= run.omega for point, _ in vertices]
    weight = [arb(cone.least_multiplier) >= m for _, cone in vertices]
    both = sum(map(operator.and_, slack, weight))
    return {"slack": sum(slack), "multipliers": sum(weight), "slack and multipliers": both, "all": len(vertices)}


def observed_share(runs: Sequence[dict[str, Any]], kind: str, share: Share) -> Finding:
    """Compare the share of good bases with the promised one, for each stage over all the runs."""

    def compare(trial: Trial) -> str:
        seen = []
        for stage in dict.fromkeys(stage for run in runs for stage in run["counts"]):
            paths = [run["counts"][stage] for run in runs if stage in run["counts"]]
            good, total = (sum(path[name] for path in paths) for name in (kind, "all"))
            allowed = (1 - exact(share.kept)) * total + share.allowance * len(paths)
            trial.at_most(f"{stage}, bases without good {kind}", total - good, allowed, trivial=allowed >= total)
            seen.append(f"{stage}: {good} of {total} bases have good {kind}")
        return "; ".join(seen) or "no path"

    finding = Trial("").conduct(compare)
    if replaced := sum(run["theta_replaced"] for run in runs):
        caveat = f"in {replaced} of {len(runs)} runs θ was unbounded and was replaced, which the theory does not cover"
        finding = replace(finding, detail=f"{finding.detail}; {caveat}")
    return replace(finding, verdict=Verdict.UNDECIDED) if finding.verdict is Verdict.REFUTED else finding


def check_model(claims: Sequence[Claim], model: Model, seed: int, effort: str, execute: Execute) -> list[ClaimResult]:
    """Check the claims along the solver's paths on a model. The verdicts are about those paths alone."""
    seeds = range(seed, seed + RUNS[effort])
    outcomes = execute([Task(f"seed {each}", examine, {"model": model, "seed": each}) for each in seeds])
    return [ClaimResult(claim, _results(claim, outcomes)) for claim in claims]


def _results(claim: Claim, outcomes: Sequence[TaskOutcome]) -> list[CheckResult]:
    results = []
    if claim in _SHARES:
        missing = [outcome for outcome in outcomes if not outcome.done]
        finding = unfinished(missing[0]) if missing else observed_share([o.value for o in outcomes], *_SHARES[claim])
        results.append(
            CheckResult(f"{claim.id}/share", Role.STATEMENT, Method.PATHS, _SHARE_DESCRIPTION, finding, None)
        )
    if claim in _EXACT:
        method, check = _EXACT[claim]
        role, description = (
            Role.STEP if claim in _SHARES else Role.STATEMENT,
            " ".join(str(inspect.getdoc(check)).split()),
        )
        for outcome in outcomes:
            finding = read_finding(outcome.value["findings"][claim.id]) if outcome.done else unfinished(outcome)
            finding = replace(finding, detail=f"{outcome.task.label}; {finding.detail}")
            results.append(CheckResult(f"{claim.id}/{outcome.task.label}", role, method, description, finding, None))
    return results
