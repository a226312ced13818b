"""Exact products of a model's matrix, or of its transpose, with a vector."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from flint import fmpq

from certificates.model import Model
from certificates.sums import multiply


def by_column(model: Model) -> list[dict[int, Fraction]]:
    columns: list[dict[int, Fraction]] = [{} for _ in model.columns]
    for i, row in enumerate(model.rows):
        for j, coefficient in row.coefficients.items():
            columns[j][i] = coefficient
    return columns


def products(matrix: Sequence[Mapping[int, Fraction]], vector: Sequence[fmpq]) -> list[fmpq]:
    return [fmpq(*ratio) for ratio in multiply(matrix, [(int(value.p), int(value.q)) for value in vector])]
