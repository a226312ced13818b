"""How far a printed number can be from the value that the solver held."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from btb_exact.solutions.answer import Printed
from certificates.numbers import parse_number

_DECIMAL = re.compile(r"[+-]?([0-9]*)(?:\.([0-9]*))?(?:[eEdD]([+-]?[0-9]{1,9}))?")
_FEWEST_ROUNDED_DIGITS = 5


@dataclass(frozen=True)
class Precision:
    """A writer keeps `digits` significant digits, but no more than `places` decimal places.

    With `digits` None the writer is unknown: a decimal that shows five digits or places is taken as rounded in
    its last one, and any other number as exact.
    """

    digits: int | None = None
    places: int | None = None
    exact: bool = False
    """The writer prints rationals in full."""

    def read(self, text: str) -> Printed:
        """Raises ValueError unless `text` is a finite number."""
        value = parse_number(text)
        match = _DECIMAL.fullmatch(text)
        if match is None or self.exact:
            return Printed(value)
        fraction = match[2] or ""
        shown = len((match[1] + fraction).lstrip("0"))
        last = int(match[3] or 0) - len(fraction)
        if self.digits is None:
            rounded = fraction and value and max(shown, len(fraction)) >= _FEWEST_ROUNDED_DIGITS
            return Printed(value, _half_unit(last)) if rounded else Printed(value)
        # Writers strip trailing zeros, so "80" is as precise as the format allows.
        kept = [last + shown - self.digits] if value else []
        if self.places is not None:
            kept.append(-self.places)
        if not kept:
            return Printed(value)
        return Printed(value, _half_unit(min(last, max(kept)) if value else max(kept)))


@lru_cache(maxsize=128)
def _half_unit(exponent: int) -> Fraction:
    return Fraction(10) ** exponent / 2
