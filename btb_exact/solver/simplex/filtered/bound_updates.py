"""Hypersparse updates of the error bounds: a pivot skips the constraints that it does not touch. See `balls` first.

A float solve is never exact, so strictly every value moves at every pivot. That share of the error is kept in one
number per vector, as a backward error. *Local* balls with a *residual bound* contain the exact values for some
right-hand side that differs from the true one, on any rows, by at most that bound in the 1-norm. The *inverse bound* of
constraint i is at least the magnitude of each entry in row i of the basis inverse, so

    |true value i - midpoint i| <= radius i + inverse_bounds[i] * residual bound.

The residual bound does not refer to the basis, so a pivot only adds to it. Nonbasic balls are never read.

A tableau column is held in that form too. Constraints are handled in *blocks* of consecutive ones, by loops that
compile to vector instructions. A tableau column is 0 ± 0 outside the blocks of its *support*. The matrix M is that of
`systems`, and `starts`, `rows`, `high` and `is_row` are its fields. U is the unit roundoff, and `up` rounds upwards.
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
from btb_exact.solver.simplex.filtered.balls import TINY, U, divide, least_magnitude, less_product, up

HEADROOM = 1.0625
"""Every inverse bound is too large by this factor, so that a growth common to all need not be applied at once."""


@compiled
def enclose_column(
    starts: Indices,
    rows: Places,
    high: Floats,
    is_row: Flags,
    basic: Flags,
    constraint: int,
    places: Indices,
    guess: Floats,
    column: Floats,
    support: Indices,
    old_count: int,
) -> tuple[int, float, float]:
    """Overwrite `column` and `support` with those of a nonbasic constraint, given any guess at the unknowns.

    Returns the length of the support, the residual bound, and the largest unknown in magnitude. The residual bound lies
    on nonbasic rows, and the support includes the constraint's own block. `support` has room for all blocks, and its
    first `old_count` entries are those of the column that is overwritten. `guess` holds the unknowns at `places`.

    As in `balls.enclose`, the guess x is exact for a right-hand side that is off by s = rhs - M x on the nonbasic rows,
    and s holds the values of the basic ones. But s is summed in plain doubles, and only where it has terms. A column as
    right-hand side is one more term, with x = -1. Each term is one fused multiply-add, which is off by at most U times
    the new total, and leaves out the entry's low part, at most U times the product. The radius gathers those two
    magnitudes. Underflows, in an entry or in a product, add less than TINY (1 + ‖x‖₁).
    """
    size, middles, radii = len(basic), column[0], column[1]
    for k in range(old_count):
        for i in range(*block_span(support[k], size)):
            middles[i] = radii[i] = 0.0
    is_touched, norm, largest = np.zeros(len(support), np.bool_), 1.0, 0.0
    is_touched[constraint // BLOCK] = True
    middles[constraint] = 1.0 if is_row[constraint] else 0.0
    for k in range(-1, len(places)):
        j, x = (np.uint64(constraint), -1.0) if k < 0 else (np.uint64(places[k]), guess[k])
        if k >= 0:
            if is_row[j] or not basic[j] or middles[j] != 0.0:
                continue
            middles[j], is_touched[j // np.uint64(BLOCK)], largest = x, True, max(largest, abs(x))
        norm += abs(x)
        for entry in range(np.uint64(starts[j]), np.uint64(starts[j + np.uint64(1)])):
            row, coefficient = np.uint64(rows[entry]), high[entry]
            is_touched[row // np.uint64(BLOCK)] = True
            middles[row] = total = fused_multiply_add(-coefficient, x, middles[row])
            radii[row] += abs(total) + abs(coefficient * x)

    count, residuals = 0, np.zeros(BLOCK)
    for block in range(len(support)):
        if is_touched[block]:
            support[count] = block
            count += 1
            begin, stop = block_span(block, size)
            for i in range(begin, stop):
                middle, radius, is_basic = middles[i], up(U * radii[i] + TINY * norm), basic[i]
                residuals[i - begin] += 0.0 if is_basic else abs(middle) + radius
                middles[i], radii[i] = middle if is_basic else 0.0, radius if is_basic else 0.0
    residual = 0.0
    for part in residuals:
        residual += part
    return count, up(residual), largest if norm < np.inf else np.inf


@compiled
def exchange(
    values: Floats,
    residual: float,
    outgoing: int,
    incoming: int,
    outgoing_norm: float,
    column: Floats,
    support: Indices,
    column_residual: float,
) -> float:
    """Update local balls for a pivot, given the tableau column of `incoming`. Returns their new residual bound.

    Let z and ζ be the exact vectors inside `values` and `column`, and t = z[outgoing] / ζ[outgoing]. Then z - t ζ, with
    t at `incoming`, is zero at `outgoing`, so it holds the new basis's values for a right-hand side that is off by what
    z's was, less t times what ζ's was. The residual bound grows by |t| times the tableau column's.

    The radius of z[outgoing] passes through t into all the support, and so compounds from pivot to pivot. Where that is
    cheap, z[outgoing] is first moved to its midpoint. A change δ in one value is a change in the right-hand side of δ
    times a unit vector or a column of M, whose 1-norm is at most `outgoing_norm`.
    """
    top, radius = values[0, outgoing], values[1, outgoing]
    if radius * outgoing_norm <= residual / 16.0 + abs(top / column[0, outgoing]) * column_residual:
        residual, radius = up(residual + radius * outgoing_norm), 0.0
    step, step_radius = divide(top, radius, column[0, outgoing], column[1, outgoing])
    middles, radii, rates, rate_radii = values[0], values[1], column[0], column[1]
    for block in support:
        for i in range(*block_span(block, len(middles))):
            middles[i], radii[i] = less_product(middles[i], radii[i], step, step_radius, rates[i], rate_radii[i])
    values[0, incoming], values[1, incoming] = step, step_radius
    values[0, outgoing], values[1, outgoing] = 0.0, 0.0
    return up(residual + up(abs(step) + step_radius) * column_residual)


@compiled
def update_inverse_bounds(
    inverse_bounds: Floats,
    shared_growth: float,
    outgoing: int,
    incoming: int,
    largest_entry: float,
    column: Floats,
    support: Indices,
    column_residual: float,
) -> tuple[float, float]:
    """Update the inverse bounds for a pivot. Returns the new `shared_growth`, and the largest bound that it wrote.

    Let T[i, j] be the rate of basic i in nonbasic j, so `column` is T[:, incoming], and α = T[outgoing, incoming].
    The pivot gives T'[i, j] = T[i, j] - T[i, incoming] T[outgoing, j] / α and T'[incoming, j] = T[outgoing, j] / α;
    for the newly nonbasic j = outgoing, read T[i, j] as 0 and T[outgoing, j] as 1. `largest_entry` bounds
    |T[outgoing, j]| over the rows j. It comes from a fresh solve, which is why bounds add up rather than multiply.
    So with g >= largest_entry / |α|, the greatest rate σ[i] in a nonbasic row grows by at most |T[i, incoming]| g.

    The column's residual bound ε lies on nonbasic rows, so |T[i, incoming]| <= |midpoint| + radius + σ[i] ε, and

        σ'[i] <= σ[i] (1 + ε g) + (|midpoint| + radius) g.

    The first factor is common to all, and is gathered in `shared_growth` >= 1. What holds from pivot to pivot is
    σ[i] <= inverse_bounds[i] * shared_growth / HEADROOM. The caller must rescale once `shared_growth` exceeds
    HEADROOM. A basic row also has the rate 1 in itself, so no bound is set below 1.
    """
    element = least_magnitude(column[0, outgoing], up(column[1, outgoing] + inverse_bounds[outgoing] * column_residual))
    growth = up(largest_entry / element)
    padded = up(HEADROOM * growth)
    padded = padded if padded < np.inf else np.inf
    largest, rates, rate_radii = to_ordinal(max(padded, 1.0)), column[0], column[1]
    for block in support:
        for i in range(*block_span(block, len(rates))):
            bound = up(inverse_bounds[i] + (abs(rates[i]) + rate_radii[i]) * padded)
            inverse_bounds[i] = bound = bound if bound < np.inf else np.inf
            largest = max(largest, to_ordinal(bound))
    inverse_bounds[incoming], inverse_bounds[outgoing] = max(padded, 1.0), 0.0
    return up(shared_growth * up(1.0 + column_residual * growth)), from_ordinal(largest)


@compiled
def rescale(inverse_bounds: Floats, shared_growth: float) -> None:
    """Multiply `shared_growth` into the inverse bounds, after which it may be taken as 1."""
    for i in range(len(inverse_bounds)):
        bound = up(inverse_bounds[i] * shared_growth)
        inverse_bounds[i] = 0.0 if inverse_bounds[i] == 0.0 else bound if bound < np.inf else np.inf


@compiled
def note_largest(largest: Floats, column: Floats, support: Indices) -> None:
    """Raise each entry of `largest` to at least the tableau column's |midpoint| + radius, rounded to nearest."""
    for block in support:
        for i in range(*block_span(block, len(largest))):
            bound = abs(column[0, i]) + column[1, i]
            largest[i] = max(largest[i], bound if bound < np.inf else np.inf)


@compiled
def column_norms(starts: Indices, high: Floats, is_row: Flags) -> Floats:
    """Bound the 1-norm of each constraint's column in M, or of its unit vector if it is a row.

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
def widen(local: Floats, inverse_bounds: Floats, residual: float, basic: Flags) -> Floats:
    """Turn local balls into plain balls around the true values."""
    balls = np.empty((2, len(basic)))
    for i in range(len(basic)):
        middle, radius = local[0, i], up(local[1, i] + inverse_bounds[i] * residual)
        balls[0, i], balls[1, i] = middle if basic[i] else 0.0, radius if basic[i] else 0.0
    return balls
