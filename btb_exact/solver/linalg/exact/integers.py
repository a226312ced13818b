"""Rational reconstruction, and linear systems with their denominators cleared. `dense` and `lifting` use them.

Reconstruction finds the fraction of small denominator that matches the known digits of a number (Wang, 1981). Here it
is a reduction of a two-dimensional lattice, which FLINT does in quasi-linear time.
"""

import math
import random
from collections.abc import Collection, Mapping, Sequence
from operator import mul

from flint import fmpq, fmpz, fmpz_mat

from btb_exact.solver.control import checkpoint
from btb_exact.solver.linalg.matrix import ZERO, Scaled, SparseVector

_SURPLUS_BITS = 20  # A match counts if its numbers are this much shorter than those of a match by chance.
_MISSING_BITS = 768
"""How many leading bits are searched for a factor that a known denominator lacks."""


class IntegerSystem:
    """A matrix in integers: each row is multiplied by its entry of `multiples`, and columns are numbered from zero."""

    def __init__(self, rows: Mapping[int, SparseVector], columns: Collection[int]) -> None:
        self.rows, self.columns = list(rows), list(columns)
        position = {j: k for k, j in enumerate(self.columns)}
        self.indices = [[position[j] for j in row] for row in rows.values()]
        cleared = [without_denominators(row.values()) for row in rows.values()]
        self.entries = [entries for entries, _ in cleared]
        self.multiples = [factor for _, factor in cleared]
        self.row_bits = [max(map(int.bit_length, entries), default=0) for entries in self.entries]

    def determinant_bits(self) -> int:
        """Return Hadamard's bound on the number of bits in the determinant."""
        return sum(self.row_bits) + sum(len(row).bit_length() + 1 for row in self.entries) // 2

    def target(self, rhs: SparseVector) -> tuple[list[int], int]:
        """Return the right-hand side of these rows in integers, and the number that it was multiplied by."""
        return without_denominators([rhs.get(i, ZERO) * f for i, f in zip(self.rows, self.multiples, strict=True)])

    def times(self, vector: Sequence[int | fmpz]) -> list[int | fmpz]:
        at = vector.__getitem__
        return [sum(map(mul, map(at, indices), row)) for indices, row in zip(self.indices, self.entries, strict=True)]

    def is_solved_by(self, numerators: Sequence[fmpz], denominator: fmpz, target: Sequence[int]) -> bool:
        checkpoint()
        return self.times(numerators) == [denominator * value for value in target]


def without_denominators(values: Collection[fmpq]) -> tuple[list[int], int]:
    denominators = [int(value.q) for value in values]
    common = math.lcm(*set(denominators))
    return [int(value.p) * (common // q) for value, q in zip(values, denominators, strict=True)], common


def as_scaled(indices: Sequence[int], numerators: Sequence[fmpz], denominator: fmpz) -> Scaled:
    return Scaled({j: fmpq(x) for j, x in zip(indices, numerators, strict=True) if x}, fmpq(denominator))


def probe_weights(size: int) -> list[int]:
    """Return weights for a *probe*: a random sum of the unknowns, which most likely has their common denominator."""
    source = random.Random(0)
    return [1 + source.getrandbits(10) for _ in range(size)]


def find_denominator(approximation: fmpz, modulus: fmpz, error: fmpz | int) -> fmpz | None:
    """Return the denominator of a fraction that matches (approximation ± error) / modulus far better than chance."""
    residue, weighted = fmpz_mat([[modulus, 0], [approximation % modulus, error]]).lll().tolist()[0]
    by_chance = (modulus.bit_length() + error.bit_length()) // 2
    if max(residue.bit_length(), weighted.bit_length()) >= by_chance - _SURPLUS_BITS:
        return None
    return abs(weighted) // error or None


def extend_denominator(known: fmpz, approximation: fmpz, modulus: fmpz, error: fmpz | int) -> fmpz | None:
    """Reconstruct a denominator that is `known` but for a small factor, which takes only half the digits.

    Solutions with one matrix, or its transpose, have nearly the same denominator: that of the inverse.
    """
    dropped = max(0, modulus.bit_length() - _MISSING_BITS)
    if (error * known).bit_length() > dropped:
        return None
    factor = find_denominator((approximation * known % modulus) >> dropped, modulus >> dropped, 4)
    return factor and factor * known
