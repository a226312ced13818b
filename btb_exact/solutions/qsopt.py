"""QSopt_ex: the file of `esolver -O`."""

import re

from btb_exact.solutions.listing import Entry, Listing, Source
from btb_exact.solutions.precision import Precision
from btb_exact.solutions.statements import claim_in, read_aside

_STATUS = re.compile(r"status\s*=\s*([a-z_ ]+)", re.IGNORECASE)
_PREAMBLE = re.compile(r"status|value\s*=", re.IGNORECASE)
_SECTIONS = {"VARS:": "primal", "REDUCED COST:": "reduced_costs", "PI:": "dual", "SLACK:": "slacks"}


def read(source: Source) -> Listing | None:
    status = _STATUS.fullmatch(source.lines[0][1])
    if status is None or not all(line.upper() in _SECTIONS or _PREAMBLE.match(line) for _, line in source.lines[1:2]):
        return None
    listing = Listing(source, "QSopt_ex solution", Precision(exact=True), claim_in(status[1]))
    listing.omits_zero_duals = listing.from_simplex = True
    section = None
    for number, line in source.lines[1:]:
        name, equals, value = (field.strip() for field in line.rpartition("="))
        if line.upper() in _SECTIONS:
            section = listing.parts.setdefault(_SECTIONS[line.upper()], [])
        elif section is not None and equals:
            section.append(Entry(name, number, value))
        elif section is None and name.lower() == "value":
            listing.state_objective(number, value)
        elif section is None and line.lower().startswith("status"):
            read_aside(listing, number, line)
        else:
            raise source.unexpected("'name = value'", number, line)
    if listing.parts and "slacks" not in listing.parts:  # What is cut off would be read as zero.
        raise source.truncated("the section 'SLACK:'")
    listing.parts["slacks"] = [_signed(entry, source) for entry in listing.parts.get("slacks", [])]
    return listing


def _signed(slack: Entry, source: Source) -> Entry:
    """QSopt_ex measures the slack of a row with no upper bound the other way."""
    position, text = source.rows.find(slack.name), str(slack.content)
    if position is None or source.model.rows[position].upper is not None:
        return slack
    return Entry(slack.name, slack.line, text[1:] if text.startswith("-") else f"-{text}")
