"""A model as solvers prepare it: rescaled by powers of two, which rounds nothing, or presolved by HiGHS.

Presolve works in doubles, so it leaves a nearby model and proves nothing.

Multiplying every row by t and every column by 1/t leaves the matrix as it is, but not the feasible set. So the order
matters: rows go first, as in the paper's form, and then the units of the rows have no bearing on those of the columns.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import Any

import highspy
import numpy as np

from btb_exact.solver.linalg.rationals import ceil_log2, log2, to_fmpq
from btb_exact.solver.linalg.scaling import Floats, Integers, alternate, largest, midrange
from btb_exact.solver.warm.highs.proposal import load
from btb_exact.solver.warm.units import Units
from certificates import Column, Model, Row

_GEOMETRIC_ROUNDS = 8
_STATUS = highspy.HighsPresolveStatus
_REASONS = {
    _STATUS.kReducedToEmpty: "presolve leaves nothing",
    _STATUS.kInfeasible: "presolve calls it infeasible",
    _STATUS.kUnboundedOrInfeasible: "presolve calls it infeasible or unbounded",
}


def equilibrated(model: Model) -> Model:
    """Bring the largest entry of each row, and then of each column, into (1/2, 1]."""
    return _scaled(model, lambda entry: ceil_log2(to_fmpq(entry)), largest, rounds=1)


def geometrically_scaled(model: Model) -> Model:
    """In turns, bring the geometric mean of the least and the largest entry of each row, and each column, to 1."""
    return _scaled(model, log2, midrange, _GEOMETRIC_ROUNDS)


def spread(model: Model) -> float:
    """How many powers of ten lie between the least and the largest nonzero entry of the constraints."""
    sizes = _entries(model, log2)[2]
    return float(np.ptp(sizes)) * math.log10(2) if len(sizes) else 0.0


def _scaled(
    model: Model, size: Callable[[Fraction], float], typical: Callable[[Integers, Floats, int], Floats], rounds: int
) -> Model:
    of_rows, of_columns = alternate(*_entries(model, size), (len(model.rows), len(model.columns)), typical, rounds)
    return Units(of_rows.tolist(), of_columns.tolist()).apply(model)


def _entries(model: Model, size: Callable[[Fraction], float]) -> tuple[Integers, Integers, Floats]:
    """List the row, column and size of each entry. A row without bounds constrains nothing, so it is left out."""
    bounded = ((i, row) for i, row in enumerate(model.rows) if (row.lower, row.upper) != (None, None))
    entries = [(i, j, size(abs(a))) for i, row in bounded for j, a in row.coefficients.items() if a]
    rows, columns, sizes = np.array(entries, dtype=float).reshape(-1, 3).T
    return rows.astype(np.int64), columns.astype(np.int64), sizes


def presolve(model: Model) -> dict[str, Any]:
    """A task: the reduced model as JSON for `presolved_model`, or the `reason` why there is none."""
    if (highs := load(model)) is None:
        return {"reason": "HiGHS refuses its numbers"}
    with ThreadPoolExecutor(1) as fresh:  # HiGHS refuses a thread that it has used with another number of workers.
        fresh.submit(highs.presolve).result()
    if (status := highs.getModelPresolveStatus()) == _STATUS.kNotReduced:
        return {"reason": None, "columns": None}
    if status != _STATUS.kReduced:
        return {"reason": _REASONS.get(status, "presolve failed")}
    lp = highs.getPresolvedLp()
    if not all(map(math.isfinite, lp.col_cost_)):
        return {"reason": "HiGHS takes a cost for infinite"}
    assert lp.a_matrix_.format_ == highspy.MatrixFormat.kColwise
    starts, rows, values = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
    entries: list[list[tuple[int, float]]] = [[] for _ in range(lp.num_row_)]
    for j in range(lp.num_col_):
        for k in range(starts[j], starts[j + 1]):
            entries[rows[k]].append((j, values[k]))
    return {
        "reason": None,
        "maximize": lp.sense_ == highspy.ObjSense.kMaximize,
        "columns": list(zip(map(float, lp.col_cost_), _finite(lp.col_lower_), _finite(lp.col_upper_), strict=True)),
        "rows": list(zip(entries, _finite(lp.row_lower_), _finite(lp.row_upper_), strict=True)),
    }


def presolved_model(model: Model, reduced: dict[str, Any]) -> Model:
    """Rebuild the model, less its objective's constant. A double means the decimal that it prints as."""
    if reduced["columns"] is None:
        return model
    columns = (Column(f"x{j}", _decimal(c), *_sides(sides)) for j, (c, *sides) in enumerate(reduced["columns"]))
    rows = (
        Row(f"r{i}", {j: _decimal(a) for j, a in entries}, *_sides(sides))
        for i, (entries, *sides) in enumerate(reduced["rows"])
    )
    return Model(tuple(columns), tuple(rows), reduced["maximize"], name=model.name)


def _finite(bounds: list[float]) -> list[float | None]:
    return [bound if math.isfinite(bound) else None for bound in bounds]


def _sides(bounds: list[float | None]) -> list[Fraction | None]:
    return [None if bound is None else _decimal(bound) for bound in bounds]


def _decimal(value: float) -> Fraction:
    return Fraction(repr(value))
