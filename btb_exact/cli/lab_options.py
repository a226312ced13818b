"""The options that the commands of `btb_exact.lab` share."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from btb_exact.toolkit.campaign_options import Campaign, campaign_options, exit_status
from btb_exact.toolkit.delivery import Files, deliver, refuse_overwriting
from btb_exact.toolkit.option_types import OUTPUT_FILE, SECONDS, TOLERANCE, Command, json_option, shown_option, stacked
from btb_exact.toolkit.reading import reading_options
from btb_exact.toolkit.report.findings import Findings, Record
from btb_exact.toolkit.report.plots import image_bytes, image_kind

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


def _tolerance_option(name: str, meaning: str) -> Callable[[Any], Any]:
    return shown_option(name, type=TOLERANCE, default="1e-6", metavar="T", callback=check_tolerances, help=meaning)


def count_option(name: str, default: int, least: int, meaning: str) -> Callable[[Any], Any]:
    return click.option(name, type=click.IntRange(least), default=default, show_default=True, metavar="N", help=meaning)


feas_tol_option = _tolerance_option("--feas-tol", "Feasibility tolerance.")
opt_tol_option = _tolerance_option("--opt-tol", "Optimality tolerance.")
seed_option = click.option("--seed", default=0, show_default=True, metavar="N", help="Fixes every random choice.")
directions_option = count_option("--directions", 100, 1, "Random directions for a mean width.")
list_option = functools.partial(shown_option, multiple=True)
models_argument: Callable[[Any], Any] = stacked(
    click.argument("paths", metavar="MODEL...", nargs=-1, required=True), reading_options
)


def run_options(seeds: int, fewest_seeds: int, time_limit: float | None) -> Callable[[Command], Command]:
    count = count_option("--seeds", seeds, fewest_seeds, "Runs of the paper's method, with seeds from --seed upwards.")
    limit = shown_option("--time-limit", type=SECONDS, default=time_limit, metavar="S", help="Seconds for each run.")
    return stacked(opt_tol_option, seed_option, count, limit)


@dataclass
class Destination:
    """Delivers the results of a command's campaigns in every form that was asked for."""

    campaign: Campaign
    report: Path | None
    plot: Path | None
    as_json: bool

    @property
    def outputs(self) -> list[Path | None]:
        return [self.report, self.plot, *self.campaign.outputs]

    def deliver(self, findings: Findings, document: Record, rows: Sequence[Record], others: Files | None = None) -> int:
        """Deliver the findings, their JSON document, their CSV rows and any other files. Return the exit status."""

        def files() -> Files:
            contents: dict[Path, str | bytes] = {**self.campaign.csv_file(rows), **(others or {})}
            if self.report is not None:
                contents[self.report] = findings.html()
            if self.plot is not None:
                contents[self.plot] = image_bytes(findings.draw(), image_kind(self.plot))
            return contents

        deliver(document if self.as_json else findings.text(), files)
        return exit_status(self.campaign.outcomes)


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
        raise click.exceptions.Exit(conduct(destination=destination, **options))

    return run
