"""A sparse matrix of FLINT rationals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

SparseVector = dict[int, fmpq]
"""Index to value. A missing index means zero."""

ZERO = fmpq(0)
ONE = fmpq(1)


@dataclass(frozen=True, eq=False)
class Matrix:
    """Rows without stored zeros, and the number of columns."""

    rows: Sequence[SparseVector]
    width: int

    @property
    def height(self) -> int:
        return len(self.rows)

    @cached_property
    def columns(self) -> list[SparseVector]:
        columns: list[SparseVector] = [{} for _ in range(self.width)]
        for i, row in enumerate(self.rows):
            for j, value in row.items():
                columns[j][i] = value
        return columns

    @cached_property
    def negated_transpose(self) -> "Matrix":
        return Matrix([{i: -value for i, value in column.items()} for column in self.columns], self.height)


def combine(vectors: Sequence[SparseVector], weights: Mapping[int, fmpq]) -> SparseVector:
    """The sum of weights[k] * vectors[k]. Entries that cancel stay, as zeros."""
    total: SparseVector = {}
    for k, weight in weights.items():
        if weight:
            for i, value in vectors[k].items():
                total[i] = total[i] + weight * value if i in total else weight * value
    return total
