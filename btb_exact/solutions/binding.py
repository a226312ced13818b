"""Turns one file's listing into numbers and statuses in the model's order."""

import math
from collections.abc import Sequence
from dataclasses import fields
from fractions import Fraction
from functools import cached_property

from btb_exact.solutions.answer import Answer, Numbers, Printed, Remarks
from btb_exact.solutions.listing import COLUMN_PARTS, Entry, Listing
from btb_exact.solutions.precision import Precision, likely_digits
from btb_exact.solutions.range_slacks import with_other_sides
from btb_exact.solver.basis import Basis, Status
from certificates import Column, Row, Violation
from certificates.errors import located, quoted

# No format keeps fewer digits of the objective, though some keep fewer of the values.
_OBJECTIVE_PRECISION = Precision(9, places=8)


class Binding:
    def __init__(self, listing: Listing) -> None:
        self._listing, self._source, self._model = listing, listing.source, listing.source.model
        self._mismatches: dict[tuple[str, str, str], Violation] = {}

    def answer(self) -> Answer:
        listing = self._listing
        answer = Answer((listing.format,), listing.claim)
        if listing.claim is not None and listing.claim.denies_optimum:
            self._match_names()
        else:
            self._add_numbers(answer)
        if listing.parts.keys() >= {"column_statuses", "row_statuses"}:
            answer.basis = Basis(
                _statuses(self._locate("column_statuses"), self._model.columns, Status.LOWER),
                _statuses(self._locate("row_statuses"), self._model.rows, Status.BASIC),
            )
            listing.sides_in_doubt &= with_other_sides(answer.basis, self._model) != answer.basis
        answer.mismatches = tuple(self._mismatches.values())
        for remark in fields(Remarks):
            setattr(answer, remark.name, getattr(listing, remark.name))
        return answer

    def _match_names(self) -> None:
        """Numbers beside a claim that there is no optimum mean nothing, but the names show which model is meant."""
        for part in self._listing.parts:
            self._locate(part)
        if self._listing.objectives or self._listing.parts.get("primal"):
            self._listing.note("its numbers are not judged, since it claims no optimum")

    def _add_numbers(self, answer: Answer) -> None:
        listing, precision = self._listing, self._listing.precision
        is_exact = precision.exact and all("." not in str(entry.content) for entry in listing.objectives)
        of_objective = precision if listing.from_table or is_exact else _OBJECTIVE_PRECISION
        answer.primal, answer.dual = self._numbers("primal"), self._numbers("dual")
        answer.objectives = tuple(self._number(entry, of_objective) for entry in listing.objectives)
        answer.activities = self._numbers("activities") or self._activities_from_slacks()
        answer.reduced_costs = self._numbers("reduced_costs")
        if answer.primal is not None and precision.omitted_below:
            nearly_zero = Printed(Fraction(0), precision.omitted_below)
            answer.primal = dict.fromkeys(range(len(self._model.columns)), nearly_zero) | answer.primal
        if answer.primal is not None and listing.complete:
            answer.primal = {j: Printed(value) for j, value in self._idle_columns.items()} | answer.primal
        if answer.dual is not None and not listing.omits_zero_duals:
            bounded = frozenset(i for i, row in enumerate(self._model.rows) if not _is_free(row))
            answer.unknown_duals = bounded.difference(answer.dual)
        if listing.from_table and precision.digits is None:
            typed = listing.parts.get("primal", []) + listing.parts.get("dual", [])
            answer.likely_digits = likely_digits(str(entry.content) for entry in typed)

    def _activities_from_slacks(self) -> Numbers | None:
        """Which side of a ranged row is its right-hand side depends on the model file, so those are left out."""
        activities = {}
        for i, slack in (self._numbers("slacks") or {}).items():
            row = self._model.rows[i]
            sides = [bound for bound in {row.lower, row.upper} if bound is not None]
            if len(sides) == 1:
                activities[i] = Printed(sides[0] - slack.value, slack.radius)
            elif sides:
                self._listing.note("the slacks of ranged rows are not checked")
        return activities or None

    def _number(self, entry: Entry, precision: Precision) -> Printed:
        try:
            return precision.read(str(entry.content))
        except ValueError as error:
            raise self._source.error(f"the value of {quoted(entry.name)}: {error}", entry.line) from None

    def _numbers(self, part: str) -> Numbers | None:
        if part not in self._listing.parts:
            return None
        numbers = {entry: self._number(entry, self._listing.precision) for entry in self._listing.parts[part]}
        return {position: numbers[entry] for position, entry in self._locate(part).items()}

    def _locate(self, part: str) -> dict[int, Entry]:
        listing, source, entries = self._listing, self._source, self._listing.parts[part]
        axis, names = ("column", source.columns) if part in COLUMN_PARTS else ("row", source.rows)
        first_number = listing.first_number if axis == "row" else None
        positions = names.locate([entry.name for entry in entries], listing.complete, first_number)
        found: dict[int, Entry] = {}
        for entry, position in zip(entries, positions, strict=True):
            if position is None:
                source.refuse_garbled(entry.name, entry.line)
                self._report("unknown_name", axis, entry.name, "is not in the model", entry.line)
                continue
            if position in found:
                raise source.error(f"{axis} {quoted(entry.name)} is listed twice", entry.line)
            found[position] = entry
            if names.find(entry.name) != position:
                listing.note("blank or made-up names were matched by their order")
        for position, name in enumerate(names.names if listing.complete else ()):
            if position not in found and not self._may_be_dropped(axis, position):
                self._report("missing_name", axis, name, "is in the model, but not in this file", None)
        return found

    def _may_be_dropped(self, axis: str, position: int) -> bool:
        return _is_free(self._model.rows[position]) if axis == "row" else position in self._idle_columns

    @cached_property
    def _idle_columns(self) -> dict[int, Fraction]:
        """A value for each column that is in no row and has no cost. CPLEX drops these as it reads an LP file."""
        model = self._model
        used = {j for row in model.rows for j in row.coefficients}
        idle = ((j, column) for j, column in enumerate(model.columns) if not column.cost and j not in used)
        return {j: _within_bounds(column, j in model.integers) for j, column in idle}

    def _report(self, condition: str, axis: str, name: str, cause: str, line: int | None) -> None:
        message = located(f"{axis} {quoted(name)} {cause}", self._source.name, line)
        self._mismatches.setdefault((condition, axis, name), Violation(condition, axis, name, None, message))


def _is_free(row: Row) -> bool:
    """Solvers drop such rows as they read the model."""
    return row.lower is None and row.upper is None


def _within_bounds(column: Column, is_integer: bool) -> Fraction:
    if column.lower is not None:
        return Fraction(math.ceil(column.lower)) if is_integer else column.lower
    if column.upper is not None:
        return Fraction(math.floor(column.upper)) if is_integer else column.upper
    return Fraction(0)


def _statuses(found: dict[int, Entry], members: Sequence[Column | Row], default: Status) -> tuple[Status, ...]:
    statuses = []
    for position, member in enumerate(members):
        status = Status(found[position].content) if position in found else default
        statuses.append(status if status is Status.BASIC else _side(status, member.lower, member.upper))
    return tuple(statuses)


def _side(status: Status, lower: Fraction | None, upper: Fraction | None) -> Status:
    """Writers disagree on the letter where only one side is possible."""
    if upper is None or lower == upper:
        return Status.LOWER
    return Status.UPPER if lower is None else status
