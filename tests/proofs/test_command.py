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

from btb_exact.toolkit.campaign import TaskOutcome
from btb_exact.toolkit.campaign_options import Campaign
from proofs_check import Verdict, cli
from proofs_check.catalogue import CATALOGUE, CHECKS
from tests.support import CASES, EXAMPLES

REFUTED = {
    "lem:phase0opt": "supported",
    "lem:exists-slack-helper": "proved",
    "lem:N": "supported",
    "thm:bound_p_slack-epoch": "supported",
    "cor:easytouse": "supported",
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
    "first-leg-constants": "supported",
    "end-of-path": "supported",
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
    outputs = "--report", page, "--csv", table, "--resume", journal, "--letter", folder / "letter.md"
    process = proofs("--effort", "quick", "--json", "--jobs", 2, *outputs)
    assert (process.returncode, process.stderr) == (0, "")
    document = json.loads(process.stdout)
    claims = {claim["id"]: claim for claim in document["claims"]}
    return SimpleNamespace(document=document, claims=claims, page=page, table=table, journal=journal)


def test_the_quick_run(quick):
    """One test, so that parallel test workers do not each repeat the run."""
    check_verdicts(quick)
    check_kinds(quick)
    check_derivations(quick.claims)
    check_letter(quick.page.with_name("letter.md").read_text(encoding="utf-8"))
    check_page(quick.page.read_text(encoding="utf-8"))
    with quick.table.open(encoding="utf-8", newline="") as stream:
        assert {row["id"]: row["verdict"] for row in csv.DictReader(stream)} == {
            name: claim["verdict"] for name, claim in quick.claims.items()
        }

    alone = json.loads(proofs("thm:slacks", "Lemma 27", "--json", "--jobs", 1).stdout)["claims"]
    assert alone == [quick.claims["thm:slacks"], quick.claims["lem:objective-gap-bound"]]

    resumed = in_process("--resume", quick.journal)
    assert f"resumed: {len(CHECKS)} of {len(CHECKS)}" in resumed.stderr
    assert len(resumed.stdout.splitlines()) <= 32
    assert resumed.stdout.count("may be empty") == 1
    assert not re.search(r"\b(lem|thm|cor|eq|def):\w", resumed.stdout)
    verbose = in_process("--resume", quick.journal, "--verbose").stdout
    assert re.search(r"^Lemma 31 +The range of the objective +refuted +supported .* lem:N$", verbose, re.MULTILINE)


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


def check_kinds(quick):
    counts = quick.document["counts_by_kind"]
    assert counts["paper"]["refuted"] == {"false-statement": 4, "faulty-derivation": 5, "typo": 9, "informal": 1}
    assert counts["paper"]["proved"] == {"result": 6, "definition": 3, "arithmetic": 11, "prose": 5}
    assert list(counts["ours"]) == ["supported"]
    assert [quick.claims[name]["kind"] for name in ("lem:phase0opt", "phase-two-constants", "end-of-path")] == [
        "typo",
        "faulty-derivation",
        "faulty-derivation",
    ]
    for name in ("sharp-bound", "row-objective-bound", "progress-inequality"):
        assert (quick.claims[name]["source"], "no person has reviewed" in quick.claims[name]["note"]) == ("ours", True)


def check_derivations(claims):
    for name in ("thm:bound_p_slack-epoch", "cor:easytouse", "thm:TODO", "lem:phase0pivots", "thm:phaseI"):
        assert claims[name]["corrected_verdict"] == claims[name]["weakest_link"]["verdict"] == "supported"
        assert "lem:goodmultipliers" in claims[name]["weakest_link"]["claims"]
    assert "initial-stage-range" in claims["lem:phase0pivots"]["rests_on"]
    for name in ("lem:exists-slack", "thm:slacks", "lem:mostbasesaregood"):
        margins = [margin for check in claims[name]["checks"] for margin in check["margins"]]
        rooms = [margin["room"] for margin in margins if margin["case"].startswith("sharp form")]
        assert 1 < min(rooms) <= max(rooms) < 10


def check_letter(letter):
    sections = dict(part.split("\n", 1) for part in letter.split("\n## ")[1:])
    harmful, harmless, method = sections.values()
    assert all((harmful + harmless).count(f"`{name}`") == 1 for name in REFUTED)
    empty_set, conclusion = harmful.split("\n### ")[1:]
    assert all(f"**{place}**" in empty_set for place in ("Lemma 31", "Theorem 32", "Theorem 33", "Lemma 4"))
    assert "does not follow" in conclusion and "**Lemma 12**" in harmless and "**Lemma 6**" in harmless
    assert "on trust" in method and "no person has reviewed" in method and "docs/sharper-bounds.md" in method
    assert letter.index("three more hypotheses") < letter.index("\n## ")
    assert "η = γ = 1 and ε = 10⁻⁹" in empty_set and "τ" not in letter  # The paper has no τ.
    assert len(letter.split()) < 1750


def check_page(page):
    assert "<script" not in page
    assert re.findall(r'(?:src|href)="(?!data:|#)', page) == []
    formulas = re.findall(r"<svg.*?</svg>", page)
    corrections = [claim.erratum.formula for claim in CATALOGUE if claim.erratum]
    assert len(formulas) == sum(map(bool, [claim.formula for claim in CATALOGUE] + corrections))
    assert all(ElementTree.fromstring(formula).find("g/use") is not None for formula in formulas)
    assert set(re.findall(r'href="#(g\d+)"', page)) == set(re.findall(r'id="(g\d+)"', page))
    assert all(f">{claim.id}<" in page for claim in CATALOGUE)
    assert page.count("<img") > 10
    assert page.count('<div class="scroll wide"><img') == 3  # Two graphs, and the chart of room.


def test_a_verdict_that_differs_from_the_catalogue_gives_status_1(monkeypatch):
    key = "constant-316/with_nine"
    monkeypatch.setitem(CHECKS, key, replace(CHECKS[key], expected=Verdict.PROVED))
    result = in_process("constant-316", "--jobs", 1)
    assert result.exit_code == 1
    assert f"UNEXPECTED: {key} is refuted, but the catalogue has proved" in result.stdout


def test_a_check_that_crashes_is_not_as_expected_and_no_letter_is_written(monkeypatch, tmp_path):
    monkeypatch.setattr(
        Campaign, "run", lambda _, tasks, title: [TaskOutcome(t, "failed", error="boom") for t in tasks]
    )
    result = in_process("lem:N", "--json", "--letter", tmp_path / "letter.md")
    (claim,) = json.loads(result.stdout)["claims"]
    assert (result.exit_code, claim["verdict"], claim["as_expected"]) == (1, "undecided", False)
    assert "was not written" in result.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("options", "seconds"), [([], 60), (["--effort", "full"], 1200), (["--task-timeout", 7], 7)])
def test_every_check_has_a_time_limit(monkeypatch, options, seconds):
    def hang(campaign, tasks, _title):
        return [TaskOutcome(task, "timeout", error=f"after {campaign.task_timeout:g} s") for task in tasks]

    monkeypatch.setattr(Campaign, "run", hang)
    result = in_process("lem:N", *options)
    assert (result.exit_code, f"did not finish: after {seconds} s" in result.stdout) == (3, True)


def test_a_time_limit_claims_nothing():
    result = in_process("lem:mostbasesaregood", "--effort", "full", "--task-timeout", 0.2, "--json", "--jobs", 1)
    assert result.exit_code == 3
    assert json.loads(result.stdout)["claims"][0]["verdict"] == "undecided"
    assert json.loads(result.stdout)["claims"][0]["as_expected"] is False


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
        (["--letter", "letter.md", "--model", "unread.mps"], "cannot be combined"),
        (["--maximize"], "--minimize need --model"),
        (["--infinity", "1e20"], "--infinity needs --model"),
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
