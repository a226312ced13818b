"""The checks along the paths of a user's model."""

from dataclasses import replace

import pytest
from flint import fmpq

from btb_exact import read_model, solve
from proofs_check import Verdict, model_checks
from proofs_check.model_paths import ModelRun
from proofs_check.trial import Trial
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


def stall(run):
    vertices = run.stages["initial stage"].vertices
    vertices[1] = replace(vertices[1], c_value=vertices[0].c_value, z_value=vertices[0].z_value)


def lengthen_rows(run):
    run.stages["Phase II"].row_sum_squares[0] = fmpq(run.d**2 + 1)


@pytest.mark.parametrize(
    ("check", "spoil"),
    [
        (model_checks.edges_in_c, stall),
        (model_checks.edges_in_z, stall),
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
    finding = model_checks.observed_share(runs, "slack", fmpq(9, 10), 2)
    assert finding.verdict is expected
    assert "replaced" in finding.detail
