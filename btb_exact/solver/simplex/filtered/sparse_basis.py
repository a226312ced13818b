"""The filtered engine's basis in doubles: it proposes values, at a cost in step with the entries that they touch."""

from collections.abc import Set

import numpy as np

from btb_exact.solver.linalg.floating import hypersparse, markowitz
from btb_exact.solver.linalg.floating.compiled import BLOCK, Floats, Indices
from btb_exact.solver.linalg.matrix import Matrix
from btb_exact.solver.simplex.filtered.sides import DUAL, PRIMAL, SideMatrix, side_matrices

_NOISE = 2e-14
"""In a line, relative to its right-hand side. Keeping such numbers would fill every solve with rounding errors."""
_LARGEST_NOISE = 1e-12
_WORK_PER_FACTOR_ENTRY = 35
_FEWEST_UPDATES = 100


class SparseBasis:
    """Per side: the matrix, and which constraints are active. The proofs rely on those two, and on no solve."""

    def __init__(self, matrix: Matrix, basis: Set[int]) -> None:
        self.sides = side_matrices(matrix)
        self._size = size = matrix.height + matrix.width
        tight = np.zeros(size, dtype=bool)
        tight[list(basis)] = True
        self.active = ~tight, tight
        # The entry after the last constraint is the systems' drain, which nobody wants.
        self._columns = [np.append(~side.is_row, False) for side in self.sides]
        self._scratch, self._marks = np.zeros((2, size + 1)), np.zeros((2, size // 64 + 1), dtype=np.uint64)
        self._places, self._values = np.zeros(size + 1, dtype=np.int64), np.zeros(size + 1)
        self._place, self._unit = np.zeros(1, dtype=np.int64), np.ones(1)
        self._opposites = _opposite_rows(self.sides[DUAL])
        self._room = 4 * size
        self._systems: list[hypersparse.System] = []
        self._updates = _room_for_updates(size, _FEWEST_UPDATES, 4 * size)
        self.updates = self._work = self._cost_of_factors = 0
        self.singular = False
        self.refactor()

    @property
    def kernel_size(self) -> int:
        return int(np.count_nonzero(self.active[DUAL] & self.sides[PRIMAL].is_row))

    def side_of(self, constraint: int) -> int:
        return DUAL if self.active[DUAL][constraint] else PRIMAL

    def solve(self, side: int, rhs: Floats) -> Floats:
        """The side's unknowns for a right-hand side, and zero at its rows."""
        places = np.flatnonzero((rhs != 0.0) & (self.active[PRIMAL] if side == DUAL else self.sides[side].is_row))
        places, values = self._solve(side, places, rhs[places], 0.0)
        unknowns = np.zeros(self._size)
        unknowns[places] = values
        return unknowns

    def solve_line(self, side: int, constraint: int) -> tuple[Indices, Floats]:
        """The nonzero unknowns for `line_rhs(constraint)`, and their places. Valid until the next solve."""
        matrix = self.sides[side]
        if side == DUAL or matrix.is_row[constraint]:
            # On the dual side, the transposed system itself spreads a slack row over that row's entries.
            self._place[0] = constraint
            return self._solve(side, self._place, self._unit, _NOISE)
        span = slice(matrix.starts[constraint], matrix.starts[constraint + 1])
        return self._solve(side, matrix.rows[span], matrix.high[span], _NOISE)

    def exchange(self, slack: int, tight: int, rates: Floats, support: Indices, residual: float) -> None:
        """A slack and a tight constraint trade places. `rates` are the tight one's, which miss by `residual`."""
        updates, count = self._updates, self.updates
        end = updates.heads[count, 0] + BLOCK * len(support) + 1
        if count == len(updates.pivots) or end > len(updates.places):
            self._updates = updates = _enlarged(updates, count, end)
        hypersparse.record(updates, count, slack, tight, rates, support, min(_LARGEST_NOISE, residual))
        for active in self.active:
            active[slack], active[tight] = active[tight], active[slack]
        self.updates += 1
        self._work += BLOCK * len(support)

    @property
    def is_worn(self) -> bool:
        """Whether the updates have cost as much as new factors do, or are so many that rounding errors pile up."""
        return self._work > self._cost_of_factors or self.updates >= _FEWEST_UPDATES + self._size // 100

    def refactor(self) -> None:
        """Start afresh from the matrix. If the kernel is singular in doubles, set `singular` and keep what there is."""
        primal = self.sides[PRIMAL]
        whole = primal.starts, primal.rows, primal.high
        in_kernel = self.active[DUAL] == primal.is_row
        order = np.empty((2, self.kernel_size), dtype=np.int64)
        while True:
            cells, values = np.empty((2, self._room + 1), dtype=np.int64), np.empty(self._room + 1)
            if (count := markowitz.factor(*whole, in_kernel, order, cells, values)) != markowitz.NO_ROOM:
                break
            self._room *= 2
        self.singular = count == markowitz.SINGULAR
        if self.singular:
            return
        self._systems = self._connect(order, cells, values[:count])
        self._updates.latest.fill(hypersparse.FACTORS)
        self._updates.changed.fill(0)
        self.updates = self._work = 0
        self._cost_of_factors = _WORK_PER_FACTOR_ENTRY * (len(self._systems[PRIMAL].weights) + self._size + 2000)

    def _connect(self, order: Indices, cells: Indices, values: Floats) -> list[hypersparse.System]:
        """The system of each side. A row whose opposite is tight needs no node: its slack is the sum of their sides."""
        primal, size = self.sides[PRIMAL], self._size
        has_node = ~(primal.is_row & self.active[PRIMAL] & self.active[DUAL][self._opposites])
        rows, active = primal.is_row & has_node, self.active[PRIMAL] & has_node
        edges, weights, reciprocals, node = hypersparse.connect(
            primal.starts, primal.rows, primal.high, np.flatnonzero(rows & active), order, cells, values
        )
        slack = np.flatnonzero(~has_node)
        bypasses = np.full((2, size, 2), size)
        bypasses[:, slack, 0] = bypasses[PRIMAL, self._opposites[slack], 0] = slack
        bypasses[DUAL, slack, 1] = self._opposites[slack]
        systems, count = [], len(reciprocals)
        for side, has_inlet, has_outlet in (PRIMAL, rows, active), (DUAL, active, rows):
            if side == DUAL:
                node, reciprocals = count - 1 - node, reciprocals[::-1].copy()
            outlets, places = np.full(count, size), np.flatnonzero(has_outlet)
            outlets[node[places]] = places
            by_node = hypersparse.sort_edges(edges, weights, count, side == DUAL)
            systems.append(
                hypersparse.System(*by_node, reciprocals, np.where(has_inlet, node, -1), outlets, bypasses[side])
            )
        return systems

    def _solve(self, side: int, places: Indices, rhs: Floats, noise: float) -> tuple[Indices, Floats]:
        found = 0
        if self._systems:
            found, work = hypersparse.solve(
                self._systems[side],
                self._updates,
                self.updates,
                side == DUAL,
                self._columns[side],
                places,
                rhs,
                noise,
                self._scratch,
                self._marks,
                self._places,
                self._values,
            )
            self._work += work
        return self._places[:found], self._values[:found]


def _opposite_rows(dual: SideMatrix) -> Indices:
    """For the two halves of an equation, which are neighbours, the other half. For other constraints, themselves."""
    lengths = np.diff(dual.starts)
    everything = np.arange(len(lengths))
    owners = np.repeat(everything, lengths)
    below = np.minimum(np.arange(len(owners)) + lengths[owners], len(owners) - 1)
    matches = (owners[below] == owners + 1) & (dual.rows[below] == dual.rows) & (dual.high[below] == -dual.high)
    counts = np.bincount(owners[matches], minlength=len(lengths))
    firsts = np.flatnonzero((counts[:-1] > 0) & (counts[:-1] == lengths[:-1]) & (counts[:-1] == lengths[1:]))
    firsts = firsts[np.diff(firsts, prepend=-2) > 1]
    everything[firsts], everything[firsts + 1] = firsts + 1, firsts
    return everything


def _room_for_updates(size: int, count: int, entries: int) -> hypersparse.Updates:
    return hypersparse.Updates(
        np.zeros((count + 1, 3), dtype=np.int64),
        np.zeros(count),
        np.zeros(entries, dtype=np.uint32),
        np.zeros(entries),
        np.zeros((entries, 2), dtype=np.int32),
        np.full(size, hypersparse.FACTORS),
        np.zeros(size // 64 + 1, dtype=np.uint64),
    )


def _enlarged(updates: hypersparse.Updates, count: int, entries: int) -> hypersparse.Updates:
    larger = _room_for_updates(
        len(updates.latest), max(2 * count, len(updates.pivots)), max(2 * entries, len(updates.places))
    )
    for old, new in zip(map(np.asarray, updates), map(np.asarray, larger), strict=True):
        new[: len(old)] = old
    return larger
