"""The filter takes the exact engine's pivots on hostile models of several blocks, with either θ."""

import random
from functools import partial

import pytest

from btb_exact import solve
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.linalg.matrix import ONE, ZERO
from btb_exact.solver.simplex import deferred, engines
from btb_exact.solver.simplex.walk import Data, Segment, walk
from tests.solver.hostile_blocks import FAMILIES


@pytest.mark.parametrize(("seed", "auxiliary"), [(0, "sphere"), (1, "rows")])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_paths_agree(family, seed, auxiliary):
    model = family(random.Random(seed))
    exact, filtered = (solve(model, seed=seed, auxiliary=auxiliary, engine=name) for name in ("exact", "filtered"))
    assert exact.run.path
    assert (filtered.run.path, filtered.run.ties) == (exact.run.path, exact.run.ties)
    assert filtered.certificate == exact.certificate


def walk_without_noise(create, form):
    """One self-dual walk from the corner. Nothing is random, so ratios tie, also between blocks and between sides."""
    n, d = form.matrix.height, form.matrix.width
    start, pivots = Data([-ONE] * d, [ONE] * n + [ZERO] * d), []
    stop = walk(create(form.matrix), Segment(start, form.data), pivots.append)
    return pivots, stop


@pytest.mark.parametrize("family", FAMILIES)
def test_ties_are_broken_alike_before_and_after_a_handover(family, monkeypatch):
    form = to_book_form(family(random.Random(0)))
    exact = walk_without_noise(partial(engines.create, "exact"), form)
    assert any(pivot.ties for pivot in exact[0])
    assert walk_without_noise(partial(engines.create, "filtered"), form) == exact
    monkeypatch.setattr(deferred, "_operations_per_pivot", lambda _: 1)
    monkeypatch.setattr(deferred, "BUDGET", len(exact[0]) // 2)
    assert walk_without_noise(partial(deferred.DeferredArithmetic, basis=engines.corner(form.matrix)), form) == exact
