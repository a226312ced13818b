"""The plots of `btb compare`. Panels are stacked, so that a narrow screen can show them."""

import statistics
from collections.abc import Sequence

from btb_exact.lab.compare.summary import MEASURES, complete, length_ratio, summarise
from btb_exact.toolkit.report.findings import Record, grouped
from btb_exact.toolkit.report.plots import BLUE, GREEN, GREY, ORANGE, PALETTE, RED, Axes, Figure, plot

LABELS = dict(zip(MEASURES, ("Same path", "Same final basis", "Right answer"), strict=True))

_TITLES = {"dantzig": "Dantzig's ratio test, the paper's", "harris": "Harris's ratio test"}
_WIDTH = 6.4
_PROFILE_COLUMNS = 3
_SMALLEST_PLOTTED = 1e-17


def overview_figure(runs: Sequence[Record]) -> Figure:
    """Agreement against feasTol for each ratio test; and for Harris's, the length of its paths."""
    tests, harris = _panels(runs)
    rows = max(1, len(tests) + bool(harris))
    with plot(_WIDTH, 0.6 + 2.7 * rows) as figure:
        panels = figure.subplots(rows, squeeze=False).ravel()
        for axes, summaries in zip(panels, tests, strict=False):
            _agreement(axes, summaries)
        if tests:
            figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=len(LABELS))
        if harris:
            _lengths(panels[-1], harris)
    return figure


def overview_caption(runs: Sequence[Record]) -> str:
    tests, harris = _panels(runs)
    agreement = "Share of runs in which float64 keeps up, against the perturbation's size. Any bars are 95% intervals."
    lengths = "A model's path length is a geometric mean over its runs, and the bar is their range."
    return " ".join([agreement] * bool(tests) + [lengths] * bool(harris))


def profile_figure(runs: Sequence[Record]) -> Figure:
    columns = min(len(runs), _PROFILE_COLUMNS)
    rows = -(-len(runs) // columns)
    with plot(_WIDTH, 0.7 + 2.2 * rows) as figure:
        panels = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
        for axes, run in zip(panels, runs, strict=False):
            pivots = [point[0] for point in run["profile"]]
            for index, label, colour in (1, "margin", BLUE), (2, "float error", RED):
                sizes = [max(point[index], _SMALLEST_PLOTTED) for point in run["profile"]]
                axes.plot(pivots, sizes, ".", markersize=3, color=colour, label=label)
            if run["first_divergence"] is not None:
                axes.axvline(run["first_divergence"], color="black", linestyle="--", linewidth=0.8)
            axes.set(yscale="log", ylim=(_SMALLEST_PLOTTED / 10, 10), xlim=(0, 1.03 * run["exact_pivots"] + 1))
            axes.set(xlabel="Pivot", title=f"feasTol {run['feas_tol']:g}")
        for unused in panels[len(runs) :]:
            unused.remove()
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, markerscale=3)
    return figure


def _panels(runs: Sequence[Record]) -> tuple[list[list[Record]], list[Record]]:
    """The summaries of each ratio test, and the runs with a length. One feasTol makes no curve, so it gives way."""
    harris = complete(run for run in runs if run["harris"])
    if harris and len(grouped(runs, "feas_tol")) == 1:
        return [], harris
    return grouped(summarise(runs), "ratio_test"), harris


def _agreement(axes: Axes, summaries: Sequence[Record]) -> None:
    styles = zip(LABELS.items(), (BLUE, GREEN, ORANGE), "osx", (1.15, 1, 1 / 1.15), strict=True)
    for (name, label), colour, marker, offset in styles:  # The offset keeps the bars apart.
        points = [(offset * summary["feas_tol"], summary[name]) for summary in summaries]
        places, shares = [x for x, _ in points], [100 * share["value"] for _, share in points]
        axes.plot(places, shares, marker=marker, color=colour, label=label, fillstyle="none", markersize=6)
        for x, share in points:
            if share["low"] is not None:
                axes.vlines(x, 100 * share["low"], 100 * share["high"], color=colour, linewidth=0.8)
    axes.set(xscale="log", xlabel="feasTol", ylabel="Runs (%)", ylim=(-4, 104))
    axes.set_xlim(12 * summaries[0]["feas_tol"], summaries[-1]["feas_tol"] / 12)
    axes.set_title(_TITLES[summaries[0]["ratio_test"]])


def _lengths(axes: Axes, runs: Sequence[Record]) -> None:
    """A point for each model, with the range of its runs."""
    axes.axhline(1, color=GREY, linestyle=":")
    for group in grouped(runs, "model"):
        bases = statistics.geometric_mean(run["exact_pivots"] + 1 for run in group)
        ratios = [length_ratio([run]) for run in group]
        axes.vlines(bases, min(ratios), max(ratios), color=PALETTE[5], linewidth=0.8)
        axes.plot(bases, length_ratio(group), "o", color=BLUE, markersize=3.5)
    axes.set(xscale="log", xlabel="Bases on the exact path", ylabel="Harris's / exact")
    axes.set_title("Path length, by model")
