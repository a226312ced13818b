"""Every `console` and `python` block of the manual runs, page by page, beside a copy of examples/."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest

from btb_exact.cli import btb
from tests.support import EXAMPLES, ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


def matches(shown, output):
    """Within a line, `...` stands for any text of that line. On a line of its own, it stands for any whole lines."""
    pattern = "".join(
        r"(?:.*\n)*" if line.strip() == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n"
        for line in shown.strip("\n").split("\n")
    )
    return re.fullmatch(pattern, output.strip("\n") + "\n") is not None


class LineChecker(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        return matches(want.replace(doctest.BLANKLINE_MARKER, ""), got)


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        ("one...\n...", True),
        ("...\nthree", True),
        ("one\n...\ntwo 2\nthree", True),
        ("...two...", False),
        ("one", False),
    ],
)
def test_an_ellipsis_stays_within_its_line(shown, expected):
    assert matches(shown, "one\ntwo 2\nthree\n") is expected


def run_console(block):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        done = subprocess.run(command, shell=True, capture_output=True, text=True, env=os.environ | {"PATH": path})
        # Status 1 is a failed check, which a page must then show.
        assert done.returncode == 0 or (done.returncode == 1 and shown.strip(".\n")), f"{command}\n{done.stderr}"
        assert "Traceback" not in done.stderr, done.stderr
        assert matches(shown, done.stdout or done.stderr), f"{command}\n{done.stdout}{done.stderr}"


def run_python(block, namespace):
    if ">>>" not in block:
        exec(block, namespace)
        return
    test = doctest.DocTestParser().get_doctest(block, namespace, "block", None, 0)
    failures = []
    outcome = doctest.DocTestRunner(LineChecker()).run(test, out=failures.append, clear_globs=False)
    assert not outcome.failed, "".join(failures)
    namespace.update(test.globs)


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=lambda page: page.name)
def test_the_examples_run_as_shown(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "manual"}
    for language, block in BLOCK.findall(text_of(page)):
        if language == "console":
            run_console(block)
        else:
            run_python(block, namespace)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)\s]*))?\)", text_of(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
    assert page.name == "README.md" or f"({page.relative_to(ROOT).as_posix()})" in text_of(ROOT / "README.md")


def test_the_pages_that_the_source_names_exist():
    folders = "btb_exact", "certificates", "proofs_check", "benchmarks", "tests"
    sources = [source for folder in folders for source in (ROOT / folder).rglob("*.py")]
    named = {name for source in sources for name in re.findall(r"docs/([a-z-]+\.md)", text_of(source))}
    assert named
    assert named <= {page.name for page in PAGES}


def commands_of(group):
    for name in group.list_commands(click.Context(group)):
        command = group.get_command(click.Context(group), name)
        yield command
        if isinstance(command, click.Group):
            yield from commands_of(command)


@pytest.mark.parametrize("command", [btb, *commands_of(btb)], ids=lambda command: command.name)
def test_every_help_has_an_example(command):
    assert re.search(r"Examples?:\n +btb ", command.get_help(click.Context(command)))


@pytest.mark.parametrize("page", ["docs/architecture.md", "CONTRIBUTING.md"])
def test_the_source_files_that_a_page_names_exist(page):
    paths = re.findall(r"`([\w/]*/(?:\w+\.py)?)`", text_of(ROOT / page))
    assert paths
    assert [path for path in paths if not (ROOT / path).exists() and not (ROOT / "btb_exact" / path).exists()] == []
