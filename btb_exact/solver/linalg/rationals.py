"""Conversions between Python's fractions, which users and the checker see, and FLINT's, which the solver uses."""

import math
import numbers
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, reduce
from typing import NamedTuple, TypeVar, cast

from flint import fmpq, fmpz

V = TypeVar("V")
T = TypeVar("T")

_LONG_BITS = 3000  # From this length of a common denominator on, gcds are taken in batches.
_BATCH = 24


class _Coprime(NamedTuple):
    numerator: int
    denominator: int


# Fraction copies a Rational's terms as they are, which skips a gcd that is slow at thousands of digits.
numbers.Rational.register(_Coprime)


def to_fraction(value: fmpq) -> Fraction:
    return from_coprime(int(value.p), int(value.q))


def from_coprime(numerator: int, denominator: int) -> Fraction:
    if denominator == 1:
        return Fraction(numerator)
    if denominator.bit_length() < 200:
        return Fraction(numerator, denominator)
    return Fraction(cast(Fraction, _Coprime(numerator, denominator)))


def to_fractions(values: Sequence[fmpq], scale: fmpq) -> list[Fraction]:
    """Return each value divided by a positive `scale`, which may be very long.

    A product modulo the scale costs a sixth of a gcd. So one long gcd finds all that a batch of numerators shares
    with the scale, and each of them then needs a gcd with that short number only.
    """
    if scale.p.bit_length() < _LONG_BITS:
        return [to_fraction(value / scale) for value in values] if scale != 1 else list(map(to_fraction, values))
    common, fractions = scale.p, []
    denominator = cache(lambda own, shared: int(common // shared * own))
    for start in range(0, len(values), _BATCH):
        batch = [value * scale.q for value in values[start : start + _BATCH]]
        in_batch = reduce(lambda product, value: product * value.p % common, batch, fmpz(1)).gcd(common)
        for value in batch:
            shared = value.p.gcd(in_batch)
            fractions.append(from_coprime(int(value.p // shared), denominator(value.q, shared)))
    return fractions


def convert_all(values: Iterable[V], convert: Callable[[V], T]) -> list[T]:
    """Convert each object once. The readers give all the equal numbers of a file one object."""
    values = list(values)
    identities = list(map(id, values))
    converted = {key: convert(value) for key, value in dict(zip(identities, values, strict=True)).items()}
    return list(map(converted.__getitem__, identities))


def to_fmpq(value: Fraction | int | float) -> fmpq:
    """Return the exact value, also of a float."""
    return fmpq(*value.as_integer_ratio())


def to_float(value: fmpq | Fraction) -> float:
    """Return the nearest double (Python rounds a quotient of integers correctly), or an infinity beyond their range."""
    try:
        return int(value.numerator) / int(value.denominator)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def integer_digits(value: int) -> str:
    """Decimal digits in quasi-linear time, whatever the interpreter's limit on conversions."""
    return str(fmpz(value))


def power_of_two(exponent: int) -> fmpq:
    return fmpq(1 << exponent) if exponent >= 0 else fmpq(1, 1 << -exponent)


def log2(value: Fraction) -> float:
    """Return the binary logarithm of a nonzero value's magnitude, also beyond the range of doubles."""
    return math.log2(abs(value.numerator)) - math.log2(value.denominator)


def ceil_log2(value: fmpq) -> int:
    """Return the least e with 2**e >= value, for a positive value."""
    exponent = int(value.p.bit_length() - value.q.bit_length())
    return exponent if power_of_two(exponent) >= value else exponent + 1
