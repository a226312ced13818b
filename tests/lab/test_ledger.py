"""`btb ledger`: the inequality is proved on true paths, fails on false ones, and the factors multiply up."""

import csv
import json
import math
import random
from dataclasses import replace
from fractions import Fraction
from unittest import mock

import pytest
from flint import arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

from btb_exact import read_model, solve
from btb_exact.lab.ledger import path_values, shadow_path
from btb_exact.lab.ledger.accounts import FACTORS, keep_ledger
from btb_exact.lab.ledger.inequality import evaluate
from btb_exact.lab.ledger.presentation import ledger_findings
from btb_exact.lab.measure.measurement import MeasurePlan
from btb_exact.lab.polygons import regular_polygon
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import draw_instance
from btb_exact.solver.simplex import engines, exact
from btb_exact.solver.simplex.filtered.arithmetic import FilteredArithmetic
from btb_exact.solver.simplex.filtered.systems import DUAL, PRIMAL
from btb_exact.solver.simplex.walk import Choice
from btb_exact.toolkit.campaign import TaskOutcome
from tests.solver.generators import HOSTILE_FAMILIES, degenerate_models, dense_model, sparse_equalities
from tests.support import EXAMPLES, btb

PLAN = MeasurePlan(directions=2, seeds=1)
EQUALITIES = sparse_equalities(random.Random(7))
each_auxiliary = pytest.mark.parametrize("auxiliary", ["sphere", "rows"])


def run_here(tasks, _title):
    values = (json.dumps(task.function(**task.arguments), allow_nan=False) for task in tasks)
    return [TaskOutcome(task, "done", json.loads(value)) for task, value in zip(tasks, values, strict=True)]


def ledger(model, **plan):
    """With the engine that the plan names, however small the model."""
    with mock.patch.object(shadow_path, "is_small", return_value=False):
        return keep_ledger({"model": model}, replace(PLAN, **plan), run_here).runs[0]


def trace(model=EQUALITIES, engine="filtered"):
    instance = draw_instance(to_book_form(model))
    return shadow_path.trace_phase2(engines.create(engine, instance.form.matrix), instance)[0]


@each_auxiliary
@given(degenerate_models(), st.integers(0, 99))
def test_it_holds_on_the_solvers_path_whatever_the_model(auxiliary, model, seed):
    record, result = ledger(model, auxiliary=auxiliary, seed=seed), solve(model, auxiliary=auxiliary, seed=seed)
    assert (record["holds"], record["edges"]) == (True, result.run.pivots.phase2)
    assert (record["bound"] is not None) == (result.status == "optimal" and bool(result.run.stage_bounds.phase2))
    assert (record["bound"] is None) == (record["no_bound"] is not None)


@pytest.mark.parametrize("family", HOSTILE_FAMILIES)
@pytest.mark.parametrize("seed", range(4))
def test_balls_and_rationals_agree_where_doubles_struggle(family, seed):
    terms = [evaluate(trace(family(random.Random(seed)), engine)) for engine in ("filtered", "exact")]
    assert [each.holds for each in terms] == [True, True]
    assert terms[0].left.overlaps(terms[1].left)
    assert terms[0].middle.overlaps(terms[1].middle)


def test_a_small_model_is_read_in_rationals_with_the_same_result():
    (small,), filtered = keep_ledger({"model": EQUALITIES}, PLAN, run_here).runs, ledger(EQUALITIES)
    assert (small["rational_edges"], filtered["rational_edges"]) == (small["edges"], 0)
    assert small["factors"] == pytest.approx(filtered["factors"])


def test_a_path_of_one_edge_by_hand():
    """On 0 <= x <= 1 with θ = -λ, the lower bound's multiplier is λ - 3t, and the edge has the interval's length."""
    model = dense_model([[1]], [1], [3])
    seed = next(k for k in range(9) if draw_instance(to_book_form(model), k).theta[0] < 0)
    instance, record = draw_instance(to_book_form(model), seed), ledger(model, seed=seed)
    weight, length = float(-instance.theta[0] * shadow_path.stretch(instance, seed)), float(1 + sum(instance.noise))
    assert (record["edges"], record["holds"]) == (1, True)
    assert record["left"] == record["middle"] == pytest.approx(math.sqrt(length * weight))
    assert (record["gain"], record["loss"]) == pytest.approx((3 * length, weight * length))
    ground, reach = (weight + 3 * record["offset"]) * length, 1 + record["horizon"] / record["offset"]
    assert record["right"] == pytest.approx(math.sqrt(ground * math.log(reach)))
    assert record["geometry"] == pytest.approx(math.sqrt(length / float(instance.feas_tol)))


