"""`linprog`: from scipy's arguments to a model, and back."""

import warnings
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from btb_exact.adapters.arrays.result import LinprogResult, in_scipy_form
from btb_exact.adapters.arrays.shapes import read_bounds, read_matrix, read_vector
from btb_exact.adapters.solving import Settings
from btb_exact.solver.options import Tolerance, read_time_limit
from btb_exact.solver.simplex.deferred import sharing_the_filter
from certificates import Column, Model, Row
from certificates.readers.infinity import DISPUTED_FROM

_METHODS = ("highs", "book", "highs-ds", "highs-ipm", "simplex", "revised simplex", "interior-point")
_HONOURED_OPTIONS = {"time_limit", "disp"}
# These steer a method in floats, and cannot change an exact answer.
_IDLE_OPTIONS = {
    *("maxiter", "presolve", "tol", "autoscale", "rr", "rr_method", "bland", "maxupdate", "mast", "pivot"),
    *("alpha0", "beta", "sparse", "lstsq", "sym_pos", "cholesky", "pc", "ip", "permc_spec"),
    *("dual_feasibility_tolerance", "primal_feasibility_tolerance", "ipm_optimality_tolerance"),
    *("simplex_dual_edge_weight_strategy", "mip_rel_gap", "mip_max_nodes"),
}


def linprog(
    c: Any,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = (0, None),
    method: str = "highs",
    callback: None = None,
    options: Mapping[str, Any] | None = None,
    x0: Any = None,
    integrality: Any = None,
    *,
    floats: str = "decimal",
    feas_tol: Tolerance | None = None,
    absolute: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
) -> LinprogResult:
    """Minimise c @ x exactly, subject to A_ub @ x <= b_ub, A_eq @ x == b_eq and the bounds.

    Shapes, defaults and result fields are those of scipy.optimize.linprog. A number may be an int, a Fraction, a
    Decimal, a string such as "1/3", a sympy or FLINT rational, or a float. `floats` says what a float means:
    "decimal" the shortest decimal that prints it (0.1 is 1/10), "binary" the value that it holds, and "reject"
    raises an error where those two differ.

    `method="book"` follows the paper's method, with `seed`. Each of scipy's methods proves or repairs the basis of
    HiGHS. With `feas_tol`, a problem that is infeasible by no more than that gets a point with a tolerance certificate,
    and so does one whose optimum is decided by rounding in its data. Without it, the latter gets a warning.
    `time_limit` is in seconds. Raises ValueError for NaN or a wrong shape, and TypeError for what is no number.

    >>> result = linprog([-1, -1], A_ub=[[3, 1], [1, 3]], b_ub=[1, "1/2"])
    >>> result.fun, list(result.x)
    (Fraction(-3, 8), [Fraction(5, 16), Fraction(1, 16)])
    """
    if not isinstance(method, str) or method.lower() not in _METHODS:
        raise ValueError(f"method must be one of {', '.join(map(repr, _METHODS))}, not {method!r}")
    if callback is not None:
        raise NotImplementedError("there is no callback, as with scipy's HiGHS methods")
    if integrality is not None and np.any(integrality):
        raise ValueError("integrality must be None or zeros: only linear programs are solved")
    options = options or {}
    if unknown := options.keys() - _HONOURED_OPTIONS - _IDLE_OPTIONS:
        from scipy.optimize import OptimizeWarning

        warnings.warn(f"Unknown solver options: {', '.join(sorted(map(str, unknown)))}", OptimizeWarning, stacklevel=2)
    limits = [limit for limit in map(read_time_limit, (time_limit, options.get("time_limit"))) if limit is not None]
    start, limit = "book" if method.lower() == "book" else "highs", min(limits, default=None)
    settings = Settings(floats=floats, feas_tol=feas_tol, absolute=absolute, start=start, seed=seed, time_limit=limit)

    costs = read_vector(c, floats, "c")
    if not costs:
        raise ValueError("c must have at least one entry")
    notices: dict[str, str] = {}
    intervals = read_bounds(bounds, floats, len(costs), notices)
    columns = [Column(f"x{j}", cost, *intervals[j]) for j, cost in enumerate(costs)]
    inequalities = [Row(name, a, None, b) for name, a, b in _constraints("ub", A_ub, b_ub, floats, len(costs))]
    equations = [Row(name, a, b, b) for name, a, b in _constraints("eq", A_eq, b_eq, floats, len(costs))]
    if any((row.upper or 0) >= DISPUTED_FROM for row in inequalities) and np.asarray(b_ub).dtype.kind == "f":
        notices["sides"] = "b_ub has an entry of 1e20 or more, which is taken literally; scipy reads it as infinite"
    model = Model(tuple(columns), (*inequalities, *equations), warnings=tuple(notices.values()))
    for notice in notices.values():
        warnings.warn(notice, stacklevel=2)
    with sharing_the_filter():
        exact, doubt = settings.solve(model)
    result = in_scipy_form(model, exact, doubt, len(inequalities))
    if doubt.remark and exact.status == "optimal":  # Nobody reads the message of a success.
        warnings.warn(result.message, stacklevel=2)
    if options.get("disp"):
        print(result.message)
    return result


def _constraints(
    kind: str, matrix: Any, sides: Any, floats: str, width: int
) -> list[tuple[str, dict[int, Fraction], Fraction]]:
    rows, values = read_matrix(matrix, floats, f"A_{kind}", width), read_vector(sides, floats, f"b_{kind}")
    if len(rows) != len(values):
        raise ValueError(f"A_{kind} has {len(rows)} rows, but b_{kind} has {len(values)} entries")
    return [(f"{kind}{i}", row, values[i]) for i, row in enumerate(rows)]
