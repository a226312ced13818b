"""The exact ratio tests, shared by the exact engine and the filtered engine's last resort."""

from collections.abc import Iterable

from flint import fmpq

from btb_exact.linalg.matrix import ONE, ZERO
from btb_exact.walk import Choice


def least_ratio(ratios: Iterable[tuple[int, fmpq]]) -> Choice | None:
    """The least of (constraint, ratio) pairs; among equals, the constraint of least index."""
    least: fmpq | None = None
    winners: list[int] = []
    for constraint, ratio in ratios:
        if least is None or ratio < least:
            least, winners = ratio, [constraint]
        elif ratio == least:
            winners.append(constraint)
    return Choice(min(winners), len(winners) > 1) if winners else None


def nonnegative_range(values: Iterable[tuple[fmpq, fmpq]]) -> tuple[fmpq, fmpq]:
    """The first and last position in [0, 1] at which all values, given by their start and end, are nonnegative."""
    first, last = ZERO, ONE
    for start, end in values:
        if start < 0:
            first = max(first, start / (start - end))
        elif end < 0:
            last = min(last, start / (start - end))
    return first, last
