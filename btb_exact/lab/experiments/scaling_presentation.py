"""The tables and the figure of `btb experiment scaling`."""

from functools import partial
from typing import TYPE_CHECKING

from btb_exact.lab.experiments.presentation import FIGURE_WIDTH, lengths_section, quantity, reference_slope
from btb_exact.lab.measure.measurement import Record
from btb_exact.lab.uncertainty import interval_text
from btb_exact.toolkit.report.findings import Findings, Section, mean_text, short_names
from btb_exact.toolkit.report.plots import BLUE, GREEN, GREY, ORANGE, plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STYLES = {"equilibrated": (BLUE, "o"), "geometric": (ORANGE, "s"), "presolved": (GREEN, "^")}
_CAPTION = "Each point is one model in one variant, against the same model as given. Unbounded sets are not shown."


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
    sections = [_summary(result), lengths_section(result, "in each variant", header, rows, notes)]
    return Findings("Scaling, mean width and path length", sections, partial(_figure, result), _CAPTION)


def _summary(result: Record) -> Section:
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


def _figure(result: Record) -> "Figure":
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
