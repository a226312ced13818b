"""What `btb solve` tells of a result: lines for people, a JSON object, and the trace of its path."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from decimal import ROUND_CEILING, Context
from typing import Any

from btb_exact.solver.feasibility import NearFeasibility
from btb_exact.solver.options import WALKS, Options
from btb_exact.solver.results import LimitReached, Optimal, Result, Run, WithinTolerance
from btb_exact.solver.rounded_data import WidenedOptimum
from btb_exact.toolkit.delivery import exact_text
from certificates import ToleranceCertificate
from certificates.numbers import describe_number, format_decimal, format_fraction

_DIGITS = 30
_LONGEST_FRACTION_BITS = 240
_MEANINGS = {
    "optimal": "optimal (exact, certificate verified)",
    "infeasible": "infeasible (exact, Farkas certificate verified)",
    "unbounded": "unbounded (exact, feasible point and ray verified)",
    "tolerance": "optimal within tolerances (certificate verified)",
    "time_limit": "time limit reached; nothing is claimed",
}
_EXPLAINED = {
    "infeasible": "the rows and bounds that conflict (an IIS)",
    "unbounded": "the columns that can move for ever",
}


def as_json(
    result: Result, with_values: bool, narrow: NearFeasibility | None = None, widened: WidenedOptimum | None = None
) -> dict[str, Any]:
    run, tolerance = result.run, tolerance_certificate_of(result)
    document: dict[str, Any] = {
        "status": result.status,
        "objective": None,
        "objective_decimal": None,
        "pivots": asdict(run.pivots),
        "tolerance_objective": None if tolerance is None else exact_text(tolerance.objective),
        "miss": None if narrow is None else exact_text(narrow.amount),
        "widened_objective": None if widened is None else exact_text(widened.best.objective),
        "start": run.start,
        "engine": run.engine,
        "seed": run.seed,
        "ties": run.ties,
        "ratio_tests": asdict(run.ratio_tests),
        "covered_by_theorem": run.covered_by_theorem,
        "outside_theorem": list(run.outside_theorem),
        "stage_bounds": asdict(run.stage_bounds),
        "pivot_bound": run.pivot_bound,
    }
    if isinstance(result, Optimal | WithinTolerance):
        document |= {
            "objective": exact_text(result.objective),
            "objective_decimal": format_decimal(result.objective, _DIGITS),
        }
        if with_values:
            document["primal"] = {name: exact_text(value) for name, value in result.primal.items()}
            document["dual"] = {name: exact_text(value) for name, value in result.dual.items()}
    return document


def trace_text(run: Run, options: Options) -> str:
    """Write a header line, then a line a pivot. The engine is left out, so that one path always gives one trace."""
    header = {
        "format": "btb-trace",
        "version": 1,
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


def tolerance_certificate_of(result: Result) -> ToleranceCertificate | None:
    if isinstance(result, LimitReached):
        return None
    return result.certificate if isinstance(result, WithinTolerance) else result.tolerance_certificate


def as_lines(
    result: Result, with_values: bool, narrow: NearFeasibility | None, verbose: bool, widened: WidenedOptimum | None
) -> Iterator[tuple[str, str]]:
    yield "Status", _MEANINGS[result.status]
    if narrow is not None:
        yield "", f"it {narrow.description}"
    if result.status in _EXPLAINED:
        yield "", f"btb explain shows {_EXPLAINED[result.status]}"
    if isinstance(result, Optimal | WithinTolerance):
        objective = result.objective
        yield "Objective", format_decimal(objective, _DIGITS)
        if (
            objective.denominator > 1
            and sum(map(int.bit_length, objective.as_integer_ratio())) <= _LONGEST_FRACTION_BITS
        ):
            yield "", f"= {format_fraction(objective)}"
    if widened is not None:
        yield "Rounding", "rows or columns look dependent but for rounding in the data, and that decides the optimum"
        yield "", f"with the {widened.change} by a rounding error, it is {format_decimal(widened.best.objective, 9)}"
        least = format_decimal(widened.feas_tol, 1)
        yield "", f"--tolerance-certificate FILE writes that point, if --feas-tol is at least {least}"
    elif result.run.start in WALKS and (tolerance := tolerance_certificate_of(result)):
        yield from _tolerance_lines(result, tolerance)
    yield from _run_lines(result.run)
    if result.run.start == "book" and not isinstance(result, LimitReached):
        yield from _coverage_lines(result.run, verbose)
    if with_values and isinstance(result, Optimal | WithinTolerance):
        for label, vector in ("Values", result.primal), ("Duals", result.dual):
            nonzero = [f"{name} = {describe_number(value)}" for name, value in vector.items() if value]
            for index, text in enumerate(nonzero or ["all zero"]):
                yield "" if index else label, text


def _tolerance_lines(result: Result, tolerance: ToleranceCertificate) -> Iterator[tuple[str, str]]:
    feasibility, optimality = describe_number(tolerance.feas_tol), describe_number(tolerance.opt_tol)
    yield (
        "Tolerances",
        f"feasTol {feasibility} ({'absolute' if tolerance.absolute else 'per scaled row'}), optTol {optimality}",
    )
    if isinstance(result, Optimal) and tolerance.objective is not None:
        gap = format_decimal(abs(tolerance.objective - result.objective), 3)
        yield "", f"they do not bound the objective's error: the point that meets them is off by {gap}"
    elif isinstance(result, WithinTolerance):
        yield "", "they do not bound the objective's error; without --stop-at-tolerance the answer is exact"
    else:
        yield "", f"a point is optimal within them, although the model is exactly {result.status}"


def _run_lines(run: Run) -> Iterator[tuple[str, str]]:
    if run.start == "self-dual":
        yield "Route", "the self-dual walk; this is not the paper's path, and its theorem does not apply"
        yield "Pivots", f"{run.pivots.total} (self-dual walk {run.pivots.phase2}, cleanup {run.pivots.cleanup})"
        if run.pivot_bound is not None:
            bound = Context(prec=3, rounding=ROUND_CEILING).create_decimal(run.pivot_bound)
            yield "Our bound", f"the walk averages at most {bound:g} pivots (see btb-proofs self-dual-bound)"
        return
    if run.start != "book":
        source = "HiGHS's basis" if run.start == "highs" else "the given basis"
        yield "Route", f"from {source}; this is not the paper's path, and its theorem does not apply"
        yield "Pivots", f"{run.pivots.total} to repair it"
        return
    stages = ", ".join(f"{stage} {count}" for stage, count in asdict(run.pivots).items())
    yield "Pivots", f"{run.pivots.total} ({stages})" + f"; exact ties: {run.ties}" * bool(run.ties)


def _coverage_lines(run: Run, verbose: bool) -> Iterator[tuple[str, str]]:
    """Name the theorem that bounds each stage's expected length. Our own bounds are named only if `verbose`."""
    if run.covered_by_theorem:
        yield "Theorem", "the paper's Theorem 11 covers initial and phase1, and its Theorem 33 covers phase2"
        if run.pivots.cleanup:
            yield "", f"no theorem covers cleanup, which took {run.pivots.cleanup} of the {run.pivots.total} pivots"
    else:
        yield "Theorem", "the paper's Theorems 11 and 33 do not cover this run:"
        yield from (("", reason) for reason in run.outside_theorem)
    by_stage = asdict(run.stage_bounds) if verbose else {}
    for bound in dict.fromkeys(bound for bounds in by_stage.values() for bound in bounds):
        stages = ", ".join(stage for stage, bounds in by_stage.items() if bound in bounds)
        yield "Our bound", f"{bound} covers {stages} (not the paper's; see btb-proofs {bound})"
