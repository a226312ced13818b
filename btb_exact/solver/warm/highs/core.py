"""highspy's compiled module, without its modelling layer: that imports numpy, a third of a small solve's time."""

import importlib
import importlib.machinery
import importlib.util
import sys
from contextlib import suppress
from types import ModuleType
from typing import TYPE_CHECKING

__all__ = ["core"]

_NAME = "highspy._core"


def _import_core() -> ModuleType:
    """A later `import highspy` finds this same module. If the short cut fails, the ordinary import says why."""
    package = None if _NAME in sys.modules or "numpy" in sys.modules else importlib.util.find_spec("highspy")
    if package and (spec := importlib.machinery.PathFinder.find_spec(_NAME, package.submodule_search_locations)):
        with suppress(ImportError):
            module = importlib.util.module_from_spec(spec)
            if spec.loader is not None:
                spec.loader.exec_module(module)
                return sys.modules.setdefault(_NAME, module)
    return sys.modules.get(_NAME) or importlib.import_module(_NAME)


if TYPE_CHECKING:
    from highspy import _core as core
else:
    core = _import_core()
