"""What `btb measure`, `experiment`, `shadow` and `compare` share: options, and the delivery of results."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

import click

from btb_exact.campaign import Outcome, Task
from btb_exact.cli.campaign_options import SECONDS, Campaign, exit_status
from btb_exact.cli.common import OUTPUT_FILE, TOLERANCE, load_model, print_json
from btb_exact.files import write_together
from btb_exact.report import image_bytes
from btb_exact.report.findings import Findings
from certificates import Model

Command = TypeVar("Command", bound=Callable[..., Any])

_TOLERANCE_RANGE = Fraction(1, 10**100), Fraction(10**100)


def image_kind(path: Path) -> str:
    return path.suffix[1:].lower()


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


def stacked(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """One decorator that acts as these would, written in this order."""

    def decorate(function: Command) -> Command:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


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
report_option = click.option("--report", type=OUTPUT_FILE, help="Write a self-contained HTML page.")
plot_option = click.option(
    "--plot", type=OUTPUT_FILE, callback=check_image_name, help="Write the figure: .svg or .png."
)


def run_options(seeds: int, fewest_seeds: int, time_limit: float | None) -> Callable[[Command], Command]:
    return stacked(
        opt_tol_option,
        seed_option,
        count_option("--seeds", seeds, fewest_seeds, "Runs of the paper's method, with seeds from --seed upwards."),
        click.option(
            "--time-limit",
            type=SECONDS,
            default=time_limit,
            show_default=True,
            metavar="S",
            help="Seconds for each run.",
        ),
    )


def load_models(paths: Sequence[str], maximize: bool | None) -> dict[str, Model]:
    return {path: load_model(path, maximize) for path in dict.fromkeys(paths)}


@dataclass
class Destination:
    """Runs a command's campaigns, and delivers the results in every form that was asked for."""

    campaign: Campaign
    report: Path | None
    plot: Path | None
    as_json: bool
    _outcomes: list[Outcome] = field(default_factory=list)

    @property
    def outputs(self) -> list[Path | None]:
        return [self.report, self.plot, *self.campaign.outputs]

    def run(self, tasks: Sequence[Task], title: str) -> list[Outcome]:
        outcomes = self.campaign.run(tasks, title)
        self._outcomes += outcomes
        return outcomes

    def deliver(
        self,
        findings: Findings,
        document: dict[str, Any],
        csv_rows: Sequence[Mapping[str, Any]],
        other_files: Mapping[Path, str] | None = None,
    ) -> int:
        """Return the exit status. Printing comes first, so that a full disk does not lose the results."""
        if self.as_json:
            print_json(document)
        else:
            click.echo(findings.text())
        files = {**self.campaign.csv_file(csv_rows), **(other_files or {})}
        if self.report is not None:
            files[self.report] = findings.html()
        if self.plot is not None:
            files[self.plot] = image_bytes(findings.draw(), image_kind(self.plot))
        write_together(files)
        return exit_status(self._outcomes)
