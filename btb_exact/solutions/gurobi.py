"""Gurobi: JSON solution files."""

import json
from collections.abc import Iterator

from btb_exact.solutions.answer import StatedStatus
from btb_exact.solutions.listing import Entry, Listing, Part, Records, Source, fill, is_count
from btb_exact.solutions.precision import Precision
from btb_exact.solutions.statements import read_aside
from btb_exact.solver.basis import Status

_CLAIMS = {
    "2": StatedStatus.OPTIMAL,
    "3": StatedStatus.INFEASIBLE,
    "4": StatedStatus.INFEASIBLE_OR_UNBOUNDED,
    "5": StatedStatus.UNBOUNDED,
}
_STATUSES = {"0": Status.BASIC, "-1": Status.LOWER, "-2": Status.UPPER}


def read_json(source: Source) -> Listing | None:
    if not source.lines[0][1].startswith("{") or '"' not in source.text:
        return None
    try:
        document = json.loads(source.text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise source.error(f"bad JSON: {error.msg}", error.lineno) from None
    except RecursionError:
        raise source.error("the JSON is nested too deeply") from None
    info = document.get("SolutionInfo")
    if not isinstance(info, dict):
        hint = "; check a certificate with 'btb verify'" if "kind" in document else ""
        raise source.error(f"this JSON has no SolutionInfo, so it is not a Gurobi solution{hint}")
    status = str(info.get("Status")).strip().removesuffix(".0")
    if not is_count(status):
        raise source.unexpected("a number as Status", None, status)
    listing = Listing("Gurobi JSON solution", Precision(17), _CLAIMS.get(status, StatedStatus.UNFINISHED))
    listing.first_number, listing.slacks_for_ranges = 0, True
    for key in sorted(document.keys() - {"SolutionInfo", "Vars", "Constrs"}):
        read_aside(source, listing, None, f"{key}: {json.dumps(document[key])}")
    if "Vars" not in document and ("ObjVal" not in info or info.get("SolCount") == "0"):
        return listing
    if "ObjVal" in info:
        listing.objectives.append(Entry("objective", None, str(info["ObjVal"])))
    columns, rows = Records(complete=False), Records(complete=False)
    for item in _items(source, document, "Vars", "VarName"):
        columns.add(item["VarName"], None, item.get("X"), item.get("RC"), _STATUSES.get(item.get("VBasis", "")))
    listing.slacks = Part()
    for item in _items(source, document, "Constrs", "ConstrName"):
        if "Slack" in item:
            listing.slacks.add(item["ConstrName"], None, item["Slack"])
        rows.add(item["ConstrName"], None, None, item.get("Pi"), _STATUSES.get(item.get("CBasis", "")))
    return fill(listing, columns, rows if rows.count else None)


def _items(source: Source, document: dict[str, object], key: str, name_key: str) -> Iterator[dict[str, str]]:
    items = document.get(key, [])
    if not isinstance(items, list):
        raise source.error(f"{key} must be a list")
    for item in items:
        if not isinstance(item, dict) or name_key not in item:
            raise source.error(f"each item of {key} needs a {name_key}; write the file without tags")
        if not all(isinstance(item.get(field, ""), str) for field in (name_key, "X", "RC", "Pi")):
            raise source.error(f"an item of {key} has a field that is neither a name nor a number")
        yield {field: value for field, value in item.items() if isinstance(value, str)}
