"""The error bounds behind `ball_reader`, each derived beside its code. Balls and arithmetic are those of `balls`.

`members` lists the constraints of one side. A result that is infinite or NaN promises nothing.
"""

import numpy as np

from btb_exact.lab.ledger.path_values import summit
from btb_exact.solver.linalg.floating.compiled import Floats, Indices, compiled
from btb_exact.solver.simplex.filtered.balls import TINY, U, divide, up

Ball = tuple[float, float]
"""A midpoint and a radius."""


@compiled
def _between(low: float, high: float) -> Ball:
    """A ball around [low, high], where each end may have been rounded once."""
    return (low + high) / 2, up(abs(high - low) / 2 + 3 * U * (abs(low) + abs(high)))


@compiled
def weighted_sum(values: Floats, members: Indices, weights: Floats) -> Ball:
    """Σ weight·value, for weights that were rounded to nearest.

    A term is rounded in its weight, in its product and in at most len(members) additions. A weight that underflowed
    is off by less than TINY.
    """
    total = magnitude = spread = 0.0
    for i in members:
        term = weights[i] * values[0, i]
        total += term
        magnitude += abs(term)
        spread += abs(weights[i]) * values[1, i] + TINY * (abs(values[0, i]) + values[1, i])
    return total, up(spread + (len(members) + 2) * U * magnitude)


@compiled
def least(values: Floats, members: Indices) -> Ball:
    """The least value lies between the least lower end and the least upper end."""
    low = high = np.inf
    for i in members:
        if not abs(values[0, i]) + values[1, i] < np.inf:
            return 0.0, np.inf
        low, high = min(low, values[0, i] - values[1, i]), min(high, values[0, i] + values[1, i])
    return _between(low, high)


@compiled
def lines(near: Floats, far: Floats, members: Indices, weight: float) -> Floats:
    """The multipliers of z (`near`) and of c, given those of c + weight·z (`far`), in the order of `members`.

    The rows are the midpoints and radii of the first, then of the second. `weight` was rounded to nearest and is a
    normal number, so its product has two roundings, and the difference has one.
    """
    result = np.empty((4, len(members)))
    for k, i in enumerate(members):
        product = weight * near[0, i]
        slope = far[0, i] - product
        result[0, k], result[1, k], result[2, k] = near[0, i], near[1, i], slope
        result[3, k] = up(far[1, i] + weight * near[1, i] + 2 * U * abs(product) + U * abs(slope))
    return result


@compiled
def _height(lines: Floats, k: int, t: Ball) -> Ball:
    """Line k over a ball of t. The radius also covers one later rounding of midpoint ± radius."""
    product = t[0] * lines[2, k]
    spread = lines[1, k] + abs(t[0]) * lines[3, k] + t[1] * (abs(lines[2, k]) + lines[3, k])
    return lines[0, k] + product, up(spread + 4 * U * (abs(lines[0, k]) + abs(product)))


@compiled
def _floor(lines: Floats, t: Ball, skipped: int) -> float:
    """A positive number below all lines but one over a ball of t; or 0, if they are not all proved positive."""
    floor = np.inf
    for k in range(lines.shape[1]):
        middle, radius = _height(lines, k, t)
        if k != skipped:
            floor = min(floor, middle - radius) if middle > radius else 0.0
    return floor


@compiled
def _ceiling(lines: Floats, k: int, first: Ball, last: Ball) -> float:
    """Above line k between two balls of t, since a line is highest at an end."""
    one, other = _height(lines, k, first), _height(lines, k, last)
    return max(one[0] + one[1], other[0] + other[1])


@compiled
def _root(lines: Floats, k: int) -> Ball:
    return divide(-lines[0, k], lines[1, k], lines[2, k], lines[3, k])


_propose_summit = compiled(summit)
"""No bound rests on what it returns."""


@compiled
def window(lines: Floats, opener: int, closer: int, horizon: float) -> tuple[Ball, Ball, Ball]:
    """t_enter, t_exit, and the greatest height of the lowest line between them.

    t_enter is the root of line `opener`, or 0 if that is -1. t_exit is the root of `closer`, or else the horizon.
    The height is finite only if 0 <= t_enter < t_exit <= horizon is proved, and that all other lines are positive at
    both. Any t between them bounds it from below. Any two lines bound it from above, one on each side of that t.
    """
    enter = (0.0, 0.0) if opener < 0 else _root(lines, opener)
    leave = (horizon, up(U * horizon)) if closer < 0 else _root(lines, closer)
    first, last = (enter[0] + enter[1]) * (1 + 4 * U), (leave[0] - leave[1]) * (1 - 4 * U)
    starts_inside = opener < 0 or enter[0] > enter[1]
    ends_inside = closer < 0 or (leave[0] + leave[1]) * (1 + 8 * U) < horizon
    is_ordered = starts_inside and first < last and ends_inside
    if not (is_ordered and _floor(lines, enter, opener) > 0 and _floor(lines, leave, closer) > 0):
        return enter, leave, (0.0, np.inf)
    t, rising, falling = _propose_summit(lines[0], lines[2], first, last)
    best = min(t, last) if t > first else first, 0.0
    ceiling = max(_ceiling(lines, rising, enter, best), _ceiling(lines, falling, best, leave))
    return enter, leave, _between(_floor(lines, best, -1), ceiling)