@each_auxiliary
def test_the_factors_multiply_to_the_gap(auxiliary):
    record = ledger(EQUALITIES, auxiliary=auxiliary)
    factors, gap = record["factors"], record["bound"] / record["edges"]
    assert list(factors) == list(FACTORS)
    assert math.prod(factors.values()) == pytest.approx(gap) == record["geometry"] * record["proof"]
    assert min(factors["least"], factors["spread"], record["geometry"]) >= 1
    # The count of bases costs 16/(9√2) = 1.257, and the rest is small: so the units of z and of m agree.
    assert 1.257 < factors["counting"] < 1.5
    assert 0.2 < factors["width"] < 10
    assert all(sum(count for _, count in pairs) == record["edges"] for pairs in record["histograms"].values())


def test_geometry_is_what_grows_as_the_tolerance_shrinks():
    coarse, fine = (ledger(EQUALITIES, auxiliary="rows", feas_tol=Fraction(1, 2**k)) for k in (20, 40))
    assert fine["geometry"] / coarse["geometry"] == pytest.approx(2**10, rel=0.01)
    assert fine["proof"] == pytest.approx(coarse["proof"], rel=0.01)


def test_geometry_vanishes_where_edges_are_as_short_as_the_tolerance():
    record = ledger(regular_polygon(256), feas_tol=Fraction(1, 10))
    assert record["edges"] > 2
    assert record["geometry"] < 1.5


def test_a_walk_that_misses_an_event_fails(monkeypatch):
    first_event = exact.ExactArithmetic.first_event

    def second_best(self):
        event = first_event(self)
        falling = [i for i in sorted(self.basis) if event and i != event.constraint and self.values(i)[1] < 0]
        return Choice(falling[0]) if falling and self.tracing else event

    spoil_phase2(monkeypatch, "first_event", second_best)
    assert "not optimal" in ledger(EQUALITIES, engine="exact")["fault"]


def test_a_walk_that_stops_early_fails(monkeypatch):
    first_event = exact.ExactArithmetic.first_event
    spoil_phase2(monkeypatch, "first_event", lambda self: None if self.tracing else first_event(self))
    assert ledger(EQUALITIES, engine="exact")["holds"] is False


def test_a_walk_that_oversteps_fails(monkeypatch):
    first_blocker = exact.ExactArithmetic.first_blocker

    def too_far(self, event):
        blocker = first_blocker(self, event)
        later = [i for i, rate in self.tableau.rates(event).values().items() if rate > 0 and i != blocker.constraint]
        return Choice(later[0]) if later and self.tracing else blocker

    spoil_phase2(monkeypatch, "first_blocker", too_far)
    assert "not feasible" in ledger(EQUALITIES, engine="exact")["fault"]


def spoil_phase2(monkeypatch, name, method):
    begin = exact.ExactArithmetic.begin

    def count_stages(self, segment):
        self.stages = getattr(self, "stages", 0) + 1
        self.tracing = self.stages == 3
        begin(self, segment)

    monkeypatch.setattr(exact.ExactArithmetic, "begin", count_stages)
    monkeypatch.setattr(exact.ExactArithmetic, name, method)


@pytest.mark.parametrize("side", [PRIMAL, DUAL])
def test_an_engine_whose_numbers_are_slightly_off_fails(side, monkeypatch):
    values_of = FilteredArithmetic.values_of

    def inflated(arithmetic, asked, rounds):
        return [values * (1 + 1e-7 * (asked == side)) for values in values_of(arithmetic, asked, rounds)]

    monkeypatch.setattr(FilteredArithmetic, "values_of", inflated)
    assert "do not satisfy their equations" in ledger(EQUALITIES)["fault"]


