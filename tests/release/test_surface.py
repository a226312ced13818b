"""Whatever a release offered is still there: imports, keywords, fields, flags, JSON keys, paths and saved results."""

import json
import shutil

import pytest

from tests.release import surface
from tests.support import ROOT, btb

RELEASES = sorted(path.parent for path in (ROOT / "tests" / "data" / "release").glob("*/surface.json"))
releases = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def released(part):
    return {fact for release in RELEASES for fact in json.loads((release / "surface.json").read_text()).get(part, ())}


def test_names_keywords_and_fields():
    assert released("python") - set(surface.python_facts()) == set()


def test_commands_and_flags():
    assert released("flags") - set(surface.flag_facts()) == set()


@pytest.mark.parametrize("name", surface.JSON_COMMANDS)
def test_json_keys(name, tmp_path):
    assert released(name)
    assert released(name) - set(surface.json_facts(name, tmp_path)) == set()


@pytest.mark.parametrize("engine", ["filtered", "exact"])
@pytest.mark.parametrize("name", surface.TRACES)
def test_a_seed_keeps_its_path(name, engine, tmp_path):
    surface.write_trace(name, tmp_path / "trace", "--engine", engine)
    recorded = {path.read_bytes() for release in RELEASES for path in release.glob(f"traces/{name}.jsonl")}
    assert recorded == {(tmp_path / "trace").read_bytes()}


@releases
def test_a_resume_file_opens_and_keeps_its_records(release, tmp_path):
    saved = shutil.copy(release / "resume.jsonl", tmp_path)
    btb(*surface.CAMPAIGN, "--resume", saved).check_returncode()
    assert (tmp_path / "resume.jsonl").read_bytes().startswith((release / "resume.jsonl").read_bytes())
