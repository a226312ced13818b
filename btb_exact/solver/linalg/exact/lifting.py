"""Exact sparse solves by numeric lifting (Wan, 2006): iterative refinement, then rational reconstruction.

It is long division with a matrix as the divisor.
Each step lets the float factors propose the next digit of every unknown, and subtracts its effect from an exact
integer remainder. The digits determine the rational solution once there are about twice
as many as its denominator has. A candidate is returned only after it is multiplied back exactly, so the floats
affect whether an answer is found and never what it is.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, islice

import numpy as np
from flint import fmpq, fmpz
from numpy.typing import NDArray

from btb_exact.solver.control import announce, checkpoint, spend
from btb_exact.solver.linalg.exact.integers import (
    IntegerSystem,
    as_scaled,
    extend_denominator,
    find_denominator,
    probe_weights,
)
from btb_exact.solver.linalg.floating.highs_lu import FloatFactors
from btb_exact.solver.linalg.matrix import Scaled, SingularMatrix, SparseVector, transpose
from btb_exact.solver.linalg.rationals import power_of_two
from btb_exact.solver.linalg.scaling import Floats, Integers, balance

_DIGIT_BITS = (24, 16, 8)
"""The lengths of a digit, in whole bytes. The worse the conditioning, the fewer bits of a float solve are right."""
_WIDEST_ENTRY = 600
"""With entries of more bits than this, remainders would leave the range of a double."""
_SPARE_BITS = 64  # This margin keeps the error of the last digits from spoiling a reconstruction.


class Lifting:
    """Solves with one square matrix, given as {row: {column: nonzero}}, or with its transpose.

    A solve returns None if doubles are too coarse for the matrix. With `precision`, it stops that many bits after
    the point, and its result is only an estimate.
    """

    def __init__(self, rows: Mapping[int, SparseVector], columns: Collection[int]) -> None:
        self._rows, self._columns = rows, sorted(columns)
        self._direct = _Division(IntegerSystem(rows, self._columns))
        self._known = fmpz(1)
        self._factors = self._direct.factors()

    def solve(self, rhs: SparseVector, precision: int | None = None) -> Scaled | None:
        if self._factors is None:
            return None
        return self._divide(self._direct, self._factors.solve, rhs, precision)

    def solve_transposed(self, rhs: SparseVector, precision: int | None = None) -> Scaled | None:
        if (factors := self._factors) is None or not self._transposed.fits_doubles:
            return None
        before, after = 1 / self._transposed.row_scales(), self._direct.row_scales()
        return self._divide(self._transposed, lambda b: factors.solve_transposed(b * before) * after, rhs, precision)

    @cached_property
    def _transposed(self) -> "_Division":
        return _Division(IntegerSystem(transpose(self._rows, self._columns), self._rows))

    def _divide(
        self, division: "_Division", solve: Callable[[Floats], Floats], rhs: SparseVector, precision: int | None
    ) -> Scaled | None:
        system = division.system
        if precision is not None:  # Long denominators would spread to every unknown.
            unit = fmpz(1) << 2 * precision
            rhs = {i: b if b.q < unit else fmpq((b * unit).floor(), unit) for i, b in rhs.items()}
        target, scale = system.target(rhs)
        for bits in _DIGIT_BITS:
            if precision is not None:
                if found := division.estimate(solve, target, bits, precision):
                    return as_scaled(system.columns, found[0], found[1] * scale)
                continue
            for numerators, denominator in division.candidates(solve, target, bits, self._known):
                if system.is_solved_by(numerators, denominator, target):
                    self._known = max(self._known, denominator)
                    return as_scaled(system.columns, numerators, denominator * scale)
        return None


class BalancedLifting:
    """Lifting after `balance`, for a matrix whose entries differ too much in size for doubles to solve with."""

    def __init__(self, rows: Mapping[int, SparseVector], columns: Collection[int]) -> None:
        position = {j: k for k, j in enumerate(columns)}
        entries = [
            (i, position[j], a.p.bit_length() - a.q.bit_length())
            for i, row in enumerate(rows.values())
            for j, a in row.items()
        ]
        row_of, column_of, sizes = np.array(entries, dtype=np.int64).T
        self._by_row, self._by_column = (
            dict(zip(names, map(power_of_two, exponents.tolist()), strict=True))
            for names, exponents in zip((rows, columns), balance(row_of, column_of, sizes, len(rows)), strict=True)
        )
        balanced = {i: {j: a * self._by_row[i] * self._by_column[j] for j, a in row.items()} for i, row in rows.items()}
        self._lifting = Lifting(balanced, columns)

    def solve(self, rhs: SparseVector, precision: int | None = None) -> Scaled | None:
        found = self._lifting.solve(_scaled(rhs, self._by_row), precision)
        return found and Scaled(_scaled(found.entries, self._by_column), found.scale)

    def solve_transposed(self, rhs: SparseVector, precision: int | None = None) -> Scaled | None:
        found = self._lifting.solve_transposed(_scaled(rhs, self._by_column), precision)
        return found and Scaled(_scaled(found.entries, self._by_row), found.scale)


def _scaled(vector: SparseVector, factors: SparseVector) -> SparseVector:
    return {k: value * factors[k] for k, value in vector.items() if k in factors}


class _Division:
    """The digits of one system's solutions. `solve` is a float solve with the matrix of its `factors`."""

    def __init__(self, system: IntegerSystem) -> None:
        self.system = system
        self._entries = list(chain.from_iterable(system.entries))
        self._indices = np.array(list(chain.from_iterable(system.indices)), dtype=np.int64)
        self._starts = np.cumsum([0, *map(len, system.entries)], dtype=np.int64)
        self._row_bits = np.array(system.row_bits)
        self._layers: dict[int, _Layers] = {}
        widest = max(*system.row_bits, *map(int.bit_length, system.multiples))
        self.fits_doubles = min(system.row_bits) > 0 and widest <= _WIDEST_ENTRY

    def factors(self) -> FloatFactors | None:
        """Factor the matrix in doubles, with each row scaled to a largest entry near one."""
        if not self.fits_doubles:
            return None
        values = np.ldexp(np.array(self._entries, dtype=float), -np.repeat(self._row_bits, np.diff(self._starts)))
        try:
            return FloatFactors(self._starts, self._indices, values)
        except SingularMatrix:
            return None

    def row_scales(self) -> Floats:
        """Return the factor that takes each rational row to the scaled row that `factors` uses."""
        scales: Floats = np.ldexp(np.array(self.system.multiples, dtype=float), -self._row_bits)
        return scales

    def estimate(
        self, solve: Callable[[Floats], Floats], target: list[int], bits: int, precision: int
    ) -> tuple[list[fmpz], fmpz] | None:
        target_digits, places = _split(target, bits), -(-precision // bits)
        count = len(target_digits) + _guard(bits) + places
        digits = list(islice(self._digits(solve, target_digits, bits), count))
        return (_join(digits, bits), fmpz(1) << (places * bits)) if len(digits) == count else None

    def candidates(
        self, solve: Callable[[Floats], Floats], target: list[int], bits: int, known: fmpz
    ) -> Iterator[tuple[list[fmpz], fmpz]]:
        """Guess the common denominator from a random sum of the unknowns, whenever the digits have grown enough."""
        weights = np.array(probe_weights(len(target)), dtype=np.int64)
        error = int(weights.sum()) << 6
        target_digits = _split(target, bits)
        whole_digits = len(target_digits) + _guard(bits)
        enough = 2 * self.system.determinant_bits() + 16 * _SPARE_BITS
        digits, probe, next_attempt = [], fmpz(0), 4 * _SPARE_BITS
        for digit in self._digits(solve, target_digits, bits):
            digits.append(digit)
            probe = (probe << bits) + int(weights @ digit)
            precision = (len(digits) - whole_digits) * bits
            if precision < next_attempt:
                continue
            next_attempt = precision * 17 // 16
            announce(f"solving exactly: {precision:,} bits so far")
            unit = fmpz(1) << precision
            if denominator := extend_denominator(known, probe, unit, error) or find_denominator(probe, unit, error):
                # Rounding denominator * x to an integer needs far fewer digits than finding the denominator did.
                kept = min(precision, denominator.bit_length() + 4 * _SPARE_BITS) // bits
                if found := _numerators(_join(digits[: whole_digits + kept], bits), kept * bits, denominator):
                    yield found
            if precision > enough:
                return

    def _digits(
        self, solve: Callable[[Floats], Floats], target_digits: Integers, bits: int
    ) -> Iterator[NDArray[np.int32]]:
        """Yield signed digits of the solution, most significant first, for as long as the remainder stays small."""
        if bits not in self._layers:
            self._layers[bits] = _Layers(_split(self._entries, bits), self._indices, self._starts)
        size, guard, layers = len(self._row_bits), _guard(bits), self._layers[bits]
        # Keeps the products inside int64; a digit much beyond the base means that the floats have lost track.
        largest_digit = min(2 ** (bits + 6), 2**61 // layers.largest_row_sum)
        remainder = np.zeros((layers.count + 2 * guard + 1, size), dtype=np.int64)
        place_values = np.ldexp(1.0, bits * (np.arange(len(remainder)) - guard)[:, None] - self._row_bits)
        pending = list(target_digits)
        while not remainder[-1].any():
            spend(100 + size + len(self._entries) / 30)
            remainder[1:] = remainder[:-1]
            remainder[0] = pending.pop() if pending else 0
            proposal = np.rint(solve(np.einsum("ij,ij->j", remainder, place_values)))
            if not np.abs(proposal).max() < largest_digit:
                return
            digit: Integers = proposal.astype(np.int64)
            layers.subtract_product(remainder[guard:], digit)
            # Digits balanced about zero leave no large terms that cancel when the remainder is read as a float.
            for place in range(guard, len(remainder) - 1):
                carry = (remainder[place] + (1 << (bits - 1))) >> bits
                remainder[place] -= carry << bits
                remainder[place + 1] += carry
            yield digit.astype(np.int32)


class _Layers:
    """An integer matrix as one sparse matrix for each digit of its entries, the least significant first."""

    def __init__(self, digits: Integers, indices: Integers, starts: Integers) -> None:
        size = len(starts) - 1
        self.count = len(digits)
        layer, entry = np.nonzero(digits)
        self._values, self._indices = digits[layer, entry], indices[entry]
        rows = np.repeat(np.arange(size), np.diff(starts))
        self._places, self._starts = np.unique(layer * size + rows[entry], return_index=True)
        self.largest_row_sum = int(np.add.reduceat(np.abs(self._values), self._starts).max())

    def subtract_product(self, total: Integers, vector: Integers) -> None:
        """`total` has a row for each layer, and must be contiguous."""
        total.reshape(-1)[self._places] -= np.add.reduceat(self._values * vector.take(self._indices), self._starts)


def _guard(bits: int) -> int:
    """The matrix is shifted up by this many digits, so that bringing down a digit of the target is a small change."""
    return -(-_SPARE_BITS // bits)


def _split(values: Sequence[int], bits: int) -> Integers:
    """Split integers into digits: row l holds digit l of each value's magnitude, with the value's sign."""
    count = max(1, -(-max(map(int.bit_length, values)) // bits))
    raw = b"".join(abs(value).to_bytes(count * bits // 8, "little") for value in values)
    octets = np.frombuffer(raw, dtype=np.uint8).reshape(len(values), count, bits // 8)
    magnitudes: Integers = octets @ (256 ** np.arange(bits // 8, dtype=np.int64))
    return np.ascontiguousarray(magnitudes.T * np.array([-1 if value < 0 else 1 for value in values]))


def _join(digits: Sequence[NDArray[np.int32]], bits: int) -> list[fmpz]:
    """Assemble one integer for each unknown, from signed digits that come most significant first."""
    carry = np.zeros(len(digits[0]), dtype=np.int64)
    unsigned = np.empty((len(carry), len(digits)), dtype="<u4")
    for place, digit in enumerate(reversed(digits)):
        carry += digit
        unsigned[:, place] = carry & ((1 << bits) - 1)
        carry >>= bits
    octets = unsigned.view(np.uint8).reshape(len(carry), len(digits), 4)[:, :, : bits // 8]
    return [
        fmpz(int.from_bytes(row.tobytes(), "little") + (int(top) << (bits * len(digits))))
        for row, top in zip(octets, carry, strict=True)
    ]


def _numerators(approximations: list[fmpz], precision: int, denominator: fmpz) -> tuple[list[fmpz], fmpz] | None:
    """Round approximation * denominator / 2**precision, first adding any small factor that the denominator lacks."""
    half = fmpz(1) << (precision - 1)
    numerators: list[fmpz] = []
    for approximation in approximations:
        checkpoint()
        product = approximation * denominator
        numerator = (product + half) >> precision
        if (product - (numerator << precision)).bit_length() > denominator.bit_length() + 10:
            factor = find_denominator(product, half << 1, denominator << 6)
            if not factor:
                return None
            denominator *= factor
            numerators = [earlier * factor for earlier in numerators]
            numerator = (product * factor + half) >> precision
        numerators.append(numerator)
    return numerators, denominator
