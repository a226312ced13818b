"""`btb compare`."""

import math
from collections.abc import Callable
from itertools import product
from typing import Any

import click
from click.core import ParameterSource

from btb_exact.cli import lab_options as lab
from btb_exact.toolkit.campaign import Task
from btb_exact.toolkit.option_types import TOLERANCE, Command, ListCommand
from btb_exact.toolkit.reading import Reading

_SWEEP = ("1e-3", "1e-6", "1e-9", "1e-12", "1e-15")
_RATIO_TESTS = ("dantzig", "harris")
_FLOAT_CHOICES = "zero threshold {zero_threshold:g}; fresh factors every {refactor_interval} pivots."
_HARRIS_CHOICES = " Harris's test has {harris_share:g} of each tolerance, and a pivot tolerance of {pivot_tol:g}."


def _size_option(name: str, default: float, meaning: str) -> Callable[[Command], Command]:
    def check(_ctx: click.Context, _param: click.Parameter, value: float) -> float:
        if not math.isfinite(value):
            raise click.BadParameter("it must be a finite number")
        return value

    size = click.FloatRange(0)
    return click.option(name, type=size, default=default, show_default=True, metavar="T", callback=check, help=meaning)


@click.command(
    "compare",
    cls=ListCommand,
    short_help="Find where float64 leaves the exact path.",
    epilog="\b\nExamples:\n  btb compare model.mps --seeds 3 --feas-tol 1e-6 1e-12 --report compare.html"
    "\n  btb compare model.mps --ratio-test dantzig --ratio-test harris",
)
@lab.models_argument
@click.option(
    "--feas-tol",
    "feas_tols",
    type=TOLERANCE,
    multiple=True,
    default=_SWEEP,
    callback=lab.check_tolerances,
    metavar="T...",
    help=f"Perturbation sizes.  [default: {' '.join(_SWEEP)}]",
)
@lab.opt_tol_option
@lab.seed_option
@lab.count_option("--seeds", 1, 1, "Runs at each size, with seeds from --seed upwards.")
@lab.list_option(
    "--ratio-test",
    "ratio_tests",
    type=click.Choice(_RATIO_TESTS),
    default=_RATIO_TESTS[:1],
    callback=lambda _ctx, _param, names: sorted(set(names)),
    help="float64's ratio test: the paper's, or that of production codes. Repeat for both.",
)
@_size_option("--harris-share", 0.1, "Harris's test lets values lie this share of feasTol, or optTol, below zero.")
@_size_option("--pivot-tol", 1e-9, "Harris's test never pivots on a rate of at most this size.")
@_size_option("--zero-threshold", 1e-11, "float64 treats a rate of at most this size as zero.")
@lab.count_option("--refactor-interval", 50, 1, "float64 factors its basis afresh after this many pivots.")
@lab.study_options
def command(paths: tuple[str, ...], reading: Reading, destination: lab.Destination, **settings: Any) -> int:
    """Run the paper's method exactly and in float64 on the same perturbed instances, and explain the first difference.

    Paths that differ are a finding, not a failure: the exit status is 0.
    """
    from btb_exact.lab.compare.presentation import compare_findings
    from btb_exact.lab.compare.summary import summarise
    from btb_exact.lab.compare.twin_runs import compare_paths

    feas_tols, seed, seeds = map(settings.pop, ("feas_tols", "seed", "seeds"))
    ratio_tests, source_of = settings["ratio_tests"], click.get_current_context().get_parameter_source
    for name in "harris_share", "pivot_tol":
        if "harris" not in ratio_tests and source_of(name) is not ParameterSource.DEFAULT:
            raise click.UsageError(f"--{name.replace('_', '-')} needs --ratio-test harris")
    models = reading.load_all(paths)
    profiled = bool(destination.report) and "dantzig" in ratio_tests
    cases, tasks = [], []
    for path, k, size in product(models, range(seed, seed + seeds), dict.fromkeys(feas_tols)):
        arguments = {"model": models[path], "seed": k, "feas_tol": size, "profile": profiled and k == seed}
        cases.append({"model": path, "seed": k, "feas_tol": float(size)})
        tasks.append(Task(f"{path}, seed {k}, feasTol {float(size):g}", compare_paths, arguments | settings))
    outcomes = list(zip(cases, destination.campaign.run(tasks, "comparing"), strict=True))
    runs = [case | run for case, outcome in outcomes if outcome.done for run in outcome.value]
    unfinished = [case | {"error": outcome.error} for case, outcome in outcomes if not outcome.done]

    records = [{key: value for key, value in run.items() if key != "profile"} for run in runs]
    choices = f"optTol {float(settings['opt_tol']):g}; " + _FLOAT_CHOICES.format_map(settings)
    choices += _HARRIS_CHOICES.format_map(settings) * ("harris" in ratio_tests)
    choices += f" {len(unfinished) * len(ratio_tests)} runs did not finish." * bool(unfinished)
    document = {"runs": records, "unfinished": unfinished, "summary": summarise(runs)}
    return destination.deliver(compare_findings(runs, choices), document, records)
