"""The choice of an adapter for a model object. No modelling tool is imported to make it."""

import importlib
import os
import warnings
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from certificates import Model, read_model

if TYPE_CHECKING:
    from btb_exact.adapters.translation import Translation

TOOLS = {
    "cobra": (">=0.29", {"Model"}),
    "cvxpy": (">=1.9", {"Problem"}),
    "highspy": (">=1.14,<2", {"_Highs", "HighsModel", "HighsLp"}),
    "optlang": (">=1.8", {"Model"}),
    "pulp": (">=3.0,<4", {"LpProblem"}),
    "pyomo": (">=6.8", {"BlockData"}),
}
"""The releases of each tool that its adapter can read, as pyproject.toml states them, and the classes of its models."""
_FLOAT_READINGS = ("decimal", "binary", "reject")


def check_float_reading(floats: str) -> None:
    if floats not in _FLOAT_READINGS:
        raise ValueError(f"floats must be one of {', '.join(map(repr, _FLOAT_READINGS))}, not {floats!r}")


def require_supported(tool: str) -> None:
    """Raise ImportError for another release, before it fails somewhere inside the adapter."""
    from importlib import metadata

    from packaging.specifiers import SpecifierSet

    # For a tool that is not installed, the import that follows says so, or finds a copy of it elsewhere.
    with suppress(metadata.PackageNotFoundError):
        if not SpecifierSet(wanted := TOOLS[tool][0]).contains(found := metadata.version(tool), prereleases=True):
            raise ImportError(f"btb-exact does not support version {found} of {tool}: pip install '{tool}{wanted}'")


def is_model_object(source: Any) -> bool:
    return not isinstance(source, Model | str | bytes | os.PathLike)


def translate(source: Any, floats: str) -> "Translation":
    """Translate a tool's model. Raises ValueError if it is not linear, and TypeError if it is not a model."""
    check_float_reading(floats)
    for kind in type(source).__mro__:
        if (tool := kind.__module__.partition(".")[0]) in TOOLS and kind.__name__ in TOOLS[tool][1]:
            require_supported(tool)
            translation: Translation = importlib.import_module(f"{__package__}.{tool}").translate(source, floats)
            return replace(translation, floats=floats)
    raise TypeError(
        f"{type(source).__name__} is not a model: give a Model, a path, an LpProblem of PuLP, a ConcreteModel or Block "
        "of Pyomo, a Problem of CVXPY, a Highs, HighsModel or HighsLp, or a Model of optlang or cobrapy"
    )


def load(source: Any, floats: str) -> Model:
    """Return the model that a public function was given, and warn that function's caller of any doubts."""
    check_float_reading(floats)
    if isinstance(source, Model):
        return source
    model = translate(source, floats).model if is_model_object(source) else read_model(source)
    for warning in model.warnings:
        warnings.warn(warning, stacklevel=3)
    return model
