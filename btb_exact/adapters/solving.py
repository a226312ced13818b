"""The solve behind `linprog` and the tools' solvers. It is exact, or within a tolerance if the user gives one."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self

from btb_exact.adapters.objects import check_float_reading
from btb_exact.solver import api
from btb_exact.solver.control import OutOfTime, limited_to
from btb_exact.solver.options import DEFAULT_TOLERANCE, Options, Tolerance, read_time_limit, read_tolerance
from btb_exact.solver.reoptimization.route import Reoptimizer
from btb_exact.solver.results import Optimal, Result, WithinTolerance
from btb_exact.solver.rounded_data import Doubt, find_doubt
from certificates import Model
from certificates.errors import quoted

Solved = Optimal | WithinTolerance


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

    def tolerance(self) -> Fraction:
        return read_tolerance("feas_tol", self.feas_tol or 0, allow_zero=True)

    def solve(self, model: Model, route: Callable[[Model, Options], Result] = api.solve) -> tuple[Result, Doubt]:
        """Solve exactly, but return the best point within `feas_tol` where that undoes the effect of rounded data."""
        feas_tol = self.tolerance() or DEFAULT_TOLERANCE
        options = Options(
            start=self.start, seed=self.seed, feas_tol=feas_tol, absolute=self.absolute, tolerance_certificate=False
        )
        doubt = Doubt("The time limit came before it was known whether rounding decides this.")
        with limited_to(read_time_limit(self.time_limit)):
            result = route(model, options)
            with suppress(OutOfTime):
                doubt = find_doubt(model, result, options, with_point=bool(self.tolerance()))
        return doubt.best or result, doubt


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
        result, doubt = settings.solve(model, self._reoptimizer.solve)
        self.exact, self.exact_model, self.miss = result, model, doubt.miss
        if doubt.remark and not doubt.best:
            warnings.warn(f"The model's exact status is {result.status}. {doubt.remark}", stacklevel=3)
        return result

    def _forget(self) -> None:
        """Clear the last answer, so that it is not taken for the answer to a model that is then refused."""
        self.exact = self.exact_model = self.miss = None


def slacks(result: Solved) -> list[Fraction]:
    """Return each row's upper bound, or else its lower bound, less its activity."""
    rows = result.model.rows
    return [((row.lower if row.upper is None else row.upper) or 0) - result.activities[row.name] for row in rows]
