"""The catalogue covers the paper, and each of its checks can fail."""

import hashlib
import json
import re

import pytest

from proofs_check import Verdict, paper
from proofs_check.catalogue import CATALOGUE, CHECKS, number
from proofs_check.claims import WORDING, Role
from proofs_check.selection import select
from tests.support import shared


def numbered_items():
    """Each theorem-like environment of the source, in order: its kind, and its label or None."""
    source = re.sub(r"(?<!\\)%.*", "", shared("paper.tex").read_text(encoding="utf-8"))
    pattern = r"\\begin\{(theorem|lemma|definition|remark)\}(?:\[.*?\]|\(.*?\))?\s*(?:\\label\{(.*?)\})?"
    return [(kind, label or None) for kind, label in re.findall(pattern, source)]


def test_every_numbered_item_has_an_entry_under_its_label_and_number():
    expected = [
        (label or f"{kind}-{position}", f"{kind.capitalize()} {position}")
        for position, (kind, label) in enumerate(numbered_items(), start=1)
    ]
    assert [(claim.id, claim.place) for claim in CATALOGUE if number(claim)] == expected


def test_ids_that_look_like_labels_are_labels_of_the_named_source():
    source = shared("paper.tex").read_bytes()
    assert hashlib.sha256(source).hexdigest() == paper.SOURCE_SHA256
    assert [c.id for c in CATALOGUE if ":" in c.id and f"\\label{{{c.id}}}".encode() not in source] == []


def test_numbers_and_names_are_complete_and_distinct():
    assert [number(claim) for claim in CATALOGUE if number(claim)] == list(range(1, 36))
    assert all(select([claim.id]) == [claim] for claim in CATALOGUE)
    assert len(CHECKS) == sum(len(claim.checks) for claim in CATALOGUE)


def test_each_entry_of_the_wording_is_loaded_once():
    assert [claim.id for claim in CATALOGUE] == list(WORDING["claim"])


def test_no_wording_holds_a_line_break():
    """A text that goes on in the next line of claims.toml needs a backslash. TeX's own commands are no line breaks."""
    assert re.findall(r".{20}(?<!\\)\\n", json.dumps(WORDING)) == []


@pytest.mark.parametrize("claim", CATALOGUE, ids=lambda claim: claim.id)
def test_an_erratum_has_a_witness_and_a_checked_correction(claim):
    witnessed = any(check.expected is Verdict.REFUTED for check in claim.checks)
    corrected = any(check.role is Role.CORRECTION for check in claim.checks)
    assert claim.checks
    assert witnessed == corrected == (claim.erratum is not None)
    assert all(check.description for check in claim.checks)


@pytest.mark.parametrize("key", CHECKS)
def test_the_control_flips_the_check(key):
    check = CHECKS[key]
    finding = check.run(**check.control.arguments)
    if check.expected is Verdict.REFUTED:
        assert finding.verdict in (Verdict.SUPPORTED, Verdict.VACUOUS), check.control.description
    else:
        assert finding.verdict is Verdict.REFUTED, check.control.description


@pytest.mark.parametrize("name", ["12", "Lemma 12", "lemma12", "LEM:exists-slack-helper"])
def test_a_claim_is_found_by_label_or_number(name):
    assert [claim.id for claim in select([name])] == ["lem:exists-slack-helper"]


def test_a_place_finds_all_its_claims():
    assert {claim.id for claim in select(["Proof of Lemma 35"])} == {"eq:numeratorbound", "eq:denominatorbound"}


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(LookupError, match="did you mean thm:slacks"):
        select(["thm:slack"])
