"""`btb verify` and `python -m certificates`, as processes."""

import json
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
        ([PLAN, OPTIMAL, "--feas-tol", "0"], 0, "objective: 9.5\ntolerances: none"),
        ([PLAN, OPTIMAL, "--minimize", "--json"], 1, '"valid": false'),
        ([PLAN, TOLERANCE, "--maximize", "--feas-tol", "1e-6"], 0, "off by up to 4e-06"),
        ([PLAN, TOLERANCE, "--opt-tol", "1e-7"], 1, "opt_tol is 1e-06, looser than the 1e-07 demanded"),
        ([PLAN, TOLERANCE, "--absolute"], 1, "row 'wood': violates its upper bound by 1.5e-06"),
        ([CASES / "mps_objective_rhs_min.mps", OPTIMAL], 1, "warning: "),
        ([CASES / "refuse_sos.mps", OPTIMAL], 2, "refuse_sos.mps:13: section SOS"),
        ([PLAN, PLAN], 2, "plan.lp:1: not valid JSON"),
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
