"""The filter may change the cost of a pivot and never the pivot."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from btb_exact import Basis, Status, read_model, solve
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import draw_instance
from btb_exact.solver.book.stages import follow_book
from btb_exact.solver.book.witnesses import clean_up
from btb_exact.solver.linalg.rationals import to_fmpq
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.filtered import balls
from btb_exact.solver.simplex.filtered.systems import DUAL, PRIMAL
from tests.solver.generators import HOSTILE_FAMILIES, hilbert, near_ties
from tests.support import shared

each_family = pytest.mark.parametrize("family", HOSTILE_FAMILIES)
SEEDS = st.integers(0, 10**6)
TOLERANCES = st.sampled_from([Fraction(1, 10**6), Fraction(1, 10**14)])


def path(model, engine, seed, feas_tol):
    run = solve(model, engine=engine, seed=seed, feas_tol=feas_tol, opt_tol=feas_tol, tolerance_certificate=False).run
    return run.path, run.ties


def contains(middle, radius, value):
    return not math.isfinite(abs(middle) + radius) or abs(value - to_fmpq(middle)) <= to_fmpq(radius)


@each_family
@given(SEEDS, TOLERANCES)
def test_the_paths_are_identical(family, seed, feas_tol):
    model = family(random.Random(seed))
    assert path(model, "filtered", seed, feas_tol) == path(model, "exact", seed, feas_tol)


@pytest.mark.parametrize("family", [near_ties, hilbert])
def test_those_families_catch_a_filter_without_error_bounds(family, monkeypatch):
    screen = balls.screen
    monkeypatch.setattr(
        balls, "screen", lambda tops, bottoms, *rest: screen(tops * [[1], [0]], bottoms * [[1], [0]], *rest)
    )

    def is_caught(seed):
        model = family(random.Random(seed))
        expected, _ = path(model, "exact", seed, Fraction(1, 10**14))
        remaining = iter(expected)

        def follow(step):
            if step != next(remaining, None):
                raise LookupError

        try:
            with np.errstate(all="ignore"):
                solve(model, seed=seed, feas_tol="1e-14", opt_tol="1e-14", on_pivot=follow)
        except LookupError:
            return True
        except Exception:  # A wrong decision need not be a pivot; only wrong pivots count here.
            return False
        return False

    assert any(map(is_caught, range(20)))


@each_family
@given(st.integers(0, 15), TOLERANCES)
def test_exact_values_lie_inside_the_balls(family, seed, feas_tol):
    instance = draw_instance(to_book_form(family(random.Random(seed))), seed, feas_tol)
    arithmetic = engines.create("filtered", instance.form.matrix)

    def inspect(_stage, segment, pivot):
        tableau, ends = arithmetic.tableau, (segment.start, segment.end)
        pairs = [(arithmetic.rates, tableau.rates(pivot.event))]
        pairs += zip(arithmetic.values_of(PRIMAL), (tableau.slacks(end.rhs) for end in ends), strict=False)
        pairs += zip(arithmetic.values_of(DUAL), (tableau.multipliers(end.objective) for end in ends), strict=False)
        for enclosure, exact in pairs:
            for i, (middle, radius) in enumerate(enclosure.T.tolist()):
                assert contains(middle, radius, exact.value(i))
        for system, matrix in enumerate(arithmetic._floats.systems):
            inverse_bounds = arithmetic._inverse_bounds[system].tolist()
            for row in np.flatnonzero(matrix.is_row & ~arithmetic._floats.basic[system]).tolist():
                assert all(contains(0.0, inverse_bounds[i], rate) for i, rate in tableau.rates(row).values().items())

    ending = follow_book(arithmetic, instance, inspect)
    if ending.stop is None:
        clean_up(instance.form, arithmetic, ending.segment.end, inspect)


DOUBLES = st.floats(allow_nan=False, allow_infinity=False)
BALLS = st.tuples(DOUBLES, st.just(0.0) | st.floats(min_value=0, allow_infinity=False))


def corners(ball):
    return [to_fmpq(ball[0]) + sign * to_fmpq(ball[1]) for sign in (-1, 1)]


@given(st.lists(st.tuples(BALLS, BALLS, BALLS), min_size=20, max_size=20))
def test_ball_operations_hold_over_the_whole_range_of_doubles(triples):
    for a, b, c in triples:
        quotient = balls.divide(*a, *b)
        assert all(contains(*quotient, x / y) for x in corners(a) for y in corners(b) if y)
        assert abs(b[0]) > b[1] or not math.isfinite(quotient[1])

        result = np.array([a]).T.copy()
        balls.subtract_multiple(result, *b, np.array([c]).T.copy())
        assert all(
            contains(*result[:, 0].tolist(), x - y * z) for x in corners(a) for y in corners(b) for z in corners(c)
        )

        lowest = np.full(1, np.inf)
        ceiling = balls.screen(np.array([a]).T.copy(), np.array([b]).T.copy(), 1.0, np.array([True]), lowest)
        for top in (max(x, fmpq(0)) for x in corners(a) if corners(a)[1] >= 0):
            for bottom in corners(b):
                assert bottom <= 0 or to_fmpq(lowest[0]) <= top / bottom
                assert ceiling == math.inf or (bottom > 0 and top / bottom <= to_fmpq(ceiling))


@pytest.mark.parametrize(
    "unknown", [(math.nan, 0.0), (0.0, math.nan), (math.inf, 0.0), (-math.inf, 1.0), (1.0, math.inf)]
)
def test_a_ball_that_overflowed_decides_nothing(unknown):
    for tops, bottoms in (unknown, (1.0, 0.0)), ((1.0, 0.0), unknown):
        lowest = np.full(1, np.inf)
        ceiling = balls.screen(np.array([tops]).T.copy(), np.array([bottoms]).T.copy(), 1.0, np.array([True]), lowest)
        assert (lowest[0], ceiling) == (0, math.inf)


def test_floats_decide_nearly_every_test_of_a_real_model():
    model = read_model(shared("netlib/share1b.mps.gz"))
    filtered, exact = (solve(model, engine=engine).run for engine in ("filtered", "exact"))
    assert filtered.path == exact.path
    assert filtered.ratio_tests.exact <= exact.ratio_tests.exact / 100


@pytest.mark.parametrize("rows_per_fallback", [1, 250], ids=["rationals first", "measured first"])
@each_family
@given(st.integers(0, 9))
def test_a_repair_takes_the_exact_path(rows_per_fallback, family, seed):
    source = random.Random(seed)
    model = family(source)
    basis = Basis(*(tuple(source.choice(list(Status)) for _ in items) for items in (model.columns, model.rows)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("btb_exact.solver.simplex.filtered.arithmetic._KERNEL_ROWS_PER_FALLBACK", rows_per_fallback)
        assert solve(model, start=basis).run.path == solve(model, start=basis, engine="exact").run.path
