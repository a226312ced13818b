"""The paper's open questions as campaigns. A path's length is its number of bases: its pivots plus one.

Each experiment returns a JSON object whose `runs` list every solve. Settings are compared on the same seeds, and so
on the same θ; a seed that did not finish under one of a model's settings is left out of all of them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from btb_exact.lab.measure.measurement import MeasurePlan, Runner, measure, pivot_tasks, run_groups, run_records
from btb_exact.lab.measure.widths import estimate
from btb_exact.lab.uncertainty import bootstrap, exponents, geometric_mean
from btb_exact.solver.options import DISTRIBUTIONS
from btb_exact.toolkit.report.findings import Record
from certificates import Model

_FEWEST_MODELS_FOR_A_FIT = 5

Setting = tuple[str, str, Fraction]
"""A model's name, a distribution and a tolerance."""


def tolerance_experiment(
    models: Mapping[str, Model],
    tolerances: Sequence[Fraction],
    distributions: Sequence[str],
    plan: MeasurePlan,
    stage: str,
    run: Runner,
) -> Record:
    """For each model and distribution, the exponent with which the mean length depends on feasTol."""
    solves = _solve_all(models, distributions, tolerances, plan, run)
    abscissae = [float(tolerance) for tolerance in tolerances]
    series = []
    for name in models:
        for distribution in distributions:
            lengths = paired_lengths([solves[name, distribution, tolerance] for tolerance in tolerances], stage)
            series.append(
                {
                    "model": name,
                    "perturbation": distribution,
                    "seeds": len(lengths),
                    "lengths": mean_lengths(lengths),
                    "exponent": bootstrap(lengths, lambda rows: exponents(rows.mean(axis=0), abscissae)[0]),
                }
            )
    return {"stage": stage, "feas_tols": abscissae, "series": series, "runs": _flatten(solves)}


def perturbation_experiment(models: Mapping[str, Model], plan: MeasurePlan, stage: str, run: Runner) -> Record:
    """For each model, the mean length under uniform perturbations over that under Laplace ones."""
    solves = _solve_all(models, DISTRIBUTIONS, [plan.feas_tol], plan, run)
    series: list[Record] = []
    for name in models:
        lengths = paired_lengths([solves[name, kind, plan.feas_tol] for kind in ("laplace", "uniform")], stage)
        laplace, uniform = mean_lengths(lengths) or (None, None)
        ratio = bootstrap(lengths, lambda rows: rows[:, 1].sum() / rows[:, 0].sum())
        series.append({"model": name, "seeds": len(lengths), "laplace": laplace, "uniform": uniform, "ratio": ratio})
    ratios = [entry["ratio"]["value"] for entry in series if entry["ratio"]]
    overall = geometric_mean(ratios)
    return {"stage": stage, "series": series, "ratio": overall, "runs": _flatten(solves)}


def width_experiment(models: Mapping[str, Model], plan: MeasurePlan, stage: str, run: Runner) -> Record:
    """Over the models with a finite, positive mean width M, the fit length ≈ C · (rows + columns)^a · M^b."""
    widths = {record["model"]: record for record in measure(models, replace(plan, seeds=0), run).records}
    usable = {name: model for name, model in models.items() if widths[name]["mean_width"]}
    solves = _solve_all(usable, ["laplace"], [plan.feas_tol], plan, run)
    series: list[Record] = []
    for name, model in usable.items():
        lengths = paired_lengths([solves[name, "laplace", plan.feas_tol]], stage)
        series.append(
            {
                "model": name,
                "size": len(model.rows) + len(model.columns),
                "mean_width": {"mean": widths[name]["mean_width"], "standard_error": widths[name]["standard_error"]},
                "seeds": len(lengths),
                "length": next(iter(mean_lengths(lengths)), None),
            }
        )
    points = [(row["length"]["mean"], row["size"], row["mean_width"]["mean"]) for row in series if row["length"]]
    fitted = points if len(points) >= _FEWEST_MODELS_FOR_A_FIT else []
    return {
        "stage": stage,
        "series": series,
        "left_out": [name for name in models if name not in usable],
        "size_exponent": bootstrap(fitted, lambda rows: exponents(*rows.T)[0]),
        "width_exponent": bootstrap(fitted, lambda rows: exponents(*rows.T)[1]),
        "runs": _flatten(solves),
    }


def _solve_all(
    models: Mapping[str, Model], kinds: Sequence[str], tolerances: Sequence[Fraction], plan: MeasurePlan, run: Runner
) -> dict[Setting, list[Record]]:
    groups = {
        (name, kind, tolerance): pivot_tasks(
            f"{name}, {kind}, feasTol {float(tolerance):g}", model, replace(plan, feas_tol=tolerance), kind
        )
        for name, model in models.items()
        for kind in kinds
        for tolerance in tolerances
    }
    return {setting: run_records(outcomes) for setting, outcomes in run_groups(run, groups, "solving").items()}


def paired_lengths(settings: Sequence[Sequence[Record]], stage: str) -> list[list[int]]:
    """A row for each seed that finished under every setting, and a column for each setting."""
    seeds = ([record["pivots"] for record in records] for records in zip(*settings, strict=True))
    return [
        [1 + (sum(pivots.values()) if stage == "total" else pivots[stage]) for pivots in row]
        for row in seeds
        if all(row)
    ]


def mean_lengths(lengths: Sequence[Sequence[int]]) -> list[Record]:
    return [estimate(column)._asdict() for column in zip(*lengths, strict=True)]


def _flatten(solves: Mapping[Setting, Sequence[Record]]) -> list[Record]:
    return [
        {"model": name, "perturbation": kind, "feas_tol": float(tolerance), **record}
        for (name, kind, tolerance), records in solves.items()
        for record in records
    ]
