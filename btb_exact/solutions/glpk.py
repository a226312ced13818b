"""GLPK: the plain file of `glpsol -w` and the report of `glpsol -o`. HiGHS imitates both."""

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from btb_exact.solutions.answer import StatedStatus
from btb_exact.solutions.listing import Listing, Record, Source, is_count
from btb_exact.solutions.precision import Precision
from btb_exact.solutions.statements import claim_in, read_aside
from btb_exact.solver.basis import Status
from btb_exact.solver.linalg.rationals import to_float
from certificates import Column, InputError, Model, Row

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
_OBJECTIVE_ROW = "\n"
"""No row of a model can have this name."""
_CLAIMS = {"ff": StatedStatus.OPTIMAL, "o": StatedStatus.OPTIMAL, "fn": StatedStatus.UNBOUNDED}


def read_plain(source: Source) -> Listing | None:
    lines = [(number, line) for number, line in source.lines if line.split()[0].lower() != "c"]
    summary = _SUMMARY.fullmatch(lines[0][1]) if lines else None
    if summary is None:
        return None
    kind, letters = summary[1].lower(), "".join(summary[4].lower().split())
    listing = Listing(source, "GLPK solution", Precision(15, places=13), _claim(source, kind, letters))
    end = next((number for number, line in lines if line.split()[0].lower() == "e"), math.inf)
    for number, line in source.lines:
        is_comment = line.split()[0].lower() == "c"
        if (is_comment or number > end) and not _LAYOUT.fullmatch(text := line[is_comment:].strip()):
            read_aside(listing, number, text)
    if letters.startswith("u") or (len(lines) == 1 and listing.claim is not StatedStatus.OPTIMAL):
        if listing.claim is not StatedStatus.UNFINISHED and int(summary[3]) != len(source.model.columns):
            raise _other_size(source, summary, lines[0][0])
        return listing
    listing.state_objective(lines[0][0], summary[5])
    tables: dict[str, list[Record]] = {"i": [], "j": []}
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
        tables[fields[0]].append(Record("", number, fields[2], None if kind == "mip" else fields[3], status))
    if (len(tables["i"]), len(tables["j"])) != (int(summary[2]), int(summary[3])):
        raise source.truncated(f"its {summary[2]} rows and {summary[3]} columns are listed")
    model = source.model
    wanted = list(model.rows)
    if len(tables["i"]) < len(wanted):  # GLPK drops free rows.
        wanted = [row for row in model.rows if row.lower is not None or row.upper is not None]
    rows = _without_objective(model, wanted, tables["i"], tables["j"], summary[5])
    _check_objective_row(listing, set(tables["i"]) - set(rows))
    if (len(rows), len(tables["j"])) != (len(wanted), len(model.columns)):
        raise _other_size(source, summary, lines[0][0])
    return listing.with_tables(_named(tables["j"], model.columns), _named(rows, wanted))


def _check_objective_row(listing: Listing, records: Iterable[Record]) -> None:
    """The objective's own row repeats its value, perhaps with fewer digits or without the constant."""
    stated, constant = _roughly(str(listing.objectives[-1].content)), to_float(listing.source.model.constant)
    for record in records:
        activity = _roughly(record.value)
        if all(abs(activity + k * constant - stated) > 1e-5 * (1 + abs(activity) + abs(stated)) for k in (-1, 0, 1)):
            listing.state_objective(record.line, str(record.value))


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
    model: Model, wanted: list[Row], rows: list[Record], columns: list[Record], objective: str
) -> list[Record]:
    """Some writers list the objective among the rows. It is a basic one whose activity is the objective value.

    Where several are, the other figures show which. Floats will do: a wrong choice can only fail the audit.
    """
    basic = [k for k, row in enumerate(rows) if row.status in (Status.BASIC, None)]
    if len(rows) != len(wanted) + 1 or len(columns) != len(model.columns) or not basic:
        return rows

    def distance(k: int) -> float:
        difference = _roughly(rows[k].value) - _roughly(objective)
        return min(abs(difference), abs(difference + to_float(model.constant)))

    def misfit(kept: list[Record]) -> float:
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


