"""A sparse matrix of FLINT rationals."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from flint import arb, fmpq

Number = TypeVar("Number", fmpq, arb)
_Entry = TypeVar("_Entry")
SparseVector = dict[int, fmpq]
"""Index to value. A missing index means zero."""

ZERO = fmpq(0)
ONE = fmpq(1)


class SingularMatrix(ArithmeticError):
    """The matrix is not square, or its rows are dependent."""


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
        return list(transpose(dict(enumerate(self.rows)), range(self.width)).values())


def transpose(rows: Mapping[int, Mapping[int, _Entry]], columns: Iterable[int]) -> dict[int, dict[int, _Entry]]:
    transposed: dict[int, dict[int, _Entry]] = {j: {} for j in columns}
    for i, row in rows.items():
        for j, a in row.items():
            transposed[j][i] = a
    return transposed


def subtract_multiple(target: dict[int, Number], factor: Number, vector: Mapping[int, Number]) -> None:
    factor = -factor
    for i, value in vector.items():
        target[i] = target[i] + factor * value if i in target else factor * value


def combine(vectors: Sequence[SparseVector], weights: Mapping[int, fmpq]) -> SparseVector:
    """Return the sum of weights[k] * vectors[k]. Entries that cancel stay, as zeros."""
    total: SparseVector = {}
    for k, weight in weights.items():
        if weight:
            for i, value in vectors[k].items():
                total[i] = total[i] + weight * value if i in total else weight * value
    return total


def combine_normals(matrix: Matrix, weights: Mapping[int, fmpq]) -> list[fmpq]:
    """Return the weighted sum of the outer normals of Ax <= b, x >= 0. The bound on x[j] is constraint height + j."""
    n = matrix.height
    from_rows = combine(matrix.rows, {i: weight for i, weight in weights.items() if i < n})
    return [from_rows.get(j, ZERO) - weights.get(n + j, ZERO) for j in range(matrix.width)]


def sparse(values: Sequence[fmpq]) -> SparseVector:
    return {i: value for i, value in enumerate(values) if value}


class Scaled(NamedTuple):
    """The vector entries / scale, with scale > 0. Keeping a huge denominator apart spares a gcd per operation."""

    entries: SparseVector
    scale: fmpq = ONE

    def value(self, index: int) -> fmpq:
        return self.entries.get(index, ZERO) / self.scale

    def values(self) -> SparseVector:
        if self.scale == 1:
            return {i: entry for i, entry in self.entries.items() if entry}
        return {i: entry / self.scale for i, entry in self.entries.items() if entry}
