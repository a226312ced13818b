"""The plots of `btb ledger`. Several runs are shown by their geometric means, which multiply up as one run's do."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import geometric_mean

from btb_exact.lab.ledger.accounts import FACTORS
from btb_exact.lab.ledger.workloads import BINS_PER_DECADE
from btb_exact.toolkit.report.findings import Record
from btb_exact.toolkit.report.plots import BLUE, GREEN, GREY, ORANGE, Axes, Figure, plot

_BOUNDS = {"sphere": ("Bound A, θ from the sphere", ORANGE, "s"), "rows": ("Bound B, θ from the rows", BLUE, "o")}


def ratio_text(value: float, digits: int = 2) -> str:
    """A few significant digits, with an exponent only from a million up.

    >>> ratio_text(18_432.1), ratio_text(2.5e9)
    ('18,000', '2.5e+09')
    """
    return f"{float(f'{value:.{digits}g}'):,g}"


def overview_figure(runs: Sequence[Record]) -> Figure:
    """A waterfall for each bound, and each run's gap as geometry times proof."""
    split = [run for run in runs if run["proof"]]
    groups = {name: group for name in _BOUNDS if (group := [run for run in split if run["auxiliary"] == name])}
    if not groups:
        return distribution_figure(runs)
    with plot(7.5, 3.6 + 2.3 * len(groups)) as figure:
        *waterfalls, plane = figure.subplots(len(groups) + 1, height_ratios=[2] * len(groups) + [3.4])
        for axes, (auxiliary, group) in zip(waterfalls, groups.items(), strict=True):
            title, colour, marker = _BOUNDS[auxiliary]
            _draw_waterfall(axes, group)
            axes.set_title(f"{title}: {len(group)} run{'s' * (len(group) > 1)}")
            parts = ([run[part] for run in group] for part in ("geometry", "proof"))
            plane.loglog(*parts, marker, color=colour, alpha=0.7, label=title)
        widest = max(axes.get_xlim()[1] for axes in waterfalls)
        for axes in waterfalls:
            axes.set_xlim(right=widest)
        top = 10 * max(run[part] for run in split for part in ("geometry", "proof"))
        plane.plot([1, top], [1, top], color=GREY, linestyle="--", linewidth=0.8, label="Equal parts")
        plane.set(xlabel="Geometry: edges are longer than feasTol", ylabel="Proof: all the rest")
        plane.set_title("Bound / pivots = geometry × proof")
        plane.legend(loc="lower right")
    return figure


def model_figure(runs: Sequence[Record]) -> Figure:
    """One model's waterfall, if it has one, above its distributions."""
    if not (split := [run for run in runs if run["factors"]]):
        return distribution_figure(runs)
    with plot(7.5, 5.2) as figure:
        panels = figure.subplot_mosaic([["waterfall", "waterfall"], ["slack", "multiplier"]])
        _draw_waterfall(panels["waterfall"], split)
        _draw_distributions(panels["slack"], panels["multiplier"], runs)
    return figure


def distribution_figure(runs: Sequence[Record]) -> Figure:
    with plot(7.5, 2.9) as figure:
        slacks, multipliers = figure.subplots(1, 2)
        _draw_distributions(slacks, multipliers, runs)
    return figure


def _draw_waterfall(axes: Axes, runs: Sequence[Record]) -> None:
    steps = [("Pivots", geometric_mean(run["edges"] for run in runs), GREY)]
    steps += [(FACTORS[key][0], geometric_mean(run["factors"][key] for run in runs), BLUE) for key in FACTORS]
    if printed := [run["paper_bound"] / run["bound"] for run in runs if run["paper_bound"]]:
        steps.append(("Paper's bound", geometric_mean(printed), GREEN))
    level = 1.0
    for row, (_, ratio, colour) in enumerate(steps):
        low, high = sorted((level, level * ratio))
        level *= ratio
        axes.barh(row, high - low, left=low, color=colour, height=0.7)
        label = f"{ratio:.0f}" if row == 0 else f"× {ratio_text(ratio)}"
        label += f" → {level:.2g}" * (row >= len(FACTORS))
        axes.annotate(label, (high, row), xytext=(4, 0), textcoords="offset points", va="center", fontsize=9)
    axes.set(xscale="log", xlim=(1, 10 * max(level, 10) ** 1.25), xlabel="Pivots")
    axes.set_yticks(range(len(steps)), [name for name, _, _ in steps])
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)


def _draw_distributions(slacks: Axes, multipliers: Axes, runs: Sequence[Record]) -> None:
    for axes, quantity in (slacks, "slack"), (multipliers, "multiplier"):
        for kind, label, colour in ("least", "smallest", BLUE), ("released", "of the released constraint", ORANGE):
            counts: Counter[int] = Counter()
            for run in runs:
                for exponent, count in (run["histograms"] or {}).get(f"{kind}_{quantity}", ()):
                    counts[round(exponent * BINS_PER_DECADE)] += count
            bins = range(min(counts, default=0), max(counts, default=0) + 2)
            limits = [math.pow(10, index / BINS_PER_DECADE) for index in bins]
            axes.stairs([counts[index] for index in bins[:-1]], limits, fill=True, color=colour, alpha=0.6, label=label)
        axes.axvline(1, color="black", linestyle="--", linewidth=0.8)
        axes.set(xscale="log", xlabel=f"{quantity.capitalize()} / its threshold")
        axes.locator_params(axis="y", integer=True)
    slacks.set_ylabel("Pivots")
    slacks.figure.legend(*slacks.get_legend_handles_labels(), loc="outside lower center", ncols=2)
