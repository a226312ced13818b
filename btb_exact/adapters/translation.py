"""The translation of a tool's model: an exact model in the user's names, and the solution that the tool holds."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NoReturn, TypeVar

from btb_exact.adapters.scalars import read_bound, read_extended, read_finite
from btb_exact.solutions.answer import Answer, Numbers, Printed
from btb_exact.solutions.statements import claim_in
from btb_exact.solver.basic_solution import resting_value
from btb_exact.solver.basis import Status
from certificates import Column, Model, Row
from certificates.errors import quoted

Terms = Iterable[tuple[int, Any]]
"""Positions of columns with their coefficients, as the tool keeps them. Repeats add up."""

_RELAXED = "the model is read as its LP relaxation"
_Item = TypeVar("_Item", Column, Row)


@dataclass(frozen=True)
class Translation:
    """A tool's model as an exact one, with the answer that the tool holds."""

    model: Model
    status: str | None
    """The outcome of the last solve in the tool's own words, if it states one."""
    solution: Callable[[], tuple[Sequence[Any], Sequence[Any]]]
    """Returns the values and the duals in the model's order, with None for a missing one. Either may be empty."""
    variables: Sequence[Any] = ()
    """The tool's own objects for the columns, where its solver needs them."""
    constraints: Sequence[Any] = ()
    floats: str = "decimal"

    def answer(self, _digits: int | None = None) -> Answer:
        """Return the solution that the object holds, for the audit. Nothing was printed, so no digits were lost.

        Raises ValueError if the object holds no point, and does not claim to be infeasible or unbounded.
        """
        claim = claim_in(self.status) if self.status else None
        notes = tuple(notice for notice in self.model.warnings if not notice.startswith(_RELAXED))
        stated = Answer(("model object",), claim, notes=notes)
        if claim is not None and claim.denies_optimum:
            return stated
        primal, dual = self.solution()
        if self.model.columns and all(value is None for value in primal):
            raise ValueError("the model holds no solution: solve it first, or give files or primal values")
        columns, rows = self.model.columns, self.model.rows
        # Tools do not send a variable whose coefficients are all zero to the solver, so it gets no value.
        used = {j for row in rows for j in row.coefficients}
        point = [
            resting_value(column, Status.LOWER) if value is None and not column.cost and j not in used else value
            for j, (column, value) in enumerate(zip(columns, primal, strict=True))
        ]
        duals = self._numbers(dual, rows, "dual") if sum(value is not None for value in dual) == len(rows) else None
        return replace(stated, primal=self._numbers(point, columns, "value"), dual=duals)

    def _numbers(self, values: Sequence[Any], items: Sequence[Column | Row], role: str) -> Numbers:
        floats = "binary" if self.floats == "binary" else "decimal"  # A solver's floats are rounded, as is expected.
        numbers = {}
        for k, (item, value) in enumerate(zip(items, values, strict=True)):
            if value is None:
                raise ValueError(f"{quoted(item.name)} has no {role}: solve the model again")
            numbers[k] = Printed(read_finite(value, floats, f"the {role} of {quoted(item.name)}"))
        return numbers


def refuse(content: str) -> NoReturn:
    raise ValueError(f"{content} is not supported: only linear programs are")


class Builder:
    """Reads a tool's numbers exactly, and names the place of any that it cannot read."""

    def __init__(self, floats: str) -> None:
        self._floats = floats
        self._columns: list[Column] = []
        self._rows: list[Row] = []
        self._integers: set[int] = set()
        self._notices: dict[str, str] = {}
        """The first warning of each kind."""

    def number(self, value: Any, place: str) -> Fraction:
        return read_finite(value, self._floats, place)

    def extended(self, value: Any, place: str) -> Any:
        """Read a number that may be infinite, in which case it stays a float."""
        return read_extended(value, self._floats, place)

    def add_column(self, name: str, lower: Any, upper: Any, integer: bool = False) -> int:
        """Add a column, and return its position."""
        if integer:
            self._integers.add(len(self._columns))
        self._columns.append(Column(name, Fraction(0), *self._bounds(lower, upper, f"variable {quoted(name)}")))
        return len(self._columns) - 1

    def add_row(self, name: str, terms: Terms, lower: Any, upper: Any, constant: Any = 0) -> None:
        """Add the row lower <= terms + constant <= upper."""
        place = f"constraint {quoted(name)}"
        shift = self.extended(constant, f"the constant of {place}")
        if not isinstance(shift, Fraction):  # The tool has moved an infinite side to the left.
            lower, upper, shift = *(None if end is None else -shift for end in (lower, upper)), Fraction(0)
        bounds = (None if bound is None else bound - shift for bound in self._bounds(lower, upper, place))
        self._rows.append(Row(name, self._sum(terms, place), *bounds))

    def finish(self, objective: Terms, constant: Any, maximize: bool, name: str | None = None) -> Model:
        costs = self._sum(objective, "the objective")
        offset = self.number(constant, "the constant of the objective")
        columns = [replace(column, cost=costs[j]) if j in costs else column for j, column in enumerate(self._columns)]
        parts = self._distinct(columns, "variable"), self._distinct(self._rows, "constraint")
        if self._integers:
            cause = f"integrality of {len(self._integers):,} of {len(columns):,} columns is ignored"
            self._notices["integers"] = f"{_RELAXED}: {cause}"
        notices = tuple(self._notices.values())
        return Model(*parts, bool(maximize), offset, name or "", notices, integers=frozenset(self._integers))

    def _sum(self, terms: Terms, owner: str) -> dict[int, Fraction]:
        total: dict[int, Fraction] = {}
        place = f"a coefficient of {owner}"
        for j, value in terms:
            number = self.number(value, place)
            total[j] = total[j] + number if j in total else number
        return {j: number for j, number in total.items() if number}

    def _bounds(self, lower: Any, upper: Any, owner: str) -> tuple[Fraction | None, Fraction | None]:
        if lower is not None and lower == upper:  # An equation has no infinite side, however large its number.
            return (self.number(lower, f"the lower bound of {owner}"),) * 2
        below = read_bound(lower, -1, self._floats, f"the lower bound of {owner}", self._notices)
        return below, read_bound(upper, 1, self._floats, f"the upper bound of {owner}", self._notices)

    def _distinct(self, items: Sequence[_Item], subject: str) -> tuple[_Item, ...]:
        """Make the names distinct. The first item with a name keeps it, and later ones become name#2, name#3, ..."""
        taken = {item.name for item in items}
        bearers: Counter[str] = Counter()
        distinct = []
        for item in items:
            bearers[item.name] += 1
            if bearers[item.name] > 1:
                while (name := f"{item.name}#{bearers[item.name]}") in taken:
                    bearers[item.name] += 1
                taken.add(name)
                notice = f"{subject}s share the name {quoted(item.name)}; the second is called {quoted(name)}"
                self._notices.setdefault(subject, notice)
                item = replace(item, name=name)
            distinct.append(item)
        return tuple(distinct)
