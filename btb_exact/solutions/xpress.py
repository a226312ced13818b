"""FICO Xpress: the solution files .slx, .prt and .asc.

The last two do not say whether an equation is basic, so they give no basis. The file .bss is an MPS basis.
"""

import csv
import re
from fractions import Fraction

from btb_exact.solutions.listing import Listing, Record, Source, split_last
from btb_exact.solutions.mps_basis import records
from btb_exact.solutions.precision import Precision
from btb_exact.solutions.statements import read_aside

_PARTS = {"C": "primal", "S": "slacks", "D": "dual", "R": "reduced_costs"}
_OUTPUT_TOLERANCE = Fraction(1, 10**5)
_PRINTED = re.compile(r"([CNLGER]) +[0-9]+  (.*\S) +[A-Z*]{2}((?: +[-+.0-9E]+){3,4})")
_LAYOUT = re.compile(
    r"(Problem|Solution) Statistics|Matrix.*|(Objective|RHS)( \S+)?|Problem has .* columns|M\w+ performed"
    r"|(Rows|Columns) Section|Number +(Row|Column) .*"
)
_ASCII = re.compile(r'[0-9]+,".*","[CNLGER]","[A-Z*]{2}"(,[^,]+){5,6}')


def read_slx(source: Source) -> Listing | None:
    openings = [line.split()[0] for _, line in source.lines[:9] if not line.startswith("*")]
    if len(openings) < 2 or openings[0] != "NAME" or openings[1] not in _PARTS:
        return None
    listing = Listing(source, "Xpress solution", Precision(15), complete=True)
    for number, line in records(listing):
        fields = split_last(line[1:].strip(), 1)
        if fields is None or line.split()[0] not in _PARTS:
            raise source.unexpected("C, S, D or R, a name and a value", number, line)
        listing.add(_PARTS[line[0]], fields[0], number, fields[1])
    return listing


def read_report(source: Source) -> Listing | None:
    if source.lines[0][1] != "Problem Statistics":
        return None
    listing = Listing(source, "Xpress report", Precision(6, places=6, zero_below=_OUTPUT_TOLERANCE))
    columns: list[Record] = []
    rows: list[Record] = []
    for number, line in source.lines:
        if record := _PRINTED.fullmatch(line):
            value, _, multiplier = record[3].split()[:3]
            (columns if record[1] == "C" else rows).append(Record(record[2], number, value, multiplier))
        elif not _LAYOUT.fullmatch(line):
            read_aside(listing, number, re.sub(r" after +[0-9]+ iterations", "", line))
    listing.note("its slacks are not checked, but its activities are")
    return listing.with_tables(columns, rows)


def read_ascii(source: Source) -> Listing | None:
    if not _ASCII.fullmatch(source.lines[0][1]):
        return None
    columns: list[Record] = []
    rows: list[Record] = []
    for number, line in source.lines:
        if not _ASCII.fullmatch(line) or len(cells := next(csv.reader([line]))) < 9:
            raise source.unexpected("a row or column with its figures", number, line)
        (columns if cells[2] == "C" else rows).append(Record(cells[1].strip(), number, cells[4], cells[8]))
    listing = Listing(source, "Xpress ASCII solution", Precision(15, zero_below=_OUTPUT_TOLERANCE))
    listing.note("its slacks are not checked, but its activities are")
    return listing.with_tables(columns, rows)
