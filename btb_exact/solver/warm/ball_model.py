"""The model in ball arithmetic, where each number is a float of any precision with a bound on its error.

The *variables* are the columns and then the rows' activities. Each has two bounds, and is basic or not.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb, arb_mat

from btb_exact.solver.basis import Status
from btb_exact.solver.control import spend
from btb_exact.solver.linalg.matrix import transpose
from btb_exact.solver.linalg.precision import working_precision
from btb_exact.solver.linalg.rationals import convert_all, to_fmpq
from btb_exact.solver.linalg.scaling import geometric
from certificates.model import Column, Model, Row

ZERO, ONE = arb(0), arb(1)
Balls = dict[int, arb]
"""A sparse vector, in which a missing index means an exact zero."""


class BallModel:
    """The model as a minimisation, in balls of `precision` bits. None is an infinite bound."""

    def __init__(self, model: Model, precision: int) -> None:
        items: list[Column | Row] = [*model.columns, *model.rows]
        self.precision, self.width = precision, len(model.columns)
        self.sense = -1 if model.maximize else 1
        self.is_fixed = [item.lower is not None and item.lower == item.upper for item in items]
        with working_precision(precision):
            self.costs = [self.sense * cost for cost in convert_all((column.cost for column in model.columns), _ball)]
            self.lower = convert_all((item.lower for item in items), _bound)
            self.upper = convert_all((item.upper for item in items), _bound)
            entries = iter(convert_all((a for row in model.rows for a in row.coefficients.values()), _ball))
        self.rows = [dict(zip(row.coefficients, entries, strict=False)) for row in model.rows]
        self.entries = sum(map(len, self.rows))
        self.operation: float = 0.75 + (self.precision / 1024) ** 1.5
        """The work of one multiply-add at this precision."""
        spend(self.entries + len(items))

    def normal(self, variable: int) -> Balls:
        """Return the variable as a linear form of the columns."""
        return {variable: ONE} if variable < self.width else self.rows[variable - self.width]

    def resting_value(self, variable: int, status: Status) -> arb:
        """Return the value of a nonbasic variable: the bound that it names, or else the other, or else zero."""
        lower, upper = self.lower[variable], self.upper[variable]
        bound = upper if lower is None or (status is Status.UPPER and upper is not None) else lower
        return ZERO if bound is None else bound

    def resting_values(self, statuses: Sequence[Status]) -> list[arb]:
        """Return the values of the nonbasic variables, with zeros for the basic ones."""
        return [ZERO if status is Status.BASIC else self.resting_value(k, status) for k, status in enumerate(statuses)]

    @cached_property
    def columns(self) -> list[Balls]:
        """The matrix by columns, each keyed by the variables of its rows."""
        return list(transpose(dict(enumerate(self.rows, self.width)), range(self.width)).values())

    @cached_property
    def dense(self) -> arb_mat:
        return arb_mat([[row.get(j, ZERO) for j in range(self.width)] for row in self.rows])

    @cached_property
    def scales(self) -> list[int]:
        """What geometric scaling would add to the size of each variable's value."""
        entries = [(i, j, size_of(a)) for i, row in enumerate(self.rows) for j, a in row.items() if a != ZERO]
        rows, columns, sizes = np.array(entries).reshape(-1, 3).T
        by_row, by_column = geometric(rows.astype(int), columns.astype(int), sizes, (len(self.rows), self.width))
        spend(3 * self.entries)
        return [*(-by_column).tolist(), *by_row.tolist()]


def dot(left: Balls, right: Balls) -> arb:
    if len(left) > len(right):
        left, right = right, left
    return sum([a * right[k] for k, a in left.items() if k in right], ZERO)


def size_of(ball: arb) -> float:
    """Return the binary logarithm of the midpoint's magnitude, also beyond the range of doubles."""
    if 1e-300 < (magnitude := abs(float(ball))) < 1e300:
        return math.log2(magnitude)
    mantissa, exponent = ball.mid().man_exp()
    return math.log2(abs(int(mantissa))) + int(exponent) if mantissa else -math.inf


def _ball(value: Fraction) -> arb:
    return arb(to_fmpq(value))


def _bound(value: Fraction | None) -> arb | None:
    return None if value is None else _ball(value)
