"""Decides whether a certificate proves its claim about a model. docs/certificates.md states the conditions.

A pure function of the two, in exact arithmetic. Values are `Ratio` pairs, whose sign is that of the numerator.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from certificates.certificate import (
    Certificate,
    InfeasibleCertificate,
    OptimalCertificate,
    ToleranceCertificate,
    UnboundedCertificate,
    Vector,
)
from certificates.errors import quoted
from certificates.model import Column, Model, Row
from certificates.numbers import Ratio, describe_number
from certificates.sums import ZERO_RATIO, add_up, combine, compare, multiply, subtract
from certificates.validation import require_exact, validate_model
from certificates.vectors import ratios_of

_ZERO = Fraction(0)


@dataclass(frozen=True)
class Violation:
    """A condition that fails, the row or column where it does, and by exactly how much.

    >>> model = Model((Column("x", cost=1, lower=2),), ())
    >>> print(check(model, OptimalCertificate(primal={"x": 1}, dual={})).violations[0])
    column 'x': violates its lower bound by 1
    """

    condition: str
    subject: str
    """One of "row", "column" and "certificate"."""
    name: str | None
    amount: Fraction | None
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Verdict:
    """The outcome of a check. It is true exactly if the certificate is valid.

    >>> model = Model((Column("x", cost=1, lower=2),), ())
    >>> check(model, OptimalCertificate(primal={"x": 2}, dual={}))
    Verdict(violations=(), objective=Fraction(2, 1))
    """

    violations: tuple[Violation, ...]
    objective: Fraction | None = None
    """The value of the point of a valid optimal or tolerance certificate."""

    @property
    def valid(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid


def check(
    model: Model,
    certificate: Certificate,
    *,
    feas_tol: Fraction | float | None = None,
    opt_tol: Fraction | float | None = None,
    absolute: bool = False,
) -> Verdict:
    """Check every condition of `certificate`. A valid verdict proves its claim; an invalid one proves nothing.

    A tolerance certificate fails if it claims more than `feas_tol` or `opt_tol`. With `absolute`, each row must
    also hold within the certificate's own feas_tol unscaled. The other kinds are exact and meet any such demand.
    A float or other inexact number in the model or the certificate raises TypeError.

    >>> model = Model((Column("x", cost=1, lower=2),), ())
    >>> [check(model, OptimalCertificate(primal={"x": x}, dual={})).valid for x in (2, 3)]
    [True, False]
    """
    validate_model(model)
    for name in "objective", "feas_tol", "opt_tol":
        if (claim := getattr(certificate, name, None)) is not None:
            require_exact([claim], name)
    found: list[Violation] = []
    objective = None
    match certificate:
        case OptimalCertificate():
            objective = _check_pair(model, certificate, _Tolerances(), found)
        case ToleranceCertificate():
            found += _loose_claim("feas_tol", certificate.feas_tol, feas_tol)
            found += _loose_claim("opt_tol", certificate.opt_tol, opt_tol)
            tolerances = _Tolerances(certificate.feas_tol, certificate.opt_tol, not certificate.absolute, absolute)
            objective = _check_pair(model, certificate, tolerances, found)
        case InfeasibleCertificate():
            _check_infeasible(model, certificate, found)
        case UnboundedCertificate():
            _check_unbounded(model, certificate, found)
        case _:
            raise TypeError(f"{type(certificate).__name__} is not a certificate")
    return Verdict(tuple(found), None if found else objective)


def row_scale(row: Row) -> Fraction:
    """The least power of two at or above the row's Euclidean norm, and 1 for an empty row."""
    top, bottom = add_up((a.numerator**2, a.denominator**2) for a in row.coefficients.values())
    if not top:
        return Fraction(1)
    exponent = (top.bit_length() - bottom.bit_length()) // 2 - 1  # Too small: 4**exponent < top / bottom.
    while bottom << max(2 * exponent, 0) < top << max(-2 * exponent, 0):
        exponent += 1
    return Fraction(2) ** exponent


class _Tolerances(NamedTuple):
    feasibility: Fraction = _ZERO
    optimality: Fraction = _ZERO
    scale_rows: bool = False
    cap_scale: bool = False

    def allowance(self, item: Row | Column) -> Fraction:
        """How far outside its bounds a row or column may lie."""
        if isinstance(item, Column) or not self.scale_rows:
            return self.feasibility
        scale = row_scale(item)
        return self.feasibility * (min(scale, Fraction(1)) if self.cap_scale else scale)


