"""The tables and the figure of `btb measure`."""

import bisect
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import fields
from fractions import Fraction
from functools import partial

from btb_exact.lab.measure.widths import cube_mean_width
from btb_exact.solver.results import PivotCounts
from btb_exact.toolkit.report.findings import Findings, Record, Section, mean_text, with_short_names
from btb_exact.toolkit.report.plots import BLUE, GREY, ORANGE, Figure, plot
from btb_exact.toolkit.report.tables import Badge, Cell
from certificates.numbers import format_decimal, parse_number

_EDGES = (1e1, 1e2, 1e4, 1e6)
_RANGES = ("below 10", "10 to 10²", "10² to 10⁴", "10⁴ to 10⁶", "above 10⁶")
_PAPER_NETLIB = (7, 7, 26, 12, 6)  # arXiv 2510.21613: the 58 bounded sets among 114 models.
_FEWEST_FOR_A_HISTOGRAM = 10
_MOST_NAMED_POINTS = 12
_SHOWN_RAY_ENTRIES = 4
_OURS = "It is ours and not the paper's: AI models derived it, and no person has reviewed it."

_EXTENTS = {
    "bounded": Badge("bounded", "good"),
    "unbounded": Badge("unbounded", "warn"),
    "empty": Badge("empty", "muted"),
    None: Badge("undecided", "bad"),
}
_HYPOTHESES = {
    "feasible": "feasibility",
    "bounded": "boundedness",
    "no_free_columns": "no free columns",
    "size": "enough rows and columns",
    "right_hand_side": "b large beside feasTol",
    "objective": "c large beside optTol",
    "uniform_theta": "θ from the sphere",
}
_THEOREMS = {
    "lem:phase0pivots": "Lemma 4",
    "thm:phaseI": "Theorem 11",
    "phase-two-constants": "Theorem 33",
    "sharp-bound": "bound A",
    "row-objective-bound": "bound B",
}


def measure_findings(records: Sequence[Record]) -> Findings:
    records = with_short_names(records)
    sections = [_widths(records)]
    if sum(counts := _histogram(records)) >= _FEWEST_FOR_A_HISTOGRAM:
        header = "Mean width", "These models", "Netlib in the paper"
        sections.append(Section("Beside the paper", header, list(zip(_RANGES, counts, _PAPER_NETLIB, strict=True))))
    sections += [_stages(record) for record in records if record["theory"] or record["runs"]]
    caption = "Estimated mean width, with two standard errors, of each feasible set that is bounded and not a point."
    return Findings("The paper's bounds, measured", sections, partial(_figure, records), caption)


def _widths(records: Sequence[Record]) -> Section:
    rows: list[list[Cell]] = [
        [
            record["model"],
            record["dimension"],
            _EXTENTS[record["extent"]],
            record["mean_width"],
            record["standard_error"],
            record["directions"] or None,
            record["cube_mean_width"],
        ]
        for record in records
    ]
    solver = "exact solves" if records[0]["arithmetic"] == "exact" else "HiGHS, in floating point"
    notes = [f"Whether a set is bounded is proved. Mean widths are estimates: random directions and {solver}."]
    if len(records) > 1:
        counts = Counter(_EXTENTS[record["extent"]].text for record in records)
        notes.append(f"Of {len(records)} sets: " + ", ".join(f"{n} {kind}" for kind, n in sorted(counts.items())) + ".")
    header = "Model", "Columns", "Feasible set", "Mean width", "Std. error", "Directions", "Unit cube's width"
    return Section("Feasible sets", header, rows, notes)


def _stages(record: Record) -> Section:
    theory, runs = record["theory"] or {}, record["runs"]
    finished = [run["pivots"] for run in runs if run["pivots"]]
    rows: list[list[Cell]] = []
    for stage in (field.name for field in fields(PivotCounts)):
        counts = [pivots[stage] for pivots in finished]
        bounds = (theory.get("bounds") or {}).get(stage, {})
        rows.append(
            [
                stage,
                f"{sum(counts) / len(counts):.1f}" if counts else None,
                f"{min(counts)} to {max(counts)}" if counts else None,
                mean_text((theory.get("mean_widths") or {}).get(stage)),
                *(_figure_text(bounds.get(kind)) for kind in ("printed", "corrected")),
                _figure_text((theory.get("our_bounds") or {}).get(stage, {}).get("bound")),
                ", ".join(_THEOREMS[claim] for claim in theory.get("covered_by", {}).get(stage, ())) or None,
            ]
        )
    notes = [f"{len(finished)} of {len(runs)} runs finished."] if runs else []
    if theory:
        span = theory["objective_range"]
        size = f"The book form has n = {theory['rows']} rows and d = {theory['columns']} columns"
        ending = "infinite" if span is None else f"{span:.6g}"
        notes.append(f"{size}." if record["extent"] == "empty" else f"{size}; the objective range N is {ending}.")
        for holds, opening in (True, "Hypotheses met"), (False, "Not met, so that the paper gives no bound"):
            if listed := [_HYPOTHESES[key] for key, value in theory["hypotheses"].items() if value == holds]:
                notes.append(f"{opening}: {', '.join(listed)}.")
        notes += _coverage_notes(theory)
    if ray := record["ray"]:
        shown = [f"{name!r} by {format_decimal(parse_number(ray[name]), 6)}" for name in list(ray)[:_SHOWN_RAY_ENTRIES]]
        more = f" and {len(ray) - len(shown)} more" if len(ray) > len(shown) else ""
        notes.append(f"A certified ray moves {', '.join(shown)}{more}.")
    header = "Stage", "Mean pivots", "Range", "Mean width", "Paper's bound", "Corrected", "Our bound", "Covered by"
    has_figures = finished or theory.get("mean_widths") or theory.get("our_bounds")
    return Section(f"{record['model']}: pivots beside the bounds", header, rows if has_figures else [], notes)


