"""What a format's reader is given and what it returns: entries as the file spells them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self, TypeVar

from btb_exact.solutions.answer import Remarks, StatedStatus
from btb_exact.solutions.names import Names
from btb_exact.solutions.precision import Precision
from btb_exact.solver.basis import Status
from certificates import InputError, Model
from certificates.errors import located, quoted
from certificates.text import numbered_lines

_T = TypeVar("_T")

COLUMN_PARTS = ("column_names", "primal", "reduced_costs", "column_statuses")
ROW_PARTS = ("row_names", "activities", "dual", "row_statuses")
"""Rows may also have "slacks", each of which is the right-hand side less the activity."""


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


class Entry(NamedTuple):
    """One fact about a row or column."""

    name: str
    line: int | None
    content: str | Status


class Record(NamedTuple):
    """One line of a table of rows or columns. None marks a cell that the line does not give."""

    name: str
    line: int | None
    value: str | None
    multiplier: str | None
    status: Status | None = None


@dataclass
class Listing(Remarks):
    """The contents of one file, by name."""

    source: Source
    format: str
    precision: Precision = field(default_factory=Precision)
    claim: StatedStatus | None = None
    objectives: list[Entry] = field(default_factory=list)
    """Each statement of the objective value is checked."""
    parts: dict[str, list[Entry]] = field(default_factory=dict)
    """These are the vectors that the file holds, under the keys in COLUMN_PARTS and ROW_PARTS."""
    complete: bool = False
    """The format lists every name, in the model's order. Otherwise it may leave out zeros."""
    omits_zero_duals: bool = False
    """A dual that is left out is zero. In other formats it is unknown."""
    first_number: int = 1
    """The number in the name that the writer invents for an unnamed first row."""
    slacks_for_ranges: bool = False
    """The writer holds a ranged row as an equation with a slack column."""

    def add(self, part: str, name: str, line: int | None, content: str | Status) -> None:
        self.parts.setdefault(part, []).append(Entry(name, line, content))

    def state_objective(self, line: int | None, text: str) -> None:
        self.objectives.append(Entry("objective", line, text.strip()))

    def note(self, text: str, line: int | None = None) -> None:
        if (note := located(text, self.source.name, line)) not in self.notes:
            self.notes += (note,)

    def with_tables(self, columns: list[Record], rows: list[Record] | None, complete: bool = True) -> Self:
        """Take the parts from the file's two tables. Statuses are a basis only if every line has one."""
        self.complete = complete
        has_basis = rows is not None and all(record.status is not None for record in columns + rows)
        tables = {COLUMN_PARTS: columns} if rows is None else {COLUMN_PARTS: columns, ROW_PARTS: rows}
        for parts, records in tables.items():
            for part, cell in zip(parts, ("name", "value", "multiplier", "status"), strict=True):
                entries = [Entry(r.name, r.line, getattr(r, cell)) for r in records if getattr(r, cell) is not None]
                if (entries or not records) and (has_basis or cell != "status"):
                    self.parts[part] = entries
        return self


def split_last(text: str, count: int) -> list[str] | None:
    """A name, which may hold spaces, and the `count` fields after it; None if there are too few."""
    fields = text.rsplit(None, count)
    return fields if len(fields) == count + 1 else None


def is_count(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 12
