"""`btb experiment`."""

import functools
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from btb_exact.cli.lab_options import (
    check_tolerances,
    directions_option,
    feas_tol_option,
    plot_option,
    report_option,
    run_options,
)
from btb_exact.lab.experiments.presentation import perturbation_findings, tolerance_findings, width_findings
from btb_exact.lab.experiments.scaling import scaling_experiment
from btb_exact.lab.experiments.scaling_presentation import scaling_findings
from btb_exact.lab.experiments.studies import perturbation_experiment, tolerance_experiment, width_experiment
from btb_exact.lab.measure.measurement import MeasurePlan, Record, Runner
from btb_exact.lab.polygons import regular_polygon
from btb_exact.solver.options import DISTRIBUTIONS
from btb_exact.toolkit.campaign_options import Campaign, campaign_options
from btb_exact.toolkit.delivery import refuse_overwriting
from btb_exact.toolkit.destination import Destination
from btb_exact.toolkit.option_types import (
    TOLERANCE,
    ListCommand,
    json_option,
    stacked,
)
from btb_exact.toolkit.program import LIMIT_REACHED
from btb_exact.toolkit.reading import Reading, reading_options
from btb_exact.toolkit.report.findings import Findings

_models_argument: Callable[[Any], Any] = stacked(
    click.argument("paths", metavar="MODEL...", nargs=-1, required=True), reading_options
)


@click.group(
    "experiment",
    short_help="Explore the paper's open questions.",
    epilog="\b\nExample:\n  btb experiment polygon --plot polygon.svg",
)
def command() -> None:
    """Run experiments on the questions that the paper leaves open.

    A path's length is its number of bases, which is its pivots plus one. Every run ends with a checked certificate.
    """


def _experiment(present: Callable[[Record], Findings]) -> Callable[[Callable[..., Record]], Callable[..., None]]:
    """Add the common options to a function of `plan`, `stage`, `run` and its own options, and deliver its result."""

    def decorate(conduct: Callable[..., Record]) -> Callable[..., None]:
        @run_options(seeds=10, fewest_seeds=1, time_limit=None)
        @click.option(
            "--stage",
            type=click.Choice(["initial", "phase1", "phase2", "cleanup", "total"]),
            default="phase2",
            show_default=True,
            help="The part of the path to measure.",
        )
        @report_option
        @plot_option
        @json_option
        @campaign_options
        @functools.wraps(conduct)
        def run(campaign: Campaign, report: Path | None, plot: Path | None, as_json: bool, **options: Any) -> None:
            destination = Destination(campaign, report, plot, as_json)
            refuse_overwriting(list(options.get("paths", ())), destination.outputs)
            planned = "directions", "seed", "seeds", "feas_tol", "opt_tol", "time_limit"
            plan = MeasurePlan(**{key: options.pop(key) for key in planned if key in options})
            result = conduct(plan=plan, run=campaign.run, **options)
            status = destination.deliver(present(result), result, result["runs"])
            unfinished = any(record["pivots"] is None for record in result["runs"])
            click.get_current_context().exit(status or LIMIT_REACHED * unfinished)

        return run

    return decorate


def _sweep_options(tolerances: list[str], distributions: tuple[str, ...]) -> Callable[[Any], Any]:
    def descending(ctx: click.Context, param: click.Parameter, values: tuple[Fraction, ...]) -> list[Fraction]:
        return sorted(set(check_tolerances(ctx, param, values)), reverse=True)

    return stacked(
        click.option(
            "--feas-tol",
            "tolerances",
            type=TOLERANCE,
            multiple=True,
            default=tolerances,
            show_default=True,
            metavar="T...",
            callback=descending,
            help="Feasibility tolerances.",
        ),
        click.option(
            "--perturbation",
            "distributions",
            type=click.Choice(DISTRIBUTIONS),
            multiple=True,
            default=distributions,
            show_default=True,
            callback=lambda _ctx, _param, values: list(dict.fromkeys(values)),
            help="Distribution; repeat for both.",
        ),
    )


@command.command(cls=ListCommand, epilog="\b\nExample:\n  btb experiment tolerance model.mps --feas-tol 1e-3 1e-9")
@_models_argument
@_sweep_options(["1e-2", "1e-4", "1e-6", "1e-8", "1e-10"], ("laplace",))
@_experiment(tolerance_findings)
def tolerance(paths: tuple[str, ...], reading: Reading, **settings: Any) -> Record:
    """Path length against feasTol, on your models."""
    return tolerance_experiment(reading.load_all(paths), **settings)


@command.command(cls=ListCommand, epilog="\b\nExample:\n  btb experiment polygon --sides 500 2000 --plot polygon.svg")
@click.option(
    "--sides",
    type=click.IntRange(3, 10**6),
    multiple=True,
    default=[2000],
    show_default=True,
    metavar="N...",
    help="The number of sides of each polygon.",
)
@_sweep_options(["1e-1", "3e-2", "1e-2", "3e-3", "1e-3"], DISTRIBUTIONS)
@_experiment(tolerance_findings)
def polygon(sides: tuple[int, ...], **settings: Any) -> Record:
    """Path length against feasTol, on near-circular polygons."""
    return tolerance_experiment({f"{count}-gon": regular_polygon(count) for count in sides}, **settings)


@command.command(epilog="\b\nExample:\n  btb experiment width *.mps --seeds 5 --plot width.svg")
@_models_argument
@directions_option
@feas_tol_option
@_experiment(width_findings)
def width(paths: tuple[str, ...], reading: Reading, plan: MeasurePlan, stage: str, run: Runner) -> Record:
    """Path length against mean width, across models."""
    return width_experiment(reading.load_all(paths), plan, stage, run)


@command.command(
    short_help="Mean width and path length under rescaling.",
    epilog="\b\nExample:\n  btb experiment scaling *.mps --seeds 5 --directions 20 --plot scaling.svg",
)
@_models_argument
@directions_option
@feas_tol_option
@_experiment(scaling_findings)
def scaling(paths: tuple[str, ...], reading: Reading, plan: MeasurePlan, stage: str, run: Runner) -> Record:
    """Mean width and path length, as given, rescaled and presolved."""
    return scaling_experiment(reading.load_all(paths), plan, stage, run)


@command.command(epilog="\b\nExample:\n  btb experiment perturbation *.mps --stage total")
@_models_argument
@feas_tol_option
@_experiment(perturbation_findings)
def perturbation(paths: tuple[str, ...], reading: Reading, plan: MeasurePlan, stage: str, run: Runner) -> Record:
    """Uniform perturbations against the paper's Laplace ones."""
    return perturbation_experiment(reading.load_all(paths), plan, stage, run)
