import json
import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product

import mpmath
import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from btb_exact import Column, Model, Row, read_model, solve
from btb_exact.solver.book import self_dual
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.self_dual import sample_geometric, self_dual_law
from btb_exact.solver.options import Options
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.tableau import shift_to_origin
from btb_exact.solver.simplex.walk import Choice, walk
from certificates import check
from tests.solver.brute_force import bases_optimal_somewhere, enumerate_answer
from tests.solver.generators import HOSTILE_FAMILIES, degenerate_models, dense_model
from tests.support import EXAMPLES, btb

# Maximise 3x + 2y with x + y/2 <= 4 and y <= 2. The first row is halved, and the optimum is (3, 2).
SMALL = dense_model([[1, Fraction(1, 2)], [0, 1]], [4, 2], [3, 2])


def visit(form, segment, engine="exact"):
    """Return the bases of a walk in their order, and the number of its ties."""
    arithmetic, bases, ties = engines.create(engine, form.matrix), [frozenset(engines.corner(form.matrix))], []

    def observe(pivot):
        bases.append(bases[-1] ^ {pivot.leaving, pivot.entering})
        ties.append(pivot.ties)
        assert len(set(bases)) == len(bases), "the walk returned to a basis"

    walk(arithmetic, segment, observe)
    return bases, sum(ties)


def tied_model(source, rows, columns):
    """Rows with two entries ±1 each, some of them repeated, and with equal sides and costs."""
    kinds = [[0] * columns for _ in range(rows)]
    for kind in kinds:
        for j in source.sample(range(columns), 2):
            kind[j] = source.choice([1, 1, -1])
    return dense_model(source.choices(kinds, k=rows), [source.choice([0, 1])] * rows, [1] * columns, upper=1)


@pytest.mark.parametrize(("grid", "cap"), [(1, 4), (3, 2), (4, 1)])
def test_the_sampler_has_the_law_of_the_theorem(grid, cap):
    source, size = random.Random(grid), 20_000
    counts = Counter(sample_geometric(source, grid, cap) for _ in range(size))
    weights = [math.exp(-k / grid) for k in range(grid * cap)]
    assert sorted(counts) == list(range(grid * cap))
    expected = [size * weight / sum(weights) for weight in weights]
    assert stats.chisquare([counts[k] for k in sorted(counts)], expected).pvalue > 0.01


def test_the_sampler_uses_the_whole_fine_grid():
    source = random.Random(0)
    samples = [sample_geometric(source, 2**40, 3) for _ in range(5000)]
    assert stats.kstest([k / 2**40 for k in samples], stats.truncexpon(3).cdf).pvalue > 0.01
    assert stats.chisquare(list(Counter(k % 8 for k in samples).values())).pvalue > 0.01


def test_the_segment_is_the_one_of_the_theorem(monkeypatch):
    samples = iter([1, 2, 3, 4, 5, 6, 7, 8])
    monkeypatch.setattr(self_dual, "sample_geometric", lambda *_: next(samples))
    form = to_book_form(SMALL)
    law = self_dual_law(form, Options(), grid=4)
    segment = law.draw(0)
    assert law.cap == 5 == math.ceil(2 * math.log(8))
    p = [1 + 6 * fmpq(3, 4) + fmpq(1, 4), 1 + 6 + fmpq(2, 4), 1 + fmpq(3, 4), 1 + fmpq(4, 4)]
    q = [1 + fmpq(5, 4), 1 + fmpq(6, 4), 1 + 6 * fmpq(1, 2) + fmpq(7, 4), 1 + 6 * fmpq(5, 4) + fmpq(8, 4)]
    assert segment.start.rhs == [law.eta * entry for entry in p]
    assert segment.start.objective == [law.epsilon * (q[0] / 2 - q[2]), law.epsilon * (q[0] / 4 + q[1] - q[3])]
    assert [b - a for a, b in zip(segment.start.rhs, segment.end.rhs, strict=True)] == [2, 2, 0, 0]
    assert [b - a for a, b in zip(segment.start.objective, segment.end.objective, strict=True)] == [3, 2]


