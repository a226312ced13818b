"""Plots that set the claims' bounds against what the checks measured."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from btb_exact.toolkit.report.plots import BLUE, GREY, ORANGE, plot
from proofs_check.survey import ClaimResult
from proofs_check.verdicts import Margin

_MOST_ROOM = 1e12


def plottable(margins: Sequence[Margin]) -> list[Margin]:
    """The tightest margin of each case, among those that a logarithmic axis can show."""
    sized = [margin for margin in margins if margin.measured > 0 and margin.room and margin.room < _MOST_ROOM]
    cases = dict.fromkeys(margin.case for margin in sized)
    return [min((m for m in sized if m.case == case), key=lambda m: m.room or 0) for case in cases]


def room_chart(results: Sequence[ClaimResult]) -> Figure | None:
    """Draw one bar for each claim that has a margin, or return None if none has."""
    bars = [(result, margin) for result in results if (margin := result.tightest) and plottable([margin])]
    if not bars:
        return None
    with plot(7.5, 1.1 + 0.22 * len(bars)) as figure:
        axes = figure.subplots()
        for vacuous, colour, label in ((False, BLUE, "could have failed"), (True, GREY, "vacuous at this size")):
            chosen = [(row, margin.room or 1) for row, (_, margin) in enumerate(bars) if margin.vacuous is vacuous]
            if chosen:
                rows, rooms = zip(*chosen, strict=True)
                axes.hlines(rows, 1, rooms, color=colour, linewidth=1.5)
                axes.plot(rooms, rows, "o", color=colour, label=label)
        axes.axvline(1, color=GREY, linewidth=1)
        axes.set_yticks(range(len(bars)), [_name(result) for result, _ in bars], fontsize=9)
        axes.set(xscale="log", xlabel="Room: bound / measurement", ylim=(len(bars) - 0.4, -0.6))
        axes.grid(axis="y", visible=False)
        figure.legend(loc="outside upper right", ncols=2)
    return figure


def _name(result: ClaimResult) -> str:
    claim = result.claim
    name = f"{claim.title} (ours)" if claim.source == "ours" else f"{claim.place}: {claim.title}"
    return f"{name} (corrected)" if claim.erratum else name


def margin_chart(margins: Sequence[Margin]) -> Figure:
    """The measurement and the bound in each case of one claim."""
    rows, measured, bounds = range(len(margins)), [m.measured for m in margins], [m.bound for m in margins]
    with plot(7.5, 1.0 + 0.24 * len(margins)) as figure:
        axes = figure.subplots()
        axes.hlines(rows, measured, bounds, color=GREY, linewidth=1)
        axes.plot(bounds, rows, "|", color=ORANGE, markersize=13, markeredgewidth=3, label="bound")
        axes.plot(measured, rows, "o", color=BLUE, label="measured")
        axes.set_yticks(rows, [margin.case for margin in margins], fontsize=9)
        axes.set(xscale="log", ylim=(len(margins) - 0.4, -0.6))
        axes.grid(axis="y", visible=False)
        figure.legend(loc="outside upper right", ncols=2)
    return figure