def _named(records: list[Record], members: Sequence[Column | Row]) -> list[Record]:
    return [record._replace(name=member.name) for record, member in zip(records, members, strict=True)]


def read_report(source: Source) -> Listing | None:
    if [line.lower().partition(":")[0] for _, line in source.lines[:2]] != ["problem", "rows"]:
        return None
    header = {line.partition(":")[0].lower(): (number, line.partition(":")[2]) for number, line in source.lines[:6]}
    if "status" not in header or "objective" not in header:
        raise source.error("a GLPK report must state Status and Objective in its first six lines", source.lines[0][0])
    listing = Listing(source, "GLPK report", Precision(6, zero_below=Fraction(1, 10**9)), claim_in(header["status"][1]))
    if "undefined" in header["status"][1].lower():
        return listing
    number, text = header["objective"]
    label, _, value = (field.strip() for field in text.rpartition("(")[0].rpartition("="))
    lines, taken = list(source.raw_lines()), {header["status"][0], number}
    rulers = (k for k, (_, line) in enumerate(lines) if _RULER.fullmatch(line.strip()))
    tables = [_report_table(source, lines, k, label, taken) for k in rulers]
    if not tables and listing.claim is not StatedStatus.OPTIMAL:
        return listing
    if len(tables) != 2 or source.lines[-1][1].lower() != "end of output":
        raise source.truncated("both tables and 'End of output'")
    listing.state_objective(number, value)
    objective_rows = [row for row in tables[0] if row.name == _OBJECTIVE_ROW]
    _check_objective_row(listing, objective_rows)
    rows, columns = [row for row in tables[0] if row not in objective_rows], tables[1]
    for number, line in source.lines:
        if number not in taken and not _LAYOUT.fullmatch(line):
            read_aside(listing, number, line)
    is_interior = all(column.status is None and column.multiplier is not None for column in columns)
    if is_interior and listing.claim is StatedStatus.INFEASIBLE:
        listing.claim = StatedStatus.INFEASIBLE_OR_UNBOUNDED
    return listing.with_tables(columns, rows)


def _report_table(
    source: Source, lines: list[tuple[int, str]], ruler: int, objective: str, taken: set[int]
) -> list[Record]:
    """Cells may be blank, so they are cut where the ruler under the headings shows. The lines read go into `taken`."""
    spans = [match.span() for match in re.finditer("-+", lines[ruler][1])]
    cells = {lines[ruler - 1][1][start:end].strip().lower(): slice(start, end) for start, end in spans}
    if "activity" not in cells:
        raise source.unexpected("headings in line with the ruler below them", *lines[ruler - 1])
    records = []
    remaining = (lines[k] for k in range(ruler + 1, len(lines)))
    for number, line in remaining:
        if not is_count(line[: spans[0][1]].strip()):
            break
        taken.add(number)
        name = line[spans[1][0] : spans[1][1]].strip()
        if line[spans[1][1] : spans[1][1] + 1].strip():  # A long name has a line to itself.
            name = line[spans[1][0] :].strip()
            number, line = next(remaining, (number, ""))
            taken.add(number)
        status = source.decode(_LABELS, line[cells["st"]].strip(), number) if "st" in cells else None
        marginal = line[cells["marginal"].start :].strip() if "marginal" in cells else None
        # A blank is zero beside a status. Without a basis, HiGHS leaves every marginal blank.
        if marginal is not None and marginal.lower() in ("", "< eps"):
            marginal = "0" if marginal or status is not None else None
        is_free = not any(line[cell].strip() for heading, cell in cells.items() if heading.endswith("bound"))
        # HiGHS may leave the objective unnamed in the header, but lists it as a row without bounds.
        is_objective = (name and name in (objective, "NoObj")) or (is_free and not objective)
        if "row name" in cells and is_objective and source.rows.find(name) is None:
            name = _OBJECTIVE_ROW
        records.append(Record(name, number, line[cells["activity"]].strip(), marginal, status))
    return records
