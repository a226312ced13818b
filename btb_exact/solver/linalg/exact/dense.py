"""Exact dense solves by p-adic lifting (Dixon, 1982), in FLINT's matrices.

No float is involved, so the conditioning does not matter.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from operator import mul
from typing import cast

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, nmod_mat

from btb_exact.solver.control import checkpoint, spend
from btb_exact.solver.linalg.exact.integers import (
    IntegerSystem,
    as_scaled,
    extend_denominator,
    find_denominator,
    probe_weights,
    without_denominators,
)
from btb_exact.solver.linalg.matrix import ZERO, Scaled, SingularMatrix, SparseVector, transpose

_PRIME = 2**62 - 57
_ONE_CALL = 40
"""Up to this many rows, FLINT's own solve is the quicker, and too short to hold up a time limit."""
_SPARSE = 12
"""A product costs this many times more per entry in Python than in a dense matrix."""


class UnluckyPrime(ArithmeticError):
    """The matrix is singular modulo the prime, so most likely it is singular."""


def dense_factors(rows: Mapping[int, SparseVector], columns: Collection[int]) -> "DenseFactors":
    return (DenseFactors if len(rows) <= _ONE_CALL else PadicFactors)(rows, columns)


class DenseFactors:
    """A matrix in integers. Each solve is one call to FLINT, which suits a small one."""

    def __init__(self, rows: Mapping[int, SparseVector], columns: Collection[int]) -> None:
        self._system = IntegerSystem(rows, columns)
        self._matrix = _dense(self._system)
        if nmod_mat(self._matrix, _PRIME).rank() < len(rows) and not self._matrix.det():
            raise SingularMatrix

    def solve(self, rhs: SparseVector) -> Scaled:
        target, scale = self._system.target(rhs)
        numerators, denominator = self._solve(target, transposed=False)
        return as_scaled(self._system.columns, numerators, denominator * scale)

    def solve_transposed(self, rhs: SparseVector) -> Scaled:
        system = self._system
        target, scale = without_denominators([rhs.get(j, ZERO) for j in system.columns])
        numerators, denominator = self._solve(target, transposed=True)
        return as_scaled(system.rows, list(map(mul, numerators, system.multiples)), denominator * scale)

    def _solve(self, target: list[int], transposed: bool) -> tuple[list[fmpz], fmpz]:
        matrix = self._matrix.transpose() if transposed else self._matrix
        numerators, denominator = cast(fmpq_mat, matrix.solve(_column(target))).numer_denom()
        spend(len(target) ** 2 * denominator.bit_length() / 1000)
        return numerators.entries(), denominator


