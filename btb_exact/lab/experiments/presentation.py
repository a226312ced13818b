"""The tables and figures of `btb experiment`."""

from collections.abc import Sequence
from functools import partial

from btb_exact.lab.uncertainty import interval_text
from btb_exact.toolkit.report.findings import (
    Findings,
    Record,
    Section,
    mean_text,
    short_names,
    with_short_names,
)
from btb_exact.toolkit.report.plots import BLUE, GREEN, GREY, ORANGE, PALETTE, Axes, Figure, plot
from btb_exact.toolkit.report.tables import Cell

FIGURE_WIDTH = 6.4
"""Inches. The labels of a wider figure are too small on a phone."""

_BARS = "Bars show two standard errors."
_MOST_LEGEND_ENTRIES = 16
_STYLES = {"equilibrated": (BLUE, "o"), "geometric": (ORANGE, "s"), "presolved": (GREEN, "^")}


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


def reference_slope(axes: Axes, anchor: tuple[float, float], exponent: float, label: str) -> None:
    """A power law through a point, which leaves the view as it is."""
    limits = axes.get_xlim(), axes.get_ylim()
    heights = [anchor[1] * (x / anchor[0]) ** exponent for x in limits[0]]
    axes.plot(limits[0], heights, color=GREY, linestyle=":", label=label)
    axes.set(xlim=limits[0], ylim=limits[1])


def _tolerance_figure(result: Record) -> Figure:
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


def _perturbation_figure(result: Record) -> Figure:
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


def _width_figure(result: Record) -> Figure:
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


def scaling_findings(result: Record) -> Findings:
    names = short_names(entry["model"] for entry in result["series"])
    header = "Model", "Variant", "Rows", "Columns", "Orders of magnitude", "Mean width", "Seeds", "Bases"
    rows = [
        [
            names[entry["model"]],
            *(entry[key] for key in ("variant", "rows", "columns")),
            f"{entry['spread']:.1f}",
            mean_text(entry["mean_width"]) or (None if entry["extent"] == "bounded" else entry["extent"]),
            entry["seeds"],
            mean_text(entry["length"]),
        ]
        for entry in result["series"]
    ]
    notes = [f"{names[row['model']]} has no presolved variant: {row['reason']}." for row in result["not_presolved"]]
    sections = [_scaling_summary(result), lengths_section(result, "in each variant", header, rows, notes)]
    caption = "Each point is one variant of a bounded model, against the same model as given."
    return Findings("Scaling, mean width and path length", sections, partial(_scaling_figure, result), caption)


def _scaling_summary(result: Record) -> Section:
    header = "Variant", "Width / given", "Length / given", "Orders of magnitude", "Width", "Models", "Bounded"
    rows = [
        [
            row["variant"],
            *(interval_text(row[key], 2) for key in ("width_ratio", "length_ratio")),
            None if row["median_spread"] is None else f"{row['median_spread']:.1f}",
            *(row[key] for key in ("median_width", "models", "bounded", "below_cube")),
        ]
        for row in result["summary"]
    ]
    fit = "No scaling changed a finite width, so there is no fit of length to width."
    if result["width_exponent"]:
        fit = (
            f"Over the scalings, which keep the size, length = C(model)·width^b gives "
            f"b = {interval_text(result['width_exponent'])}; the bound has b = 1/2. "
            f"Models in the fit: {result['fitted_models']}."
        )
    notes = [
        "Ratios are geometric means, with 95% intervals over the models. The orders of magnitude between the least "
        "and the largest entry, and the width, are medians. The last column counts the sets that are no wider than "
        "the unit cube of their dimension.",
        fit,
    ]
    return Section("The effect of each variant", [*header, "Within cube"], rows, notes)


def _scaling_figure(result: Record) -> Figure:
    given = {entry["model"]: entry["mean_width"] for entry in result["series"] if entry["variant"] == "given"}
    with plot(FIGURE_WIDTH, 6.8) as figure:
        widths, lengths = figure.subplots(2)
        widths.set(xscale="log", yscale="log", xlabel="Mean width as given", ylabel="Mean width")
        lengths.set(xscale="log", yscale="log", xlabel="Mean width / given", ylabel=f"{quantity(result)} / given")
        widths.set_title("Does scaling make a model narrow?")
        lengths.set_title("Does a narrower model have a shorter path?")
        for kind, (colour, marker) in _STYLES.items():
            entries = [entry for entry in result["series"] if entry["variant"] == kind and entry["width_ratio"]]
            before, after = [given[e["model"]]["mean"] for e in entries], [e["mean_width"]["mean"] for e in entries]
            widths.plot(before, after, marker, color=colour, fillstyle="none", label=kind)
            ratios = ([e[key] for e in entries if e["length_ratio"]] for key in ("width_ratio", "length_ratio"))
            lengths.plot(*ratios, marker, color=colour, fillstyle="none")
        lengths.axhline(1, color=GREY, linewidth=0.8)
        reference_slope(widths, (1, 1), 1, "no change")
        reference_slope(lengths, (1, 1), 1 / 2, "exponent 1/2")
        widths.legend(loc="upper left")
        lengths.legend(loc="lower right")
    return figure
