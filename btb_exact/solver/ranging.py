"""Sensitivity analysis: how far one cost or right-hand side can move before the optimal basis changes.

A cost takes one row of the simplex tableau and a ratio test on the reduced costs. A right-hand side takes one column
and a ratio test on the basic variables (Chvátal, "Linear Programming", 1983, chapter 10). Variables are numbered with
the columns first and then the rows' activities, and the reduced cost of an activity is its row's dual.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Any

from flint import fmpq

from btb_exact.solver.basic_solution import FactoredBasis, exact_rows
from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import checkpoint
from btb_exact.solver.display import counted
from btb_exact.solver.linalg.matrix import ONE, ZERO, Matrix, combine
from btb_exact.solver.linalg.rationals import to_fmpq, to_fraction
from certificates import Column, Model, Row

Interval = tuple[Fraction | None, Fraction | None]
_Room = tuple[fmpq | None, fmpq | None]
"""How far a value may fall and how far it may rise. None is without limit."""


@dataclass(frozen=True)
class Ranges:
    """For each cost and right-hand side, the interval in which the basis stays optimal while all other data is fixed.

    An interval is a pair (lower, upper), where None is infinite. Each is computed when it is first read.

    >>> import btb_exact
    >>> ranges = btb_exact.solve("examples/workshop.mps").ranges()
    >>> ranges.costs["tables"], ranges.primal_degenerate
    ((Fraction(3437, 52), Fraction(377, 2)), False)
    """

    costs: Mapping[str, Interval]
    """By column. Within the interval, the point stays optimal."""
    sides: Mapping[str, Interval]
    """By row. Within the interval, the duals stay optimal."""
    moving_sides: Mapping[str, Fraction] = field(repr=False)
    """The present value of the side that each interval is about. Both sides of an equation move together. Of two
    different sides, it is the lower if the row is at that, and otherwise the upper. A free row has none."""
    primal_degenerate: bool
    """A basic variable is at a bound, so the point may stay optimal beyond a cost's interval, with another basis."""
    dual_degenerate: bool
    """A nonbasic variable has a reduced cost of zero, so the duals may stay optimal beyond a side's interval."""


def find_ranges(model: Model, basis: Basis, values: Iterable[Fraction], reduced_costs: Iterable[Fraction]) -> Ranges:
    """Take an optimal basis, with the value and the reduced cost of each variable."""
    tableau = _OptimalTableau(model, basis, list(map(to_fmpq, values)), list(map(to_fmpq, reduced_costs)))
    return Ranges(
        costs=_Intervals(model.columns, tableau.cost_range),
        sides=_Intervals(model.rows, tableau.side_range),
        moving_sides={
            row.name: side for i, row in enumerate(model.rows) if (side := tableau.moving_side(i)) is not None
        },
        primal_degenerate=any(ZERO in room for room in tableau.value_room.values()),
        dual_degenerate=any(ZERO in room for room in tableau.reduced_cost_room.values()),
    )


class _Intervals(Mapping[str, Interval]):
    """Each interval costs an exact solve, so it is found only when it is read."""

    def __init__(self, items: Sequence[Column | Row], find: Callable[[int], Interval]) -> None:
        self._positions = {item.name: position for position, item in enumerate(items)}
        self._find = cache(find)

    def __getitem__(self, name: str) -> Interval:
        return self._find(self._positions[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._positions)

    def __len__(self) -> int:
        return len(self._positions)

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'interval')}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (list(self.items()),)


class _OptimalTableau:
    def __init__(self, model: Model, basis: Basis, values: list[fmpq], reduced_costs: list[fmpq]) -> None:
        self._model, self._values, self._width = model, values, len(model.columns)
        self._matrix = Matrix(exact_rows(model.rows), self._width)
        self._factors = FactoredBasis(model, basis).factors
        self.value_room: dict[int, _Room] = {}
        """For each basic variable, how far it can move and stay feasible."""
        self.reduced_cost_room: dict[int, _Room] = {}
        """For each nonbasic variable that is not fixed, how far its reduced cost can move and stay optimal."""
        items: list[Column | Row] = [*model.columns, *model.rows]
        for k, (item, status) in enumerate(zip(items, basis.columns + basis.rows, strict=True)):
            fall, rise = (None if end is None else abs(to_fmpq(end) - values[k]) for end in (item.lower, item.upper))
            if status is Status.BASIC:
                self.value_room[k] = fall, rise
            elif fall != 0 or rise != 0:
                # When minimising, a variable that could rise needs a reduced cost of zero or more, and so on.
                size = abs(reduced_costs[k])
                room = None if rise == 0 else size, None if fall == 0 else size
                self.reduced_cost_room[k] = (room[1], room[0]) if model.maximize else room

    def cost_range(self, j: int) -> Interval:
        cost = self._model.columns[j].cost
        if j not in self.value_room:
            return _interval(cost, {j: ONE}, ONE, self.reduced_cost_room)
        duals, scale = self._factors.solve_transposed({j: ONE})
        rates = combine(self._matrix.rows, {i: -y for i, y in duals.items()})
        return _interval(cost, rates | {self._width + i: y for i, y in duals.items()}, scale, self.reduced_cost_room)

    def moving_side(self, i: int) -> Fraction | None:
        row = self._model.rows[i]
        return row.lower if row.upper is None or to_fraction(self._values[self._width + i]) == row.lower else row.upper

    def side_range(self, i: int) -> Interval:
        row, side = self._model.rows[i], self.moving_side(i)
        if side is None:
            return None, None
        if self._width + i in self.value_room:  # The side of a basic row can move until it meets the activity.
            activity = to_fraction(self._values[self._width + i])
            return activity if side == row.upper else None, activity if side == row.lower else None
        moves, scale = self._factors.solve({i: ONE})
        rates = moves | {self._width + r: rate for r, rate in combine(self._matrix.columns, moves).items()}
        lower, upper = _interval(side, rates, scale, self.value_room)
        if row.lower is not None and row.lower != side and (lower is None or lower < row.lower):
            lower = Fraction(row.lower)  # One side cannot pass the other.
        if row.upper is not None and row.upper != side and (upper is None or upper > row.upper):
            upper = Fraction(row.upper)
        return lower, upper


def _interval(now: Fraction, rates: Mapping[int, fmpq], scale: fmpq, room: Mapping[int, _Room]) -> Interval:
    """Run the ratio test in both directions, where value k changes by rates[k] / scale for each unit added to `now`."""
    checkpoint()
    steps_down, steps_up = [], []
    for k, rate in rates.items():
        if rate and k in room:
            down, up = room[k] if rate > 0 else reversed(room[k])
            if down is not None:
                steps_down.append(down / abs(rate))
            if up is not None:
                steps_up.append(up / abs(rate))
    return (
        now - to_fraction(min(steps_down) * scale) if steps_down else None,
        now + to_fraction(min(steps_up) * scale) if steps_up else None,
    )