def test_the_bound_is_the_theorems_at_the_optimum_and_rounded_up():
    law = self_dual_law(to_book_form(SMALL), Options())
    with mpmath.workdps(50):
        eta, epsilon = (mpmath.mpf(int(unit.p)) / int(unit.q) for unit in (law.eta, law.epsilon))
        p, q, slacks, multipliers = [11.5, 13, 7, 7], [7, 7, 10, 14.5], [0, 0, 3, 2], [6, 0.5, 0, 0]
        psi = mpmath.fdot(q, slacks) / eta + mpmath.fdot(p, multipliers) / epsilon
        j = 2 + mpmath.log(1 + max(3 / eta, 6 / epsilon))
        count = j + mpmath.sqrt(8) * (mpmath.sqrt(psi) + j * mpmath.sqrt(mpmath.fdot(p, q)))
        exact = mpmath.exp(1 + mpmath.mpf(4) / 2**40) / (1 - mpmath.exp(-5)) ** 8 * count
        assert exact <= solve(SMALL, start="self-dual").run.pivot_bound <= exact * (1 + 1e-12)


def test_the_walk_never_returns_to_a_basis_among_many_ties():
    ties = 0
    for seed in range(60):
        form = to_book_form(tied_model(random.Random(seed), 14, 8))
        law = self_dual_law(form, Options(), grid=1)
        segment = law.draw(seed)
        bases, tied = visit(form, segment)
        assert visit(form, segment, "filtered") == (bases, tied)
        ties += tied
    assert ties > 100


def totally_tied(seed, size):
    """Return an LP and a draw for which every slack and every multiplier is zero at t = 1/2."""
    source = random.Random(seed)
    matrix = [[source.randint(-3, 3) for _ in range(size)] for _ in range(size)]
    form = to_book_form(dense_model(matrix, [0] * size, [0] * size))
    start = self_dual_law(form, Options(), grid=1).draw(seed).start
    slacks = shift_to_origin(form.matrix, start.rhs)
    form = replace(form, b=[-2 * slacks[i] for i in range(size)], c=[-2 * cost for cost in start.objective])
    return form, self_dual_law(form, Options(), grid=1).draw(seed)


def test_the_least_index_is_what_keeps_a_totally_tied_walk_from_returning(monkeypatch):
    source, cases = random.Random(0), [totally_tied(seed, 11) for seed in range(20)]
    for case in cases:
        assert visit(*case) == visit(*case, "filtered")
    for form, segment in (totally_tied(seed, 4) for seed in range(10)):
        assert set(visit(form, segment)[0]) <= bases_optimal_somewhere(form.matrix, segment).keys()

    def any_winner(ratios):
        shuffled = sorted(ratios, key=lambda pair: (pair[1], source.random()))
        return Choice(shuffled[0][0]) if shuffled else None

    monkeypatch.setattr("btb_exact.solver.simplex.exact.least_ratio", any_winner)
    with pytest.raises(AssertionError, match="returned"):
        [visit(*case) for case in cases]


@pytest.mark.parametrize("noise", ["coarse", "none"])
def test_the_bases_are_among_those_that_the_theorem_counts(noise, monkeypatch):
    if noise == "none":
        monkeypatch.setattr(self_dual, "sample_geometric", lambda *_: 0)
    ties = 0
    for seed in range(40):
        form = to_book_form(tied_model(random.Random(seed), 4, 3))
        segment = self_dual_law(form, Options(), grid=1).draw(seed)
        bases, tied = visit(form, segment)
        counted = bases_optimal_somewhere(form.matrix, segment)
        assert set(bases) <= counted.keys()
        assert (counted[bases[0]][0], counted[bases[-1]][1]) == (0, 1)
        ties += tied
    assert ties > 10


