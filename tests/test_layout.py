import ast
import sys

import pytest

from tests.support import ROOT

# Each part may import only those in earlier rows.
GROUPS = ["files", "solver", "toolkit solutions vipr", "adapters", "auditing explaining", "lab", "cli"]
SOLVER_PARTS = [
    "basis control display",
    "linalg options verified",
    "basic_solution",
    "ranging",
    "results",
    "simplex",
    "recorder",
    "book",
    "warm",
    "api interface",
    "feasibility reoptimization",
    "rounded_data",
]
OPEN_TO_PROOFS = ("btb_exact.solver.interface", "btb_exact.toolkit", "btb_exact.lab.bounds", "btb_exact.lab.ledger")


def imports_in(path):
    """Dotted names, also those imported inside functions or for types only."""
    found = set()
    for file in path.rglob("*.py") if path.is_dir() else [path.with_suffix(".py")]:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, file
                found |= {f"{node.module}.{alias.name}" for alias in node.names}
    return found


def imported_packages(package):
    return {name.partition(".")[0] for name in imports_in(ROOT / package)}


def parts_of(folder):
    return {path.stem for path in [*folder.glob("*.py"), *(init.parent for init in folder.glob("*/__init__.py"))]} - {
        "__init__",
        "__main__",
    }


@pytest.mark.parametrize(("package", "rows"), [("btb_exact", GROUPS), ("btb_exact.solver", SOLVER_PARTS)])
def test_imports_go_one_way(package, rows):
    folder = ROOT.joinpath(*package.split("."))
    level = {part: index for index, row in enumerate(rows) for part in row.split()}
    assert parts_of(folder) <= level.keys()
    for part in parts_of(folder):
        inner = (name.removeprefix(f"{package}.") for name in imports_in(folder / part) if name.startswith(package))
        used = {name.partition(".")[0] for name in inner} - {part}
        assert {other for other in used if level.get(other, len(rows)) >= level[part]} == set(), part


def test_the_proofs_use_only_the_stated_interface():
    used = {name for name in imports_in(ROOT / "proofs_check") if name.startswith("btb_exact")}
    assert {name for name in used if not name.startswith(OPEN_TO_PROOFS)} == set()


def test_the_trusted_base_needs_only_the_standard_library():
    assert imported_packages("certificates") - sys.stdlib_module_names == {"certificates"}


def test_the_solver_does_not_import_the_proofs():
    assert imported_packages("btb_exact") & {"certificates", "proofs_check", "tests"} == {"certificates"}
