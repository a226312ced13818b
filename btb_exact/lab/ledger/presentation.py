"""The tables and the page of `btb ledger`."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from statistics import geometric_mean

from btb_exact.lab.ledger.accounts import FACTORS
from btb_exact.lab.ledger.figures import distribution_figure, model_figure, overview_figure, ratio_text
from btb_exact.toolkit.report.findings import Findings, Record, Section, add_sections, grouped, with_short_names
from btb_exact.toolkit.report.page import Page
from btb_exact.toolkit.report.tables import Badge, Cell

_VERDICTS = {True: Badge("holds", "good"), False: Badge("FAILS", "bad"), None: Badge("undecided", "warn")}
_INEQUALITY = (
    "Holds means that guaranteed progress ≤ actual progress ≤ upper limit is proved. In a well-spaced pivot, the "
    "smallest slack and the smallest multiplier reach the thresholds of the proof."
)
_CREDIT = "The inequality and bounds A and B are not the paper's. AI models derived them; no person has reviewed them."
_DISTRIBUTIONS = "Each pivot's slack and multiplier, against the proof's thresholds (dashed)."


def ledger_findings(runs: Sequence[Record], settings: str) -> Findings:
    """Present some runs. `settings` says in a sentence how they were made."""
    runs = with_short_names(runs)
    sections = _verdicts(runs), _gaps(runs), *_factors(runs)
    summary = f"Where the gap between Phase II and its bound arises. {settings}"
    draw, lay_out = partial(overview_figure, runs), partial(_lay_out, runs)
    return Findings("Ledger", sections, draw, summary=summary, lay_out=lay_out)


def _lay_out(runs: Sequence[Record], page: Page) -> None:
    verdicts = [run["holds"] for run in runs if run["edges"] != 0]
    tiles: list[tuple[str, Cell]] = [
        ("Pivots", f"{sum(run['edges'] or 0 for run in runs):,}"),
        ("Inequality proved", f"{verdicts.count(True)} of {len(verdicts)}"),
    ]
    if split := [run for run in runs if run["proof"]]:
        tiles += [(part.capitalize(), f"×{_mean(split, part)}") for part in ("geometry", "proof")]
    page.tiles(tiles)
    if split:
        page.figure(overview_figure(runs), "From the path's pivots up to the bound, in geometric means; and each run.")
    add_sections(page, [_gaps(runs), *_factors(runs), _verdicts(runs)])

    models = grouped((run for run in runs if run["edges"]), "model")
    if len(models) > 1:
        page.heading("Slacks and multipliers")
        page.figure(distribution_figure(runs), f"{_DISTRIBUTIONS} All runs together.")
    if models:
        page.heading("Each model")
    for own in models:
        with page.details(own[0]["model"], expanded=len(models) <= 3):
            waterfall = "From the pivots up to the bound. " * any(run["factors"] for run in own)
            page.figure(model_figure(own), waterfall + _DISTRIBUTIONS)


def _mean(runs: Sequence[Record], key: str) -> str:
    return ratio_text(geometric_mean(run[key] for run in runs))


def _verdicts(runs: Sequence[Record]) -> Section:
    keys = "model", "seed", "edges", "good_edges", "left", "middle", "right"
    rows = [[*(run[key] for key in keys), _verdict(run)] for run in runs]
    notes = [f"{run['model']}, seed {run['seed']}: {run['fault']}." for run in runs if run["fault"]]
    notes += [_INEQUALITY, _CREDIT]
    header = "Model", "Seed", "Pivots", "Well spaced", "Guaranteed progress", "Actual progress", "Upper limit"
    return Section("The progress inequality along Phase II", [*header, "Verdict"], rows, notes)


def _gaps(runs: Sequence[Record]) -> Section:
    rows: list[list[Cell]] = []
    for run in runs:
        if run["bound"]:
            gap = run["bound"] / run["edges"] if run["edges"] else None
            rows.append(_ratios(run, [run["bound"], gap, run["geometry"], run["proof"]]))
    notes = []
    if split := [run for run in runs if run["proof"]]:
        notes.append(
            f"Edges longer than feasTol (geometry) account for a factor of {_mean(split, 'geometry')}, and the proof "
            f"for at most the other {_mean(split, 'proof')}{', in geometric mean' * (len(split) > 1)}."
        )
    if claims := sorted({run["claim"] for run in runs if run["bound"]}):
        notes.append(f"The bound is {' or '.join(claims)}, an expectation, at float estimates of its parameters.")
    for reason, count in Counter(run["no_bound"] for run in runs if run["no_bound"]).items():
        notes.append(f"No bound for {count} run{'s' * (count > 1)}: {reason}.")
    header = "Model", "Seed", "Bound", "Bound / pivots", "Due to geometry", "Due to the proof"
    return Section("The gap to the bound", header, rows, notes)


def _factors(runs: Sequence[Record]) -> list[Section]:
    rows = [_ratios(run, map(run["factors"].get, FACTORS)) for run in runs if run["factors"]]
    header = "Model", "Seed", *(label for label, _ in FACTORS.values())
    notes = [f"{label}: {meaning}." for label, meaning in FACTORS.values()]
    return [Section("Bound / pivots as a product of five factors", header, rows, notes)] if rows else []


def _ratios(run: Record, values: Iterable[float | None]) -> list[Cell]:
    return [run["model"], run["seed"], *(None if value is None else ratio_text(value, 3) for value in values)]


def _verdict(run: Record) -> Badge:
    """A faulty walk is no counterexample to the inequality, and a path without edges is no evidence for it."""
    if run["fault"]:
        return Badge("OFF PATH", "bad")
    return Badge("no pivots", "muted") if run["edges"] == 0 else _VERDICTS[run["holds"]]
