"""The explanation of the first ratio test that float64 decides differently."""

import math
from collections.abc import Set
from typing import Any

import numpy as np
from flint import fmpq
from scipy.sparse import csc_array
from scipy.sparse.linalg import LinearOperator, onenormest, splu

from btb_exact.lab.compare.float64 import FloatArithmetic
from btb_exact.lab.compare.harris import HarrisArithmetic
from btb_exact.lab.compare.watching import Decision, Watched
from btb_exact.solver.book.form import BookForm
from btb_exact.solver.linalg.matrix import Matrix
from btb_exact.solver.linalg.rationals import integer_digits, to_float, to_fmpq, to_fraction
from btb_exact.solver.simplex.ratio_tests import ExactRatios
from btb_exact.solver.simplex.tableau import Tableau, kernel
from btb_exact.toolkit.report.findings import Record
from certificates.numbers import format_fraction


def finite(value: float | None) -> float | None:
    """Replace infinity and NaN, which JSON lacks, by None."""
    return value if value is not None and math.isfinite(value) else None


def float_ratio(floats: FloatArithmetic, constraint: int) -> float | None:
    """The constraint's ratio in the last test, if float64 saw a positive denominator."""
    top, bottom = float(floats.tops[constraint]), float(floats.bottoms[constraint])
    return finite(max(top, 0.0) / bottom) if bottom > 0 else None


def explain(form: BookForm, exact: Decision, watched: Watched, floats: FloatArithmetic) -> Record:
    """Find why two engines chose differently at the same basis and in the same test."""
    chosen = watched.decisions[-1].winner
    tableau = Tableau(form.matrix, watched.basis)
    candidates = [i for i in (exact.winner, chosen) if i is not None]
    ratios = ExactRatios(tableau, watched.basis, watched.segment).of(exact.event, candidates)
    seen = {i: ratio for i in candidates if (ratio := float_ratio(floats, i)) is not None}

    gap: fmpq | None = None
    if chosen is not None and chosen not in ratios:
        cause = "false candidate"
    elif exact.winner is not None and exact.winner not in seen:
        is_small = exact.event is not None and (
            to_float(tableau.rates(exact.event).value(exact.winner)) <= floats.settings.zero_threshold
        )
        cause = "zero threshold" if is_small else "missed candidate"
    else:
        cause = "near tie"
    if isinstance(floats, HarrisArithmetic) and cause in ("near tie", "missed candidate"):
        cause = _deliberate_cause(floats, exact, chosen) or cause
    if len(ratios) == 2:
        gap = max(ratios.values()) - min(ratios.values())
    errors = [abs(to_fmpq(seen[i]) - ratios[i]) for i in seen.keys() & ratios.keys()]

    def describe(constraint: int | None) -> Record | None:
        if constraint is None:
            return None
        ratio = finite(to_float(ratios[constraint])) if constraint in ratios else None
        return {"constraint": form.label(constraint), "exact_ratio": ratio, "float_ratio": seen.get(constraint)}

    return {
        "stage": exact.stage,
        "cause": cause,
        "test": "leaving" if (exact.event is None) != (exact.stage == "phase1") else "entering",
        "exact_choice": describe(exact.winner),
        "float_choice": describe(chosen),
        "gap": None if gap is None else finite(to_float(gap)),
        "gap_exact": None if gap is None else format_fraction(to_fraction(gap), integer_digits),
        "float_error": finite(sum(map(to_float, errors))) if errors else None,
        "condition_number": condition_number(form.matrix, watched.basis),
    }


def _deliberate_cause(harris: HarrisArithmetic, exact: Decision, chosen: int | None) -> str | None:
    """The part of Harris's test that made the choice, if one did. Otherwise rounding alone is to blame."""
    if exact.event is not None and harris.nearest is not None and chosen != harris.nearest:
        return "larger pivot" if harris.bottoms[harris.nearest] > harris.pivot_tol else "pivot tolerance"
    return "shift" if harris.is_shifted else None


def condition_number(matrix: Matrix, basis: Set[int]) -> float | None:
    """A float estimate, in the 1-norm, for the basis's kernel; None if that is singular in doubles."""
    rows, columns = kernel(matrix, basis)
    if not rows:
        return 1.0
    position = {j: k for k, j in enumerate(sorted(columns))}
    values, row_indices, column_indices = zip(
        *((to_float(a), k, position[j]) for k, row in enumerate(rows.values()) for j, a in row.items()), strict=True
    )
    square = csc_array((np.array(values), (np.array(row_indices), np.array(column_indices))), shape=(len(rows),) * 2)
    try:
        factors = splu(square)
    except RuntimeError:
        return None
    solve: Any = factors.solve  # Its type stubs lack the transposed solve.
    inverse = LinearOperator(square.shape, solve, lambda vector: solve(vector, "T"), dtype=np.float64)
    return finite(float(abs(square).sum(axis=0).max() * onenormest(inverse, t=1)))
