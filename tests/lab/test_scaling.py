import json
import math
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import highspy
import pytest
from hypothesis import given

from btb_exact import read_model, solve
from btb_exact.lab.experiments.presentation import scaling_findings
from btb_exact.lab.experiments.scaling import scaling_experiment
from btb_exact.lab.experiments.variants import equilibrated, geometrically_scaled, presolve, presolved_model, spread
from btb_exact.lab.measure.measurement import MeasurePlan
from btb_exact.lab.measure.widths import Gauge
from btb_exact.solver.warm.units import Units
from btb_exact.toolkit.campaign import TaskOutcome
from certificates import Column, Model, Row
from tests.lab.polyhedra import cube, free_model, run_here, small_models
from tests.lab.test_experiments import planted
from tests.solver.generators import dense_model, extreme_magnitudes, sparse_equalities
from tests.support import EXAMPLES, btb

SCALINGS = equilibrated, geometrically_scaled


def answer(model):
    result = solve(model, engine="exact")
    return result.status, getattr(result, "objective", None)


@given(small_models())
def test_rescaling_keeps_the_exact_answer(model):
    skewed = Units([3, -7, 1][: len(model.rows)], [-9, 2, 5][: len(model.columns)]).apply(model)
    assert {answer(variant) for variant in (skewed, *(scale(skewed) for scale in SCALINGS))} == {answer(model)}


@pytest.mark.parametrize("family", [extreme_magnitudes, sparse_equalities])
def test_after_equilibration_each_row_and_column_peaks_just_below_one(family):
    for seed in range(10):
        model = equilibrated(family(random.Random(seed)))
        rows = [row.coefficients for row in model.rows]
        columns = [[row[j] for row in rows if j in row] for j in range(len(model.columns))]
        lines = [*(row.values() for row in rows), *columns]
        assert all(Fraction(1, 2) < max(map(abs, line)) <= 1 for line in lines if line)


def test_geometric_scaling_undoes_a_change_of_units():
    skewed = Units([2000, -3], [20, 0, -20]).apply(dense_model([[1, 1, -1], [1, -1, 1]], [1, 1], [1, 1, 1]))
    assert spread(skewed) == pytest.approx(2043 * math.log10(2))
    assert spread(geometrically_scaled(skewed)) == 0


@pytest.mark.parametrize("scale", SCALINGS)
def test_the_units_of_the_rows_have_no_bearing(scale):
    model = sparse_equalities(random.Random(0))
    other = Units(range(len(model.rows)), [0] * len(model.columns)).apply(model)
    assert scale(other).columns == scale(model).columns


def test_presolve_keeps_the_sense_and_the_decimals_of_what_it_leaves():
    core = dense_model([["0.3", "0.7", "1.1"], ["1.3", "0.9", "0.2"], ["0.6", "1.7", "0.8"]], [4, 5, 6], [3, 4, 3], 3)
    model = Model(
        (*core.columns, Column("idle")), (*core.rows, Row("loose", {0: Fraction(1)}, None, Fraction(9))), True
    )
    reduced = presolved_model(model, json.loads(json.dumps(presolve(model), allow_nan=False)))
    assert (len(reduced.columns), len(reduced.rows), answer(reduced)) == (3, 3, answer(model))


def test_the_fit_within_models_is_blind_to_their_sizes():
    def model(unit, d):
        return dense_model([[1] + [Fraction(1, unit)] * d], [unit], [1] * (d + 1))

    def length(model, **_):
        widths = Gauge(model, exact=False).sample(0, range(5))
        return len(model.columns) ** 3 * (sum(widths) ** 0.25) * 100

    models = {str(d): model(unit, d) for d, unit in ((1, 4), (3, 64), (9, 1024))}
    result = scaling_experiment(models, MeasurePlan(5, seeds=1), "phase2", planted(length))
    assert list(result["width_exponent"].values()) == pytest.approx([0.25] * 3)
    assert result["summary"][1]["width_ratio"]["high"] < 0.5


def test_models_without_a_width_or_a_presolved_form_are_reported_as_such():
    models = {"open": free_model([0]), "empty": free_model([1], ([1], 1, None), ([1], None, 0)), "cube": cube(2)}
    result = scaling_experiment(models, MeasurePlan(2, seeds=1), "total", run_here)
    assert [row["reason"] for row in result["not_presolved"]] == [
        "presolve leaves nothing",
        "presolve calls it infeasible",
        "presolve leaves nothing",
    ]
    assert (result["width_exponent"], result["summary"][0]["bounded"]) == (None, 1)
    assert "No scaling changed" in scaling_findings(result).html()


def test_a_presolved_model_that_rounding_made_infeasible_is_not_compared():
    rounded = {"reason": None, "maximize": False, "columns": [[1.0, 0.1 + 0.2, 0.3]], "rows": []}

    def runner(tasks, title):
        return [TaskOutcome(tasks[0], "done", rounded)] if tasks[0].function is presolve else run_here(tasks, title)

    result = scaling_experiment({"m": cube(1)}, MeasurePlan(2, seeds=1), "total", runner)
    assert [entry["variant"] for entry in result["series"]] == ["given", "equilibrated", "geometric"]
    assert "rounding" in result["not_presolved"][0]["reason"]


def test_the_given_variant_is_what_solve_walks():
    path = EXAMPLES / "workshop.mps"
    done = btb("experiment", "scaling", path, "--seeds", 1, "--directions", 2, "--jobs", 1, "--json")
    assert done.returncode == 0, done.stderr
    given_entry = json.loads(done.stdout)["series"][0]
    assert given_entry["length"]["mean"] == 1 + solve(read_model(path)).run.pivots.phase2


def test_presolve_works_in_a_thread_where_highs_has_other_workers():
    def after_a_run_of_the_callers():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 2)
        highs.run()
        return presolve(read_model(EXAMPLES / "workshop.mps"))

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(after_a_run_of_the_callers).result()["reason"] is None
