"""`btb measure`."""

from pathlib import Path
from typing import Any

import click

from btb_exact.cli import lab_options as lab
from btb_exact.lab.measure.measurement import MeasurePlan, measure
from btb_exact.lab.measure.presentation import measure_findings
from btb_exact.toolkit.delivery import refuse_overwriting, warn_if_too_long
from btb_exact.toolkit.option_types import auxiliary_option
from btb_exact.toolkit.reading import Reading
from btb_exact.toolkit.report.findings import Record, short_names


@click.command(
    "measure",
    short_help="Put the paper's bounds beside real pivot counts.",
    epilog="\b\nExamples:\n  btb measure model.mps\n  btb measure unbounded-set.mps --auxiliary rows\n"
    "  btb measure *.mps --widths-only --report widths.html",
)
@lab.models_argument
@lab.directions_option
@click.option("--exact", is_flag=True, help="Solve each direction exactly, not with HiGHS. For small models.")
@click.option("--widths-only", is_flag=True, help="Skip the hypotheses, the bounds and the runs.")
@auxiliary_option
@lab.feas_tol_option
@lab.run_options(seeds=5, fewest_seeds=0, time_limit=10)
@click.option(
    "--certificates",
    type=click.Path(file_okay=False, writable=True, path_type=Path),
    metavar="FOLDER",
    help="Save the proof that each set is bounded, unbounded or empty.",
)
@lab.study_options
def command(
    paths: tuple[str, ...], reading: Reading, destination: lab.Destination, certificates: Path | None, **options: Any
) -> int:
    """Put the paper's bounds beside the pivots that a model really takes.

    Proves whether each feasible set is bounded, estimates its mean width, checks the theorem's hypotheses,
    evaluates the printed, the corrected and our own bounds, and runs the paper's method.
    """
    proofs = {} if certificates is None else _proof_paths(certificates, paths)
    refuse_overwriting(list(paths), [*destination.outputs, *proofs.values()])
    models = reading.load_all(paths)
    if certificates is not None:
        certificates.mkdir(parents=True, exist_ok=True)
    bounds = not options.pop("widths_only")
    options["seeds"] = options["seeds"] if bounds else 0
    plan = MeasurePlan(bounds=bounds, with_files=certificates is not None, **options)
    records, texts = measure(models, plan, destination.campaign.run)
    files = {proofs[name, suffix]: text for name in texts for suffix, text in texts[name].items()}
    for path, text in files.items():
        if path.suffix == ".json":
            warn_if_too_long(text, path)
    rows = list(map(_csv_row, records))
    return destination.deliver(measure_findings(records), {"models": records}, rows, files)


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
