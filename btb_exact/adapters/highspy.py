"""The adapter for highspy, which reads a `Highs`, a `HighsModel` or a `HighsLp`."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import highspy

from btb_exact.adapters.cross_check import CANCELLATION, Linear, View, cross_check
from btb_exact.adapters.translation import Builder, Translation, refuse
from certificates.errors import quoted

_UNSUPPORTED = {"kSemiContinuous": "semi-continuous", "kSemiInteger": "semi-integer"}
_AS_GIVEN = dict.fromkeys(("infinite_bound", "infinite_cost", "large_matrix_value"), math.inf)
_SMALLEST_ENTRY = 1e-12
"""HiGHS drops a smaller entry of the matrix, whatever its options."""


def translate(source: Any, floats: str) -> Translation:
    highs = _loaded(source) if isinstance(source, highspy.HighsModel | highspy.HighsLp) else source
    if highs.getNumLinearObjectives():
        refuse("an objective from addLinearObjective")
    if any(highs.getModel().hessian_.value_):
        refuse("a quadratic objective")
    lp, builder = source.getLp() if source is highs else getattr(source, "lp_", source), Builder(floats)
    columns, rows = _names(lp.col_names_, lp.num_col_, "c"), _names(lp.row_names_, lp.num_row_, "r")
    kinds = [kind.name for kind in lp.integrality_] or ["kContinuous"] * lp.num_col_
    for name, lower, upper, kind in zip(columns, lp.col_lower_, lp.col_upper_, kinds, strict=False):
        if kind in _UNSUPPORTED:
            refuse(f"the {_UNSUPPORTED[kind]} variable {quoted(name)}")
        builder.add_column(name, lower, upper, kind != "kContinuous")
    for name, terms, lower, upper in zip(rows, _rows(lp), lp.row_lower_, lp.row_upper_, strict=False):
        builder.add_row(name, terms, lower, upper)
    costs, maximize = enumerate(lp.col_cost_[: lp.num_col_]), lp.sense_ == highspy.ObjSense.kMaximize
    model = builder.finish(costs, lp.offset_, maximize, lp.model_name_)
    cross_check("HiGHS", model, _view(highs))
    status, held = highs.getModelStatus(), highs.getSolution()
    words = None if status == highspy.HighsModelStatus.kNotset else highs.modelStatusToString(status)
    solution = held.col_value if held.value_valid else (), held.row_dual if held.dual_valid else ()
    return Translation(model, words, lambda: solution)


def _loaded(arrays: Any) -> Any:
    """Hand bare arrays to HiGHS, which checks that they fit together, and which gives a second view of them."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "small_matrix_value": _SMALLEST_ENTRY, **_AS_GIVEN}.items():
        highs.setOptionValue(name, value)
    if highs.passModel(arrays) == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS itself refuses the {type(arrays).__name__}: Highs().passModel prints the reason")
    return highs


def _view(highs: Any) -> View:
    """Ask HiGHS for the model by its queries, and not through the arrays that it exports."""
    width, height = highs.getNumCol(), highs.getNumRow()
    _, _, costs, *bounds, _ = highs.getCols(width, range(width))
    _, _, lowers, uppers, count = highs.getRows(height, range(height))
    _, starts, columns, values = highs.getRowsEntries(height, range(height))
    spans = (slice(*ends) for ends in pairwise([*starts[:height], count]))
    terms = (dict(zip(columns[span].tolist(), values[span].tolist(), strict=True)) for span in spans)
    return View(
        columns=list(zip(range(width), *bounds, strict=False)),
        rows=[Linear(*row, size=_SMALLEST_ENTRY / CANCELLATION) for row in zip(terms, lowers, uppers, strict=False)],
        objective=Linear(dict(enumerate(costs[:width])), constant=highs.getObjectiveOffset()[1]),
        maximize=highs.getObjectiveSense()[1] == highspy.ObjSense.kMaximize,
    )


def _names(given: Sequence[str], count: int, prefix: str) -> list[str]:
    """Name each unnamed item by its position, as HiGHS does in files, but never with a name that is in use."""
    names, taken = [*given[:count], *[""] * (count - len(given))], set(given)
    for k, name in enumerate(names):
        names[k] = name or f"{prefix}{k}"
        while not name and names[k] in taken:
            names[k] += "_"
    return names


def _rows(lp: Any) -> list[list[tuple[int, float]]]:
    matrix = lp.a_matrix_
    starts, indices, values = matrix.start_, matrix.index_, matrix.value_  # Each access copies the vector.
    by_column = matrix.format_ == highspy.MatrixFormat.kColwise
    rows: list[list[tuple[int, float]]] = [[] for _ in range(lp.num_row_)]
    for k, span in enumerate(pairwise(starts[: (lp.num_col_ if by_column else lp.num_row_) + 1])):
        for entry in range(*span):
            i, j = (indices[entry], k) if by_column else (k, indices[entry])
            rows[i].append((j, values[entry]))
    return rows
