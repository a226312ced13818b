"""The error bounds that let a pivot skip the constraints that it does not touch. `balls` has the rules of the game.

A float solve is never exact, so strictly every value moves at every pivot. That share of the error is kept in one
number per vector. *Local* balls with a *drift* make this promise: they contain the exact values for some right-hand
side that differs from the true one, on any rows, by at most the drift in the 1-norm. Values are linear in the
right-hand side, and `sensitivity[i]` bounds the rate of value i in any one row, so

    |true value i - midpoint i| <= radius i + sensitivity[i] * drift.

The promise does not mention the basis, so a drift stays valid through a pivot. Inactive balls are never read.

A *line* holds the rates of one constraint in that form. Constraints are handled in *blocks* of consecutive ones,
by loops that compile to vector instructions. A line is 0 ± 0 outside the blocks of its *support*.
"""

import numpy as np

from btb_exact.solver.linalg.floating.compiled import (
    BLOCK,
    Flags,
    Floats,
    Indices,
    Places,
    block_span,
    compiled,
    from_ordinal,
    fused_multiply_add,
    to_ordinal,
)
from btb_exact.solver.simplex.filtered.balls import (
    TINY,
    U,
    divide,
    least_magnitude,
    less_product,
    up,
)

HEADROOM = 1.0625


