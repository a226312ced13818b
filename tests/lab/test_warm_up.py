"""A run's time limit is for the run."""

import subprocess
import sys

from tests.support import ROOT


def test_a_worker_loads_the_filter_before_the_clock_starts():
    code = (
        "from btb_exact.lab.measure import workloads; workloads._load_engine();"
        "from btb_exact.solver.simplex.filtered import bound_updates; print(bool(bound_updates.exchange.signatures))"
    )
    finished = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True)
    assert finished.stdout == "True\n"
