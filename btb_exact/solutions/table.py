"""Plain tables of names and values: CSV with any common separator, and the .sol files of Gurobi and MIPLIB."""

import csv
import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from btb_exact.solutions.listing import Entry, Listing, Source
from btb_exact.solutions.precision import Precision
from btb_exact.solutions.spelling import decimal_mark, looks_numeric, plain_number
from btb_exact.solutions.statements import MAY_BE_A_RESULT, read_aside, read_text
from certificates.errors import quoted

_SEPARATORS = (";", "\t", ",", "|", " ", "=", ":")
_HEADINGS = {
    "name": {"name", "variable", "var", "varname", "variablename", "column", "row", "constraint", "constrname"},
    "value": {"value", "val", "x", "solution", "primal", "primalvalue", "activity", "level", "finalvalue"},
    "dual": {"dual", "dualvalue", "y", "pi", "marginal", "shadowprice", "reducedcost", "rc"},
}
_MIPLIB_LABEL = "=obj="  # That format leaves out zeros by definition.
_BOILERPLATE = re.compile(r"# Solution for model \S*|sep=.")
_TOTAL = re.compile(r"(grand |sub-?)?(total[es]?|sum|summe|gesamt)(:|(?P<of_what> .*))?", re.IGNORECASE)
_COMMENT_MARKS = ("#", "//", "%", "*", "\\", "!")
_SAMPLE = 200


class _Layout(NamedTuple):
    """Which cell of a line holds what."""

    name: int
    value: int | None
    dual: int | None
    width: int
    has_activities: bool
    """A row's value is its activity. Otherwise it is the row's dual."""


class _Record(NamedTuple):
    """A blank stands for what the line does not give."""

    line: int
    name: str
    value: str
    dual: str


def read(source: Source) -> Listing | None:
    return _Table(source).read()


def _word(cell: str) -> str:
    return re.sub(r"[^a-z]", "", cell.lower())


def _layout_of(cells: list[str]) -> _Layout | None:
    """What a line of headings says; None for any other line."""
    words = list(map(_word, cells))
    found = {role: [k for k, word in enumerate(words) if word in known] for role, known in _HEADINGS.items()}
    numeric = found["value"][-1:] + found["dual"][-1:]
    if not numeric or any(map(looks_numeric, cells)):
        return None
    names = found["name"] or [k for k in range(min(numeric)) if cells[k]] or list(range(min(numeric)))
    if not names:
        return None
    value, dual = (found[role][-1] if found[role] else None for role in ("value", "dual"))
    has_activities = value is None or dual is not None or words[value] not in ("value", "val")
    return _Layout(names[0], value, dual, len(cells), has_activities)


def _split(line: str, separator: str) -> list[str]:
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


def _shape(name: str) -> str | None:
    """How a name resembles prose, if it does."""
    return "phrase" if " " in name else "word" if len(name) > 2 and name.isalpha() and name.istitle() else None