class PadicFactors(DenseFactors):
    """Dixon's lifting, a digit at a time, so that one inverse modulo a prime serves every solve and limits are kept."""

    def __init__(self, rows: Mapping[int, SparseVector], columns: Collection[int]) -> None:
        self._system = IntegerSystem(rows, columns)
        self._matrix = _dense(self._system)
        self._is_sparse = _SPARSE * sum(map(len, rows.values())) < len(rows) ** 2
        self._known = fmpz(1)
        try:
            self._inverse = nmod_mat(self._matrix, _PRIME).inv()
        except ZeroDivisionError:
            raise UnluckyPrime from None

    @cached_property
    def _transposed(self) -> tuple[IntegerSystem, fmpz_mat, nmod_mat]:
        system = self._system
        rows = {
            i: dict(zip(indices, map(fmpq, entries), strict=True))
            for i, (indices, entries) in enumerate(zip(system.indices, system.entries, strict=True))
        }
        positions = range(len(rows))
        return IntegerSystem(transpose(rows, positions), positions), self._matrix.transpose(), self._inverse.transpose()

    def _solve(self, target: list[int], transposed: bool) -> tuple[list[fmpz], fmpz]:
        system, matrix, inverse = self._transposed if transposed else (self._system, self._matrix, self._inverse)
        weights = probe_weights(len(target))
        digits, probe, modulus, next_attempt = [], fmpz(0), fmpz(1), 3
        for digit in self._digits(system, matrix, inverse, target):
            digits.append(_column(digit))
            probe += modulus * sum(map(mul, weights, digit))
            modulus *= _PRIME
            if len(digits) < next_attempt:
                continue
            next_attempt = len(digits) * 9 // 8 + 1
            denominator = extend_denominator(self._known, probe, modulus, 1) or find_denominator(probe, modulus, 1)
            if denominator:
                numerators, denominator = _numerators(_join(digits).entries(), modulus, denominator)
                if numerators and self._times(system, matrix, numerators) == [denominator * b for b in target]:
                    self._known = max(self._known, denominator)
                    return numerators, denominator
        raise AssertionError("the digits never end")

    def _digits(
        self, system: IntegerSystem, matrix: fmpz_mat, inverse: nmod_mat, remainder: Sequence[int | fmpz]
    ) -> Iterator[list[int]]:
        """Yield the digits of the solution in base `_PRIME`, the least significant first."""
        while True:
            spend(3 * len(remainder) + len(remainder) ** 2 / 50)
            digit = list(map(int, (inverse * nmod_mat(_column(remainder), _PRIME)).entries()))
            remainder = [(r - p) // _PRIME for r, p in zip(remainder, self._times(system, matrix, digit), strict=True)]
            yield digit

    def _times(self, system: IntegerSystem, matrix: fmpz_mat, vector: Sequence[int | fmpz]) -> Sequence[int | fmpz]:
        return system.times(vector) if self._is_sparse else (matrix * _column(vector)).entries()


def independent_part(rows: Mapping[int, SparseVector], columns: Collection[int]) -> tuple[set[int], set[int]]:
    """Return rows and columns of a nonsingular submatrix, which is a largest one unless the prime is unlucky."""
    system = IntegerSystem(rows, columns)
    matrix = nmod_mat(_dense(system), _PRIME)

    def leading(names: list[int], lines: nmod_mat) -> set[int]:
        echelon, rank = lines.rref()
        found: set[int] = set()
        for position, name in enumerate(names):
            if len(found) < rank and int(echelon[len(found), position]):
                found.add(name)
        return found

    return leading(system.rows, matrix.transpose()), leading(system.columns, matrix)


def _dense(system: IntegerSystem) -> fmpz_mat:
    matrix = fmpz_mat(len(system.rows), len(system.columns))
    for i, (indices, entries) in enumerate(zip(system.indices, system.entries, strict=True)):
        for j, entry in zip(indices, entries, strict=True):
            matrix[i, j] = entry
    return matrix


def _column(values: Sequence[int | fmpz]) -> fmpz_mat:
    return fmpz_mat(len(values), 1, values)


def _join(digits: list[fmpz_mat]) -> fmpz_mat:
    base = fmpz(_PRIME)
    while len(digits) > 1:
        checkpoint()
        pairs = [low + high * base for low, high in zip(digits[::2], digits[1::2], strict=False)]
        digits, base = pairs + digits[2 * len(pairs) :], base * base
    return digits[0]


def _numerators(residues: list[fmpz], modulus: fmpz, denominator: fmpz) -> tuple[list[fmpz], fmpz]:
    """Return the numerators, and the denominator with any factor that it lacked. The list is empty on failure."""
    half = modulus >> 1
    numerators: list[fmpz] = []
    for residue in residues:
        numerator = (residue * denominator + half) % modulus - half
        if numerator.bit_length() > modulus.bit_length() - 30:
            factor = extend_denominator(fmpz(1), numerator, modulus, 1) or find_denominator(numerator, modulus, 1)
            if not factor:
                return [], denominator
            denominator *= factor
            numerators = [earlier * factor for earlier in numerators]
            numerator = (numerator * factor + half) % modulus - half
        numerators.append(numerator)
    return numerators, denominator
