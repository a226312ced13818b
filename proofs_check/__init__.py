"""The claims of the paper as executable checks. The public names are those in `__all__`, and `strategies`."""

import importlib
from typing import TYPE_CHECKING, Any

from proofs_check.verdicts import Verdict

if TYPE_CHECKING:
    from proofs_check.conjectures import ConjectureResult, check_conjecture
    from proofs_check.expectations import ExpectationResult, check_expectation
    from proofs_check.geometry.paths import ShadowPath, Vertex
    from proofs_check.geometry.polyhedra import Polyhedron
    from proofs_check.geometry.random_lp import Draw, E, Pr, RandomLP

__all__ = ["ConjectureResult", "Draw", "E", "ExpectationResult", "Polyhedron", "Pr", "RandomLP", "ShadowPath"]
__all__ += ["Verdict", "Vertex", "check_conjecture", "check_expectation"]
_MODULES = ("geometry.paths", "geometry.random_lp", "conjectures", "expectations")


def __getattr__(name: str) -> Any:
    """The engine is imported on first use, so that `btb-proofs --help` starts quickly."""
    if name == "strategies":
        return importlib.import_module(f"{__name__}.strategies")
    if name in __all__:
        modules = (importlib.import_module(f"{__name__}.{module}") for module in _MODULES)
        return next(getattr(module, name) for module in modules if hasattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
