"""Turns one file's listing into numbers and statuses in the model's order."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from btb_exact.solutions.answer import Answer, Numbers, Printed
from btb_exact.solutions.listing import Entry, Listing, Part, Source
from btb_exact.solutions.precision import Precision, likely_digits
from btb_exact.solutions.range_slacks import with_other_sides
from btb_exact.solver.basis import Basis, Status
from certificates import Column, Row, Violation
from certificates.errors import located, quoted

# No format keeps fewer digits of the objective, though some keep fewer of the values.
_OBJECTIVE_PRECISION = Precision(9, places=8)


class Binding:
    def __init__(self, source: Source, listing: Listing) -> None:
        self._source = source
        self._listing = listing
        self._names = {"column": source.columns, "row": source.rows}
        self._mismatches: dict[tuple[str, str, str], Violation] = {}
        self._notes = dict.fromkeys(listing.notes)

    def answer(self) -> Answer:
        listing = self._listing
        if listing.claim is not None and listing.claim.denies_optimum:
            self._match_names()
            answer = Answer((listing.format,), listing.claim)
        else:
            answer = self._with_numbers()
        basis, model = self._basis(), self._source.model
        has_tight_range = listing.sides_in_doubt and basis is not None and with_other_sides(basis, model) != basis
        return replace(
            answer,
            basis=basis,
            mismatches=tuple(self._mismatches.values()),
            notes=(*self._notes,),
            unread=(*listing.unread,),
            may_say_more=listing.may_say_more,
            sides_in_doubt=has_tight_range,
        )

    def _match_names(self) -> None:
        """Numbers beside a claim that there is no optimum mean nothing, but the names show which model is meant."""
        listing = self._listing
        columns = listing.column_names or listing.primal or listing.reduced_costs
        rows = listing.row_names or listing.activities or listing.dual
        for part, axis in ((columns, "column"), (rows, "row")):
            if part is not None:
                self._locate(part, axis)
        if listing.objectives or (listing.primal is not None and listing.primal.entries):
            self._notes[f"{self._source.name}: its numbers are not judged, since it claims no optimum"] = None

    def _with_numbers(self) -> Answer:
        listing, model, precision = self._listing, self._source.model, self._listing.precision
        is_exact = precision.exact and all("." not in str(entry.content) for entry in listing.objectives)
        of_objective = precision if listing.is_table or is_exact else _OBJECTIVE_PRECISION
        primal, dual = self._numbers(listing.primal, "column"), self._numbers(listing.dual, "row")
        if primal is not None and precision.omitted_below:
            primal = dict.fromkeys(range(len(model.columns)), Printed(Fraction(0), precision.omitted_below)) | primal
        if primal is not None and listing.primal is not None and listing.primal.complete:
            primal = {j: Printed(value) for j, value in self._idle_columns.items()} | primal
        unknown_duals = []
        if dual is not None and not listing.omits_zero_duals:
            unknown_duals = [i for i, row in enumerate(model.rows) if i not in dual and not _is_free(row)]
        typed = [listing.primal, listing.dual] if listing.is_table and precision.digits is None else []
        return Answer(
            formats=(listing.format,),
            claim=listing.claim,
            objectives=tuple(self._number(entry, of_objective) for entry in listing.objectives),
            primal=primal,
            dual=dual,
            activities=self._numbers(listing.activities, "row") or self._activities_from_slacks(),
            reduced_costs=self._numbers(listing.reduced_costs, "column"),
            from_table=listing.is_table,
            unknown_duals=frozenset(unknown_duals),
            from_simplex=listing.from_simplex,
            likely_digits=likely_digits(str(entry.content) for part in typed if part for entry in part.entries),
            omitted_columns=listing.omitted_columns,
            guesses_duals=listing.guesses_duals,
            refusal=listing.refusal,
        )

    def _activities_from_slacks(self) -> Numbers | None:
        """Which side of a ranged row is its right-hand side depends on the model file, so those are left out."""
        activities = {}
        for i, slack in (self._numbers(self._listing.slacks, "row") or {}).items():
            row = self._source.model.rows[i]
            sides = [bound for bound in {row.lower, row.upper} if bound is not None]
            if len(sides) == 1:
                activities[i] = Printed(sides[0] - slack.value, slack.radius)
            elif sides:
                self._notes[f"{self._source.name}: the slacks of ranged rows are not checked"] = None
        return activities or None

    def _number(self, entry: Entry, precision: Precision) -> Printed:
        try:
            return precision.read(str(entry.content))
        except ValueError as error:
            raise self._source.error(f"the value of {quoted(entry.name)}: {error}", entry.line) from None

    def _numbers(self, part: Part | None, axis: str) -> Numbers | None:
        if part is None:
            return None
        numbers = {entry: self._number(entry, self._listing.precision) for entry in part.entries}
        return {position: numbers[entry] for position, entry in self._locate(part, axis).items()}

    def _basis(self) -> Basis | None:
        columns, rows = self._listing.column_statuses, self._listing.row_statuses
        if columns is None or rows is None:
            return None
        model = self._source.model
        return Basis(
            _statuses(self._locate(columns, "column"), model.columns, Status.LOWER),
            _statuses(self._locate(rows, "row"), model.rows, Status.BASIC),
        )

    def _locate(self, part: Part, axis: str) -> dict[int, Entry]:
        names, source = self._names[axis], self._source
        positions = names.locate(
            [e.name for e in part.entries], part.complete, self._listing.first_number if axis == "row" else None
        )
        found: dict[int, Entry] = {}
        for entry, position in zip(part.entries, positions, strict=True):
            if position is None:
                source.refuse_garbled(entry.name, entry.line)
                self._report("unknown_name", axis, entry.name, "is not in the model", entry.line)
                continue
            if position in found:
                raise source.error(f"{axis} {quoted(entry.name)} is listed twice", entry.line)
            found[position] = entry
            if names.find(entry.name) != position:
                self._notes[f"{source.name}: blank or made-up names were matched by their order"] = None
        if part.complete:
            for position, name in enumerate(names.names):
                if position not in found and not self._may_be_dropped(axis, position):
                    self._report("missing_name", axis, name, "is in the model, but not in this file", None)
        return found

    def _may_be_dropped(self, axis: str, position: int) -> bool:
        return _is_free(self._source.model.rows[position]) if axis == "row" else position in self._idle_columns

    @cached_property
    def _idle_columns(self) -> dict[int, Fraction]:
        """A value for each column that is in no row and has no cost. CPLEX drops these as it reads an LP file."""
        model = self._source.model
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
