"""Verdicts and processor times of the property tests, on statements whose truth is known.

python benchmarks/property_testing.py [--examples 2000] [--seeds 3] [--only TEXT]

The exit status is 1 if a verdict is wrong.
"""

import argparse
import runpy
import sys
import time
from pathlib import Path

from proofs_check import check_conjecture, check_expectation

_EXAMPLE = runpy.run_path(str(Path(__file__).resolve().parent.parent / "examples" / "test_theorems.py"))
_SLACKS, _MULTIPLIERS = _EXAMPLE["slacks_are_large"], _EXAMPLE["multipliers_are_large"]


def _length_at_most(per_row, per_column, constant=0):
    return lambda path: len(path.vertices) <= per_row * path.n + per_column * path.d + constant


_CASES = [
    ("length <= 2n", check_conjecture, _length_at_most(2, 0), "refuted"),
    ("length <= 3(n + d)", check_conjecture, _length_at_most(3, 3), "refuted"),
    ("length <= 10n + 10d", check_conjecture, _length_at_most(10, 10), "refuted"),
    ("length <= n + 100d + 1000", check_conjecture, _length_at_most(1, 100, 1000), "refuted"),
    ("length <= 100(n + d)", check_conjecture, _length_at_most(100, 100), "refuted"),
    (
        "length <= 10n if d <= 4",
        check_conjecture,
        lambda p: None if p.d > 4 else len(p.vertices) <= 10 * p.n,
        "refuted",
    ),
    ("length <= 2^n", check_conjecture, lambda path: (len(path.vertices), 2**path.n), "supported"),
    ("Theorem 15", check_expectation, lambda lp: _SLACKS(lp, lp.omega), "supported"),
    ("Theorem 15 with the slack η", check_expectation, lambda lp: _SLACKS(lp, lp.eta), "refuted"),
    ("Theorem 22", check_expectation, lambda lp: _MULTIPLIERS(lp, lp.m), "supported"),
    ("Theorem 22 with 4m", check_expectation, lambda lp: _MULTIPLIERS(lp, 4 * lp.m), "refuted"),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--examples", type=int, default=2000)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", default="", help="run the statements whose names contain this text")
    arguments, wrong = parser.parse_args(), 0
    for name, check, statement, expected in (case for case in _CASES if arguments.only in case[0]):
        verdicts, seconds = [], []
        for seed in range(arguments.seeds):
            start = time.process_time()
            verdicts.append(check(statement, examples=arguments.examples, seed=seed).verdict)
            seconds.append(time.process_time() - start)
        right = verdicts.count(expected)
        wrong += len(verdicts) - right
        print(f"{name:30} {expected} for {right} of {len(verdicts)} seeds, in at most {max(seconds):.1f} s", flush=True)
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()
