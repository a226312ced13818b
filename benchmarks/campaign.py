"""Time one campaign on one worker and on several, then kill it midway and resume it. All results must be identical.

python benchmarks/campaign.py
"""

import subprocess
import tempfile
import time
from pathlib import Path

import click
from harness import BTB, Timed, run_timed

_LIMIT = 3600


def finish(command: list[str]) -> Timed:
    timed = run_timed(command, _LIMIT)
    if timed.exit_status:
        raise click.ClickException(f"exit status {timed.exit_status} from {' '.join(command)}")
    return timed


def saved_tasks(results: Path) -> int:
    return results.read_bytes().count(b"\n") - 1 if results.exists() else 0


def kill_after(command: list[str], results: Path, tasks: int) -> int:
    """Kill the campaign once it has saved this many tasks, and return how many it had."""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and saved_tasks(results) < tasks:
            time.sleep(0.01)
        process.kill()
    return saved_tasks(results)


@click.command(help=__doc__)
@click.option("--jobs", default=2, show_default=True, help="The workers to compare with one.")
@click.option("--sides", default=4000, show_default=True, help="The size of the polygon that each task solves.")
@click.option("--seeds", default=10, show_default=True, help="Each seed makes ten tasks.")
def main(jobs: int, sides: int, seeds: int) -> None:
    finish([*BTB, "experiment", "polygon", "--sides", "50", "--seeds", "1"])  # Fills the compiler's cache.
    with tempfile.TemporaryDirectory() as folder:
        alone, together, killed = (Path(folder) / name for name in ("alone", "together", "killed"))

        def campaign(workers: int, results: Path) -> list[str]:
            options = {"--sides": sides, "--seeds": seeds, "--jobs": workers, "--resume": results}
            return [*BTB, "experiment", "polygon", "--json", *(f"{name}={value}" for name, value in options.items())]

        serial, parallel = finish(campaign(1, alone)), finish(campaign(jobs, together))
        total = saved_tasks(alone)
        survived = kill_after(campaign(jobs, killed), killed, total // 2)
        resumed = finish(campaign(jobs, killed))
        repeated = saved_tasks(killed) - total

    identical = serial.output == parallel.output == resumed.output
    click.echo(f"{total} tasks: --jobs 1 took {serial.seconds:.1f} s and --jobs {jobs} took {parallel.seconds:.1f} s")
    click.echo(f"speed-up: {serial.seconds / parallel.seconds:.2f}")
    click.echo(f"killed with {survived} tasks saved; resuming took {resumed.seconds:.1f} s and repeated {repeated}")
    click.echo(f"results identical: {'yes' if identical else 'NO'}")
    if not identical or repeated or not 0 < survived < total:
        raise click.ClickException("the campaign did not stop midway and resume to the same results")


if __name__ == "__main__":
    main()
