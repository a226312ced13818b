"""Numba's cache must never serve old code."""

import ast
import importlib
import inspect

from numba.extending import is_jitted

from btb_exact.solver.linalg.floating import compiled
from btb_exact.solver.simplex.filtered import balls
from tests.support import ROOT


def test_compiled_code_uses_only_files_that_renew_its_cache():
    """Numba freezes the functions and constants that a loop names, and watches only the loop's own file."""
    files = [file for file in (ROOT / "btb_exact").rglob("*.py") if "@compiled" in file.read_text(encoding="utf-8")]
    modules = [importlib.import_module(".".join(file.relative_to(ROOT).with_suffix("").parts)) for file in files]
    functions = {item.py_func for module in modules for item in vars(module).values() if is_jitted(item)}
    assert balls.up.py_func in functions
    for function in functions:
        for name, origin in _imports(importlib.import_module(function.__module__)):
            if name in function.__code__.co_names and origin.startswith(("btb_exact", "certificates")):
                assert origin in (balls.__name__, compiled.__name__), (function.__name__, name)


def _imports(module):
    for node in ast.walk(ast.parse(inspect.getsource(module))):
        if isinstance(node, ast.ImportFrom):
            is_package = hasattr(importlib.import_module(node.module), "__path__")
            for alias in node.names:
                origin = f"{node.module}.{alias.name}" if is_package else node.module
                yield alias.asname or alias.name, origin