def _check_pair(
    model: Model,
    certificate: OptimalCertificate | ToleranceCertificate,
    tolerances: _Tolerances,
    found: list[Violation],
) -> Fraction:
    """Feasibility and complementary slackness, which at zero tolerance prove optimality. Returns the objective."""
    x = _entries(certificate.primal, "primal", model.columns, "column", found)
    y = _entries(certificate.dual, "dual", model.rows, "row", found)
    *activities, value = multiply([*(row.coefficients for row in model.rows), _costs(model)], x)
    found += _infeasibilities(model, x, activities, tolerances)
    for row, activity, dual in zip(model.rows, activities, y, strict=True):
        if dual[0] and not _reaches_bound(model, row, activity, dual[0]):
            found.append(_slack(model, row, activity, "dual", dual))
    for column, level, priced in zip(model.columns, x, _combine_rows(model, y), strict=True):
        if (excess := compare(priced, column.cost)) and not _reaches_bound(model, column, level, -excess):
            excess, denominator = subtract(priced, column.cost)
            if compare((abs(excess), denominator), tolerances.optimality) > 0:
                found.append(_slack(model, column, level, "reduced cost", (-excess, denominator)))
    objective = Fraction(*value) + model.constant
    if certificate.objective is not None and certificate.objective != objective:
        error = abs(certificate.objective - objective)
        cause = f"the stated objective is off by {describe_number(error)}: the point has {describe_number(objective)}"
        found.append(Violation("objective", "certificate", None, error, cause))
    return objective


def _check_infeasible(model: Model, certificate: InfeasibleCertificate, found: list[Violation]) -> None:
    """With r = -A'y, every x has y.Ax + r.x = 0. The bounds must keep that sum, when maximising, below zero."""
    y = _entries(certificate.dual, "dual", model.rows, "row", found)
    if any(_empty_ranges(_items(model))):
        return
    weights = [*y, *((-numerator, denominator) for numerator, denominator in _combine_rows(model, y))]
    bounds = {}
    for position, (item, weight) in enumerate(zip(_items(model), weights, strict=True)):
        if weight[0]:
            side, bound = _bound_for(model, item, weight)
            if bound is None:
                found.append(_missing_bound(item, "Farkas multiplier", weight, side))
            else:
                bounds[position] = bound
    if not found:
        margin = -_sense(model) * Fraction(*multiply([bounds], weights)[0])
        if margin <= 0:
            cause = f"the combined rows give no contradiction: the margin is {describe_number(margin)}, not positive"
            found.append(Violation("no_contradiction", "certificate", None, -margin, cause))


def _check_unbounded(model: Model, certificate: UnboundedCertificate, found: list[Violation]) -> None:
    """The point is feasible, and the ray improves the objective and moves towards no finite bound."""
    x = _entries(certificate.primal, "primal", model.columns, "column", found)
    ray = _entries(certificate.ray, "ray", model.columns, "column", found)
    matrix = [row.coefficients for row in model.rows]
    found += _infeasibilities(model, x, multiply(matrix, x), _Tolerances())
    *row_rates, objective_rate = multiply([*matrix, _costs(model)], ray)
    for item, rate in zip(_items(model), [*row_rates, *ray], strict=True):
        side, bound = ("upper", item.upper) if rate[0] > 0 else ("lower", item.lower)
        if rate[0] and bound is not None:
            found.append(_at(item, "ray_blocked", rate, f"the ray moves it towards its {side} bound at the rate {{}}"))
    gain = _sense(model) * Fraction(*objective_rate)
    if gain <= 0:
        cause = f"the ray does not improve the objective: it gains {describe_number(gain)} per unit"
        found.append(Violation("ray_not_improving", "certificate", None, -gain, cause))


