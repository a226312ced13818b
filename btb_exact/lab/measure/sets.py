"""The feasible set of each stage as a model, and the slacks and multipliers at an optimum over such a set.

The bounds speak of expectations over the perturbations. Each set is taken at the mean perturbation instead: a
width is concave in the right-hand side, so this errs on the high side as long as the perturbed set is not empty.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from btb_exact.lab.measure.extent import maximising, solve_exactly
from btb_exact.solver.book.form import BookForm
from btb_exact.solver.book.instance import Instance
from btb_exact.solver.linalg.matrix import ZERO, combine_normals
from btb_exact.solver.linalg.rationals import to_float, to_fmpq, to_fraction
from btb_exact.solver.results import Infeasible, Optimal
from btb_exact.solver.warm.highs.proposal import load, run
from certificates import Column, Model, Row

_HALF = fmpq(1, 2)


def book_set(form: BookForm, rhs: Sequence[fmpq]) -> Model:
    """Return the set A x <= rhs[:n], -x <= rhs[n:] as a model."""
    n = form.matrix.height
    columns = tuple(Column(f"x{j}", lower=to_fraction(-side)) for j, side in enumerate(rhs[n:]))
    rows = tuple(
        Row(f"r{i}", {j: to_fraction(a) for j, a in row.items()}, None, to_fraction(side))
        for i, (row, side) in enumerate(zip(form.matrix.rows, rhs[:n], strict=True))
    )
    return Model(columns, rows)


def perturbed_set(instance: Instance) -> Model:
    """Phase II's set: A x <= b + feasTol/2 and x >= -feasTol/2."""
    return book_set(instance.form, [side + instance.feas_tol / 2 for side in instance.form.data.rhs])


def initial_set(instance: Instance, perturbation: fmpq = _HALF) -> Model:
    """The initial-basis LP's set, A x <= τ + feasTol/2 and x >= 0, in units of feasTol so that HiGHS can see it."""
    matrix = instance.form.matrix
    unperturbed = [instance.tau / instance.feas_tol] * matrix.height + [-_HALF] * matrix.width
    return book_set(instance.form, [side + perturbation for side in unperturbed])


def initial_base_is_feasible(instance: Instance) -> bool:
    """Whether A x <= τ and x >= feasTol/2 has a solution, as Lemma 31 would need. Decided exactly."""
    return not isinstance(solve_exactly(initial_set(instance, fmpq(0))), Infeasible)


def phase1_set(instance: Instance) -> Model:
    """Definition 10's set, with s as the last column. Its face at s = 0 is the perturbed set."""
    face, top, half = perturbed_set(instance), to_fraction(s_range(instance)), to_fraction(instance.feas_tol) / 2
    s = len(face.columns)
    rows = [
        Row(row.name, {**row.coefficients, s: to_fraction(side - instance.tau) / top}, None, row.upper)
        for row, side in zip(face.rows, instance.form.b, strict=True)
    ]
    rows += [Row(f"bound{j}", {j: Fraction(1), s: -half / top}, -half) for j in range(s)]
    # The rows just added imply x >= -feasTol, which as a column bound gives HiGHS a place to start.
    columns = [Column(column.name, lower=-2 * half) for column in face.columns]
    return Model((*columns, Column("s", lower=-half, upper=top + half)), tuple(rows))


def s_range(instance: Instance) -> fmpq:
    return max(instance.tau, instance.feas_tol, *map(abs, instance.form.b))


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