@compiled
def enclose_line(
    starts: Indices,
    rows: Places,
    high: Floats,
    is_row: Flags,
    active: Flags,
    constraint: int,
    places: Indices,
    guess: Floats,
    line: Floats,
    support: Indices,
    old_count: int,
) -> tuple[int, float, float]:
    """Replace `line` and `support` by those of an inactive constraint, given any guess at the unknowns.

    Returns the length of the support, the drift, and the largest unknown in magnitude. The drift lies on inactive
    rows, and the support includes the constraint's own block. `support` has room for all blocks.

    As in `balls.enclose`, the guess x is exact for a right-hand side that is off by s = rhs - M x on the inactive
    rows, and s holds the values of the active ones. But s is summed in plain doubles, and only where it has terms.
    A column as right-hand side is one more term, with x = -1. Each term is one fused multiply-add, which is off by
    at most U times the new total, and leaves out the entry's low part, at most U times the product. The radius
    gathers those two magnitudes. Underflows, in an entry or in a product, add less than TINY (1 + ‖x‖₁).
    """
    size, middles, radii = len(active), line[0], line[1]
    for k in range(old_count):
        for i in range(*block_span(support[k], size)):
            middles[i] = radii[i] = 0.0
    is_touched, norm, largest = np.zeros(len(support), np.bool_), 1.0, 0.0
    is_touched[constraint // BLOCK] = True
    middles[constraint] = 1.0 if is_row[constraint] else 0.0
    for k in range(-1, len(places)):
        j, x = (np.uint64(constraint), -1.0) if k < 0 else (np.uint64(places[k]), guess[k])
        if k >= 0:
            if is_row[j] or not active[j] or middles[j] != 0.0:
                continue
            middles[j], is_touched[j // np.uint64(BLOCK)], largest = x, True, max(largest, abs(x))
        norm += abs(x)
        for entry in range(np.uint64(starts[j]), np.uint64(starts[j + np.uint64(1)])):
            row, coefficient = np.uint64(rows[entry]), high[entry]
            is_touched[row // np.uint64(BLOCK)] = True
            middles[row] = total = fused_multiply_add(-coefficient, x, middles[row])
            radii[row] += abs(total) + abs(coefficient * x)

    count, drifts = 0, np.zeros(BLOCK)
    for block in range(len(support)):
        if is_touched[block]:
            support[count] = block
            count += 1
            begin, stop = block_span(block, size)
            for i in range(begin, stop):
                middle, radius, is_active = middles[i], up(U * radii[i] + TINY * norm), active[i]
                drifts[i - begin] += 0.0 if is_active else abs(middle) + radius
                middles[i], radii[i] = middle if is_active else 0.0, radius if is_active else 0.0
    drift = 0.0
    for part in drifts:
        drift += part
    return count, up(drift), largest if norm < np.inf else np.inf


@compiled
def exchange(
    values: Floats,
    drift: float,
    outgoing: int,
    incoming: int,
    outgoing_norm: float,
    line: Floats,
    support: Indices,
    line_drift: float,
) -> float:
    """Carry local balls through a pivot, given the line of `incoming`. Returns their new drift.

    Let z and ζ be the exact vectors inside `values` and `line`, and t = z[outgoing] / ζ[outgoing]. Then z - t ζ, with
    t at `incoming`, is zero at `outgoing`, so it holds the new basis's values for a right-hand side that is off by
    what z's was, less t times what ζ's was. The drift grows by |t| times the line's.

    The radius of z[outgoing] passes through t into all the support, and so compounds from pivot to pivot. Where
    that is cheap, z[outgoing] is first moved to its midpoint. A change δ in one value is a change in the right-hand
    side of δ times a unit vector or a column of M, whose 1-norm is at most `outgoing_norm`.
    """
    top, radius = values[0, outgoing], values[1, outgoing]
    if radius * outgoing_norm <= drift / 16.0 + abs(top / line[0, outgoing]) * line_drift:
        drift, radius = up(drift + radius * outgoing_norm), 0.0
    step, step_radius = divide(top, radius, line[0, outgoing], line[1, outgoing])
    middles, radii, rates, rate_radii = values[0], values[1], line[0], line[1]
    for block in support:
        for i in range(*block_span(block, len(middles))):
            middles[i], radii[i] = less_product(middles[i], radii[i], step, step_radius, rates[i], rate_radii[i])
    values[0, incoming], values[1, incoming] = step, step_radius
    values[0, outgoing], values[1, outgoing] = 0.0, 0.0
    return up(drift + up(abs(step) + step_radius) * line_drift)


@compiled
def update_sensitivity(
    sensitivity: Floats,
    spent: float,
    outgoing: int,
    incoming: int,
    reach: float,
    line: Floats,
    support: Indices,
    line_drift: float,
) -> tuple[float, float]:
    """Carry sensitivities through a pivot. Returns the new `spent`, and the largest bound that it wrote.

    Let T[i, j] be the rate of active i in inactive j, so the line is T[:, incoming], and α = T[outgoing, incoming].
    The pivot gives T'[i, j] = T[i, j] - T[i, incoming] T[outgoing, j] / α and T'[incoming, j] = T[outgoing, j] / α;
    for the newly inactive j = outgoing, read T[i, j] as 0 and T[outgoing, j] as 1. `reach` bounds |T[outgoing, j]|
    over the rows j. It comes from a fresh solve and not from an old bound, which is why bounds add up rather than
    multiply. So with g >= reach / |α|, the greatest rate σ[i] in an inactive row grows by at most |T[i, incoming]| g.

    The line's drift ε lies on inactive rows, so |T[i, incoming]| <= |midpoint| + radius + σ[i] ε, and

        σ'[i] <= σ[i] (1 + ε g) + (|midpoint| + radius) g.

    The first factor is common to all, and is gathered in `spent` >= 1. What holds from pivot to pivot is
    σ[i] <= sensitivity[i] * spent / HEADROOM. The caller must rescale once `spent` exceeds HEADROOM.
    An active row also has the rate 1 in itself, so no bound is set below 1.
    """
    element = least_magnitude(line[0, outgoing], up(line[1, outgoing] + sensitivity[outgoing] * line_drift))
    growth = up(reach / element)
    padded = up(HEADROOM * growth)
    padded = padded if padded < np.inf else np.inf
    largest, rates, rate_radii = to_ordinal(max(padded, 1.0)), line[0], line[1]
    for block in support:
        for i in range(*block_span(block, len(rates))):
            bound = up(sensitivity[i] + (abs(rates[i]) + rate_radii[i]) * padded)
            sensitivity[i] = bound = bound if bound < np.inf else np.inf
            largest = max(largest, to_ordinal(bound))
    sensitivity[incoming], sensitivity[outgoing] = max(padded, 1.0), 0.0
    return up(spent * up(1.0 + line_drift * growth)), from_ordinal(largest)


@compiled
def rescale(sensitivity: Floats, spent: float) -> None:
    """Multiply `spent` into the sensitivities, after which it may be taken as 1."""
    for i in range(len(sensitivity)):
        bound = up(sensitivity[i] * spent)
        sensitivity[i] = 0.0 if sensitivity[i] == 0.0 else bound if bound < np.inf else np.inf


@compiled
def note_largest(largest: Floats, line: Floats, support: Indices) -> None:
    """Raise `largest` to |midpoint| + radius of the line, rounded to nearest."""
    for block in support:
        for i in range(*block_span(block, len(largest))):
            bound = abs(line[0, i]) + line[1, i]
            largest[i] = max(largest[i], bound if bound < np.inf else np.inf)


@compiled
def column_norms(starts: Indices, high: Floats, is_row: Flags) -> Floats:
    """Per constraint, at least the 1-norm of its column in M, or of its unit vector if it is a row.

    An entry exceeds its high part by at most U of its size or by 2**-1074, which `up` has room for.
    """
    norms = np.empty(len(is_row))
    for j in range(len(is_row)):
        norm = 1.0 if is_row[j] else 0.0
        for entry in range(starts[j], starts[j + 1]):
            norm += abs(high[entry])
        norms[j] = up(norm)
    return norms


@compiled
def widen(local: Floats, sensitivity: Floats, drift: float, active: Flags) -> Floats:
    """Plain balls around the true values."""
    balls = np.empty((2, len(active)))
    for i in range(len(active)):
        middle, radius = local[0, i], up(local[1, i] + sensitivity[i] * drift)
        balls[0, i], balls[1, i] = middle if active[i] else 0.0, radius if active[i] else 0.0
    return balls
