"""The invariants of Harris's test and of shifting, held against exact arithmetic."""

import random
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq

from btb_exact.lab.compare.float64 import FloatSettings
from btb_exact.lab.compare.harris import HarrisArithmetic, HarrisSettings
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import draw_instance
from btb_exact.solver.book.stages import follow_book
from btb_exact.solver.linalg.matrix import Matrix
from btb_exact.solver.linalg.rationals import to_float, to_fmpq
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.tableau import Tableau
from btb_exact.solver.simplex.walk import Data, Segment, walk
from tests.solver.generators import sparse_equalities


def climb(rows, tolerance, pivot_tol=1e-9):
    """Maximise x >= 0 under the rows (a, b): a·x <= b. Returns the engine and the data."""
    matrix = Matrix([{0: to_fmpq(a)} for a, _ in rows], 1)
    settings = HarrisSettings(tolerance, tolerance, pivot_tol)
    harris = HarrisArithmetic(matrix, engines.corner(matrix), FloatSettings(), settings)
    end = Data([fmpq(1)], [*(to_fmpq(b) for _, b in rows), fmpq(0)])
    assert walk(harris, Segment(Data([fmpq(-1)], end.rhs), end)) is None
    return harris, end


@pytest.mark.parametrize(("tolerance", "winner"), [(0.0, 0), (0.004, 0), (0.006, 1), (0.2, 2)])
def test_the_largest_pivot_within_the_relaxed_step_wins(tolerance, winner):
    harris, _ = climb([(0.05, 0.05), (0.5, 0.55), (1.0, 1.4)], tolerance)  # They block at 1, 1.1 and 1.4.
    assert (harris.basis, harris.overrides, harris.is_shifted) == ({winner}, winner > 0, False)


def test_a_negative_blocker_is_shifted_to_zero_so_that_the_step_is_not_backwards():
    harris, _ = climb([(1.0, -0.0625)], 0.1)
    bounds, costs = harris.shifts
    assert (bounds.count, bounds.largest, costs.count) == (1, 0.0625, 0)


def test_a_row_below_the_pivot_tolerance_is_overrun_shifted_and_then_restored():
    harris, end = climb([(0.01, 0.01), (1.0, 11.0)], 1e-3, pivot_tol=0.1)
    assert (harris.basis, harris.shifts[0].count) == ({1}, 1)
    assert 0.101 <= harris.shifts[0].largest <= 0.102
    harris.pivot_tol = 1e-9
    assert [walk(harris, segment) for segment in harris.unshifting(end)] == [None]
    assert harris.basis == {0}


def test_the_last_basis_is_within_the_tolerances_of_the_data_without_shifts():
    tolerance, walks, shifts = 1e-3, 0, np.zeros(2)
    for seed in range(30):
        form = to_book_form(sparse_equalities(random.Random(seed)))
        instance = draw_instance(form, seed, Fraction(1, 1000), Fraction(1, 1000))
        settings = FloatSettings(refactor_interval=3), HarrisSettings(tolerance, tolerance, 1e-9)
        harris = HarrisArithmetic(form.matrix, engines.corner(form.matrix), *settings)
        ending = follow_book(harris, instance)
        assert ending.stop is None
        for segment in harris.unshifting(end := ending.segment.end):
            assert walk(harris, segment) is None
            walks += 1
        shifts += [side.count for side in harris.shifts]
        tableau = Tableau(form.matrix, harris.basis)
        sides = tableau.slacks(end.rhs), tableau.multipliers(end.objective)
        for exact, floats in zip(sides, harris.final_values(), strict=True):
            values = [to_float(exact.value(i)) for i in range(len(floats))]
            assert min(values) >= -tolerance
            assert floats == pytest.approx(values, abs=1e-8)
    assert walks
    assert shifts.all()
