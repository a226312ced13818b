"""lp_solve: the report that it prints, at any level of detail from -S1 to -S7."""

import re

from btb_exact.solutions.listing import Listing, Part, Source, split_last
from btb_exact.solutions.precision import Precision
from btb_exact.solutions.statements import read_aside
from certificates.numbers import is_number

_OPENING = re.compile(r"Value of objective function:.*|This problem is (infeasible|unbounded)")
_HEADING = re.compile(
    r"Actual values of the (variables|constraints):|(Dual) values with .* limits:|Objective f.* limits:"
)
_SUBHEADING = re.compile(r"(Dual value\s*)?(From\s+Till(\s+FromValue)?)?")


def read(source: Source) -> Listing | None:
    """With -i, lp_solve also prints each improved solution of an integer model. The last one counts."""
    starts = [k for k, (_, line) in enumerate(source.lines) if _OPENING.fullmatch(line)]
    if not starts or not (len(source.lines) == 1 or any(_HEADING.fullmatch(line) for _, line in source.lines)):
        return None
    listing = Listing("lp_solve report", Precision(6), from_simplex=True)
    if len(starts) > 1:
        listing.notes.append(f"{source.name} holds {len(starts)} solutions, of which the last is judged")
    parts: dict[str | None, Part] = {}
    table = None
    for k, (number, line) in enumerate(source.lines):
        figures = split_last(line, 1 if table in ("variables", "constraints") else 3)
        if heading := _HEADING.fullmatch(line):
            table = heading[1] or heading[2] or "cost ranges"
            parts[table] = Part()
        elif table and figures and all(map(is_number, figures[1:])) and k not in starts:
            parts[table].add(figures[0], number, figures[1])
        elif k in starts[:-1]:
            table = None
        elif not _SUBHEADING.fullmatch(line):
            table = None
            read_aside(source, listing, number, line)
    listing.primal, listing.activities = parts.get("variables"), parts.get("constraints")
    if "cost ranges" in parts:
        listing.notes.append(f"{source.name}: the sensitivity ranges are not checked")
    if "Dual" in parts:
        listing.dual, listing.reduced_costs = _rows_and_columns(source, parts["Dual"])
    if listing.primal is not None:  # Presolve removes columns from the report, and -ia those that are zero.
        listing.omitted_columns = source.columns.absent_from(entry.name for entry in listing.primal.entries)
    return listing


def _rows_and_columns(source: Source, multipliers: Part) -> tuple[Part, Part]:
    """One table lists the rows and then the columns, and a row may have the name of a column."""
    rows, columns, seen = Part(), Part(), set()
    for entry in multipliers.entries:
        may_be_row = not columns.entries and entry.name not in seen
        is_row = may_be_row and (source.rows.find(entry.name) is not None or source.columns.find(entry.name) is None)
        (rows if is_row else columns).entries.append(entry)
        seen.add(entry.name)
    return rows, columns
