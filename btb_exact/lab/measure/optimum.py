"""The parameters S and Y of the row-objective bound, from the optima of perturbed LPs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from btb_exact.lab.measure.extent import maximising, solve_exactly
from btb_exact.lab.measure.sets import book_set
from btb_exact.solver.book.form import BookForm
from btb_exact.solver.linalg.matrix import ZERO, combine_normals
from btb_exact.solver.linalg.rationals import to_float, to_fmpq, to_fraction
from btb_exact.solver.results import Optimal
from btb_exact.solver.warm.highs.proposal import load, run


class Optimum(NamedTuple):
    """The sums of the slacks and of the multipliers at an optimum, over all n + d constraints of the book form."""

    total_slack: float
    dual_norm: float


def measure_optimum(form: BookForm, rhs: Sequence[fmpq], exact: bool = False) -> Optimum | None:
    """The sum of the slacks and of the multipliers at a maximiser of c, or None if there is none.

    HiGHS finds it unless `exact`, and an exact solve wherever HiGHS finds none.
    """
    model = maximising(book_set(form, rhs), dict(enumerate(map(to_fraction, form.c))))
    if not exact and (highs := load(model)) is not None and run(highs):
        solution = highs.getSolution()
        point, duals = ([*map(to_fmpq, values)] for values in (solution.col_value, solution.row_dual))
    elif isinstance(result := solve_exactly(model), Optimal):
        point = [to_fmpq(result.certificate.primal.get(column.name, 0)) for column in model.columns]
        duals = [to_fmpq(result.certificate.dual.get(row.name, 0)) for row in model.rows]
    else:
        return None
    matrix = form.matrix
    activities = [sum((a * point[j] for j, a in row.items()), ZERO) for row in matrix.rows] + [-x for x in point]
    total_slack = sum((max(side - activity, ZERO) for side, activity in zip(rhs, activities, strict=True)), ZERO)
    weights = {i: abs(y) for i, y in enumerate(duals) if y}
    reduced = (abs(total - cost) for total, cost in zip(combine_normals(matrix, weights), form.c, strict=True))
    optimum = Optimum(to_float(total_slack), to_float(sum((*weights.values(), *reduced), ZERO)))
    if not all(map(math.isfinite, optimum)):
        raise OverflowError("the slacks or the multipliers at the optimum are too large for a double")
    return optimum
