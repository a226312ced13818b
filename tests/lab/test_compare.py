import json
import random
import shutil
from fractions import Fraction

import pytest

from btb_exact import read_model, solve
from btb_exact.lab.compare.divergence import condition_number
from btb_exact.lab.compare.presentation import compare_findings
from btb_exact.lab.compare.summary import summarise
from btb_exact.lab.compare.twin_runs import compare_paths
from btb_exact.solver.linalg.matrix import Matrix
from btb_exact.solver.linalg.rationals import to_fmpq
from tests.solver.generators import HOSTILE_FAMILIES, dense_model, sparse_equalities
from tests.support import EXAMPLES, btb

MICRO = Fraction(1, 10**6)


def compare(model, feas_tol=MICRO, seed=0, zero_threshold=1e-11, profile=False):
    return compare_paths(model, seed, feas_tol, MICRO, zero_threshold, 50, profile)[0]


def harris(model, seed=0, **settings):
    return compare_paths(model, seed, MICRO, MICRO, 1e-11, 50, False, ["harris"], **settings)[0]


def test_a_well_scaled_model_agrees_with_room_to_spare():
    run = compare(read_model(EXAMPLES / "workshop.mps"), profile=True)
    assert (run["first_divergence"], run["float_passes"], run["same_final_basis"]) == (None, True, True)
    assert run["exact_pivots"] == run["float_pivots"] == 5
    assert run["profile"]
    assert all(margin > 1e3 * error for _, margin, error in run["profile"])


def test_the_shipped_example_diverges_at_a_near_tie():
    model = read_model(EXAMPLES / "treasury.lp")
    run = compare(model)
    why = run["divergence"]
    assert (run["first_divergence"], why["cause"], why["test"], run["float_passes"]) == (
        7,
        "near tie",
        "entering",
        False,
    )
    assert why["exact_choice"]["constraint"] == solve(model, engine="exact").run.path[6].entering
    assert why["float_choice"]["constraint"] != why["exact_choice"]["constraint"]
    assert 0 < float(Fraction(why["gap_exact"])) == why["gap"] <= why["float_error"]
    assert compare(model, Fraction(1, 1000))["first_divergence"] is None


def test_the_zero_threshold_is_named_as_the_cause():
    model = dense_model([[1, Fraction(1, 10**12)]], [1], [0, 1])
    run = compare(model)
    assert (run["divergence"]["cause"], run["exact_status"]) == ("zero threshold", "optimal")
    assert run["float_status"] == "unbounded"
    assert compare(model, zero_threshold=0.0)["first_divergence"] is None


def test_harris_is_named_as_the_cause_where_it_passes_over_the_nearest_blocker():
    # The first row stops x at 1 and the second, with the larger pivot, at 1 + 10⁻⁵. Only a falling θ leaves x at 0.
    model = dense_model([[Fraction(5, 8)], [1]], [Fraction(5, 8), 1 + 10 * MICRO], [1])
    assert not any(harris(model, seed)["divergence"] for seed in range(8))
    parted = [run for seed in range(8) if (run := harris(model, seed, harris_share=20))["divergence"]]
    assert parted
    for run in parted:
        why = run["divergence"]
        assert (why["cause"], why["float_choice"]["constraint"]) == ("larger pivot", "row:r1:upper")
        assert why["exact_choice"]["exact_ratio"] < why["float_choice"]["exact_ratio"]
        assert run["harris"]["overrides"] == 1
        assert run["float_violation"].startswith("row 'r0': violates its upper bound")


def test_the_pivot_tolerance_is_named_as_the_cause():
    model = dense_model([[1, Fraction(1, 10**10)]], [1], [0, 1])
    run = harris(model)
    assert (run["divergence"]["cause"], run["float_status"]) == ("pivot tolerance", "unbounded")
    assert harris(model, pivot_tol=0.0)["first_divergence"] is None


def test_harris_without_tolerances_keeps_to_the_exact_path_and_with_them_leaves_it():
    models = [sparse_equalities(random.Random(seed)) for seed in range(10)]
    assert [harris(model, harris_share=0.0)["first_divergence"] for model in models] == [None] * 10
    runs = [harris(model) for model in models]
    assert {run["divergence"]["cause"] for run in runs if run["divergence"]} == {"larger pivot"}
    assert all(run["float_passes"] and sum(run["float_stages"].values()) == run["float_pivots"] for run in runs)


def test_a_second_ratio_test_does_not_change_the_first():
    model = sparse_equalities(random.Random(1))
    both = compare_paths(model, 0, MICRO, MICRO, 1e-11, 50, False, ["harris", "dantzig"])
    assert both == [harris(model), compare(model)]


