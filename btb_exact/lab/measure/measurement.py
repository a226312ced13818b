"""A campaign that measures models: first each one's extent and the solver's runs, then the widths of bounded sets."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeVar

from btb_exact.lab.measure.parameters import bound_parameters
from btb_exact.lab.measure.widths import cube_mean_width, estimate
from btb_exact.lab.measure.workloads import count_pivots, decide_extent, sample_widths
from btb_exact.solver.options import DEFAULT_TOLERANCE
from btb_exact.toolkit.campaign import Task, TaskOutcome
from btb_exact.toolkit.report.findings import Record
from certificates import Model

Runner = Callable[[Sequence[Task], str], list[TaskOutcome]]
"""Runs tasks under a title, and returns their outcomes in order."""
Key = TypeVar("Key")

# Warm starts make the last digits depend on the batch, so its size must not depend on the number of workers.
_BATCH = 10
# The bounds grow with the root of a mean width and exceed real paths many times over, so a rough one will do.
_BOUND_DIRECTIONS = 10


@dataclass(frozen=True)
class MeasurePlan:
    directions: int = 0
    seed: int = 0
    exact: bool = False
    bounds: bool = False
    seeds: int = 0
    """The number of by-the-book runs, with seeds from `seed` upwards."""
    feas_tol: Fraction = DEFAULT_TOLERANCE
    opt_tol: Fraction = DEFAULT_TOLERANCE
    time_limit: float | None = None
    with_files: bool = False
    auxiliary: str = "sphere"
    engine: str = "filtered"
    """Only the ledger reads this."""


class MeasureResults(NamedTuple):
    records: list[Record]
    """One for each model, as docs/measure.md describes. What a failed task would have given is None."""
    files: dict[str, dict[str, str]]
    """For each model, the proof of its extent: texts keyed by suffix."""


def run_groups(run: Runner, groups: Mapping[Key, Sequence[Task]], title: str) -> dict[Key, list[TaskOutcome]]:
    """Run all groups as one campaign, and sort the outcomes back into them."""
    outcomes = iter(run([task for tasks in groups.values() for task in tasks], title))
    return {key: [next(outcomes) for _ in tasks] for key, tasks in groups.items()}


def pivot_tasks(name: str, model: Model, plan: MeasurePlan, perturbation: str = "laplace") -> list[Task]:
    settings = {key: getattr(plan, key) for key in ("feas_tol", "opt_tol", "time_limit", "auxiliary")}
    settings |= {"model": model, "perturbation": perturbation}
    seeds = range(plan.seed, plan.seed + plan.seeds)
    return [Task(f"{name}, seed {seed}", count_pivots, settings | {"seed": seed}) for seed in seeds]


def run_records(outcomes: Sequence[TaskOutcome]) -> list[Record]:
    """One record for each outcome of `pivot_tasks`, also for the tasks that gave no result."""
    return [
        outcome.value
        or {"seed": outcome.task.arguments["seed"], "status": outcome.status, "pivots": None, "outside_theorem": []}
        for outcome in outcomes
    ]


def measure(models: Mapping[str, Model], plan: MeasurePlan, run: Runner) -> MeasureResults:
    groups = {}
    for name, model in models.items():
        arguments = {"model": model, "with_files": plan.with_files}
        groups[name] = [Task(f"{name}, extent", decide_extent, arguments), *pivot_tasks(name, model, plan)]
    solved = run_groups(run, groups, "solving")
    decided = {name: outcomes[0].value for name, outcomes in solved.items() if outcomes[0].done}

    later = {}
    for name, decision in decided.items():
        if plan.bounds:
            later[name, "theory"] = [_theory_task(name, models[name], decision["extent"], plan)]
        if decision["extent"] == "bounded":
            later[name, "widths"] = _width_tasks(name, models[name], plan)
    sampled = run_groups(run, later, "sampling")

    records = []
    for name, model in models.items():
        extent, ray = (decided.get(name, {}).get(key) for key in ("extent", "ray"))
        widths = [width for batch in sampled.get((name, "widths"), []) if batch.done for width in batch.value]
        mean, error = estimate(widths) if widths else (0.0, 0.0) if extent == "empty" else (None, None)
        records.append(
            {
                "model": name,
                "dimension": len(model.columns),
                "extent": extent,
                "bounded": None if extent is None else extent != "unbounded",
                "mean_width": mean,
                "standard_error": error,
                "directions": len(widths),
                "arithmetic": "exact" if plan.exact else "float",
                "cube_mean_width": cube_mean_width(len(model.columns)),
                "ray": ray,
                "theory": sampled[name, "theory"][0].value if (name, "theory") in sampled else None,
                "runs": run_records(solved[name][1:]),
            }
        )
    return MeasureResults(records, {name: decision["files"] for name, decision in decided.items()})


def _width_tasks(name: str, model: Model, plan: MeasurePlan) -> list[Task]:
    common = {"model": model, "seed": plan.seed, "exact": plan.exact}
    batches = ({"first": k, "count": min(_BATCH, plan.directions - k)} for k in range(0, plan.directions, _BATCH))
    return [Task(f"{name}, directions from {batch['first']}", sample_widths, common | batch) for batch in batches]


def _theory_task(name: str, model: Model, extent: str, plan: MeasurePlan) -> Task:
    arguments = {"model": model, "extent": extent, "feas_tol": plan.feas_tol, "opt_tol": plan.opt_tol}
    sampling = {"seed": plan.seed, "directions": min(plan.directions, _BOUND_DIRECTIONS), "exact": plan.exact}
    return Task(f"{name}, bounds", bound_parameters, arguments | sampling | {"auxiliary": plan.auxiliary})
