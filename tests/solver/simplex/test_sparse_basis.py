"""No pivot depends on the float solves, so only these tests would notice if they went wrong."""

import random

import numpy as np
import pytest
from flint import fmpq

from btb_exact.solver.linalg.matrix import Matrix
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.filtered.enclosures import TableauColumn
from btb_exact.solver.simplex.filtered.sparse_basis import SparseBasis
from btb_exact.solver.simplex.filtered.systems import DUAL, PRIMAL


@pytest.mark.parametrize("entries_per_row", [2, 5, 60])
def test_solves_stay_accurate_through_updates_and_new_factors(entries_per_row):
    source, width, rows = random.Random(entries_per_row), 90, []
    for _ in range(80):
        rows.append({j: fmpq(source.randint(1, 99), 50) for j in source.sample(range(width), entries_per_row)})
        rows += [{j: -a for j, a in rows[-1].items()}] * source.choice([0, 1, 1])
    matrix = Matrix(rows, width)
    floats = SparseBasis(matrix, engines.corner(matrix))
    column, row = TableauColumn(floats, PRIMAL), TableauColumn(floats, DUAL)
    for count in range(1, 400):
        tight = source.choice(np.flatnonzero(floats.basic[DUAL]).tolist())
        column.solve_for(tight)
        rates = np.abs(column.local[0])
        if rates.max() < 0.1:
            continue
        slack = source.choice(np.flatnonzero(rates > rates.max() / 3).tolist())
        row.solve_for(slack)
        assert max(column.residual, row.residual) < 1e-8
        assert column.local[0, slack] == pytest.approx(-row.local[0, tight])
        floats.exchange(slack, tight, column.local[0], column.support, column.residual)
        if count % 130 == 0:
            floats.refactor()
            assert (floats.singular, floats.updates) == (False, 0)
    assert floats.kernel_size > 20


@pytest.mark.parametrize(
    "rows",
    [[{0: 1, 1: 1}, {0: 2, 1: 2}], [{0: 1}, {0: 2}], [{0: 1, 1: 1}, {}], [{0: 10**400}, {1: 1}]],
    ids=["dependent", "empty column", "empty row", "overflow"],
)
def test_a_kernel_that_doubles_cannot_factor_is_reported(rows):
    floats = SparseBasis(Matrix([{j: fmpq(a) for j, a in row.items()} for row in rows], 2), {0, 1})
    assert floats.singular
    assert not floats.solve(PRIMAL, np.ones(4)).any()
