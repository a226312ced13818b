"""A campaign that keeps the ledger: first the paths, then the bound of each model that has one."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from btb_exact.lab.ledger.workloads import evaluate_bound, follow_path
from btb_exact.lab.measure.measurement import MeasurePlan, Runner
from btb_exact.toolkit.campaign import Task
from btb_exact.toolkit.report.findings import Record
from certificates import Model

FACTORS = {
    "thresholds": ("Large slacks", "the smallest slacks and multipliers exceed what the randomness guarantees"),
    "least": ("Long steps", "a pivot releases a constraint with more than the smallest slack and multiplier"),
    "spread": ("Uneven steps", "a few pivots make most of the progress"),
    "width": ("Unused width", "the bound's parameters overstate the ground that this path covers"),
    "counting": ("Constants", "the proof pays for bases with small slacks, for redrawn samples and for rounding"),
}
"""The ratios that lead from the number of edges up to the bound: each one's key, its label and why it may be large."""

_KEYS = (
    *("model", "seed", "auxiliary", "edges", "holds", "fault", "left", "middle", "right"),
    *("gain", "loss", "offset", "horizon", "rational_edges", "omega", "m", "good_edges"),
    *("claim", "no_bound", "parameters", "progress", "bound", "paper_bound", "factors", "geometry", "proof"),
    "histograms",
)


class Ledger(NamedTuple):
    runs: list[Record]
    """One for each path, as docs/measure.md describes."""
    unfinished: list[Record]


def keep_ledger(models: Mapping[str, Model], plan: MeasurePlan, run: Runner) -> Ledger:
    settings = {"auxiliary": plan.auxiliary, "feas_tol": plan.feas_tol, "opt_tol": plan.opt_tol}
    cases = [{"model": name, "seed": seed} for name in models for seed in range(plan.seed, plan.seed + plan.seeds)]
    tasks = [
        Task(f"{name}, seed {seed}", follow_path, {"model": model, "seed": seed, "engine": plan.engine, **settings})
        for name, model in models.items()
        for seed in range(plan.seed, plan.seed + plan.seeds)
    ]
    ledger = Ledger([], [])
    for case, outcome in zip(cases, run(tasks, "following paths"), strict=True):
        if outcome.done:
            ledger.runs.append(dict.fromkeys(_KEYS) | case | {"auxiliary": plan.auxiliary} | outcome.value)
        else:
            ledger.unfinished.append(case | {"error": outcome.error})

    names = list(dict.fromkeys(record["model"] for record in ledger.runs if record["claim"]))
    settings |= {"seed": plan.seed, "directions": plan.directions}
    tasks = [Task(f"{name}, bound", evaluate_bound, {"model": models[name], **settings}) for name in names]
    outcomes = dict(zip(names, run(tasks, "evaluating bounds"), strict=True))
    for record in ledger.runs:
        if record["claim"]:
            outcome = outcomes[record["model"]]
            record.update(outcome.value if outcome.done else {"no_bound": "its parameters were not estimated"})
            record["factors"] = split_gap(record)
            if record["factors"] and record["geometry"]:
                record["proof"] = record["bound"] / record["edges"] / record["geometry"]
    return ledger


def split_gap(record: Record) -> dict[str, float] | None:
    """Ratios whose product is the bound over the number of edges. None if one of their terms is zero or missing."""
    terms = [record[key] for key in ("edges", "left", "middle", "right", "progress", "bound", "omega", "m")]
    if not all(terms):
        return None
    edges, left, middle, right, progress, bound, omega, m = terms
    promised = math.sqrt(omega) * math.sqrt(m)
    ratios = left / edges / promised, middle / left, right / middle, progress / right, bound * promised / progress
    return dict(zip(FACTORS, ratios, strict=True)) if all(0 < ratio < math.inf for ratio in ratios) else None
