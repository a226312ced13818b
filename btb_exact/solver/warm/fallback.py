"""From any proposed basis, even a singular one, to the exact answer by the cleanup walk."""

import random
from collections.abc import Set
from contextlib import suppress
from fractions import Fraction

from flint import fmpq

from btb_exact.solver.basic_solution import BasicSolution, FactoredBasis
from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.book.form import BookForm, to_book_form
from btb_exact.solver.book.witnesses import ExactCertificate, clean_up
from btb_exact.solver.linalg.exact.square import SingularMatrix, nonsingular_part
from btb_exact.solver.linalg.matrix import ZERO, Matrix, combine_normals
from btb_exact.solver.recorder import Recorder
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.tableau import kernel
from btb_exact.solver.simplex.walk import Data
from certificates.model import Column, Row


def repair(vertex: FactoredBasis, recorder: Recorder) -> ExactCertificate:
    form = to_book_form(vertex.model, substitute_fixed=False)  # A fixed column may be basic.
    solution = None
    with suppress(SingularMatrix):
        solution = vertex.solution
    tight = _tight_constraints(form, vertex.basis, solution)
    try:
        arithmetic = engines.create_for_one_solve(recorder.options.engine, form.matrix, tight)
    except SingularMatrix:
        arithmetic = engines.create_for_one_solve(
            recorder.options.engine, form.matrix, _nearest_basis(form.matrix, tight)
        )
    start = _data_making_optimal(form.matrix, arithmetic.basis, recorder.options.seed)
    certificate = clean_up(form, arithmetic, start, recorder.watch(form.label, arithmetic))
    recorder.basis = form.model_basis(arithmetic.basis)
    return certificate


def _tight_constraints(form: BookForm, basis: Basis, solution: BasicSolution | None) -> set[int]:
    """`solution`, the basis's own point and duals if it has any, settles the choices that a status leaves open."""
    model = form.model
    primal, dual = solution or ({}, {})
    sense = 1 if model.maximize else -1
    pull = {
        "row": [sense * dual.get(row.name, Fraction(0)) for row in model.rows],
        "column": _fixed_column_pull(form, solution),
    }
    tight = set()
    for constraint, (kind, position, side) in enumerate(form.origins):
        item: Row | Column = model.rows[position] if kind == "row" else model.columns[position]
        status = (basis.rows if kind == "row" else basis.columns)[position]
        if side in ("positive", "negative"):
            carries_value = (side == "negative") == (primal.get(item.name, 0) < 0)
            is_tight = status is not Status.BASIC or not carries_value
        elif status is Status.BASIC or item.lower is None or item.upper is None:
            is_tight = status is not Status.BASIC
        elif item.lower == item.upper and pull[kind][position]:
            is_tight = (side == "upper") == (pull[kind][position] > 0)
        else:
            is_tight = side == status.value
        if is_tight:
            tight.add(constraint)
    return tight


def _fixed_column_pull(form: BookForm, solution: BasicSolution | None) -> list[Fraction]:
    """The reduced costs of fixed columns, positive where the objective pushes up; zero for the other columns."""
    model = form.model
    fixed = {j: column.cost for j, column in enumerate(model.columns) if column.lower == column.upper is not None}
    for row in model.rows if solution and fixed else ():
        if solution and (dual := solution.dual.get(row.name)):
            for j in fixed.keys() & row.coefficients.keys():
                fixed[j] -= dual * row.coefficients[j]
    return [(1 if model.maximize else -1) * fixed.get(j, Fraction(0)) for j in range(len(model.columns))]


def _nearest_basis(matrix: Matrix, tight: Set[int]) -> set[int]:
    """Keep a largest nonsingular part of the kernel; release the other rows and put the other columns at bounds."""
    rows, columns = nonsingular_part(*kernel(matrix, tight))
    return rows | (engines.corner(matrix) - {matrix.height + j for j in columns})


def _data_making_optimal(matrix: Matrix, basis: Set[int], seed: int) -> Data:
    """Data that gives every multiplier and every slack of the basis a random value in [1, 2)."""
    source = random.Random(f"btb repair {seed}")
    values = [1 + fmpq(int(source.random() * 2**40), 2**40) for _ in range(matrix.height + matrix.width)]
    objective = combine_normals(matrix, {i: values[i] for i in basis})
    return Data(objective, [ZERO if i in basis else value for i, value in enumerate(values)])
