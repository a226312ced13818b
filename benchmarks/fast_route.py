"""`btb solve --start highs` beside a peer, as whole processes in one run, with `btb verify` after each.

python benchmarks/fast_route.py hard FOLDER [NAME...] [--seed N]    beside QSopt_ex; a NAME is like flux300
python benchmarks/fast_route.py applications FOLDER [NAME...]       likewise; a NAME is like mdp-100
python benchmarks/fast_route.py large FOLDER [NAME...]              beside the faster of HiGHS's two methods
python benchmarks/fast_route.py netlib FOLDER [NAME...]             beside HiGHS with its defaults

Ours reads the file as it is, verifies its certificate and writes it. The peer gets an unpacked copy, and HiGHS is
started from Python. A run that hits the limit counts as the limit. The hard models are made by families.py, and
the applications by applications.py. With `--other BTB`, the peer is the `btb` command of another installation.
"""

import argparse
import compileall
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import families
from harness import Case, Timed, expected_case, find_cases, read_table, run_timed, unpacked
from solve import Measured, measure, run_esolver

_LIMITS = {"hard": 30, "applications": 20, "large": 60, "netlib": 60}
_HIGHS = """import highspy, sys
h = highspy.Highs()
h.setOptionValue("output_flag", False)
h.setOptionValue("solve_relaxation", True)
h.setOptionValue("solver", sys.argv[2])
h.readModel(sys.argv[1])
h.run()"""


class Pair(NamedTuple):
    ours: Measured
    peer: Timed
    peer_name: str


def hard_cases(arguments: argparse.Namespace, scratch: Path) -> Iterator[Case]:
    table = {(row["family"] + row["size"], row["seed"]): row for row in read_table(arguments.folder / "expected.tsv")}
    for name in arguments.names or dict.fromkeys(name for name, _ in table):
        parts = re.fullmatch(r"([a-z]+)([0-9]+)", name)
        if not parts or parts[1] not in families.FAMILIES:
            sys.exit(f"{name}: give one of {', '.join(families.FAMILIES)}, followed by a size")
        path = scratch / f"{name}.mps"
        with path.open("wb") as stream:  # Made apart, since a child's peak memory counts this process's too.
            command = [sys.executable, families.__file__, *parts.groups(), str(arguments.seed)]
            subprocess.run(command, stdout=stream, check=True)
        row = table.get((name, str(arguments.seed)))
        yield expected_case(path, row) if row else Case(path)


def application_cases(arguments: argparse.Namespace, scratch: Path) -> Iterator[Case]:
    for row in read_table(arguments.folder / "applications.tsv"):
        if (name := f"{row['family']}-{row['size']}") in (arguments.names or [name]):
            with (path := scratch / f"{name}.mps").open("wb") as stream:
                command = [sys.executable, Path(__file__).with_name("applications.py"), row["family"], row["size"]]
                subprocess.run(command, stdout=stream, check=True)
            yield expected_case(path, row)


_GENERATED = {"hard": (hard_cases, 0.5), "applications": (application_cases, 2)}
"""For each suite that runs beside QSopt_ex: its cases, and the seconds that we may take beyond twice its time."""


def run_peer(case: Case, arguments: argparse.Namespace, scratch: Path) -> tuple[Timed, str]:
    if arguments.other:
        command = [arguments.other, "solve", case.path, "--start", "highs", "--certificate", scratch / "other.json"]
        return run_timed(command, arguments.limit), "other"
    if arguments.suite in _GENERATED:
        return run_esolver(case, arguments.limit, scratch), "esolver"
    path, runs, limit = unpacked(case.path, scratch), [], arguments.limit
    for method in ("ipm", "simplex") if arguments.suite == "large" else ("choose",):
        runs.append((run := run_timed([sys.executable, "-c", _HIGHS, path, method], limit), method))
        limit = run.seconds if run.exit_status == 0 else limit  # The second method is cut off once it has lost.
    return min(runs, key=lambda run: (run[0].exit_status != 0, run[0].seconds))


def summarise(pairs: list[Pair], suite: str) -> None:
    def names(chosen: list[Pair]) -> str:
        return ", ".join(pair.ours.case.name for pair in chosen) or "none"

    missed = [pair for pair in pairs if not pair.ours.is_right]
    print(f"right and verified: {len(pairs) - len(missed)} of {len(pairs)}; not so: {names(missed)}")
    slowest = max(pairs, key=lambda pair: pair.ours.solve.seconds)
    largest = max(pairs, key=lambda pair: pair.ours.solve.megabytes)
    print(f"slowest: {slowest.ours.solve.seconds:.1f} s, {names([slowest])}")
    print(f"most memory: {largest.ours.solve.megabytes:.0f} MB, {names([largest])}")
    print(f"the peer failed or hit the limit on: {names([pair for pair in pairs if pair.peer.exit_status])}")
    if suite in _GENERATED:
        grace = _GENERATED[suite][1]
        pairs = [pair for pair in pairs if pair.peer.exit_status == 0]
        behind = [pair for pair in pairs if pair.ours.solve.seconds > 2 * pair.peer.seconds + grace]
        print(f"on the {len(pairs)} that it finished, over twice its time plus {grace} s: {names(behind)}")
    for label, field in [("total", "seconds"), ("processor time", "cpu_seconds")] if pairs else []:
        ours, peer = (sum(getattr(run, field) for run in runs) for runs in _by_solver(pairs))
        print(f"{label}: btb {ours:.1f} s, peer {peer:.1f} s, ratio {ours / peer:.2f}")


def _by_solver(pairs: list[Pair]) -> tuple[list[Timed], list[Timed]]:
    return [pair.ours.solve for pair in pairs], [pair.peer for pair in pairs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suite", choices=list(_LIMITS))
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--limit", type=float)
    parser.add_argument("--other", metavar="BTB")
    parser.set_defaults(start="highs", engine="filtered", tolerance_certificate=False, esolver=False)
    arguments = parser.parse_args()
    arguments.limit = arguments.limit or _LIMITS[arguments.suite]
    for package in "btb_exact", "certificates":  # As an installation does, and as the peer's Python files are.
        compileall.compile_dir(Path(find_spec(package).origin).parent, quiet=1)
    print(f"{'model':19}{'seconds':>8}{'CPU':>8}{'MB':>6}{'verify':>8}{'peer':>8}{'MB':>6}  {'method':9}answer")
    pairs = []
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        generated = arguments.suite in _GENERATED and _GENERATED[arguments.suite][0](arguments, scratch)
        for case in generated or find_cases(arguments.folder, arguments.names):
            pairs.append(pair := Pair(measure(case, arguments, scratch), *run_peer(case, arguments, scratch)))
            ours, peer, solved = pair.ours, pair.peer, pair.ours.solve
            print(
                f"{case.name:19}{solved.seconds:8.2f}{solved.cpu_seconds:8.2f}{solved.megabytes:6.0f}"
                f"{ours.verify_seconds:8.2f}{peer.seconds:8.2f}{peer.megabytes:6.0f}"
                f"  {'failed' if peer.exit_status else pair.peer_name:9}"
                f"{ours.report['status'] if ours.is_right else 'WRONG' if ours.report else 'none'}",
                flush=True,
            )
            for used in scratch.iterdir():
                used.unlink()
    summarise(pairs, arguments.suite)
    sys.exit(any(pair.ours.report and not pair.ours.is_right for pair in pairs))


if __name__ == "__main__":
    main()
