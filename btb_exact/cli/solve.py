"""`btb solve`: read a model, solve it, and deliver the answer with its certificates."""

import os
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from btb_exact.cli import solve_output
from btb_exact.cli.progress import solve_progress
from btb_exact.solver.api import solve
from btb_exact.solver.basis import Basis
from btb_exact.solver.control import OutOfTime, interruptible, limited_to, step
from btb_exact.solver.feasibility import near_feasibility
from btb_exact.solver.options import DISTRIBUTIONS, ENGINES, STARTS, WALKS, Options
from btb_exact.solver.recorder import Recorder
from btb_exact.solver.results import Infeasible, LimitReached, Optimal, Result, Unbounded
from btb_exact.solver.rounded_data import widened_optimum
from btb_exact.toolkit.delivery import Files, certificate_text, deliver, refuse_overwriting
from btb_exact.toolkit.option_types import (
    OUTPUT_FILE,
    SECONDS,
    TOLERANCE,
    auxiliary_option,
    choice_option,
    json_option,
)
from btb_exact.toolkit.program import LIMIT_REACHED, note
from btb_exact.toolkit.reading import Reading, reading_options
from certificates import Model
from certificates.terminal import labelled

_SMALL = 5000
"""With no more rows and nonzeros than this, the miss is always measured, so the output depends on no clock."""


@click.command(
    "solve",
    short_help="Solve a model exactly and prove the answer.",
    epilog="\b\nExample:\n  btb solve model.mps --certificate proof.json\n  btb solve large.mps.gz --start highs",
)
@click.argument("model_path", metavar="MODEL")
@click.option(
    "--start",
    default="book",
    show_default=True,
    metavar="book|self-dual|highs|FILE",
    help="Follow the paper or the self-dual walk, or take the fast route from HiGHS's basis or the one in FILE.",
)
@choice_option("--engine", ENGINES, "For the walks. Both take the same pivots; exact uses no floats.")
@click.option("--seed", type=int, default=0, show_default=True, help="Fixes the perturbations, and with them the path.")
@click.option("--feas-tol", type=TOLERANCE, default="1e-6", show_default=True, help="Size of the bound perturbations.")
@click.option("--opt-tol", type=TOLERANCE, default="1e-6", show_default=True, help="Size of the cost perturbation.")
@click.option("--absolute", is_flag=True, help="Apply --feas-tol to rows as written, not relative to their norms.")
@choice_option("--perturbation", DISTRIBUTIONS, "The theorem covers only laplace.")
@auxiliary_option
@click.option("--stop-at-tolerance", is_flag=True, help="Stop where the paper does, without the exact cleanup.")
@click.option("--time-limit", type=SECONDS, metavar="S", help="Give up after S seconds.")
@click.option("--certificate", type=OUTPUT_FILE, help="Write the certificate of the answer.")
@click.option("--tolerance-certificate", type=OUTPUT_FILE, help="Write the certificate that Phase II ends with.")
@click.option("--trace", type=OUTPUT_FILE, help="Write the path as JSON Lines.")
@click.option("--vipr", type=OUTPUT_FILE, help="Write an optimal or infeasible answer in the VIPR format.")
@click.option("--values", "with_values", is_flag=True, help="Also print the solution and the duals.")
@click.option("--verbose", is_flag=True, help="Log each step, why it is taken and its time, to standard error.")
@reading_options
@json_option
def command(
    model_path: str,
    start: str,
    time_limit: float | None,
    certificate: Path | None,
    tolerance_certificate: Path | None,
    trace: Path | None,
    vipr: Path | None,
    with_values: bool,
    reading: Reading,
    verbose: bool,
    as_json: bool,
    **settings: Any,
) -> None:
    """Solve MODEL (MPS or CPLEX LP, possibly compressed; - is standard input) in exact arithmetic.

    The answer is optimal, infeasible or unbounded, and is reported only after the independent checker has accepted
    its certificate.
    """
    if settings["stop_at_tolerance"] and start not in WALKS:
        raise click.UsageError("--stop-at-tolerance needs --start book or self-dual")
    if settings["stop_at_tolerance"] and vipr:
        raise click.UsageError("--vipr needs an exact answer, so it cannot be combined with --stop-at-tolerance")
    inputs = [model_path] if start in STARTS else [model_path, start]
    if inputs.count("-") > 1:
        raise click.UsageError("only one file can come from standard input")
    if start not in (*STARTS, "-") and not os.path.exists(start):
        raise click.BadParameter(f"{start!r} is not book, self-dual, highs or an existing file", param_hint="'--start'")
    outputs = [certificate, tolerance_certificate, trace, vipr]
    refuse_overwriting(inputs, outputs)
    settings["tolerance_certificate"] = tolerance_certificate is not None
    options = Options(start=start if start in STARTS else Basis((), ()), **settings)  # The basis is read below.
    result: Result = Recorder(options).unfinished()
    narrow = widened = None
    wants_the_path = bool(options.stop_at_tolerance or trace)
    with (
        suppress(OutOfTime),
        solve_progress(start == "book" and not wants_the_path, verbose) as on_pivot,
        limited_to(time_limit),
        interruptible(),
    ):
        with step("reading", model_path):
            model = reading.load(model_path)
            options = replace(options, start=_read_start(start, model))
        began = time.monotonic()
        result = solve(model, options, on_pivot)
        if isinstance(result, Infeasible):
            with limited_to(_time_for_the_miss(model, time.monotonic() - began)), step("the miss", "it may be small"):
                narrow = near_feasibility(model, result, Options(absolute=options.absolute))
        elif isinstance(result, Optimal | Unbounded) and (widened := widened_optimum(model, result, options)):
            result = widened.attached_to(result, options)

    def files() -> Files:
        if isinstance(result, LimitReached):
            for path in filter(None, outputs):
                note("warning", f"{path} is not written: the time limit was reached")
            return {}
        contents = _certificate_files(model, result, certificate, tolerance_certificate, vipr)
        if trace:
            contents[trace] = solve_output.trace_text(result.run, options)
        return contents

    if as_json:
        deliver(solve_output.as_json(result, with_values, narrow, widened), files)
    else:
        deliver(labelled(solve_output.as_lines(result, with_values, narrow, verbose, widened)), files)
    raise click.exceptions.Exit(LIMIT_REACHED if isinstance(result, LimitReached) else 0)


