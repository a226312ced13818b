"""One style for all plots, and their bytes."""

import contextlib
import io
import math
import re
import warnings
from collections.abc import Iterator
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure as Figure
else:  # Annotations can name these without loading Matplotlib, which only drawing needs.
    Axes = Axis = Figure = Any

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"
GREY = "#6b7280"
PALETTE = (BLUE, ORANGE, GREEN, RED, "#cc79a7", "#56b4e9", "#1f2933", GREY)

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STYLE: list[Any] = ["default", f"{__package__}.plots", {"axes.prop_cycle": f"cycler(color={list(PALETTE)})"}]
"""Matplotlib finds the second style in the file plots.mplstyle."""


@contextlib.contextmanager
def _styled() -> Iterator[None]:
    import matplotlib.style

    with matplotlib.style.context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


@contextlib.contextmanager
def plot(width: float = 7.5, height: float = 4.2) -> Iterator[Figure]:
    """An empty figure, sized in inches. Draw inside the block; write symbols in Unicode, since mathtext is off."""
    from matplotlib.figure import Figure

    with _styled():
        yield Figure(figsize=(width, height), layout="constrained")


def image_kind(path: PurePath) -> str:
    return path.suffix[1:].lower()


def image_bytes(figure: Figure, kind: str) -> bytes:
    """The figure as "svg" or "png"."""
    stream = io.BytesIO()
    with _styled():
        for axes in figure.axes:
            _label_logarithms(axes.xaxis)
            _label_logarithms(axes.yaxis)
        metadata = {"Date": None, "Creator": None} if kind == "svg" else {"Software": None}
        figure.savefig(stream, format=kind, metadata=metadata)
    # Matplotlib repeats each label in a comment, where a control character would make the file invalid.
    return re.sub(rb"(?s)<!--.*?-->", b"", stream.getvalue()) if kind == "svg" else stream.getvalue()


def _label_logarithms(axis: Axis) -> None:
    """Replace the default labels of a logarithmic axis, which are mathtext."""
    from matplotlib import ticker

    if not isinstance(axis.get_major_formatter(), ticker.LogFormatter):
        return
    low, high = sorted(axis.get_view_interval())
    if axis.get_scale() == "log" and high < 100 * low:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(_power_of_ten if high > 2e4 or 0 < low < 1e-3 else lambda value, _position: f"{value:g}")
    axis.set_minor_formatter(ticker.NullFormatter())


def _power_of_ten(value: float, _position: float) -> str:
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    mantissa, exponent = f"{value:.2e}".split("e")
    factor = {"1.00": "", "-1.00": "−"}.get(mantissa, f"{float(mantissa):g}×")
    return f"{factor}10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
