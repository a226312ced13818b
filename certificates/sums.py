"""Exact linear combinations in integers. Adding Fractions takes a gcd per term, which dominates on long numbers."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm

from certificates.numbers import Ratio

_SPARE_BITS = 256


def add_up(terms: Iterable[Ratio]) -> Ratio:
    by_denominator: dict[int, int] = {}
    for numerator, denominator in terms:
        if numerator:
            by_denominator[denominator] = by_denominator.get(denominator, 0) + numerator
    total, common = 0, 1
    for denominator, numerator in by_denominator.items():
        shared = gcd(common, denominator)
        total = total * (denominator // shared) + numerator * (common // shared)
        common *= denominator // shared
    return total, common


def subtract(value: Ratio, other: Fraction) -> Ratio:
    if not other:
        return value
    return value[0] * other.denominator - other.numerator * value[1], value[1] * other.denominator


def multiply(matrix: Iterable[Mapping[int, Fraction]], vector: Sequence[Ratio]) -> list[Ratio]:
    """The product of each sparse row of `matrix` with `vector`."""
    common = _common_denominator(vector)
    if common is None:
        return [
            add_up((a.numerator * vector[j][0], a.denominator * vector[j][1]) for j, a in row.items()) for row in matrix
        ]
    factors = {denominator: common // denominator for denominator in {denominator for _, denominator in vector}}
    numerators = [numerator * factors[denominator] for numerator, denominator in vector]
    products = []
    for row in matrix:
        terms = [(a.as_integer_ratio(), x) for j, a in row.items() if (x := numerators[j])]
        scale = lcm(*{q for (_, q), _ in terms})
        products.append((sum([p * (scale // q) * x for (p, q), x in terms]), scale * common))
    return products


def _common_denominator(vector: Sequence[Ratio]) -> int | None:
    """The least one, or None where unrelated denominators would make it far longer than any of them."""
    denominators = sorted({denominator for _, denominator in vector}, reverse=True)
    common = 1
    for denominator in denominators:
        if common % denominator:
            common = lcm(common, denominator)
            if common.bit_length() > 3 * denominators[0].bit_length() + _SPARE_BITS:
                return None
    return common
