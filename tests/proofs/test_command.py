"""`btb-proofs` as a user runs it. The whole catalogue is run once."""

import csv
import json
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from proofs_check import Verdict, cli
from proofs_check.catalogue import CATALOGUE, CHECKS
from tests.support import CASES, EXAMPLES

REFUTED = {
    "lem:phase0opt": "supported",
    "lem:exists-slack-helper": "proved",
    "lem:N": "supported",
    "thm:bound_p_slack-epoch": "vacuous",
    "cor:easytouse": "vacuous",
    "def:meanwidth": "supported",
    "eq:multiplierinphase1opt": "proved",
    "eq:earlypath": "supported",
    "eq:latepath": "supported",
    "inverse-by-condition-number": "supported",
    "phase-two-constants": "proved",
    "overview-slack-probability": "supported",
    "moment-integrand": "proved",
    "choice-of-rho": "proved",
    "constant-316": "proved",
    "bounds-move-outwards": "proved",
    "miplib-counts": "proved",
}


def proofs(*arguments):
    command = [sys.executable, "-m", "proofs_check", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


def in_process(*arguments):
    return CliRunner().invoke(cli.command, list(map(str, arguments)))


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quick")
    page, table, journal = folder / "page.html", folder / "claims.csv", folder / "journal"
    process = proofs("--effort", "quick", "--json", "--jobs", 2, "--report", page, "--csv", table, "--resume", journal)
    assert (process.returncode, process.stderr) == (0, "")
    document = json.loads(process.stdout)
    claims = {claim["id"]: claim for claim in document["claims"]}
    return SimpleNamespace(document=document, claims=claims, page=page, table=table, journal=journal)


def test_the_quick_run(quick):
    """One test, so that parallel test workers do not each repeat the run."""
    check_verdicts(quick)
    check_page(quick.page.read_text(encoding="utf-8"))
    with quick.table.open(encoding="utf-8", newline="") as stream:
        assert {row["id"]: row["verdict"] for row in csv.DictReader(stream)} == {
            name: claim["verdict"] for name, claim in quick.claims.items()
        }

    alone = json.loads(proofs("thm:slacks", "Lemma 27", "--json", "--jobs", 1).stdout)["claims"]
    assert alone == [quick.claims["thm:slacks"], quick.claims["lem:objective-gap-bound"]]

    resumed = in_process("--resume", quick.journal)
    assert f"resumed: {len(CHECKS)} of {len(CHECKS)}" in resumed.stderr
    assert re.search(r"^lem:N +refuted +supported ", resumed.stdout, re.MULTILINE)
    assert resumed.stdout.splitlines()[-1].startswith(f"{len(CATALOGUE)} claims: ")


def check_verdicts(quick):
    claims = quick.claims
    assert list(claims) == [claim.id for claim in CATALOGUE]
    assert all(claim["as_expected"] for claim in claims.values())
    assert {name: c["corrected_verdict"] for name, c in claims.items() if c["verdict"] == "refuted"} == REFUTED
    for name in ("lem:exists-slack", "thm:slacks", "lem:goodmultipliers", "thm:reducedcosts", "lem:mostbasesaregood"):
        assert claims[name]["verdict"] == "supported"
        assert claims[name]["room"] > 1
    assert [claims[name]["verdict"] for name in ("lem:phase0pivots", "thm:phaseI", "thm:TODO")] == ["vacuous"] * 3
    assert 0 < quick.document["false_alarm_rate"] < 1e-6
    assert "0.499989 > 0.0140741" in claims["lem:exists-slack-helper"]["checks"][0]["detail"]


def check_page(page):
    assert "<script" not in page
    assert re.findall(r'(?:src|href)="(?!data:|#)', page) == []
    formulas = re.findall(r"<svg.*?</svg>", page)
    corrections = [claim.erratum.formula for claim in CATALOGUE if claim.erratum]
    assert len(formulas) == sum(map(bool, [claim.formula for claim in CATALOGUE] + corrections))
    assert all(ElementTree.fromstring(formula).find("g/use") is not None for formula in formulas)
    assert set(re.findall(r'href="#(g\d+)"', page)) == set(re.findall(r'id="(g\d+)"', page))
    assert all(f"({claim.id})" in page for claim in CATALOGUE)
    assert page.count("<img") > 10


def test_a_verdict_that_differs_from_the_catalogue_gives_status_1(monkeypatch):
    key = "constant-316/with_nine"
    monkeypatch.setitem(CHECKS, key, replace(CHECKS[key], expected=Verdict.PROVED))
    result = in_process("constant-316", "--jobs", 1)
    assert result.exit_code == 1
    assert f"UNEXPECTED: {key} is refuted, but the catalogue has proved" in result.stdout


def test_a_time_limit_claims_nothing():
    result = in_process("lem:mostbasesaregood", "--effort", "full", "--task-timeout", 0.2, "--json", "--jobs", 1)
    assert result.exit_code == 3
    assert json.loads(result.stdout)["claims"][0]["verdict"] == "undecided"


def test_a_model_is_checked_and_its_name_stays_text(tmp_path):
    model, page = tmp_path / "<b>$x$.mps", tmp_path / "page.html"
    shutil.copy(EXAMPLES / "workshop.mps", model)
    result = in_process("--model", model, "--json", "--report", page, "--jobs", 1)
    verdicts = {claim["id"]: claim["verdict"] for claim in json.loads(result.stdout)["claims"]}
    assert result.exit_code == 0
    assert verdicts["lem:objective-gap-bound"] == verdicts["lem:exists-slack"] == "supported"
    assert "&lt;b&gt;$x$.mps" in page.read_text(encoding="utf-8")


def test_the_list_checks_nothing():
    assert len(in_process("--list").stdout.splitlines()) == len(CATALOGUE) + 2
    assert len(json.loads(in_process("--list", "--json", "--model", "unread.mps").stdout)["claims"]) == 6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Lemma 99"], "no claim is called"),
        (["lem:N", "--model", EXAMPLES / "workshop.mps"], "no check for lem:N"),
        (["--model", "same.mps", "--report", "same.mps"], "already an input"),
        (["--maximize"], "need --model"),
    ],
)
def test_bad_usage_gives_status_2(arguments, message):
    result = in_process(*arguments)
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_bad_model_gives_status_2_and_no_traceback():
    process = proofs("--model", CASES / "refuse_bad_number.mps")
    assert (process.returncode, process.stdout) == (2, "")
    assert re.fullmatch(r"error: .*refuse_bad_number\.mps:\d+: .*\n", process.stderr)
