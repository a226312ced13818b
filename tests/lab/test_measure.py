import csv
import itertools
import json
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings

from btb_exact.lab.bounds import phase2_bound
from btb_exact.lab.measure.measurement import MeasurePlan, measure
from btb_exact.lab.measure.parameters import bound_parameters, phase1_epsilon
from btb_exact.lab.measure.presentation import measure_findings
from btb_exact.lab.measure.widths import Gauge, cube_mean_width, estimate, gaussian
from btb_exact.lab.measure.workloads import decide_extent
from btb_exact.solver.book.form import to_book_form
from btb_exact.toolkit.campaign import TaskOutcome
from certificates import Column, Model, Row, check, read_model
from certificates.readers import parse_model
from certificates.storage import parse_certificate
from tests.lab.polyhedra import cube, free_model, run_here, small_models, supremum
from tests.support import CASES, EXAMPLES, btb, shared

TOLERANCE = Fraction(1, 10**6)
WORKSHOP = EXAMPLES / "workshop.mps"


def parameters(model, directions=2, auxiliary="sphere", exact=False):
    extent = decide_extent(model, False)["extent"]
    return bound_parameters(model, extent, TOLERANCE, TOLERANCE, 0, directions, exact, auxiliary)


@settings(max_examples=3 * settings().max_examples)
@given(small_models())
def test_the_extent_agrees_with_elimination_and_its_files_verify(model):
    d = len(model.columns)
    ends = [supremum(model, [sign * (j == k) for k in range(d)]) for j in range(d) for sign in (1, -1)]
    expected = "empty" if "empty" in ends else "unbounded" if "infinite" in ends else "bounded"
    record = decide_extent(model, with_files=True)
    assert (record["extent"], bool(record["ray"])) == (expected, expected == "unbounded")
    subject = model if expected == "empty" else parse_model(record["files"]["mps"])
    assert check(subject, parse_certificate(record["files"]["json"])).valid
    assert [(c.lower, c.upper) for c in subject.columns] == [(c.lower, c.upper) for c in model.columns]


@pytest.mark.parametrize(("last", "extent"), [((1, 2, 1), "unbounded"), ((1, 2, 2), "bounded")])
def test_a_line_hidden_among_free_columns(last, extent):
    model = free_model((0, 0, 0), ((1, 1, 0), 0, 1), ((0, 1, 1), 0, 1), (last, 0, 1))
    assert decide_extent(model, False)["extent"] == extent


@pytest.mark.parametrize("name", ["a b", "$x", "MARKER", "RHS", "ENDATA", "名", "1"])
def test_proofs_can_be_saved_whatever_the_names(name):
    model = Model((Column(name),), (Row(name, {0: Fraction(1, 3)}, Fraction(1)),))
    files = decide_extent(model, True)["files"]
    assert check(parse_model(files["mps"]), parse_certificate(files["json"])).valid


def test_the_cubes_closed_form():
    assert [cube_mean_width(d) for d in (1, 2, 3)] == pytest.approx([1, 4 / math.pi, 1.5])
    assert cube_mean_width(1000) == pytest.approx(25.238, abs=1e-3)


@pytest.mark.parametrize("dimension", [2, 30])
def test_the_cubes_mean_width_matches_its_closed_form(dimension):
    mean, error = estimate(Gauge(cube(dimension), exact=False).sample(0, range(400)))
    assert abs(mean - cube_mean_width(dimension)) < 3 * error < 0.02 * mean


def test_highs_and_exact_widths_agree_with_elimination():
    model, z = read_model(WORKSHOP), gaussian(3, 5, 0)
    width = float(supremum(model, z) + supremum(model, [-entry for entry in z]))
    assert Gauge(model, exact=True).width(z) == width
    assert Gauge(model, exact=False).width(z) == pytest.approx(width)


def test_bounds_that_highs_takes_for_infinite_are_measured_exactly():
    assert Gauge(cube(1, 10**25), exact=False).sample(0, [0]) == pytest.approx([1e25])