@pytest.mark.parametrize(
    ("part", "field", "vertex"),
    [
        *(("point", field, 2) for field in ("z_value", "c_value", "step")),
        *(("cone", field, 2) for field in ("t_enter", "t_exit", "rate")),
        ("point", "least_slack", 0),
    ],
)
def test_one_wrong_reading_fails(part, field, vertex, monkeypatch):
    read, count = path_values.ExactEvaluator.evaluate, iter(range(999))

    def misread(self, place):
        reading = read(self, place)
        if next(count) != vertex:
            return reading
        values = getattr(reading, part)
        return reading._replace(**{part: values._replace(**{field: getattr(values, field) * fmpq(999, 1000)})})

    monkeypatch.setattr(path_values.ExactEvaluator, "evaluate", misread)
    assert ledger(EQUALITIES)["holds"] is False


def test_each_comparison_can_fail_and_an_open_one_does_not_hold():
    true = trace()
    assert evaluate(true).holds is True
    assert evaluate(replace(true, gain=true.gain / 999, loss=true.loss / 999)).holds is False
    edge = true.edges[0]
    critical = edge.gain * edge.duration / edge.least_slack
    for multiplier, verdict in (critical * 1.001, False), (critical * arb(1, 0.001), None):
        true.edges[0] = edge._replace(least_multiplier=multiplier)
        assert evaluate(true).holds is verdict


def test_a_bound_that_times_out_leaves_the_verdict():
    def run(tasks, title):
        return (
            run_here(tasks, title) if "paths" in title else [TaskOutcome(task, "timeout", error="") for task in tasks]
        )

    (record,) = keep_ledger({"model": EQUALITIES}, PLAN, run).runs
    assert (record["holds"], record["bound"], record["factors"]) == (True, None, None)


@each_auxiliary
def test_numbers_beyond_doubles_lose_the_bound_and_keep_the_verdict(auxiliary):
    record = ledger(dense_model([[1, 0], [0, 1], [1, 1]], [10**400, 10**400, 10**401], [1, 2]), auxiliary=auxiliary)
    assert (record["holds"], record["bound"]) == (True, None)
    assert "too large" in record["no_bound"]


def test_faults_and_runs_without_a_path_are_shown():
    infeasible = ledger(read_model(EXAMPLES / "certificates" / "shortage.lp"))
    faulty = dict.fromkeys(infeasible) | {"model": "<b>", "seed": 0, "holds": False, "fault": "a basis is not feasible"}
    others = [infeasible | {"edges": 1, "holds": verdict} for verdict in (None, False)]
    shown = ledger_findings([infeasible, faulty, *others], "")
    for output in shown.text(), shown.html():
        assert all(verdict in output for verdict in ("no pivots", "OFF PATH", "undecided", "FAILS"))
        assert all(reason in output for reason in ("a basis is not feasible", "is infeasible"))
    assert "0 of 3" in output
    assert "<b>" not in output
    assert shown.draw().axes


def test_the_command_writes_every_form(tmp_path):
    report, table, models = tmp_path / "r.html", tmp_path / "r.csv", ["workshop.mps", "certificates/growth.lp"]
    done = btb("ledger", *models, "--seeds", 2, "--jobs", 1, "--json", "--report", report, "--csv", table, cwd=EXAMPLES)
    assert done.returncode == 0, done.stderr
    runs = json.loads(done.stdout)["runs"]
    assert [(run["model"], run["seed"], run["holds"]) for run in runs] == [(m, k, True) for m in models for k in (0, 1)]
    assert [run["factors"] is None for run in runs] == [run["bound"] is None for run in runs] == [0, 0, 1, 1]
    rows = list(csv.DictReader(table.read_text(encoding="utf-8").splitlines()))
    assert [float(row["right"]) for row in rows] == [run["right"] for run in runs]
    assert (float(rows[0]["factors.least"]), rows[2]["factors.least"]) == (runs[0]["factors"]["least"], "")
    assert report.read_text(encoding="utf-8").count("<img") >= 2
