import json
import math
from fractions import Fraction

import numpy as np
import pytest

from btb_exact.lab.experiments.presentation import perturbation_findings, tolerance_findings, width_findings
from btb_exact.lab.experiments.studies import perturbation_experiment, tolerance_experiment, width_experiment
from btb_exact.lab.measure.measurement import MeasurePlan
from btb_exact.lab.measure.widths import Gauge, cube_mean_width
from btb_exact.lab.measure.workloads import count_pivots
from btb_exact.lab.polygons import regular_polygon
from btb_exact.lab.uncertainty import bootstrap, exponents
from btb_exact.toolkit.campaign import TaskOutcome
from tests.lab.polyhedra import cube, free_model, run_here
from tests.support import EXAMPLES, btb


def planted(length):
    """A runner whose solves have the Phase II length that `length` gives for their arguments; None is a time-out."""

    def outcome(task, title):
        if task.function is not count_pivots:
            return run_here([task], title)[0]
        if (bases := length(**task.arguments)) is None:
            return TaskOutcome(task, "timeout")
        return TaskOutcome(task, "done", {"pivots": {"phase2": bases - 1}, "outside_theorem": []})

    return lambda tasks, title: [outcome(task, title) for task in tasks]


def test_the_fit_recovers_exponents_and_refuses_when_they_are_undetermined():
    a, b = np.array([1, 2, 3, 4]), np.array([5, 1, 7, 2])
    assert exponents(3 * a**1.5 / b, a, b) == pytest.approx([1.5, -1])
    assert np.isnan(exponents(a, a, a**2)).all()


def test_the_bootstrap_interval_of_a_mean_has_the_textbook_width():
    data = np.random.default_rng(1).normal(size=200)
    interval = bootstrap(data, np.mean)
    assert interval["high"] - interval["low"] == pytest.approx(2 * 1.96 * data.std() / math.sqrt(200), rel=0.1)
    assert bootstrap([1, 3], np.mean) == {"value": 2, "low": None, "high": None}


def test_a_seed_lost_under_one_tolerance_is_dropped_under_all():
    def length(seed, feas_tol, **_):
        return None if seed == 3 and feas_tol < 1 else (seed + 1) * math.isqrt(feas_tol.denominator)

    tolerances = [Fraction(1), Fraction(1, 100)]
    result = tolerance_experiment(
        {"m": cube(1)}, tolerances, ["laplace"], MeasurePlan(seeds=4), "phase2", planted(length)
    )
    assert [entry["mean"] for entry in result["series"][0]["lengths"]] == [2, 20]
    assert "-0.500 (-0.500, -0.500)" in tolerance_findings(result).html()


def test_the_ratio_is_uniform_over_laplace():
    runner = planted(lambda model, perturbation, **_: len(model.columns) if perturbation == "uniform" else 1)
    result = perturbation_experiment({"a": cube(2), "b": cube(8)}, MeasurePlan(seeds=3), "phase2", runner)
    assert [entry["ratio"]["value"] for entry in result["series"]] == [2, 8]
    assert "ratios: 4.000" in perturbation_findings(result).html()


def test_the_width_fit_separates_size_from_width():
    models = {f"{d} {side}": cube(d, side) for d in (2, 5, 9) for side in (1, 100, 10**4)} | {"open": free_model([1])}
    runner = planted(
        lambda model, **_: len(model.columns) * math.sqrt(model.columns[0].upper * cube_mean_width(len(model.columns)))
    )
    result = width_experiment(models, MeasurePlan(30, seeds=1), "phase2", runner)
    assert [result[key]["value"] for key in ("size_exponent", "width_exponent")] == pytest.approx([1, 0.5], abs=0.02)
    assert "mean width: open." in width_findings(result).html()


def test_experiments_in_which_nothing_finishes_still_report():
    models, plan, runner = {"m": cube(2)}, MeasurePlan(1, seeds=1), planted(lambda **_: None)
    for findings in (
        tolerance_findings(tolerance_experiment(models, [Fraction(1)], ["laplace"], plan, "total", runner)),
        perturbation_findings(perturbation_experiment(models, plan, "total", runner)),
        width_findings(width_experiment(models, plan, "total", runner)),
    ):
        assert "0 of " in findings.html()


def test_the_polygon_is_nearly_a_unit_circle():
    assert Gauge(regular_polygon(300), exact=False).sample(0, range(5)) == pytest.approx([2] * 5, rel=1e-4)


def test_paths_on_a_polygon_grow_as_the_theory_predicts():
    tolerances = "--feas-tol", "1e-2", "0.3"
    done = btb("experiment", "polygon", "--sides", 400, "--perturbation", "laplace", *tolerances, "--json")
    assert json.loads(done.stdout)["series"][0]["exponent"]["value"] == pytest.approx(-0.5, abs=0.1)


@pytest.mark.parametrize("name", ["tolerance", "width", "perturbation", "scaling"])
def test_a_time_limit_gives_a_table_and_status_3(name):
    done = btb("experiment", name, EXAMPLES / "workshop.mps", "--seeds", 1, "--time-limit", "1e-9", "--jobs", 1)
    assert (done.returncode, "workshop" in done.stdout, done.stderr) == (3, True, "")
