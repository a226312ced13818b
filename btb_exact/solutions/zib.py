"""SoPlex and SCIP, which list nonzero values by name."""

import re
from fractions import Fraction

from btb_exact.solutions.answer import StatedStatus
from btb_exact.solutions.listing import Entry, Listing, Source, split_last
from btb_exact.solutions.precision import Precision
from btb_exact.solutions.statements import claim_in, read_aside, state_status

_PARTS = {"primal solution": "primal", "dual solution": "dual", "reduced costs": "reduced_costs"}
_BLOCK = re.compile(rf"({'|'.join(_PARTS)}|primal ray|dual ray)\s+\(name,\s*value\):", re.IGNORECASE)
_SOPLEX_STATUS = re.compile(r"SoPlex status\s*:.*\[([^\[]*)\]", re.IGNORECASE)
_SOPLEX_NOTHING = re.compile(r"No (primal|dual)( \(rational\))? (information|solution) available\.?", re.IGNORECASE)
_SCIP_LABELS = ("solution status:", "objective value:", "no solution available")


def read_soplex(source: Source) -> Listing | None:
    """A saved log can be read too."""
    patterns = (_BLOCK, _SOPLEX_STATUS, _SOPLEX_NOTHING)
    if not any(pattern.fullmatch(line) for _, line in source.lines for pattern in patterns):
        return None
    listing = Listing(source, "SoPlex solution", Precision(16, places=16), omits_zero_duals=True, from_simplex=True)
    blocks: dict[str, list[Entry]] = {}
    block = None
    for number, line in source.lines:
        if heading := _BLOCK.fullmatch(line):
            if heading[1].lower() in blocks:
                raise source.error(f"a second block {heading[1]!r}", number)
            block = blocks[heading[1].lower()] = []
        elif block is None:
            if status := _SOPLEX_STATUS.fullmatch(line):
                state_status(listing, claim_in(status[1]), number)
            elif not _SOPLEX_NOTHING.fullmatch(line):
                read_aside(listing, number, line)
        elif line.lower().split()[:2] == ["all", "other"]:
            listing.precision = listing.precision if "within" in line.lower() else Precision(exact=True)
            block = None
        elif fields := split_last(line, 1):
            block.append(Entry(fields[0], number, fields[1]))
        else:
            raise source.unexpected("a name and a value", number, line)
    if block is not None:
        raise source.truncated("the closing line 'All other ... are zero'")
    if "dual ray" in blocks or "primal ray" in blocks:
        ray = StatedStatus.INFEASIBLE if "dual ray" in blocks else StatedStatus.UNBOUNDED
        state_status(listing, ray, None)
        listing.note("the ray counts as a claim of its status, and is not itself checked")
    listing.parts = {part: blocks[heading] for heading, part in _PARTS.items() if heading in blocks}
    return listing


def read_scip(source: Source) -> Listing | None:
    is_labelled = [line.lower().startswith(_SCIP_LABELS) for _, line in source.lines]
    if not is_labelled[0] or not ("(obj:" in source.text or all(is_labelled)):  # A table may open so too.
        return None
    listing = Listing(source, "SCIP solution", Precision(15, omitted_below=Fraction(1, 10**9)))
    for number, line in source.lines:
        label, _, rest = line.partition(":")
        if label.lower() == "solution status":
            state_status(listing, claim_in(rest), number)
        elif label.lower() == "objective value":
            listing.state_objective(number, rest)
        elif label.lower() == "no solution available":
            listing.objectives.clear()
        elif fields := split_last(line.rpartition("(obj:")[0] or line, 1):
            listing.add("primal", fields[0], number, fields[1])
        else:
            raise source.unexpected("a name and a value", number, line)
    if listing.objectives:  # Every value may be zero.
        listing.parts.setdefault("primal", [])
    return listing
