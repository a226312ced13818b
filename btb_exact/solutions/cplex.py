"""CPLEX: XML solution files."""

from xml.parsers import expat

from btb_exact.solutions.listing import Listing, Record, Source
from btb_exact.solutions.precision import Precision
from btb_exact.solutions.statements import claim_in, read_aside, state_status
from btb_exact.solver.basis import Status

_STATUSES = {"BS": Status.BASIC, "LL": Status.LOWER, "UL": Status.UPPER}
_DENIALS = {"2 118": "unbounded", "3 103": "infeasible", "4 119": "infeasible or unbounded"}
"""Each status has a code for linear programs, and one for integer programs."""
_CONTAINERS = ("CPLEXSolutions", "CPLEXSolution", "quality", "linearConstraints", "variables")


def read(source: Source) -> Listing | None:
    if not source.lines[0][1].startswith("<") or "<CPLEXSolution" not in source.text:
        return None
    listing = Listing(source, "CPLEX solution", Precision(15))
    columns: list[Record] = []
    rows: list[Record] = []
    parser = expat.ParserCreate()
    skipped = source.lines[0][0] - 1

    def start(tag: str, attributes: dict[str, str]) -> None:
        line = parser.CurrentLineNumber + skipped
        name, status = attributes.get("name", ""), _STATUSES.get(attributes.get("status", ""))
        if tag == "header":
            if columns:
                raise source.error("the file holds several solutions; write one to a file of its own", line)
            if "solutionStatusString" in attributes:
                state_status(listing, claim_in(attributes["solutionStatusString"]), line)
            for codes, words in _DENIALS.items():
                if attributes.get("solutionStatusValue") in codes.split():
                    state_status(listing, claim_in(words), line)
            if "objectiveValue" in attributes:
                listing.state_objective(line, attributes["objectiveValue"])
        elif tag in ("variable", "constraint") and "name" not in attributes:
            raise source.error(f"a {tag} has no name", line)
        elif tag == "variable":
            columns.append(Record(name, line, attributes.get("value"), attributes.get("reducedCost"), status))
        elif tag == "constraint":
            rows.append(Record(name, line, None, attributes.get("dual"), status))
            if "slack" in attributes:
                listing.add("slacks", name, line, attributes["slack"])
        elif tag not in _CONTAINERS:
            read_aside(listing, line, " ".join([tag, *attributes.values()]))

    def read_text(text: str) -> None:
        read_aside(listing, parser.CurrentLineNumber + skipped, text)

    def refuse_doctype(*_: object) -> None:
        raise source.error("a solution file has no DOCTYPE", parser.CurrentLineNumber + skipped)

    parser.StartElementHandler = start
    parser.CommentHandler = parser.CharacterDataHandler = read_text
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(source.text.lstrip(), True)
    except expat.ExpatError as error:
        raise source.error(f"bad XML: {expat.ErrorString(error.code)}", error.lineno + skipped) from None
    return listing.with_tables(columns, rows if rows or not source.model.rows else None)
