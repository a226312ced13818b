"""Skip the tasks that are saved, hand the others to an executor, and save each result as it arrives."""

import contextlib
import json
import os
from collections.abc import Sequence
from pathlib import Path

from btb_exact.toolkit.campaign.cluster import run_on_cluster
from btb_exact.toolkit.campaign.journal import Journal
from btb_exact.toolkit.campaign.process import run_locally
from btb_exact.toolkit.campaign.tasks import Task, TaskOutcome, pack


def run_campaign(
    tasks: Sequence[Task],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    resume: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
    progress: str | None = None,
    scheduler_was_reached: bool = False,
) -> list[TaskOutcome]:
    """One outcome for each task, in the tasks' order, whatever the number of workers.

    Tasks run on `jobs` local processes (by default one a core), or on the Dask cluster at `scheduler`. One that
    raises, crashes or runs for more than `timeout` seconds gets an outcome that says so and affects no other.
    Results are saved in the file `resume`, and reused if the function, the arguments, the models' content and the
    code (see `code_version`) are the same; failed tasks run again. `progress` is the title of a bar on a terminal.
    """
    from tqdm import tqdm

    if jobs is not None and jobs < 1:
        raise ValueError("jobs must be at least 1")
    if timeout is not None and not timeout > 0:
        raise ValueError("timeout must be positive")
    parcels = pack(tasks)
    journal = None if resume is None else Journal(Path(resume))
    outcomes = {
        index: TaskOutcome(tasks[index], "done", journal.values[parcel.key], resumed=True)
        for index, parcel in enumerate(parcels)
        if journal is not None and parcel.key in journal.values
    }
    pending = [index for index in range(len(tasks)) if index not in outcomes]
    if pending:
        work = [parcels[index] for index in pending]
        if scheduler is None:
            replies = run_locally(jobs, work, timeout)
        else:
            replies = run_on_cluster(scheduler, scheduler_was_reached, work, timeout)
        hidden = None if progress else True  # None leaves it to tqdm, which draws on terminals only.
        bar = tqdm(desc=progress, total=len(tasks), initial=len(outcomes), unit="task", leave=False, disable=hidden)
        with bar, contextlib.closing(replies):
            for position, reply in replies:
                index = pending[position]
                if reply.status == "done":
                    outcomes[index] = TaskOutcome(tasks[index], "done", json.loads(reply.text))
                    if journal is not None:
                        journal.save(parcels[index].key, tasks[index].label, outcomes[index].value)
                else:
                    outcomes[index] = TaskOutcome(tasks[index], reply.status, error=reply.text)
                bar.update()
    return [outcomes[index] for index in range(len(tasks))]
