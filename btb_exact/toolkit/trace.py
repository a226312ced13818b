"""The trace file: a header line, then one line per pivot. docs/commands.md describes the fields."""

import json

from btb_exact.solver.options import Options
from btb_exact.solver.results import Run
from certificates.numbers import format_fraction

FORMAT = "btb-trace"
VERSION = 1


def trace_text(run: Run, options: Options) -> str:
    """The engine is left out of the header, so that the traces of one path are equal byte for byte."""
    header = {
        "format": FORMAT,
        "version": VERSION,
        "start": run.start,
        "seed": run.seed,
        "feas_tol": format_fraction(options.feas_tol),
        "opt_tol": format_fraction(options.opt_tol),
        "absolute": options.absolute,
        "perturbation": options.perturbation,
    }
    if options.auxiliary != "sphere":
        header["auxiliary"] = options.auxiliary
    steps = ({"stage": step.stage, "leaving": step.leaving, "entering": step.entering} for step in run.path)
    return "".join(json.dumps(line) + "\n" for line in (header, *steps))
