"""Ball (midpoint-radius) arithmetic in doubles, with the a posteriori error bound of a linear solve.

A vector of *balls* is an array [midpoints, radii], with the promise |exact value - midpoint| <= radius. A radius or
midpoint that is infinite or NaN promises nothing, so overflow costs a decision and never makes a wrong one.

The model of arithmetic is IEEE 754 doubles rounded to nearest: a result is off by at most U times its size, plus at
most 2**-1074 if a product or quotient underflows.
"""

import numpy as np

from btb_exact.solver.linalg.floating.compiled import Flags, Floats, Indices, compiled, fused_multiply_add

U = 2.0**-53
TINY = 2.0**-500
"""Far above the sum of all underflows in any one formula, and its square is still a normal number."""


@compiled
def up(bound: float) -> float:
    """Round up past the exact value of a computed sum of fewer than 2**30 nonnegative terms.

    Each term may be a product or quotient of two exact numbers. Then the roundings lose a factor of at most
    (1 - U)**(2**31) > 1 - 2**-21 and the underflows less than TINY. A result must pass through here before it is
    multiplied or divided again, unless by a constant below 1, or an underflow could be magnified.
    """
    return bound * (1.0 + 2.0**-20) + TINY


@compiled
def _two_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum and its rounding error, which add up to a + b exactly (Knuth)."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


@compiled
def least_magnitude(middle: float, radius: float) -> float:
    """Return a lower bound on |x| over the ball, which is 0 if the ball is not safely away from zero."""
    least = (abs(middle) - radius) * (1.0 - 4.0 * U)
    return least if TINY < least < np.inf else 0.0


@compiled
def add_correction(unknowns: Floats, correction: Floats, basic: Flags, is_row: Flags) -> None:
    """Add to the double-doubles of the basic columns. Any result will do, as long as |low| <= U |high|."""
    for j in range(len(correction)):
        if correction[j] != 0.0 and basic[j] and not is_row[j]:
            high, error = _two_sum(unknowns[0, j], correction[j])
            unknowns[0, j], unknowns[1, j] = _two_sum(high, error + unknowns[1, j])


@compiled
def enclose(
    starts: Indices,
    rows: Indices,
    high: Floats,
    low: Floats,
    is_row: Flags,
    row_lengths: Floats,
    basic: Flags,
    inverse_bounds: Floats,
    rhs: Floats,
    unknowns: Floats,
    balls: Floats,
    residual: Floats,
) -> float:
    """Fill `balls` with the system's exact values, given any guess `unknowns` that is zero on nonbasic columns.

    Also fills `residual`, for refinement, and returns a bound on its exact 1-norm. Nonbasic balls are set to 0 ± 0.
    `rhs` must be zero at the constraints that are columns of M.

    Step 1: s = rhs - M x for the guess x, in double-doubles. For a row of m entries let S be |rhs| plus the sum
    of the |products|. An entry of M is high + low + δ with |low| <= U |high| and |δ| <= U² |high| + 2**-1074, and
    likewise for rhs. The product of the high parts and its addition to the total are made exact by a fused
    multiply-add and `_two_sum`. What they leave over, and the two cross products, are summed plainly in `tail`:
    their magnitudes add up to at most (m + 4) U S, and each is rounded at most m + 4 times. Dropped are low × low
    and δ, at most 3 U² S. So the error is below ((m + 4)² + 3) U² S to first order; 2 (m + 5)² U² S covers the
    higher orders for m < 2**30. Underflows add less than TINY (1 + ‖x‖₁), δ's share included.

    Step 2: the guess is the exact basic solution for a right-hand side that is off by s on the nonbasic rows.
    Values are linear in the right-hand side, and `inverse_bounds[i]` bounds the entries in row i of the basis
    inverse. So value i is off by at most inverse_bounds[i] times the 1-norm of s over the nonbasic rows.

    Step 3: rounding a pair to one double adds at most U times the midpoint.
    """
    size = len(basic)
    total, tail, magnitude = balls[0], residual, balls[1]  # The outputs serve as scratch space.
    for i in range(size):
        total[i], tail[i], magnitude[i] = rhs[0, i], rhs[1, i], abs(rhs[0, i])
    norm = 1.0
    for j in range(size):
        x = unknowns[0, j]
        if x != 0.0:
            x_low = unknowns[1, j]
            norm += abs(x)
            total[j] = x
            for entry in range(np.uint64(starts[j]), np.uint64(starts[j + 1])):
                row, coefficient = np.uint64(rows[entry]), high[entry]
                product = coefficient * x
                cross = coefficient * x_low + low[entry] * x
                total[row], error = _two_sum(total[row], -product)
                tail[row] += error - fused_multiply_add(coefficient, x, -product) - cross
                magnitude[row] += abs(product)

    middles, radii = total, magnitude
    for i in range(size):
        middle, length = total[i] + tail[i], row_lengths[i] + 5.0
        radii[i] = up(2.0 * length * length * U * U * magnitude[i] + TINY * norm + U * abs(middle))
        middles[i], residual[i] = middle, 0.0
    residual_norm = 0.0
    for i in range(size):
        if is_row[i] & ~basic[i]:
            residual[i] = middles[i]
            residual_norm += abs(middles[i]) + radii[i]
    residual_norm = up(residual_norm)
    for i in range(size):
        middle, radius = middles[i], up(radii[i] + inverse_bounds[i] * residual_norm)
        middles[i], radii[i] = (middle, radius) if basic[i] else (0.0, 0.0)
    return residual_norm


