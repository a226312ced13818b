import json
import os
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

from btb_exact.cli import btb as group
from btb_exact.cli import progress
from btb_exact.files.outputs import write_together
from btb_exact.toolkit.program import run
from tests.support import CASES, EXAMPLES, ROOT, btb

WORKSHOP = EXAMPLES / "workshop.mps"


def invoke(*arguments):
    return CliRunner().invoke(group, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize("start", ["book", "highs"])
def test_both_certificates_are_written_and_verify(tmp_path, start):
    exact, tolerance = tmp_path / "exact.json", tmp_path / "tolerance.json"
    result = invoke(
        "solve", WORKSHOP, "--start", start, "--certificate", exact, "--tolerance-certificate", tolerance, "--json"
    )
    document = json.loads(result.stdout)
    assert (result.exit_code, document["status"], document["objective"]) == (0, "optimal", "44438/19")
    assert list(document["pivots"]) == ["initial", "phase1", "phase2", "cleanup"]
    assert [invoke("verify", WORKSHOP, path).exit_code for path in (exact, tolerance)] == [0, 0]
    assert invoke("verify", WORKSHOP, tolerance, "--feas-tol", "1e-9").exit_code == 1


@pytest.mark.parametrize(
    ("case", "status"), [("mps_empty_row_infeasible.mps", "infeasible"), ("mps_infinity_1e30_bound.mps", "unbounded")]
)
def test_infeasible_and_unbounded_are_answers(tmp_path, case, status):
    proof, tolerance = tmp_path / "proof.json", tmp_path / "tolerance.json"
    result = invoke("solve", CASES / case, "--certificate", proof, "--tolerance-certificate", tolerance, "--json")
    assert (result.exit_code, json.loads(result.stdout)["status"], json.loads(result.stdout)["objective"]) == (
        0,
        status,
        None,
    )
    assert "is not written" in result.stderr
    assert not tolerance.exists()
    assert invoke("verify", CASES / case, proof).exit_code == 0


def test_the_trace_depends_on_the_seed_alone(tmp_path):
    def trace(*options):
        assert invoke("solve", WORKSHOP, "--trace", tmp_path / "trace.jsonl", *options).exit_code == 0
        return (tmp_path / "trace.jsonl").read_bytes()

    assert trace() == trace("--engine", "exact") == (ROOT / "tests/data/traces/version-1.jsonl").read_bytes()
    assert trace().splitlines()[1:] != trace("--seed", "1").splitlines()[1:]


def test_the_sense_can_be_overridden():
    assert json.loads(invoke("solve", WORKSHOP, "--minimize", "--json").stdout)["objective"] == "0/1"


def test_the_other_route_says_that_it_is_not_the_papers():
    assert "not the paper's path" in invoke("solve", WORKSHOP, "--start", "highs").stdout


def test_a_basis_file_is_repaired(tmp_path):
    (tmp_path / "start.bas").write_text("NAME\n XU chairs timber\nENDATA\n")
    document = json.loads(invoke("solve", WORKSHOP, "--start", tmp_path / "start.bas", "--json").stdout)
    assert (document["objective"], document["start"]) == ("44438/19", "basis")
    assert document["pivots"]["cleanup"] > 0


def test_a_long_run_mentions_the_faster_route_once(monkeypatch):
    assert "--start highs" not in invoke("solve", WORKSHOP, "--engine", "exact").stderr
    monkeypatch.setattr(progress, "_PATIENCE_SECONDS", -1)
    assert invoke("solve", WORKSHOP).stderr.count("--start highs") == 1


def test_a_time_limit_leaves_files_as_they_were(tmp_path):
    (tmp_path / "old.json").write_text("old")
    result = invoke(
        "solve",
        WORKSHOP,
        "--time-limit",
        "0",
        "--certificate",
        tmp_path / "old.json",
        "--trace",
        tmp_path / "t",
        "--json",
    )
    assert (result.exit_code, json.loads(result.stdout)["objective"]) == (3, None)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old.json": "old"}
    assert result.stderr.splitlines() == [
        f"warning: {tmp_path / name} is not written: the time limit was reached" for name in ("old.json", "t")
    ]


@pytest.mark.skipif(os.name != "posix", reason="needs a named pipe and SIGINT")
def test_ctrl_c_claims_nothing(tmp_path):
    os.mkfifo(tmp_path / "model")
    command = [sys.executable, "-m", "btb_exact", "solve", tmp_path / "model", "--certificate", tmp_path / "proof.json"]
    process = subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with open(tmp_path / "model", "w"):  # Opens only once the command is reading.
        process.send_signal(signal.SIGINT)
    output, errors = process.communicate()
    assert (process.returncode, output) == (130, "")
    assert "nothing is claimed" in errors
    assert [path.name for path in tmp_path.iterdir()] == ["model"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.mps"], "missing.mps"),
        ([CASES / "refuse_bad_number.mps"], "refuse_bad_number.mps:9"),
        ([WORKSHOP, "--feas-tol", "0"], "positive"),
        ([WORKSHOP, "--certificate", WORKSHOP], "already an input"),
        ([WORKSHOP, "--certificate", "no/such/folder/proof.json"], "does not exist"),
        ([WORKSHOP, "--start", "missing.bas"], "'missing.bas' is not book, self-dual, highs or an existing file"),
        ([WORKSHOP, "--certificate", "-"], "a file name is needed"),
    ],
)
def test_bad_input_gets_a_message(arguments, cause):
    result = btb("solve", *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize(("word", "hint"), [(WORKSHOP, "btb solve MODEL"), ("proofs", "btb-proofs")])
def test_a_word_that_is_no_command_leads_to_the_right_one(word, hint):
    result = invoke(word)
    assert result.exit_code == 2
    assert hint in result.stderr


def test_a_rejected_certificate_is_an_error_and_no_answer(monkeypatch, capsys):
    monkeypatch.setattr("btb_exact.solver.book.witnesses.basic_duals", lambda *_: {})
    monkeypatch.setattr(sys, "argv", ["btb", "solve", str(WORKSHOP)])
    with pytest.raises(SystemExit, match="1"):
        run(group)
    output, errors = capsys.readouterr()
    assert output == ""
    assert "nothing is claimed" in errors


def test_one_unwritable_file_stops_them_all(tmp_path):
    (tmp_path / "kept").write_text("old")
    with pytest.raises(OSError, match="missing"):
        write_together({tmp_path / "kept": "new", tmp_path / "missing" / "file": "new"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"kept": "old"}


def test_the_fast_route_imports_nothing_heavy():
    script = (
        "import sys, btb_exact; btb_exact.solve(sys.argv[1], start='highs');"
        "print(sorted({'scipy', 'numba', 'sympy', 'matplotlib', 'tqdm'} & sys.modules.keys()))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, WORKSHOP], text=True).strip() == "[]"
