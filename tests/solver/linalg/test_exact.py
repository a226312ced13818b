import math
import random
from itertools import permutations

import numpy as np
import pytest
from flint import fmpq, fmpq_mat
from hypothesis import given
from hypothesis import strategies as st

from btb_exact.solver.linalg.exact import square
from btb_exact.solver.linalg.exact.dense import DenseFactors, PadicFactors, independent_part
from btb_exact.solver.linalg.exact.elimination import SparseLU
from btb_exact.solver.linalg.exact.lifting import BalancedLifting, Lifting
from btb_exact.solver.linalg.exact.square import AdaptiveFactors, eliminate
from btb_exact.solver.linalg.matrix import Matrix, SingularMatrix
from btb_exact.solver.linalg.rationals import to_fractions
from btb_exact.solver.linalg.scaling import balance
from btb_exact.solver.simplex.tableau import Tableau
from btb_exact.solver.simplex.updates import UpdatedTableau


def as_dense(rows, columns):
    return fmpq_mat(len(rows), len(columns), [row.get(j, 0) for row in rows.values() for j in columns])


def random_system(source, size, digits):
    """Scattered indices, and a diagonal that makes the matrix nonsingular."""

    def number():
        return fmpq(source.choice([-1, 1]) * source.randint(1, 10**digits), 10**digits)

    columns = source.sample(range(3 * size), size)
    rows = {
        5 * i + 2: {j: number() for j in source.sample(columns, min(size, 4))} | {diagonal: 5 + number()}
        for i, diagonal in enumerate(columns)
    }
    return rows, columns


@pytest.mark.parametrize("method", ["elimination", "lifting"])
@given(st.integers(0, 10**6), st.integers(1, 30), st.sampled_from([1, 6, 40]), st.sampled_from([-60, 0, 60]))
def test_solutions_equal_flints(method, seed, size, digits, magnitude):
    source = random.Random(seed)
    rows, columns = random_system(source, size, digits)
    rhs = {i: fmpq(source.randint(-9, 9), source.choice([1, 7, 2**70])) * fmpq(10) ** magnitude for i in rows}
    solution = (eliminate if method == "elimination" else Lifting)(rows, columns).solve(rhs)
    expected = as_dense(rows, columns).solve(fmpq_mat(size, 1, list(rhs.values())))
    assert [solution.value(j) for j in columns] == expected.entries()


@pytest.mark.parametrize("budget", [0, 10**9])
@pytest.mark.parametrize("size", [4, 9, 12, 30])
def test_hilbert_systems_are_solved_whatever_the_floats_do(size, budget, monkeypatch):
    monkeypatch.setattr(square, "elimination_budget", lambda _: budget)
    rows = {i: {j: fmpq(j + 1, i + j + 1) for j in range(size)} for i in range(size)}
    factors, dense = AdaptiveFactors(rows, range(size)), as_dense(rows, range(size))
    rhs = {i: fmpq(1, 2 * i + 101) for i in range(size)}
    for solution, matrix in (factors.solve(rhs), dense), (factors.solve_transposed(rhs), dense.transpose()):
        assert (matrix * fmpq_mat(size, 1, [solution.value(j) for j in range(size)])).entries() == list(rhs.values())


@given(st.lists(st.lists(st.integers(-1, 1), min_size=5, max_size=5), max_size=7))
def test_pivots_name_a_largest_nonsingular_submatrix(table):
    rows = {i: {j: fmpq(a) for j, a in enumerate(row) if a} for i, row in enumerate(table)}
    pivots = SparseLU(rows).pivots
    assert len(pivots) == as_dense(rows, range(5)).rank()
    assert as_dense({i: rows[i] for i, _ in pivots}, [j for _, j in pivots]).det() != 0


@pytest.mark.parametrize("budget", [0, 10**9])
def test_a_singular_system_is_reported(budget, monkeypatch):
    monkeypatch.setattr(square, "elimination_budget", lambda _: budget)
    rows = {i: {j: fmpq(3 * i + j + 1, 10) for j in range(3)} for i in range(3)}
    with pytest.raises(SingularMatrix):
        AdaptiveFactors(rows, range(3)).solve({0: fmpq(1)})


def assert_solves(factors, rows, columns, source):
    dense = as_dense(rows, columns)
    for solve, matrix, equations, unknowns in (
        (factors.solve, dense, rows, columns),
        (factors.solve_transposed, dense.transpose(), columns, rows),
        (factors.solve, dense, rows, columns),
    ):
        rhs = {i: fmpq(source.randint(-9, 9), source.choice([1, 7, 3**90])) for i in equations}
        solution = solve(rhs)
        assert (matrix * fmpq_mat(len(rows), 1, [solution.value(j) for j in unknowns])).entries() == list(rhs.values())


