"""HiGHS: raw, sparse and pretty solution files, and basis files."""

import re
from collections import deque
from collections.abc import Sequence

from btb_exact.solutions.listing import Entry, Listing, Record, Source, is_count, split_last
from btb_exact.solutions.precision import Precision
from btb_exact.solutions.statements import claim_in, read_aside, state_status
from btb_exact.solver.basis import Status

_Lines = deque[tuple[int, str]]

_CODES = {"0": Status.LOWER, "1": Status.BASIC, "2": Status.UPPER, "3": Status.LOWER, "4": Status.LOWER}
_LABELS = {"BS": Status.BASIC, "UB": Status.UPPER} | dict.fromkeys(("LB", "FX", "FR", "NB"), Status.LOWER)
_COUNT = re.compile(r"#\s*(columns|rows)\s+(-?)([0-9]{1,11})(\s+sparse)?", re.IGNORECASE)
_BASIS_HEADER = re.compile(r"HiGHS(?:_basis_file)?\s+v([12])", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?(inf|nan|[0-9.]+(e[+-]?[0-9]+)?)", re.IGNORECASE)


def read_raw(source: Source) -> Listing | None:
    if _heading(source.lines[0][1]) != "model status":
        return None
    lines = deque(source.lines[1:])
    listing = Listing(source, "HiGHS solution", Precision(15, places=13), complete=True)
    listing.claim, parts, sections = claim_in(_take(source, lines, "the status")[1]), listing.parts, set()
    while lines:
        number, line = lines.popleft()
        if _heading(line) in sections:
            raise source.error("the section appears twice", number)
        sections.add(_heading(line))
        if _heading(line) == "# primal solution values":
            if _holds_values(source, lines, listing):
                parts["primal"] = _vector(listing, lines, "columns")
                if listing.complete and lines and _COUNT.fullmatch(lines[0][1]):
                    parts["activities"] = _vector(listing, lines, "rows")
        elif _heading(line) == "# dual solution values":
            if _holds_values(source, lines, listing):
                parts["reduced_costs"] = _vector(listing, lines, "columns")
                parts["dual"] = _vector(listing, lines, "rows")
        elif _heading(line) == "# basis":
            _basis(source, lines, listing)
        else:
            raise source.unexpected("a section of a HiGHS solution", number, line)
    return listing


def read_basis(source: Source) -> Listing | None:
    if not _BASIS_HEADER.fullmatch(source.lines[0][1]):
        return None
    lines = deque(source.lines)
    listing = Listing(source, "HiGHS basis", complete=True)
    _basis(source, lines, listing)
    if lines:
        raise source.unexpected("the end of the file", *lines[0])
    return listing


def read_pretty(source: Source) -> Listing | None:
    if [line.lower().split()[0] for _, line in source.lines[:2]] != ["columns", "index"]:
        return None
    listing = Listing(source, "HiGHS pretty solution", Precision(6))
    tables: dict[str, list[Record]] = {"columns": [], "rows": []}
    table, headings = tables["columns"], ["name"]
    for number, line in source.lines:
        label, _, rest = line.partition(":")
        if line.lower() in tables:
            table = tables[line.lower()]
        elif line.lower().startswith("index"):
            headings = line.lower().split()
        elif is_count(line.split()[0]):
            table.append(_pretty_record(source, headings, number, line))
        elif _heading(label) == "model status":
            state_status(listing, claim_in(rest), number)
        elif _heading(label) == "objective value":
            listing.state_objective(number, rest)
        elif listing.claim is None:
            raise source.unexpected("a line of a HiGHS table", number, line)
        else:
            read_aside(listing, number, line)
    if listing.claim is None:
        raise source.truncated("the model status")
    return listing.with_tables(tables["columns"], tables["rows"])


def _pretty_record(source: Source, headings: list[str], number: int, line: str) -> Record:
    """Blank cells leave no field, so each field is told by its looks."""
    rest = line.split()[1:]
    fields = deque(rest)
    status = _LABELS[fields.popleft().upper()] if fields and fields[0].upper() in _LABELS else None
    numbers: list[str] = []
    while len(fields) > ("name" in headings) and len(numbers) < 4 and _NUMBER.fullmatch(fields[0]):
        numbers.append(fields.popleft())
    if "type" in headings and fields:
        fields.popleft()
    name = line.split(None, 1 + len(rest) - len(fields))[-1] if fields else ""
    if len(numbers) < 2 or bool(fields) != ("name" in headings):
        raise source.unexpected("bounds, values and a name", number, line)
    value, multiplier = [*numbers[2:], None, None][:2]
    return Record(name, number, value, multiplier, status)


def _heading(line: str) -> str:
    return " ".join(line.lower().split())


def _take(source: Source, lines: _Lines, wanted: str) -> tuple[int, str]:
    if not lines:
        raise source.truncated(wanted)
    return lines.popleft()


def _holds_values(source: Source, lines: _Lines, listing: Listing) -> bool:
    number, line = _take(source, lines, "the values")
    if line.lower() == "none":
        return False
    if line.lower() not in ("feasible", "infeasible"):  # These words describe the point, and not the model.
        read_aside(listing, number, line)
    while lines and not lines[0][1].startswith("#"):
        number, line = lines.popleft()
        label, *fields = line.split()
        if label.lower() == "objective" and len(fields) == 1:
            listing.state_objective(number, fields[0])
        else:
            read_aside(listing, number, line)
    return True


def _count(source: Source, lines: _Lines, what: str) -> tuple[int, bool]:
    """How many entries follow, and whether they are the nonzeros only."""
    number, line = _take(source, lines, f"the {what}")
    match = _COUNT.fullmatch(line)
    if match is None or match[1].lower() != what:
        raise source.unexpected(f"'# {what.title()}' and a count", number, line)
    return int(match[3]), bool(match[2] or match[4])


def _vector(listing: Listing, lines: _Lines, what: str) -> list[Entry]:
    """Old releases write bare values where a model has no names."""
    source, part = listing.source, []
    count, sparse = _count(source, lines, what)
    listing.complete &= not sparse
    for _ in range(count):
        number, line = _take(source, lines, f"all {count} {what} are listed")
        fields = ["", line] if not sparse and _NUMBER.fullmatch(line) else split_last(line, 2 if sparse else 1)
        if fields is None or _COUNT.fullmatch(line) or _heading(line) in ("# dual solution values", "# basis"):
            raise source.unexpected(f"a name and a value for each of {count} {what}", number, line)
        if sparse and is_count(fields[2]) and source.columns.is_placeholder(fields[0], int(fields[2])):
            fields[0] = source.columns.names[int(fields[2])]
        part.append(Entry(fields[0], number, fields[1]))
    return part


def _basis(source: Source, lines: _Lines, listing: Listing) -> None:
    number, line = _take(source, lines, "the basis")
    header = _BASIS_HEADER.fullmatch(line)
    if header is None:
        raise source.unexpected("'HiGHS_basis_file v2'", number, line)
    if _take(source, lines, "the basis")[1].lower() == "none":
        return
    for what, part, members in (("columns", "column_statuses", source.columns), ("rows", "row_statuses", source.rows)):
        codes = _vector(listing, lines, what) if header[1] == "2" else _bare_codes(source, lines, what, members.names)
        listing.parts[part] = [Entry(name, line, source.decode(_CODES, str(code), line)) for name, line, code in codes]


def _bare_codes(source: Source, lines: _Lines, what: str, names: Sequence[str]) -> list[Entry]:
    """Version 1 has no names: one line of codes in the model's order."""
    count, _ = _count(source, lines, what)
    number, line = _take(source, lines, f"the codes of the {what}") if count else (None, "")
    codes = line.split()
    if len(codes) != len(names):
        raise source.error(f"the basis has {len(codes)} {what}, but the model has {len(names)}", number)
    return [Entry(name, number, code) for name, code in zip(names, codes, strict=True)]
