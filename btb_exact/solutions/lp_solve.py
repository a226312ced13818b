"""lp_solve: the report that it prints, at any level of detail from -S1 to -S7."""

import re

from btb_exact.solutions.listing import Entry, Listing, Source, split_last
from btb_exact.solutions.precision import Precision
from btb_exact.solutions.statements import read_aside
from certificates.numbers import is_number

_OPENING = re.compile(r"Value of objective function:.*|This problem is (infeasible|unbounded)")
_HEADING = re.compile(
    r"Actual values of the (?:(?P<primal>variables)|(?P<activities>constraints)):"
    r"|(?P<multipliers>Dual values with .* limits:)|(?P<cost_ranges>Objective f.* limits:)"
)
_SUBHEADING = re.compile(r"(Dual value\s*)?(From\s+Till(\s+FromValue)?)?")


def read(source: Source) -> Listing | None:
    """With -i, lp_solve also prints each improved solution of an integer model. The last one counts."""
    starts = [k for k, (_, line) in enumerate(source.lines) if _OPENING.fullmatch(line)]
    if not starts or not (len(source.lines) == 1 or any(_HEADING.fullmatch(line) for _, line in source.lines)):
        return None
    listing = Listing(source, "lp_solve report", Precision(6), from_simplex=True)
    if len(starts) > 1:
        listing.note(f"it holds {len(starts)} solutions, of which the last is judged")
    parts, table = listing.parts, None
    for k, (number, line) in enumerate(source.lines):
        figures = split_last(line, 1 if table in ("primal", "activities") else 3)
        if heading := _HEADING.fullmatch(line):
            table = str(heading.lastgroup)
            parts[table] = []
        elif table and figures and all(map(is_number, figures[1:])) and k not in starts:
            listing.add(table, figures[0], number, figures[1])
        elif k in starts[:-1]:
            table = None
        elif not _SUBHEADING.fullmatch(line):
            table = None
            read_aside(listing, number, line)
    if parts.pop("cost_ranges", None) is not None:
        listing.note("the sensitivity ranges are not checked")
    if "multipliers" in parts:
        parts["dual"], parts["reduced_costs"] = _rows_and_columns(source, parts.pop("multipliers"))
    if "primal" in parts:  # Presolve removes columns from the report, and -ia those that are zero.
        listing.omitted_columns = source.columns.absent_from(entry.name for entry in parts["primal"])
    return listing


def _rows_and_columns(source: Source, multipliers: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """One table lists the rows and then the columns, and a row may have the name of a column."""
    seen = set()
    for k, (name, _, _) in enumerate(multipliers):
        if name in seen or (source.rows.find(name) is None and source.columns.find(name) is not None):
            return multipliers[:k], multipliers[k:]
        seen.add(name)
    return multipliers, []
