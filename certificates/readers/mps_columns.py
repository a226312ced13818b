"""The COLUMNS section of an MPS file."""

from collections.abc import Iterator
from fractions import Fraction

from certificates.errors import quoted
from certificates.readers.draft import ZERO, Draft
from certificates.readers.mps_lines import Line, MpsLines, before_comment


class ColumnsSection:
    def __init__(self, draft: Draft) -> None:
        self.rows: dict[str, dict[int, Fraction]] = {}
        """The entries of each declared row, by the position of their column."""
        self.rows_with_zeros: set[str] = set()
        self.marked: dict[str, int] = {}
        """The columns between integer markers, with their lines."""
        self._draft = draft
        self._marking = False
        self._current = ""

    def read(self, lines: MpsLines) -> None:
        draft, rows = self._draft, self.rows
        for fields in lines.records("COLUMNS", self._take_usual):
            if len(fields) not in (3, 5) or not all(name in rows for name in fields[1::2]):
                fields = before_comment(fields, 1, rows)
                if any(field.strip("'\"").upper() == "MARKER" and field not in rows for field in fields[1:3]):
                    self._marking = self._opens_integers(fields[-1])
                    continue
                self.check_pairs(fields[1:], f"column {quoted(fields[0])}")
            if not (fields[0] or self._current):  # A blank name continues the column.
                draft.fail("the first column has no name")
            column = self._turn_to(fields[0] or self._current)
            for position in range(len(fields) - 2, 0, -2):
                rows[fields[position]][column] = self._new_entry(fields[position], fields[position + 1])

    def check_pairs(self, fields: list[str], owner: str) -> None:
        if len(fields) not in (2, 4):
            self._draft.fail(f"{owner} needs one or two pairs of row and value, found {quoted(' '.join(fields))}")
        for name in fields[::2]:
            if name not in self.rows:
                self._draft.fail(f"{owner} names row {quoted(name)}, which ROWS does not declare")

    def _take_usual(self, lines: Iterator[Line]) -> Iterator[Line]:
        """Indented lines of a column and one or two declared rows. A known number is stored without a call."""
        draft, rows, numbers = self._draft, self.rows, self._draft.numbers
        current, column = "", -1
        for draft.line, line in lines:
            fields = line.split()
            try:
                if len(fields) == 5:
                    name, row, text, other_row, other_text = fields
                    other_entries = rows[other_row]
                else:
                    name, row, text = fields
                    other_entries = None
                entries = rows[row]
            except (KeyError, ValueError):
                entries = None
            if entries is None or line[0] != " ":
                yield draft.line, line
                current = ""
                continue
            if name != current:
                current, column = name, self._turn_to(name)
            if other_entries is not None:
                value = numbers.get(other_text, ZERO)
                if value is ZERO or column in other_entries:
                    value = self._new_entry(other_row, other_text)
                other_entries[column] = value
            value = numbers.get(text, ZERO)
            if value is ZERO or column in entries:
                value = self._new_entry(row, text)
            entries[column] = value

    def _turn_to(self, name: str) -> int:
        """Make `name` the current column, and return its position."""
        draft = self._draft
        count = len(draft.columns)
        column = draft.columns.setdefault(name, count)
        if name != self._current:
            self._current = name
            if column != count:
                cause = f"column {quoted(name)} continues after other columns"
                draft.warn("scattered", f"{cause}, and is read as one column; some solvers make it two")
            if self._marking:
                self.marked[name] = draft.line
        return column

    def _new_entry(self, row: str, text: str) -> Fraction:
        draft = self._draft
        if draft.columns[self._current] in self.rows[row]:
            draft.fail(f"column {quoted(self._current)} has a second entry in row {quoted(row)}")
        value = draft.number(text)
        if value is ZERO:
            self.rows_with_zeros.add(row)
        return value

    def _opens_integers(self, marker: str) -> bool:
        word = marker.strip("'\"").upper()
        if word.startswith("SOS"):
            self._draft.refuse(f"the marker {word} (special ordered sets, SOS)")
        if word not in ("INTORG", "INTEND"):
            self._draft.fail(f"unknown marker {quoted(word)}")
        return word == "INTORG"
