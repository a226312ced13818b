"""The three engines on the same perturbed instances: equal paths, and time per engine.

python benchmarks/engines.py FOLDER [NAME...] [--smallest N]

Times cover the paper's three stages, from building the engine to the last pivot, in a process that is already warm.
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np
from harness import find_cases, geometric_mean

from btb_exact import read_model
from btb_exact.lab.compare.float64 import FloatArithmetic, FloatSettings
from btb_exact.lab.compare.float_basis import Breakdown
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import Instance, draw_instance
from btb_exact.solver.book.stages import follow_book
from btb_exact.solver.book.witnesses import clean_up
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.walk import Pivot


def run_certifying(name: str, instance: Instance) -> tuple[float, list[tuple[str, Pivot]]]:
    """The time of the three stages, and the whole path, cleanup included."""
    path = []
    began = time.perf_counter()
    arithmetic = engines.create(name, instance.form.matrix)
    ending = follow_book(arithmetic, instance, lambda stage, _, pivot: path.append((stage, pivot)))
    seconds = time.perf_counter() - began
    if ending.stop is None:
        clean_up(instance.form, arithmetic, ending.segment.end, lambda stage, _, pivot: path.append((stage, pivot)))
    return seconds, path


def run_float64(instance: Instance) -> float | None:
    matrix, began = instance.form.matrix, time.perf_counter()
    try:
        with np.errstate(all="ignore"):
            follow_book(FloatArithmetic(matrix, engines.corner(matrix), FloatSettings()), instance)
    except Breakdown:
        return None
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--smallest", type=int)
    arguments = parser.parse_args()
    cases = find_cases(arguments.folder, arguments.names)[: arguments.smallest]
    warm_up = draw_instance(to_book_form(read_model(cases[0].path)))
    run_certifying("filtered", warm_up)  # These two load the compiled loops.
    run_float64(warm_up)
    gains, overheads, different = [], [], []
    print(f"{'model':12}{'pivots':>8}{'exact':>9}{'filtered':>10}{'float64':>9}  paths")
    for case in cases:
        instance = draw_instance(to_book_form(read_model(case.path)))
        (exact, exact_path), (filtered, path) = (run_certifying(name, instance) for name in ("exact", "filtered"))
        plain = run_float64(instance)
        gains.append(exact / filtered)
        overheads += [filtered / plain] if plain else []
        different += [case.name] if path != exact_path else []
        verdict = "identical" if path == exact_path else "DIFFERENT"
        print(f"{case.name:12}{len(path):8}{exact:9.2f}{filtered:10.3f}{plain or np.nan:9.3f}  {verdict}", flush=True)
    print(f"identical paths: {len(cases) - len(different)} of {len(cases)}")
    print(f"exact / filtered, geometric mean: {geometric_mean(gains):.1f}")
    print(f"filtered / float64, geometric mean: {geometric_mean(overheads or [np.nan]):.2f}")
    sys.exit(bool(different))


if __name__ == "__main__":
    main()
