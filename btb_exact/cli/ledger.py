"""`btb ledger`."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from btb_exact.cli.lab_options import (
    count_option,
    feas_tol_option,
    opt_tol_option,
    plot_option,
    report_option,
    seed_option,
)
from btb_exact.solver.options import ENGINES
from btb_exact.toolkit.campaign_options import Campaign, campaign_options
from btb_exact.toolkit.delivery import refuse_overwriting
from btb_exact.toolkit.destination import Destination
from btb_exact.toolkit.option_types import auxiliary_option, json_option
from btb_exact.toolkit.program import CHECK_FAILED
from btb_exact.toolkit.reading import Reading, reading_options


@click.command(
    "ledger",
    short_help="Account for the gap between real paths and their bound.",
    epilog="\b\nExamples:\n  btb ledger model.mps\n  btb ledger *.mps --auxiliary rows --seeds 3 --report ledger.html",
)
@click.argument("paths", metavar="MODEL...", nargs=-1, required=True)
@auxiliary_option
@seed_option
@count_option("--seeds", 1, 1, "Runs of each model, with seeds from --seed upwards.")
@feas_tol_option
@opt_tol_option
@click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default=ENGINES[0],
    show_default=True,
    help="Read large models in proved balls, or all in rationals. The path is the same.",
)
@count_option("--directions", 2, 1, "Random directions for the mean width, with --auxiliary sphere.")
@report_option
@plot_option
@reading_options
@json_option
@campaign_options
@click.pass_context
def command(
    ctx: click.Context,
    paths: tuple[str, ...],
    auxiliary: str,
    seed: int,
    seeds: int,
    feas_tol: Fraction,
    opt_tol: Fraction,
    engine: str,
    directions: int,
    report: Path | None,
    plot: Path | None,
    reading: Reading,
    as_json: bool,
    campaign: Campaign,
) -> None:
    """Prove the progress inequality along each model's Phase II, and split bound over length into five factors.

    The exit status is 1 if the inequality fails on a path, or is left undecided.
    """
    from btb_exact.lab.ledger.accounts import LedgerPlan, keep_ledger
    from btb_exact.lab.ledger.presentation import LedgerPresentation

    destination = Destination(campaign, report, plot, as_json)
    refuse_overwriting(list(paths), destination.outputs)
    plan = LedgerPlan(auxiliary, seed, seeds, feas_tol, opt_tol, engine, directions)
    runs, unfinished = ledger = keep_ledger(reading.load_all(paths), plan, campaign.run)

    settings = f"θ from the {auxiliary}; feasTol {float(feas_tol):g}; optTol {float(opt_tol):g}."
    settings += f" Runs that did not finish: {len(unfinished)}." * bool(unfinished)
    rows = [_csv_row(run) for run in runs]
    status = destination.deliver(LedgerPresentation(runs, settings), ledger._asdict(), rows)
    ctx.exit(status if all(run["holds"] for run in runs) else CHECK_FAILED)


def _csv_row(run: dict[str, Any]) -> dict[str, Any]:
    """A missing group of numbers leaves its columns empty, and adds none."""
    row = run | {group: run[group] or {} for group in ("parameters", "factors")}
    del row["histograms"]
    return row
