"""Plain tables of names and values: CSV with any common separator, and the .sol files of Gurobi and MIPLIB."""

import csv
import re
from dataclasses import dataclass

from btb_exact.solutions.answer import Claim
from btb_exact.solutions.listing import Entry, Listing, Part, Source, claim_in
from btb_exact.solutions.names import Names
from btb_exact.solutions.spelling import decimal_mark, looks_numeric, plain_number
from certificates.errors import quoted

_SEPARATORS = (";", "\t", ",", "|", " ")
_HEADINGS = {
    "name": {"name", "variable", "var", "varname", "variablename", "column", "row", "constraint", "constrname"},
    "value": {"value", "val", "x", "solution", "primal", "primalvalue", "activity", "level", "finalvalue"},
    "dual": {"dual", "dualvalue", "y", "pi", "marginal", "shadowprice", "reducedcost", "rc"},
}
_OBJECTIVE_LABELS = {"obj", "objective", "objectivevalue", "objval"}
_OBJECTIVE_COMMENT = re.compile(r"#\s*objective\s+value\s*=\s*(\S+)", re.IGNORECASE)
_SAMPLE = 200


@dataclass(frozen=True)
class _Layout:
    """Which cell of a line holds what."""

    name: int
    value: int | None
    dual: int | None
    width: int


def read(source: Source) -> Listing | None:
    return _Table(source).read()


def _word(cell: str) -> str:
    return re.sub(r"[^a-z]", "", cell.lower())


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split()
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def _pair(cells: list[str], separator: str) -> tuple[str, str]:
    """The last cell is the value. The name before it may hold the separator, as in x[1,2]."""
    filled = [cell for cell in cells if cell]
    return (separator.join(filled[:-1]), filled[-1]) if len(filled) > 1 else ("".join(filled), "")


class _Table:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._columns = Names([column.name for column in source.model.columns])
        self._rows = Names([row.name for row in source.model.rows])
        self._listing = Listing("table of values")
        lines = list(source.raw_lines())
        sample = [line for _, line in lines[:_SAMPLE]]
        self._separator = max(_SEPARATORS, key=lambda separator: self._fit(sample, separator))
        self._lines = []
        for number, line in lines:
            cells = _split(line, self._separator)
            if line.lstrip().startswith("#") and not self._knows(_pair(cells, self._separator)[0]):
                if objective := _OBJECTIVE_COMMENT.match(line.strip()):
                    self._listing.objective = Entry("objective", number, objective[1])
            elif any(cells):
                self._lines.append((number, cells))

    def read(self) -> Listing | None:
        start, layout = self._find_heading()
        records: list[tuple[int, str, str, str]] = []
        for number, cells in self._lines[start:]:
            name, value, dual = self._fields(number, cells, layout)
            if not self._knows(name) and self._take_status(name, value):
                continue
            if not records and layout is None and not self._knows(name) and not looks_numeric(value):
                continue  # A title.
            records.append((number, name, value, dual))
        if not records and self._listing.claim is None:
            return None
        mark = decimal_mark(cell for record in records for cell in record[2:])
        if mark is None and self._separator == ";" and not any("." in record[2] + record[3] for record in records):
            mark = ","
        placed: set[str] = set()
        for number, name, value, dual in records:
            try:
                self._place(number, name, plain_number(value, mark), plain_number(dual, mark), placed)
            except ValueError as error:
                raise self._source.error(str(error), number) from None
        self._note_omitted()
        return self._listing

    def _knows(self, name: str) -> bool:
        return self._columns.find(name) is not None or self._rows.find(name) is not None

    def _fit(self, lines: list[str], separator: str) -> tuple[int, int]:
        """How many lines show a known name, and how many a number, when split at `separator`."""
        split = [cells for line in lines if len(cells := _split(line, separator)) > 1]
        named = sum(self._knows(_pair(cells, separator)[0]) or any(map(self._knows, cells[:-1])) for cells in split)
        return named, sum(any(map(looks_numeric, cells)) for cells in split)

    def _find_heading(self) -> tuple[int, _Layout | None]:
        """Where the data begin, and what the headings above them say."""
        for position, (_, cells) in enumerate(self._lines[:_SAMPLE]):
            if any(map(self._knows, cells)) and any(map(looks_numeric, cells)):
                break
            found = {
                role: next((k for k, cell in enumerate(cells) if _word(cell) in words), None)
                for role, words in _HEADINGS.items()
            }
            value, dual = found["value"], found["dual"]
            if len(cells) > 1 and (value is not None or dual is not None) and not any(map(looks_numeric, cells)):
                filled = [k for k, cell in enumerate(cells) if cell and k not in (value, dual)]
                name = found["name"] if found["name"] is not None else next(iter(filled), 0)
                if name not in (value, dual):
                    return position + 1, _Layout(name, value, dual, len(cells))
            if cells[0] == "" and cells[1:] == ["0"]:  # pandas heads an unnamed Series so.
                return position + 1, None
            self._take_status(*_pair(cells, self._separator))
        return 0, None

    def _fields(self, number: int, cells: list[str], layout: _Layout | None) -> tuple[str, str, str]:
        """A line's name, value and dual; a blank for what it does not give."""
        if layout is not None and not any(cells[layout.width :]):
            cells = cells + [""] * (layout.width - len(cells))
            value, dual = ("" if k is None else cells[k] for k in (layout.value, layout.dual))
            return cells[layout.name], value, dual
        name, value = _pair(cells, self._separator)
        first = next(cell for cell in cells if cell)
        if not self._knows(name) and (self._knows(first) or (layout is not None and layout.width != 2)):
            raise self._source.error(
                f"too many fields after {quoted(first)}: head the columns (name, value, dual), "
                "and quote any number that has a decimal comma",
                number,
            )
        return (name, "", value) if layout is not None and layout.value is None else (name, value, "")

    def _take_status(self, name: str, value: str) -> bool:
        if name.lower() == "=infeas=":
            self._listing.claim = Claim.INFEASIBLE
        elif _word(name) in ("status", "modelstatus") and value and not looks_numeric(value):
            self._listing.claim = claim_in(value)
        else:
            return False
        return True

    def _place(self, number: int, name: str, value: str, dual: str, placed: set[str]) -> None:
        """A name that is both a column and a row is the column where it first has a value, and else the row."""
        listing = self._listing
        if not value and not dual:
            raise ValueError(f"{quoted(name)} has no value")
        if not self._knows(name) and _word(name) in _OBJECTIVE_LABELS and not any(map(str.isdigit, name)):
            listing.objective = Entry("objective", number, value or dual)
            return
        is_column = self._columns.find(name) is not None
        is_row = self._rows.find(name) is not None
        as_row = (is_row and (not is_column or not value or name in placed)) or (not is_column and not value)
        if value:
            placed.add(name)
        parts = ("activities", "dual") if as_row else ("primal", "reduced_costs")
        for attribute, text in zip(parts, (value, dual), strict=True):
            if text:
                if getattr(listing, attribute) is None:
                    setattr(listing, attribute, Part())
                getattr(listing, attribute).add(name, number, text)

    def _note_omitted(self) -> None:
        primal = self._listing.primal
        if primal is None:
            return
        listed = {self._columns.find(entry.name) for entry in primal.entries}
        omitted = [name for position, name in enumerate(self._columns.names) if position not in listed]
        if omitted:
            shown = ", ".join(map(quoted, omitted[:5])) + (f" and {len(omitted) - 5} more" if len(omitted) > 5 else "")
            self._listing.notes.append(f"{self._source.name} gives no value for {shown}; taken as zero")