def test_intervals_count_models_and_not_seeds():
    good, bad = compare(read_model(EXAMPLES / "workshop.mps")), compare(read_model(EXAMPLES / "treasury.lp"))

    def same_path(models, seeds):
        runs = [
            run | {"model": name, "seed": seed, "feas_tol": 1e-6}
            for name, run in enumerate(models)
            for seed in range(seeds)
        ]
        (summary,) = summarise(runs)
        return [summary["same_path"][key] for key in ("value", "low", "high")]

    models = [good] * 8 + [bad] * 2
    assert same_path(models, 1) == same_path(models, 30) == pytest.approx([0.8, 0.4902, 0.9433], abs=1e-4)
    assert same_path([good], 10) == pytest.approx([1, 0.7225, 1], abs=1e-4)
    assert same_path([good, bad], 10) == [0.5, None, None]


@pytest.mark.parametrize("ratio_test", ["dantzig", "harris"])
@pytest.mark.parametrize("family", HOSTILE_FAMILIES)
def test_every_run_ends_in_a_consistent_record(family, ratio_test):
    tiny = Fraction(1, 10**15)
    settings = tiny, tiny, 1e-11, 50, True, [ratio_test]
    runs = [compare_paths(family(random.Random(seed)), seed, *settings)[0] for seed in range(25)]
    json.dumps(summarise([run | {"model": k, "feas_tol": 1e-15} for k, run in enumerate(runs)]), allow_nan=False)
    assert any(run["first_divergence"] for run in runs)
    for run in json.loads(json.dumps(runs, allow_nan=False)):
        assert (run["first_divergence"] is None) == (run["divergence"] is None)
        if run["first_divergence"] is None:
            assert run["same_final_basis"]
            assert run["exact_pivots"] == run["float_pivots"]
        else:
            assert run["first_divergence"] <= min(run["exact_pivots"], run["float_pivots"]) + 1
            assert run["rejoins_at"] is None or run["first_divergence"] <= run["rejoins_at"] <= run["exact_pivots"]


def test_a_comparison_in_which_nothing_finished_still_reports():
    comparison = compare_findings([], "")
    assert "No run finished" in comparison.text()
    assert "No run finished" in comparison.html()


def test_the_condition_number_of_a_known_kernel():
    rows = [{0: to_fmpq(1), 1: to_fmpq(1)}, {0: to_fmpq(1), 1: to_fmpq(Fraction(1001, 1000))}]
    assert condition_number(Matrix(rows, 2), {0, 1}) == pytest.approx(2.001 * 2001)


def test_the_command_sweeps_and_keeps_names_as_text(tmp_path):
    model, report = tmp_path / "<b>.lp", tmp_path / "report.html"
    shutil.copy(EXAMPLES / "treasury.lp", model)
    done = btb(
        "compare", model, "--feas-tol", "1e-3", "1e-9", "--seeds", "2", "--jobs", "1", "--json", "--report", report
    )
    assert done.returncode == 0, done.stderr
    runs = json.loads(done.stdout)["runs"]
    assert [(run["seed"], run["feas_tol"]) for run in runs] == [(0, 1e-3), (0, 1e-9), (1, 1e-3), (1, 1e-9)]
    assert [run["first_divergence"] for run in runs[:2]] == [None, 7]
    page = report.read_text(encoding="utf-8")
    assert "<b>" not in page
    assert page.count("<img") == 2


def test_the_command_runs_both_ratio_tests(tmp_path):
    tests, report = ["--ratio-test", "harris", "--ratio-test", "dantzig"], tmp_path / "report.html"
    options = "--feas-tol", "1e-6", "--seeds", 3, "--jobs", 1, "--json", "--report", report
    done = btb("compare", EXAMPLES / "workshop.mps", *tests, *options)
    assert done.returncode == 0, done.stderr
    document = json.loads(done.stdout)
    assert [run["ratio_test"] for run in document["runs"]] == ["dantzig", "harris"] * 3
    assert [(row["unit"], row["right_answer"]["runs"]) for row in document["summary"]] == [("seed", 3)] * 2
    assert "Path length and shifts" in report.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--pivot-tol", "1e-7"], "needs --ratio-test harris"),
        (["--ratio-test", "harris", "--harris-share", "nan"], "finite"),
    ],
)
def test_settings_that_cannot_apply_are_refused(options, message):
    done = btb("compare", EXAMPLES / "workshop.mps", *options)
    assert (done.returncode, message in done.stderr) == (2, True)
