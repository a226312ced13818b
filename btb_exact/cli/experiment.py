"""`btb experiment`."""

import functools
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import click

from btb_exact.cli import lab_options as lab
from btb_exact.lab.experiments import presentation
from btb_exact.lab.experiments.scaling import scaling_experiment
from btb_exact.lab.experiments.studies import perturbation_experiment, tolerance_experiment, width_experiment
from btb_exact.lab.measure.measurement import MeasurePlan
from btb_exact.lab.polygons import regular_polygon
from btb_exact.solver.book.stages import STAGES
from btb_exact.solver.options import DISTRIBUTIONS
from btb_exact.toolkit.option_types import TOLERANCE, ListCommand, choice_option, stacked
from btb_exact.toolkit.program import LIMIT_REACHED
from btb_exact.toolkit.reading import Reading
from btb_exact.toolkit.report.findings import Findings, Record

_SIDES = click.IntRange(3, 10**6)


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
        @lab.run_options(seeds=10, fewest_seeds=1, time_limit=None)
        @choice_option("--stage", (*STAGES, "cleanup", "total"), "The part of the path to measure.", default="phase2")
        @lab.study_options
        @functools.wraps(conduct)
        def run(destination: lab.Destination, reading: Reading | None = None, **options: Any) -> int:
            if reading is not None:
                options["models"] = reading.load_all(options.pop("paths"))
            planned = "directions", "seed", "seeds", "feas_tol", "opt_tol", "time_limit"
            plan = MeasurePlan(**{key: options.pop(key) for key in planned if key in options})
            result = conduct(plan=plan, run=destination.campaign.run, **options)
            status = destination.deliver(present(result), result, result["runs"])
            return status or LIMIT_REACHED * any(record["pivots"] is None for record in result["runs"])

        return run

    return decorate


def _sweep_options(tolerances: list[str], distributions: tuple[str, ...]) -> Callable[[Any], Any]:
    def descending(ctx: click.Context, param: click.Parameter, values: tuple[Fraction, ...]) -> list[Fraction]:
        return sorted(set(lab.check_tolerances(ctx, param, values)), reverse=True)

    return stacked(
        lab.list_option(
            "--feas-tol",
            "tolerances",
            type=TOLERANCE,
            default=tolerances,
            metavar="T...",
            callback=descending,
            help="Feasibility tolerances.",
        ),
        lab.list_option(
            "--perturbation",
            "distributions",
            type=click.Choice(DISTRIBUTIONS),
            default=distributions,
            callback=lambda _ctx, _param, values: list(dict.fromkeys(values)),
            help="Distribution; repeat for both.",
        ),
    )


@command.command(cls=ListCommand, epilog="\b\nExample:\n  btb experiment tolerance model.mps --feas-tol 1e-3 1e-9")
@lab.models_argument
@_sweep_options(["1e-2", "1e-4", "1e-6", "1e-8", "1e-10"], ("laplace",))
@_experiment(presentation.tolerance_findings)
def tolerance(**settings: Any) -> Record:
    """Path length against feasTol, on your models."""
    return tolerance_experiment(**settings)


@command.command(cls=ListCommand, epilog="\b\nExample:\n  btb experiment polygon --sides 500 2000 --plot polygon.svg")
@lab.list_option("--sides", type=_SIDES, default=[2000], metavar="N...", help="The number of sides of each polygon.")
@_sweep_options(["1e-1", "3e-2", "1e-2", "3e-3", "1e-3"], DISTRIBUTIONS)
@_experiment(presentation.tolerance_findings)
def polygon(sides: tuple[int, ...], **settings: Any) -> Record:
    """Path length against feasTol, on near-circular polygons."""
    return tolerance_experiment({f"{count}-gon": regular_polygon(count) for count in sides}, **settings)


@command.command(epilog="\b\nExample:\n  btb experiment width *.mps --seeds 5 --plot width.svg")
@lab.models_argument
@lab.directions_option
@lab.feas_tol_option
@_experiment(presentation.width_findings)
def width(**settings: Any) -> Record:
    """Path length against mean width, across models."""
    return width_experiment(**settings)


@command.command(
    short_help="Mean width and path length under rescaling.",
    epilog="\b\nExample:\n  btb experiment scaling *.mps --seeds 5 --directions 20 --plot scaling.svg",
)
@lab.models_argument
@lab.directions_option
@lab.feas_tol_option
@_experiment(presentation.scaling_findings)
def scaling(**settings: Any) -> Record:
    """Mean width and path length, as given, rescaled and presolved."""
    return scaling_experiment(**settings)


@command.command(epilog="\b\nExample:\n  btb experiment perturbation *.mps --stage total")
@lab.models_argument
@lab.feas_tol_option
@_experiment(presentation.perturbation_findings)
def perturbation(**settings: Any) -> Record:
    """Uniform perturbations against the paper's Laplace ones."""
    return perturbation_experiment(**settings)
