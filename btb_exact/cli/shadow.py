"""`btb shadow`."""

import math
from fractions import Fraction
from pathlib import Path

import click
from tqdm import tqdm

from btb_exact.cli.lab_options import check_image_name, feas_tol_option, opt_tol_option, seed_option
from btb_exact.lab.measure.widths import gaussian
from btb_exact.lab.shadow.presentation import Labels, coordinates, direction, shadow_figure
from btb_exact.lab.shadow.tracing import Shadow, trace_shadow
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import draw_instance
from btb_exact.solver.control import OutOfTime, interruptible, limited_to
from btb_exact.solver.options import ENGINES
from btb_exact.toolkit.delivery import deliver, refuse_overwriting
from btb_exact.toolkit.option_types import OUTPUT_FILE, SECONDS, choice_option, json_option
from btb_exact.toolkit.program import LIMIT_REACHED, note
from btb_exact.toolkit.reading import Reading, reading_options
from btb_exact.toolkit.report.findings import short_names
from btb_exact.toolkit.report.plots import image_bytes, image_kind
from certificates import Model
from certificates.terminal import printable


@click.command(
    "shadow",
    short_help="Draw a model's shadow polygon and the solver's path.",
    epilog="\b\nExamples:\n  btb shadow model.mps --output shadow.svg\n  btb shadow model.mps --column x1 -o x1.png",
)
@click.argument("path", metavar="MODEL")
@click.option(
    "-o", "--output", type=OUTPUT_FILE, required=True, callback=check_image_name, help="The picture: .svg or .png."
)
@click.option("--column", metavar="NAME", help="Take this column's value as the second objective.")
@click.option("--row", metavar="NAME", help="Take this row's activity as the second objective.")
@click.option("--random", "is_random", is_flag=True, help="Take a random direction other than the solver's θ.")
@click.option("--unperturbed", is_flag=True, help="Draw the model's own feasible set, not the perturbed one.")
@seed_option
@feas_tol_option
@opt_tol_option
@choice_option("--engine", ENGINES, "As in btb solve.")
@click.option("--time-limit", type=SECONDS, metavar="S", help="Give up after this many seconds.")
@reading_options
@json_option
def command(
    path: str,
    output: Path,
    column: str | None,
    row: str | None,
    is_random: bool,
    unperturbed: bool,
    seed: int,
    feas_tol: Fraction,
    opt_tol: Fraction,
    engine: str,
    time_limit: float | None,
    reading: Reading,
    as_json: bool,
) -> None:
    """Draw a feasible set's shadow under the objective and a second one, with the solver's Phase II path.

    By default the set is the perturbed one and the second objective is θ, both as btb solve draws them with the
    same seed. That is the polygon whose boundary Phase II follows.
    """
    if (column is not None) + (row is not None) + is_random > 1:
        raise click.UsageError("give at most one of --column, --row and --random")
    refuse_overwriting([path], [output])
    try:
        with (
            tqdm(desc="tracing", unit=" pivots", leave=False, disable=None, delay=0.5) as bar,
            limited_to(time_limit),
            interruptible(),
        ):
            model = reading.load(path)
            second, second_name = _second_objective(model, column, row, seed if is_random else None)
            instance = draw_instance(to_book_form(model), seed, feas_tol, opt_tol)
            shadow = trace_shadow(instance, second, perturbed=not unperturbed, engine=engine, on_pivot=bar.update)
    except OutOfTime:
        note("time limit", "the shadow is not finished, so nothing was drawn")
        raise click.exceptions.Exit(LIMIT_REACHED) from None

    if second is None and shadow.theta_replaced:
        second_name = "the solver's substitute for θ, which was unbounded"
    region = (
        "the model's own feasible set" if unperturbed else f"the set perturbed within feasTol = {float(feas_tol):g}"
    )
    pivots = max(len(shadow.path) - 1, 0)
    labels = Labels(
        title=f"{short_names([path])[path]}: {_summary(shadow)}",
        subtitle=f"Shadow of {region}; seed {seed}",
        across=f"Objective ({'maximised' if model.maximize else 'minimised'})",
        up=second_name[0].upper() + second_name[1:],
        path=f"Phase II{'' if second is None else ' (steered by θ)'}, {_count(pivots, 'pivot', 'pivots')}",
    )
    document = {
        "model": path,
        "shape": shadow.shape,
        "perturbed": not unperturbed,
        "second_objective": second_name,
        "vertices": coordinates(shadow.vertices).tolist(),
        "rays": [direction(ray).tolist() for chain in shadow.boundary for ray in chain.rays or ()],
        "path": coordinates(shadow.path).tolist(),
    }
    lines = labels.title, labels.subtitle, f"Second objective: {second_name}", labels.path
    deliver(
        document if as_json else "\n".join(map(printable, lines)),
        lambda: {output: image_bytes(shadow_figure(shadow, labels), image_kind(output))},
    )
    if not as_json:
        click.echo(printable(f"Wrote {output}"))


def _second_objective(
    model: Model, column: str | None, row: str | None, seed: int | None
) -> tuple[dict[int, Fraction] | None, str]:
    if seed is not None:
        entries = gaussian(len(model.columns), seed, 0)
        norm = math.hypot(*entries)
        return {j: Fraction(entry / norm) for j, entry in enumerate(entries)}, "a random direction"
    if column is None and row is None:
        return None, "the solver's random objective θ"
    kind, name = ("row", row) if column is None else ("column", column)
    of_columns = {item.name: {j: Fraction(1)} for j, item in enumerate(model.columns)}
    of_rows = {item.name: dict(item.coefficients) for item in model.rows}
    if (weights := (of_rows if column is None else of_columns).get(str(name))) is None:
        raise click.BadParameter(f"the model has no {kind} {name!r}", param_hint=f"--{kind}")
    return weights, f"{kind} {name}"


def _summary(shadow: Shadow) -> str:
    if shadow.shape == "empty":
        return "no shadow, because the model is infeasible"
    if not shadow.boundary:
        return "the shadow is the whole plane"
    article = "a bounded" if shadow.shape == "bounded" else "an unbounded"
    return f"{article} shadow with {_count(len(shadow.vertices), 'vertex', 'vertices')}"


def _count(number: int, singular: str, plural: str) -> str:
    return f"{number} {singular if number == 1 else plural}"
