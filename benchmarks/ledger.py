"""The ledger of every model in a folder, and its CPU time over that of the solve (POSIX only).

python benchmarks/ledger.py FOLDER [NAME...] [--limit S] [--resume FILE] [--plot FILE] [--report FILE]

Each model with an optimum runs once with `--auxiliary rows`, and once with the paper's θ if its set is bounded. Times
are taken in one warm process, from the parsed model: both tasks of the ledger, and `solve` with the same θ and without
the tolerance certificate. A model is dropped if either takes more than the limit, in CPU seconds.
"""

import argparse
import json
import math
import signal
import statistics
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from harness import Case, find_cases, geometric_mean

from btb_exact import read_model, solve
from btb_exact.lab.ledger.accounts import FACTORS, keep_ledger
from btb_exact.lab.ledger.presentation import ledger_findings
from btb_exact.lab.ledger.workloads import BINS_PER_DECADE
from btb_exact.lab.measure.extent import improving_ray, probe
from btb_exact.lab.measure.measurement import MeasurePlan
from btb_exact.lab.polygons import regular_polygon
from btb_exact.toolkit.campaign import Task, TaskOutcome
from btb_exact.toolkit.report.findings import Record
from btb_exact.toolkit.report.plots import image_bytes, image_kind
from certificates import Model

T = TypeVar("T")


class OverLimit(BaseException):
    """No handler in the library may swallow it."""


def timed(work: Callable[[], T], limit: float) -> tuple[T, float]:
    def stop(_signal: int, _frame: object) -> None:
        raise OverLimit

    signal.signal(signal.SIGPROF, stop)
    began = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, limit)
    try:
        return work(), time.process_time() - began
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def run_here(tasks: Sequence[Task], _title: str) -> list[TaskOutcome]:
    return [TaskOutcome(task, "done", task.function(**task.arguments)) for task in tasks]


def timed_ledger(name: str, model: Model, auxiliary: str, limit: float) -> Record:
    plan = MeasurePlan(directions=2, seeds=1, auxiliary=auxiliary)
    ledger, ledger_seconds = timed(lambda: keep_ledger({name: model}, plan, run_here), limit)
    result, solve_seconds = timed(lambda: solve(model, auxiliary=auxiliary, tolerance_certificate=False), limit)
    if (record := ledger.runs[0])["holds"] and record["edges"] != result.run.pivots.phase2:
        sys.exit(f"{name}: the ledger's path is not the solver's")
    return record | {"solve_seconds": solve_seconds, "ledger_seconds": ledger_seconds}


def runs_of(case: Case, limit: float) -> Iterator[Record]:
    model = read_model(case.path)
    try:
        yield timed_ledger(case.name, model, "rows", limit)
        if improving_ray(probe(model)) is None:
            yield timed_ledger(case.name, model, "sphere", limit)
    except OverLimit:
        print(f"{case.name:10} over the limit", flush=True)


def spread(values: Sequence[float]) -> str:
    return (
        f"geometric mean {geometric_mean(values):9.3g}, least {min(values):9.3g}, "
        f"median {statistics.median(values):9.3g}, greatest {max(values):9.3g}"
    )


def typical(run: Record, histogram: str) -> float:
    """The middle of the bin that holds the median."""
    exponents = [exponent for exponent, count in run["histograms"][histogram] for _ in range(count)]
    return 10 ** (statistics.median_low(exponents) + 0.5 / BINS_PER_DECADE)


def summarise(auxiliary: str, runs: Sequence[Record]) -> None:
    edges, good, rational = (sum(run[key] or 0 for run in runs) for key in ("edges", "good_edges", "rational_edges"))
    split = [run for run in runs if run["proof"]]
    print(f"\n--auxiliary {auxiliary}: {len(runs)} models, holds on {sum(run['holds'] is True for run in runs)}")
    print(f"{len(split)} with factors; {edges} edges, {good} good, {rational} read in rationals")
    columns = {
        "ledger / solve": [run["ledger_seconds"] / run["solve_seconds"] for run in runs],
        "edges": [run["edges"] for run in split],
        "middle / right": [run["middle"] / run["right"] for run in split],
        "bound / edges": [run["bound"] / run["edges"] for run in split],
        **{name: [run["factors"][name] for run in split] for name in FACTORS},
        **{part: [run[part] for run in split] for part in ("geometry", "proof")},
        "σ / ω": [typical(run, "least_slack") for run in split],
        "σ": [typical(run, "least_slack") * run["omega"] for run in split],
        "μ / m": [typical(run, "least_multiplier") for run in split],
        "paper / bound": [run["paper_bound"] / run["bound"] for run in split if run["paper_bound"]],
    }
    for name, values in columns.items():
        if values:
            print(f"{name:15}{spread(values)}")
    seconds = (math.fsum(run[key] for run in runs) for key in ("ledger_seconds", "solve_seconds"))
    print("CPU seconds in all: ledger {:.0f}, solve {:.0f}".format(*seconds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--limit", type=float, default=100)
    parser.add_argument("--resume", type=Path, help="keep the records here, and skip the models that it has")
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--report", type=Path)
    arguments = parser.parse_args()
    cases = [case for case in find_cases(arguments.folder, arguments.names) if case.status in (None, "optimal")]
    done = json.loads(arguments.resume.read_text()) if arguments.resume and arguments.resume.exists() else {}
    timed_ledger("", regular_polygon(1024), "sphere", 600)  # Loads the compiled loops.

    print(f"{'model':10} {'θ':7}{'edges':>7}{'solve':>8}{'ledger':>8}  holds")
    for case in cases:
        if case.name not in done:
            done[case.name] = list(runs_of(case, arguments.limit))
            if arguments.resume:
                arguments.resume.write_text(json.dumps(done))
        for run in done[case.name]:
            seconds = f"{run['solve_seconds']:8.2f}{run['ledger_seconds']:8.2f}"
            print(f"{case.name:10} {run['auxiliary']:7}{run['edges']!s:>7}{seconds}  {run['holds']}", flush=True)

    runs = [run for case in cases for run in done[case.name]]
    for auxiliary in "rows", "sphere":
        summarise(auxiliary, [run for run in runs if run["auxiliary"] == auxiliary])
    shown = ledger_findings(runs, f"The models of {arguments.folder.name}, with one seed and either θ.")
    if arguments.plot:
        arguments.plot.write_bytes(image_bytes(shown.draw(), image_kind(arguments.plot)))
    if arguments.report:
        arguments.report.write_text(shown.html(), encoding="utf-8")
    sys.exit(not all(run["holds"] for run in runs))


if __name__ == "__main__":
    main()
