"""The balls of a reading hold the exact values, and no basis off the path gets a reading."""

import random

import numpy as np
import pytest
from flint import arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from btb_exact.lab.ledger import value_bounds
from btb_exact.lab.ledger.filtered_values import FilteredEvaluator
from btb_exact.lab.ledger.path_values import OffPath, ParametricLP, Place, evaluate_exactly
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import draw_instance
from btb_exact.solver.book.stages import follow_book
from btb_exact.solver.linalg.rationals import to_fmpq
from btb_exact.solver.simplex import engines
from proofs_check.geometry.paths import describe
from tests.solver.generators import HOSTILE_FAMILIES, sparse_equalities


def along_phase2(model, seed, examine):
    """Call `examine` at the tail of each edge, and return the number of edges."""
    instance = draw_instance(to_book_form(model), seed, auxiliary="rows")
    matrix, pivots, readers = instance.form.matrix, [], []
    arithmetic = engines.create("filtered", matrix)
    problem = ParametricLP(matrix, instance.perturbed_rhs, instance.theta, instance.form.c, 1 / instance.opt_tol)

    def observe(stage, _segment, pivot):
        if stage == "phase2":
            if not readers:
                readers.append(FilteredEvaluator(problem, arithmetic))
            behind = (pivots[-1].leaving, pivots[-1].entering) if pivots else (None, None)
            examine(problem, arithmetic, readers[0], Place(*behind, pivot.leaving))
            readers[0].exchange(pivot.leaving, pivot.entering)
            pivots.append(pivot)

    follow_book(arithmetic, instance, observe)
    return len(pivots)


def holds(number, exact):
    with ctx.workprec(4000):
        return number == exact if isinstance(number, fmpq) else number.contains(arb(exact))


@pytest.mark.parametrize("family", HOSTILE_FAMILIES)
def test_every_reading_holds_the_exact_values(family):
    kinds = set()

    def examine(problem, arithmetic, reader, place):
        reading, exact = reader.evaluate(place), evaluate_exactly(problem, arithmetic.basis, place)
        assert all(map(holds, [*reading.point, *reading.cone], [*exact.point, *exact.cone]))
        kinds.update(map(type, (reading.point.least_slack, reading.cone.least_multiplier)))

        other = describe(arithmetic, problem.rhs, problem.z, problem.c, fmpq(0), problem.horizon)
        assert exact.cone[:3] == (other.t_enter, other.t_exit, other.least_multiplier)
        assert exact.point.least_slack == other.least_slack

        slacks = arithmetic.tableau.slacks(problem.rhs)
        for i, lower, upper in zip(*reader.slacks(), strict=True):
            assert to_fmpq(lower) <= slacks.value(i)
            assert upper == np.inf or slacks.value(i) <= to_fmpq(upper)

    assert sum(along_phase2(family(random.Random(seed)), seed, examine) for seed in range(12)) >= 5
    assert (fmpq if family.__name__ == "extreme_magnitudes" else arb) in kinds


def test_an_ordinary_path_needs_no_rationals():
    def examine(_problem, _arithmetic, reader, place):
        point, cone = reader.evaluate(place)
        assert isinstance(point.least_slack, arb)
        assert isinstance(cone.least_multiplier, arb)

    assert along_phase2(sparse_equalities(random.Random(0)), 0, examine) > 3


def test_only_the_true_pivots_get_a_reading():
    def examine(_problem, arithmetic, reader, place):
        for wrong in {None, *arithmetic.basis} - {place.closer}:
            with pytest.raises(OffPath):
                reader.evaluate(place._replace(closer=wrong))
        for wrong in {None, *arithmetic.basis} - {place.opener}:
            with pytest.raises(OffPath):
                reader.evaluate(place._replace(opener=wrong))

    assert along_phase2(sparse_equalities(random.Random(7)), 0, examine) > 3


@given(st.integers(0, 10**6), st.sampled_from([0.0, 1e-12, 1e-6]))
def test_the_window_holds_for_all_lines_within_the_balls(seed, blur):
    source = random.Random(seed)
    exact = [(-source.random(), source.uniform(1, 2)), (source.uniform(2, 9), -source.uniform(0.5, 1))]
    exact += [(source.uniform(0.1, 9), source.choice([0, 1, -0.1]) * source.random()) for _ in range(6)]
    shifted = [[value + blur * source.choice([-0.99, 0.99]) for value in line] for line in exact]
    multipliers = np.array([[base, blur, slope, blur] for base, slope in shifted]).T.copy()
    enter, leave, least = (arb(*ball) for ball in value_bounds.window(multipliers, 0, 1, 100.0))

    exact = [tuple(map(to_fmpq, line)) for line in exact]
    first, last = (-base / slope for base, slope in exact[:2])
    crossings = [(b - a) / (p - q) for a, p in exact for b, q in exact if p != q]
    heights = {t: min(base + t * slope for base, slope in exact) for t in (first, last, *crossings)}
    assert holds(enter, first)
    assert holds(leave, last)
    assert least.is_finite() == (heights[first] == heights[last] == 0)
    assert holds(least, max(heights.values()))
