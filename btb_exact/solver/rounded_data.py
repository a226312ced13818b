"""Detection of an optimum that rounding in the data decides.

Rows that were meant to be linearly dependent are independent once their coefficients are rounded. They then cut away
points that were meant to be feasible, and the exact optimum can be far from the intended one. The optimal duals show
when to look: widening each row i by d_i improves the optimum by at most the sum of |y_i| d_i, and rows that are
dependent but for an error e need duals near 1 / e. Only then is the wider model solved.

Nearly dependent columns are the dual case. They add a direction along which the objective improves by a rounding
error a unit, so the exact answer is unbounded, or a huge point. A charge of that size on each unit removes it.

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
from typing import Any, NamedTuple

from btb_exact.solver.control import step
from btb_exact.solver.feasibility import near_feasibility, solve_in_time, widen, within_tolerance
from btb_exact.solver.linalg.rationals import to_float
from btb_exact.solver.options import Options
from btb_exact.solver.results import Infeasible, Optimal, Result, Unbounded, WithinTolerance
from certificates import Column, Model, OptimalCertificate, Row
from certificates.checker import row_scale
from certificates.numbers import format_decimal

_FEWEST_DIGITS, _FULL_DIGITS = 12, 16
"""Tools write computed floats with 12 digits or more, and a double holds 16. Shorter numbers count as typed."""
_WORST_ERROR = 10.0 ** (2 - _FEWEST_DIGITS)
_LONG_NUMERATOR = 10**9
"""A number with a shorter numerator than this was written on purpose, and is not taken for a rounded float."""
_MATERIAL = 1e-6
"""A smaller change of the optimum, relative to the size of the objective's terms, is not reported."""
_WORTH_A_SOLVE = 1e-3
"""Where rows are nearly dependent, the duals' bound overstates the change by far, so it must pass this higher mark."""
_ROUNDS = 4
_AMPLIFICATION = 100
"""How much the duals may enlarge an error of the rows on its way into the reduced costs."""
_ZERO = Fraction(0)


class WidenedOptimum(NamedTuple):
    """The optimum after the rows of rounded floats, or the costs, are given room for a rounding error."""

    best: WithinTolerance
    """Its certificate states the least power of ten that covers the widening, as `feas_tol`."""
    description: str
    """A clause with both answers."""
    change: str
    """This is "rows widened" or "costs moved"."""

    @property
    def feas_tol(self) -> Fraction:
        return self.best.certificate.feas_tol

    def attached_to(self, exact: Optimal | Unbounded, options: Options) -> Optimal | Unbounded:
        """Make this the exact result's tolerance certificate, if `options` ask for one and allow its tolerance."""
        is_allowed = self.feas_tol <= options.feas_tol and self.best.certificate.opt_tol <= options.opt_tol
        is_wanted = options.tolerance_certificate and is_allowed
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
    if isinstance(result, Optimal | Unbounded) and (widened := widened_optimum(model, result, options)):
        advice = f"A feas_tol of {format_decimal(widened.feas_tol, 1)} or more gives that"
        best = widened.best if with_point and widened.feas_tol <= options.feas_tol else None
        return Doubt(f"Note that {widened.description}. {advice}, with a tolerance certificate.", best)
    if isinstance(result, Infeasible) and (near := near_feasibility(model, result, options, with_point=with_point)):
        advice = " A feas_tol above that gives a point with a tolerance certificate."
        if with_point and near.amount <= options.feas_tol:
            advice = "" if near.best else " Within feas_tol, it is unbounded."
        return Doubt(f"It {near.description}.{advice}", near.best, near.amount)
    return Doubt()


def widened_optimum(model: Model, exact: Optimal | Unbounded, options: Options) -> WidenedOptimum | None:
    """Return the widened optimum if it differs materially from the exact answer. Raises OutOfTime at a time limit."""
    if (best := _with_charged_columns(model, exact, options)) is not None:
        change = "costs moved"
    elif isinstance(exact, Optimal) and (best := _with_wider_rows(model, exact, options)) is not None:
        change = "rows widened"
    else:
        return None
    given = format_decimal(exact.objective, 9) if isinstance(exact, Optimal) else "unbounded"
    description = (
        f"rounding in the data decides the optimum: it is {given} for the numbers as given, "
        f"but {format_decimal(best.objective, 9)} with the {change} by a rounding error"
    )
    return WidenedOptimum(best, description, change)


