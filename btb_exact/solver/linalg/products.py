"""Exact products of a model's matrix, or of its transpose, with a vector."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from flint import fmpq

from btb_exact.solver.linalg.matrix import transpose
from certificates.model import Model
from certificates.sums import multiply


def by_column(model: Model) -> list[dict[int, Fraction]]:
    rows = {i: row.coefficients for i, row in enumerate(model.rows)}
    return list(transpose(rows, range(len(model.columns))).values())


def products(matrix: Sequence[Mapping[int, Fraction]], vector: Sequence[fmpq]) -> list[fmpq]:
    return [fmpq(*ratio) for ratio in multiply(matrix, [(int(value.p), int(value.q)) for value in vector])]
