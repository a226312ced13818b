"""The checks along the paths of a user's model."""

import random
from dataclasses import replace

import pytest
from flint import arb, ctx, fmpq

from btb_exact import read_model, solve
from btb_exact.lab.bounds import gamma_and_eta
from btb_exact.solver.interface import ONE, ZERO, combine_normals, draw_instance, engines, follow_book, to_book_form
from proofs_check import Verdict, model_checks
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL
from proofs_check.model_paths import ModelRun
from proofs_check.rigour import laplace
from proofs_check.trial import Trial
from tests.solver.generators import sparse_equalities
from tests.support import CASES, EXAMPLES, shared

READABLE = sorted(path for path in CASES.iterdir() if path.name.startswith(("num_", "mps_no_", "mps_empty", "lp_free")))


@pytest.mark.parametrize("path", READABLE, ids=lambda path: path.name)
def test_odd_models_are_supported_or_vacuous(path):
    findings = model_checks.examine(read_model(path), 0)["findings"]
    assert {finding["verdict"] for finding in findings.values()} <= {Verdict.SUPPORTED, Verdict.VACUOUS}


def test_the_paths_are_the_solvers():
    model = read_model(shared("netlib/afiro.mps.gz"))
    pivots, record = solve(model, seed=3, engine="exact").run.pivots, model_checks.examine(model, 3)
    lengths = {stage: counts["all"] for stage, counts in record["counts"].items()}
    assert lengths == {"initial stage": pivots.initial + 1, "Phase II": pivots.phase2 + 1}
    assert {finding["verdict"] for finding in record["findings"].values()} == {Verdict.SUPPORTED}


@pytest.mark.parametrize(("seed", "in_rationals"), [(0, False), (1, False), (2, True)])
def test_the_table_and_the_running_sum_give_each_basis_its_closed_form(seed, in_rationals, monkeypatch):
    monkeypatch.setattr("btb_exact.lab.ledger.shadow_path.is_small", lambda _: in_rationals)
    model = sparse_equalities(random.Random(seed))
    instance = draw_instance(to_book_form(model), seed)
    matrix, expected = instance.form.matrix, []
    arithmetic = engines.create("exact", matrix)

    def observe(stage, segment, _pivot):
        if stage == "phase2":
            slacks = arithmetic.tableau.slacks(segment.start.rhs)
            others = [(i, own) for i, own in enumerate(instance.noise) if i not in arithmetic.basis]
            means = [(slacks.value(i) + instance.feas_tol / 2 - own) / eta for i, own in others]
            row_sum = combine_normals(matrix, dict.fromkeys(arithmetic.basis, ONE))
            expected.append((laplace.small_slack(means, run.omega / eta), sum((a * a for a in row_sum), ZERO)))

    with ctx.workprec(256):
        run, eta = ModelRun(model, seed), gamma_and_eta(matrix.height, matrix.width, instance.feas_tol)[1]
        follow_book(arithmetic, instance, observe)
    path = run.stages["Phase II"]
    assert len(expected) == len(path.small_slack) - 1 > 0
    for (exact, square), enclosed, running in zip(expected, path.small_slack, path.row_sum_squares, strict=False):
        assert running == square
        for value, ball in zip(exact, enclosed, strict=True):
            assert ball.contains(value)
            assert ball.rad() < value / 50 + arb(1e-18)


def stall(run):
    edges = run.stages["initial stage"].trail.edges
    edges[0] = edges[0]._replace(rate=fmpq(0))


def shorten(run):
    path = run.stages["Phase II"]
    path.trail = replace(path.trail, gain=path.trail.gain / 999, loss=path.trail.loss / 999)


def lengthen_rows(run):
    run.stages["Phase II"].row_sum_squares[0] = fmpq(run.d**2 + 1)


@pytest.mark.parametrize(
    ("check", "spoil"),
    [
        (model_checks.edges_in_c, stall),
        (model_checks.edges_in_z, stall),
        (model_checks.whole_paths, stall),
        (model_checks.whole_paths, shorten),
        (model_checks.row_sums, lengthen_rows),
        (lambda trial, run: model_checks.small_slack(trial, run, allowed=fmpq(-1, 10)), lambda run: None),
    ],
)
def test_each_exact_check_can_fail(check, spoil):
    run = ModelRun(read_model(EXAMPLES / "workshop.mps"), 0)
    spoil(run)
    assert Trial("").conduct(lambda trial: check(trial, run) or "").verdict is Verdict.REFUTED


@pytest.mark.parametrize(
    ("good", "total", "expected"), [(88, 100, Verdict.SUPPORTED), (87, 100, Verdict.UNDECIDED), (0, 2, Verdict.VACUOUS)]
)
def test_an_observed_share_never_refutes_an_expectation(good, total, expected):
    runs = [{"counts": {"Phase II": {"slack": good, "all": total}}, "theta_replaced": True}]
    finding = model_checks.observed_share(runs, "slack", lemmas.SLACKS.says(GENERAL))
    assert finding.verdict is expected
    assert "replaced" in finding.detail
