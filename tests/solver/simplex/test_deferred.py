"""A small model does not wait for the compiled loops, and gets the same path."""

import importlib
import os
import random
import subprocess
import sys
from dataclasses import astuple, replace

import pytest

from btb_exact import solve
from btb_exact.solver.simplex import deferred
from tests.solver.generators import HOSTILE_FAMILIES, dense_model, hilbert
from tests.support import ROOT


def python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True, check=True)


@pytest.mark.parametrize("family", HOSTILE_FAMILIES)
def test_the_filter_can_take_over_at_any_pivot(family, monkeypatch):
    monkeypatch.setattr(deferred, "is_small", lambda _: True)
    monkeypatch.setattr(deferred, "_operations_per_pivot", lambda _: 1)
    for seed in range(2):
        model = family(random.Random(seed))
        exact = solve(model, seed=seed, engine="exact")
        for budget in range(0, len(exact.run.path) + 1, 1 + len(exact.run.path) // 8):
            monkeypatch.setattr(deferred, "BUDGET", budget)
            result = solve(model, seed=seed)
            assert (result.run.path, result.run.ties) == (exact.run.path, exact.run.ties)
            assert result.certificate == exact.certificate
            assert sum(astuple(result.run.ratio_tests)) == exact.run.ratio_tests.exact


def test_long_numbers_make_a_small_model_hand_over(monkeypatch):
    monkeypatch.setattr(deferred, "BUDGET", 20_000)
    source = random.Random(0)

    def ratio_tests(bits):
        matrix = [[source.getrandbits(bits) + 1 for _ in range(12)] for _ in range(12)]
        run = solve(dense_model(matrix, list(map(sum, matrix)), list(map(sum, zip(*matrix, strict=True))))).run
        assert run.engine == "filtered"
        return run.ratio_tests

    assert ratio_tests(4).floating == 0
    long = ratio_tests(400)
    assert long.exact > 0
    assert long.floating > 0


def test_the_choice_does_not_depend_on_what_is_loaded(monkeypatch):
    model = hilbert(random.Random(0))
    assert solve(model).run.ratio_tests.floating > 0
    monkeypatch.undo()
    assert solve(model).run.ratio_tests.floating == 0


def test_solves_that_share_the_filter_differ_only_in_their_counts(monkeypatch):
    monkeypatch.undo()
    source = random.Random(0)
    model = dense_model([[source.randint(1, 99) for _ in range(25)] for _ in range(25)], [99] * 25, [1] * 25)
    tiny, alone = dense_model([[1, 2]], [1], [1, 1]), solve(model)
    assert alone.run.ratio_tests.floating == 0
    monkeypatch.setattr(deferred, "_shared_account", deferred._Account())
    with monkeypatch.context() as cold:
        cold.delitem(sys.modules, "btb_exact.solver.simplex.filtered.arithmetic", raising=False)
        with deferred.sharing_the_filter():
            assert solve(model) == alone
        assert 0 < deferred._shared_account.spent < deferred.BUDGET

    importlib.import_module("btb_exact.solver.simplex.filtered.arithmetic")
    with deferred.sharing_the_filter():
        shared = solve(model)
        assert solve(tiny).run.ratio_tests.floating == 0
    assert shared.run.ratio_tests.floating > shared.run.ratio_tests.exact
    assert replace(shared, run=replace(shared.run, ratio_tests=alone.run.ratio_tests)) == alone
    assert solve(model) == alone


def test_the_readmes_example_loads_no_compiler():
    code = "import sys, btb_exact; print(btb_exact.solve('examples/workshop.mps').run.engine, 'numba' in sys.modules)"
    assert python(code).stdout.split() == ["filtered", "False"]


def test_a_cache_that_cannot_be_written_is_reported_once(tmp_path):
    (tmp_path / "file").touch()
    finished = python(
        "from btb_exact.solver.simplex.filtered import arithmetic, balls; print(balls.up(1.0) > 1)",
        NUMBA_CACHE_DIR=str(tmp_path / "file" / "cache"),
        NUMBA_CACHE_LOCATOR_CLASSES="UserProvidedCacheLocator",
    )
    assert finished.stdout == "True\n"
    assert len(finished.stderr.splitlines()) == 1
    assert "NUMBA_CACHE_DIR" in finished.stderr
