"""Feasibility relaxation: the least violation of an infeasible model, and the best point within a tolerance.

The least violation, which users see as the *miss*, is the optimum of an LP that minimises the largest violation of any
row or bound (Chinneck, "Feasibility and Infeasibility in Optimization", 2008, calls such LPs elastic).

A tolerance means what it does in a tolerance certificate: each bound may be violated by it, and each row by it times
the row's scale, or by it alone if `absolute`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, TypeVar

from btb_exact.solver.api import solve_fast
from btb_exact.solver.control import OutOfTime
from btb_exact.solver.options import DEFAULT_TOLERANCE, Options
from btb_exact.solver.results import Infeasible, LimitReached, Optimal, Result, Run, WithinTolerance
from btb_exact.solver.verified import CertificateRejected, verify
from certificates import Column, InfeasibleCertificate, Model, OptimalCertificate, Row, ToleranceCertificate
from certificates.checker import row_scale
from certificates.numbers import format_decimal

_Item = TypeVar("_Item", Column, Row)
_ZERO, _ONE = Fraction(0), Fraction(1)
_ROUNDING = Fraction(1, 10**12)
"""What a long computation in doubles may lose, relative to its numbers."""
_SIX_DIGITS = Fraction(1, 10**5)
"""What printing with six digits may lose, relative to the number."""
_ROOM = 1024
"""The rows alone usually absorb the least violation when each may move by this multiple of it."""


class Inequality(NamedTuple):
    """The "lower" or "upper" side of the "row" or "column" at a position of the model."""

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


Multipliers = dict[Inequality, Fraction]
"""Farkas multipliers are positive on upper sides and negative on lower ones. The weighted sum reads 0 <= a number."""


class LeastViolation(NamedTuple):
    """Some point is feasible within `amount`, and `multipliers` prove that no point is within less."""

    amount: Fraction
    multipliers: Multipliers
    run: Run


def find_least_violation(model: Model, absolute: bool = False) -> LeastViolation:
    """Find the least violation. The checker has accepted both the point and the proof that none is better.

    Raises OutOfTime at an enclosing time limit.
    """
    auxiliary, inequalities, shifts = _elastic_lp(model, absolute)
    result = solve_in_time(auxiliary)
    assert isinstance(result, Optimal)  # A large tolerance is feasible, and none is negative.
    amount = result.objective
    values = zip(model.columns, result.primal.values(), shifts, strict=False)  # The last value is the tolerance.
    point = {column.name: value + shift * amount for column, value, shift in values}
    multipliers = {inequality: -y for inequality, y in zip(inequalities, result.dual.values(), strict=True) if y}
    for j, left in _sum_of_terms(model, multipliers).items():  # These reduced costs belong to the plain bounds.
        multipliers[Inequality("column", j, "lower" if shifts[j] < 0 else "upper")] = -left

    costless = replace(model, columns=tuple(replace(column, cost=_ZERO) for column in model.columns))
    verify(_widened(costless, amount, amount, absolute), OptimalCertificate(point, {}))
    if amount:
        verify(*as_farkas_proof(model, multipliers))
        if _proved_violation(model, multipliers, absolute) != amount:
            raise CertificateRejected("the multipliers do not show that the violation is least")
    return LeastViolation(amount=amount, multipliers=multipliers, run=result.run)


def as_infeasible(model: Model, violation: LeastViolation) -> Infeasible:
    """Turn a least violation above zero into the result that a solve would give."""
    dual: dict[str, Fraction] = {}
    for inequality, y in violation.multipliers.items():
        if inequality.subject == "row":
            name = inequality.item(model).name
            dual[name] = dual.get(name, _ZERO) + (y if model.maximize else -y)
    return Infeasible(verify(model, InfeasibleCertificate(dual)).certificate, None, violation.run, model=model)


def as_farkas_proof(model: Model, multipliers: Multipliers) -> tuple[Model, InfeasibleCertificate]:
    """State each inequality as a row over free columns, so that the checker can lean on no other row or bound."""
    rows = []
    for k, inequality in enumerate(multipliers):
        bounds = (None, inequality.bound(model)) if inequality.side == "upper" else (inequality.bound(model), None)
        rows.append(Row(str(k), inequality.terms(model), *bounds))
    columns = tuple(Column(column.name, lower=None) for column in model.columns)
    dual = {str(k): -y for k, y in enumerate(multipliers.values())}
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
    multipliers, absolute = _farkas_multipliers(model, result.certificate), options.absolute
    limit = max(_marginal_violation(model, multipliers, absolute), options.feas_tol)
    if _proved_violation(model, multipliers, absolute) > limit:
        return None
    if (amount := find_least_violation(model, absolute).amount) > limit:
        return None
    description = f"misses by {format_decimal(amount, 3)}"
    if rounding_is_likely(model, multipliers, amount, absolute):
        description = f"misses by only {format_decimal(amount, 3)}, so rounding in its data is the likely cause"
    return NearFeasibility(amount, description, _best_within(model, amount, options) if with_point else None)


def rounding_is_likely(model: Model, multipliers: Multipliers, amount: Fraction, absolute: bool) -> bool:
    """Whether rounding in the data could explain a least violation of `amount`.

    A marginal violation is not enough: x <= 1e9 y, y <= 0 and x >= 100 have one only because a row's norm is so large.
    """
    if amount > _marginal_violation(model, multipliers, absolute):
        return False
    bounds = [(y, bound) for inequality, y in multipliers.items() if (bound := inequality.bound(model))]
    gap = -sum(y * bound for y, bound in bounds)
    doubt = sum(abs(y) * max(_SIX_DIGITS * abs(bound), DEFAULT_TOLERANCE) for y, bound in bounds)
    return gap <= doubt or amount <= _ROUNDING  # The latter for a coefficient that should have cancelled to zero.


def _best_within(model: Model, violation: Fraction, options: Options) -> WithinTolerance | None:
    """Solve a slightly wider model, whose exact optimum is a tolerance certificate for this one.

    Rows alone are widened if that is enough. Return None if `violation` exceeds `feas_tol` or there is no optimum.
    """
    if violation > (feas_tol := options.feas_tol):
        return None
    just_above = Fraction(2) ** (violation.numerator.bit_length() - violation.denominator.bit_length() + 1)
    for rows, columns in (min(_ROOM * just_above, feas_tol), _ZERO), (min(just_above, feas_tol),) * 2:
        result = solve_in_time(_widened(model, rows, columns, options.absolute))
        if isinstance(result, Optimal):
            return within_tolerance(model, result, options)
    return None


def within_tolerance(model: Model, wider: Optimal, options: Options) -> WithinTolerance:
    """Certify the optimum of a wider model as an answer to `model` within the tolerances of `options`."""
    pair, tolerances = (wider.certificate.primal, wider.certificate.dual), (options.feas_tol, options.opt_tol)
    certificate = verify(model, ToleranceCertificate(*pair, *tolerances, options.absolute)).certificate
    return WithinTolerance(
        wider.objective, wider.primal, wider.dual, certificate, wider.run, model=model, basis=wider.basis
    )


def solve_in_time(model: Model) -> Result:
    """Solve by the fast route. Raises OutOfTime at an enclosing time limit."""
    result = solve_fast(model)
    if isinstance(result, LimitReached):
        raise OutOfTime
    return result


def _scale(item: Row | Column, absolute: bool) -> Fraction:
    return row_scale(item) if isinstance(item, Row) and not absolute else _ONE


def widen(item: _Item, room: Fraction) -> _Item:
    """Move each finite bound of a row or column outwards by `room`."""
    lower, upper = item.lower, item.upper
    return replace(item, lower=None if lower is None else lower - room, upper=None if upper is None else upper + room)


def _widened(model: Model, row_tolerance: Fraction, column_tolerance: Fraction, absolute: bool) -> Model:
    columns = tuple(widen(column, column_tolerance) for column in model.columns)
    rows = tuple(widen(row, row_tolerance * _scale(row, absolute)) for row in model.rows)
    return replace(model, columns=columns, rows=rows)


def _elastic_lp(model: Model, absolute: bool) -> tuple[Model, list[Inequality], list[int]]:
    """Return the LP that minimises the violation t, the inequality behind each of its rows, and each column's shift.

    With x = z + shift * t, one bound of each column stays a plain bound on z.
    """
    t = len(model.columns)
    shifts = [-1 if c.lower is not None else 0 if c.upper is None else 1 for c in model.columns]
    columns = [Column(str(j), _ZERO, c.lower, c.upper if shifts[j] > 0 else None) for j, c in enumerate(model.columns)]
    rows: list[Row] = []
    inequalities = []

    def add(inequality: Inequality, rate: Fraction) -> None:
        terms, bound = {**inequality.terms(model), **({t: rate} if rate else {})}, inequality.bound(model)
        rows.append(Row(str(len(rows)), terms, *((None, bound) if inequality.side == "upper" else (bound, None))))
        inequalities.append(inequality)

    for i, row in enumerate(model.rows):
        shifted = sum((a if shifts[j] > 0 else -a for j, a in row.coefficients.items() if shifts[j]), _ZERO)
        scale = _scale(row, absolute)
        if row.lower is not None:
            add(Inequality("row", i, "lower"), shifted + scale)
        if row.upper is not None:
            add(Inequality("row", i, "upper"), shifted - scale)
    for j, column in enumerate(model.columns):
        if column.lower is not None and column.upper is not None:
            add(Inequality("column", j, "upper"), Fraction(-2))
    return Model((*columns, Column("tolerance", _ONE)), tuple(rows)), inequalities, shifts


def _sum_of_terms(model: Model, multipliers: Multipliers) -> dict[int, Fraction]:
    total: dict[int, Fraction] = {}
    for inequality, y in multipliers.items():
        for j, a in inequality.terms(model).items():
            total[j] = total.get(j, _ZERO) + y * a
    return {j: value for j, value in total.items() if value}


def _farkas_multipliers(model: Model, proof: InfeasibleCertificate) -> Multipliers:
    """Return a verified certificate's multipliers, with those of the bounds that it leaves implicit."""
    parts: dict[str, Sequence[Row | Column]] = {"row": model.rows, "column": model.columns}
    for subject, items in parts.items():
        for k, item in enumerate(items):
            if item.lower is not None and item.upper is not None and item.lower > item.upper:
                return {Inequality(subject, k, "lower"): -_ONE, Inequality(subject, k, "upper"): _ONE}
    sense = 1 if model.maximize else -1
    signed = {i: sense * Fraction(dual) for i, row in enumerate(model.rows) if (dual := proof.dual.get(row.name))}
    multipliers = {Inequality("row", i, "upper" if y > 0 else "lower"): y for i, y in signed.items()}
    for j, left in _sum_of_terms(model, multipliers).items():
        multipliers[Inequality("column", j, "lower" if left > 0 else "upper")] = -left
    return multipliers


def _total_scale(model: Model, multipliers: Multipliers, absolute: bool) -> Fraction:
    return sum((abs(y) * _scale(inequality.item(model), absolute) for inequality, y in multipliers.items()), _ZERO)


def _proved_violation(model: Model, multipliers: Multipliers, absolute: bool) -> Fraction:
    """Return the tolerance below which the weighted inequalities still contradict each other."""
    gap = -sum(y * inequality.bound(model) for inequality, y in multipliers.items())
    return gap / _total_scale(model, multipliers, absolute)


def _marginal_violation(model: Model, multipliers: Multipliers, absolute: bool) -> Fraction:
    """A violation is marginal up to the usual tolerance of solvers, or up to what doubles lose on these bounds."""
    size = sum(abs(y * inequality.bound(model)) for inequality, y in multipliers.items())
    return max(DEFAULT_TOLERANCE, _ROUNDING * size / _total_scale(model, multipliers, absolute))