class _Table:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._columns, self._rows = source.columns, source.rows
        self._listing = Listing(source, "table of values", Precision(source.digits), from_table=True)
        self._valued: set[str] = set()
        lines = list(source.raw_lines())
        sample = [line for _, line in lines[:_SAMPLE]]
        self._separator = max(_SEPARATORS, key=lambda separator: self._fit(sample, separator))
        self._lines = []
        self._asides: list[tuple[int, str]] = []
        """These are the comments, titles and statements, which are read once the decimal mark is known."""
        for number, line in lines:
            cells = self._cells(line, self._separator)
            if line.lstrip().startswith(_COMMENT_MARKS) and not self._is_about_a_name(cells):
                self._asides.append((number, line))
            elif any(cells):
                self._lines.append((number, cells))
        self._texts = dict(lines)

    def read(self) -> Listing | None:
        start, layout = self._find_heading()
        self._asides += [(number, self._texts[number]) for number, _ in self._lines[: max(start - 1, 0)]]
        records = list(self._records(start, layout))
        mark = self._decimal_mark(records)
        for number, line in sorted(self._asides):
            if not _BOILERPLATE.fullmatch(line.strip()):
                read_aside(self._listing, number, line, mark)
        known = [record.name for record in records if self._knows(record.name)]
        if not known and self._listing.claim is None:
            if not records:
                return None
            self._source.refuse_garbled(records[0].name, records[0].line)
            cause = f"none of its names, such as {quoted(records[0].name)}, is in the model"
            raise self._source.error(f"read as a table of names and values, {cause}", records[0].line)
        rows_only = all(self._rows.find(name) is not None for name in known) and any(
            self._columns.find(name) is None for name in known
        )
        for number, name, value, dual in records:
            try:
                record = _Record(number, name, plain_number(value, mark), plain_number(dual, mark))
            except ValueError as error:
                raise self._source.error(str(error), number) from None
            self._place(record, rows_only, row_values_are_duals=layout is None or not layout.has_activities)
        if "primal" in self._listing.parts:
            self._note_omitted(self._listing.parts["primal"])
        return self._listing

    def _records(self, start: int, layout: _Layout | None) -> Iterator[_Record]:
        in_title = True
        for number, cells in self._lines[start:]:
            if statement := self._statement_in(number, cells, layout):
                self._asides.append((number, statement))
                continue
            name, value, dual = self._fields(number, cells, layout)
            if not self._knows(name):
                total = _TOTAL.fullmatch(name or next(filter(None, cells)))
                is_title = in_title and self._is_title(name, any(map(looks_numeric, (value, dual))))
                if is_title or (total and total["of_what"]):  # "Total cost" may be the objective.
                    self._asides.append((number, self._texts[number]))
                    continue
                if total:
                    self._listing.note("this line is a total, and is skipped", number)
                    continue
            if not name or not (value or dual):
                raise self._source.unexpected("a name and a value", number, self._separator.join(cells))
            in_title = False
            yield _Record(number, name, value, dual)

    def _decimal_mark(self, records: list[_Record]) -> str | None:
        cells = [cell for record in records for cell in (record.value, record.dual)]
        is_continental = self._separator == ";" and not any("." in cell for cell in cells)
        return decimal_mark(cells) or ("," if is_continental else None)

    def _cells(self, line: str, separator: str) -> list[str]:
        if separator in "=:":  # The line is an assignment, such as "x = 6;" or "x := 6".
            name, _, value = line.rpartition(separator)
            return [name.removesuffix(":").strip().strip('"'), value.strip().rstrip(";,")] if name else [line.strip()]
        if separator != " ":
            return _split(line, separator)
        for figures in (1, 2):  # A name keeps its own spaces, which may be all that tells it from another.
            cells = line.strip().rsplit(None, figures)
            if " " in cells[0] and self._knows(cells[0]):
                return cells
        return line.split()

    def _knows(self, name: str) -> bool:
        return self._columns.find(name) is not None or self._rows.find(name) is not None

    def _fit(self, lines: list[str], separator: str) -> tuple[int, ...]:
        """Count the split lines with a known name, with only that and a value, with a number, and in all."""
        split = [cells for line in lines if len(cells := self._cells(line, separator)) > 1]
        pairs = sum(self._knows(name) and looks_numeric(value) for name, value in (_pair(c, separator) for c in split))
        named = sum(self._knows(_pair(cells, separator)[0]) or any(map(self._knows, cells[:-1])) for cells in split)
        return named, pairs, sum(any(map(looks_numeric, cells)) for cells in split), len(split)

    def _find_heading(self) -> tuple[int, _Layout | None]:
        """Where the data begin, and what the headings above them say."""
        for position, (number, cells) in enumerate(self._lines[:_SAMPLE]):
            if any(map(self._knows, cells)) and any(map(looks_numeric, cells)):
                break
            if (layout := _layout_of(cells)) and not self._is_statement(self._texts[number]):
                used = (layout.name, layout.value, layout.dual)
                if others := ", ".join(quoted(cell) for k, cell in enumerate(cells) if cell and k not in used):
                    self._listing.note(f"not read: the cells under {others}", number)
                    holds_figures = _layout_of(["name", *others.split(",")]) is not None
                    self._listing.may_say_more |= holds_figures or bool(MAY_BE_A_RESULT.search(others))
                return position + 1, layout
            if cells[0] == "" and cells[1:] == ["0"]:  # pandas heads an unnamed Series so.
                return position + 1, None
        return 0, None

    def _fields(self, number: int, cells: list[str], layout: _Layout | None) -> tuple[str, str, str]:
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

    def _is_about_a_name(self, cells: list[str]) -> bool:
        return self._knows(cells[0]) or self._knows(_pair(cells, self._separator)[0])

    def _statement_in(self, number: int, cells: list[str], layout: _Layout | None) -> str | None:
        """The line's statement of a status or the objective, which may keep to the table's columns."""
        texts = [self._texts[number]]
        if layout is not None and layout.value is not None and len(cells) == layout.width:
            cells = [cells[layout.name], cells[layout.value]]
            texts.insert(0, ": ".join(cells))
        return None if self._is_about_a_name(cells) else next(filter(self._is_statement, texts), None)

    def _is_statement(self, text: str) -> bool:
        """Whether the whole text states a status or the objective."""
        trial = Listing(self._source, "")
        return not read_text(trial, None, text, ",") and bool(trial.claim or trial.objectives)

    def _is_title(self, name: str, has_number: bool) -> bool:
        """A line with a number is a title if its words are prose, and the model's names are not."""
        shape = _shape(name)
        return not has_number or name.endswith(":") or (shape is not None and shape not in self._shapes)

    @cached_property
    def _shapes(self) -> set[str | None]:
        return {*map(_shape, self._columns.names), *map(_shape, self._rows.names)}

    def _place(self, record: _Record, rows_only: bool, row_values_are_duals: bool) -> None:
        """A name that is both a column and a row is the column where it first has a value, and else the row."""
        listing, (number, name, value, dual) = self._listing, record
        is_column, is_row = self._columns.find(name) is not None, self._rows.find(name) is not None
        if is_row and is_column:
            is_row = rows_only or not value or name in self._valued
        elif not is_column:
            is_row = is_row or rows_only or not value
        self._valued.add(name)
        if is_row and row_values_are_duals:
            listing.guesses_duals = True
            listing.note("the values of rows are read as their duals")
            value, dual = "", value
        parts = ("activities", "dual") if is_row else ("primal", "reduced_costs")
        for part, text in zip(parts, (value, dual), strict=True):
            if text:
                listing.add(part, name, number, text)

    def _note_omitted(self, primal: list[Entry]) -> None:
        positions = sorted(self._columns.absent_from(entry.name for entry in primal))
        if not any(line.lstrip().startswith(_MIPLIB_LABEL) for _, line in self._asides):
            self._listing.omitted_columns = frozenset(positions)
        if omitted := [self._columns.names[position] for position in positions]:
            shown = ", ".join(map(quoted, omitted[:5])) + (f" and {len(omitted) - 5} more" if len(omitted) > 5 else "")
            self._listing.note(f"it gives no value for {shown}; taken as zero")