def test_the_parameters_of_a_cube():
    record = parameters(cube(4, 10), directions=200)
    assert all(record["hypotheses"].values())
    assert record["objective_range"] == pytest.approx(10 * (10 + 1e-6), rel=1e-9)
    initial, phase1, phase2 = (record["mean_widths"][stage]["mean"] for stage in ("initial", "phase1", "phase2"))
    assert phase2 == pytest.approx(10 * cube_mean_width(4), rel=0.03)
    assert initial / phase2 == pytest.approx(1e-7 * (math.sqrt(math.log(4)) + 0.5), rel=1e-3)
    # Phase I's set is nearly the pyramid over the cube with its apex at s = 10.
    corners = 10 * np.array([*((*x, 0) for x in itertools.product((0, 1), repeat=4)), (0, 0, 0, 0, 1)])
    directions = np.array([gaussian(5, 0, index) for index in range(200)])
    widths = np.ptp(directions @ corners.T, axis=1) / np.linalg.norm(directions, axis=1)
    assert phase1 == pytest.approx(widths.mean(), rel=1e-5)
    bound = phase2_bound(4, 4, mean_width=phase2, objective_range=100, feas_tol=TOLERANCE, opt_tol=TOLERANCE)
    assert float(bound) <= record["bounds"]["phase2"]["printed"] <= 1.002 * float(bound)
    assert all(stage["printed"] < stage["corrected"] for stage in record["bounds"].values())


@pytest.mark.parametrize(
    ("model", "unmet"),
    [
        (cube(1), "size"),
        (cube(3, Fraction(1, 10**9)), "right_hand_side"),
        (Model(tuple(replace(column, cost=Fraction(0)) for column in cube(3).columns), ()), "objective"),
        (Model((*cube(3).columns, Column("open")), ()), "bounded"),
        (Model(cube(3).columns, (Row("r", {0: Fraction(1)}, Fraction(2)),)), "feasible"),
        (free_model((1, 1), ((1, 0), 0, 1), ((0, 1), 0, 1)), "no_free_columns"),
    ],
)
def test_each_hypothesis_can_fail_alone_and_then_no_bound_is_given(model, unmet):
    record = parameters(model)
    assert ([name for name, holds in record["hypotheses"].items() if not holds], record["bounds"]) == ([unmet], None)


@pytest.mark.parametrize(("cost", "expected"), [(0, pytest.approx(3, rel=1e-5)), (1, None), (-1, None)])
def test_the_objective_range_of_an_unbounded_set(cost, expected):
    model = Model((*cube(2).columns, Column("open", Fraction(cost))), ())
    assert parameters(model)["objective_range"] == expected


def test_bound_a_stands_beside_the_papers_and_needs_fewer_hypotheses():
    record = parameters(cube(4, 10))
    for stage, ours in record["our_bounds"].items():
        assert 10 * ours["bound"] < record["bounds"][stage]["printed"]
    assert record["covered_by"]["initial"] == ["lem:phase0pivots", "sharp-bound"]
    assert list(parameters(cube(1))["covered_by"].values()) == [["sharp-bound"]] * 3


@pytest.mark.parametrize(("d", "feasible"), [(4, True), (16, False)])
def test_an_initial_stage_that_is_infeasible_before_it_is_perturbed_is_pointed_out(d, feasible):
    model = Model(cube(d).columns, (Row("sum", dict.fromkeys(range(d), Fraction(1)), None, Fraction(2)),))
    (record,) = measure({"model": model}, MeasurePlan(2, bounds=True), run_here).records
    assert record["theory"]["initial_base_feasible"] is feasible
    assert ("initial-stage-range" in measure_findings([record]).text()) is not feasible


@pytest.mark.parametrize("exact", [False, True])
def test_bound_b_covers_phase_two_on_an_unbounded_set(exact):
    """max x + 2y - 3z over x, y <= 10 and z >= 0: the lower bounds of x and y have slack 10, and Y = 1 + 2 + 3."""
    model = Model((*cube(2, 10).columns, Column("z", Fraction(-3))), (), maximize=True)
    record = parameters(model, auxiliary="rows", exact=exact)
    assert [record["optimum"][key]["mean"] for key in ("total_slack", "dual_norm")] == pytest.approx([20, 6])
    assert record["covered_by"] == {"initial": [], "phase1": [], "phase2": ["row-objective-bound"]}
    assert parameters(model)["our_bounds"] is None
    assert parameters(replace(model, maximize=False), auxiliary="rows")["our_bounds"] is None


