"""Iterative refinement with exact residuals, which decides a close ratio test without an exact solve.

Doubles propose one correction after another, and the guess and its residual s are kept exactly. As in step 2 of
`balls.enclose`, value i is then off by at most inverse_bounds[i] times the 1-norm of s over the nonbasic rows. No other
error arises, since all that follows is rational too. The numbers stay a few hundred bits long.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq

from btb_exact.solver.control import checkpoint
from btb_exact.solver.linalg.floating.compiled import Floats
from btb_exact.solver.linalg.matrix import ONE, ZERO, Matrix, SparseVector
from btb_exact.solver.linalg.rationals import ceil_log2, power_of_two, to_fmpq
from btb_exact.solver.simplex.filtered.block_bounds import NOBODY
from btb_exact.solver.simplex.filtered.enclosures import Enclosure
from btb_exact.solver.simplex.filtered.sparse_basis import SparseBasis
from btb_exact.solver.simplex.filtered.systems import DUAL, PRIMAL, RightHandSide, to_dense

# These steer effort only. A step gains up to 100 bits.
_MOST_STEPS = 6
_LEAST_GAIN = 2**16


class Interval(NamedTuple):
    low: fmpq
    high: fmpq


class RefinedValues:
    """Intervals around the `wanted` values of one system, for one right-hand side."""

    def __init__(
        self, matrix: Matrix, floats: SparseBasis, system: int, rhs: SparseVector, wanted: Sequence[int]
    ) -> None:
        self._matrix, self._floats, self._system = matrix, floats, system
        self._nonbasic_rows = np.flatnonzero(floats.systems[system].is_row & ~floats.basic[system]).tolist()
        # A row holds its entry of rhs - M x, and a column its entry of x.
        self._entries = {i: rhs.get(i, ZERO) for i in (*self._nonbasic_rows, *wanted)}
        self._norm = self._residual_norm()

    def improve(self) -> bool:
        """Add one correction, and tell whether it helped. The intervals are valid either way."""
        checkpoint()
        if not (before := self._norm):
            return True
        entries, size = self._entries, self._matrix.height + self._matrix.width
        scale = power_of_two(ceil_log2(before))
        residual = to_dense({i: entries[i] / scale for i in self._nonbasic_rows}, size)
        correction = Enclosure(self._floats, self._system, np.zeros(size), residual, rounds=3).unknowns
        if not np.isfinite(correction).all():
            return False
        places = np.flatnonzero(correction[0])
        for j, high, low in zip(places.tolist(), *correction[:, places].tolist(), strict=True):
            step = (to_fmpq(high) + to_fmpq(low)) * scale
            if j in entries:
                entries[j] += step
            offset, sign, column = _column(self._matrix, j)
            step *= sign
            for i, a in column.items():
                if offset + i in entries:
                    entries[offset + i] -= a * step
        self._norm = self._residual_norm()
        return bool(self._norm * _LEAST_GAIN < before)

    def interval(self, constraint: int, inverse_bounds: float) -> Interval:
        middle, radius = self._entries[constraint], to_fmpq(inverse_bounds) * self._norm
        return Interval(middle - radius, middle + radius)

    def _residual_norm(self) -> fmpq:
        return sum((abs(self._entries[i]) for i in self._nonbasic_rows), ZERO)


class PreciseRatios:
    """Decides one test. `rhs` holds each system's right-hand side at the start, and at the end if that moves."""

    def __init__(
        self,
        matrix: Matrix,
        floats: SparseBasis,
        inverse_bounds: Sequence[Floats],
        rhs: Sequence[Sequence[RightHandSide]],
    ) -> None:
        self._matrix, self._floats, self._inverse_bounds, self._rhs = matrix, floats, inverse_bounds, rhs

    def winner(self, event: int | None, candidates: list[int]) -> int | None:
        """Return the candidate that alone has the least ratio, NOBODY if none has a ratio, or None if doubt remains."""
        self._ends: dict[int, list[RefinedValues]] = {}
        involved = candidates if event is None or min(map(len, self._rhs)) < 2 else [*candidates, event]
        for system in PRIMAL, DUAL:
            if wanted := [i for i in involved if self._floats.system_of(i) == system]:
                if not self._inverse_bounds[system][wanted].max() < math.inf:
                    return None
                vectors = [rhs.exact for rhs in self._rhs[system]]
                if event is not None and self._floats.system_of(event) != system:
                    vectors.append(self._column_rhs(system, event))
                self._ends[system] = [RefinedValues(self._matrix, self._floats, system, rhs, wanted) for rhs in vectors]
        for _ in range(_MOST_STEPS):
            if not all(refinement.improve() for ends in self._ends.values() for refinement in ends):
                return None
            if (fractions := self._fractions(event, candidates)) and (winner := least_fraction(fractions)) is not None:
                return winner
        return None

    def _fractions(self, event: int | None, candidates: list[int]) -> dict[int, tuple[Interval, Interval]] | None:
        """Enclose the ratios that `ExactRatios.of` defines. Returns None while the event's position is in doubt."""
        fractions = {}
        for i in candidates:
            top, *middle, last = self._intervals(i)
            if event is not None and middle:
                start, end = self._intervals(event)
                if not end.high < 0:
                    return None
                moves = [s / -e * value for s in start for e in end for value in middle[0]]
                top = Interval(top.low + min(moves), top.high + max(moves))
            fractions[i] = top, Interval(-last.high, -last.low) if event is None else last
        return fractions

    def _intervals(self, constraint: int) -> list[Interval]:
        system = self._floats.system_of(constraint)
        return [end.interval(constraint, self._inverse_bounds[system].item(constraint)) for end in self._ends[system]]

    def _column_rhs(self, system: int, constraint: int) -> SparseVector:
        if self._floats.systems[system].is_row[constraint]:
            return {constraint: ONE}
        offset, sign, column = _column(self._matrix, constraint)
        return {offset + i: sign * a for i, a in column.items()}


def least_fraction(fractions: dict[int, tuple[Interval, Interval]]) -> int | None:
    """Find the winner by the rule of `balls.ratio_below` and `balls.ratio_above`, with no rounding."""
    lowest = {i: max(top.low, ZERO) / bottom.high for i, (top, bottom) in fractions.items() if bottom.high > 0}
    if not lowest:
        return NOBODY
    best = min(lowest, key=lowest.__getitem__)
    top, bottom = fractions[best]
    del lowest[best]
    return best if bottom.low > 0 and all(top.high / bottom.low < other for other in lowest.values()) else None


def _column(matrix: Matrix, constraint: int) -> tuple[int, int, SparseVector]:
    """Return the constraint's column of M, in the system where it has one, as (index offset, sign, entries)."""
    n = matrix.height
    return (n, -1, matrix.rows[constraint]) if constraint < n else (0, 1, matrix.columns[constraint - n])
