"""The tie between Coq and Python. The tests that run Coq's kernel on the whole development belong to `make proofs`."""

import doctest
import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
from click.testing import CliRunner

from btb_exact.lab import bounds
from proofs_check import cli
from proofs_check.catalogue import CHECKS, CLAIMS_BY_ID
from proofs_check.formal import kernel, sources, terms
from proofs_check.formal.terms import Term
from proofs_check.formal.theorems import THEOREMS, Theorem, Tie

with_coq = pytest.mark.skipif(not os.environ.get("BTB_TEST_COQ"), reason="`make proofs` runs the tests that need Coq")
STATEMENTS = [module for module, path in sources.FILES.items() if path.parent.name == "statements"]


@pytest.mark.parametrize("module", [kernel, sources, terms])
def test_the_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


def test_each_theorem_belongs_to_a_claim_and_each_assumed_fact_is_sampled():
    assert set(THEOREMS) <= set(CLAIMS_BY_ID)
    assumed = {f"assumed-facts/{fact}" for theorem in THEOREMS.values() for fact in theorem.assumptions}
    assert assumed == {key for key, check in CHECKS.items() if "assumed" in key and check.method == "Monte Carlo"}


@pytest.mark.parametrize("module", STATEMENTS)
def test_a_statement_can_be_audited_without_the_proofs(module):
    assert set(sources.requirements(module)) <= set(STATEMENTS)
    assert not re.search(r"\b(Proof|Notation \"|Ltac|Instance|Coercion)", sources.code(module))


def test_every_claim_that_is_stated_is_checked_and_every_file_is_needed():
    goals = " ".join(" ".join(goal) for theorem in THEOREMS.values() for goal in theorem.goals())
    for module in STATEMENTS:
        for name in re.findall(r"Definition (\w*claim|satisfiable)\b", sources.code(module)):
            assert f"{module}.{name}" in goals
    loaded = {needed for module in sources.FILES for needed in sources.requirements(module)}
    assert set(sources.FILES) == loaded | set(re.findall(r"\b([A-Z]\w+)\.\w", goals)) | {"Formulas"}


def test_nothing_is_admitted_or_switched_off():
    forbidden = r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Unset|bypass_check|Declare)\b"
    assert [module for module in sources.FILES if re.search(forbidden, sources.code(module))] == []
    # Coq prints an axiom under its file's name, so a namesake of a standard file could pass one off as standard.
    assert not {axiom.partition(".")[0] for axiom in kernel.STANDARD_AXIOMS} & set(sources.FILES)


@pytest.mark.parametrize(
    "output",
    [
        "Axioms:\nClassical_Prop.classic : forall P : Prop, P \\/ ~ P\nLaplace.hazard_growth\n  : False\n",
        "Axioms:\nclassic : False\n",
        "Axioms:\nSums.loop is assumed to be guarded.\n",
        "Section Variables:\nH : False\n",
        "Axioms:\n",
        "",
    ],
)
def test_any_other_axiom_is_refused(output):
    with pytest.raises(kernel.RejectedError):
        kernel.read_axioms(output)


def test_a_proof_may_use_no_axiom():
    assert kernel.read_axioms("Closed under the global context\n") == ()


@pytest.mark.parametrize("branch", [lambda d: d == 3, lambda d: d > 3, lambda d: max(d, 2), bool])
def test_a_formula_that_branches_is_not_printed(branch):
    with pytest.raises(TypeError):
        branch(Term("d"))


def bound_a(constant=Fraction(21, 10), factor=Fraction(44, 10), power=3, inner=126):
    def formula(n, d, width, norm, eta, epsilon, numbers=None):
        argument = 1 + inner * numbers.sqrt(d) * norm / epsilon
        return constant + factor * numbers.root_log(width * d**power * numbers.log(n) / eta, argument)

    return replace(THEOREMS["sharp-bound"], companions=(), ties=(Tie("BoundA.formula", formula, "weaker_A"),))


@with_coq
def test_coq_accepts_a_larger_formula_and_no_smaller_one():
    def twice_the_threshold(n, d, eta, numbers=None):
        return 2 * bounds.slack_threshold(n, d, eta, numbers)

    right = {"same": bound_a(), "larger": bound_a(constant=5, factor=7)}
    wrong = {
        "constant": bound_a(constant=2),
        "factor": bound_a(factor=Fraction(439, 100)),
        "exponent": bound_a(power=1),
        "logarithm": bound_a(inner=125),
        "threshold": replace(THEOREMS["slack-share"], ties=(Tie("Steps.slack_threshold", twice_the_threshold),)),
    }
    results = kernel.recheck(right | wrong)
    assert all(results[name].error is None and set(results[name].axioms) == kernel.STANDARD_AXIOMS for name in right)
    assert all("formula in Python" in results[name].error for name in wrong)


