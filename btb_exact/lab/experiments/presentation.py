"""The tables and figures of `btb experiment`."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from btb_exact.lab.measure.measurement import Record
from btb_exact.lab.uncertainty import interval_text
from btb_exact.toolkit.report.findings import Findings, Section, mean_text, short_names, with_short_names
from btb_exact.toolkit.report.plots import BLUE, GREY, PALETTE, plot
from btb_exact.toolkit.report.tables import Cell

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FIGURE_WIDTH = 6.4
"""Inches. The labels of a wider figure are too small on a phone."""

_BARS = "Bars show two standard errors."
_MOST_LEGEND_ENTRIES = 16


def tolerance_findings(result: Record) -> Findings:
    result = _with_short_names(result)
    tolerances = result["feas_tols"]
    header = ["Model", "Perturbation", "Seeds", *(f"{value:g}" for value in tolerances), "Exponent (95% interval)"]
    rows = [
        [
            entry["model"],
            entry["perturbation"],
            entry["seeds"],
            *map(mean_text, entry["lengths"] or [None] * len(tolerances)),
            interval_text(entry["exponent"]),
        ]
        for entry in result["series"]
    ]
    notes = ["The exponent is the slope of log mean length against log feasTol; the paper's bound has −1/2."]
    section = lengths_section(result, "at each feasTol", header, rows, notes)
    return Findings("Path length against feasTol", [section], partial(_tolerance_figure, result), _BARS)


def perturbation_findings(result: Record) -> Findings:
    result = _with_short_names(result)
    header = "Model", "Seeds", "Laplace", "Uniform", "Uniform / Laplace (95% interval)"
    rows = [
        [row["model"], row["seeds"], mean_text(row["laplace"]), mean_text(row["uniform"]), interval_text(row["ratio"])]
        for row in result["series"]
    ]
    notes = [f"Geometric mean of the ratios: {interval_text(result['ratio'])}."] if result["ratio"] else []
    section = lengths_section(result, "under each distribution", header, rows, notes)
    caption = "Bars show 95% bootstrap intervals over the seeds."
    return Findings("Uniform against Laplace perturbations", [section], partial(_perturbation_figure, result), caption)


def width_findings(result: Record) -> Findings:
    result = _with_short_names(result)
    header = "Model", "Rows + columns", "Mean width", "Seeds", "Bases"
    rows = [
        [row["model"], row["size"], mean_text(row["mean_width"]), row["seeds"], mean_text(row["length"])]
        for row in result["series"]
    ]
    notes = ["Too few models, or too similar ones, for a fit; five are needed."]
    if result["width_exponent"]:
        size, width = interval_text(result["size_exponent"]), interval_text(result["width_exponent"])
        notes = [
            f"Fitting length = C·(rows + columns)^a·width^b gives a = {size} and b = {width}; the bound has b = 1/2."
        ]
    if result["left_out"]:
        notes.append(
            f"Left out, with no finite positive mean width: {', '.join(short_names(result['left_out']).values())}."
        )
    section = lengths_section(result, "beside the mean width", header, rows, notes)
    return Findings("Path length against mean width", [section], partial(_width_figure, result), _BARS)


def _with_short_names(result: Record) -> Record:
    return {**result, "series": with_short_names(result["series"])}


def lengths_section(
    result: Record, title: str, header: Sequence[str], rows: Sequence[Sequence[Cell]], notes: list[str]
) -> Section:
    runs = result["runs"]
    finished = [run for run in runs if run["pivots"]]
    outside = sum(bool(run["outside_theorem"]) for run in finished)
    coverage = f"{len(finished)} of {len(runs)} runs finished, {outside} of them outside the theorem's hypotheses."
    return Section(f"{quantity(result)} (mean ± standard error) {title}", header, rows, [*notes, coverage])


def quantity(result: Record) -> str:
    return "Bases in all stages" if result["stage"] == "total" else f"Bases in {result['stage']}"


def _twice_the_error(estimate: Record) -> float:
    return 2 * float(estimate["standard_error"] or 0)


def reference_slope(axes: "Axes", anchor: tuple[float, float], exponent: float, label: str) -> None:
    """A power law through a point, which leaves the view as it is."""
    limits = axes.get_xlim(), axes.get_ylim()
    heights = [anchor[1] * (x / anchor[0]) ** exponent for x in limits[0]]
    axes.plot(limits[0], heights, color=GREY, linestyle=":", label=label)
    axes.set(xlim=limits[0], ylim=limits[1])


def _tolerance_figure(result: Record) -> "Figure":
    series, tolerances = [entry for entry in result["series"] if entry["lengths"]], result["feas_tols"]
    models = list(dict.fromkeys(entry["model"] for entry in series))
    several_kinds = len({entry["perturbation"] for entry in series}) > 1
    with plot(FIGURE_WIDTH, 4.8) as figure:
        axes = figure.subplots()
        axes.set(xscale="log", yscale="log", xlabel="feasTol", ylabel=quantity(result))
        for entry in series:
            lap, colour = divmod(models.index(entry["model"]), len(PALETTE))
            axes.errorbar(
                tolerances,
                [length["mean"] for length in entry["lengths"]],
                list(map(_twice_the_error, entry["lengths"])),
                color=PALETTE[colour],
                marker="os^"[lap % 3],
                linestyle="--" if entry["perturbation"] == "uniform" else "-",
                label=entry["model"] + f", {entry['perturbation']}" * several_kinds,
            )
        if series:
            anchor = tolerances[0], min(entry["lengths"][0]["mean"] for entry in series)
            reference_slope(axes, anchor, -1 / 2, "exponent −1/2")
        if 0 < len(series) <= _MOST_LEGEND_ENTRIES:
            figure.legend(loc="outside lower center", ncols=3)
    return figure


def _perturbation_figure(result: Record) -> "Figure":
    series = [entry for entry in result["series"] if entry["ratio"]]
    with plot(FIGURE_WIDTH, 1.2 + 0.22 * max(len(series), 4)) as figure:
        axes = figure.subplots()
        axes.axvline(1, color=GREY, linestyle=":")
        for place, ratio in enumerate(entry["ratio"] for entry in series):
            axes.plot(ratio["value"], place, "o", color=BLUE)
            if ratio["low"] is not None:
                axes.hlines(place, ratio["low"], ratio["high"], color=BLUE)
        axes.set_yticks(range(len(series)), [entry["model"] for entry in series])
        axes.invert_yaxis()
        axes.set(xlabel=f"{quantity(result)}, uniform / Laplace")
    return figure


def _width_figure(result: Record) -> "Figure":
    series = [entry for entry in result["series"] if entry["length"]]
    points = [(entry["mean_width"]["mean"], entry["length"]["mean"] / entry["size"]) for entry in series]
    with plot(FIGURE_WIDTH, 4.2) as figure:
        axes = figure.subplots()
        axes.set(xscale="log", yscale="log", xlabel="Mean width", ylabel=f"{quantity(result)} per row and column")
        for entry, point in zip(series, points, strict=True):
            errors = _twice_the_error(entry["length"]) / entry["size"], _twice_the_error(entry["mean_width"])
            axes.errorbar(*point, *errors, fmt="o", color=BLUE, elinewidth=0.8)
        if points:
            middle = sorted(x for x, _ in points)[len(points) // 2], sorted(y for _, y in points)[len(points) // 2]
            reference_slope(axes, middle, 1 / 2, "exponent 1/2")
            axes.legend(loc="upper left")
    return figure
