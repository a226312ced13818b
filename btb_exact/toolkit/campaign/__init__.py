"""Run many independent seeded tasks on local processes or a Dask cluster, and resume after an interruption.

A task is a module-level function and its keyword arguments. Arguments are JSON values, `Fraction`s or `Model`s
(models travel with the task, so workers need no shared files). The function returns a JSON value.
Commands get the same through `btb_exact.toolkit.campaign_options`.
"""

from btb_exact.toolkit.campaign.cluster import SCHEDULER_LOST
from btb_exact.toolkit.campaign.export import csv_text
from btb_exact.toolkit.campaign.runner import run_campaign
from btb_exact.toolkit.campaign.tasks import Task, TaskOutcome

__all__ = ["SCHEDULER_LOST", "Task", "TaskOutcome", "csv_text", "run_campaign"]
