"""One conformance test for all arithmetics, and the instance that they all see."""

import math
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from btb_exact.lab.compare.float64 import FloatArithmetic, FloatSettings
from btb_exact.lab.compare.float_basis import Breakdown
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import draw_instance
from btb_exact.solver.book.stages import follow_book
from btb_exact.solver.linalg.matrix import Matrix, sparse
from btb_exact.solver.linalg.rationals import to_float, to_fmpq
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.walk import Data, Segment, walk
from certificates.checker import row_scale
from tests.solver.brute_force import bases_optimal_somewhere
from tests.solver.generators import degenerate_models, dense_model


def create(name, matrix):
    if name == "float64":
        return FloatArithmetic(matrix, engines.corner(matrix), FloatSettings(refactor_interval=2))
    return engines.create(name, matrix)


@pytest.mark.parametrize("engine", ["exact", "filtered", "float64"])
@given(degenerate_models(3, 3), st.integers(0, 99))
def test_each_path_is_the_enumerated_one(engine, model, seed):
    instance = draw_instance(to_book_form(model), seed)
    arithmetic = create(engine, instance.form.matrix)
    paths = []
    begin = arithmetic.begin

    def begin_path(segment):
        paths.append((segment, [frozenset(arithmetic.basis)]))
        begin(segment)

    def extend_path(_stage, _segment, pivot):
        assert pivot.leaving in arithmetic.basis
        paths[-1][1].append(paths[-1][1][-1] ^ {pivot.leaving, pivot.entering})

    arithmetic.begin = begin_path
    follow_book(arithmetic, instance, extend_path)
    assert len(paths) >= 2
    for segment, path in paths:
        ranges = bases_optimal_somewhere(instance.form.matrix, segment)
        assert path == sorted(ranges, key=ranges.get)


@given(st.integers(1, 5), st.integers(1, 4), st.data())
def test_ties_end_and_are_broken_alike(n, d, data):
    def vector(length, values):
        return [fmpq(data.draw(st.sampled_from(values))) for _ in range(length)]

    entries = [-2, -1, 0, 1, 2]
    matrix = Matrix([sparse(vector(d, entries)) for _ in range(n)], d)
    bounds = [fmpq(0)] * d
    start = Data(vector(d, [0, 0, -1]), vector(n, [0, 0, 1]) + bounds)
    segment = Segment(start, Data(vector(d, entries), vector(n, [-1, 0, 0, 1]) + bounds))
    outcomes = []
    for name in "exact", "filtered":
        arithmetic, pivots = create(name, matrix), []

        def record(pivot, pivots=pivots):
            pivots.append(pivot)
            assert len(pivots) <= math.comb(n + d, d)

        outcomes.append((walk(arithmetic, segment, record), pivots))
    assert outcomes[0] == outcomes[1]
    ends_optimal = {basis for basis, (_, last) in bases_optimal_somewhere(matrix, segment).items() if last == 1}
    assert frozenset(arithmetic.basis) in ends_optimal if outcomes[0][0] is None else not ends_optimal


@pytest.mark.parametrize("engine", ["exact", "filtered"])
def test_ties_are_counted(engine):
    matrix = Matrix([{0: fmpq(1)}, {0: fmpq(1)}], 1)
    rhs, pivots = [fmpq(1), fmpq(1), fmpq(0)], []
    walk(create(engine, matrix), Segment(Data([fmpq(-1)], rhs), Data([fmpq(1)], rhs)), pivots.append)
    assert [(pivot.leaving, pivot.entering, pivot.ties) for pivot in pivots] == [(2, 0, 1)]


@given(degenerate_models(4, 5), st.integers(0, 999))
def test_the_instance_meets_the_papers_conditions(model, seed):
    form = to_book_form(model)
    instance = draw_instance(form, seed)
    n = form.matrix.height
    assert all(fmpq(1, 4) < sum(a * a for a in row.values()) <= 1 for row in form.matrix.rows if row)
    assert all(0 < noise < fmpq(1, 10**6) for noise in instance.noise)
    assert all(to_fmpq(to_float(value)) == value for value in instance.noise + instance.theta)
    assert sum(entry * entry for entry in instance.theta) < 1
    assert to_float(instance.tau / instance.feas_tol) >= math.sqrt(math.log(max(n, 2)))
    corner = [-bound for bound in instance.initial_rhs[n:]]
    for row, bound in zip(form.matrix.rows, instance.initial_rhs, strict=False):
        assert sum(a * corner[j] for j, a in row.items()) <= bound


@pytest.mark.parametrize("distribution", ["laplace", "uniform"])
def test_the_noise_has_its_distribution(distribution):
    size = 4000
    instance = draw_instance(to_book_form(dense_model([], [], [0] * size)), 1, Fraction(1), distribution=distribution)
    samples = np.sort([to_float(noise) for noise in instance.noise])
    expected = samples
    if distribution == "laplace":
        expected = 0.5 + np.sign(samples - 0.5) * (1 - np.exp(-abs(samples - 0.5) * 4 * math.log(size))) / 2
    # The Dvoretzky-Kiefer-Wolfowitz band, which a right sampler leaves for one seed in a thousand.
    assert abs(expected - np.arange(size) / size).max() < math.sqrt(math.log(2000) / (2 * size))


def test_an_infeasible_first_corner_is_redrawn(monkeypatch):
    from btb_exact.solver.book import instance as module

    form = to_book_form(dense_model([[1] * 16], [1], [1] * 16))
    samples = iter([fmpq(1, 1024)] * 17 + [fmpq(1, 2)] * 17)
    monkeypatch.setattr(module, "_unit_sample", lambda *_: next(samples))
    assert set(draw_instance(form, feas_tol=Fraction(1)).noise) == {fmpq(1, 2)}


def float_walk(rows, basis, objective, rhs):
    matrix = Matrix([sparse(row) for row in rows], len(objective))
    arithmetic = FloatArithmetic(matrix, basis, FloatSettings())
    with np.errstate(all="ignore"):
        arithmetic.begin(Segment(Data([fmpq(-1)] * len(objective), rhs), Data(objective, rhs)))
    return arithmetic


def test_float64_ends_cleanly():
    one, zero = fmpq(1), fmpq(0)
    with pytest.raises(Breakdown, match="singular"):
        float_walk([[one, one], [one, one + fmpq(1, 10**30)]], {0, 1}, [one, one], [one, one, zero, zero])
    with pytest.raises(Breakdown, match="lost feasibility"):
        float_walk([[one]], {1}, [one], [-one, zero])
    with pytest.raises(Breakdown, match="overflow"):
        float_walk([[one]], {1}, [one], [fmpq(10**400), zero])
    arithmetic = float_walk([[one]], {1}, [one], [one, zero])
    arithmetic.first_event()
    arithmetic.pivot(1, arithmetic.first_blocker(1).constraint)
    with pytest.raises(Breakdown, match="cycling"):
        arithmetic.pivot(0, arithmetic.first_blocker(0).constraint)


@given(degenerate_models(4, 5), st.booleans())
def test_the_working_tolerance_is_the_largest_that_every_row_allows(model, absolute):
    form = to_book_form(model)
    allowed = [
        abs(factor) * (1 if absolute else to_fmpq(row_scale(model.rows[origin.position])))
        for origin, factor in zip(form.origins, form.factors, strict=False)
        if origin.kind == "row"
    ]
    assert draw_instance(form, feas_tol=Fraction(1), absolute=absolute).feas_tol == min([1, *allowed])
