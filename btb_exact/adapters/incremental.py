"""`Solver`: a model that is translated once, and is then changed and solved again from the last basis."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from btb_exact.adapters.objects import load
from btb_exact.adapters.scalars import read_bound, read_finite
from btb_exact.solver.control import OutOfTime, limited_to
from btb_exact.solver.options import Options, read_time_limit
from btb_exact.solver.reoptimization.route import Reoptimizer
from btb_exact.solver.results import Optimal, Result, Unbounded
from btb_exact.solver.rounded_data import widened_optimum
from certificates import Column, Model, Row
from certificates.errors import quoted
from certificates.validation import validate_model

_EMPTY = Model((), ())
_OPTIONS = Options(start="highs", tolerance_certificate=False)


class Solver:
    """An exact LP solver for loops, such as cutting planes, column generation and flux variability analysis.

    It takes whatever `solve` takes, and leaves that as it is. Rows and columns are addressed by name. A number may be
    of any type that `linprog` reads, and `floats` says what a float means. None or an infinity is a missing bound.
    A change that raises an error has no effect, and no change affects the results that were returned before it.

    >>> solver = Solver("examples/workshop.mps")
    >>> solver.set_sides("timber", None, 400)
    >>> solver.solve().objective
    Fraction(43064, 19)
    """

    def __init__(self, model: Any = _EMPTY, *, floats: str = "decimal") -> None:
        given = load(model, floats)
        validate_model(given)
        self._floats, self._reoptimizer = floats, Reoptimizer()
        self._header = replace(given, columns=(), rows=())
        self._columns = [Column(c.name, *map(_plain, (c.cost, c.lower, c.upper))) for c in given.columns]
        self._rows = [
            Row(row.name, {j: _plain(a) for j, a in row.coefficients.items()}, _plain(row.lower), _plain(row.upper))
            for row in given.rows
        ]
        self._positions = {
            "column": {column.name: j for j, column in enumerate(given.columns)},
            "row": {row.name: i for i, row in enumerate(given.rows)},
        }

    @property
    def model(self) -> Model:
        """The model as it now is.

        >>> len(Solver("examples/workshop.mps").model.rows)
        4
        """
        return replace(self._header, columns=tuple(self._columns), rows=tuple(self._rows))

    def solve(self, *, time_limit: float | None = None) -> Result:
        """Return the exact answer for the model as it now is, with a certificate that the checker has accepted.

        >>> Solver("examples/bakery.lp").solve().status
        'infeasible'
        """
        with limited_to(read_time_limit(time_limit)), suppress(OutOfTime):
            is_first = self._reoptimizer.last is None
            result = self._reoptimizer.solve(self.model, _OPTIONS)
            if (
                is_first
                and isinstance(result, Optimal | Unbounded)
                and (widened := widened_optimum(result.model, result, _OPTIONS))
            ):
                warnings.warn(widened.description, stacklevel=2)
        return result

    def set_objective(self, costs: Mapping[str, Any], maximize: bool | None = None, *, constant: Any = 0) -> None:
        """Replace the whole objective, so that other columns cost nothing. The sense stays unless it is given.

        >>> Solver("examples/workshop.mps").set_objective({"tables": "1/3"}, maximize=True)
        """
        if maximize not in (None, True, False):
            raise TypeError(f"maximize must be True or False, not {maximize!r}")
        new, offset = self._vector(costs, "column", "the cost"), read_finite(constant, self._floats, "the constant")
        old = {j: _plain(0) for j, column in enumerate(self._columns) if column.cost}
        for j, cost in (old | new).items():
            self._columns[j] = replace(self._columns[j], cost=cost)
        sense = self._header.maximize if maximize is None else bool(maximize)
        self._header = replace(self._header, maximize=sense, constant=offset)

    def set_bounds(self, column: str, lower: Any, upper: Any) -> None:
        """Replace both bounds of a column.

        >>> Solver("examples/workshop.mps").set_bounds("tables", 0, 5)
        """
        j = self._position("column", column)
        self._columns[j] = Column(column, self._columns[j].cost, *self._bounds(lower, upper, column))

    def set_sides(self, row: str, lower: Any, upper: Any) -> None:
        """Replace both sides of a row. With None for both, the row no longer constrains anything.

        >>> Solver("examples/workshop.mps").set_sides("timber", None, 400)
        """
        i = self._position("row", row)
        self._rows[i] = Row(row, self._rows[i].coefficients, *self._bounds(lower, upper, row))

    def add_row(self, name: str, coefficients: Mapping[str, Any], lower: Any = None, upper: Any = None) -> None:
        """Add a row, with its coefficients by column.

        >>> Solver("examples/workshop.mps").add_row("floor space", {"tables": 2, "chairs": 1}, upper=40)
        """
        self._require_new("row", name)
        row = Row(name, self._vector(coefficients, "column", "the coefficient"), *self._bounds(lower, upper, name))
        self._positions["row"][name] = len(self._rows)
        self._rows.append(row)

    def add_column(
        self, name: str, coefficients: Mapping[str, Any], cost: Any = 0, lower: Any = 0, upper: Any = None
    ) -> None:
        """Add a column, with its coefficients by row.

        >>> Solver("examples/workshop.mps").add_column("stools", {"labour": 1, "timber": 2}, cost=20, upper=6)
        """
        self._require_new("column", name)
        entries = self._vector(coefficients, "row", "the coefficient")
        cost = read_finite(cost, self._floats, f"the cost of {quoted(name)}")
        column = Column(name, _plain(cost), *self._bounds(lower, upper, name))
        j = self._positions["column"][name] = len(self._columns)
        self._columns.append(column)
        for i, entry in entries.items():
            row = self._rows[i]  # Earlier results share it, so it is copied.
            self._rows[i] = Row(row.name, {**row.coefficients, j: entry}, row.lower, row.upper)

    def _position(self, subject: str, name: str) -> int:
        if name not in self._positions[subject]:
            raise KeyError(f"the model has no {subject} named {name!r}")
        return self._positions[subject][name]

    def _require_new(self, subject: str, name: str) -> None:
        if not isinstance(name, str):
            raise TypeError(f"the {subject} name {name!r} is not a string")
        if name in self._positions[subject]:
            raise ValueError(f"the model already has a {subject} named {quoted(name)}")

    def _vector(self, entries: Mapping[str, Any], subject: str, role: str) -> dict[int, Fraction]:
        """Return the nonzero entries by position."""
        if not hasattr(entries, "items"):
            raise TypeError(f"give a mapping from {subject} names to numbers, not a {type(entries).__name__}")
        numbers = {
            self._position(subject, name): read_finite(value, self._floats, f"{role} for {subject} {name!r}")
            for name, value in entries.items()
        }
        return {position: _plain(number) for position, number in numbers.items() if number}

    def _bounds(self, lower: Any, upper: Any, name: str) -> list[Fraction | None]:
        notices: dict[str, str] = {}
        low = read_bound(lower, -1, self._floats, f"the lower bound of {quoted(name)}", notices)
        high = read_bound(upper, 1, self._floats, f"the upper bound of {quoted(name)}", notices)
        for notice in notices.values():
            warnings.warn(notice, stacklevel=3)
        return [None if bound is None else _plain(bound) for bound in (low, high)]


def _plain(number: Any) -> Any:
    """Turn a whole number into an int, which the checker handles in half the time that it needs for a Fraction."""
    return number.numerator if number is not None and number.denominator == 1 else number
