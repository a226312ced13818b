"""The result of `linprog`: the fields of scipy's, in Fractions, with the proof."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from btb_exact.adapters.solving import Solved, slacks
from btb_exact.solver.basis import Basis
from btb_exact.solver.display import short_number, vector_line
from btb_exact.solver.linalg.rationals import to_float
from btb_exact.solver.ranging import Ranges
from btb_exact.solver.results import LimitReached, Result
from btb_exact.solver.rounded_data import Doubt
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

        proof = "model", "certificate", "exact"
        return OptimizeResult(**{name: _rounded(self[name]) for name in self if name not in proof})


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


@dataclass(frozen=True, eq=False, repr=False)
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
    model: Model
    """The problem as it was read. Columns are x0, x1, ...; rows are ub0, ub1, ... and eq0, eq1, ..."""
    certificate: Certificate | None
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
    exact: Result = None  # type: ignore[assignment]
    """The same answer as `solve` gives it, by name. `save`, `ranges`, `basis` and the vectors by name are its own."""

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write model.mps and certificate.json into the folder."""
        self.exact.save(folder)

    def ranges(self) -> Ranges:
        """Return the ranges of the costs and right-hand sides, by the names in `model`."""
        return self.exact.ranges()

    @property
    def basis(self) -> Basis | None:
        return self.exact.basis

    @property
    def reduced_costs(self) -> Mapping[str, Fraction] | None:
        return self.exact.reduced_costs if isinstance(self.exact, Solved) else None

    @property
    def activities(self) -> Mapping[str, Fraction] | None:
        return self.exact.activities if isinstance(self.exact, Solved) else None

    def __repr__(self) -> str:
        lines = [f"LinprogResult: status {self.status}. {self.message}"]
        if self.fun is not None and self.x is not None:
            point = {f"x{j}": value for j, value in enumerate(self.x)}
            lines += [f"  fun  {short_number(self.fun)}", f"  x    {vector_line(point)}"]
        return "<" + "\n".join(lines) + ">"

    def _repr_html_(self) -> str:
        return self.exact._repr_html_()


def in_scipy_form(model: Model, result: Result, doubt: Doubt, inequalities: int) -> LinprogResult:
    """Lay a result out in scipy's fields. The first `inequalities` rows of the model are those of A_ub."""
    status, message = _OUTCOMES[result.status]
    if result.status == "tolerance" and doubt.miss is not None:
        message = f"{message.removesuffix('.')}, though the problem is exactly infeasible."
    certificate = None if isinstance(result, LimitReached) else result.certificate
    summary = (status, status == 0, f"{message} {doubt.remark}".rstrip(), result.run.pivots.total, model, certificate)
    if not isinstance(result, Solved):
        return LinprogResult(*summary, miss=doubt.miss, exact=result)
    x, y = list(result.primal.values()), list(result.dual.values())
    residuals, reduced = slacks(result), result.reduced_costs.values()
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
        miss=doubt.miss,
        exact=result,
    )


def _vector(values: Iterable[Fraction | float]) -> Vector:
    return np.fromiter(values, dtype=object)
