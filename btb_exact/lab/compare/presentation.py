"""The tables and the page of `btb compare`."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from btb_exact.lab.compare.figures import LABELS, overview_caption, overview_figure, profile_figure
from btb_exact.lab.compare.summary import is_right, summarise
from btb_exact.lab.uncertainty import interval_text
from btb_exact.toolkit.report.findings import Findings, Record, Section, add_sections, grouped, with_short_names
from btb_exact.toolkit.report.page import Page
from btb_exact.toolkit.report.tables import Badge, Cell

_SHOWN_ON_TERMINAL = 20
_MOST_PROFILES = 12
_QUALIFIERS = {"dantzig": "", "harris": ", under Harris's test"}
_CAUSES = {
    "near tie": "two ratios were closer than float64's error in them",
    "false candidate": "rounding made a denominator positive that is zero or negative",
    "missed candidate": "rounding hid a denominator that is positive",
    "zero threshold": "the exact pivot element lies below the zero threshold",
    "larger pivot": "Harris's second pass preferred a larger pivot element to the nearest blocker",
    "pivot tolerance": "the nearest blocker's pivot element lies below the pivot tolerance",
    "shift": "a bound or a cost had been shifted",
    "different θ": "float64 replaced an unbounded θ by another objective than the exact run did",
    "cycling": "float64 returned to a basis",
    "singular": "the basis is singular in doubles",
    "lost feasibility": "recomputed values were far below zero",
    "overflow": "a number left the range of doubles",
}


def compare_findings(runs: Sequence[Record], settings: str) -> Findings:
    """Present some runs. `settings` says in a sentence how they were made."""
    runs = with_short_names(runs)
    sections = _overview(runs)
    for group in grouped(runs, "ratio_test"):
        sections += _divergences(group, _SHOWN_ON_TERMINAL)
    summary = f"The paper's three stages on each perturbed instance, exactly and in doubles. {settings}"
    draw, lay_out = partial(overview_figure, runs), partial(_lay_out, runs)
    return Findings("Exact against float64", sections, draw, summary=summary, lay_out=lay_out)


def _lay_out(runs: Sequence[Record], page: Page) -> None:
    tiles = {
        "Models": len({run["model"] for run in runs}),
        "Runs": len(runs),
        "Paths that differ": sum(bool(run["divergence"]) for run in runs),
        "Wrong float answers": sum(not is_right(run) for run in runs),
    }
    page.tiles(tiles.items())
    page.figure(overview_figure(runs), overview_caption(runs))
    add_sections(page, _overview(runs))
    for group in grouped(runs, "ratio_test"):
        _add_divergences(page, group)
    _add_profiles(page, runs)
    with page.details("All runs"):
        header = "Model", "Seed", "feasTol", "Ratio test", "First difference", "Exact pivots", "Float pivots"
        keys = "model", "seed", "feas_tol", "ratio_test", "first_divergence", "exact_pivots", "float_pivots"
        page.table([*header, "Float's answer"], [[*(run[key] for key in keys), _answer(run)] for run in runs])


def _add_divergences(page: Page, runs: Sequence[Record]) -> None:
    for section in _divergences(runs, len(runs)):
        page.heading(section.title)
        for note in section.notes:
            page.paragraph(note)
        with page.details(f"Runs: {len(section.rows)}", expanded=len(section.rows) <= _SHOWN_ON_TERMINAL):
            page.table(section.header, section.rows)


def _add_profiles(page: Page, runs: Sequence[Record]) -> None:
    """Plot the models with the most divergences first."""
    if profiled := grouped((run for run in runs if run["profile"] is not None), "model"):
        page.heading("Margin against float error along the path")
        page.paragraph(
            "The margin is the gap between the two least ratios of Dantzig's test, and the error is float64's error "
            "in the two; both are relative to the larger ratio. Each plot ends where the paths part (dashed). Long "
            "paths show the closest call of each stretch. These are refined float values; the tables' gaps are exact. "
            "A false candidate has no exact ratio, so it parts the paths without any margin closing."
        )
        profiled.sort(key=lambda own: -sum(run["divergence"] is not None for run in own))
        for own in profiled[:_MOST_PROFILES]:
            page.figure(profile_figure(own), f"{own[0]['model']}, seed {own[0]['seed']}")


def _answer(run: Record) -> Badge:
    if run["float_status"] == "optimal":
        return Badge("passes", "good") if run["float_passes"] else Badge("fails the check", "bad")
    if run["float_status"] in ("infeasible", "unbounded"):
        return Badge(run["float_status"], "good") if is_right(run) else Badge(f"falsely {run['float_status']}", "bad")
    return Badge(run["float_status"], "bad")


def _overview(runs: Sequence[Record]) -> list[Section]:
    sections = []
    for summaries in grouped(summarise(runs), "ratio_test"):
        sections.append(_agreement(summaries))
        if any(summary["same_path"]["low"] is not None for summary in summaries):
            sections.append(_intervals(summaries))
        if summaries[0]["harris"]:
            sections.append(_shifting(summaries))
    return sections or [Section("No run finished.", [], [])]


def _agreement(summaries: Sequence[Record]) -> Section:
    rows = [[f"{row['feas_tol']:g}", row["runs"], *(row[name]["runs"] for name in LABELS)] for row in summaries]
    note = "A right answer passes the exact tolerance check, or is the exact run's infeasible or unbounded."
    title = "Agreement of float64 with the exact path" + _QUALIFIERS[summaries[0]["ratio_test"]]
    return Section(title, ["feasTol", "Runs", *LABELS.values()], rows, [note])


def _intervals(summaries: Sequence[Record]) -> Section:
    unit = summaries[0]["unit"]
    rows = [
        [f"{row['feas_tol']:g}", row["units"], *(interval_text(row[name], 1, 100) for name in LABELS)]
        for row in summaries
    ]
    notes = ["Seeds of one model are not independent, so each model counts once."] * (unit == "model")
    title = f"The same in percent, with 95% intervals over the {unit}s"
    return Section(title, ["feasTol", f"{unit.capitalize()}s", *LABELS.values()], rows, notes)


def _shifting(summaries: Sequence[Record]) -> Section:
    header = "feasTol", "Length / exact", "Pivots", "Passed over", "To unshift"
    rows = [
        [
            f"{row['feas_tol']:g}",
            interval_text(row["length_ratio"]),
            *(row["harris"][key] for key in ("pivots", "overrides", "unshift_pivots")),
            *(row["harris"][side][key] for side in ("bound_shifts", "cost_shifts") for key in ("count", "largest")),
        ]
        for row in summaries
    ]
    notes = [
        "The length is a geometric mean, with its 95% interval. It leaves out the runs that broke off, and every "
        "instance is already perturbed, so it says nothing of Harris's test on a degenerate model that is not.",
        "The counts are totals: of all pivots, of those that passed over the nearest blocker, of those that removed "
        "shifts at the end, and of the shifts.",
    ]
    return Section(
        "Path length and shifts, under Harris's test",
        [*header, "Bound shifts", "Max size", "Cost shifts", "Max size"],
        rows,
        notes,
    )


def _divergences(runs: Sequence[Record], most: int) -> list[Section]:
    diverged = sorted((run for run in runs if run["divergence"]), key=lambda run: -run["feas_tol"])
    if not diverged:
        return []
    places: list[list[Cell]] = []
    causes: list[list[Cell]] = []
    for number, run in enumerate(diverged[:most], 1):
        why = run["divergence"]
        rejoins = "no" if run["rejoins_at"] is None else f"at {run['rejoins_at']}"
        where = run["model"], run["seed"], f"{run['feas_tol']:g}", run["first_divergence"], why["stage"]
        places.append([number, *where, rejoins, run["exact_pivots"], run["float_pivots"], _answer(run)])
        choices = ((why[key] or {}).get("constraint") for key in ("exact_choice", "float_choice"))
        causes.append([number, why["cause"], *choices, why["gap"], why["float_error"], why["condition_number"]])
    more = [f"{len(diverged) - most} more are in --json and --report."] if len(diverged) > most else []
    counts, stages = (Counter(run["divergence"][key] for run in diverged) for key in ("cause", "stage"))
    by_stage = f"By stage: {', '.join(f'{stage} {count}' for stage, count in stages.most_common())}."
    qualifier = _QUALIFIERS[runs[0]["ratio_test"]]
    header = "#", "Model", "Seed", "feasTol", "At pivot", "Stage", "Paths rejoin", "Exact pivots", "Float pivots"
    return [
        Section(
            "Where the paths first differ" + qualifier,
            (*header, "Float's answer"),
            places,
            [by_stage] * (len(diverged) > _SHOWN_ON_TERMINAL) + more,
        ),
        Section(
            "Why" + qualifier,
            ("#", "Cause", "Exact choice", "Float choice", "Gap of ratios", "Float error", "Condition number"),
            causes,
            [f"{cause} ({count}): {_CAUSES[cause]}." for cause, count in counts.most_common()],
        ),
    ]
