"""The graph of what rests on what: a band for each derived claim, and arcs from those to the ones that use them."""

import graphlib
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.text import Text

from btb_exact.toolkit.report.plots import BLUE, GREY, plot
from proofs_check.catalogue import CLAIMS_BY_ID, number
from proofs_check.claims import Claim
from proofs_check.links import foundations, own_evidence
from proofs_check.output import wording
from proofs_check.survey import Survey
from proofs_check.verdicts import Verdict

_FILLS = {"proved": "#bfe8d5", "only supported": "#fbe3a6", "derived": "#cfe4f5", "its check failed": "#f7b9aa"}
_PER_LINE = 3
_DERIVED_AT = 3.25
"""The derived claims stand this far from the left edge, in units of one premise's width."""


def draw(claims: Sequence[Claim], survey: Survey) -> Figure:
    """Draw a band for each claim and each derived premise of the same source. Other premises stand in the bands."""
    derived = _in_order(claims)
    found = {check.key: check.finding.verdict for result in survey.claims for check in result.checks}
    direct = {claim: [p for p in _premises(claim) if p not in derived] for claim in derived}
    heights = {claim: max(1, -(-len(direct[claim]) // _PER_LINE)) + 0.45 for claim in derived}
    with plot(9.5, 0.6 + 0.3 * sum(heights.values())) as figure:
        axes, top, boxes, used = figure.subplots(), 0.0, {}, set()
        for index, claim in enumerate(derived):
            middle = top + heights[claim] / 2
            if index % 2 == 0:
                axes.axhspan(top, top + heights[claim], color="#f3f4f6", linewidth=0, zorder=0)
            for place, premise in enumerate(direct[claim]):
                line, column = divmod(place, _PER_LINE)
                used.add(fill := _fill(premise, found, is_derived=False))
                label = _label(premise) + " (ours)" * (premise.source == "ours" != claim.source)
                _box(axes, _PER_LINE - 0.5 - column, top + 0.725 + line, label, fill)
            used.add(fill := _fill(claim, found, is_derived=True))
            boxes[claim] = _box(axes, _DERIVED_AT + 0.5, middle, _label(claim), fill)
            if direct[claim]:
                _arrow(axes, (_PER_LINE - 0.02, middle), (_DERIVED_AT + 0.02, middle), GREY, 0)
            top += heights[claim]
        for claim, box in boxes.items():
            for premise in (p for p in _premises(claim) if p in boxes):
                start, end = ((_DERIVED_AT + 0.98, each.get_position()[1]) for each in (boxes[premise], box))
                _arrow(axes, start, end, BLUE, -0.75)
        axes.set(xlim=(0, _DERIVED_AT + 1.75), ylim=(top, 0))
        axes.set_axis_off()
        legend = [Patch(color=colour, label=label) for label, colour in _FILLS.items() if label in used]
        figure.legend(handles=legend, loc="outside upper right", ncols=len(legend))
    return figure


def _label(claim: Claim) -> str:
    return claim.title if claim.source == "paper" and not number(claim) else wording.name(claim)


def _premises(claim: Claim) -> list[Claim]:
    return [CLAIMS_BY_ID[name] for name in claim.rests_on]


def _in_order(claims: Sequence[Claim]) -> list[Claim]:
    """Sort the derived claims topologically, so that each comes after all that it rests on."""
    reached = dict.fromkeys(other for claim in claims for other in (*foundations(claim), claim))
    derived = [claim for claim in reached if claim.rests_on and claim.source == claims[0].source]
    graph = {claim: [premise for premise in _premises(claim) if premise in derived] for claim in derived}
    return list(graphlib.TopologicalSorter(graph).static_order())


def _fill(claim: Claim, found: Mapping[str, Verdict], is_derived: bool) -> str:
    verdict, _ = own_evidence(claim, found)
    if verdict not in (Verdict.PROVED, Verdict.SUPPORTED):
        return "its check failed"
    return "derived" if is_derived else "proved" if verdict is Verdict.PROVED else "only supported"


def _box(axes: Axes, x: float, y: float, label: str, fill: str) -> Text:
    box = {"boxstyle": "round,pad=0.3", "facecolor": _FILLS[fill], "edgecolor": "none"}
    return axes.text(x, y, label, ha="center", va="center", fontsize=8.5, bbox=box)


def _arrow(axes: Axes, start: tuple[float, float], end: tuple[float, float], colour: str, bend: float) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": 0.9, "connectionstyle": f"arc3,rad={bend}"}
    axes.annotate("", end, start, arrowprops=style | {"shrinkA": 0, "shrinkB": 0})
