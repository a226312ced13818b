"""What a format's reader is given and what it returns: entries as the file spells them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from btb_exact.solutions.answer import StatedStatus
from btb_exact.solutions.names import Names
from btb_exact.solutions.precision import Precision
from btb_exact.solver.basis import Status
from certificates import InputError, Model
from certificates.errors import quoted
from certificates.text import numbered_lines

_T = TypeVar("_T")


@dataclass(frozen=True)
class Source:
    """A file's text, with the model that it answers."""

    name: str
    text: str
    model: Model
    digits: int | None = None
    """The significant digits of a table, if the user knows them."""
    guessed_encoding: bool = False

    @cached_property
    def columns(self) -> Names:
        return Names([column.name for column in self.model.columns])

    @cached_property
    def rows(self) -> Names:
        return Names([row.name for row in self.model.rows])

    def refuse_garbled(self, name: str, line: int | None) -> None:
        """Raise if a name that the model lacks was spoilt by writing it, which is no fault of the answer."""
        if self.guessed_encoding and not name.isascii():
            cause = "the file is not UTF-8, and its encoding is unknown; save it as UTF-8"
        elif not (cause := self.columns.how_garbled(name) or self.rows.how_garbled(name)):
            return
        raise self.error(f"the name {quoted(name)} cannot be matched: {cause}", line)

    @cached_property
    def lines(self) -> list[tuple[int, str]]:
        """The lines that are not blank, numbered and stripped."""
        return [(number, line.strip()) for number, line in self.raw_lines()]

    def raw_lines(self) -> Iterator[tuple[int, str]]:
        return ((number, line) for number, line in numbered_lines(self.text) if line.strip())

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, self.name, line)

    def unexpected(self, wanted: str, line: int | None, found: str) -> InputError:
        return self.error(f"expected {wanted}, found {quoted(found)}", line)

    def truncated(self, wanted: str) -> InputError:
        return self.error(f"the file ends before {wanted}; it may be truncated", self.lines[-1][0])

    def decode(self, codes: Mapping[str, _T], code: str, line: int | None) -> _T:
        """What a status code stands for."""
        if code.upper() not in codes:
            raise self.unexpected(f"a status ({', '.join(codes)})", line, code)
        return codes[code.upper()]


@dataclass(frozen=True, slots=True)
class Entry:
    """One fact about a row or column."""

    name: str
    line: int | None
    content: str | Status


@dataclass
class Part:
    """One vector of an answer."""

    entries: list[Entry] = field(default_factory=list)
    complete: bool = False
    """The format lists every name, in the model's order. Otherwise it may leave out zeros."""

    def add(self, name: str, line: int | None, content: str | Status) -> None:
        self.entries.append(Entry(name, line, content))


@dataclass
class Listing:
    """The contents of one file, by name. None marks a part that it does not hold."""

    format: str
    precision: Precision = field(default_factory=Precision)
    claim: StatedStatus | None = None
    objectives: list[Entry] = field(default_factory=list)
    """Each statement of the objective value is checked."""
    primal: Part | None = None
    dual: Part | None = None
    activities: Part | None = None
    reduced_costs: Part | None = None
    column_statuses: Part | None = None
    row_statuses: Part | None = None
    slacks: Part | None = None
    """A slack is the right-hand side less the activity."""
    column_names: Part | None = None
    row_names: Part | None = None
    """The names are those of every line of the tables, also where a line gives no figure."""
    omits_zero_duals: bool = False
    """A dual that is left out is zero. In other formats it is unknown."""
    is_table: bool = False
    """The writer is unknown, and so is the precision unless the user gives it."""
    from_simplex: bool = False
    omitted_columns: frozenset[int] = frozenset()
    guesses_duals: bool = False
    refusal: InputError | None = None
    first_number: int = 1
    """The number in the name that the writer invents for an unnamed first row."""
    slacks_for_ranges: bool = False
    """The writer holds a ranged row as an equation with a slack column."""
    sides_in_doubt: bool = False
    """The writer of a basis is unknown, so its letters for a ranged row may name either side."""
    notes: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    """These lines were not understood."""
    may_say_more: bool = False
    """An unread line has a number, or a word such as "status"."""


@dataclass
class Records:
    """Collects a table that gives, line by line, any of a value, a multiplier and a status."""

    complete: bool = True
    names: list[Entry] = field(default_factory=list)
    values: list[Entry] = field(default_factory=list)
    multipliers: list[Entry] = field(default_factory=list)
    statuses: list[Entry] = field(default_factory=list)

    def add(
        self, name: str, line: int | None, value: str | None, multiplier: str | None, status: Status | None
    ) -> None:
        self.names.append(Entry(name, line, ""))
        for entries, content in ((self.values, value), (self.multipliers, multiplier), (self.statuses, status)):
            if content is not None:
                entries.append(Entry(name, line, content))

    @property
    def count(self) -> int:
        return len(self.names)

    def part(self, entries: list[Entry]) -> Part | None:
        return Part(entries, self.complete) if entries or not self.count else None


def fill(listing: Listing, columns: Records, rows: Records | None) -> Listing:
    """Put the tables' parts into `listing`. Statuses are a basis only if every line has one."""
    listing.column_names = columns.part(columns.names)
    listing.primal = columns.part(columns.values)
    listing.reduced_costs = columns.part(columns.multipliers)
    if rows is not None:
        listing.row_names = rows.part(rows.names)
        listing.activities = rows.part(rows.values)
        listing.dual = rows.part(rows.multipliers)
        if all(len(table.statuses) == table.count for table in (columns, rows)):
            listing.column_statuses = columns.part(columns.statuses)
            listing.row_statuses = rows.part(rows.statuses)
    return listing


def split_last(text: str, count: int) -> list[str] | None:
    """A name, which may hold spaces, and the `count` fields after it; None if there are too few."""
    fields = text.rsplit(None, count)
    return fields if len(fields) == count + 1 else None


def is_count(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 12