@compiled
def divide(top: float, top_radius: float, bottom: float, bottom_radius: float) -> tuple[float, float]:
    """A ball around a quotient.

    For exact T and B, T/B - t/b = ((T - t) - (t/b)(B - b)) / B. The computed t/b adds one rounding.
    """
    quotient = top / bottom
    size = up(abs(quotient))
    spread = up(top_radius + size * bottom_radius)
    return quotient, up(spread / least_magnitude(bottom, bottom_radius) + U * size)


@compiled
def less_product(
    middle: float, radius: float, factor: float, factor_radius: float, other: float, other_radius: float
) -> tuple[float, float]:
    """A ball around middle - factor * other.

    For exact F and X, |F X - f x| <= |f| radius(x) + radius(f) (|x| + radius(x)). The product and the difference
    each add a rounding.
    """
    product = factor * other
    middle -= product
    spread = abs(factor) * other_radius + factor_radius * (abs(other) + other_radius)
    return middle, up(radius + spread + U * abs(product) + U * abs(middle))


@compiled
def subtract_multiple(balls: Floats, factor: float, factor_radius: float, other: Floats) -> None:
    """Subtract factor * other from `balls`, in place."""
    for i in range(balls.shape[1]):
        balls[0, i], balls[1, i] = less_product(
            balls[0, i], balls[1, i], factor, factor_radius, other[0, i], other[1, i]
        )


def bounds_from_approximate_inverse(largest_rates: Floats, largest_residual: float) -> Floats | None:
    """Return bounds on the rows of the inverse, or None if the approximate inverse is too poor.

    Solve once for each nonbasic row and enclose with zero inverse bounds. `largest_rates[i]` is the greatest
    |midpoint| + radius seen for i, and `largest_residual` the greatest residual norm ε. If ε < 1 then
    ‖I - K R‖₁ < 1, so the kernel K is nonsingular. By step 2 of `enclose`, the true inverse bound w satisfies
    w <= largest_rates + w ε, so w <= largest_rates / (1 - ε). For ε <= 1/4, a factor 2 covers that and the rounding,
    and leaves `bound_updates.HEADROOM` to spare.
    """
    return 2.0 * largest_rates if largest_residual <= 0.25 else None


@compiled
def ratio_below(top: float, top_radius: float, bottom: float, bottom_radius: float) -> float:
    """A lower bound on a ratio of a test, should its denominator be positive. Infinity if that is proved false.

    Wherever the denominator is positive the exact numerator is nonnegative, because the basis is optimal at the
    current position. The bound takes three roundings and a fourth for its factor 1 - 8 U; the sign of a rounded sum
    is exact. TINY covers underflow, and the cap covers overflow.
    """
    is_known = abs(top) + top_radius + abs(bottom) + bottom_radius < np.inf
    low = (top - top_radius) / (bottom + bottom_radius) * (1.0 - 8.0 * U) - TINY
    low = low if is_known & (low > 0.0) else 0.0
    low = low if low < 1.0 / TINY else 1.0 / TINY
    return np.inf if (bottom + bottom_radius <= 0.0) & (bottom > -np.inf) else low


@compiled
def ratio_above(top: float, top_radius: float, bottom: float, bottom_radius: float) -> float:
    """An upper bound, rounded as in `ratio_below`. Infinity unless the denominator is proved positive."""
    is_known = abs(top) + top_radius + abs(bottom) + bottom_radius < np.inf
    high = (top + top_radius) / (bottom - bottom_radius) * (1.0 + 8.0 * U) + TINY
    return high if is_known & (bottom - bottom_radius > 0.0) else np.inf


@compiled
def screen(tops: Floats, bottoms: Floats, sign: float, basic: Flags, lowest: Floats) -> float:
    """Bound the ratios top / (sign * bottom) of one system, over those whose denominator is positive.

    Writes a lower bound on each basic ratio into `lowest`, and returns an upper bound on the least ratio.
    """
    highest = np.empty(len(basic))
    for i in range(len(basic)):  # Free of branches, so that it compiles to vector instructions.
        top, top_radius, bottom, bottom_radius = tops[0, i], tops[1, i], sign * bottoms[0, i], bottoms[1, i]
        low, high = (
            ratio_below(top, top_radius, bottom, bottom_radius),
            ratio_above(top, top_radius, bottom, bottom_radius),
        )
        before = lowest[i]
        lowest[i] = low if basic[i] else before
        highest[i] = high if basic[i] else np.inf
    ceiling = np.inf
    for high in highest:
        if high < ceiling:
            ceiling = high
    return ceiling
