"""GLPK: the plain file of `glpsol -w` and the report of `glpsol -o`. HiGHS imitates both."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction

from btb_exact.solutions.answer import StatedStatus
from btb_exact.solutions.listing import Entry, Listing, Records, Source, fill, is_count
from btb_exact.solutions.precision import Precision
from btb_exact.solutions.statements import claim_in, read_aside
from btb_exact.solver.basis import Status
from btb_exact.solver.linalg.rationals import to_float
from certificates import InputError, Model, Row

_CODES = {"B": Status.BASIC, "U": Status.UPPER} | dict.fromkeys("LFS", Status.LOWER)
_LABELS = {"B": Status.BASIC, "NU": Status.UPPER} | dict.fromkeys(("NL", "NF", "NS"), Status.LOWER)
_SUMMARY = re.compile(r"s\s+(bas|ipt|mip)\s+([0-9]{1,11})\s+([0-9]{1,11})((?:\s+[a-z]){1,2})\s+(\S+)", re.IGNORECASE)
_FIELDS = {"bas": 4, "ipt": 4, "mip": 3}
_RULER = re.compile(r"-{6} -{12}[- ]+")
_LAYOUT = re.compile(
    r"(Problem|Rows|Columns|Non-zeros):.*|No\. .*|[- ]*|.* conditions:|(KKT\.\w\w: +)?max\.\w+\.err.*|\w+ quality"
    r"|[A-Z ]* (IS|ARE) (WRONG|INFEASIBLE)|End of output"
)
"""These lines describe the model or the solver's own residuals, and claim nothing."""
_CANDIDATES = 4
_CLAIMS = {"ff": StatedStatus.OPTIMAL, "o": StatedStatus.OPTIMAL, "fn": StatedStatus.UNBOUNDED}


@dataclass(frozen=True)
class _Record:
    name: str
    line: int
    value: str
    multiplier: str | None
    status: Status | None
    is_free: bool = False
    first_line: int = 0


def read_plain(source: Source) -> Listing | None:
    lines = [(number, line) for number, line in source.lines if line.split()[0].lower() != "c"]
    summary = _SUMMARY.fullmatch(lines[0][1]) if lines else None
    if summary is None:
        return None
    kind, letters = summary[1].lower(), "".join(summary[4].lower().split())
    listing = Listing("GLPK solution", Precision(15, places=13), _claim(source, kind, letters))
    end = next((number for number, line in lines if line.split()[0].lower() == "e"), math.inf)
    for number, line in source.lines:
        is_comment = line.split()[0].lower() == "c"
        if (is_comment or number > end) and not _LAYOUT.fullmatch(text := line[is_comment:].strip()):
            read_aside(source, listing, number, text)
    if letters.startswith("u") or (len(lines) == 1 and listing.claim is not StatedStatus.OPTIMAL):
        if listing.claim is not StatedStatus.UNFINISHED and int(summary[3]) != len(source.model.columns):
            raise _other_size(source, summary, lines[0][0])
        return listing
    listing.objectives.append(Entry("objective", lines[0][0], summary[5]))
    tables: dict[str, list[_Record]] = {"i": [], "j": []}
    for number, line in lines[1:]:
        fields = line.lower().split()
        if fields[0] == "e":
            break
        # HiGHS calls an interior point basic too, and leaves its statuses blank.
        has_status = kind == "bas" and len(fields) > 2 and fields[2].isalpha()
        width = _FIELDS[kind] + has_status
        if fields[0] not in tables or len(fields) != width or fields[1] != str(len(tables[fields[0]]) + 1):
            raise source.unexpected("the next row (i) or column (j)", number, line)
        status = source.decode(_CODES, fields.pop(2), number) if has_status else None
        tables[fields[0]].append(_Record("", number, fields[2], None if kind == "mip" else fields[3], status))
    if (len(tables["i"]), len(tables["j"])) != (int(summary[2]), int(summary[3])):
        raise source.truncated(f"its {summary[2]} rows and {summary[3]} columns are listed")
    model = source.model
    wanted = list(model.rows)
    if len(tables["i"]) < len(wanted):  # GLPK drops free rows.
        wanted = [row for row in model.rows if row.lower is not None or row.upper is not None]
    rows = _without_objective(model, wanted, tables["i"], tables["j"], summary[5])
    if (len(rows), len(tables["j"])) != (len(wanted), len(model.columns)):
        raise _other_size(source, summary, lines[0][0])
    return fill(listing, _table(tables["j"], [c.name for c in model.columns]), _table(rows, [r.name for r in wanted]))


def _other_size(source: Source, summary: re.Match[str], line: int) -> InputError:
    return source.error(
        f"the solution has {summary[2]} rows and {summary[3]} columns, but the model has {len(source.model.rows)} and "
        f"{len(source.model.columns)}, and this format has no names to match them by",
        line,
    )


def _claim(source: Source, kind: str, letters: str) -> StatedStatus:
    # HiGHS's letters describe only its point, and its claim is in the comment.
    comment = re.search(r"^\s*c\s+Status:(.*)", source.text[:4096], re.MULTILINE | re.IGNORECASE)
    stated = claim_in(comment[1]) if comment else None
    if letters in _CLAIMS:
        return stated if stated is StatedStatus.UNFINISHED and letters == "ff" else _CLAIMS[letters]
    if letters.startswith("n") and kind != "ipt":  # An interior run finds only that no primal-dual pair exists.
        return StatedStatus.INFEASIBLE
    if letters.endswith("n"):
        return StatedStatus.INFEASIBLE_OR_UNBOUNDED
    return stated if stated is not None and stated.denies_optimum else StatedStatus.UNFINISHED


