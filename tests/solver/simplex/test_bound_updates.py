"""What the filter carries from pivot to pivot must hold whatever the float solves propose."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import draw_instance
from btb_exact.solver.book.stages import follow_book
from btb_exact.solver.book.witnesses import clean_up
from btb_exact.solver.linalg.matrix import ZERO, Matrix
from btb_exact.solver.linalg.rationals import to_fmpq
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.filtered import block_bounds, bound_updates
from btb_exact.solver.simplex.filtered.enclosures import TableauColumn
from btb_exact.solver.simplex.filtered.sparse_basis import SparseBasis
from btb_exact.solver.simplex.filtered.systems import DUAL, PRIMAL
from btb_exact.solver.simplex.ratio_tests import ExactRatios
from btb_exact.solver.simplex.walk import Data, Segment
from tests.solver.generators import HOSTILE_FAMILIES, scaled_network, sparse_equalities
from tests.solver.simplex.test_filter import contains


def run(engine, model, seed, inspect=None):
    instance = draw_instance(to_book_form(model), seed, Fraction(1, 10**6))
    arithmetic, pivots = engines.create(engine, instance.form.matrix), []

    def observe(_stage, segment, pivot):
        pivots.append(pivot)
        if inspect:
            inspect(arithmetic, segment, pivot, len(pivots))

    ending = follow_book(arithmetic, instance, observe)
    if ending.stop is None:
        clean_up(instance.form, arithmetic, ending.segment.end, observe)
    return pivots


def spoil_columns(monkeypatch, error, source):
    """Unknowns are off by `error` of their size, some are missing, and some places are listed that must not be."""
    solve_column = SparseBasis.solve_column

    def sloppy(basis, system, constraint):
        places, values = solve_column(basis, system, constraint)
        values = values * [1 + source.uniform(-error, error) for _ in values]
        kept = np.abs(values) > error
        extra = np.array([source.randrange(len(basis.basic[system])) for _ in range(2)])
        return np.append(places[kept], extra), np.append(values[kept], [error, -error])

    monkeypatch.setattr(SparseBasis, "solve_column", sloppy)


def inspect_values(arithmetic, segment, pivot, _count):
    tableau, ends = arithmetic.tableau, (segment.start, segment.end)
    pairs = [(arithmetic.rates, tableau.rates(pivot.event))]
    pairs += zip(arithmetic.values_of(PRIMAL), (tableau.slacks(end.rhs) for end in ends), strict=False)
    pairs += zip(arithmetic.values_of(DUAL), (tableau.multipliers(end.objective) for end in ends), strict=False)
    for balls, exact in pairs:
        assert all(contains(*ball, exact.value(i)) for i, ball in enumerate(balls.T.tolist()))


def inspect_inverse_bounds(arithmetic):
    floats = arithmetic._floats
    for bounds, matrix, basic in zip(arithmetic._systems, floats.systems, floats.basic, strict=True):
        assert 1 <= bounds.inverse_bounds[basic].min(initial=1) <= max(bounds.inverse_norm, 1)
        assert bounds.inverse_bounds[basic].max(initial=0) <= bounds.inverse_norm
        share = to_fmpq(bound_updates.HEADROOM) / to_fmpq(bounds._shared_growth)
        assert share >= 1
        for row in np.flatnonzero(matrix.is_row & ~basic).tolist():
            for i, rate in arithmetic.tableau.rates(row).values().items():
                assert contains(0.0, bounds.inverse_bounds.item(i), rate * share)


def inspect_leaders(arithmetic, segment, pivot):
    ratios = ExactRatios(arithmetic.tableau, arithmetic.basis, segment)
    everything = range(len(segment.start.rhs))
    for event in [None] if segment.objective_moves and segment.rhs_moves else [None, pivot.event]:
        leader = arithmetic._leader(event)
        tight = None if event is None else event not in arithmetic.basis
        exact = ratios.of(event, [i for i in everything if tight in (None, i in arithmetic.basis)])
        assert leader.highest == math.inf or exact[leader.constraint] <= to_fmpq(leader.highest)
        for i, ratio in exact.items():
            assert to_fmpq(leader.lowest if i == leader.constraint else leader.others) <= ratio


@pytest.mark.parametrize("error", [1e-11, 1e-6, 1e-3])
@pytest.mark.parametrize("family", HOSTILE_FAMILIES)
def test_the_bounds_hold_for_sloppy_solves(family, error, monkeypatch):
    def inspect(arithmetic, segment, pivot, count):
        inspect_values(arithmetic, segment, pivot, count)
        inspect_leaders(arithmetic, segment, pivot)
        if count % 3 == 0:
            inspect_inverse_bounds(arithmetic)

    for seed in range(3):
        model = family(random.Random(seed))
        with monkeypatch.context() as patch:
            spoil_columns(patch, error, random.Random(seed))
            assert run("filtered", model, seed, inspect) == run("exact", model, seed)


@pytest.mark.parametrize("error", [0.0, 1e-7, 1e-4])
def test_block_bounds_hide_no_ratio_in_a_model_of_many_blocks(error, monkeypatch):
    model = scaled_network(random.Random(1), rows=40)
    spoil_columns(monkeypatch, error, random.Random(0))

    def inspect(arithmetic, segment, pivot, count):
        if count % 4 == 0:
            inspect_leaders(arithmetic, segment, pivot)

    assert run("filtered", model, 0, inspect) == run("exact", model, 0)


@pytest.mark.parametrize("rubbish", [math.nan, math.inf, 1e300, 1.0])
def test_worthless_solves_cost_time_and_never_a_pivot(rubbish, monkeypatch):
    model, source, solve = sparse_equalities(random.Random(2)), random.Random(0), SparseBasis._solve

    def now_and_then(basis, *arguments):
        places, values = solve(basis, *arguments)
        return places, np.full_like(values, rubbish) if source.random() < 0.1 else values

    monkeypatch.setattr(SparseBasis, "_solve", now_and_then)
    assert run("filtered", model, 0, inspect_values) == run("exact", model, 0)


NUMBERS = st.builds(
    lambda digits, exponent: fmpq(digits, 7) * fmpq(2) ** exponent,
    st.integers(-(10**6), 10**6).filter(bool),
    st.sampled_from([-1100, -1060, -540, -60, 0, 0, 0, 1, 60, 520, 1020]),
)


@given(st.lists(st.lists(NUMBERS, min_size=3, max_size=3), min_size=3, max_size=3))
def test_a_column_accounts_for_its_whole_residual(entries):
    """Over the whole range of doubles, and with no inverse bound to lean on."""
    matrix, basis = Matrix([dict(enumerate(row)) for row in entries], 3), {0, 1, 5}
    floats = SparseBasis(matrix, basis)
    column = TableauColumn(floats, PRIMAL)
    column.solve_for(5)
    middles, radii = column.local.tolist()
    if math.isfinite(column.residual) and all(map(math.isfinite, middles)):
        x = [to_fmpq(middles[3]), to_fmpq(middles[4]), fmpq(-1)]
        residual = [-sum((a * b for a, b in zip(row, x, strict=True)), ZERO) for row in entries]
        assert abs(residual[0]) + abs(residual[1]) <= to_fmpq(column.residual)
        assert contains(middles[2], radii[2], residual[2])
        assert max(abs(middles[3]), abs(middles[4])) <= column.largest_unknown


@pytest.mark.parametrize("residual", [1e-12, 1.0], ids=["kept in the step", "moved to the residual bound"])
def test_the_radius_of_the_outgoing_value_is_not_lost(residual):
    values, column = np.array([[1.0, 5.0, 0.0], [1e-3, 0.0, 0.0]]), np.array([[2.0, 4.0, 0.0], [0.0, 0.0, 0.0]])
    after = bound_updates.exchange(values, residual, 0, 2, 3.0, column, np.array([0]), 1e-9)
    assert values[0].tolist() == [0.0, 3.0, 0.5]
    if residual == 1:
        assert after >= 1 + 3e-3
    else:
        assert after >= residual + 0.5005e-9
        assert (values[1, 1:] >= [2e-3, 0.5e-3]).all()


def test_a_rate_outside_the_support_is_not_taken_for_zero():
    size = 3 * 64
    start, zeros, column = np.zeros((3, 2, size))
    start[0], start[0, 130], column[0, 5] = 1.0, 1e-9, 1.0
    arguments = start, zeros, (0.0, 1.0), np.ones(size), np.ones(size, dtype=bool), column, 1.0

    def leader(residual):
        return block_bounds.Leader(
            *block_bounds.search(np.full(3, block_bounds.STALE), *arguments, (0.0, residual), np.array([0]), residual)
        )

    assert (leader(1e-10).constraint, leader(1e-10).is_proved) == (5, True)
    assert not leader(1e-8).is_proved


def test_a_pivot_reads_only_the_blocks_that_it_touches():
    size = 1000
    matrix = Matrix([{j: fmpq(1)} for j in range(size)], size)
    basis = engines.corner(matrix)
    column = TableauColumn(SparseBasis(matrix, basis), PRIMAL)
    column.solve_for(size + 500)
    assert column.support.tolist() == [500 // 64, (size + 500) // 64]
    assert column.local[0, 500] == 1


def test_a_blocker_that_the_solve_missed_is_still_found(monkeypatch):
    """Raising x[0] drives x[199], in another block, to zero at a rate that the proposal leaves out."""
    monkeypatch.setattr(SparseBasis, "solve_column", lambda *_: (np.zeros(0, dtype=np.int64), np.zeros(0)))
    matrix = Matrix([{0: fmpq(1)}, {0: fmpq(1, 10**6), 199: fmpq(1)}], 200)
    arithmetic = engines.create("filtered", matrix, {1, *range(2, 201)})
    rhs, costs = [fmpq(1), fmpq(1, 10**9)] + [ZERO] * 200, [fmpq(-1)] * 198 + [fmpq(1)]
    arithmetic.begin(Segment(Data([fmpq(-1), *costs], rhs), Data([fmpq(1), *costs], rhs)))
    assert arithmetic.first_blocker(arithmetic.first_event().constraint).constraint == 201


def test_inverse_bounds_outside_the_support_pay_for_the_columns_residual():
    """The rate of constraint 100 may be 50 * 0.001, and the pivot may multiply that by reach / element = 8 / 2."""
    inverse_bounds, column = np.ones(128), np.zeros((2, 128))
    inverse_bounds[100], column[0, 0] = 50.0, 2.0
    shared_growth, _ = bound_updates.update_inverse_bounds(inverse_bounds, 1.0, 0, 1, 8.0, column, np.array([0]), 0.001)
    assert inverse_bounds[100] * shared_growth >= 50 + 50 * 0.001 * 4
