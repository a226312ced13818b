"""The self-dual walk beside the paper's method: models solved, path lengths, time, and which runs have a bound.

python benchmarks/self_dual.py FOLDER JOURNAL [NAME...] [--seeds 3] [--limit 30] [--report]

Only the folder's models with an optimum take part. Times and the limit are processor seconds of one `solve`, checker
included, in a process that is already warm (POSIX only). Each run is appended to JOURNAL. The same command resumes
from it, and with a greater limit it repeats the runs that were cut off.
"""

import argparse
import json
import signal
import statistics
import sys
import time
from dataclasses import astuple
from pathlib import Path

from harness import Case, find_cases, geometric_mean

from btb_exact import Model, read_model, solve
from btb_exact.solver.control import OutOfTime
from btb_exact.solver.options import WALKS


def give_up(_signal: int, _frame: object) -> None:
    raise OutOfTime


def timed_run(case: Case, model: Model, start: str, seed: int, limit: float) -> dict:
    record = {"model": case.name, "start": start, "seed": seed, "limit": limit, "solved": False}
    began = time.process_time()
    try:
        signal.setitimer(signal.ITIMER_PROF, limit)
        result = solve(model, start=start, seed=seed, tolerance_certificate=False)
        signal.setitimer(signal.ITIMER_PROF, 0)
    except (OutOfTime, SystemError):  # Numba reports an exception from a signal handler as a SystemError.
        if time.process_time() - began < 0.9 * limit:
            raise
        return record
    if result.status == "time_limit":
        return record
    if not case.agrees(result.status, getattr(result, "objective", None)):
        sys.exit(f"{case.name}: the answer with start={start} and seed={seed} is wrong")
    pivots = result.run.pivots
    return record | {
        "solved": True,
        "seconds": time.process_time() - began,
        "pivots": pivots.total - pivots.cleanup,
        "cleanup": pivots.cleanup,
        "ties": result.run.ties,
        "has_bound": all(astuple(result.run.stage_bounds)),
        "pivot_bound": result.run.pivot_bound,
    }


def report(records: dict, names: list[str], seeds: range) -> None:
    """Summarise the models that were solved on every seed."""
    solved: dict[str, dict[str, list[dict]]] = {start: {} for start in WALKS}
    for start, models in solved.items():
        for name in names:
            runs = [records.get((name, start, seed), {}) for seed in seeds]
            if all(run.get("solved") for run in runs):
                models[name] = runs

    def mean(start: str, name: str, key: str) -> float:
        return statistics.fmean(run[key] for run in solved[start][name])

    print(f"{'model':12}" + "".join(f"{start + ' pivots':>18}{'seconds':>9}" for start in WALKS) + f"{'bound':>10}")
    for name in names:
        cells = [
            f"{mean(start, name, 'pivots'):18.0f}{mean(start, name, 'seconds'):9.2f}"
            if name in solved[start]
            else f"{'-':>18}{'-':>9}"
            for start in WALKS
        ]
        bound = f"{mean('self-dual', name, 'pivot_bound'):10.1e}" if name in solved["self-dual"] else ""
        print(f"{name:12}{''.join(cells)}{bound}")
    for start, models in solved.items():
        tried = sum((name, start, seed) in records for name in names for seed in seeds)
        bounded = sum(all(run["has_bound"] for run in runs) for runs in models.values())
        cleaned = sum(any(run["cleanup"] for run in runs) for runs in models.values())
        print(
            f"{start}: {tried} of {len(names) * len(seeds)} runs made; {len(models)} of {len(names)} models solved on "
            f"every seed; {bounded} with a bound on every stage before the cleanup; {cleaned} with cleanup pivots"
        )
    both = [name for name in names if all(name in models for models in solved.values())]
    for key in ("pivots", "seconds") if both else ():
        ratios = [mean("self-dual", name, key) / mean("book", name, key) for name in both]
        print(
            f"{key}, self-dual over book, on {len(both)} models: geometric mean {geometric_mean(ratios):.2f}, "
            f"from {min(ratios):.2f} to {max(ratios):.2f}, below 1 on {sum(ratio < 1 for ratio in ratios)}"
        )
    gaps = [mean("self-dual", name, "pivot_bound") / mean("self-dual", name, "pivots") for name in solved["self-dual"]]
    if gaps:
        print(f"bound over path: median {statistics.median(gaps):.1e}, from {min(gaps):.1e} to {max(gaps):.1e}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("journal", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--limit", type=float, default=30)
    parser.add_argument("--report", action="store_true", help="only summarise the journal")
    arguments = parser.parse_args()
    cases = [case for case in find_cases(arguments.folder, arguments.names) if case.status in ("optimal", None)]
    arguments.journal.touch()
    lines = arguments.journal.read_text().splitlines()
    records = {(run["model"], run["start"], run["seed"]): run for run in map(json.loads, lines)}
    signal.signal(signal.SIGPROF, give_up)
    if not arguments.report:
        for start in WALKS:  # This loads the compiled loops.
            solve(read_model(cases[len(cases) // 2].path), start=start)
    for seed in range(0 if arguments.report else arguments.seeds):
        for case in cases:
            model = None
            for start in WALKS:
                known = records.get((case.name, start, seed))
                if known is None or (not known["solved"] and known["limit"] < arguments.limit):
                    model = model or read_model(case.path)
                    records[case.name, start, seed] = run = timed_run(case, model, start, seed, arguments.limit)
                    with arguments.journal.open("a") as journal:
                        print(json.dumps(run), file=journal)
    report(records, [case.name for case in cases], range(arguments.seeds))


if __name__ == "__main__":
    main()
