"""Feasibility relaxation: the least violation of an infeasible model, and the best point within a tolerance.

The least violation, which users see as the *miss*, is the optimum of an LP that minimises the largest violation of any
row or bound (Chinneck, "Feasibility and Infeasibility in Optimization", 2008, calls such LPs elastic).

A tolerance means what it does in a tolerance certificate: each bound may be violated by it, and each row by it times
the row's scale, or by it alone if `absolute`.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from btb_exact.solver.api import solve_fast
from btb_exact.solver.control import OutOfTime
from btb_exact.solver.options import DEFAULT_TOLERANCE, Options
from btb_exact.solver.results import Infeasible, LimitReached, Optimal, Result, Run, WithinTolerance
from btb_exact.solver.verified import CertificateRejected, verify
from certificates import Column, InfeasibleCertificate, Model, OptimalCertificate, Row, ToleranceCertificate
from certificates.checker import row_scale
from certificates.numbers import format_decimal

_ZERO, _ONE = Fraction(0), Fraction(1)
_ROUNDING = Fraction(1, 10**12)
"""What a long computation in doubles may lose, relative to its numbers."""
_SIX_DIGITS = Fraction(1, 10**5)
"""What printing may lose, likewise."""
_ROOM = 1024
"""The rows alone usually absorb a miss when each may move by this multiple of it."""


class Side(NamedTuple):
    """One inequality of a model."""

    subject: str
    position: int
    side: str

    def item(self, model: Model) -> Row | Column:
        return model.rows[self.position] if self.subject == "row" else model.columns[self.position]

    def bound(self, model: Model) -> Fraction:
        item = self.item(model)
        bound = item.upper if self.side == "upper" else item.lower
        assert bound is not None
        return Fraction(bound)

    def terms(self, model: Model) -> Mapping[int, Fraction]:
        return model.rows[self.position].coefficients if self.subject == "row" else {self.position: _ONE}


Weights = dict[Side, Fraction]
"""Positive on upper sides and negative on lower ones, so that the weighted inequalities add up to 0 <= a number."""


@dataclass(frozen=True)
class Miss:
    """`point` is feasible within `amount`, and `weights` shows that no point is within less."""

    amount: Fraction
    point: Mapping[str, Fraction]
    weights: Weights
    run: Run


def find_miss(model: Model, absolute: bool = False) -> Miss:
    """Find the least violation. The checker has accepted both the point and the proof that none is better.

    Raises OutOfTime at an enclosing time limit.
    """
    auxiliary, sides, shifts = _least_tolerance(model, absolute)
    result = _solved(auxiliary)
    assert isinstance(result, Optimal)  # A large tolerance is feasible, and none is negative.
    amount = result.objective
    values = zip(model.columns, result.primal.values(), shifts, strict=False)  # The last value is the tolerance.
    point = {column.name: value + shift * amount for column, value, shift in values}
    weights = {side: -dual for side, dual in zip(sides, result.dual.values(), strict=True) if dual}
    for j, left in _sum_of_terms(model, weights).items():  # The reduced costs belong to the bounds that stayed bounds.
        weights[Side("column", j, "lower" if shifts[j] < 0 else "upper")] = -left

    costless = replace(model, columns=tuple(replace(column, cost=_ZERO) for column in model.columns))
    verify(_widened(costless, amount, amount, absolute), OptimalCertificate(point, {}))
    if amount:
        verify(*as_farkas_proof(model, weights))
        if _proved_violation(model, weights, absolute) != amount:
            raise CertificateRejected("the multipliers do not show that the miss is least")
    return Miss(amount, point, weights, result.run)


def as_infeasible(model: Model, miss: Miss) -> Infeasible:
    """Turn a least violation above zero into the result that a solve would give."""
    dual: dict[str, Fraction] = {}
    for side, weight in miss.weights.items():
        if side.subject == "row":
            name = side.item(model).name
            dual[name] = dual.get(name, _ZERO) + (weight if model.maximize else -weight)
    return Infeasible(verify(model, InfeasibleCertificate(dual)).certificate, None, miss.run)


def as_farkas_proof(model: Model, weights: Weights) -> tuple[Model, InfeasibleCertificate]:
    """Each weighted inequality as a row of its own, over free columns, so that the checker can lean on no other."""
    rows = []
    for k, side in enumerate(weights):
        bounds = (None, side.bound(model)) if side.side == "upper" else (side.bound(model), None)
        rows.append(Row(str(k), side.terms(model), *bounds))
    columns = tuple(Column(column.name, lower=None) for column in model.columns)
    dual = {str(k): -weight for k, weight in enumerate(weights.values())}
    return Model(columns, tuple(rows)), InfeasibleCertificate(dual)


class NearFeasibility(NamedTuple):
    """What is known of a model that is infeasible by little."""

    amount: Fraction
    description: str
    """A clause to follow "the model", which blames rounding only where that is likely."""
    best: WithinTolerance | None
    """The best point within the tolerances, if it was asked for and there is one."""


def near_feasibility(
    model: Model, result: Infeasible, options: Options, *, with_point: bool = False
) -> NearFeasibility | None:
    """Measure the least violation if it is marginal or within `options.feas_tol`, and otherwise return None.

    The Farkas multipliers bound the least violation from below, so a model that is far from feasible costs no solve.
    """
    weights, absolute = _weights_of(model, result.certificate), options.absolute
    limit = max(_marginal_violation(model, weights, absolute), options.feas_tol)
    if _proved_violation(model, weights, absolute) > limit or (amount := find_miss(model, absolute).amount) > limit:
        return None
    description = f"misses by {format_decimal(amount, 3)}"
    if rounding_is_likely(model, weights, amount, absolute):
        description = f"misses by only {format_decimal(amount, 3)}, so rounding in its data is the likely cause"
    return NearFeasibility(amount, description, _best_within(model, amount, options) if with_point else None)


def rounding_is_likely(model: Model, weights: Weights, amount: Fraction, absolute: bool) -> bool:
    """Whether rounding in the data could explain a least violation of `amount`.

    A marginal violation is not enough: x <= 1e9 y, y <= 0 and x >= 100 have one only because a row's norm is so large.
    """
    if amount > _marginal_violation(model, weights, absolute):
        return False
    bounds = [(weight, bound) for side, weight in weights.items() if (bound := side.bound(model))]
    gap = -sum(weight * bound for weight, bound in bounds)
    doubt = sum(abs(weight) * max(_SIX_DIGITS * abs(bound), DEFAULT_TOLERANCE) for weight, bound in bounds)
    return gap <= doubt or amount <= _ROUNDING  # The latter for a coefficient that should have cancelled to zero.


def _best_within(model: Model, miss: Fraction, options: Options) -> WithinTolerance | None:
    """The exact optimum of a slightly wider model, which is a tolerance certificate for this one.

    None if `feas_tol` does not cover the miss, or the wider model is unbounded. Bounds stay if the rows can give.
    """
    feas_tol, opt_tol, absolute = options.feas_tol, options.opt_tol, options.absolute
    if miss > feas_tol:
        return None
    short = Fraction(2) ** (miss.numerator.bit_length() - miss.denominator.bit_length() + 1)  # Just above the miss.
    for rows, columns in (min(_ROOM * short, feas_tol), _ZERO), (min(short, feas_tol),) * 2:
        result = _solved(_widened(model, rows, columns, absolute))
        if isinstance(result, Optimal):
            pair = result.certificate.primal, result.certificate.dual
            certificate = verify(model, ToleranceCertificate(*pair, feas_tol, opt_tol, absolute)).certificate
            return WithinTolerance(result.objective, result.primal, result.dual, certificate, result.run)
    return None


def _solved(model: Model) -> Result:
    result = solve_fast(model)
    if isinstance(result, LimitReached):
        raise OutOfTime
    return result


def _scale(item: Row | Column, absolute: bool) -> Fraction:
    return row_scale(item) if isinstance(item, Row) and not absolute else _ONE


def _widened(model: Model, row_tolerance: Fraction, column_tolerance: Fraction, absolute: bool) -> Model:
    def bounds(item: Row | Column, tolerance: Fraction) -> Iterator[Fraction | None]:
        room = tolerance * _scale(item, absolute)
        yield None if item.lower is None else item.lower - room
        yield None if item.upper is None else item.upper + room

    columns = tuple(Column(column.name, column.cost, *bounds(column, column_tolerance)) for column in model.columns)
    rows = tuple(Row(row.name, row.coefficients, *bounds(row, row_tolerance)) for row in model.rows)
    return replace(model, columns=columns, rows=rows)


def _least_tolerance(model: Model, absolute: bool) -> tuple[Model, list[Side], list[int]]:
    """The LP that minimises the tolerance t, the inequality behind each of its rows, and each column's shift.

    With x = z + shift * t, one bound of each column stays a plain bound on z.
    """
    t = len(model.columns)
    shifts = [-1 if c.lower is not None else 0 if c.upper is None else 1 for c in model.columns]
    columns = [Column(str(j), _ZERO, c.lower, c.upper if shifts[j] > 0 else None) for j, c in enumerate(model.columns)]
    rows: list[Row] = []
    sides = []

    def add(side: Side, rate: Fraction) -> None:
        terms, bound = {**side.terms(model), **({t: rate} if rate else {})}, side.bound(model)
        rows.append(Row(str(len(rows)), terms, *((None, bound) if side.side == "upper" else (bound, None))))
        sides.append(side)

    for i, row in enumerate(model.rows):
        shifted = sum((a if shifts[j] > 0 else -a for j, a in row.coefficients.items() if shifts[j]), _ZERO)
        scale = _scale(row, absolute)
        if row.lower is not None:
            add(Side("row", i, "lower"), shifted + scale)
        if row.upper is not None:
            add(Side("row", i, "upper"), shifted - scale)
    for j, column in enumerate(model.columns):
        if column.lower is not None and column.upper is not None:
            add(Side("column", j, "upper"), Fraction(-2))
    return Model((*columns, Column("tolerance", _ONE)), tuple(rows)), sides, shifts


def _sum_of_terms(model: Model, weights: Weights) -> dict[int, Fraction]:
    total: dict[int, Fraction] = {}
    for side, weight in weights.items():
        for j, a in side.terms(model).items():
            total[j] = total.get(j, _ZERO) + weight * a
    return {j: value for j, value in total.items() if value}


def _weights_of(model: Model, proof: InfeasibleCertificate) -> Weights:
    """A verified certificate's multipliers, with those of the bounds that it leaves implicit."""
    parts: dict[str, Sequence[Row | Column]] = {"row": model.rows, "column": model.columns}
    for subject, items in parts.items():
        for k, item in enumerate(items):
            if item.lower is not None and item.upper is not None and item.lower > item.upper:
                return {Side(subject, k, "lower"): -_ONE, Side(subject, k, "upper"): _ONE}
    sense = 1 if model.maximize else -1
    signed = {i: sense * Fraction(dual) for i, row in enumerate(model.rows) if (dual := proof.dual.get(row.name))}
    weights = {Side("row", i, "upper" if weight > 0 else "lower"): weight for i, weight in signed.items()}
    for j, left in _sum_of_terms(model, weights).items():
        weights[Side("column", j, "lower" if left > 0 else "upper")] = -left
    return weights


def _total_scale(model: Model, weights: Weights, absolute: bool) -> Fraction:
    return sum((abs(weight) * _scale(side.item(model), absolute) for side, weight in weights.items()), _ZERO)


def _proved_violation(model: Model, weights: Weights, absolute: bool) -> Fraction:
    """The tolerance below which the weighted inequalities still contradict each other."""
    return -sum(weight * side.bound(model) for side, weight in weights.items()) / _total_scale(model, weights, absolute)


def _marginal_violation(model: Model, weights: Weights, absolute: bool) -> Fraction:
    """The usual tolerance of solvers, or more where the bounds in conflict are so large that doubles lose more."""
    size = sum(abs(weight * side.bound(model)) for side, weight in weights.items())
    return max(DEFAULT_TOLERANCE, _ROUNDING * size / _total_scale(model, weights, absolute))
