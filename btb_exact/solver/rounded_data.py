"""Detection of an optimum that rounding in the data decides.

Rows that were meant to be linearly dependent are independent once their coefficients are rounded. They then cut away
points that were meant to be feasible, and the exact optimum can be far from the intended one. The optimal duals show
when to look: widening each row i by d_i improves the optimum by at most the sum of |y_i| d_i, and rows that are
dependent but for an error e need duals near 1 / e. Only then is the wider model solved.

Floats decide only whether to look. Both optima that are reported have passed the checker.
"""

import math
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from operator import mul, truediv
from statistics import median_low
from typing import NamedTuple

from btb_exact.solver.control import step
from btb_exact.solver.feasibility import near_feasibility, solve_in_time, widen, within_tolerance
from btb_exact.solver.linalg.rationals import to_float
from btb_exact.solver.options import Options
from btb_exact.solver.results import Infeasible, Optimal, Result, WithinTolerance
from certificates import Model, Row
from certificates.checker import row_scale
from certificates.numbers import format_decimal

_FEWEST_DIGITS, _FULL_DIGITS = 12, 16
"""Tools write computed floats with 12 digits or more, and a double holds 16. Shorter numbers count as typed."""
_LONG_NUMERATOR = 10**9
_MATERIAL = 1e-6
"""A smaller change of the optimum, relative to the size of the objective's terms, is not reported."""
_WORTH_A_SOLVE = 1e-3
"""Where rows are nearly dependent, the duals' bound overstates the change by far, so it must pass this higher mark."""
_ROUNDS = 4


class WidenedOptimum(NamedTuple):
    """The optimum after each row of rounded floats is widened by its rounding error."""

    best: WithinTolerance
    """Its certificate states the least power of ten that covers the widening, as `feas_tol`."""
    description: str
    """A clause with both optima."""

    @property
    def feas_tol(self) -> Fraction:
        return self.best.certificate.feas_tol

    def attached_to(self, exact: Optimal, options: Options) -> Optimal:
        """Make this the exact result's tolerance certificate, if `options` ask for one and allow its tolerance."""
        is_wanted = options.tolerance_certificate and self.feas_tol <= options.feas_tol
        return replace(exact, tolerance_certificate=self.best.certificate) if is_wanted else exact


class Doubt(NamedTuple):
    """What the user should know about an exact result that may be due to rounded data."""

    remark: str = ""
    best: WithinTolerance | None = None
    """The best point within `feas_tol`, if it was asked for and undoes the effect of rounding."""
    miss: Fraction | None = None
    """The least violation of an infeasible model, if it is marginal or within the tolerance."""


def find_doubt(model: Model, result: Result, options: Options, *, with_point: bool) -> Doubt:
    """Look for a model that is infeasible by little, or whose optimum rounding decides. May raise OutOfTime."""
    if isinstance(result, Optimal) and (widened := widened_optimum(model, result, options)):
        advice = f"A feas_tol of {format_decimal(widened.feas_tol, 1)} or more gives that"
        best = widened.best if with_point and widened.feas_tol <= options.feas_tol else None
        return Doubt(f"Note that {widened.description}. {advice}, with a tolerance certificate.", best)
    if isinstance(result, Infeasible) and (near := near_feasibility(model, result, options, with_point=with_point)):
        advice = " A feas_tol above that gives a point with a tolerance certificate."
        if with_point and near.amount <= options.feas_tol:
            advice = "" if near.best else " Within feas_tol, it is unbounded."
        return Doubt(f"It {near.description}.{advice}", near.best, near.amount)
    return Doubt()


