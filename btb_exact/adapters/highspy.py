"""The adapter for highspy, which reads a `Highs`, a `HighsModel` or a `HighsLp`."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import highspy
from highspy._core import _Highs

from btb_exact.adapters.cross_check import Linear, View, cross_check
from btb_exact.adapters.translation import Builder, HeldSolution, Translation, refuse
from btb_exact.solutions.answer import StatedStatus
from certificates.errors import quoted

_CLAIMS = {
    "kOptimal": StatedStatus.OPTIMAL,
    "kInfeasible": StatedStatus.INFEASIBLE,
    "kUnbounded": StatedStatus.UNBOUNDED,
    "kUnboundedOrInfeasible": StatedStatus.INFEASIBLE_OR_UNBOUNDED,
    "kNotset": None,
}
_UNSUPPORTED = {"kSemiContinuous": "semi-continuous", "kSemiInteger": "semi-integer"}


def translate(source: Any, floats: str) -> Translation:
    highs: Any = source if isinstance(source, _Highs) else None
    lp = _linear_part(source)
    builder = Builder(floats)
    columns, rows = _names(lp.col_names_, lp.num_col_, "c"), _names(lp.row_names_, lp.num_row_, "r")
    kinds = [kind.name for kind in lp.integrality_] or ["kContinuous"] * lp.num_col_
    for name, lower, upper, kind in zip(columns, lp.col_lower_, lp.col_upper_, kinds, strict=True):
        if kind in _UNSUPPORTED:
            refuse(f"the {_UNSUPPORTED[kind]} variable {quoted(name)}")
        builder.add_column(name, lower, upper, kind != "kContinuous")
    for name, terms, lower, upper in zip(rows, _rows(lp), lp.row_lower_, lp.row_upper_, strict=True):
        builder.add_row(name, terms, lower, upper)
    if len(lp.col_cost_) != lp.num_col_:
        raise ValueError(f"the HighsLp has {lp.num_col_} columns but {len(lp.col_cost_)} costs")
    maximize = lp.sense_ == highspy.ObjSense.kMaximize
    model = builder.finish(enumerate(lp.col_cost_), lp.offset_, maximize, lp.model_name_)
    if highs is not None:  # The other forms are nothing but the arrays that were read.
        cross_check("HiGHS", model, _view(highs), range(lp.num_col_))

    def held() -> HeldSolution:
        if highs is None:
            return HeldSolution(None)
        claim, solution = _CLAIMS.get(highs.getModelStatus().name, StatedStatus.UNFINISHED), highs.getSolution()
        primal = solution.col_value if solution.value_valid else None
        return HeldSolution(claim, primal, solution.row_dual if solution.dual_valid else None)

    return Translation(model, held)


def _view(highs: Any) -> View:
    """Ask HiGHS for the model by its queries, and not through the arrays that it exports."""
    width, height = highs.getNumCol(), highs.getNumRow()
    _, _, costs, *bounds, _ = highs.getCols(width, range(width))
    _, _, lowers, uppers, count = highs.getRows(height, range(height))
    _, starts, columns, values = highs.getRowsEntries(height, range(height))
    spans = (slice(*ends) for ends in pairwise([*starts[:height], count]))
    terms = (dict(zip(columns[span].tolist(), values[span].tolist(), strict=True)) for span in spans)
    return View(
        bounds={j: (bounds[0][j], bounds[1][j]) for j in range(width)},
        rows=list(map(Linear, terms, lowers, uppers)),
        objective=Linear(dict(enumerate(costs[:width])), constant=highs.getObjectiveOffset()[1]),
        maximize=highs.getObjectiveSense()[1] == highspy.ObjSense.kMaximize,
    )


def _linear_part(source: Any) -> Any:
    if isinstance(source, _Highs):
        if source.getNumLinearObjectives():
            refuse("an objective from addLinearObjective")
        source = source.getModel()
    if isinstance(source, highspy.HighsModel):
        if any(source.hessian_.value_):
            refuse("a quadratic objective")
        source = source.lp_
    if not isinstance(source, highspy.HighsLp):
        raise TypeError(f"{type(source).__name__} is not a model: give the Highs, HighsModel or HighsLp")
    return source


def _names(given: Sequence[str], count: int, prefix: str) -> list[str]:
    """Name each unnamed item by its position, as HiGHS does in files, but never with a name that is in use."""
    names, taken = [*given[:count], *[""] * (count - len(given))], set(given)
    for k, name in enumerate(names):
        if not name:
            names[k] = f"{prefix}{k}"
            while names[k] in taken:
                names[k] += "_"
    return names


def _rows(lp: Any) -> list[list[tuple[int, float]]]:
    matrix = lp.a_matrix_
    starts, indices, values = matrix.start_, matrix.index_, matrix.value_  # Each access copies the vector.
    by_column = matrix.format_ == highspy.MatrixFormat.kColwise
    outer, inner = (lp.num_col_, lp.num_row_) if by_column else (lp.num_row_, lp.num_col_)
    rows: list[list[tuple[int, float]]] = [[] for _ in range(lp.num_row_)]
    if not len(indices):
        return rows
    starts = list(starts[: outer + 1])
    if len(starts) <= outer or starts[0] or starts != sorted(starts) or starts[-1] > min(len(indices), len(values)):
        raise ValueError("the starts of the HighsLp's matrix do not fit its size and entries")
    for k in range(outer):
        for entry in range(starts[k], starts[k + 1]):
            if not 0 <= indices[entry] < inner:
                raise ValueError(f"the HighsLp's matrix has the index {indices[entry]}, which is out of range")
            i, j = (indices[entry], k) if by_column else (k, indices[entry])
            rows[i].append((j, values[entry]))
    return rows