def _time_for_the_miss(model: Model, solve_seconds: float) -> float | None:
    """A proved answer does not wait long for its explanation, which `btb explain` gives however long it takes."""
    is_small = sum(len(row.coefficients) + 1 for row in model.rows) <= _SMALL
    return None if is_small else max(0.2, solve_seconds / 10)


def _read_start(start: str, model: Model) -> str | Basis:
    if start in STARTS:
        return start
    from btb_exact.solutions import read_basis

    return read_basis(start, model)


def _certificate_files(
    model: Model, result: Result, certificate: Path | None, tolerance: Path | None, vipr: Path | None
) -> dict[Path, str]:
    files = {}
    if certificate and not isinstance(result, LimitReached):
        files[certificate] = certificate_text(result.certificate, certificate)
    if tolerance and (within := solve_output.tolerance_certificate_of(result)):
        files[tolerance] = certificate_text(within, tolerance)
    elif tolerance:
        note(
            "warning",
            f"{tolerance} is not written: the model is {result.status}, and no point was found within the tolerances",
        )
    if vipr and isinstance(result, Optimal | Infeasible):
        from btb_exact.vipr import vipr_text

        files[vipr] = vipr_text(model, result.certificate)
    elif vipr:
        note("warning", f"{vipr} is not written: the VIPR format cannot state that a model is {result.status}")
    return files
