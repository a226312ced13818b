"""`btb measure`."""

from fractions import Fraction
from pathlib import Path

import click

from btb_exact.cli.lab_options import (
    directions_option,
    feas_tol_option,
    plot_option,
    report_option,
    run_options,
)
from btb_exact.lab.measure.measurement import MeasurePlan, Record, measure
from btb_exact.lab.measure.presentation import measure_findings
from btb_exact.toolkit.campaign_options import Campaign, campaign_options
from btb_exact.toolkit.delivery import refuse_overwriting, warn_if_too_long
from btb_exact.toolkit.destination import Destination
from btb_exact.toolkit.option_types import auxiliary_option, json_option
from btb_exact.toolkit.reading import Reading, reading_options
from btb_exact.toolkit.report.findings import short_names


@click.command(
    "measure",
    short_help="Put the paper's bounds beside real pivot counts.",
    epilog="\b\nExamples:\n  btb measure model.mps\n  btb measure unbounded-set.mps --auxiliary rows\n"
    "  btb measure *.mps --widths-only --report widths.html",
)
@click.argument("paths", metavar="MODEL...", nargs=-1, required=True)
@directions_option
@click.option("--exact", is_flag=True, help="Solve each direction exactly, not with HiGHS. For small models.")
@click.option("--widths-only", is_flag=True, help="Skip the hypotheses, the bounds and the runs.")
@auxiliary_option
@feas_tol_option
@run_options(seeds=5, fewest_seeds=0, time_limit=10)
@reading_options
@click.option(
    "--certificates",
    type=click.Path(file_okay=False, writable=True, path_type=Path),
    metavar="FOLDER",
    help="Save the proof that each set is bounded, unbounded or empty.",
)
@report_option
@plot_option
@json_option
@campaign_options
@click.pass_context
def command(
    ctx: click.Context,
    paths: tuple[str, ...],
    directions: int,
    exact: bool,
    widths_only: bool,
    auxiliary: str,
    feas_tol: Fraction,
    opt_tol: Fraction,
    seed: int,
    seeds: int,
    time_limit: float | None,
    reading: Reading,
    certificates: Path | None,
    report: Path | None,
    plot: Path | None,
    as_json: bool,
    campaign: Campaign,
) -> None:
    """Put the paper's bounds beside the pivots that a model really takes.

    Proves whether each feasible set is bounded, estimates its mean width, checks the theorem's hypotheses,
    evaluates the printed, the corrected and our own bounds, and runs the paper's method.
    """
    destination = Destination(campaign, report, plot, as_json)
    proofs = {} if certificates is None else _proof_paths(certificates, paths)
    refuse_overwriting(list(paths), [*destination.outputs, *proofs.values()])
    models = reading.load_all(paths)
    if certificates is not None:
        certificates.mkdir(parents=True, exist_ok=True)
    plan = MeasurePlan(
        directions=directions,
        seed=seed,
        exact=exact,
        bounds=not widths_only,
        seeds=0 if widths_only else seeds,
        feas_tol=feas_tol,
        opt_tol=opt_tol,
        time_limit=time_limit,
        with_files=certificates is not None,
        auxiliary=auxiliary,
    )
    records, texts = measure(models, plan, campaign.run)
    files = {proofs[name, suffix]: text for name in texts for suffix, text in texts[name].items()}
    for path, text in files.items():
        if path.suffix == ".json":
            warn_if_too_long(text, path)
    rows = list(map(_csv_row, records))
    ctx.exit(destination.deliver(measure_findings(records), {"models": records}, rows, files))


def _proof_paths(folder: Path, paths: tuple[str, ...]) -> dict[tuple[str, str], Path]:
    names = short_names(paths)
    stems = {
        path: "stdin" if name == "-" else "_".join(Path(name).parts).lstrip("/\\_.") for path, name in names.items()
    }
    return {(path, suffix): folder / f"{stems[path]}.extent.{suffix}" for path in names for suffix in ("mps", "json")}


def _csv_row(record: Record) -> Record:
    finished = [run["pivots"] for run in record["runs"] if run["pivots"]]
    row = {key: value for key, value in record.items() if key not in ("ray", "theory", "runs")}
    row |= {key: value for key, value in (record["theory"] or {}).items() if value is not None}
    if finished:
        means = {stage: sum(pivots[stage] for pivots in finished) / len(finished) for stage in finished[0]}
        row |= {"finished_runs": len(finished), "mean_pivots": means}
    return row
