"""`btb verify` and `python -m certificates`, as processes."""

import json
import os
import signal
import subprocess
import sys

import pytest

from tests.support import CASES, ROOT, btb
from tests.trusted_base.builders import STORED

PLAN, OPTIMAL, TOLERANCE = STORED / "plan.lp", STORED / "optimal.json", STORED / "tolerance.json"


def standalone(*arguments, **options):
    """With -S no installed package can be imported."""
    command = [sys.executable, "-S", "-m", "certificates", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False, **options)


@pytest.mark.parametrize(
    ("arguments", "status", "shown"),
    [
        ([PLAN, OPTIMAL, "--feas-tol", "0"], 0, "Objective  9.5\nTolerances none"),
        ([PLAN, OPTIMAL, "--minimize", "--json"], 1, '"valid": false'),
        ([PLAN, TOLERANCE, "--maximize", "--feas-tol", "1e-6"], 0, "off by up to 4e-06"),
        ([PLAN, TOLERANCE, "--opt-tol", "1e-7"], 1, "opt_tol is 1e-06, looser than the 1e-07 demanded"),
        ([PLAN, TOLERANCE, "--absolute"], 1, "row 'wood': violates its upper bound by 1.5e-06"),
        ([CASES / "mps_objective_rhs_min.mps", OPTIMAL], 1, "warning: "),
        ([CASES / "refuse_sos.mps", OPTIMAL], 2, "refuse_sos.mps:13: section SOS"),
        ([PLAN, PLAN], 2, "plan.lp:1: not valid JSON"),
        ([PLAN, OPTIMAL, "--infinity", "5"], 1, "row 'time': its dual is positive"),
        (["-", "-"], 2, "cannot both come from standard input"),
    ],
)
def test_both_commands_say_the_same(arguments, status, shown):
    first, second = btb("verify", *arguments), standalone(*arguments)
    assert (first.returncode, first.stdout, first.stderr) == (second.returncode, second.stdout, second.stderr)
    assert first.returncode == status
    assert shown in first.stdout + first.stderr
    assert "Traceback" not in first.stderr


def test_json_states_the_tolerances_and_exact_amounts():
    document = json.loads(standalone(PLAN, "-", "--json", "--opt-tol", "0", input=TOLERANCE.read_text()).stdout)
    [violation] = document.pop("violations")
    assert (violation["condition"], violation["amount"]) == ("opt_tol", "1/1000000")
    assert document == {
        "valid": False,
        "kind": "tolerance",
        "sense": "maximize",
        "objective": None,
        "feas_tol": "1/1000000",
        "opt_tol": "1/1000000",
        "absolute": False,
        "largest_row_scale": "4/1",
        "warnings": [],
    }


def test_names_cannot_act_on_the_terminal():
    text = OPTIMAL.read_text().replace('"x"', json.dumps("\x1b[2J\nvalid: {0}\ud800"))
    result = standalone(PLAN, "-", input=text)
    assert result.returncode == 1
    assert "column '\\x1b[2J\\nvalid: {0}\\ud800'" in result.stdout


@pytest.mark.parametrize("tolerance", ["-1", "small"])
def test_a_bad_tolerance_is_a_usage_error(tolerance):
    assert standalone(PLAN, OPTIMAL, "--feas-tol", tolerance).returncode == 2


COMMANDS = pytest.mark.parametrize("command", [["certificates"], ["btb_exact", "verify"]], ids=["standalone", "btb"])


@COMMANDS
@pytest.mark.parametrize(("options", "status"), [([], 0), (["--json"], 0), (["--minimize"], 1)])
def test_closed_pipes_leave_the_status_alone(command, options, status, tmp_path):
    (tmp_path / "warned.lp").write_text(PLAN.read_text().replace("End", "Bounds\n x <= 1e30\nEnd"))
    reader, writer = os.pipe()
    os.close(reader)
    arguments = [sys.executable, "-m", *command, tmp_path / "warned.lp", OPTIMAL, *options]
    result = subprocess.run(arguments, cwd=ROOT, stdout=writer, stderr=writer, check=False)
    os.close(writer)
    assert result.returncode == status


@COMMANDS
@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_ctrl_c_while_reading_prints_no_traceback(command, tmp_path):
    os.mkfifo(tmp_path / "model")
    process = subprocess.Popen(
        [sys.executable, "-m", *command, tmp_path / "model", OPTIMAL],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job inherits "ignore".
    )
    with open(tmp_path / "model", "w"):  # Returns once the command has opened the other end.
        process.send_signal(signal.SIGINT)
    assert (process.communicate()[1].strip(), process.returncode) == ("interrupted: nothing is claimed", 130)


def test_ctrl_c_while_loading_prints_no_traceback():
    program = (
        "import runpy, sys\n"
        "class Interrupter:\n"
        "    def find_spec(self, name, *_):\n"
        "        if name == 'dataclasses': raise KeyboardInterrupt\n"
        "sys.meta_path.insert(0, Interrupter())\n"
        "runpy.run_module('certificates', run_name='__main__')"
    )
    result = subprocess.run(
        [sys.executable, "-S", "-c", program], cwd=ROOT, capture_output=True, text=True, check=False
    )
    assert (result.stderr, result.returncode) == ("interrupted: nothing is claimed\n", 130)
