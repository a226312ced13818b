"""`btb audit`: judge another solver's answer."""

from fractions import Fraction
from pathlib import Path

import click

from btb_exact.auditing import audit
from btb_exact.auditing.rendering import audit_document, audit_lines
from btb_exact.cli import common
from btb_exact.files import write_atomically
from btb_exact.rationals import integer_digits, to_float
from certificates import certificate_to_json
from certificates.terminal import printable

_TOLERANCE = common.TOLERANCE_OR_ZERO


@click.command(
    "audit",
    short_help="Judge another solver's answer exactly.",
    epilog="\b\nExample:\n  btb audit model.mps model.sol\n"
    "  btb audit model.lp primal.txt dual.txt --feas-tol 1e-9 --certificate truth.json",
)
@click.argument("model_path", metavar="MODEL")
@click.argument("solution_paths", metavar="SOLUTION...", nargs=-1, required=True)
@click.option("--feas-tol", type=_TOLERANCE, default="1e-6", show_default=True, help="Absolute, on rows and bounds.")
@click.option("--opt-tol", type=_TOLERANCE, default="1e-6", show_default=True, help="On duals and reduced costs.")
@click.option(
    "--gap-tol",
    type=_TOLERANCE,
    help="Relative distance from the true optimum.  [default: 100 times the larger of the other two]",
)
@click.option("--certificate", type=common.OUTPUT_FILE, help="Write the proof of the true answer to this file.")
@click.option("--time-limit", type=_TOLERANCE, metavar="SECONDS", help="Stop looking for the true answer after this.")
@common.sense_option
@common.json_option
@click.pass_context
def command(
    ctx: click.Context,
    model_path: str,
    solution_paths: tuple[str, ...],
    feas_tol: Fraction,
    opt_tol: Fraction,
    gap_tol: Fraction | None,
    certificate: Path | None,
    time_limit: Fraction | None,
    maximize: bool | None,
    as_json: bool,
) -> None:
    """Judge a solver's answer to MODEL in exact arithmetic, and find the true one.

    SOLUTION is a solution or basis file of HiGHS, Gurobi, CPLEX, GLPK, CBC, SCIP, SoPlex or QSopt_ex, or a CSV
    file of names and values. Several files are parts of one answer, such as primal values, duals and a basis.

    Exit status: 0 valid, 1 not valid, 2 bad input or usage, 3 the time limit left it undecided.
    """
    inputs = [model_path, *solution_paths]
    if inputs.count("-") > 1:
        raise click.UsageError("only one file can come from standard input")
    common.refuse_overwriting(inputs, [certificate])
    model = common.load_model(model_path, maximize)
    seconds = None if time_limit is None else to_float(time_limit)
    report = audit(model, *solution_paths, feas_tol=feas_tol, opt_tol=opt_tol, gap_tol=gap_tol, time_limit=seconds)
    if certificate is not None and report.certificate is not None:
        write_atomically(certificate, certificate_to_json(report.certificate, digits=integer_digits))
    elif certificate is not None:
        common.note("warning", f"{certificate} was not written: the time limit came before the true answer")
    if as_json:
        common.print_json({**audit_document(report), "warnings": model.warnings})
    else:
        click.echo("\n".join(map(printable, audit_lines(report))))
    ctx.exit(0 if report.valid else common.CHECK_FAILED if report.violations else common.LIMIT_REACHED)
