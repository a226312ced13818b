"""The public `solve`, which also takes the model objects of other tools."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from btb_exact.adapters.objects import check_float_reading, is_model_object, load
from btb_exact.solver import api
from btb_exact.solver.basis import Basis
from btb_exact.solver.control import OutOfTime, interruptible, limited_to
from btb_exact.solver.options import DEFAULT_TOLERANCE, Options, Tolerance, read_time_limit, read_tolerance
from btb_exact.solver.recorder import Recorder
from btb_exact.solver.results import Infeasible, Result, Step
from btb_exact.solver.rounded_data import find_doubt


def solve(
    model: Any,
    *,
    seed: int = 0,
    feas_tol: Tolerance = DEFAULT_TOLERANCE,
    opt_tol: Tolerance = DEFAULT_TOLERANCE,
    absolute: bool = False,
    engine: str = "filtered",
    start: str | Basis = "book",
    perturbation: str = "laplace",
    auxiliary: str = "sphere",
    stop_at_tolerance: bool = False,
    tolerance_certificate: bool = True,
    time_limit: float | None = None,
    on_pivot: Callable[[Step], None] | None = None,
    floats: str = "decimal",
) -> Result:
    """Solve a model exactly. Every certificate in the result has passed the checker.

    `model` is a Model, a path, or a model of PuLP, Pyomo, CVXPY, highspy, optlang or cobrapy, which is left as it is.
    `floats` says what the floats in such an object mean, as for `linprog`.

    `start="book"` follows the paper's method. `start="highs"`, or a Basis, proves or repairs that basis instead,
    which is much faster and is not the paper's path. The status and objective of an exact answer depend on none
    of the options. `stop_at_tolerance` stops where the paper does, and needs `start="book"` or "self-dual".
    `start="self-dual"` follows the self-dual walk, whose mean length is at most the result's `run.pivot_bound`.
    `auxiliary="rows"` draws the auxiliary objective from the cone of the constraints, not from the sphere.
    `tolerance_certificate=False` saves two exact solves. `time_limit` is in seconds.

    If rounding in the data decides the optimum, a warning gives the optimum of the slightly widened model too, and
    the result's `tolerance_certificate` holds its point.

    >>> solve("examples/workshop.mps").objective
    Fraction(44438, 19)
    """
    check_float_reading(floats)
    options = Options(
        start=start,
        seed=seed,
        feas_tol=read_tolerance("feas_tol", feas_tol),
        opt_tol=read_tolerance("opt_tol", opt_tol),
        absolute=absolute,
        engine=engine,
        perturbation=perturbation,
        auxiliary=auxiliary,
        stop_at_tolerance=stop_at_tolerance,
        tolerance_certificate=tolerance_certificate,
    )
    result: Result = Recorder(options).unfinished()
    with suppress(OutOfTime), limited_to(read_time_limit(time_limit)):
        with interruptible():
            exact_model = load(model, floats)
        result = api.solve(exact_model, options, on_pivot)
        # A tool's floats are often computed, so there a narrow miss deserves a warning and a tolerance certificate.
        if is_model_object(model) or not isinstance(result, Infeasible):
            is_covered = isinstance(result, Infeasible) and result.tolerance_certificate is not None
            wanted = tolerance_certificate and not is_covered
            remark, best, _ = find_doubt(exact_model, result, options, with_point=wanted)
            if remark:
                warnings.warn(f"The model's exact status is {result.status}. {remark}", stacklevel=2)
            if best and best.certificate.opt_tol <= options.opt_tol:
                result = replace(result, tolerance_certificate=best.certificate)  # type: ignore[arg-type]
    return result