@pytest.mark.parametrize("method", [DenseFactors, PadicFactors, Lifting, BalancedLifting])
@pytest.mark.parametrize(("size", "digits"), [(1, 1), (7, 40), (30, 6), (70, 2)])
def test_each_method_solves_in_both_directions(method, size, digits):
    source = random.Random(size)
    rows, columns = random_system(source, size, digits)
    assert_solves(method(rows, columns), rows, columns, source)


@given(st.integers(0, 10**6), st.integers(0, 12))
def test_triangular_parts_around_a_nucleus(seed, size):
    source = random.Random(seed)
    rows = {i: {j: fmpq(source.randint(1, 5), 3) for j in range(size) if source.random() < 0.25} for i in range(size)}
    for i, j in enumerate(source.sample(range(size), size - (size > 0 and seed % 5 == 0))):
        rows[i][j] = fmpq(source.randint(1, 3))
    if as_dense(rows, range(size)).det():
        assert_solves(eliminate(rows, range(size)), rows, range(size), source)
    else:
        with pytest.raises(SingularMatrix):
            eliminate(rows, range(size))


def test_balancing_lets_doubles_solve_a_wildly_scaled_system():
    source = random.Random(1)
    rows, columns = random_system(source, 40, 2)
    scales = {j: fmpq(10) ** source.randint(-25, 25) for j in columns}
    rows = {i: {j: a * scales[j] for j, a in row.items()} for i, row in rows.items()}
    assert Lifting(rows, columns).solve(dict.fromkeys(rows, fmpq(1))) is None
    assert_solves(BalancedLifting(rows, columns), rows, columns, source)


@given(st.integers(0, 10**6))
def test_balancing_puts_the_largest_product_on_a_diagonal_of_ones(seed):
    sizes = np.random.default_rng(seed).integers(-20, 20, (5, 5))
    by_row, by_column = balance(*np.indices((5, 5)).reshape(2, -1), sizes.ravel(), 5)
    balanced = sizes + by_row[:, None] + by_column
    assert balanced.max() == 0 == max(balanced[range(5), order].sum() for order in permutations(range(5)))


def test_an_estimate_has_the_precision_asked_for():
    rows, columns = random_system(random.Random(2), 30, 6)
    lifting, rhs = Lifting(rows, columns), dict.fromkeys(rows, fmpq(1, 3**700))
    rhs[2] = fmpq(1)
    exact, estimate = lifting.solve(rhs), lifting.solve(rhs, precision=200)
    assert 0 < max(abs(exact.value(j) - estimate.value(j)) for j in columns) < fmpq(1, 2**190)


def test_a_determinant_that_the_prime_divides_is_not_called_singular():
    size = 45
    rows = {i: {j: fmpq(1 + (i == j)) for j in range(size)} for i in range(size)}
    rows[0] = {j: a * (2**62 - 57) for j, a in rows[0].items()}
    assert_solves(eliminate(rows, range(size)), rows, range(size), random.Random(0))


@given(st.lists(st.lists(st.integers(-1, 1), min_size=5, max_size=5), min_size=1, max_size=7))
def test_the_independent_part_is_a_largest_nonsingular_submatrix(table):
    rows = {i: {j: fmpq(a) for j, a in enumerate(row) if a} for i, row in enumerate(table)}
    kept_rows, kept_columns = independent_part(rows, range(5))
    assert len(kept_rows) == len(kept_columns) == as_dense(rows, range(5)).rank()
    assert as_dense({i: rows[i] for i in kept_rows}, kept_columns).det() != 0


def test_long_fractions_are_reduced_in_batches():
    source = random.Random(0)
    factors = [source.getrandbits(bits) + 2 for bits in (3, 10, 60, 900, 4000)]
    scale = fmpq(math.prod(factors), 77)
    values = [
        fmpq(source.randint(-(2**99), 2**99) * math.prod(source.sample(factors, k % 6)), 1 + k) for k in range(60)
    ]
    expected = [(int(value.p), int(value.q)) for value in (value / scale for value in values)]
    assert [value.as_integer_ratio() for value in to_fractions(values, scale)] == expected


@pytest.mark.parametrize("seed", range(5))
def test_updated_rates_equal_those_of_fresh_factors(seed):
    source = random.Random(seed)
    matrix = Matrix([{j: fmpq(source.randint(1, 9)) for j in source.sample(range(6), 3)} for _ in range(8)], 6)
    updated = UpdatedTableau(matrix, set(range(8, 14)))
    for _ in range(25):
        leaving = source.choice(sorted(updated.basis))
        column = updated.rates(leaving)
        entering = source.choice(sorted(column))
        row, fresh = updated.rates(entering), Tableau(matrix, updated.basis)
        assert (column, row) == (fresh.rates(leaving).values(), fresh.rates(entering).values())
        updated.pivot(leaving, entering, column, row)
