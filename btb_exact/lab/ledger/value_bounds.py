"""The error bounds behind `filtered_values`, in the ball arithmetic of the filtered engine.

`members` lists the tight constraints, or the slack ones. A result that is infinite or NaN promises nothing.
"""

import numpy as np

from btb_exact.lab.ledger.path_values import max_min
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
    """Enclose Σ weight·value, for weights that were rounded to nearest.

    A term is rounded in its weight, in its product and in at most len(members) additions. A weight that underflowed is
    off by less than TINY.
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
def affine_multipliers(near: Floats, far: Floats, members: Indices, weight: float) -> Floats:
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
def _multiplier_at(multipliers: Floats, k: int, t: Ball) -> Ball:
    """Enclose multiplier k over a ball of t. The radius also covers one later rounding of midpoint ± radius."""
    product = t[0] * multipliers[2, k]
    spread = multipliers[1, k] + abs(t[0]) * multipliers[3, k] + t[1] * (abs(multipliers[2, k]) + multipliers[3, k])
    return multipliers[0, k] + product, up(spread + 4 * U * (abs(multipliers[0, k]) + abs(product)))


@compiled
def _lower_bound(multipliers: Floats, t: Ball, skipped: int) -> float:
    """Bound all multipliers but one from below over a ball of t. Returns 0 unless all are proved positive."""
    floor = np.inf
    for k in range(multipliers.shape[1]):
        middle, radius = _multiplier_at(multipliers, k, t)
        if k != skipped:
            floor = min(floor, middle - radius) if middle > radius else 0.0
    return floor


@compiled
def _upper_bound(multipliers: Floats, k: int, first: Ball, last: Ball) -> float:
    """Bound multiplier k from above between two balls of t. It is affine in t, so it is greatest at an end."""
    one, other = _multiplier_at(multipliers, k, first), _multiplier_at(multipliers, k, last)
    return max(one[0] + one[1], other[0] + other[1])


@compiled
def _root(multipliers: Floats, k: int) -> Ball:
    return divide(-multipliers[0, k], multipliers[1, k], multipliers[2, k], multipliers[3, k])


_propose_max_min = compiled(max_min)
"""No bound rests on what it returns."""


@compiled
def window(multipliers: Floats, opener: int, closer: int, horizon: float) -> tuple[Ball, Ball, Ball]:
    """Enclose t_enter, t_exit, and the max-min of the multipliers between them.

    t_enter is the root of multiplier `opener`, or 0 if that is -1. t_exit is the root of `closer`, or else the horizon.
    The max-min is finite only if 0 <= t_enter < t_exit <= horizon is proved, and that all other multipliers are
    positive at both. Any t between them bounds it from below. Any two multipliers bound it from above, one before that
    t and one after.
    """
    enter = (0.0, 0.0) if opener < 0 else _root(multipliers, opener)
    leave = (horizon, up(U * horizon)) if closer < 0 else _root(multipliers, closer)
    first, last = (enter[0] + enter[1]) * (1 + 4 * U), (leave[0] - leave[1]) * (1 - 4 * U)
    starts_inside = opener < 0 or enter[0] > enter[1]
    ends_inside = closer < 0 or (leave[0] + leave[1]) * (1 + 8 * U) < horizon
    is_ordered = starts_inside and first < last and ends_inside
    if not (
        is_ordered and _lower_bound(multipliers, enter, opener) > 0 and _lower_bound(multipliers, leave, closer) > 0
    ):
        return enter, leave, (0.0, np.inf)
    t, rising, falling = _propose_max_min(multipliers[0], multipliers[2], first, last)
    best = min(t, last) if t > first else first, 0.0
    ceiling = max(_upper_bound(multipliers, rising, enter, best), _upper_bound(multipliers, falling, best, leave))
    return enter, leave, _between(_lower_bound(multipliers, best, -1), ceiling)
