"""The options of every command that runs a campaign."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import click

from btb_exact.toolkit.campaign import SCHEDULER_LOST, Task, TaskOutcome, csv_text, run_campaign
from btb_exact.toolkit.option_types import JOURNAL_FILE, OUTPUT_FILE, SECONDS, bundled
from btb_exact.toolkit.program import CHECK_FAILED, LIMIT_REACHED, note


@dataclass(frozen=True)
class Campaign:
    """Where and how the user asked for the tasks to run."""

    jobs: int | None
    scheduler: str | None
    resume: Path | None
    task_timeout: float | None
    csv: Path | None
    outcomes: list[TaskOutcome] = field(default_factory=list, init=False, compare=False, repr=False)
    """These are the outcomes of all its runs so far."""

    def __post_init__(self) -> None:
        if self.jobs is not None and self.scheduler is not None:
            raise click.UsageError("--jobs counts local processes, so it cannot be combined with --scheduler")
        if self.task_timeout == 0:
            raise click.BadParameter("it must be positive", param_hint="--task-timeout")

    @property
    def outputs(self) -> list[Path | None]:
        return [self.resume, self.csv]

    def run(self, tasks: Sequence[Task], title: str) -> list[TaskOutcome]:
        outcomes = run_campaign(
            tasks,
            jobs=self.jobs,
            scheduler=self.scheduler,
            resume=self.resume,
            timeout=self.task_timeout,
            progress=title,
            scheduler_was_reached=any(not outcome.resumed for outcome in self.outcomes),
        )
        if resumed := sum(outcome.resumed for outcome in outcomes):
            note("resumed", f"{resumed} of {len(tasks)} tasks from {self.resume}")
        for outcome in outcomes:
            if not outcome.done and outcome.error != SCHEDULER_LOST:
                note(outcome.status, f"{outcome.task.label}: {outcome.error}")
        if (lost := _count_lost(outcomes)) and not _count_lost(self.outcomes):
            note("error", f"{SCHEDULER_LOST} with {lost} of {len(tasks)} tasks to go; the finished results are kept")
        self.outcomes.extend(outcomes)
        return outcomes

    def csv_file(self, records: Sequence[Mapping[str, Any]]) -> dict[Path, str | bytes]:
        """The file that --csv asks for, if any, ready for `deliver`."""
        return {} if self.csv is None else {self.csv: csv_text(records)}


def _count_lost(outcomes: Sequence[TaskOutcome]) -> int:
    return sum(outcome.error == SCHEDULER_LOST for outcome in outcomes)


def exit_status(outcomes: Sequence[TaskOutcome]) -> int:
    """The status is 1 if a task failed, else 3 if one was cut off, and else 0."""
    cut_off = [outcome.was_cut_off for outcome in outcomes if not outcome.done]
    return 0 if not cut_off else LIMIT_REACHED if all(cut_off) else CHECK_FAILED


campaign_options = bundled(
    "campaign",
    Campaign,
    click.option("--jobs", type=click.IntRange(min=1), metavar="N", help="Local processes.  [default: one a core]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler."),
    click.option("--resume", type=JOURNAL_FILE, help="Save results here as they finish, and reuse those it has."),
    click.option("--task-timeout", type=SECONDS, metavar="S", help="Give up on a task after this many seconds."),
    click.option("--csv", type=OUTPUT_FILE, help="Write the results as CSV."),
)
