"""A model in other units, as solvers choose them. All factors are powers of two, so nothing is rounded.

Multiplying every row by t and every column by 1/t leaves the matrix as it is, but not the feasible set. So the order
matters: rows go first, as in the paper's form, and then the units of the rows have no bearing on those of the columns.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from btb_exact.solver.linalg.rationals import ceil_log2, to_fmpq
from certificates import Column, Model, Row

_GEOMETRIC_ROUNDS = 8

Lines = list[dict[int, float]]
"""For each row, or each column, the binary logarithms of its nonzero entries."""


def equilibrated(model: Model) -> Model:
    """Bring the largest entry of each row, and then of each column, into (1/2, 1]."""
    return _balanced(model, lambda entry: ceil_log2(to_fmpq(entry)), max, rounds=1)


def geometrically_scaled(model: Model) -> Model:
    """In turns, bring the geometric mean of the least and the largest entry of each row, and each column, to 1."""
    return _balanced(model, _log2, lambda sizes: (min(sizes) + max(sizes)) / 2, _GEOMETRIC_ROUNDS)


def spread(model: Model) -> float:
    """How many powers of ten lie between the least and the largest nonzero entry of the constraints."""
    sizes = [size for row in _rows(model, _log2) for size in row.values()]
    return (max(sizes, default=0.0) - min(sizes, default=0.0)) * math.log10(2)


def rescaled(model: Model, row_exponents: Sequence[int], column_exponents: Sequence[int]) -> Model:
    """Entry (i, j) times 2^(rᵢ + cⱼ). The new variable j is the old one over 2^cⱼ, and the optimum is the same."""
    units = [Fraction(2) ** exponent for exponent in column_exponents]
    columns = (
        replace(column, cost=column.cost * unit, **_bounds(column, 1 / unit))
        for column, unit in zip(model.columns, units, strict=True)
    )
    rows = (
        Row(row.name, {j: a * factor * units[j] for j, a in row.coefficients.items()}, **_bounds(row, factor))
        for row, factor in zip(model.rows, (Fraction(2) ** exponent for exponent in row_exponents), strict=True)
    )
    return Model(tuple(columns), tuple(rows), model.maximize, model.constant, model.name)


def _bounds(item: Row | Column, factor: Fraction) -> dict[str, Any]:
    return {side: None if (bound := getattr(item, side)) is None else bound * factor for side in ("lower", "upper")}


def _balanced(
    model: Model, size: Callable[[Fraction], float], typical: Callable[[list[float]], float], rounds: int
) -> Model:
    rows = _rows(model, size)
    columns: Lines = [{} for _ in model.columns]
    for i, row in enumerate(rows):
        for j, entry in row.items():
            columns[j][i] = entry

    def exponent(line: Mapping[int, float], others: Sequence[float]) -> float:
        return -typical([entry + others[k] for k, entry in line.items()]) if line else 0.0

    of_columns = [0.0] * len(columns)
    for _ in range(rounds):
        of_rows = [exponent(row, of_columns) for row in rows]
        of_columns = [exponent(column, of_rows) for column in columns]
    return rescaled(model, list(map(round, of_rows)), list(map(round, of_columns)))


def _rows(model: Model, size: Callable[[Fraction], float]) -> Lines:
    """A row without bounds constrains nothing, so it counts as empty."""
    return [
        {j: size(abs(a)) for j, a in row.coefficients.items() if a and (row.lower, row.upper) != (None, None)}
        for row in model.rows
    ]


def _log2(value: Fraction) -> float:
    return math.log2(value.numerator) - math.log2(value.denominator)
