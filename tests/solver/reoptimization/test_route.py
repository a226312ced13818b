import random
from dataclasses import replace
from fractions import Fraction as F

import pytest

from btb_exact import Column, Model, Row, read_model
from btb_exact.solver import api
from btb_exact.solver.basic_solution import BasicSolution
from btb_exact.solver.options import Options
from btb_exact.solver.reoptimization import live_model
from btb_exact.solver.reoptimization.route import Reoptimizer
from certificates import check
from tests.support import EXAMPLES

OPTIONS = Options(start="highs", tolerance_certificate=False)


def packing(seed, height=12, width=20, digits=1):
    source = random.Random(seed)

    def number():
        return F(source.randint(1, 10**digits), source.choice([1, 3, 10]))

    columns = tuple(Column(f"x{j}", number(), source.choice([0, -1]), source.choice([None, 2])) for j in range(width))
    rows = tuple(Row(f"r{i}", {j: number() for j in range(width)}, upper=9 * number()) for i in range(height))
    return Model(columns, rows, maximize=True)


def part(model, height, width):
    rows = (replace(row, coefficients={j: a for j, a in row.coefficients.items() if j < width}) for row in model.rows)
    return replace(model, columns=model.columns[:width], rows=tuple(rows)[:height])


def assert_right(reoptimizer, model, expected=None):
    result = reoptimizer.solve(model, OPTIONS)
    assert check(model, result.certificate)
    assert result.objective == (expected or api.solve_fast(model).objective)
    return result


@pytest.mark.parametrize("brief_pivots", [1, 500])
def test_growth_and_new_costs_need_neither_a_reload_nor_the_fast_route(brief_pivots, monkeypatch):
    monkeypatch.setattr(live_model, "_BRIEF_PIVOTS", brief_pivots)
    whole = packing(0)
    models = [part(whole, *shape) for shape in [(4, 6), (4, 7), (5, 7), (9, 15), (12, 20)]]
    models += [replace(whole, columns=packing(1).columns), replace(whole, maximize=False)]
    expected = [api.solve_fast(model).objective for model in models]
    reoptimizer = Reoptimizer()
    for model in models[:2]:
        assert_right(reoptimizer, model)
    monkeypatch.delattr(api, "solve")
    monkeypatch.delattr(live_model.LiveModel, "open")
    for model, objective in zip(models[2:], expected[2:], strict=True):
        assert assert_right(reoptimizer, model, objective).run.start == "basis"


def test_any_model_may_follow_any_other():
    reoptimizer, whole = Reoptimizer(), packing(0)
    shuffled = replace(whole, rows=whole.rows[::-1])
    for model in whole, whole, part(whole, 5, 9), whole, shuffled, packing(1), read_model(EXAMPLES / "workshop.mps"):
        assert_right(reoptimizer, model)


def test_long_solutions_are_left_to_the_fast_route():
    reoptimizer, model = Reoptimizer(), packing(0, digits=60)
    for width in 18, 19, 20:
        result = assert_right(reoptimizer, part(model, 12, width))
    assert result.objective.denominator.bit_length() > 500


def test_a_wrong_solution_does_not_get_out(monkeypatch):
    monkeypatch.setattr(live_model.LiveModel, "basic_solution", lambda *_: BasicSolution({}, {}))
    reoptimizer = Reoptimizer()
    for seed in range(3):
        assert_right(reoptimizer, packing(seed))


def test_an_interruption_leaves_nothing_half_changed(monkeypatch):
    reoptimizer, whole = Reoptimizer(), packing(0)
    for width in 10, 11:
        assert_right(reoptimizer, part(whole, 12, width))

    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(live_model.Triplets, "extended", interrupt)
        reoptimizer.solve(whole, OPTIONS)
    assert assert_right(reoptimizer, whole).run.start == "basis"
