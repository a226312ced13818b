import json
import statistics

import pytest

from btb_exact import read_model, solve
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import draw_instance, row_objective_scale
from certificates import Column, Model, Row
from tests.support import CASES, EXAMPLES, ROOT, btb

FREE_COLUMNS = ROOT / "tests" / "data" / "release" / "generated.lp"


@pytest.mark.parametrize("seed", range(3))
def test_it_covers_phase_two_on_a_set_without_bound(seed):
    sphere, rows, exact = (
        solve(FREE_COLUMNS, seed=seed, **options)
        for options in ({}, {"auxiliary": "rows"}, {"auxiliary": "rows", "engine": "exact"})
    )
    assert rows.objective == sphere.objective
    assert rows.tolerance_certificate is not None
    assert rows.run.path == exact.run.path != sphere.run.path
    assert (sphere.run.stage_bounds.phase2, rows.run.stage_bounds.phase2) == ((), ("row-objective-bound",))
    assert rows.run.stage_bounds.initial == rows.run.stage_bounds.phase1 == ()
    assert not rows.run.covered_by_theorem


@pytest.mark.parametrize("name", ["num_unbounded_slope_1e-10.lp", "num_infeasible_by_1e-9.lp"])
def test_no_bound_is_claimed_without_an_optimum(name):
    result = solve(CASES / name, auxiliary="rows")
    assert (result.status, result.run.stage_bounds.phase2) == (name.split("_")[1], ())


def test_the_weights_are_exponential_and_leave_the_noise_alone():
    form = to_book_form(Model(tuple(Column(f"x{j}", 1) for j in range(4000)), (Row("r", {0: 1}, upper=1),)))
    instance = draw_instance(form, 5, auxiliary="rows")
    scale = row_objective_scale(form.matrix)
    weights = [float(-entry * scale) for entry in instance.theta[1:]]
    assert min(weights) > 0
    assert (statistics.mean(weights), statistics.stdev(weights)) == pytest.approx((1, 1), abs=0.08)
    assert instance.noise == draw_instance(form, 5).noise


def test_theta_is_short_enough_for_the_tolerance_certificate():
    form = to_book_form(read_model(FREE_COLUMNS))
    assert all(abs(entry) < 1 for seed in range(20) for entry in draw_instance(form, seed, auxiliary="rows").theta)


def test_the_command_names_the_bound_and_the_trace_the_choice(tmp_path):
    done = btb("solve", EXAMPLES / "workshop.mps", "--auxiliary", "rows", "--verbose", "--trace", tmp_path / "trace")
    assert "row-objective-bound covers phase2" in done.stdout
    assert json.loads((tmp_path / "trace").read_text().splitlines()[0])["auxiliary"] == "rows"
