"""How far a printed number can be from the value that the solver held."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from btb_exact.solutions.answer import Printed
from certificates.numbers import parse_number

_DECIMAL = re.compile(r"[+-]?([0-9]*)(?:\.([0-9]*))?(?:[eEdD]([+-]?[0-9]{1,9}))?")


class _Shown(NamedTuple):
    digits: int
    """This many digits are significant."""
    last: int
    """The last digit has this power of ten."""


@dataclass(frozen=True)
class Precision:
    """A writer keeps `digits` significant digits, but no more than `places` decimal places.

    With `digits` None, each number is exactly what it shows.
    """

    digits: int | None = None
    places: int | None = None
    exact: bool = False
    """The writer prints rationals in full."""
    omitted_below: Fraction = Fraction(0)
    """The writer leaves out a column whose value is smaller."""
    zero_below: Fraction = Fraction(0)
    """The writer prints any smaller number as zero."""

    def read(self, text: str) -> Printed:
        """The number with its rounding radius. Raises ValueError unless `text` is a finite number."""
        value, shown = parse_number(text), _shown(text)
        if shown is None or self.exact or self.digits is None:
            return Printed(value)
        if not value and self.zero_below:
            return Printed(value, self.zero_below)
        # Writers strip trailing zeros, so "80" is as precise as the format allows.
        kept = [shown.last + shown.digits - self.digits] if value else []
        if self.places is not None:
            kept.append(-self.places)
        if not kept:
            return Printed(value)
        return Printed(value, _half_unit(min(shown.last, max(kept)) if value else max(kept)))


def likely_digits(texts: Iterable[str]) -> tuple[int, ...]:
    """The digits to which these numbers were rounded if they were: by a program, or to a spreadsheet's places."""
    numbers = [shown for shown in map(_shown, texts) if shown and shown.digits]
    if not numbers:
        return ()
    counts = {max(shown.digits for shown in numbers)}
    if (finest := min(shown.last for shown in numbers)) < 0:
        counts.add(max(2, min(shown.digits for shown in numbers if shown.last == finest)))
    return tuple(sorted(counts - {1}, reverse=True))


def _shown(text: str) -> _Shown | None:
    match = _DECIMAL.fullmatch(text)
    if match is None:
        return None
    fraction = match[2] or ""
    return _Shown(len((match[1] + fraction).lstrip("0")), int(match[3] or 0) - len(fraction))


@lru_cache(maxsize=128)
def _half_unit(exponent: int) -> Fraction:
    return Fraction(10) ** exponent / 2
