"""Gurobi: JSON solution files."""

import json
from collections.abc import Iterator

from btb_exact.solutions.answer import StatedStatus
from btb_exact.solutions.listing import Listing, Record, Source, is_count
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
    listing = Listing(source, "Gurobi JSON solution", Precision(17), _CLAIMS.get(status, StatedStatus.UNFINISHED))
    listing.first_number, listing.slacks_for_ranges = 0, True
    for key in sorted(document.keys() - {"SolutionInfo", "Vars", "Constrs"}):
        read_aside(listing, None, f"{key}: {json.dumps(document[key])}")
    if "Vars" not in document and ("ObjVal" not in info or info.get("SolCount") == "0"):
        return listing
    if "ObjVal" in info:
        listing.state_objective(None, str(info["ObjVal"]))
    columns = list(_records(listing, document, "Vars", ("VarName", "X", "RC", "VBasis")))
    rows = list(_records(listing, document, "Constrs", ("ConstrName", "", "Pi", "CBasis")))
    return listing.with_tables(columns, rows or None, complete=False)


def _records(listing: Listing, document: dict[str, object], key: str, fields: tuple[str, ...]) -> Iterator[Record]:
    """Read one list of the document. Its slacks go straight into the listing."""
    source, items, (name, value, multiplier, status) = listing.source, document.get(key, []), fields
    if not isinstance(items, list):
        raise source.error(f"{key} must be a list")
    for item in items:
        if not isinstance(item, dict) or name not in item:
            raise source.error(f"each item of {key} needs a {name}; write the file without tags")
        if not all(isinstance(item.get(field, ""), str) for field in (*fields, "Slack")):
            raise source.error(f"an item of {key} has a field that is neither a name nor a number")
        if "Slack" in item:
            listing.add("slacks", item[name], None, item["Slack"])
        yield Record(item[name], None, item.get(value), item.get(multiplier), _STATUSES.get(item.get(status, "")))
