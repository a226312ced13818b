"""Two LPs that always have an optimum, and whose optima show that a model has none."""

from dataclasses import replace
from fractions import Fraction

from certificates.model import Column, Model, Row

_ZERO, _ONE = Fraction(0), Fraction(1)


def least_total_violation(model: Model) -> Model:
    """Make the rows' total violation least. Zero gives a feasible point; otherwise the duals are a Farkas proof."""
    penalty = -_ONE if model.maximize else _ONE
    columns = [replace(column, cost=_ZERO) for column in model.columns]
    prefix = "violation"
    while any(column.name.startswith(prefix) for column in model.columns):
        prefix = f"_{prefix}"
    rows = []
    for row in model.rows:
        coefficients = dict(row.coefficients)
        for side, bound, sign in ("below", row.lower, _ONE), ("above", row.upper, -_ONE):
            if bound is not None:
                coefficients[len(columns)] = sign
                columns.append(Column(f"{prefix}:{side}:{row.name}", penalty))
        rows.append(replace(row, coefficients=coefficients))
    return Model(tuple(columns), tuple(rows), model.maximize)


def best_direction(model: Model) -> Model:
    """Optimise over the feasible directions within the unit box. A nonzero optimum is an improving ray."""
    columns = tuple(
        Column(column.name, column.cost, _ZERO if column.lower is not None else -_ONE, _ONE * (column.upper is None))
        for column in model.columns
    )
    rows = tuple(
        Row(row.name, row.coefficients, None if row.lower is None else _ZERO, None if row.upper is None else _ZERO)
        for row in model.rows
    )
    return Model(columns, rows, model.maximize)
