"""The lines of an MPS file, sorted into section headers and records of fields."""

import re
from collections.abc import Callable, Container, Iterator

from certificates.errors import quoted
from certificates.readers.draft import Draft
from certificates.text import numbered_lines

_UNSUPPORTED = {
    "QUADOBJ": "a quadratic objective",
    "QMATRIX": "a quadratic objective",
    "DMATRIX": "a quadratic objective",
    "QSECTION": "quadratic terms",
    "QCMATRIX": "a quadratic row",
    "CSECTION": "a cone",
    "SOS": "special ordered sets",
    "SETS": "special ordered sets, SOS",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "a piecewise-linear objective",
    "PWL": "piecewise-linear constraints",
    "SCENARIOS": "several scenarios",
    "USERCUTS": "cuts for the integer problem",
}
_WITH_ARGUMENTS = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
_SECTIONS = {*_WITH_ARGUMENTS, "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA", *_UNSUPPORTED}
_TABLES = ("ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS")

# Fields start in columns 2, 5, 15, 25, 40 and 50. A last number may overflow its field.
_FIXED_RECORD = r" (..) (.{8})  (.{8})  (?:(.{12})   (.{8})  )? *+(\S*+) *+"
_FIXED_WIDTH = 61
_VALUE_OR_MARKER = re.compile(r"[-+]?(\.?[0-9][-+0-9.,/ed]*|inf|infinity)$|'MARKER'", re.IGNORECASE)

Line = tuple[int, str]
Shortcut = Callable[[Iterator[Line]], Iterator[Line]]
"""Reads the lines of the most usual shape itself, for speed alone, and passes on all others."""


class MpsLines:
    def __init__(self, text: str, draft: Draft, fixed: bool) -> None:
        self.header: list[str] = []
        """The fields of the header that ended the last call of `records`; empty at the end of the file."""
        self.maximize_comment: int | None = None
        """The line of the comment that PuLP or lp_solve writes in place of OBJSENSE."""
        self._lines = numbered_lines(text)
        self._draft = draft
        self._fixed = fixed

    def records(self, section: str, shortcut: Shortcut = iter) -> Iterator[list[str]]:
        """The records up to the next header. Blank fields are left out, except a fixed-format column or bound set."""
        draft = self._draft
        in_table = section in _TABLES
        fixed = self._fixed and in_table
        for draft.line, line in self._lines if fixed else shortcut(self._lines):
            fields = line.split()
            if not fields:
                continue
            if line[0] != " " or len(fields) == 1 or not in_table:
                if line[0] == "*" or (fields[0][0] == "*" and not in_table) or _is_remark(line, fields, section):
                    if "".join(fields).upper().startswith(("*SENSE:MAX", "*<METAORIGSENSE='MAX'")):
                        self.maximize_comment = draft.line
                    continue
                if self._is_header(fields, line[0].isspace(), section):
                    self.header = [fields[0].upper(), *fields[1:]]
                    return
            yield self._fixed_fields(line, section) if fixed else fields
        self.header = []

    def _is_header(self, fields: list[str], indented: bool, section: str) -> bool:
        """Free-format records may start in column 1 and headers may be indented, so the field count decides too."""
        word = fields[0].upper()
        if word not in _SECTIONS:
            if len(fields) == 1 and not indented and section in _TABLES:
                self._draft.fail(f"unknown section {quoted(fields[0])}")
            return False
        if word in _UNSUPPORTED and len(fields) <= 2 and not (indented and section == "OBJNAME"):
            self._draft.refuse(f"section {word} ({_UNSUPPORTED[word]})")
        if word in _WITH_ARGUMENTS and (section not in _TABLES or (len(fields) <= 2 and word != "NAME")):
            return True
        if len(fields) > 1 and not indented and word in _TABLES and word != section:
            self._draft.warn(
                "header", f"this line starts with {quoted(fields[0])} but is read as a record of {section}"
            )
        return len(fields) == 1 and word not in _UNSUPPORTED

    def _fixed_fields(self, line: str, section: str) -> list[str]:
        for start in (14, 39):
            if line.startswith("  $" if section == "ROWS" else "  $ ", start - 2):
                line = line[:start]
        match = re.fullmatch(_FIXED_RECORD, line.ljust(_FIXED_WIDTH))
        if match is None or "\t" in line:
            self._draft.fail(f"{quoted(line.strip())} does not keep to the columns of fixed MPS, as earlier lines do")
        kind, name, *rest = (field.strip() for field in match.groups(""))
        if bool(kind) != (section in ("ROWS", "LAZYCONS", "BOUNDS")):
            self._draft.fail(f"columns 2 and 3 of this fixed MPS line do not suit section {section}")
        if section == "COLUMNS":
            return [name, *filter(None, rest)]
        if section == "BOUNDS":
            return [kind, name, *filter(None, rest)]
        return list(filter(None, (kind, name, *rest)))


class Sets:
    """The named sets of RHS, RANGES or BOUNDS, of which only the first counts."""

    def __init__(self, section: str, draft: Draft) -> None:
        self.first: str | None = None
        self.last = ""
        self._section = section
        self._draft = draft

    def counts(self, name: str) -> bool:
        """Whether the next record, of the set `name`, counts. A blank name continues the set above."""
        self.last = name or self.last
        if self.first is None:
            self.first = self.last
        if self.last != self.first:
            cause = f"only the first {self._section} set, {quoted(self.first)}, counts"
            self._draft.warn(self._section, f"{cause}; the entry of set {quoted(self.last)} is ignored")
        return self.last == self.first


def _is_remark(line: str, fields: list[str], section: str) -> bool:
    """A $ in column 1 opens a comment, unless it starts the name in a free-format record such as "$x cost 2"."""
    may_be_record = section in ("COLUMNS", "RHS", "RANGES") and any(map(_VALUE_OR_MARKER.match, fields[1:3]))
    return line[0] == "$" and (fields[0] == "$" or not may_be_record)


def before_comment(fields: list[str], start: int, names: Container[str]) -> list[str]:
    """From field `start` on, a $ opens a comment, unless the field is a declared name."""
    for position in range(start, len(fields)):
        if fields[position].startswith("$") and fields[position] not in names:
            return fields[:position]
    return fields