def _without_objective(
    model: Model, wanted: list[Row], rows: list[_Record], columns: list[_Record], objective: str
) -> list[_Record]:
    """Some writers list the objective among the rows. It is a basic one whose activity is the objective value.

    Where several are, the other figures show which. Floats will do: a wrong choice can only fail the audit.
    """
    basic = [k for k, row in enumerate(rows) if row.status in (Status.BASIC, None)]
    if len(rows) != len(wanted) + 1 or len(columns) != len(model.columns) or not basic:
        return rows

    def distance(k: int) -> float:
        difference = _roughly(rows[k].value) - _roughly(objective)
        return min(abs(difference), abs(difference + to_float(model.constant)))

    def misfit(kept: list[_Record]) -> float:
        residuals = [to_float(c.cost) - _roughly(r.multiplier) for c, r in zip(model.columns, columns, strict=True)]
        total = 0.0
        for row, record in zip(wanted, kept, strict=True):
            activity = 0.0
            for j, coefficient in row.coefficients.items():
                activity += to_float(coefficient) * _roughly(columns[j].value)
                residuals[j] -= to_float(coefficient) * _roughly(record.multiplier)
            total += abs(activity - _roughly(record.value))
        return total + sum(map(abs, residuals))

    likeliest = sorted(basic, key=lambda k: (distance(k), k not in (0, len(wanted))))[:_CANDIDATES]
    return min((rows[:k] + rows[k + 1 :] for k in likeliest), key=misfit)


def _roughly(text: str | None) -> float:
    try:
        return float(text or 0)
    except ValueError:
        return 0.0


def _table(records: list[_Record], names: list[str]) -> Records:
    table = Records()
    for record, name in zip(records, names, strict=True):
        table.add(name, record.line, record.value, record.multiplier, record.status)
    return table


def read_report(source: Source) -> Listing | None:
    if [line.lower().partition(":")[0] for _, line in source.lines[:2]] != ["problem", "rows"]:
        return None
    header = {line.partition(":")[0].lower(): (number, line.partition(":")[2]) for number, line in source.lines[:6]}
    if "status" not in header or "objective" not in header:
        raise source.error("a GLPK report must state Status and Objective in its first six lines", source.lines[0][0])
    listing = Listing("GLPK report", Precision(6, zero_below=Fraction(1, 10**9)), claim_in(header["status"][1]))
    if "undefined" in header["status"][1].lower():
        return listing
    lines = list(source.raw_lines())
    tables = [_report_table(source, lines, k) for k, (_, line) in enumerate(lines) if _RULER.fullmatch(line.strip())]
    if not tables and listing.claim is not StatedStatus.OPTIMAL:
        return listing
    if len(tables) != 2 or source.lines[-1][1].lower() != "end of output":
        raise source.truncated("both tables and 'End of output'")
    number, text = header["objective"]
    label, _, value = text.rpartition("(")[0].rpartition("=")
    listing.objectives.append(Entry("objective", number, value.strip()))
    rows, columns = tables
    taken = {header["status"][0], number, *(k for record in rows + columns for k in (record.first_line, record.line))}
    for number, line in source.lines:
        if number not in taken and not _LAYOUT.fullmatch(line):
            read_aside(source, listing, number, line)
    is_interior = all(column.status is None and column.multiplier is not None for column in columns)
    if is_interior and listing.claim is StatedStatus.INFEASIBLE:
        listing.claim = StatedStatus.INFEASIBLE_OR_UNBOUNDED
    # HiGHS may leave the objective unnamed here, but lists it as a row without bounds.
    extra = [r for r in rows if (r.name and r.name in (label.strip(), "NoObj")) or (r.is_free and not label.strip())]
    rows = [row for row in rows if row not in extra or source.rows.find(row.name) is not None]
    return fill(listing, _table(columns, [c.name for c in columns]), _table(rows, [r.name for r in rows]))


def _report_table(source: Source, lines: list[tuple[int, str]], ruler: int) -> list[_Record]:
    """Cells may be blank, so they are cut where the ruler under the headings shows."""
    spans = [match.span() for match in re.finditer("-+", lines[ruler][1])]
    cells = {lines[ruler - 1][1][start:end].strip().lower(): slice(start, end) for start, end in spans}
    if "activity" not in cells:
        raise source.unexpected("headings in line with the ruler below them", *lines[ruler - 1])
    records = []
    remaining = (lines[k] for k in range(ruler + 1, len(lines)))
    for number, line in remaining:
        if not is_count(line[: spans[0][1]].strip()):
            break
        name, first_line = line[spans[1][0] : spans[1][1]].strip(), number
        if line[spans[1][1] : spans[1][1] + 1].strip():  # A long name has a line to itself.
            name = line[spans[1][0] :].strip()
            number, line = next(remaining, (number, ""))
        status = source.decode(_LABELS, line[cells["st"]].strip(), number) if "st" in cells else None
        marginal = line[cells["marginal"].start :].strip() if "marginal" in cells else None
        # A blank is zero beside a status. Without a basis, HiGHS leaves every marginal blank.
        if marginal is not None and marginal.lower() in ("", "< eps"):
            marginal = "0" if marginal or status is not None else None
        is_free = not any(line[cell].strip() for heading, cell in cells.items() if heading.endswith("bound"))
        records.append(_Record(name, number, line[cells["activity"]].strip(), marginal, status, is_free, first_line))
    return records
