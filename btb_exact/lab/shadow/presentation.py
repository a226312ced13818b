"""The picture of a shadow."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from btb_exact.lab.shadow.tracing import Chain, Point, Shadow
from btb_exact.lab.uncertainty import Floats
from btb_exact.solver.linalg.rationals import to_float
from btb_exact.toolkit.report.plots import BLUE, GREY, RED, Axes, Figure, plot
from certificates import InputError

_FILL = "#e3eff7"
_LARGEST = 1e300
# In widths of the view: far enough that the cut-off end of an unbounded region is never seen.
_FAR = 50


class Labels(NamedTuple):
    title: str
    subtitle: str
    across: str
    up: str
    path: str


def coordinates(points: Sequence[Point]) -> Floats:
    rounded = np.array([list(map(to_float, point)) for point in points], dtype=float).reshape(-1, 2)
    if not (np.abs(rounded) < _LARGEST).all():
        raise InputError("the shadow's coordinates are too large to draw")
    return rounded


def direction(ray: Point) -> Floats:
    """The ray with its larger coordinate scaled to 1 in size."""
    size = max(abs(ray[0]), abs(ray[1]))
    return coordinates([(ray[0] / size, ray[1] / size)]).ravel()


def shadow_figure(shadow: Shadow, labels: Labels) -> Figure:
    with plot(7.5, 6) as figure:
        axes = figure.subplots()
        figure.suptitle(labels.title, x=0.01, horizontalalignment="left", fontweight="bold")
        axes.set_title(labels.subtitle, fontsize=9, color=GREY)
        axes.set(xlabel=labels.across, ylabel=labels.up)
        if shadow.shape == "empty":
            axes.set(xticks=[], yticks=[])
            axes.text(0.5, 0.5, "The model is infeasible.", horizontalalignment="center")
            return figure
        path = coordinates(shadow.path)
        span = _frame(axes, np.vstack([path, *(coordinates(chain.points) for chain in shadow.boundary)]), shadow.shape)
        _draw_region(axes, shadow.boundary, span)
        axes.plot(*path.T, color=RED, linewidth=3.5, alpha=0.6, label=labels.path)
        if vertices := shadow.vertices:
            size = 4.5 if len(vertices) < 100 else 2.2
            axes.plot(*coordinates(vertices).T, "o", color="#0b3049", markersize=size, label="vertices")
        axes.plot(*path[0], "o", markersize=10, markerfacecolor="none", color=RED, label="its start")
        axes.plot(*path[-1], "*", markersize=13, color=RED, label="its end")
        handles, texts = axes.get_legend_handles_labels()
        order = sorted(range(len(texts)), key=lambda k: texts[k] != "vertices")
        figure.legend([handles[k] for k in order], [texts[k] for k in order], loc="outside lower center", ncols=4)
    return figure


def _frame(axes: Axes, points: Floats, shape: str) -> Floats:
    """Fix the view around the points, with more room where rays must show, and return its size."""
    low, high = points.min(axis=0), points.max(axis=0)
    size = np.maximum(abs(low), abs(high))
    span = np.where(high - low > 1e-12 * size + 1 / _LARGEST, high - low, np.maximum(size, 1))
    margin = span * (0.05 if shape == "bounded" else 0.2)
    axes.set(xlim=(low[0] - margin[0], high[0] + margin[0]), ylim=(low[1] - margin[1], high[1] + margin[1]))
    return np.asarray(span)


def _draw_region(axes: Axes, boundary: Sequence[Chain], span: Floats) -> None:
    if not boundary:
        axes.set_facecolor(_FILL)
        return
    outline = []
    for chain in boundary:
        points = coordinates(chain.points)
        if chain.rays is None:
            axes.plot(*np.vstack([points, points[:1]]).T, color=BLUE, linewidth=1)
            outline += list(points)
            continue
        first, last = (_unit(direction(ray) / span) for ray in chain.rays)
        start, end = points[0] + _FAR * span * first, points[-1] + _FAR * span * last
        axes.plot(*points.T, color=BLUE, linewidth=1)
        for ray in (points[0], start), (points[-1], end):
            axes.plot(*np.array(ray).T, color=BLUE, linewidth=1, linestyle="--")
        outline += [start, *points, end]
        if len(boundary) == 1:
            # Along the bisector of the two rays, whether they are parallel, opposite or in between.
            inward = _FAR * span * _unit(first + last + np.array([first[1] - last[1], last[0] - first[0]]))
            outline += [end + inward, start + inward]
    axes.fill(*np.array(outline).T, color=_FILL, linewidth=0, zorder=0)


def _unit(vector: Floats) -> Floats:
    return np.asarray(vector / np.hypot(*vector))
