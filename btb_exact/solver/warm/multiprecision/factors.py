"""A basis in ball arithmetic: sparse LU factors of its kernel (nonbasic rows by basic columns), and an eta file.

Variables are the columns and then the rows' activities, and each has a *normal*: a unit vector or the row. The
nonbasic normals form a square matrix, SoPlex's row representation. An eta vector of that matrix is no longer than the
kernel, so an update is cheap for tall and wide models alike.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, arb_mat

from btb_exact.solver.basis import Status
from btb_exact.solver.control import spend, work_done
from btb_exact.solver.linalg.exact.elimination import Elimination, OverBudget
from btb_exact.solver.linalg.matrix import SingularMatrix, subtract_multiple
from btb_exact.solver.warm.ball_model import ONE, ZERO, BallModel, Balls, dot, size_of

_THRESHOLD_BITS = 8
"""A pivot of the factorisation may be this many bits smaller than the largest entry of its column."""
_DENSE_GAIN = 8
"""FLINT multiplies a dense matrix this many times faster, for each entry, than Python does a sparse one."""


class _Eta(NamedTuple):
    leaving: int
    """The variable that became nonbasic."""
    edge: Balls
    """How the columns changed for each unit by which it moved."""


class BallFactors:
    """FTRAN and BTRAN for one basis and its successors. Every ball that is returned contains the exact value."""

    def __init__(self, model: BallModel, statuses: Sequence[Status], budget: float) -> None:
        """Raise SingularMatrix if the precision shows no nonzero pivot, and OverBudget after `budget` units of work."""
        began, width = work_done(), model.width
        self._model = model
        self._columns = {j for j in range(width) if statuses[j] is Status.BASIC}
        self._kernel_rows = {k for k in range(width, len(statuses)) if statuses[k] is not Status.BASIC}
        kernel = {k: self._basic_part(model.normal(k)) for k in self._kernel_rows}
        self._steps = []
        elimination = _ThresholdElimination(kernel, model.scales)
        while (position := elimination.choose_pivot()) is not None:
            self._steps.append(step := elimination.eliminate(*position))
            spend((1 + len(step.rest_of_row)) * (3 + len(step.multipliers)) * model.operation)
            if work_done() - began > budget:
                raise OverBudget
        if not len(self._steps) == len(kernel) == len(self._columns):
            raise SingularMatrix
        self._entries = sum(1 + len(step.rest_of_row) + len(step.multipliers) for step in self._steps)
        self._etas: list[_Eta] = []
        self._eta_entries = 0
        self._cost = (work_done() - began) / model.operation
        self._credit = self._cost + 8 * (model.entries + len(statuses))  # A refactorisation also renews all values.

    @property
    def is_amortised(self) -> bool:
        """Whether the pivots since the factorisation have cost a few times more than it did."""
        return (len(self._etas) - 3) * (self._entries + self._model.entries / 4) > self._cost

    @property
    def needs_refactor(self) -> bool:
        """Whether the eta file has cost more than a new factorisation would."""
        return self._credit < 0

    def update(self, entering: int, leaving: int, column: Balls) -> None:
        """Record a pivot. `column` is what `ftran` gave for a unit change of `entering`."""
        width, factor = self._model.width, 1 / column[leaving]
        self._etas.append(_Eta(leaving, {j: x * factor for j, x in column.items() if j < width}))
        self._eta_entries += 2 * len(self._etas[-1].edge)
        if entering < width:
            self._columns.add(entering)

    def ftran(self, changes: Balls) -> Balls:
        """Return how all variables change when some nonbasic ones do."""
        model, wanted = self._model, dict(changes)
        targets = [wanted.pop(eta.leaving, ZERO) for eta in reversed(self._etas)]
        point = {j: change for j, change in wanted.items() if j < model.width}
        rhs = {k: change for k, change in wanted.items() if k >= model.width}
        for j, change in point.items():
            subtract_multiple(rhs, change, {k: a for k, a in model.columns[j].items() if k in self._kernel_rows})
        for step in self._steps:
            if step.row in rhs:
                subtract_multiple(rhs, rhs[step.row], step.multipliers)
        for step in reversed(self._steps):
            if not (value := rhs.get(step.row, ZERO) - dot(step.rest_of_row, point)).is_zero():
                point[step.column] = value / step.pivot
        for eta, target in zip(self._etas, reversed(targets), strict=True):
            if not (excess := dot(model.normal(eta.leaving), point) - target).is_zero():
                subtract_multiple(point, excess, eta.edge)
                if eta.leaving < model.width:
                    point[eta.leaving] = target
        self._charge()
        return point | self._product(point, transposed=False)

    def btran(self, form: Balls) -> Balls:
        """Write a linear form of the columns as one of the nonbasic variables. Basic ones get balls around zero."""
        model, width = self._model, self._model.width
        rest = self._basic_part(form)
        duals: Balls = {}
        for eta in reversed(self._etas):
            if not (weight := dot(eta.edge, rest)).is_zero():
                subtract_multiple(rest, weight, self._basic_part(model.normal(eta.leaving)))
                if eta.leaving >= width:
                    duals[eta.leaving] = duals.get(eta.leaving, ZERO) + weight
        found: Balls = {}
        for step in self._steps:
            if step.column in rest:
                found[step.row] = value = rest[step.column] / step.pivot
                subtract_multiple(rest, value, step.rest_of_row)
        for step in reversed(self._steps):
            if not (value := dot(step.multipliers, found)).is_zero():
                found[step.row] = found.get(step.row, ZERO) - value
        subtract_multiple(duals, -ONE, found)
        self._charge()
        reduced = dict(form)
        subtract_multiple(reduced, ONE, self._product(duals, transposed=True))
        return reduced | duals

    def _basic_part(self, form: Balls) -> Balls:
        """Keep the columns that have been basic at some time since the factorisation."""
        return {j: a for j, a in form.items() if j in self._columns}

    def _product(self, vector: Balls, transposed: bool) -> Balls:
        """Multiply by the model's matrix or its transpose, in FLINT if the vector meets enough of its entries."""
        model = self._model
        lines = {k: model.normal(k) if transposed else model.columns[k] for k in vector}
        entries, dense_cost = sum(map(len, lines.values())), model.width * len(model.rows) / _DENSE_GAIN
        spend(min(entries, dense_cost) * model.operation)
        if entries <= dense_cost + model.width + len(model.rows):
            total: Balls = {}
            for k, line in lines.items():
                subtract_multiple(total, -vector[k], line)
            return total
        columns, rows = range(model.width), range(model.width, model.width + len(model.rows))
        if transposed:
            product = arb_mat([[vector.get(k, ZERO) for k in rows]]) * model.dense
        else:
            product = model.dense * arb_mat(model.width, 1, [vector.get(j, ZERO) for j in columns])
        return dict(zip(columns if transposed else rows, product.entries(), strict=True))

    def _charge(self) -> None:
        spend((self._entries + self._eta_entries) * self._model.operation)
        self._credit -= self._eta_entries


class _ThresholdElimination(Elimination[arb]):
    def __init__(self, rows: dict[int, Balls], scales: Sequence[int]) -> None:
        super().__init__(rows)
        self._scales = scales

    def choose_pivot(self) -> tuple[int, int] | None:
        """Take Markowitz's choice if it fills nothing, and otherwise the shortest row with a large entry."""
        if (choice := super().choose_pivot()) is None:
            return None
        i, j = choice
        if len(self.rows[i]) == 1 and self.rows[i][j] != ZERO:
            return choice
        sizes = {k: size_of(a) + self._scales[k] for k in self.columns[j] if (a := self.rows[k][j]) != ZERO}
        least = max(sizes.values(), default=0) - _THRESHOLD_BITS
        large = [(len(self.rows[k]), -size, k) for k, size in sizes.items() if size >= least]
        return (min(large)[2], j) if large else None
