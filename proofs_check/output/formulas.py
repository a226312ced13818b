"""Formulas as inline SVG outlines, which need no script, no network and no font on the reader's machine."""

import html
import re
from typing import Any

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

_FONT = FontProperties(math_fontfamily="stix")
_EMS_PER_UNIT = 1.2 / 100  # Matplotlib lays text out at a size of 100.
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}


def _spaced(formula: str) -> str:
    """Add the thin spaces that TeX would, and mathtext does not: before ln, and after a slanted capital."""
    return re.sub(r"(?<=[\w}])(?= ?\\ln)|(?<=[A-Z]\})(?=\|)|(?<=[A-Z])(?=\|)", r"\\,", formula)


def _outline(vertices: Any, codes: Any) -> str:
    segments = Path(vertices, codes).iter_segments(simplify=False) if len(vertices) else ()
    return "".join(
        _COMMANDS[code] + " ".join(f"{value:.1f}" for value in points) if code in _COMMANDS else "Z"
        for points, code in segments
    )


class Typesetter:
    """Each glyph is defined where it first occurs on the page, and reused after that."""

    def __init__(self) -> None:
        self._glyphs: dict[str, int] = {}

    def svg(self, formula: str) -> str:
        placed, shapes, rules = text_to_path.get_glyphs_mathtext(_FONT, f"${_spaced(formula)}$")
        definitions, body, corners = [], [], [np.asarray(vertices)[:4] for vertices, _ in rules]
        for name, x, y, scale in placed:
            vertices, codes = shapes[name]
            if name not in self._glyphs:
                self._glyphs[name] = len(self._glyphs)
                definitions.append(f'<path id="g{self._glyphs[name]}" d="{_outline(vertices, codes)}"/>')
            body.append(
                f'<use href="#g{self._glyphs[name]}" transform="translate({x:.1f} {y:.1f})scale({scale:.3g})"/>'
            )
            corners.append(np.asarray(vertices).reshape(-1, 2) * scale + (x, y))
        body += [f'<path d="{_outline(*rule)}"/>' for rule in rules]
        points = np.concatenate(corners)
        (left, bottom), (right, top) = points.min(axis=0) - 4, points.max(axis=0) + 4
        return (
            f'<svg role="img" aria-label="{html.escape(formula)}" fill="currentColor" '
            f'viewBox="{left:.0f} {-top:.0f} {right - left:.0f} {top - bottom:.0f}" '
            f'width="{(right - left) * _EMS_PER_UNIT:.2f}em" height="{(top - bottom) * _EMS_PER_UNIT:.2f}em">'
            f'<defs>{"".join(definitions)}</defs><g transform="scale(1 -1)">{"".join(body)}</g></svg>'
        )
