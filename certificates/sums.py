"""Exact linear combinations in integers. Adding Fractions takes a gcd per term, which dominates on long numbers."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import gcd

from certificates.numbers import Ratio

ZERO_RATIO = (0, 1)

_SPARE_BITS = 2048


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
    p, q = other.as_integer_ratio()
    return (value[0] * q - p * value[1], value[1] * q) if p else value


def compare(value: Ratio, other: Fraction | int) -> int:
    """A number with the sign of value - other."""
    if type(other) is int:
        return value[0] - other * value[1]
    p, q = other.as_integer_ratio()
    return value[0] * q - p * value[1] if p else value[0]


def multiply(matrix: Iterable[Mapping[int, Fraction]], vector: Sequence[Ratio]) -> list[Ratio]:
    """The product of each sparse row of `matrix` with `vector`."""
    return list(_products(matrix, vector))


def _products(matrix: Iterable[Mapping[int, Fraction | int]], vector: Sequence[Ratio]) -> Iterator[Ratio]:
    scaled = _over_one_denominator(vector)
    if scaled is None:
        for row in matrix:
            yield add_up((a.numerator * vector[j][0], a.denominator * vector[j][1]) for j, a in row.items())
        return
    numerators, common = scaled
    for row in matrix:
        total, scale = 0, 1  # The sum so far is total / (scale * common).
        for j in row:
            if numerator := numerators[j]:
                if type(entry := row[j]) is int:
                    total += entry * scale * numerator
                    continue
                p, q = entry.as_integer_ratio()
                if scale % q:
                    growth = q // gcd(scale, q)
                    total, scale = total * growth, scale * growth
                total += p * (scale // q) * numerator
        yield (total, scale * common) if total else ZERO_RATIO


def combine(matrix: Sequence[Mapping[int, Fraction]], weights: Sequence[Ratio], width: int) -> Iterator[Ratio]:
    """The weighted sum of the sparse rows of `matrix`, one of its `width` entries at a time: all can take gigabytes."""
    transposed: list[dict[int, Fraction]] = [{} for _ in range(width)]
    for i, (row, weight) in enumerate(zip(matrix, weights, strict=True)):
        if weight[0]:
            for j, a in row.items():
                transposed[j][i] = a
    return _products(transposed, weights)


def _over_one_denominator(vector: Sequence[Ratio]) -> tuple[list[int], int] | None:
    """The numerators over the least common denominator, or None if that is far longer than any of the denominators."""
    denominators = sorted({1, *(denominator for _, denominator in vector)}, reverse=True)
    factors = _cofactors(denominators)
    if factors is None:
        return None
    return [numerator * factors[denominator] for numerator, denominator in vector], factors[1]


def _cofactors(descending: list[int]) -> dict[int, int] | None:
    """What each number must be multiplied by to give their least common multiple, or None if that is too long.

    Each factor is found from the one before. Neighbours mostly differ by short factors, so no long division is needed.
    """
    previous, factor, spare = descending[0], 1, 2 * descending[0].bit_length() + _SPARE_BITS
    steps, total_growth = [], 1
    for number in descending:
        shared = gcd(previous, number)
        top, bottom = factor * (previous // shared), number // shared  # The multiple so far is number * top / bottom.
        shared = gcd(top, bottom)
        previous, factor, growth = number, top // shared, bottom // shared
        steps.append((number, factor, growth))
        total_growth *= growth
        if total_growth.bit_length() > spare:
            return None
    factors, later_growth = {}, 1
    for number, factor, growth in reversed(steps):
        factors[number] = factor * later_growth
        later_growth *= growth
    return factors