def _with_charged_columns(model: Model, exact: Optimal | Unbounded, options: Options) -> WithinTolerance | None:
    if not (charge := _outweighing_charge(model, exact)):
        return None
    # A free column becomes the difference of two nonnegative ones, so that it is charged in both directions.
    free = [j for j, column in enumerate(model.columns) if column.lower is column.upper is None]
    mirrors = {j: len(model.columns) + k for k, j in enumerate(free)}
    halves = [replace(column, lower=_ZERO) if j in mirrors else column for j, column in enumerate(model.columns)]
    halves += [Column("", -model.columns[j].cost) for j in free]
    rate = -charge if model.maximize else charge
    columns = [
        Column(str(j), c.cost + rate * ((c.upper is None) - (c.lower is None)), c.lower, c.upper)
        for j, c in enumerate(halves)
    ]
    mirrored = ({mirrors[j]: -a for j, a in row.coefficients.items() if j in mirrors} for row in model.rows)
    rows = [replace(row, coefficients={**row.coefficients, **a}) for row, a in zip(model.rows, mirrored, strict=True)]
    with step("charging", "the answer suggests columns that are dependent but for rounding"):
        result = solve_in_time(replace(model, columns=tuple(columns), rows=tuple(rows)))
    if not isinstance(result, Optimal):
        return None
    x = list(result.primal.values())
    primal = {c.name: x[j] - x[mirrors[j]] if j in mirrors else x[j] for j, c in enumerate(model.columns)}
    objective = sum((column.cost * primal[column.name] for column in model.columns), Fraction(model.constant))
    if isinstance(exact, Optimal) and abs(objective - exact.objective) <= _MATERIAL * max(1, abs(to_float(objective))):
        return None
    certificate = OptimalCertificate(primal, result.dual)
    charged = replace(result, objective=objective, primal=primal, certificate=certificate, basis=None)
    return within_tolerance(model, charged, replace(options, feas_tol=charge, opt_tol=charge))


def _outweighing_charge(model: Model, exact: Optimal | Unbounded) -> Fraction:
    """Return a rounding error of the costs, if so much for each unit outweighs the gain of the exact point or ray."""
    vector = exact.primal if isinstance(exact, Optimal) else exact.certificate.ray
    used = {j: value for j, column in enumerate(model.columns) if (value := vector.get(column.name))}
    costs = Row("", {j: model.columns[j].cost for j in used})
    unit: float = max(_sizes(costs.coefficients), default=0)
    length = sum(_sizes(used))
    if isinstance(exact, Optimal):
        gain = _WORTH_A_SOLVE * max(abs(to_float(exact.objective - model.constant)), min(1, unit))
    else:
        gain = abs(to_float(sum((cost * used[j] for j, cost in costs.coefficients.items()), _ZERO)))
    if not gain < _AMPLIFICATION * _WORST_ERROR * unit * length < math.inf:
        return _ZERO
    if isinstance(exact, Optimal) and not _duals_allow(model, _sizes(exact.primal), _sizes(exact.dual), gain):
        return _ZERO
    errors = [error for row in (costs, *model.rows) for j, error in _rounding_errors(row).items() if j in used]
    charge = _AMPLIFICATION * unit * min(errors, default=0.0)
    return _power_above(charge, 10) if charge * length > gain else _ZERO


def _with_wider_rows(model: Model, exact: Optimal, options: Options) -> WithinTolerance | None:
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
    return within_tolerance(model, wider, replace(options, feas_tol=_power_above(max(needs), 10)))


def _sizes(vector: Mapping[Any, Fraction]) -> list[float]:
    return [abs(to_float(value)) for value in vector.values()]


def _duals_allow(model: Model, x: Sequence[float], y: Sequence[float], change: float) -> bool:
    """Whether widening could move the optimum by `change`. Digits are examined only in rows that might matter."""
    total = 0.0
    seen: list[float] = []
    for row, dual in zip(model.rows, y, strict=True):
        if dual and any(abs(a.numerator) > _LONG_NUMERATOR for a in row.coefficients.values()):
            size = sum(abs(to_float(a)) * max(1, x[j]) for j, a in row.coefficients.items())
            if dual * size * _WORST_ERROR > change / len(y):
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
