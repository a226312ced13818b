"""The solve behind `linprog` and the tools' solvers. It is exact, or within a tolerance if the user gives one."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple, Self

from btb_exact.adapters.objects import check_float_reading
from btb_exact.solver import api
from btb_exact.solver.control import OutOfTime, limited_to
from btb_exact.solver.feasibility import near_feasibility
from btb_exact.solver.options import DEFAULT_TOLERANCE, Options, Tolerance, read_time_limit, read_tolerance
from btb_exact.solver.reoptimization.route import Reoptimizer
from btb_exact.solver.results import Infeasible, Optimal, Result, WithinTolerance
from btb_exact.solver.rounded_data import widened_optimum
from certificates import Model
from certificates.errors import quoted
from certificates.numbers import format_decimal

Solved = Optimal | WithinTolerance
_EXACTLY = {"optimal": "solved exactly", "infeasible": "infeasible"}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The keywords that every tool's solver takes."""

    floats: str = "decimal"
    feas_tol: Tolerance | None = None
    absolute: bool = False
    relax: bool = False
    start: str = "highs"
    seed: int = 0
    time_limit: float | None = None

    def __post_init__(self) -> None:
        check_float_reading(self.floats)
        read_time_limit(self.time_limit)
        self.tolerance()

    def changed(self, keywords: Mapping[str, Any]) -> Self:
        for name in sorted(keywords.keys() - vars(self).keys()):
            raise TypeError(f"btb-exact has no option {name!r}; its options are {', '.join(vars(self))}")
        return replace(self, **keywords)

    def tolerance(self) -> Fraction | None:
        return None if self.feas_tol is None else read_tolerance("feas_tol", self.feas_tol, allow_zero=True)


class Report(NamedTuple):
    """A result, with what the user should know about it."""

    result: Result
    miss: Fraction | None = None
    """The least violation of an infeasible model, if it is marginal or within the tolerance."""
    remark: str = ""


def solve_within_tolerance(
    model: Model, settings: Settings, solve: Callable[[Model, Options], Result] = api.solve
) -> Report:
    """Solve exactly, but return the best point within `feas_tol` where that undoes the effect of rounded data.

    That is so if the model is infeasible by no more than `feas_tol`, or if rounding decides its optimum.
    """
    tolerance = settings.tolerance()
    options = Options(
        start=settings.start,
        seed=settings.seed,
        feas_tol=tolerance or DEFAULT_TOLERANCE,
        absolute=settings.absolute,
        tolerance_certificate=False,
    )
    with limited_to(read_time_limit(settings.time_limit)):
        result = solve(model, options)
        try:
            if isinstance(result, Optimal):
                return _report_optimum(model, result, options, tolerance)
            if isinstance(result, Infeasible):
                return _report_infeasibility(model, result, options, tolerance)
        except OutOfTime:
            return Report(result, remark="The time limit came before it was known whether rounding decides this.")
    return Report(result)


def _report_optimum(model: Model, result: Optimal, options: Options, tolerance: Fraction | None) -> Report:
    if (widened := widened_optimum(model, result, options)) is None:
        return Report(result)
    remark = f"Note that {widened.description}."
    if tolerance and widened.feas_tol <= tolerance:
        return Report(widened.best, remark=remark)
    advice = f"A feas_tol of {format_decimal(widened.feas_tol, 1)} or more gives that, with a tolerance certificate."
    return Report(result, remark=f"{remark} {advice}")


def _report_infeasibility(model: Model, result: Infeasible, options: Options, tolerance: Fraction | None) -> Report:
    if (near := near_feasibility(model, result, options, with_point=bool(tolerance))) is None:
        return Report(result)
    remark = f"It {near.description}."
    if near.best is not None:
        return Report(near.best, near.amount, remark)
    if tolerance and near.amount <= tolerance:
        return Report(result, near.amount, f"{remark} Within feas_tol, it is unbounded.")
    return Report(result, near.amount, f"{remark} A feas_tol above that gives a point with a tolerance certificate.")


class SolverInTool:
    """What the solvers for PuLP, Pyomo and CVXPY have in common. One that is used again starts from its last basis."""

    exact: Result | None = None
    """The last result, in Fractions and with its certificate."""
    exact_model: Model | None = None
    """The model that the certificate is about."""
    miss: Fraction | None = None
    _reoptimizer: Reoptimizer | None = None

    def _solve(self, model: Model, settings: Settings, warm_start: bool = True) -> Result:
        if model.integers and not settings.relax:
            first = quoted(model.columns[min(model.integers)].name)
            raise ValueError(
                f"{len(model.integers):,} of {len(model.columns):,} variables are integer, such as {first}, and only "
                "linear programs are solved; pass relax=True to solve the LP relaxation"
            )
        for warning in model.warnings:
            warnings.warn(warning, stacklevel=3)
        if self._reoptimizer is None or not warm_start:
            self._reoptimizer = Reoptimizer()
        result, self.miss, remark = solve_within_tolerance(model, settings, self._reoptimizer.solve)
        self.exact, self.exact_model = result, model
        if remark and not isinstance(result, WithinTolerance):
            warnings.warn(f"The model is {_EXACTLY[result.status]}. {remark}", stacklevel=3)
        return result

    def _forget(self) -> None:
        """Clear the last answer, so that it is not taken for the answer to a model that is then refused."""
        self.exact = self.exact_model = self.miss = None


def slacks(model: Model, result: Solved) -> list[Fraction]:
    """Return each row's upper bound, or else its lower bound, less its activity."""
    return [((row.lower if row.upper is None else row.upper) or 0) - result.activities[row.name] for row in model.rows]
