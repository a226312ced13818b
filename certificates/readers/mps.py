"""The MPS format, fixed and free."""

import re
from fractions import Fraction
from typing import NamedTuple

from certificates.errors import InputError, quoted
from certificates.limits import MAX_MPS_LINE
from certificates.model import Model, Row
from certificates.readers.draft import ONE, ZERO, Draft, without_zeros
from certificates.readers.infinity import Infinity, Limit, Threshold
from certificates.readers.mps_bounds import Bounds
from certificates.readers.mps_columns import ColumnsSection
from certificates.readers.mps_lines import MpsLines, Sets, before_comment
from certificates.readers.writers import GLPK, LP_SOLVE, recognise
from certificates.text import line_at, refuse_long_lines

_SPACE_INSIDE_NAME = re.compile(r"\n .. \S{1,6}+ ++\S(?<!.{13})")
_SENSES = {
    stem + ending: stem == "MAX" for stem in ("MIN", "MAX") for ending in ("", "IMIZE", "IMISE", "IMUM", "IMIZATION")
}


def parse_mps(text: str, source: str | None, maximize: bool | None, infinity: Threshold | None) -> Model:
    """Split fields at white space, or by position where only that reads the whole file. Never guess between the two."""
    refuse_long_lines(text, MAX_MPS_LINE)
    writer = recognise(text, is_lp=False)
    reader = _Reader(text, Draft(source, writer, infinity), fixed=False)
    free = reader.read(maximize)
    spaced = _SPACE_INSIDE_NAME.search(text)
    if isinstance(free, Model) and not (spaced or reader.bounds.needs_positions or reader.bounds.adds_columns):
        return free
    fixed_reader = _Reader(text, Draft(source, writer, infinity), fixed=True)
    fixed = fixed_reader.read(maximize)
    if isinstance(fixed, _Failure):
        if isinstance(free, _Failure):
            raise (fixed if fixed.lines_read > free.lines_read else free).error
        return free
    if isinstance(free, Model) and reader.bounds.adds_columns != fixed_reader.bounds.adds_columns:
        return fixed if reader.bounds.adds_columns else free  # The other one took something else for a column's name.
    if isinstance(free, _Failure) or not spaced:
        return fixed
    if fixed != free:
        cause = "the file is one model as fixed MPS and another as free MPS; remove the spaces from its names"
        raise InputError(cause, line=line_at(text, spaced.end()))
    return free


class _Failure(NamedTuple):
    lines_read: int
    error: InputError


