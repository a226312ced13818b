"""The parts of an explanation as labelled lines of text. Long lists are cut, and long numbers are rounded."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

from btb_exact.explaining.binding import BindingRow
from btb_exact.explaining.iis import Member
from btb_exact.solver.display import counted, short_number
from btb_exact.solver.ranging import Ranges
from btb_exact.solver.results import Optimal
from certificates import Model
from certificates.terminal import printable

_MOST_LINES = 30
_MOST_TERMS = 10
_SIGNS = {"lower": ">=", "upper": "<=", "both": "="}

_Lines = Iterator[tuple[str, str]]
_T = TypeVar("_T")


def iis_lines(members: Sequence[Member], miss: Fraction, absolute: bool, rounding_is_likely: bool) -> _Lines:
    rows = sum(member.subject == "row" for member in members)
    yield "Status", "infeasible (exact; the conflict is proved to be an IIS, an irreducible infeasible subsystem)"
    counts = " and ".join(counted(n, noun) for n, noun in ((rows, "row"), (len(members) - rows, "bound")) if n)
    if len(members) == 1:
        yield "Conflict", f"{counts} cannot hold"
    else:
        yield "Conflict", f"{counts} cannot all hold; without any one of them, the others can"
    yield from _table(members, _member_cells)
    total = sum((member.multiplier * member.bound for member in members), Fraction(0))
    yield "Sum", f"0 <= {short_number(total)}, which is false (a negative multiplier turns >= into <=)"
    yield "Miss", f"{short_number(miss)}, the largest violation of a row or bound at the point where that is least"
    if not absolute:
        yield "", "a row's violation is divided by its norm, rounded up to a power of two (see --absolute)"
    if rounding_is_likely:
        yield "", "that is so little that rounding in the data is the likely cause"


def _member_cells(member: Member) -> list[str]:
    terms = [
        f"{'-' if a < 0 else '+'} {'' if abs(a) == 1 else short_number(abs(a)) + ' '}{name}"
        for name, a in list(member.terms.items())[:_MOST_TERMS]
    ]
    if len(member.terms) > _MOST_TERMS:
        terms.append(f"+ ... ({len(member.terms) - _MOST_TERMS:,} more)")
    left = " ".join(terms) or "+ 0"
    left = left[2:] if left[0] == "+" else f"-{left[2:]}"
    label = f"row {member.name}" if member.subject == "row" else "bound"
    return [
        label,
        f"{short_number(member.multiplier)} *",
        f"({left} {_SIGNS[member.side]} {short_number(member.bound)})",
    ]


def ray_lines(ray: Mapping[str, Fraction], gain: Fraction, maximize: bool) -> _Lines:
    yield "Status", "unbounded (exact, feasible point and ray verified)"
    yield "Ray", f"{counted(len(ray), 'column')} can move like this for ever, and no row or bound stops it"
    moves = sorted(ray.items(), key=lambda move: -abs(move[1]))
    yield from _table(moves, lambda move: [move[0], f"{'+' if move[1] > 0 else '-'}{short_number(abs(move[1]))}"])
    direction = "rises" if maximize else "falls"
    yield "Gain", f"the objective {direction} by {short_number(gain)} per unit"


def optimum_lines(result: Optimal, binding: Sequence[BindingRow]) -> _Lines:
    yield "Status", "optimal (exact, certificate verified)"
    yield "Objective", short_number(result.objective)
    count = f"{len(binding):,} of {counted(len(result.dual), 'row')}"
    yield "Binding", count + "; a dual is the objective's rate of change with that bound" * bool(binding)
    yield from _table(
        binding,
        lambda row: [row.name, f"{_SIGNS[row.side]} {short_number(row.bound)}", f"dual {short_number(row.dual)}"],
    )


def range_lines(model: Model, ranges: Ranges) -> _Lines:
    yield "Ranges", "the basis stays optimal while any one cost or right-hand side moves within its range"
    costs = [(column.name, column.cost, ranges.costs[column.name]) for column in model.columns]
    sides = [(name, side, ranges.sides[name]) for name, side in ranges.moving_sides.items()]
    for headings, entries in (["column", "cost"], costs), (["row", "side"], sides):
        table = [[*headings, "from", "to"]]
        for name, now, (lower, upper) in entries:
            ends = "-inf" if lower is None else short_number(lower), "inf" if upper is None else short_number(upper)
            table.append([printable(name), short_number(now), *ends])
        widths = [max(map(len, cells)) for cells in zip(*table, strict=True)]
        for name, *numbers in table if entries else ():
            yield "", "  ".join(["", name.ljust(widths[0]), *map(str.rjust, numbers, widths[1:])])
    if ranges.primal_degenerate:
        yield "Degenerate", "the cost ranges are of this basis only: the point may stay optimal beyond them"
    if ranges.dual_degenerate:
        yield "Degenerate", "the side ranges are of this basis only: the duals may stay optimal beyond them"


def limit_lines(proved_infeasible: bool) -> _Lines:
    if proved_infeasible:
        yield "Status", "time limit reached: the model is proved infeasible, but no IIS was found in time"
    else:
        yield "Status", "time limit reached; nothing is claimed"


def _table(items: Sequence[_T], cells_of: Callable[[_T], list[str]]) -> _Lines:
    """Align the cells in columns. The second cell is a number, and is set flush right."""
    shown = [[printable(cell) for cell in cells_of(item)] for item in items[:_MOST_LINES]]
    for first, second, *rest in shown:
        widths = [max(len(cells[k]) for cells in shown) for k in (0, 1)]
        yield "", " ".join([" ", first.ljust(widths[0] + 1), second.rjust(widths[1]), *rest])
    if len(items) > _MOST_LINES:
        yield "", f"  ... and {len(items) - _MOST_LINES:,} more; --json lists all"
