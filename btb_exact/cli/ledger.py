"""`btb ledger`."""

from typing import Any

import click

from btb_exact.cli import lab_options as lab
from btb_exact.solver.options import ENGINES
from btb_exact.toolkit.option_types import auxiliary_option, choice_option
from btb_exact.toolkit.program import CHECK_FAILED
from btb_exact.toolkit.reading import Reading


@click.command(
    "ledger",
    short_help="Account for the gap between real paths and their bound.",
    epilog="\b\nExamples:\n  btb ledger model.mps\n  btb ledger *.mps --auxiliary rows --seeds 3 --report ledger.html",
)
@lab.models_argument
@auxiliary_option
@lab.seed_option
@lab.count_option("--seeds", 1, 1, "Runs of each model, with seeds from --seed upwards.")
@lab.feas_tol_option
@lab.opt_tol_option
@choice_option("--engine", ENGINES, "Read large models in proved balls, or all in rationals. The path is the same.")
@lab.count_option("--directions", 2, 1, "Random directions for the mean width, with --auxiliary sphere.")
@lab.study_options
def command(paths: tuple[str, ...], reading: Reading, destination: lab.Destination, **options: Any) -> int:
    """Prove the progress inequality along each model's Phase II, and split bound over length into five factors.

    The exit status is 1 if the inequality fails on a path, or is left undecided.
    """
    from btb_exact.lab.ledger.accounts import keep_ledger
    from btb_exact.lab.ledger.presentation import ledger_findings
    from btb_exact.lab.measure.measurement import MeasurePlan

    plan = MeasurePlan(**options)
    runs, unfinished = ledger = keep_ledger(reading.load_all(paths), plan, destination.campaign.run)

    settings = f"θ from the {plan.auxiliary}; feasTol {float(plan.feas_tol):g}; optTol {float(plan.opt_tol):g}."
    settings += f" Runs that did not finish: {len(unfinished)}." * bool(unfinished)
    rows = [_csv_row(run) for run in runs]
    status = destination.deliver(ledger_findings(runs, settings), ledger._asdict(), rows)
    return status if all(run["holds"] for run in runs) else CHECK_FAILED


def _csv_row(run: dict[str, Any]) -> dict[str, Any]:
    """A missing group of numbers leaves its columns empty, and adds none."""
    row = run | {group: run[group] or {} for group in ("parameters", "factors")}
    del row["histograms"]
    return row
