"""The choice of an adapter for a model object. No modelling tool is imported to make it."""

import importlib
import os
import warnings
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from btb_exact.adapters.versions import SUPPORTED, require_supported
from certificates import Model, read_model

if TYPE_CHECKING:
    from btb_exact.adapters.translation import Translation

_FLOAT_READINGS = ("decimal", "binary", "reject")


def check_float_reading(floats: str) -> None:
    if floats not in _FLOAT_READINGS:
        raise ValueError(f"floats must be one of {', '.join(map(repr, _FLOAT_READINGS))}, not {floats!r}")


def is_model_object(source: Any) -> bool:
    return not isinstance(source, Model | str | bytes | os.PathLike)


def translate(source: Any, floats: str) -> "Translation":
    """Translate a tool's model. Raises ValueError if it is not linear, and TypeError if it is not a model."""
    check_float_reading(floats)
    packages = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    for tool in SUPPORTED:
        if tool in packages:
            require_supported(tool)
            translation: Translation = importlib.import_module(f"{__package__}.{tool}").translate(source, floats)
            return replace(translation, floats=floats)
    raise TypeError(
        f"{type(source).__name__} is not a model: give a Model, a path, or a model of PuLP, Pyomo, CVXPY, highspy, "
        "optlang or cobrapy"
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
