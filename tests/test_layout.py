import ast
import sys

import pytest

import btb_exact
from tests.support import ROOT


def imported_packages(package):
    found = set()
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                found.add(node.module.partition(".")[0])
    return found


def test_the_trusted_base_needs_only_the_standard_library():
    assert imported_packages("certificates") - sys.stdlib_module_names == {"certificates"}


def test_the_solver_does_not_import_the_proofs():
    assert imported_packages("btb_exact") & {"certificates", "proofs_check", "tests"} == {"certificates"}


@pytest.mark.parametrize("name", btb_exact.__all__)
def test_every_public_name_exists_and_is_documented(name):
    assert getattr(btb_exact, name) is not None
    assert name in (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
