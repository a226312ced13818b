"""MPS basis files, as SoPlex, CBC, QSopt_ex, CPLEX, Gurobi, Xpress and lp_solve write them."""

import re
from collections.abc import Iterator

from btb_exact.solutions.listing import Entry, Listing, Source
from btb_exact.solutions.range_slacks import is_ranged
from btb_exact.solutions.statements import read_aside
from btb_exact.solver.basis import Status
from certificates import InputError
from certificates.errors import quoted

_SIDES_OF_ROW = {"XU": Status.UPPER, "XL": Status.LOWER}
_SIDES_OF_SLACK = {"XU": Status.LOWER, "XL": Status.UPPER}
_COLUMN_STATUSES = {"UL": Status.UPPER, "LL": Status.LOWER} | dict.fromkeys(("BS", *_SIDES_OF_ROW), Status.BASIC)
_GUROBI_TITLE = re.compile(r"[0-9] Variables [0-9]+ Constraints$")
_LP_SOLVE_TITLE = re.compile(r"Rows [0-9]+ Cols [0-9]+ Iters [0-9]+$")
_USUAL_TITLE = re.compile(r"\sVALUES$|\sIterations [0-9]+ +Rows [0-9]+ +Cols [0-9]+$|^NAME  soplex\.bas$")
"""These are the titles of CBC, CPLEX and SoPlex, whose letters name the side of the row itself."""
_XPRESS_FRAME = re.compile(r"NAME {10}.{63}  ?\nENDATA  ?")
"""Xpress pads the model's name to 64 characters, and puts a space after ENDATA."""


def read(source: Source) -> Listing | None:
    lines = [line for _, line in source.raw_lines() if not line.lstrip().startswith("*")]
    keys = [line.split()[0].upper() for line in lines[:2]]
    if keys[:1] != ["NAME"] or not set(keys[1:]) <= {*_COLUMN_STATUSES, "ENDATA"}:
        return None
    listing = Listing(source, "MPS basis", parts={"column_statuses": [], "row_statuses": []})
    spaced_columns = {column.name for column in source.model.columns if " " in column.name}
    spaced_rows = {row.name for row in source.model.rows if " " in row.name}
    is_xpress = bool(_XPRESS_FRAME.fullmatch(f"{lines[0]}\n{lines[-1]}"))
    sides = _SIDES_OF_SLACK if is_xpress else _SIDES_OF_ROW
    for number, line in records(listing):
        key = line.split()[0].upper()
        status = source.decode(_COLUMN_STATUSES, key, number)
        column, rest = _take_name(line[len(key) :], spaced_columns)
        row, after_row = _take_name(rest, spaced_rows)
        if not column or (key in sides and not row):
            raise source.unexpected("a column and a row" if key in sides else "a column", number, line)
        if (key, row) == ("BS", "_dummy_"):  # CBC's record for a free column that is not basic.
            status = Status.LOWER
        listing.add("column_statuses", column, number, status)
        if key in sides:
            listing.add("row_statuses", row, number, sides[key])
        if after_row if key in sides or row == "_dummy_" else rest:
            listing.note("the values beside the basis are not read, since it is solved exactly")
    title = lines[0].strip()
    if is_xpress:
        listing.format = "Xpress basis"
    elif _GUROBI_TITLE.search(title):
        listing.first_number, listing.slacks_for_ranges = 0, True
    elif _LP_SOLVE_TITLE.search(title):
        listing.format, listing.refusal = "lp_solve basis", _refusal_of_ranges(source, listing.parts["row_statuses"])
    else:
        listing.sides_in_doubt = not _USUAL_TITLE.search(title)
    return listing


def records(listing: Listing) -> Iterator[tuple[int, str]]:
    """The lines between NAME and ENDATA. Comments, and whatever follows ENDATA, are read as free text."""
    has_begun = has_ended = False
    for number, line in listing.source.lines:
        if line.startswith("*") or has_ended:
            if not line.startswith(("* ENCODING=", "* Names escaped using: @")):
                read_aside(listing, number, line)
        elif line.split()[0].upper() == "ENDATA":
            has_ended = True
        elif has_begun:
            yield number, line
        else:
            has_begun = True
    if not has_ended:
        raise listing.source.truncated("ENDATA")


def _refusal_of_ranges(source: Source, rows: list[Entry]) -> InputError | None:
    """lp_solve's letter tells the side of a ranged row only with the row's type, which the model does not keep."""
    for entry in rows:
        position = source.rows.find(entry.name)
        if position is not None and is_ranged(row := source.model.rows[position]):
            cause = f"lp_solve's basis does not say at which side the ranged row {quoted(row.name)} is"
            return source.error(f"{cause}; audit its values instead", entry.line)
    return None


def _take_name(text: str, spaced: set[str]) -> tuple[str, str]:
    """Not every writer keeps to the fixed columns, so a name ends at a space unless the model says otherwise."""
    text = text.lstrip()
    field = text[:8].rstrip()
    if field in spaced:
        return field, text[8:]
    name, *rest = text.split(None, 1) or [""]
    return name, "".join(rest)
