"""The claims of the paper as executable checks. Only the names in `__all__` are public."""

import importlib
from typing import TYPE_CHECKING, Any

from proofs_check.verdicts import Verdict

if TYPE_CHECKING:
    from proofs_check.conjectures import ConjectureResult, check_conjecture
    from proofs_check.geometry.paths import ShadowPath, Vertex

__all__ = ["ConjectureResult", "ShadowPath", "Verdict", "Vertex", "check_conjecture"]


def __getattr__(name: str) -> Any:
    """The engine is imported on first use, so that `btb-proofs --help` starts quickly."""
    if name in __all__:
        module = "geometry.paths" if name in ("ShadowPath", "Vertex") else "conjectures"
        return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
