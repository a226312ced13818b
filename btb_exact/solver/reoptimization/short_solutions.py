"""Exact solves with a basis that is already factored in floats, by iterative refinement and rational reconstruction.

This is the method of `linalg.exact.lifting` with nothing to set up. Its residuals are Python's integers, so it suits
solutions of a few hundred bits, and gives up on longer ones. A solution is returned only if it multiplies back exactly.
"""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from btb_exact.solver.linalg.scaling import Floats, Integers

_LongIntegers = NDArray[Any]

LONGEST_BITS = 400
"""The longest denominator that is looked for. Finding it takes twice as many bits of the solution."""
_STEP_BITS = 52  # Each step of refinement takes the fraction bits of one double.
_to_integers = np.frompyfunc(int, 1, 1)


class Triplets(NamedTuple):
    """A sparse matrix that has values[k] / denominator in row rows[k] and column columns[k]."""

    rows: Integers = np.zeros(0, dtype=np.int64)
    columns: Integers = np.zeros(0, dtype=np.int64)
    values: _LongIntegers = np.zeros(0, dtype=object)
    denominator: int = 1

    def extended(self, entries: Sequence[tuple[int, int, Fraction]]) -> "Triplets":
        if not entries:
            return self
        rows, columns, values = zip(*entries, strict=True)
        numerators, common = _over_one_denominator(values, self.denominator)
        old = self.values if common == self.denominator else self.values * (common // self.denominator)
        parts = (self.rows, rows), (self.columns, columns), (old, numerators)
        return Triplets(*map(np.concatenate, parts), common)  # type: ignore[call-arg, arg-type]

    def submatrix(self, columns: Integers, width: int) -> "Triplets":
        """Take these columns, in this order."""
        places = np.full(width, -1)
        places[columns] = np.arange(len(columns))
        places = places[self.columns]
        taken = places >= 0
        return Triplets(self.rows[taken], places[taken], self.values[taken], self.denominator)

    def transposed(self) -> "Triplets":
        return Triplets(self.columns, self.rows, self.values, self.denominator)

    def times(self, vector: _LongIntegers, height: int) -> _LongIntegers:
        """Multiply by the values alone, without the denominator."""
        used, total = vector.astype(bool)[self.columns], np.zeros(height, dtype=object)
        np.add.at(total, self.rows[used], self.values[used] * vector[self.columns[used]])
        return total


def to_integers(vector: Mapping[int, Fraction], size: int) -> tuple[_LongIntegers, int]:
    """Return a sparse vector as a dense one of integers, with their common denominator."""
    dense = np.zeros(size, dtype=object)
    dense[list(vector)], denominator = _over_one_denominator(vector.values())
    return dense, denominator


def solve_short(
    matrix: Triplets, target: _LongIntegers, scale: int, float_solve: Callable[[Floats], Floats]
) -> dict[int, Fraction] | None:
    """Return the nonzero entries of the x with matrix.values @ x = target / scale, or None if it is not found.

    `float_solve` solves with the matrix itself, which is its values over its denominator.
    """
    size, residual, estimate = len(target), target, 0 * target
    with suppress(OverflowError, ValueError), np.errstate(all="ignore"):  # A number may leave the range of a double.
        for bits in range(0, 2 * LONGEST_BITS, _STEP_BITS):
            correction = float_solve(residual.astype(float) / float(matrix.denominator))
            error = 2 * int(np.abs(correction).max()) + 2
            if bits and (denominator := _common_denominator(estimate.tolist(), 1 << bits, error)):
                numerators = (estimate * denominator + (1 << bits - 1)) >> bits
                if (matrix.times(numerators, size) == target * denominator).all():
                    entries = numerators.tolist()
                    reduced = {x: Fraction(x, denominator * scale) for x in set(entries)}
                    return {k: reduced[x] for k, x in enumerate(entries) if x}
            digits = np.asarray(_to_integers(np.rint(correction * 2.0**_STEP_BITS)))
            estimate = (estimate << _STEP_BITS) + digits
            residual = (residual << _STEP_BITS) - matrix.times(digits, size)
    return None


def _common_denominator(estimates: list[int], unit: int, error: int) -> int | None:
    """Find a short q that makes every (estimate ± error) / unit a multiple of 1 / q, by continued fractions."""
    common = 1
    for estimate in set(estimates):
        slack = error * common
        if (remainder := estimate * common % unit) > slack and unit - remainder > slack:
            divisor, previous, factor = unit, 0, 1
            while remainder > factor * slack:
                quotient, left = divmod(divisor, remainder)
                divisor, remainder, previous, factor = remainder, left, factor, previous + quotient * factor
            if 16 * factor * factor * slack > unit:  # Any number is this close to a fraction that long.
                return None
            common *= factor
    return common


def _over_one_denominator(values: Collection[Fraction], start: int = 1) -> tuple[_LongIntegers, int]:
    ratios = [value.as_integer_ratio() for value in values]
    common = math.lcm(start, *{q for _, q in ratios})
    return np.array([p * (common // q) for p, q in ratios], dtype=object), common
