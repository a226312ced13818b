"""An explanation for people, with long lists cut, and as JSON, whole."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar

from btb_exact.explaining.conflict import Member
from btb_exact.solver.linalg.rationals import integer_digits
from btb_exact.solver.results import Infeasible, Optimal
from certificates.numbers import format_decimal, format_fraction, parse_number
from certificates.terminal import printable

if TYPE_CHECKING:
    from btb_exact.explaining.procedure import Explanation

NOTHING_CLAIMED = "time limit reached; nothing is claimed"

_MOST_LINES = 30
_MOST_TERMS = 10
_LONGEST_EXACT = 24
_SIGNS = {"lower": ">=", "upper": "<=", "both": "="}

_Lines = Iterator[tuple[str, str]]
_T = TypeVar("_T")


def as_json(explanation: "Explanation") -> dict[str, Any]:
    document: dict[str, Any] = {"status": explanation.status}
    if explanation.miss is not None:
        document["conflict"] = [
            {
                "subject": member.subject,
                "name": member.name,
                "side": member.side,
                "multiplier": _exact(member.multiplier),
                "terms": {name: _exact(a) for name, a in member.terms.items()},
                "bound": _exact(member.bound),
            }
            for member in explanation.conflict
        ]
        document["miss"] = _exact(explanation.miss)
        document["miss_decimal"] = format_decimal(explanation.miss)
        document["absolute"] = explanation.absolute
        document["rounding_is_likely"] = explanation.rounding_is_likely
    if explanation.gain is not None:
        document["ray"] = {name: _exact(rate) for name, rate in explanation.ray.items()}
        document["gain"] = _exact(explanation.gain)
    if isinstance(explanation.result, Optimal):
        document["objective"] = _exact(explanation.result.objective)
        document["binding"] = [
            {"name": row.name, "side": row.side, "bound": _exact(row.bound), "dual": _exact(row.dual)}
            for row in explanation.binding
        ]
    return document


def as_text(explanation: "Explanation") -> str:
    lines = {"infeasible": _conflict, "unbounded": _ray, "optimal": _binding, "time_limit": _limit}[explanation.status]
    return "\n".join(f"{label:<11}{printable(text)}" for label, text in lines(explanation))


def _conflict(explanation: "Explanation") -> _Lines:
    members, miss = explanation.conflict, explanation.miss
    assert miss is not None
    rows = sum(member.subject == "row" for member in members)
    yield "Status", "infeasible (exact; the conflict is proved infeasible and irreducible)"
    counts = " and ".join(_count(n, noun) for n, noun in ((rows, "row"), (len(members) - rows, "bound")) if n)
    if len(members) == 1:
        yield "Conflict", f"{counts} cannot hold"
    else:
        yield "Conflict", f"{counts} cannot all hold; without any one of them, the others can"
    yield from _table(members, _member_cells)
    total = sum((member.multiplier * member.bound for member in members), Fraction(0))
    yield "Sum", f"0 <= {_number(total)}, which is false (a negative multiplier turns >= into <=)"
    meaning = "--absolute --feas-tol" if explanation.absolute else "--feas-tol"
    yield "Miss", f"{_number(miss)}, the least {meaning} at which the whole model is feasible"
    if explanation.rounding_is_likely:
        yield "", "that is so little that rounding in the data is the likely cause"


def _member_cells(member: Member) -> list[str]:
    terms = [
        f"{'-' if a < 0 else '+'} {'' if abs(a) == 1 else _number(abs(a)) + ' '}{name}"
        for name, a in list(member.terms.items())[:_MOST_TERMS]
    ]
    if len(member.terms) > _MOST_TERMS:
        terms.append(f"+ ... ({len(member.terms) - _MOST_TERMS:,} more)")
    left = " ".join(terms) or "+ 0"
    left = left[2:] if left[0] == "+" else f"-{left[2:]}"
    label = f"row {member.name}" if member.subject == "row" else "bound"
    return [label, f"{_number(member.multiplier)} *", f"({left} {_SIGNS[member.side]} {_number(member.bound)})"]


def _ray(explanation: "Explanation") -> _Lines:
    assert explanation.gain is not None
    yield "Status", "unbounded (exact, feasible point and ray verified)"
    yield "Ray", f"{_count(len(explanation.ray), 'column')} can move like this for ever, and no row or bound stops it"
    moves = sorted(explanation.ray.items(), key=lambda move: -abs(move[1]))
    yield from _table(moves, lambda move: [move[0], f"{'+' if move[1] > 0 else '-'}{_number(abs(move[1]))}"])
    direction = "rises" if explanation.model.maximize else "falls"
    yield "Gain", f"the objective {direction} by {_number(explanation.gain)} per unit"


def _binding(explanation: "Explanation") -> _Lines:
    assert isinstance(explanation.result, Optimal)
    yield "Status", "optimal (exact, certificate verified)"
    yield "Objective", _number(explanation.result.objective)
    count = f"{len(explanation.binding):,} of {_count(len(explanation.model.rows), 'row')}"
    yield "Binding", count + "; a dual is the objective's rate of change with that bound" * bool(explanation.binding)
    yield from _table(
        explanation.binding,
        lambda row: [row.name, f"{_SIGNS[row.side]} {_number(row.bound)}", f"dual {_number(row.dual)}"],
    )


def _limit(explanation: "Explanation") -> _Lines:
    if isinstance(explanation.result, Infeasible):
        yield "Status", "time limit reached: the model is proved infeasible, but no conflict was found in time"
    else:
        yield "Status", NOTHING_CLAIMED


def _table(items: Sequence[_T], cells_of: Callable[[_T], list[str]]) -> _Lines:
    """The second cell is a number, set flush right."""
    shown = [[printable(cell) for cell in cells_of(item)] for item in items[:_MOST_LINES]]
    for first, second, *rest in shown:
        widths = [max(len(cells[k]) for cells in shown) for k in (0, 1)]
        yield "", " ".join([" ", first.ljust(widths[0] + 1), second.rjust(widths[1]), *rest])
    if len(items) > _MOST_LINES:
        yield "", f"  ... and {len(items) - _MOST_LINES:,} more; --json lists all"


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _number(value: Fraction) -> str:
    """Exact where that is short; otherwise rounded, and marked with a tilde."""
    if max(map(int.bit_length, value.as_integer_ratio())) <= 2000:
        decimal = format_decimal(value, _LONGEST_EXACT)
        if parse_number(decimal) == value:
            return decimal
        if len(fraction := format_fraction(value).removesuffix("/1")) <= _LONGEST_EXACT:
            return fraction
    return f"~{format_decimal(value, 12)}"


def _exact(value: Fraction) -> str:
    return format_fraction(value, integer_digits)
