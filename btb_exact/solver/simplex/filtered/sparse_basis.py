"""The filtered engine's factored basis: sparse LU and an eta file in doubles, which only propose values."""

from collections.abc import Set

import numpy as np

from btb_exact.solver.linalg.floating import hypersparse, markowitz
from btb_exact.solver.linalg.floating.compiled import BLOCK, Floats, Indices
from btb_exact.solver.linalg.matrix import Matrix
from btb_exact.solver.simplex.filtered.systems import DUAL, PRIMAL, SystemMatrix, system_matrices

_DROP_TOLERANCE = 2e-14
"""The drop tolerance, relative to the right-hand side. Without it, rounding errors would make every solve dense."""
_LARGEST_DROP_TOLERANCE = 1e-12
_WORK_PER_FACTOR_ENTRY = 35
_FEWEST_UPDATES = 100


class SparseBasis:
    """Offers FTRAN and BTRAN. The error bounds rely on `systems` and `basic`, and on none of the solves."""

    def __init__(self, matrix: Matrix, basis: Set[int]) -> None:
        self.systems = system_matrices(matrix)
        self._size = size = matrix.height + matrix.width
        tight = np.zeros(size, dtype=bool)
        tight[list(basis)] = True
        self.basic = ~tight, tight
        # The entry after the last constraint collects the outputs that nobody wants.
        self._wanted = [np.append(~system.is_row, False) for system in self.systems]
        self._scratch, self._marks = np.zeros((2, size + 1)), np.zeros((2, size // 64 + 1), dtype=np.uint64)
        self._places, self._values = np.zeros(size + 1, dtype=np.int64), np.zeros(size + 1)
        self._place, self._unit = np.zeros(1, dtype=np.int64), np.ones(1)
        self._opposites = _opposite_rows(self.systems[DUAL])
        self._room = 4 * size
        self._graphs: list[hypersparse.Graph] = []
        self._etas = _empty_eta_file(size, _FEWEST_UPDATES, 4 * size)
        self.updates = self._work = self._cost_of_factors = 0
        self.singular = False
        self.refactor()

    @property
    def kernel_size(self) -> int:
        return int(np.count_nonzero(self.basic[DUAL] & self.systems[PRIMAL].is_row))

    def system_of(self, constraint: int) -> int:
        return DUAL if self.basic[DUAL][constraint] else PRIMAL

    def solve(self, system: int, rhs: Floats) -> Floats:
        """Solve for a system's unknowns: by FTRAN for the primal system, and by BTRAN for the dual one."""
        places = np.flatnonzero((rhs != 0.0) & (self.basic[PRIMAL] if system == DUAL else self.systems[system].is_row))
        places, values = self._solve(system, places, rhs[places], 0.0)
        unknowns = np.zeros(self._size)
        unknowns[places] = values
        return unknowns

    def solve_column(self, system: int, constraint: int) -> tuple[Indices, Floats]:
        """Return the places and nonzero values of the unknowns in a tableau column. The next solve overwrites them."""
        matrix = self.systems[system]
        if system == DUAL or matrix.is_row[constraint]:
            # BTRAN itself spreads a slack row over that row's entries.
            self._place[0] = constraint
            return self._solve(system, self._place, self._unit, _DROP_TOLERANCE)
        span = slice(matrix.starts[constraint], matrix.starts[constraint + 1])
        return self._solve(system, matrix.rows[span], matrix.high[span], _DROP_TOLERANCE)

    def exchange(self, slack: int, tight: int, rates: Floats, support: Indices, residual: float) -> None:
        """Exchange a slack and a tight constraint. `rates` is the tight one's column, with its `residual` bound."""
        etas, count = self._etas, self.updates
        end = etas.heads[count, 0] + BLOCK * len(support) + 1
        if count == len(etas.pivots) or end > len(etas.places):
            self._etas = etas = _enlarged(etas, count, end)
        hypersparse.append_eta(etas, count, slack, tight, rates, support, min(_LARGEST_DROP_TOLERANCE, residual))
        for basic in self.basic:
            basic[slack], basic[tight] = basic[tight], basic[slack]
        self.updates += 1
        self._work += BLOCK * len(support)

    @property
    def needs_refactor(self) -> bool:
        """Whether the updates have cost as much as new factors do, or are so many that rounding errors pile up."""
        return self._work > self._cost_of_factors or self.updates >= _FEWEST_UPDATES + self._size // 100

    def refactor(self) -> None:
        """Start afresh from the matrix. If the kernel is singular in doubles, set `singular` and keep what there is."""
        primal = self.systems[PRIMAL]
        whole = primal.starts, primal.rows, primal.high
        in_kernel = self.basic[DUAL] == primal.is_row
        order = np.empty((2, self.kernel_size), dtype=np.int64)
        while True:
            cells, values = np.empty((2, self._room + 1), dtype=np.int64), np.empty(self._room + 1)
            if (count := markowitz.factor(*whole, in_kernel, order, cells, values)) != markowitz.NO_ROOM:
                break
            self._room *= 2
        self.singular = count == markowitz.SINGULAR
        if self.singular:
            return
        self._graphs = self._connect(order, cells, values[:count])
        self._etas.latest.fill(hypersparse.FACTORS)
        self._etas.changed.fill(0)
        self.updates = self._work = 0
        self._cost_of_factors = _WORK_PER_FACTOR_ENTRY * (len(self._graphs[PRIMAL].weights) + self._size + 2000)

    def _connect(self, order: Indices, cells: Indices, values: Floats) -> list[hypersparse.Graph]:
        """Build both graphs. A row whose opposite is tight needs no node, as its slack is the sum of the two bounds."""
        primal, size = self.systems[PRIMAL], self._size
        has_node = ~(primal.is_row & self.basic[PRIMAL] & self.basic[DUAL][self._opposites])
        rows, basic = primal.is_row & has_node, self.basic[PRIMAL] & has_node
        edges, weights, reciprocals, node = hypersparse.connect(
            primal.starts, primal.rows, primal.high, np.flatnonzero(rows & basic), order, cells, values
        )
        slack = np.flatnonzero(~has_node)
        shortcuts = np.full((2, size, 2), size)
        shortcuts[:, slack, 0] = shortcuts[PRIMAL, self._opposites[slack], 0] = slack
        shortcuts[DUAL, slack, 1] = self._opposites[slack]
        graphs, count = [], len(reciprocals)
        for system, has_input, has_output in (PRIMAL, rows, basic), (DUAL, basic, rows):
            if system == DUAL:
                node, reciprocals = count - 1 - node, reciprocals[::-1].copy()
            outputs, places = np.full(count, size), np.flatnonzero(has_output)
            outputs[node[places]] = places
            by_node = hypersparse.sort_edges(edges, weights, count, system == DUAL)
            graphs.append(
                hypersparse.Graph(*by_node, reciprocals, np.where(has_input, node, -1), outputs, shortcuts[system])
            )
        return graphs

    def _solve(self, system: int, places: Indices, rhs: Floats, noise: float) -> tuple[Indices, Floats]:
        found = 0
        if self._graphs:
            buffers = self._scratch, self._marks, self._places, self._values
            graph, is_btran, wanted = self._graphs[system], system == DUAL, self._wanted[system]
            found, work = hypersparse.solve(
                graph, self._etas, self.updates, is_btran, wanted, places, rhs, noise, *buffers
            )
            self._work += work
        return self._places[:found], self._values[:found]


def _opposite_rows(dual: SystemMatrix) -> Indices:
    """Map each half of an equation to the other half, its neighbour. Other constraints map to themselves."""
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


def _empty_eta_file(size: int, count: int, entries: int) -> hypersparse.EtaFile:
    return hypersparse.EtaFile(
        np.zeros((count + 1, 3), dtype=np.int64),
        np.zeros(count),
        np.zeros(entries, dtype=np.uint32),
        np.zeros(entries),
        np.zeros((entries, 2), dtype=np.int32),
        np.full(size, hypersparse.FACTORS),
        np.zeros(size // 64 + 1, dtype=np.uint64),
    )


def _enlarged(etas: hypersparse.EtaFile, count: int, entries: int) -> hypersparse.EtaFile:
    larger = _empty_eta_file(len(etas.latest), max(2 * count, len(etas.pivots)), max(2 * entries, len(etas.places)))
    for old, new in zip(map(np.asarray, etas), map(np.asarray, larger), strict=True):
        new[: len(old)] = old
    return larger
