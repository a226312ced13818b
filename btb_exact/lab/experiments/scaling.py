"""Do well-scaled models have a small mean width, and are wide ones harder? Each model is compared with itself."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from btb_exact.lab.experiments.studies import mean_lengths, paired_lengths
from btb_exact.lab.experiments.variants import equilibrated, geometrically_scaled, presolve, presolved_model, spread
from btb_exact.lab.measure.measurement import MeasurePlan, Runner, measure
from btb_exact.lab.uncertainty import Interval, bootstrap, geometric_mean
from btb_exact.toolkit.campaign import Task
from btb_exact.toolkit.report.findings import Record
from certificates import Model

VARIANTS = ("given", "equilibrated", "geometric", "presolved")
_LEAST_CHANGE = 1e-3
"""Widths whose logarithms differ by less than this may differ by HiGHS's tolerances alone."""


def scaling_experiment(models: Mapping[str, Model], plan: MeasurePlan, stage: str, run: Runner) -> Record:
    """The mean width and the path length of each model in each variant, all on the same seeds and directions."""
    variants, left_out = _variants(models, run)
    labelled = {f"{name}, {kind}": model for name, kinds in variants.items() for kind, model in kinds.items()}
    measured = iter(measure(labelled, plan, run).records)
    by_model, runs = [], []
    for name, kinds in variants.items():
        records = {kind: next(measured) for kind in kinds}
        runs += [{"model": name, "variant": kind, **solve} for kind in kinds for solve in records[kind]["runs"]]
        if records.get("presolved", {}).get("extent") == "empty" and records["given"]["extent"] != "empty":
            left_out[name] = "presolve's rounding makes it infeasible"
            del records["presolved"]
        by_model.append(_entries(name, kinds, records, stage))
    return {
        "stage": stage,
        "series": [entry for entries in by_model for entry in entries.values()],
        "summary": [_summary(kind, [entries for entries in by_model if kind in entries]) for kind in VARIANTS],
        **_fit_within_models(by_model),
        "not_presolved": [{"model": name, "reason": reason} for name, reason in left_out.items()],
        "runs": runs,
    }


def _variants(models: Mapping[str, Model], run: Runner) -> tuple[dict[str, dict[str, Model]], dict[str, str]]:
    """Each model's variants, and for those with no presolved one the reason."""
    tasks = [Task(f"{name}, presolve", presolve, {"model": model}) for name, model in models.items()]
    variants, reasons = {}, {}
    for (name, model), outcome in zip(models.items(), run(tasks, "presolving"), strict=True):
        variants[name] = {"given": model, "equilibrated": equilibrated(model), "geometric": geometrically_scaled(model)}
        if reason := (outcome.value["reason"] if outcome.done else "presolve did not finish"):
            reasons[name] = reason
        else:
            variants[name]["presolved"] = presolved_model(model, outcome.value)
    return variants, reasons


def _entries(name: str, models: Mapping[str, Model], records: Mapping[str, Record], stage: str) -> dict[str, Record]:
    """One model's figures in each variant, and their ratios to the given one's."""
    lengths = paired_lengths([record["runs"] for record in records.values()], stage)
    means = dict(zip(records, mean_lengths(lengths), strict=False))
    entries: dict[str, Record] = {}
    for kind, record in records.items():
        width = {"mean": record["mean_width"], "standard_error": record["standard_error"]}
        entry = entries[kind] = {
            "model": name,
            "variant": kind,
            "rows": len(models[kind].rows),
            "columns": len(models[kind].columns),
            "spread": spread(models[kind]),
            "extent": record["extent"],
            "mean_width": width if width["mean"] else None,
            "cube_mean_width": record["cube_mean_width"],
            "seeds": len(lengths),
            "length": means.get(kind),
        }
        for key, ratio in ("mean_width", "width_ratio"), ("length", "length_ratio"):
            given = entries["given"][key]
            entry[ratio] = entry[key]["mean"] / given["mean"] if entry[key] and given else None
    return entries


def _summary(kind: str, by_model: Sequence[Mapping[str, Record]]) -> Record:
    entries = [entries[kind] for entries in by_model]
    bounded = [entry for entry in entries if entry["mean_width"]]

    def ratio(key: str) -> Interval | None:
        return None if kind == "given" else geometric_mean([entry[key] for entry in entries if entry[key]])

    return {
        "variant": kind,
        "models": len(entries),
        "bounded": len(bounded),
        "below_cube": sum(entry["mean_width"]["mean"] <= entry["cube_mean_width"] for entry in bounded),
        "median_spread": float(np.median([entry["spread"] for entry in entries])) if entries else None,
        "median_width": float(np.median([entry["mean_width"]["mean"] for entry in bounded])) if bounded else None,
        "width_ratio": ratio("width_ratio"),
        "length_ratio": ratio("length_ratio"),
    }


def _fit_within_models(by_model: Sequence[Mapping[str, Record]]) -> Record:
    """Fit b in length ≈ C(model) · width^b. Presolve changes the size too, so only the scalings take part."""
    moments = []
    for entries in by_model:
        scalings = [e for kind, e in entries.items() if kind != "presolved" and e["mean_width"] and e["length"]]
        widths, lengths = (np.log([entry[key]["mean"] for entry in scalings]) for key in ("mean_width", "length"))
        if scalings and np.ptp(widths) > _LEAST_CHANGE:
            centred = widths - widths.mean()
            moments.append((centred @ lengths, centred @ centred))
    slope = bootstrap(moments, lambda rows: math.fsum(rows[:, 0]) / math.fsum(rows[:, 1]))
    return {"width_exponent": slope, "fitted_models": len(moments)}
