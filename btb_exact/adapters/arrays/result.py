"""The result of `linprog`: the fields of scipy's, in Fractions, with the proof."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from btb_exact.adapters.solving import Report, Solved, reduced_costs, slacks
from btb_exact.solver.linalg.rationals import to_float
from btb_exact.solver.results import LimitReached
from certificates import Certificate, Model

Vector = NDArray[np.object_]

_ZERO = Fraction(0)
_OUTCOMES = {
    "optimal": (0, "The solution is exactly optimal."),
    "tolerance": (0, "The solution is optimal within feas_tol."),
    "time_limit": (1, "The time limit was reached. Nothing is claimed."),
    "infeasible": (2, "The problem is infeasible."),
    "unbounded": (3, "The problem is unbounded."),
}


class _Fields(Mapping[str, Any]):
    """A record that is also a mapping of its fields, as scipy's results are."""

    # A Mapping would compare its values, which arrays refuse.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    def as_floats(self) -> Any:
        """A scipy.optimize.OptimizeResult with each number rounded to the nearest float, and without the proof."""
        from scipy.optimize import OptimizeResult

        return OptimizeResult(**{name: _rounded(self[name]) for name in self if name not in ("model", "certificate")})


def _rounded(value: Any) -> Any:
    if isinstance(value, _Fields):
        return value.as_floats()
    if isinstance(value, np.ndarray):
        return np.array([_rounded(entry) for entry in value], dtype=float)
    return to_float(value) if isinstance(value, Fraction) else value


@dataclass(frozen=True, eq=False)
class Sensitivity(_Fields):
    """For each constraint of one kind, its slack and the rate of change of `fun` with its right-hand side."""

    residual: Vector | None = None
    marginals: Vector | None = None


@dataclass(frozen=True, eq=False)
class LinprogResult(_Fields):
    """Vectors are numpy arrays of Fractions. Unless `success` is true, they and `fun` are None.

    >>> from btb_exact import linprog
    >>> result = linprog([-1], A_ub=[[4]], b_ub=[1])
    >>> result.fun, result.as_floats().fun, result.certificate.kind
    (Fraction(-1, 4), -0.25, 'optimal')
    """

    status: int
    """0 optimal, 1 time limit, 2 infeasible, 3 unbounded."""
    success: bool
    message: str
    nit: int
    """Pivots in exact arithmetic; those of HiGHS are not counted."""
    model: Model = field(repr=False)
    """The problem as it was read. Columns are x0, x1, ...; rows are ub0, ub1, ... and eq0, eq1, ..."""
    certificate: Certificate | None = field(repr=False)
    """The checked proof of `status` for `model`; None after a time limit."""
    fun: Fraction | None = None
    x: Vector | None = None
    slack: Vector | None = None
    con: Vector | None = None
    ineqlin: Sensitivity = Sensitivity()
    eqlin: Sensitivity = Sensitivity()
    lower: Sensitivity = Sensitivity()
    upper: Sensitivity = Sensitivity()
    miss: Fraction | None = None
    """The least tolerance that makes an infeasible problem feasible, if that is marginal or within `feas_tol`."""


def in_scipy_form(model: Model, report: Report, inequalities: int) -> LinprogResult:
    """Lay a result out in scipy's fields. The first `inequalities` rows of the model are those of A_ub."""
    result = report.result
    status, message = _OUTCOMES[result.status]
    if result.status == "tolerance" and report.miss is not None:
        message = f"{message.removesuffix('.')}, though the problem is exactly infeasible."
    certificate = None if isinstance(result, LimitReached) else result.certificate
    summary = (status, status == 0, f"{message} {report.remark}".rstrip(), result.run.pivots.total, model, certificate)
    if not isinstance(result, Solved):
        return LinprogResult(*summary, miss=report.miss)
    x, y = list(result.primal.values()), list(result.dual.values())
    residuals, reduced = slacks(model, result), reduced_costs(model, result)
    slack, con = _vector(residuals[:inequalities]), _vector(residuals[inequalities:])
    pairs = list(zip(model.columns, x, strict=True))
    above = [math.inf if c.lower is None else value - c.lower if c.lower else value for c, value in pairs]
    below = [math.inf if c.upper is None else c.upper - value for c, value in pairs]
    return LinprogResult(
        *summary,
        fun=result.objective,
        x=_vector(x),
        slack=slack,
        con=con,
        ineqlin=Sensitivity(slack, _vector(y[:inequalities])),
        eqlin=Sensitivity(con, _vector(y[inequalities:])),
        lower=Sensitivity(_vector(above), _vector(cost if cost.numerator > 0 else _ZERO for cost in reduced)),
        upper=Sensitivity(_vector(below), _vector(cost if cost.numerator < 0 else _ZERO for cost in reduced)),
        miss=report.miss,
    )


def _vector(values: Iterable[Fraction | float]) -> Vector:
    return np.fromiter(values, dtype=object)
