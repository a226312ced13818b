"""What HiGHS's presolve leaves of a model. It works in doubles, so this is a nearby model and proves nothing."""

import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import Any

import highspy

from btb_exact.solver.warm.highs.proposal import load
from certificates import Column, Model, Row

_STATUS = highspy.HighsPresolveStatus
_REASONS = {
    _STATUS.kReducedToEmpty: "presolve leaves nothing",
    _STATUS.kInfeasible: "presolve calls it infeasible",
    _STATUS.kUnboundedOrInfeasible: "presolve calls it infeasible or unbounded",
}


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
