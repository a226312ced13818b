"""Ranged rows, which solvers hold as equations with a bounded slack. Gurobi lists that slack as a column."""

from dataclasses import replace
from fractions import Fraction

from btb_exact.solutions.answer import Answer, Numbers
from btb_exact.solutions.listing import COLUMN_PARTS, Entry, Listing
from btb_exact.solver.basic_solution import basic_solution
from btb_exact.solver.basis import Basis, Status
from certificates import Model, Row

_OPPOSITE = {Status.BASIC: Status.BASIC, Status.LOWER: Status.UPPER, Status.UPPER: Status.LOWER}


def is_ranged(row: Row) -> bool:
    return row.lower is not None and row.upper is not None and row.lower != row.upper


def with_other_sides(basis: Basis, model: Model) -> Basis:
    """The basis with each tight ranged row at its other side."""
    pairs = zip(model.rows, basis.rows, strict=True)
    return replace(basis, rows=tuple(_OPPOSITE[s] if is_ranged(r) else s for r, s in pairs))


def remove_slack_columns(listing: Listing) -> None:
    """Drop the slack columns. Each gives its status to its row, as if activity + slack = upper bound."""
    model, parts = listing.source.model, listing.parts
    ranged = {row.name for row in model.rows if row.lower is not None and row.upper is not None}
    slacks = {prefix + row: row for row in ranged for prefix in ("MPS_Rg", "Rg")}
    for column in model.columns:
        slacks.pop(column.name, None)
    if listing.slacks_for_ranges and "row_statuses" in parts:
        of_slack = {slacks[e.name]: Status(e.content) for e in parts["column_statuses"] if e.name in slacks}
        for k, (name, line, status) in enumerate(parts["row_statuses"]):
            if name in ranged and status is not Status.BASIC:
                parts["row_statuses"][k] = Entry(name, line, _OPPOSITE[of_slack.get(name, Status.LOWER)])
    for part in parts.keys() & COLUMN_PARTS:
        parts[part] = [entry for entry in parts[part] if entry.name not in slacks]


def settle_sides(answer: Answer, model: Model) -> Answer:
    """The slack's sign depends on how the model file wrote the row, so the side of a tight row must be inferred."""
    basis = answer.basis
    if basis is None:
        return answer
    tight = {i: row for i, row in enumerate(model.rows) if is_ranged(row) and basis.rows[i] is not Status.BASIC}
    if not tight:
        return answer
    if answer.primal is not None:
        sides = {i: _nearer_side(row, answer.primal) for i, row in tight.items()}
    else:
        known = _sides_by_duals(model, basis, tight)
        # A row whose dual is zero is taken to be written like most others.
        mostly_opposite = 2 * sum(side is not basis.rows[i] for i, side in known.items()) > len(known)
        sides = {i: known.get(i, _OPPOSITE[basis.rows[i]] if mostly_opposite else basis.rows[i]) for i in tight}
        note = "a Gurobi basis does not say at which side a ranged row is; its dual decided that"
        answer = replace(answer, notes=(*answer.notes, note), guesses_sides=len(known) < len(tight))
    rows = tuple(sides.get(i, status) for i, status in enumerate(basis.rows))
    return replace(answer, basis=Basis(basis.columns, rows))


def _nearer_side(row: Row, primal: Numbers) -> Status:
    activity = sum((a * primal[j].value for j, a in row.coefficients.items() if j in primal), Fraction(0))
    return Status.UPPER if 2 * activity > (row.lower or 0) + (row.upper or 0) else Status.LOWER


def _sides_by_duals(model: Model, basis: Basis, tight: dict[int, Row]) -> dict[int, Status]:
    """The duals do not depend on the sides. A row whose dual is zero is left out."""
    solution = basic_solution(model, basis)
    duals = {} if solution is None else solution.dual
    return {
        i: Status.UPPER if (duals[row.name] > 0) == model.maximize else Status.LOWER
        for i, row in tight.items()
        if row.name in duals
    }