def _figure_text(bound: int | None) -> str | None:
    return None if bound is None else format_decimal(Fraction(bound), 4)


def _coverage_notes(theory: Record) -> Iterator[str]:
    if theory["initial_base_feasible"] is False:
        yield (
            "The initial-basis LP is infeasible until it is perturbed, so Lemma 31 does not apply to it. "
            "Its corrected bound rests on our unreviewed repair instead: see btb-proofs initial-stage-range."
        )
    ours = theory["our_bounds"]
    if optimum := theory["optimum"]:
        slack, dual = (mean_text(optimum[key]) for key in ("total_slack", "dual_norm"))
        yield f"At the optimum, the slacks add up to S = {slack} and the multipliers to Y = {dual}."
        yield f"Bound B (row-objective-bound) covers Phase II, with T = {optimum['horizon']:.4g}. {_OURS}"
    elif ours:
        total = _figure_text(sum(stage["bound"] for stage in ours.values()))
        yield f"Bound A (sharp-bound) covers all three stages: at most {total} pivots on average. {_OURS}"
    elif theory["hypotheses"]["feasible"] and theory["columns"]:
        yield (
            "Bound B does not apply, as the objective has no optimum."
            if theory["auxiliary"] == "rows"
            else "With --auxiliary rows, our bound B covers Phase II of any model that has an optimum."
        )


def _histogram(records: Sequence[Record]) -> list[int]:
    counts = Counter(bisect.bisect(_EDGES, record["mean_width"]) for record in records if record["directions"])
    return [counts[index] for index in range(len(_RANGES))]


def _figure(records: Sequence[Record]) -> Figure:
    shown = [record for record in records if record["mean_width"]]
    counts = _histogram(records)
    with_histogram = sum(counts) >= _FEWEST_FOR_A_HISTOGRAM
    with plot(10.5 if with_histogram else 7.5) as figure:
        axes, *others = figure.subplots(
            1, 1 + with_histogram, squeeze=False, width_ratios=(3, 2)[: 1 + with_histogram]
        )[0]
        top = 2 * max(10, *(record["dimension"] for record in records))
        dimensions = sorted({round(top ** (step / 60)) for step in range(61)})
        axes.loglog(dimensions, list(map(cube_mean_width, dimensions)), color=ORANGE, label="unit cube")
        points = [(record["dimension"], record["mean_width"]) for record in shown]
        if points:
            errors = [2 * (record["standard_error"] or 0) for record in shown]
            axes.errorbar(*zip(*points, strict=True), yerr=errors, fmt="o", color=BLUE, label="models")
        if len(points) <= _MOST_NAMED_POINTS:
            for record, point in zip(shown, points, strict=True):
                axes.annotate(record["model"], point, (5, 4), textcoords="offset points", fontsize=8)
        axes.set(xlabel="Columns", ylabel="Mean width", title="Mean width against dimension")
        axes.legend(loc="upper left")
        for bars in others:
            groups = (-0.2, counts, BLUE, "these models"), (0.2, _PAPER_NETLIB, GREY, "Netlib in the paper")
            for shift, heights, colour, label in groups:
                places = [index + shift for index in range(len(_RANGES))]
                bars.bar_label(
                    bars.barh(places, heights, 0.4, color=colour, label=f"{label} ({sum(heights)})"), padding=3
                )
            bars.set_yticks(range(len(_RANGES)), _RANGES)
            bars.set(xlabel="Models", title="Bounded sets by mean width")
            bars.margins(x=0.1)
            bars.grid(False, axis="y")
            bars.legend(loc="lower right")
    return figure
