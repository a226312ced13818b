"""Ratio tests that skip the blocks of constraints in which the least ratio cannot lie. See `bound_updates` for terms.

A *block bound* lies below start / -end for each constraint of its block, for all residual bounds up to the two
`residual_limits`. When a pivot touches the block or a limit is passed, it is marked STALE, and renewed when needed.

In a system that does not move, the end is taken as 0 ± 0 with a residual bound of 1, so the block bound lies below
start / inverse bound. Outside a tableau column's support, a rate is at most the inverse bound times the column's
residual bound. So the block bound, divided by that residual bound, lies below start / rate there.
"""

from typing import NamedTuple

import numpy as np

from btb_exact.solver.linalg.floating.compiled import (
    BLOCK,
    Flags,
    Floats,
    Indices,
    block_span,
    compiled,
    from_ordinal,
    to_ordinal,
)
from btb_exact.solver.simplex.filtered.balls import ratio_above, ratio_below, up

STALE = -1.0
NOBODY = -1

Residuals = tuple[float, float]


class Leader(NamedTuple):
    """The constraint with the least lower bound on its ratio, or NOBODY if no denominator can be positive."""

    constraint: int
    lowest: float
    highest: float
    rival: int
    """A hint at who comes second."""
    others: float
    """A lower bound on the ratios of all the other constraints."""

    @property
    def is_proved(self) -> bool:
        return self.highest < self.others or self.constraint == NOBODY

    def against(self, other: "Leader") -> "Leader":
        """Return the leader of the two systems together."""
        first, second = (self, other) if self.lowest <= other.lowest else (other, self)
        return first if first.others <= second.lowest else first._replace(rival=second.constraint, others=second.lowest)


@compiled
def search(
    block_bounds: Floats,
    start: Floats,
    end: Floats,
    residual_limits: Residuals,
    inverse_bounds: Floats,
    basic: Flags,
    bottoms: Floats,
    sign: float,
    residuals: Residuals,
    support: Indices,
    divisor: float,
) -> tuple[int, float, float, int, float]:
    """Bound the ratios start / (sign * bottom). Outside `support`, each must be at least block bound / `divisor`.

    Returns the fields of a `Leader`.
    """
    lows, listed = np.empty(len(block_bounds)), 0
    for block in range(len(block_bounds)):
        if listed < len(support) and support[listed] == block:
            lows[block] = _least_in_block(start, bottoms, sign, residuals, inverse_bounds, basic, block)
            listed += 1
        else:
            if block_bounds[block] == STALE:
                block_bounds[block] = _least_in_block(start, end, -1.0, residual_limits, inverse_bounds, basic, block)
            lows[block] = (
                np.inf if block_bounds[block] == np.inf else ratio_below(block_bounds[block], 0.0, divisor, 0.0)
            )

    first = 0
    for block in range(len(lows)):
        first = block if lows[block] < lows[first] else first
    best, lowest, highest, rival, second = NOBODY, np.inf, np.inf, NOBODY, np.inf
    for turn in range(-1, len(lows)):  # The most promising block goes first, so that the rest meet a low ceiling.
        block = first if turn < 0 else turn
        if turn == first or lows[block] >= second:
            continue
        if lows[block] > highest:
            rival, second = NOBODY, lows[block]
            continue
        for i in range(block * BLOCK, min((block + 1) * BLOCK, len(basic))):
            top, top_radius = start[0, i], up(start[1, i] + inverse_bounds[i] * residuals[0])
            bottom, bottom_radius = sign * bottoms[0, i], up(bottoms[1, i] + inverse_bounds[i] * residuals[1])
            low = ratio_below(top, top_radius, bottom, bottom_radius) if basic[i] else np.inf
            if low < lowest:
                best, lowest, rival, second = i, low, best, min(lowest, second)
                highest = ratio_above(top, top_radius, bottom, bottom_radius)
            elif low < second:
                rival, second = i, low
    return best, lowest, highest, rival, second


@compiled
def _least_in_block(
    tops: Floats, bottoms: Floats, sign: float, residuals: Residuals, inverse_bounds: Floats, basic: Flags, block: int
) -> float:
    least = to_ordinal(np.inf)
    for i in range(*block_span(block, len(basic))):
        top_radius = up(tops[1, i] + inverse_bounds[i] * residuals[0])
        bottom_radius = up(bottoms[1, i] + inverse_bounds[i] * residuals[1])
        low = ratio_below(tops[0, i], top_radius, sign * bottoms[0, i], bottom_radius)
        least = min(least, to_ordinal(low if basic[i] else np.inf))
    return from_ordinal(least)


@compiled
def mark_stale(block_bounds: Floats, support: Indices) -> None:
    for block in support:
        block_bounds[block] = STALE