def test_a_ray_too_slight_for_highs_leaves_no_bound():
    assert parameters(read_model(CASES / "num_unbounded_slope_1e-10.lp"), auxiliary="rows")["our_bounds"] is None


def test_the_papers_bounds_do_not_cover_a_theta_from_the_rows():
    (record,) = measure({"cube": cube(3)}, MeasurePlan(2, bounds=True, seeds=1, auxiliary="rows"), run_here).records
    assert (record["theory"]["bounds"], list(record["theory"]["our_bounds"])) == (None, ["phase2"])
    assert "not from the sphere" in record["runs"][0]["outside_theorem"][0]


def test_epsilon_is_below_the_lemmas_threshold():
    rows = [(Fraction(1, 2), Fraction(1, 2)), (Fraction(1, 2), Fraction(501, 1000))]
    form = to_book_form(
        Model(cube(2).columns, tuple(Row(f"r{i}", dict(enumerate(a)), None, Fraction(1)) for i, a in enumerate(rows)))
    )
    least = np.linalg.svd(np.array(rows, dtype=float), compute_uv=False).min()
    threshold = 1 / (1 + 2 * math.sqrt(2) / least)
    assert threshold / 2 < float(phase1_epsilon(form)) < threshold


def test_a_lost_task_leaves_its_figures_out_and_no_others():
    def lossy(tasks, title):
        lost = "a, extent", "b, directions from 10", "b, seed 1", "b, bounds"
        return [TaskOutcome(t, "timeout") if t.label in lost else run_here([t], title)[0] for t in tasks]

    records = measure({"a": cube(3), "b": cube(3)}, MeasurePlan(25, bounds=True, seeds=2), lossy).records
    assert [(r["bounded"], r["directions"], r["theory"]) for r in records] == [(None, 0, None), (True, 15, None)]
    assert [run["status"] for run in records[1]["runs"]] == ["optimal", "timeout"]
    assert "1 of 2 runs finished" in measure_findings(records).text()


def test_the_authors_figures():
    models = {name: read_model(shared(f"miplib/{name}.mps.gz")) for name in ("markshare2", "pk1", "mas74")}
    markshare2, pk1, mas74 = measure(models, MeasurePlan(100), run_here).records
    assert abs(markshare2["mean_width"] - 585) < 2 * math.hypot(23, markshare2["standard_error"])
    assert pk1["bounded"] is False
    # The authors list mas74 as unbounded, but this file bounds every column, the last by 1e12.
    assert mas74["bounded"] is all(column.upper is not None for column in models["mas74"].columns) is True


def test_the_command_gives_the_same_results_on_any_number_of_workers(tmp_path):
    paths = WORKSHOP, CASES / "num_unbounded_optimal_face.lp", CASES / "num_infeasible_by_1e-9.lp"
    common = "measure", *paths, "--directions", 25, "--seeds", 1, "--time-limit", 300, "--json"
    outputs = "--report", "page.html", "--csv", "table.csv", "--certificates", "proofs", "--plot", "plot.png"
    alone, together = btb(*common, "--jobs", 1), btb(*common, "--jobs", 2, *outputs, cwd=tmp_path)
    assert (alone.returncode, together.returncode, alone.stdout) == (0, 0, together.stdout)
    assert [record["extent"] for record in json.loads(alone.stdout)["models"]] == ["bounded", "unbounded", "empty"]
    table = list(csv.DictReader((tmp_path / "table.csv").read_text().splitlines()))
    assert float(table[0]["mean_pivots.phase2"]) < float(table[0]["bounds.phase2.printed"])
    assert "A certified ray" in (tmp_path / "page.html").read_text(encoding="utf-8")
    proof = [tmp_path / "proofs" / f"num_unbounded_optimal_face.extent.{suffix}" for suffix in ("mps", "json")]
    assert btb("verify", *proof).returncode == 0


@pytest.mark.parametrize(
    "options",
    [["missing.mps"], ["--csv", "same", "--resume", "same"], ["--task-timeout", "nan"], ["--feas-tol", "1e-400"]],
)
def test_bad_input_stops_the_command_before_any_work(tmp_path, options):
    done = btb("measure", WORKSHOP, *options, cwd=tmp_path)
    assert (done.returncode, done.stdout, "Traceback" in done.stderr, list(tmp_path.iterdir())) == (2, "", False, [])