@with_coq
@pytest.mark.parametrize(("ending", "error"), [("Admitted.", "assumes Faulty.unproved"), ("Qed.", "Faulty.v")])
def test_an_admitted_or_broken_proof_is_not_checked(ending, error, tmp_path, monkeypatch):
    (tmp_path / "Notation.v").write_text("Definition claim := False.")
    (tmp_path / "Faulty.v").write_text(f"From BTB Require Notation.\nLemma unproved : False. Proof. {ending}")
    monkeypatch.setattr(sources, "FOLDER", tmp_path)
    monkeypatch.setattr(sources, "FILES", {path.stem: path.relative_to(tmp_path) for path in tmp_path.glob("*.v")})
    (result,) = kernel.recheck({"claim": Theorem(name="Faulty.unproved", statement="Notation.claim")}).values()
    assert error in result.error


@with_coq
def test_a_file_of_proofs_cannot_change_what_a_goal_means(tmp_path, monkeypatch):
    (tmp_path / "Notation.v").write_text("From Coq Require Export Reals.\nOpen Scope R_scope.")
    (tmp_path / "Cube.v").write_text(
        "From BTB Require Import Notation.\nDefinition formula (d : R) := d ^ 3.\nDefinition claim := True."
    )
    (tmp_path / "Formulas.v").write_text(
        "From BTB Require Import Notation.\nLtac same_formula := reflexivity.\n"
        'Notation "x ^ y" := (pow x 3) (only parsing) : R_scope.'
    )
    monkeypatch.setattr(sources, "FOLDER", tmp_path)
    monkeypatch.setattr(sources, "FILES", {path.stem: path.relative_to(tmp_path) for path in tmp_path.glob("*.v")})
    ties = {"cube": lambda d, numbers=None: d**3, "square": lambda d, numbers=None: d**2}
    results = kernel.recheck(
        {name: Theorem("I", "Cube.claim", ties=(Tie("Cube.formula", function),)) for name, function in ties.items()}
    )
    assert results["cube"].error is None and "Unable to unify" in results["square"].error


@with_coq
def test_an_installed_copy_is_not_loaded_in_place_of_a_statement(tmp_path, monkeypatch):
    for folder, claim in (("BTB", "True"), ("statements", "False")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "Notation.v").write_text(f"Definition claim := {claim}.")
    subprocess.run(["coqc", "-R", ".", "BTB", "Notation.v"], cwd=tmp_path / "BTB", check=True)
    monkeypatch.setenv("COQPATH", str(tmp_path))
    monkeypatch.setattr(sources, "FOLDER", tmp_path)
    monkeypatch.setattr(sources, "FILES", {"Notation": sources.FILES["Notation"]})
    assert "expected to have type" in kernel.recheck({"claim": Theorem("I", "Notation.claim")})["claim"].error


def run_command(*arguments):
    return CliRunner().invoke(cli.command, [*arguments, "--jobs", "1"])


def test_a_run_without_the_flag_calls_nothing_kernel_checked():
    assert json.loads(run_command("25", "--json").stdout)["claims"][0]["formal"] is None
    assert "kernel" not in run_command("25").stdout.lower()


def test_without_coq_the_flag_says_how_to_install_it(tmp_path):
    command = [sys.executable, "-m", "proofs_check", "--formal"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=os.environ | {"PATH": str(tmp_path)})
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("error: --formal needs Coq") and "apt install coq" in done.stderr


@pytest.mark.skipif(os.name != "posix", reason="the stand-in for Coq is a shell script")
def test_a_rejected_proof_leaves_the_claim_undecided(tmp_path, monkeypatch):
    (coq := tmp_path / "coqc").write_text("#!/bin/sh\necho 'Error: no proof' >&2\nexit 1\n")
    coq.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    shown, as_json = run_command("25", "--formal"), run_command("25", "--formal", "--json")
    (claim,) = json.loads(as_json.stdout)["claims"]
    assert (shown.exit_code, claim["verdict"], claim["formal"]["kernel_checked"]) == (1, "undecided", False)
    assert "Coq rejects lem:redvsblue: Error: no proof" in shown.stdout and "Kernel-checked" not in shown.stdout


@with_coq
def test_the_flag_reports_the_theorem_and_its_axioms():
    done = run_command("25", "24", "--formal", "--json")
    without, checked = (claim["formal"] for claim in json.loads(done.stdout)["claims"])
    assert (done.exit_code, without) == (0, None)
    assert (checked["kernel_checked"], checked["theorem"], checked["assumptions"]) == (
        True,
        "ColouringsProof.lemma_25",
        [],
    )
    assert "ClassicalDedekindReals.sig_not_dec" in checked["axioms"]


def test_an_axiom_in_a_file_of_ours_is_refused_whatever_its_name(monkeypatch):
    monkeypatch.setitem(sources.FILES, "Classical_Prop", "proofs/Classical_Prop.v")
    with pytest.raises(kernel.RejectedError):
        kernel.read_axioms("Axioms:\nClassical_Prop.classic : False\n")
