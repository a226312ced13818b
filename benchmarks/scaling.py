"""How `btb solve --start highs` grows with a sparse model's size, beside HiGHS alone on the same file.

python benchmarks/scaling.py [ROWS...]

The family is multi-period production planning: each product's stock is carried between periods, and each period's
products share a machine. Times and memory are for whole processes, less those of a model with 50 rows.
"""

import random
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

from harness import BTB, run_timed

_PRODUCTS = 4
_HIGHS = "import highspy, sys; h = highspy.Highs(); h.readModel(sys.argv[1]); h.run()"


def planning_model(rows: int) -> str:
    source = random.Random(rows)
    costs, constraints = [], []
    for t in range(rows // (_PRODUCTS + 1)):
        for p in range(_PRODUCTS):
            costs.append(f"+ {source.uniform(1, 9):.2f} make{p}_{t} + {source.uniform(0.1, 0.9):.2f} keep{p}_{t}")
            costs.append(f"+ {source.uniform(20, 30):.2f} buy{p}_{t}")
            carried = f"+ {source.uniform(0.9, 1):.2f} keep{p}_{t - 1}" if t else ""
            constraints.append(f"make{p}_{t} + buy{p}_{t} {carried} - keep{p}_{t} = {source.uniform(0, 40):.1f}")
        usage = " + ".join(f"{source.uniform(0.5, 2):.2f} make{p}_{t}" for p in range(_PRODUCTS))
        constraints.append(f"{usage} <= {source.uniform(70, 130):.1f}")
    return "\n".join(["Minimize", *costs, "Subject To", *constraints, "End", ""])


def measure(rows: int, scratch: Path) -> list[float]:
    """Seconds and megabytes of btb, then of HiGHS; the least of three runs."""
    path = scratch / "model.lp"
    path.write_text(planning_model(rows), encoding="ascii")
    figures = []
    ours = [*BTB, "solve", path, "--start", "highs", "--certificate", scratch / "proof.json"]
    for command in ours, [sys.executable, "-c", _HIGHS, path]:
        runs = [run_timed(command, 600) for _ in range(3)]
        if any(run.exit_status for run in runs):
            sys.exit(f"a run with {rows} rows failed")
        figures += [min(run.seconds for run in runs), min(run.megabytes for run in runs)]
    return figures


def main() -> None:
    sizes = [int(argument) for argument in sys.argv[1:]] or [5_000, 50_000]
    with tempfile.TemporaryDirectory() as scratch:
        base = measure(50, Path(scratch))
        table = [[a - b for a, b in zip(measure(rows, Path(scratch)), base, strict=True)] for rows in sizes]
    print(f"{'rows':>8}{'btb s':>10}{'btb MB':>10}{'HiGHS s':>10}{'HiGHS MB':>10}")
    for rows, figures in zip(sizes, table, strict=True):
        print(f"{rows:8}" + "".join(f"{figure:10.2f}" for figure in figures))
    for small, large in pairwise(table):
        print(f"{'growth':>8}" + "".join(f"{b / a:10.1f}" for a, b in zip(small, large, strict=True)))


if __name__ == "__main__":
    main()
