"""Which large bounds and sides stand for infinity."""

import math
import re
import sys
from enum import Enum
from fractions import Fraction

from certificates.numbers import parse_number

INFINITY_WORDS = ("inf", "infinity")
USUAL_FROM = 10**30
DISPUTED_FROM = 10**20 - 2**13
"""The least number that a solver rounds to the double 1e20, as it does twenty nines."""
INFINITY_HELP = (
    "Read bounds and sides of this size or more as infinite, and smaller ones literally; inf takes all literally. "
    "By default 1e30 and beyond is infinite, unless it is written out in full."
)

_DIGITS_OF_A_DOUBLE = 17


class Infinity(Enum):
    MINUS = "lower"
    PLUS = "upper"


Limit = Fraction | Infinity

Threshold = Fraction | float
"""The size from which the user wants every limit read as infinite. The only float is `math.inf`, for no size."""


def read_threshold(value: Fraction | float | str) -> Threshold:
    """A positive number, taken as it was typed, or inf. Otherwise ValueError."""
    text = value.strip() if isinstance(value, str) else str(value) if isinstance(value, float) else None
    if text is not None and text.lower().removeprefix("+") in (*INFINITY_WORDS, "none", "never"):
        return math.inf
    try:
        threshold = Fraction(value) if text is None else parse_number(text)
    except ValueError:
        threshold = Fraction(0)
    if threshold <= 0 or isinstance(value, bool):
        raise ValueError(f"infinity must be a positive number such as 1e20, or inf, not {value!r}")
    return threshold


def is_stand_in(text: str, size: Fraction) -> bool:
    """Whether `text`, of a size from 1e30 on, is how programs print the double that they use for infinity.

    Someone who writes a fraction or a number in full, or gives more digits than a double has, means that number.
    """
    if "/" in text:
        return False
    if size == USUAL_FROM:
        return True
    mantissa, *exponent = re.split("[eEdD]", text)
    digits = len(re.sub("[^0-9]", "", mantissa).strip("0"))
    if exponent and digits <= _DIGITS_OF_A_DOUBLE:
        return True
    if size > sys.float_info.max:
        return False
    double = float(size)
    if exponent:
        return parse_number(f"{double:.{digits - 1}e}") == size
    return double == size and (double == sys.float_info.max or repr(double).startswith("1e"))  # As "%f" prints them.