@given(degenerate_models(), st.integers(0, 99), st.sampled_from(["1e-30", "1e-6", "3"]), st.booleans())
def test_the_answer_equals_enumeration_and_every_optimum_has_a_bound(model, seed, size, absolute):
    result = solve(model, start="self-dual", seed=seed, feas_tol=size, opt_tol=size, absolute=absolute)
    assert (result.status, getattr(result, "objective", None)) == enumerate_answer(model)
    assert (result.run.pivot_bound is not None) == bool(result.run.stage_bounds.phase2) == (result.status == "optimal")
    assert not result.run.covered_by_theorem
    if result.status == "optimal":
        demands = {"feas_tol": Fraction(size), "opt_tol": Fraction(size), "absolute": absolute}
        assert check(model, result.tolerance_certificate, **demands).valid


@pytest.mark.parametrize("family", HOSTILE_FAMILIES)
def test_both_engines_take_one_path_and_prove_one_bound(family, monkeypatch):
    monkeypatch.setattr(engines, "create_for_one_solve", engines.create)
    model = family(random.Random(0))
    exact, filtered = (solve(model, start="self-dual", engine=engine).run for engine in ("exact", "filtered"))
    assert exact.path == filtered.path
    assert exact.pivot_bound == pytest.approx(filtered.pivot_bound, rel=1e-12)


def test_the_most_extreme_draws_start_optimal_and_end_within_the_tolerances(monkeypatch):
    form = to_book_form(dense_model([[1, -1], [-1, -1]], [1, 1], [1, 1]))
    law = self_dual_law(form, Options())
    for samples in product([0, law.cap * law.grid - 1], repeat=8):
        monkeypatch.setattr(self_dual, "sample_geometric", lambda *_, rest=list(samples): rest.pop())
        start = law.draw(0).start
        assert all(
            -sum(a * start.rhs[2 + j] for j, a in row.items()) < start.rhs[i] for i, row in enumerate(form.matrix.rows)
        )
        assert all(0 < size <= fmpq(1, 10**6) for size in [*start.rhs, *(-cost for cost in start.objective)])


def test_there_is_no_bound_without_an_exact_optimum_or_beyond_the_doubles():
    stopped = solve(SMALL, start="self-dual", stop_at_tolerance=True)
    assert (stopped.status, stopped.run.pivot_bound) == ("tolerance", None)
    huge = solve(dense_model([[1]], [10**700], [1]), start="self-dual")
    assert (huge.objective, huge.run.pivot_bound) == (10**700, None)
    assert solve(SMALL).run.pivot_bound is None


@pytest.mark.parametrize("model", [Model((), ()), Model((Column("x", 1),), ()), Model((), (Row("r", {}, -1, 1),))])
def test_a_model_without_rows_or_columns_has_a_bound(model):
    run = solve(model, start="self-dual").run
    assert run.pivots.total == 0 < run.pivot_bound


def test_a_seed_keeps_its_samples():
    source = random.Random("btb self-dual 0")
    assert [sample_geometric(source, 2**40, 9) for _ in range(2)] == [220933016620, 566680848142]


def test_the_command_reports_the_bound():
    path = EXAMPLES / "workshop.mps"
    run = solve(read_model(path), start="self-dual").run
    document = json.loads(btb("solve", path, "--start", "self-dual", "--json").stdout)
    assert (document["start"], document["pivot_bound"]) == ("self-dual", run.pivot_bound)
    done = btb("solve", path, "--start", "self-dual", "--verbose")
    assert "phase2: moving the objective and the right-hand side" in done.stderr
    text = done.stdout
    assert f"(self-dual walk {run.pivots.phase2}, cleanup 0)" in text
    assert run.pivot_bound <= float(text.split("at most ")[1].split()[0]) <= 1.01 * run.pivot_bound
