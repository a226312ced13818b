"""`btb audit`: judge another solver's answer."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from btb_exact.auditing import Outcome, audit
from btb_exact.auditing.rendering import audit_document, audit_text
from btb_exact.solver.control import OutOfTime, interruptible, limited_to
from btb_exact.toolkit.delivery import Files, certificate_text, deliver, refuse_overwriting
from btb_exact.toolkit.option_types import (
    OUTPUT_FILE,
    SECONDS,
    TOLERANCE_OR_ZERO,
    json_option,
    shown_option,
)
from btb_exact.toolkit.program import CHECK_FAILED, LIMIT_REACHED, note
from btb_exact.toolkit.reading import Reading, reading_options
from certificates import Model


@click.command(
    "audit",
    short_help="Judge another solver's answer exactly.",
    epilog="\b\nExample:\n  btb audit model.mps model.sol\n"
    "  btb audit model.lp primal.txt dual.txt --feas-tol 1e-9 --certificate truth.json",
)
@click.argument("model_path", metavar="MODEL")
@click.argument("solution_paths", metavar="SOLUTION...", nargs=-1, required=True)
@shown_option("--feas-tol", type=TOLERANCE_OR_ZERO, default="1e-6", help="Absolute, on rows and bounds.")
@shown_option("--opt-tol", type=TOLERANCE_OR_ZERO, default="1e-6", help="On duals and reduced costs.")
@click.option(
    "--gap-tol",
    type=TOLERANCE_OR_ZERO,
    help="Relative distance from the true optimum.  [default: 100 times the larger of the other two]",
)
@click.option(
    "--digits",
    type=click.IntRange(min=1),
    metavar="N",
    help="A plain table's numbers were rounded to N significant digits.  [default: they are exact as typed]",
)
@click.option("--sparse", is_flag=True, help="The columns that a plain table leaves out are zero, not unknown.")
@click.option("--certificate", type=OUTPUT_FILE, help="Write the proof of the true answer to this file.")
@click.option("--time-limit", type=SECONDS, metavar="SECONDS", help="Stop, and report what is known by then.")
@reading_options
@json_option
def command(
    model_path: str,
    solution_paths: tuple[str, ...],
    certificate: Path | None,
    time_limit: float | None,
    reading: Reading,
    as_json: bool,
    **criteria: Any,
) -> None:
    """Judge a solver's answer to MODEL in exact arithmetic, and find the true one.

    SOLUTION is a solution or basis file of HiGHS, Gurobi, CPLEX, Xpress, GLPK, CBC, SCIP, SoPlex, QSopt_ex or
    lp_solve, or a table of names and values. Several files are parts of one answer, such as values, duals and a basis.

    Exit status: 0 right (perhaps for the LP relaxation only), 1 wrong or no answer, 2 bad input or usage, 3 not judged.
    """
    inputs = [model_path, *solution_paths]
    if inputs.count("-") > 1:
        raise click.UsageError("only one file can come from standard input")
    refuse_overwriting(inputs, [certificate])
    model = Model((), ())  # If reading uses up the time, the audit ends before it looks at this.
    with limited_to(time_limit):
        with suppress(OutOfTime), interruptible():
            model = reading.load(model_path)
        report = audit(model, *solution_paths, **criteria)

    def files() -> Files:
        if certificate is not None and report.certificate is not None:
            return {certificate: certificate_text(report.certificate, certificate)}
        if certificate is not None:
            note("warning", f"{certificate} was not written: the time limit came before the true answer")
        return {}

    if as_json:
        deliver({**audit_document(report), "warnings": model.warnings}, files)
    else:
        deliver(audit_text(report), files)
    if not report.valid:
        raise click.exceptions.Exit(LIMIT_REACHED if report.verdict is Outcome.NOT_JUDGED else CHECK_FAILED)
