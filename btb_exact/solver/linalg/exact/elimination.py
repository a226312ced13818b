"""Sparse Gaussian elimination in rationals. With no rounding to fear, pivots are chosen for sparsity alone."""

import math
from collections.abc import Mapping, Sized
from heapq import heapify, heappop, heappush
from typing import Generic, NamedTuple

from flint import fmpq

from btb_exact.solver.control import spend
from btb_exact.solver.linalg.matrix import Number, Scaled, SparseVector, subtract_multiple

_CHEAP_BITS = 170
"""Beyond this size, FLINT's arithmetic outweighs the interpreter's overhead."""


class OverBudget(Exception):
    """The elimination or a solve would cost more than the caller allowed."""


def cost_of(operations: int, typical: fmpq) -> float:
    """Return the cost of operations on numbers as long as `typical`, in multiply-adds of small numbers."""
    return operations * (1 + math.pow(typical.height_bits() / _CHEAP_BITS, 1.5))


class _Meter:
    """Counts work, and keeps the time limit while doing so."""

    def __init__(self, budget: float) -> None:
        self._left = budget

    def charge(self, operations: int, typical: fmpq) -> None:
        spend(cost := cost_of(operations, typical))
        self._left -= cost
        if self._left < 0:
            raise OverBudget


class EliminationStep(NamedTuple, Generic[Number]):
    """One step of Gaussian elimination: a row of U, and a column of L."""

    row: int
    column: int
    pivot: Number
    rest_of_row: dict[int, Number]
    multipliers: dict[int, Number]


class SparseLU:
    """The factors of a matrix given as {row: {column: nonzero}}. Indices need not be contiguous.

    Any shape and rank is accepted: `pivots` then names a largest nonsingular submatrix. The solves need a
    nonsingular matrix. The elimination and each solve may spend `budget` multiply-adds of small numbers.
    """

    def __init__(self, rows: Mapping[int, SparseVector], budget: float = math.inf) -> None:
        self._budget = budget
        self._steps: list[EliminationStep[fmpq]] = []
        elimination, meter = Elimination(rows), _Meter(budget)
        while (position := elimination.choose_pivot()) is not None:
            i, j = position
            if updates := (len(elimination.rows[i]) - 1) * (len(elimination.columns[j]) - 1):
                meter.charge(updates, max(elimination.rows[i].values(), key=fmpq.height_bits))
            self._steps.append(elimination.eliminate(i, j))

    @property
    def pivots(self) -> list[tuple[int, int]]:
        return [(step.row, step.column) for step in self._steps]

    def solve(self, rhs: SparseVector) -> Scaled:
        meter, remaining = _Meter(self._budget), dict(rhs)
        for row, _, _, _, multipliers in self._steps:
            if multipliers and (value := remaining.get(row)):
                _subtract(remaining, value, multipliers, meter)
        solution: SparseVector = {}
        for row, column, pivot, rest_of_row, _ in reversed(self._steps):
            if value := _less_product(remaining.get(row), rest_of_row, solution, meter):
                solution[column] = value / pivot
        return Scaled(solution)

    def solve_transposed(self, rhs: SparseVector) -> Scaled:
        meter, remaining = _Meter(self._budget), dict(rhs)
        solution: SparseVector = {}
        for row, column, pivot, rest_of_row, _ in self._steps:
            if value := remaining.get(column):
                solution[row] = value = value / pivot
                _subtract(remaining, value, rest_of_row, meter)
        for row, _, _, _, multipliers in reversed(self._steps):
            if multipliers and (value := _less_product(solution.get(row), multipliers, solution, meter)) is not None:
                solution[row] = value
        return Scaled({row: value for row, value in solution.items() if value})


def _subtract(target: SparseVector, factor: fmpq, vector: SparseVector, meter: _Meter) -> None:
    if len(vector) > 2:
        meter.charge(len(vector), factor)
    subtract_multiple(target, factor, vector)


def _less_product(total: fmpq | None, left: SparseVector, right: SparseVector, meter: _Meter) -> fmpq | None:
    for i, value in left.items():
        if i in right:
            total = -value * right[i] if total is None else total - value * right[i]
    if len(left) > 2 and total is not None:
        meter.charge(len(left), total)
    return total


class Elimination(Generic[Number]):
    """The active submatrix, with heaps of (length, index) in which outdated items are skipped when met."""

    def __init__(self, rows: Mapping[int, dict[int, Number]]) -> None:
        self.rows: dict[int, dict[int, Number]] = {i: dict(row) for i, row in rows.items()}
        self.columns: dict[int, set[int]] = {}
        for i, row in self.rows.items():
            for j in row:
                self.columns.setdefault(j, set()).add(i)
        self.row_heap = [(len(row), i) for i, row in self.rows.items()]
        self.column_heap = [(len(column), j) for j, column in self.columns.items()]
        heapify(self.row_heap)
        heapify(self.column_heap)

    def choose_pivot(self) -> tuple[int, int] | None:
        """Markowitz's rule, restricted to the shortest column and the shortest row."""
        rows, columns = self.rows, self.columns
        column = _shortest(self.column_heap, columns)
        if column is None:
            return None
        in_column = min(columns[column], key=lambda i: len(rows[i]))
        fill = (len(rows[in_column]) - 1) * (len(columns[column]) - 1)
        if fill and (row := _shortest(self.row_heap, rows)) is not None:
            in_row = min(rows[row], key=lambda j: len(columns[j]))
            if (len(rows[row]) - 1) * (len(columns[in_row]) - 1) < fill:
                return row, in_row
        return in_column, column

    def eliminate(self, pivot_row: int, pivot_column: int) -> EliminationStep[Number]:
        rows, columns = self.rows, self.columns
        rest_of_row = rows.pop(pivot_row)
        pivot = rest_of_row.pop(pivot_column)
        multipliers = {}
        for i in columns.pop(pivot_column):
            if i == pivot_row:
                continue
            row = rows[i]
            multipliers[i] = multiplier = row.pop(pivot_column) / pivot
            for j, value in rest_of_row.items():
                if j not in row:
                    row[j] = -multiplier * value
                    columns[j].add(i)
                elif updated := row[j] - multiplier * value:
                    row[j] = updated
                else:
                    del row[j]
                    columns[j].remove(i)
            heappush(self.row_heap, (len(row), i))
        for j in rest_of_row:
            columns[j].remove(pivot_row)
            heappush(self.column_heap, (len(columns[j]), j))
        return EliminationStep(pivot_row, pivot_column, pivot, rest_of_row, multipliers)


def _shortest(heap: list[tuple[int, int]], lines: Mapping[int, Sized]) -> int | None:
    while heap:
        length, index = heap[0]
        if length and index in lines and len(lines[index]) == length:
            return index
        heappop(heap)
    return None