def widened_optimum(model: Model, exact: Optimal, options: Options) -> WidenedOptimum | None:
    """Return the widened optimum if it differs materially from the exact one. Raises OutOfTime at a time limit."""
    x, y = _sizes(exact.primal), _sizes(exact.dual)
    costs = [abs(to_float(column.cost)) for column in model.columns]
    scale = max(sum(map(mul, costs, x)), min(1, max(costs, default=0)))
    if not _duals_allow(model, x, y, _WORTH_A_SOLVE * scale):
        return None
    with step("widening", "the duals suggest rows that are dependent but for rounding"):
        errors = [_rounding_errors(row) for row in model.rows]
        for _ in range(_ROUNDS):
            rooms = [_power_above(_room(row, error, x), 2) for row, error in zip(model.rows, errors, strict=True)]
            result = solve_in_time(replace(model, rows=tuple(map(widen, model.rows, rooms))))
            assert isinstance(result, Optimal)  # Widening keeps a model feasible, and adds no ray.
            wider = result
            # A row's error grows with the point. If the rows still hold the point back, they get room for its new size.
            larger = list(map(max, x, _sizes(wider.primal)))
            if sum(map(mul, _sizes(wider.dual), rooms)) <= _WORTH_A_SOLVE * scale or larger == x:
                break
            x = larger
    if abs(wider.objective - exact.objective) <= _MATERIAL * scale:
        return None
    needs = rooms if options.absolute else map(truediv, rooms, map(row_scale, model.rows))
    best = within_tolerance(model, wider, replace(options, feas_tol=_power_above(max(needs), 10)))
    description = (
        f"rounding in the data decides the optimum: it is {format_decimal(exact.objective, 9)} for the numbers as "
        f"given, but {format_decimal(best.objective, 9)} once rows are widened by a rounding error"
    )
    return WidenedOptimum(best, description)


def _sizes(vector: Mapping[str, Fraction]) -> list[float]:
    return [abs(to_float(value)) for value in vector.values()]


def _duals_allow(model: Model, x: Sequence[float], y: Sequence[float], change: float) -> bool:
    """Whether widening could move the optimum by `change`. Digits are examined only in rows that might matter."""
    total, worst_error = 0.0, 10.0 ** (2 - _FEWEST_DIGITS)
    seen: list[float] = []
    for row, dual in zip(model.rows, y, strict=True):
        if dual and any(abs(a.numerator) > _LONG_NUMERATOR for a in row.coefficients.values()):
            size = sum(abs(to_float(a)) * max(1, x[j]) for j, a in row.coefficients.items())
            if dual * size * worst_error > change / len(y):
                total += dual * _room(row, errors := _rounding_errors(row), x)
                seen += errors.values()
    # Most rounded floats have the writer's full length, whereas exact products have lengths of all sorts.
    return total > change and median_low(seen) == min(seen)


def _room(row: Row, errors: dict[int, float], x: Sequence[float]) -> float:
    room = sum(error * abs(to_float(row.coefficients[j])) * max(1, x[j]) for j, error in errors.items())
    return min(room, sys.float_info.max)


def _power_above(value: float | Fraction, base: int) -> Fraction:
    """Return the least power of `base` that is at least `value`, or zero for zero."""
    if not value:
        return Fraction(0)
    power = Fraction(base) ** math.floor(math.log(value, base))
    return power if power >= value else power * base


def _rounding_errors(row: Row) -> dict[int, float]:
    """Bound the relative error of each coefficient that looks like a rounded float. A row that looks exact has none.

    A row looks exact if no float would print as most of its long numbers, or if it is a multiple of simple fractions.
    """
    entries = {j: Fraction(a) for j, a in row.coefficients.items() if a}
    first = next(iter(entries.values()), 1)
    if all(abs(math.prod((a / first).as_integer_ratio())) < _LONG_NUMERATOR for a in entries.values()):
        return {}
    relative = {j: _relative_error(a) for j, a in entries.items()}
    errors = {j: error for j, error in relative.items() if error}
    return errors if len(errors) >= list(relative.values()).count(None) else {}


def _relative_error(number: Fraction) -> float | None:
    """Allow a hundred times the last digit of a long float. Return 0 for a short number, and None for no float."""
    nearest = to_float(number)
    if number.denominator == 1 or abs(number.numerator) <= _LONG_NUMERATOR:
        return 0
    if math.isinf(nearest):
        return None
    if number == nearest:  # This is the float's binary value, and a rounded one fills nearly all of its 53 bits.
        return 10.0 ** (2 - _FULL_DIGITS) if number.numerator.bit_length() > 44 else 0
    if number != Fraction(repr(nearest)) and all(number != Fraction(f"{nearest:.{d}g}") for d in range(16, 21)):
        return None
    digits = repr(abs(nearest)).partition("e")[0].replace(".", "").strip("0")
    # A run of zeros or nines, as in 0.999999999999, is typed on purpose unless it fills a double.
    if len(digits) < (_FULL_DIGITS if re.search("0{6}|9{6}", digits) else _FEWEST_DIGITS):
        return 0
    return 10.0 ** (2 - min(len(digits), _FULL_DIGITS))
