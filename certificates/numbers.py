"""Exact conversion between text and rationals of any size. No value passes through a float."""

import re
from collections.abc import Callable
from decimal import ROUND_HALF_EVEN, Context
from fractions import Fraction
from functools import lru_cache

from certificates.errors import quoted
from certificates.limits import MAX_DIGITS, MAX_EXPONENT

Ratio = tuple[int, int]
"""A numerator and a positive denominator, not necessarily in lowest terms."""

# Only single characters repeat possessively: Python before 3.11.5 can mismatch possessive groups.
_NUMBER = re.compile(r"([+-]?+)(?=\.?[0-9])([0-9]*+)(?:/([0-9]++)|(?:\.([0-9]*+))?(?:[eEdD]([+-]?+)([0-9]++))?)")

# The interpreter limits int <-> str conversion, but never to fewer than 640 digits.
_SAFE_DIGITS = 600
_SAFE_BITS = 1990


@lru_cache(maxsize=256)
def _power_of_ten(exponent: int) -> int:
    power: int = 10**exponent
    return power


def _split_point(digits: int) -> int:
    """At least half of `digits` and less than all, from a short list so that the powers of ten are reused."""
    return _SAFE_DIGITS // 2 << ((digits - 1) // _SAFE_DIGITS).bit_length()


def _parse_digits(digits: str) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    if len(digits) > MAX_DIGITS:
        raise ValueError(f"a number has {len(digits):,} digits; the limit is {MAX_DIGITS:,}")
    low = _split_point(len(digits))
    return _parse_digits(digits[:-low]) * _power_of_ten(low) + _parse_digits(digits[-low:])


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def parse_ratio(text: str, denominators: dict[str, int] | None = None) -> Ratio:
    """Like `parse_number`, without the cost of reducing. `denominators` remembers those already converted."""
    if len(text) <= _SAFE_DIGITS and text.isascii():  # The two usual forms need no pattern.
        unsigned = text.removeprefix("-")
        if unsigned.replace(".", "", 1).isdigit():
            whole, _, decimals = text.partition(".")
            return int(whole + decimals), 10 ** len(decimals)
        above, _, below = unsigned.partition("/")
        if above.isdigit() and below.isdigit() and (denominator := int(below)):
            return -int(above) if text[0] == "-" else int(above), denominator
    match = _NUMBER.fullmatch(text)
    if match is None:
        raise ValueError(f"{quoted(text)} is not a number")
    sign, whole, below, decimals, exponent_sign, exponent = match.groups("")
    numerator = _parse_digits(whole + decimals)
    if sign == "-":
        numerator = -numerator
    if below:
        known = {} if denominators is None else denominators
        if below not in known:
            known[below] = _parse_digits(below)
        if not known[below]:
            raise ValueError(f"{quoted(text)} divides by zero")
        return numerator, known[below]
    shift = -len(decimals)
    if exponent:
        size = _parse_digits(exponent)
        if size > MAX_EXPONENT:
            raise ValueError(f"the exponent of {quoted(text)} is beyond the limit of {MAX_EXPONENT:,}")
        shift += -size if exponent_sign == "-" else size
    return (numerator * _power_of_ten(shift), 1) if shift > 0 else (numerator, _power_of_ten(-shift))


def parse_number(text: str) -> Fraction:
    """The exact value of an integer, a decimal with an optional E or D exponent, or p/q. Otherwise ValueError."""
    numerator, denominator = parse_ratio(text)
    return Fraction(numerator) if denominator == 1 else Fraction(numerator, denominator)


def format_integer(value: int) -> str:
    """`str(value)`, whatever the interpreter's limit on digits."""
    if value.bit_length() <= _SAFE_BITS:
        return str(value)
    if value < 0:
        return "-" + format_integer(-value)
    low = _split_point(value.bit_length() * 3 // 10)
    high, rest = divmod(value, _power_of_ten(low))
    return format_integer(high) + format_integer(rest).zfill(low)


def format_fraction(value: Fraction, digits: Callable[[int], str] = format_integer) -> str:
    """The text p/q in lowest terms, also where q is 1. `digits` converts one integer."""
    return f"{digits(value.numerator)}/{digits(value.denominator)}"


def format_decimal(value: Fraction, digits: int = 15) -> str:
    """`value` rounded half to even to `digits` significant digits, laid out like the format "g"."""
    context = Context(digits, ROUND_HALF_EVEN, traps=[])
    if not value:
        return "0"
    # Only a few spare digits are computed, since Decimal converts long integers slowly. A last 1 marks a remainder.
    shift = digits + 2 - (value.numerator.bit_length() - value.denominator.bit_length()) * 30103 // 100000
    top, bottom = abs(value.numerator) * _power_of_ten(max(shift, 0)), value.denominator * _power_of_ten(max(-shift, 0))
    leading, remainder = divmod(top, bottom)
    rounded = context.create_decimal(10 * leading + bool(remainder))
    text, exponent = "".join(map(str, rounded.as_tuple().digits)).rstrip("0"), rounded.adjusted() - shift - 1
    point, suffix = (exponent + 1, "") if -4 <= exponent < digits else (1, f"e{exponent:+03d}")
    whole, decimals = (text[:point].ljust(point, "0"), text[point:]) if point > 0 else ("0", "0" * -point + text)
    return ("-" if value < 0 else "") + whole + ("." if decimals else "") + decimals + suffix


def describe_number(value: Fraction) -> str:
    """For people: the exact value where it is short, and otherwise a decimal marked as rounded."""
    decimal = format_decimal(value)
    if value.numerator.bit_length() + value.denominator.bit_length() > 2 * _SAFE_BITS:
        return f"about {decimal}"
    if parse_number(decimal) == value:
        return decimal
    fraction = format_fraction(value).removesuffix("/1")
    return f"{fraction} (about {decimal})" if len(fraction) <= 100 else f"about {decimal}"