def _infeasibilities(
    model: Model, x: Sequence[Ratio], activities: Sequence[Ratio], tolerances: _Tolerances
) -> Iterator[Violation]:
    outside = [
        (item, level)
        for item, level in zip(_items(model), [*activities, *x], strict=True)
        if (item.lower is not None and compare(level, item.lower) < 0)
        or (item.upper is not None and compare(level, item.upper) > 0)
    ]
    yield from _empty_ranges(item for item, _ in outside)  # Every level lies outside an empty range.
    for item, level in outside:
        for side, bound, outward in (("lower", item.lower, -1), ("upper", item.upper, 1)):
            if bound is None:
                continue
            difference, denominator = subtract(level, bound)
            excess = (outward * difference, denominator)
            if excess[0] > 0 and compare(excess, allowance := tolerances.allowance(item)) > 0:
                allowed = f", where {describe_number(allowance)} is allowed" if allowance else ""
                yield _at(item, f"{side}_bound", excess, f"violates its {side} bound by {{}}{allowed}")


def _reaches_bound(model: Model, item: Row | Column, level: Ratio, sign: int) -> bool:
    """A nonzero dual or reduced cost needs its row or column at, or beyond, the bound that its sign selects."""
    if (sign > 0) == model.maximize:
        return item.upper is not None and compare(level, item.upper) >= 0
    return item.lower is not None and compare(level, item.lower) <= 0


def _slack(model: Model, item: Row | Column, level: Ratio, role: str, weight: Ratio) -> Violation:
    """The violation of a row or column that does not reach its selected bound."""
    side, bound = _bound_for(model, item, weight)
    if bound is None:
        return _missing_bound(item, role, weight, side)
    cause = f"its {role} {describe_number(Fraction(*weight))} needs it at its {side} bound, but it is {{}} short"
    return _at(item, "complementarity", subtract(level, bound), cause)


def _empty_ranges(items: Iterable[Row | Column]) -> Iterator[Violation]:
    for item in items:
        if item.lower is not None and item.upper is not None and item.lower > item.upper:
            overlap = (item.lower - item.upper).as_integer_ratio()
            yield _at(item, "empty_range", overlap, "its lower bound exceeds its upper bound by {}")


def _loose_claim(name: str, claimed: Fraction, demanded: Fraction | float | None) -> Iterator[Violation]:
    if isinstance(demanded, float):
        demanded = Fraction(str(demanded))  # As it was typed: the double nearest to 1e-6 lies below it.
    if claimed < 0:
        yield Violation(name, "certificate", None, -claimed, f"{name} is negative")
    elif demanded is not None and not claimed <= demanded:
        cause = f"{name} is {describe_number(claimed)}, looser than the {describe_number(demanded)} demanded"
        yield Violation(name, "certificate", None, claimed - demanded, cause)


def _entries(
    vector: Vector, field: str, items: Sequence[Row | Column], subject: str, found: list[Violation]
) -> list[Ratio]:
    """The vector in the model's order. A name that the model lacks is a violation, whatever its value."""
    unplaced = ratios_of(vector)
    entries = [unplaced.pop(item.name, ZERO_RATIO) for item in items]
    for name in unplaced:
        cause = f"{subject} {quoted(name)}: it is in the certificate's {field} vector, but not in the model"
        found.append(Violation("unknown_name", subject, name, None, cause))
    return entries


def _combine_rows(model: Model, y: Sequence[Ratio]) -> Iterator[Ratio]:
    """A'y."""
    return combine([row.coefficients for row in model.rows], y, len(model.columns))


def _bound_for(model: Model, item: Row | Column, weight: Ratio) -> tuple[str, Fraction | None]:
    """The bound that stops weight * item from improving the objective further."""
    return ("upper", item.upper) if (weight[0] > 0) == model.maximize else ("lower", item.lower)


def _missing_bound(item: Row | Column, role: str, weight: Ratio, side: str) -> Violation:
    sign = "negative" if weight[0] < 0 else "positive"
    return _at(item, "dual_sign", weight, f"its {role} is {sign} by {{}}, which needs a finite {side} bound")


def _at(item: Row | Column, condition: str, amount: Ratio, cause: str) -> Violation:
    """A violation by the size of `amount`, which fills the braces in `cause`."""
    subject = "row" if isinstance(item, Row) else "column"
    size = abs(Fraction(*amount))
    message = f"{subject} {quoted(item.name)}: {cause.format(describe_number(size))}"
    return Violation(condition, subject, item.name, size, message)


def _items(model: Model) -> list[Row | Column]:
    return [*model.rows, *model.columns]


def _costs(model: Model) -> dict[int, Fraction]:
    return {j: column.cost for j, column in enumerate(model.columns)}


def _sense(model: Model) -> int:
    return 1 if model.maximize else -1
