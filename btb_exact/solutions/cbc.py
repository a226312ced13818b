"""CBC and Clp: the file of the `solution` command, with or without rows."""

import re

from btb_exact.solutions.listing import Entry, Listing, Records, Source, claim_in, fill, is_count, split_last
from btb_exact.solutions.precision import Precision

_SUMMARY = re.compile(r"(.{1,200}?)\s-\s+objective\s+value\s+(\S+)", re.IGNORECASE)


def read(source: Source) -> Listing | None:
    first, heading = source.lines[0]
    summary = _SUMMARY.fullmatch(heading)
    if summary is None or "=" in heading:
        return None
    listing = Listing("CBC solution", Precision(8), claim_in(summary[1]), Entry("objective", first, summary[2]))
    tables, previous = [Records(complete=False)], -1
    for number, line in source.lines[1:]:
        index, *rest = line.removeprefix("**").split(None, 1) or [""]
        fields = split_last(rest[0], 2) if rest else None
        if fields is None or not is_count(index):
            raise source.unexpected("an index, a name, a value and a dual", number, line)
        if int(index) <= previous:  # Only this shows that the rows are over and the columns begin.
            if len(tables) == 2:
                raise source.error("the indices start again for a second time", number)
            tables.append(Records(complete=False))
        previous = int(index)
        tables[-1].add(fields[0], number, fields[1], fields[2], None)
    listing.first_number = 0
    return fill(listing, tables[-1], tables[0] if len(tables) == 2 else None)
