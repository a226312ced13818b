"""`btb explain`: the reason for a model's answer."""

from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from btb_exact.explaining import Explanation, explain, rendering
from btb_exact.files.mps_writer import write_mps
from btb_exact.solver.control import OutOfTime, interruptible, limited_to
from btb_exact.solver.linalg.rationals import integer_digits
from btb_exact.solver.results import Optimal
from btb_exact.toolkit.delivery import Files, deliver, refuse_overwriting
from btb_exact.toolkit.option_types import OUTPUT_FILE, SECONDS, json_option
from btb_exact.toolkit.program import LIMIT_REACHED, note
from btb_exact.toolkit.reading import Reading, reading_options
from certificates.errors import quoted
from certificates.numbers import format_decimal, format_fraction


@click.command(
    "explain",
    short_help="Say why a model is infeasible, unbounded or optimal.",
    epilog="\b\nExample:\n  btb explain model.mps\n  btb explain model.lp --output conflict.mps --json",
)
@click.argument("model_path", metavar="MODEL")
@click.option("--output", type=OUTPUT_FILE, help="Write the conflict of an infeasible model as an MPS file.")
@click.option("--absolute", is_flag=True, help="Measure the miss on rows as written, not relative to their norms.")
@click.option("--time-limit", type=SECONDS, metavar="S", help="Give up after S seconds.")
@reading_options
@json_option
@click.pass_context
def command(
    ctx: click.Context,
    model_path: str,
    output: Path | None,
    absolute: bool,
    time_limit: float | None,
    reading: Reading,
    as_json: bool,
) -> None:
    """Solve MODEL exactly, and show what decides its answer.

    If it is infeasible: rows and bounds that conflict, of which none can be left out, and the least tolerance at
    which the model is feasible. If it is unbounded: the columns of a ray. Otherwise: the binding rows and their duals.
    """
    refuse_overwriting([model_path], [output])
    explanation = None
    with suppress(OutOfTime), limited_to(time_limit), interruptible():
        explanation = explain(reading.load(model_path), absolute=absolute)
    if explanation is None:
        if output:
            note("warning", f"{output} is not written: the time limit came first")
        deliver({"status": "time_limit"} if as_json else rendering.as_text(rendering.limit_lines(False)))
        ctx.exit(LIMIT_REACHED)
    deliver(_document(explanation) if as_json else str(explanation), lambda: _iis_file(explanation, output))
    ctx.exit(LIMIT_REACHED if explanation.status == "time_limit" else 0)


def _document(explanation: Explanation) -> dict[str, Any]:
    document: dict[str, Any] = {"status": explanation.status}
    if explanation.miss is not None:
        document["conflict"] = [
            {
                "subject": member.subject,
                "name": member.name,
                "side": member.side,
                "multiplier": _exact(member.multiplier),
                "terms": {name: _exact(a) for name, a in member.terms.items()},
                "bound": _exact(member.bound),
            }
            for member in explanation.conflict
        ]
        document["miss"] = _exact(explanation.miss)
        document["miss_decimal"] = format_decimal(explanation.miss)
        document["absolute"] = explanation.absolute
        document["rounding_is_likely"] = explanation.rounding_is_likely
    if explanation.gain is not None:
        document["ray"] = {name: _exact(rate) for name, rate in explanation.ray.items()}
        document["gain"] = _exact(explanation.gain)
    if isinstance(explanation.result, Optimal):
        document["objective"] = _exact(explanation.result.objective)
        document["binding"] = [
            {"name": row.name, "side": row.side, "bound": _exact(row.bound), "dual": _exact(row.dual)}
            for row in explanation.binding
        ]
    return document


def _exact(value: Fraction) -> str:
    return format_fraction(value, integer_digits)


def _iis_file(explanation: Explanation, path: Path | None) -> Files:
    if path is None:
        return {}
    if not explanation.conflict:
        cause = "the time limit came first" if explanation.status == "time_limit" else "the model is feasible"
        note("warning", f"{path} is not written: {cause}, so there is no conflict")
        return {}
    model = explanation.conflict_model()
    text, written = write_mps(model)
    names = ([column.name for column in m.columns] + [row.name for row in m.rows] for m in (model, written))
    if changed := [(old, new) for old, new in zip(*names, strict=True) if old != new]:
        example = f"{quoted(changed[0][0])} is written as {quoted(changed[0][1])}"
        note("warning", f"{path}: MPS cannot hold {len(changed):,} of the names; {example}")
    if path.suffix.lower() in (".lp", ".gz", ".bz2", ".xz"):
        note("warning", f"{path} holds plain MPS; other programs may go by its name and misread it")
    return {path: text}
