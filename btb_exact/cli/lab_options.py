"""The options that the commands of `btb_exact.lab` share."""

import functools
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from btb_exact.toolkit.campaign_options import Campaign, campaign_options
from btb_exact.toolkit.delivery import refuse_overwriting
from btb_exact.toolkit.destination import Destination
from btb_exact.toolkit.option_types import OUTPUT_FILE, SECONDS, TOLERANCE, Command, json_option, stacked
from btb_exact.toolkit.reading import reading_options
from btb_exact.toolkit.report.plots import image_kind

_TOLERANCE_RANGE = Fraction(1, 10**100), Fraction(10**100)


def check_image_name(_ctx: click.Context, _param: click.Parameter, path: Path | None) -> Path | None:
    if path is not None and image_kind(path) not in ("svg", "png"):
        raise click.BadParameter("the file's name must end in .svg or .png")
    return path


def check_tolerances(_ctx: click.Context, _param: click.Parameter, value: Any) -> Any:
    """Estimates and plots are in doubles, so a tolerance and its powers must fit in one."""
    low, high = _TOLERANCE_RANGE
    if not all(low <= tolerance <= high for tolerance in (value if isinstance(value, tuple) else [value])):
        raise click.BadParameter("it must lie between 1e-100 and 1e100")
    return value


def _tolerance_option(name: str, meaning: str) -> Callable[[Command], Command]:
    return click.option(
        name, type=TOLERANCE, default="1e-6", show_default=True, metavar="T", callback=check_tolerances, help=meaning
    )


def count_option(name: str, default: int, least: int, meaning: str) -> Callable[[Command], Command]:
    return click.option(name, type=click.IntRange(least), default=default, show_default=True, metavar="N", help=meaning)


feas_tol_option: Callable[[Any], Any] = _tolerance_option("--feas-tol", "Feasibility tolerance.")
opt_tol_option: Callable[[Any], Any] = _tolerance_option("--opt-tol", "Optimality tolerance.")
seed_option = click.option("--seed", default=0, show_default=True, metavar="N", help="Fixes every random choice.")
directions_option: Callable[[Any], Any] = count_option("--directions", 100, 1, "Random directions for a mean width.")
models_argument: Callable[[Any], Any] = stacked(
    click.argument("paths", metavar="MODEL...", nargs=-1, required=True), reading_options
)


def run_options(seeds: int, fewest_seeds: int, time_limit: float | None) -> Callable[[Command], Command]:
    count = count_option("--seeds", seeds, fewest_seeds, "Runs of the paper's method, with seeds from --seed upwards.")
    limit = click.option(
        "--time-limit", type=SECONDS, default=time_limit, show_default=True, metavar="S", help="Seconds for each run."
    )
    return stacked(opt_tol_option, seed_option, count, limit)


def study_options(conduct: Callable[..., int]) -> Callable[..., None]:
    """Add the options of a campaign and its outputs, passed on as `destination`. `conduct` returns the exit status."""

    @click.option("--report", type=OUTPUT_FILE, help="Write a self-contained HTML page.")
    @click.option("--plot", type=OUTPUT_FILE, callback=check_image_name, help="Write the figure: .svg or .png.")
    @json_option
    @campaign_options
    @functools.wraps(conduct)
    def run(campaign: Campaign, report: Path | None, plot: Path | None, as_json: bool, **options: Any) -> None:
        destination = Destination(campaign, report, plot, as_json)
        refuse_overwriting(list(options.get("paths", ())), destination.outputs)
        click.get_current_context().exit(conduct(destination=destination, **options))

    return run
