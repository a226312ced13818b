"""Every name in the Python reference has a docstring with an example, and the example runs beside examples/."""

import ast
import doctest
import inspect
import pkgutil
import re
import shutil
import sys
import types

import pytest

from tests.release.surface import IMPORTS
from tests.support import EXAMPLES, ROOT

ENTRIES = re.findall(r"^::: (\S+)", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), re.MULTILINE)
UNION_HOMES = {"Result": "btb_exact.solver.results", "Certificate": "certificates.certificate"}


def public_names():
    for entry in ENTRIES:
        value = pkgutil.resolve_name(entry)
        yield from [f"{entry}.{name}" for name in value.__all__] if inspect.ismodule(value) else [entry]


def examples_of(name):
    value, short = pkgutil.resolve_name(name), name.rpartition(".")[2]
    if not isinstance(value, types.UnionType):
        return doctest.DocTestFinder().find(value, short, globs=vars(sys.modules[value.__module__]))
    # A union cannot hold a docstring, so its docstring follows the assignment in the source.
    module = sys.modules[UNION_HOMES[short]]
    body = ast.parse(inspect.getsource(module)).body
    place = next(index for index, node in enumerate(body) if ast.unparse(node).startswith(f"{short} = "))
    return [doctest.DocTestParser().get_doctest(body[place + 1].value.value, vars(module), short, None, 0)]


@pytest.mark.parametrize("name", list(public_names()))
def test_a_public_name_has_an_example_that_runs(name, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    tests = examples_of(name)
    assert tests[0].examples
    failures = []
    for test in tests:
        doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, out=failures.append)
    assert not failures, "".join(failures)


def test_the_reference_covers_what_a_release_pins():
    pinned = {
        module if names is None else f"{module}.{name}" for module, names in IMPORTS.items() for name in names or [""]
    }
    assert pinned <= set(ENTRIES)
