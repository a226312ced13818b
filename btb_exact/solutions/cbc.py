"""CBC and Clp: the file of the `solution` command, with or without rows, or as CSV."""

import re
from fractions import Fraction

from btb_exact.solutions.listing import Listing, Record, Source, is_count, split_last
from btb_exact.solutions.precision import Precision, likely_digits
from btb_exact.solutions.statements import claim_in
from certificates.numbers import is_number

_SUMMARY = re.compile(r"(.{1,200}?)\s-\s+objective\s+value\s+(\S+)", re.IGNORECASE)
_DIGITS = 8


def read(source: Source) -> Listing | None:
    first, heading = source.lines[0]
    summary = _SUMMARY.fullmatch(heading)
    if summary is None or "=" in heading or heading.startswith("#"):
        return None
    tables: list[list[Record]] = [[]]
    previous, was_row = -1, False
    for number, line in source.lines[1:]:
        index, *rest = line.removeprefix("**").split(None, 1) or [""]
        fields = split_last(rest[0], 2) if rest else None
        if fields is None or not is_count(index):
            raise source.unexpected("an index, a name, a value and a dual", number, line)
        is_column, is_row = (names.find(fields[0]) is not None for names in (source.columns, source.rows))
        # No line says that the rows are over. Where zeros are left out, the index need not even fall.
        if int(index) <= previous or (len(tables) == 1 and was_row and is_column and not is_row):
            if len(tables) == 2:
                raise source.error("the indices start again for a second time", number)
            tables.append([])
        previous, was_row = int(index), is_row and not is_column
        tables[-1].append(Record(fields[0], number, fields[1], fields[2]))
    # Development builds keep 15 digits.
    shown = likely_digits(str(text) for table in tables for r in table for text in (r.value, r.multiplier))
    precision = Precision(max((_DIGITS, *shown)), omitted_below=Fraction(1, 10**8))
    listing = Listing(source, "CBC solution", precision, claim_in(summary[1]), first_number=0, from_simplex=True)
    listing.state_objective(first, summary[2])
    if len(tables) == 1:
        listing.omitted_columns = _hidden_columns(source, tables[0])
    return listing.with_tables(tables[-1], tables[0] if len(tables) == 2 else None, complete=False)


def _hidden_columns(source: Source, columns: list[Record]) -> frozenset[int]:
    """`printingOptions integer` leaves out every continuous column, and the file does not say that it was used."""
    integers = source.model.integers
    if integers and all(source.columns.find(record.name) in integers for record in columns):
        return frozenset(range(len(source.model.columns))).difference(integers)
    return frozenset()


def read_csv(source: Source) -> Listing | None:
    """Anyone may head a table so. It is CBC's only if it lists every column in order, printed as CBC would."""
    if source.lines[0][1] != "name,solution" or len(source.lines) != len(source.model.columns) + 1:
        return None
    listing = Listing(source, "CBC solution as CSV", Precision(source.digits or _DIGITS), complete=True)
    for position, (number, line) in enumerate(source.lines[1:]):
        name, _, value = line.removeprefix("** ").rpartition(",")  # The stars mark a value outside its bounds.
        if source.columns.find(name) != position or not _is_printed_by_cbc(value):
            return None
        listing.add("primal", name, number, value)
    return listing


def _is_printed_by_cbc(text: str) -> bool:
    try:
        return is_number(text) and f"{float(text):.{_DIGITS}g}" == text
    except ValueError:
        return False
