"""`btb explain`: the reason for a model's answer."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from btb_exact.explaining import Explanation, explain, rendering
from btb_exact.files.mps_writer import write_mps
from btb_exact.solver.control import OutOfTime, interruptible, limited_to
from btb_exact.solver.results import Optimal
from btb_exact.toolkit.delivery import Files, deliver, exact_text, refuse_overwriting
from btb_exact.toolkit.option_types import OUTPUT_FILE, SECONDS, json_option
from btb_exact.toolkit.program import LIMIT_REACHED, note
from btb_exact.toolkit.reading import Reading, reading_options
from certificates.numbers import format_decimal
from certificates.terminal import labelled


@click.command(
    "explain",
    short_help="Say why a model is infeasible (an IIS), unbounded or optimal.",
    epilog="\b\nExample:\n  btb explain model.mps --ranges\n  btb explain model.lp --output iis.mps --json",
)
@click.argument("model_path", metavar="MODEL")
@click.option("--output", type=OUTPUT_FILE, help="Write the IIS of an infeasible model as an MPS file.")
@click.option("--absolute", is_flag=True, help="Measure the miss on rows as written, not relative to their norms.")
@click.option("--ranges", is_flag=True, help="Add the range of each cost and right-hand side of an optimal model.")
@click.option("--time-limit", type=SECONDS, metavar="S", help="Give up after S seconds.")
@reading_options
@json_option
def command(
    model_path: str,
    output: Path | None,
    absolute: bool,
    ranges: bool,
    time_limit: float | None,
    reading: Reading,
    as_json: bool,
) -> None:
    """Solve MODEL exactly, and show what decides its answer.

    If it is infeasible: an irreducible infeasible subsystem (IIS), which is a conflict of rows and bounds of which none
    can be left out; and the miss, which is the largest violation at the point where that is least. If it is unbounded:
    the columns of a ray. Otherwise: the binding rows and their duals.
    """
    refuse_overwriting([model_path], [output])
    explanation = answer = None
    with suppress(OutOfTime), limited_to(time_limit), interruptible():
        explanation = explain(reading.load(model_path), absolute=absolute)
        answer = _answer(explanation, ranges, as_json)
    if explanation is None or answer is None:
        if output:
            note("warning", f"{output} is not written: the time limit came first")
        deliver({"status": "time_limit"} if as_json else labelled(rendering.limit_lines(False)))
        raise click.exceptions.Exit(LIMIT_REACHED)
    deliver(answer, lambda: _iis_file(explanation, output))
    raise click.exceptions.Exit(LIMIT_REACHED if explanation.status == "time_limit" else 0)


def _answer(explanation: Explanation, with_ranges: bool, as_json: bool) -> str | dict[str, Any]:
    if not (with_ranges and explanation.status == "optimal"):
        if with_ranges:
            note("warning", "there are no ranges, since no optimum was found")
        return _document(explanation) if as_json else str(explanation)
    ranges = explanation.result.ranges()
    if not as_json:
        return f"{explanation}\n{labelled(rendering.range_lines(explanation.model, ranges))}"
    intervals = [
        {"subject": subject, "name": name, "lower": exact_text(lower), "upper": exact_text(upper)}
        for subject, part in (("column", ranges.costs), ("row", ranges.sides))
        for name, (lower, upper) in part.items()
    ]
    degeneracy = {"primal_degenerate": ranges.primal_degenerate, "dual_degenerate": ranges.dual_degenerate}
    return _document(explanation) | {"ranges": intervals} | degeneracy


def _document(explanation: Explanation) -> dict[str, Any]:
    document: dict[str, Any] = {"status": explanation.status}
    if explanation.miss is not None:
        document["conflict"] = [
            {
                "subject": member.subject,
                "name": member.name,
                "side": member.side,
                "multiplier": exact_text(member.multiplier),
                "terms": {name: exact_text(a) for name, a in member.terms.items()},
                "bound": exact_text(member.bound),
            }
            for member in explanation.conflict
        ]
        document["miss"] = exact_text(explanation.miss)
        document["miss_decimal"] = format_decimal(explanation.miss)
        document["absolute"] = explanation.absolute
        document["rounding_is_likely"] = explanation.rounding_is_likely
    if explanation.gain is not None:
        document["ray"] = {name: exact_text(rate) for name, rate in explanation.ray.items()}
        document["gain"] = exact_text(explanation.gain)
    if isinstance(explanation.result, Optimal):
        document["objective"] = exact_text(explanation.result.objective)
        document["binding"] = [
            {"name": row.name, "side": row.side, "bound": exact_text(row.bound), "dual": exact_text(row.dual)}
            for row in explanation.binding
        ]
    return document


def _iis_file(explanation: Explanation, path: Path | None) -> Files:
    if path is None:
        return {}
    if not explanation.conflict:
        cause = "the time limit came first" if explanation.status == "time_limit" else "the model is feasible"
        note("warning", f"{path} is not written: {cause}, so there is no IIS")
        return {}
    text, _ = write_mps(explanation.conflict_model())
    if changed := text.count("\n* renamed "):
        note("warning", f"{path}: MPS cannot hold {changed:,} of the names; comments at its end list the changes")
    if path.suffix.lower() in (".lp", ".gz", ".bz2", ".xz"):
        note("warning", f"{path} holds plain MPS; other programs may go by its name and misread it")
    return {path: text}