class _Reader:
    def __init__(self, text: str, draft: Draft, fixed: bool) -> None:
        self.bounds = Bounds(draft)
        self._draft = draft
        self._lines = MpsLines(text, self._draft, fixed)
        self._end: int | None = None
        self._seen: set[str] = set()
        self._objective: str | None = None
        self._kinds: dict[str, str] = {}
        self._matrix = ColumnsSection(draft)
        self._sides: dict[str, dict[str, Limit]] = {"RHS": {}, "RANGES": {}}
        self._declared_at: dict[str, int] = {}
        """The lines that a later message may point to."""
        self._may_have_comments = "$" in text

    def read(self, maximize: bool | None) -> Model | _Failure:
        try:
            return self._model(maximize)
        except InputError as error:
            return _Failure(self._end or self._draft.line, error.with_traceback(None))

    def _model(self, maximize: bool | None) -> Model:
        draft, lines = self._draft, self._lines
        self._expect_no_records("")
        while lines.header and lines.header[0] != "ENDATA":
            self._section(*lines.header)
        if not lines.header:
            draft.fail("the file ends without ENDATA, so it may be truncated")
        if "ROWS" not in self._seen:
            draft.fail("the file has no ROWS section")
        self._end = draft.line
        while lines.header:  # Some files hide a quadratic objective here, which must be refused.
            if sum(1 for _ in lines.records("ENDATA")) or lines.header:
                draft.warn("ENDATA", "the text after ENDATA is ignored", self._end)
        if lines.maximize_comment and "OBJSENSE" not in self._seen:
            if draft.writer is LP_SOLVE:
                cause = "lp_solve wrote a maximum as the minimum of the negated costs"
                draft.warn("sense", f"{cause}, so the objective has the opposite sign", lines.maximize_comment)
            elif maximize is None:
                cause = "the comment *SENSE:Maximize is only a comment, so the model is minimised"
                draft.warn("sense", f"{cause}; pass --maximize if its author meant the maximum", lines.maximize_comment)
        self._choose_objective()
        self._bound_marked_columns()
        return draft.finish([self._row(name, kind) for name, kind in self._kinds.items() if kind != "N"], maximize)

    def _section(self, section: str, *arguments: str) -> None:
        draft = self._draft
        section = "OBJSENSE" if section == "OBJSENS" else section
        if section in self._seen:
            draft.fail(f"section {section} appears twice")
        self._seen.add(section)
        if section == "NAME":
            draft.name = " ".join(arguments)
            if "OBJSENSE" in draft.name.upper().split()[1:]:
                draft.warn("name", "OBJSENSE on the NAME line is read as part of the name; give it a line of its own")
            self._expect_no_records(section)
        elif section == "OBJSENSE":
            sense = self._argument(section, arguments)
            if sense.upper() not in _SENSES:
                draft.fail(f"OBJSENSE must be MAX or MIN, not {quoted(sense)}")
            draft.maximize = _SENSES[sense.upper()]
            self._expect_no_records(section)
        elif section == "OBJNAME":
            self._objective = self._argument(section, arguments)
            self._declared_at[section] = draft.line
            self._expect_no_records(section)
        elif section in ("ROWS", "LAZYCONS"):
            self._read_rows(section)
        elif section == "COLUMNS":
            self._matrix.read(self._lines)
        elif section == "BOUNDS":
            self.bounds.read(self._lines)
        else:
            self._read_sides(section)

    def _argument(self, section: str, arguments: tuple[str, ...]) -> str:
        """What stands after a header, on its line or the next."""
        words = list(arguments) or next(self._lines.records(section), [])
        if not words:
            self._draft.fail(f"{section} has no value")
        return " ".join(words)

    def _expect_no_records(self, section: str) -> None:
        for fields in self._lines.records(section):
            self._draft.fail(f"expected a section such as ROWS, found {quoted(' '.join(fields))}")

    def _read_rows(self, section: str) -> None:
        draft = self._draft
        if section == "LAZYCONS":
            draft.warn("lazy", "lazy constraints are read as ordinary rows")
        for fields in self._lines.records(section):
            if len(fields) != 2 and len(fields := before_comment(fields, 2, ())) != 2:
                draft.fail(f"expected a row type and a name, found {quoted(' '.join(fields))}")
            kind, name = fields[0].upper(), fields[1]
            if kind not in ("N", "L", "G", "E"):
                draft.fail(f"row {quoted(name)} has the unknown type {quoted(fields[0])}")
            if name in self._kinds:
                draft.fail(f"row {quoted(name)} is declared twice")
            self._kinds[name] = kind
            self._matrix.rows[name] = {}
            self._declared_at[name] = draft.line

    def _read_sides(self, section: str) -> None:
        draft, values, sets = self._draft, self._sides[section], Sets(section, self._draft)
        for fields in self._lines.records(section):
            if self._may_have_comments:
                fields = before_comment(fields, 1, self._kinds)
            set_name = fields.pop(0) if len(fields) % 2 else ""
            self._matrix.check_pairs(fields, section)
            counts = sets.counts(set_name)
            for position in range(0, len(fields), 2):
                name, text = fields[position], fields[position + 1]
                is_free = self._kinds[name] == "N"
                value = draft.number(text) if is_free and section == "RHS" else draft.limit(text)
                if not counts:
                    continue
                if name in values:
                    draft.fail(f"row {quoted(name)} has a second entry in {section}")
                values[name] = value
                self._declared_at[name] = draft.line
                if is_free and section == "RANGES":
                    draft.warn("free range", f"the range on the N row {quoted(name)} is ignored")

    def _choose_objective(self) -> None:
        draft = self._draft
        free_rows = [name for name, kind in self._kinds.items() if kind == "N"]
        if self._objective is not None and self._objective not in free_rows:
            draft.line = self._declared_at["OBJNAME"]
            draft.fail(f"OBJNAME names {quoted(self._objective)}, which is not an N row")
        if not free_rows:
            return
        objective = self._objective or free_rows[0]
        draft.costs = self._matrix.rows[objective]
        for name in free_rows:
            draft.line = self._declared_at[name]
            if name != objective:
                draft.warn("free row", f"the N row {quoted(name)} is dropped; the objective is {quoted(objective)}")
            elif (side := self._sides["RHS"].get(name)) and isinstance(side, Fraction):
                is_added = draft.writer is GLPK or (draft.writer is LP_SOLVE and not draft.maximize)
                draft.constant = side if is_added else -side
                cause = f"the RHS of the objective row {quoted(name)} is read as"
                if is_added:
                    meant = f"as {draft.writer.name} meant it; most solvers negate it"
                    draft.warn("constant", f"{cause} the objective's constant, {meant}")
                else:
                    draft.warn("constant", f"{cause} minus the objective's constant; some solvers add it or drop it")

    def _bound_marked_columns(self) -> None:
        draft = self._draft
        lower, upper = draft.bounds["lower"], draft.bounds["upper"]
        for name, line in self._matrix.marked.items():
            column = draft.columns[name]
            draft.integers.add(column)
            if column in upper:
                continue
            if column in lower:
                cause = f"the integer column {quoted(name)} has only a lower bound and is read as unbounded above"
                draft.warn("marked lower", f"{cause}; some solvers give it the upper bound 1", line)
            else:
                upper[column] = ONE
                draft.warn("marked", f"the integer column {quoted(name)} has no bounds, so it lies in [0, 1]", line)

    def _row(self, name: str, kind: str) -> Row:
        entries = self._matrix.rows[name]
        if name in self._matrix.rows_with_zeros:
            entries = without_zeros(entries)
        side, width = self._sides["RHS"].get(name, ZERO), self._sides["RANGES"].get(name)
        if width is None and type(side) is Fraction:
            return Row(name, entries, None if kind == "L" else side, None if kind == "G" else side)
        draft = self._draft
        draft.line = self._declared_at[name]
        lower = None if kind == "L" else draft.bound("lower", side, "row", name)
        upper = None if kind == "G" else draft.bound("upper", side, "row", name)
        if width is not None:
            if isinstance(side, Infinity):
                draft.fail(f"row {quoted(name)} has a range but no finite right-hand side")
            is_negative = width is Infinity.MINUS if isinstance(width, Infinity) else width < 0
            if kind == "L" or (kind == "E" and is_negative):
                lower = None if isinstance(width, Infinity) else side - abs(width)
            else:
                upper = None if isinstance(width, Infinity) else side + abs(width)
        return Row(name, entries, lower, upper)
