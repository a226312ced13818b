"""A model being read, and the conventions that the MPS and LP formats share."""

from fractions import Fraction
from typing import NoReturn

from certificates.errors import InputError, located, quoted
from certificates.model import Column, Model, Row
from certificates.numbers import parse_number
from certificates.readers.infinity import (
    DISPUTED_FROM,
    INFINITY_WORDS,
    USUAL_FROM,
    Infinity,
    Limit,
    Threshold,
    is_stand_in,
)
from certificates.readers.writers import Writer

ZERO = Fraction(0)
ONE = Fraction(1)

_REMEMBERED_NUMBERS = 2**14  # A larger table misses the processor's cache more often than it saves parsing.


class Draft:
    """A model under construction. Errors and warnings refer to `line`, which the reader keeps up to date."""

    def __init__(self, source: str | None, writer: Writer, infinity: Threshold | None) -> None:
        self.writer = writer
        self.line = 0
        self.name = ""
        self.maximize = False
        self.constant = ZERO
        self.columns: dict[str, int] = {}
        self.costs: dict[int, Fraction] = {}
        self.integers: set[int] = set()
        self.bounds: dict[str, dict[int, Fraction | None]] = {"lower": {}, "upper": {}}
        """These are only the bounds that the file states."""
        self.numbers: dict[str, Fraction] = {}
        """The numbers met lately. Files repeat few values many times, and each zero is the object ZERO."""
        self.ordinary_limits: dict[str, Fraction] = {}
        """The bounds and sides met so far that are too small for anybody to call infinite."""
        self._source = source
        self._infinity = infinity
        self._ordinary_below = DISPUTED_FROM if infinity is None else infinity
        self._warnings: dict[str, tuple[str, int]] = {}
        self._negative_uppers: dict[int, tuple[str, int]] = {}

    def fail(self, cause: str) -> NoReturn:
        raise InputError(cause, line=self.line) from None

    def refuse(self, content: str) -> NoReturn:
        self.fail(f"{content} is not supported: only linear programs are")

    def warn(self, topic: str, message: str, line: int | None = None) -> None:
        """Only a topic's first message is shown; the others are counted."""
        first, count = self._warnings.get(topic) or (located(message, self._source, line or self.line), 0)
        self._warnings[topic] = (first, count + 1)

    def number(self, text: str) -> Fraction:
        value = self.numbers.get(text)
        if value is None:
            if len(self.numbers) >= _REMEMBERED_NUMBERS:
                self.numbers.clear()
            try:
                value = self.numbers[text] = parse_number(text) or ZERO
            except ValueError as error:
                self.fail(f"{error}; decimals need a point, not a comma" if "," in text else str(error))
        return value

    def limit(self, text: str) -> Limit:
        """A bound, right-hand side or range, which may be infinite."""
        if (known := self.ordinary_limits.get(text)) is not None:
            return known
        if text[-1] in "fFyY" and text[text[0] in "+-" :].lower() in INFINITY_WORDS:
            return Infinity.MINUS if text[0] == "-" else Infinity.PLUS
        value = self.number(text)
        if abs(value.numerator) < self._ordinary_below:
            self.ordinary_limits[text] = value
        elif self._is_infinite(text, abs(value)):
            return Infinity.MINUS if value < 0 else Infinity.PLUS
        return value

    def _is_infinite(self, text: str, size: Fraction) -> bool:
        if self._infinity is not None:
            return size >= self._infinity
        if size == self.writer.infinity:
            cause = f"{quoted(text)} is read as infinite, as {self.writer.name} meant it"
            self.warn("writer's infinity", f"{cause}; some solvers take it literally, as --infinity inf does")
            return True
        if size >= USUAL_FROM and is_stand_in(text, size):
            cause = f"{quoted(text)} is read as infinite (from 1e30 on)"
            self.warn("infinite", f"{cause}; some solvers take it literally, as --infinity inf does")
            return True
        if size >= DISPUTED_FROM:
            cause = f"{quoted(text)} is taken literally"
            self.warn("finite", f"{cause}; some solvers read 1e20 and beyond as infinite, as --infinity 1e20 does")
        return False

    def bound(self, side: str, limit: Limit, subject: str, name: str) -> Fraction | None:
        """`limit` as the "lower" or "upper" bound of a row or column."""
        if isinstance(limit, Fraction):
            return limit
        if limit.value != side:
            self.fail(f"{subject} {quoted(name)} cannot have {limit.name.lower()} infinity as its {side} bound")
        return None

    def set_bound(self, name: str, side: str, limit: Limit) -> None:
        column, stated = self.columns[name], self.bounds[side]
        value = limit if type(limit) is Fraction else self.bound(side, limit, "column", name)
        if column in stated and stated[column] != value:
            cause = f"column {quoted(name)} gets a second {side} bound"
            self.warn("second bound", f"{cause}, which replaces the first; some solvers keep the first")
        stated[column] = value
        if side == "upper":
            if value is not None and value.numerator < 0:
                self._negative_uppers[column] = (name, self.line)
            elif self._negative_uppers:
                self._negative_uppers.pop(column, None)

    def finish(self, rows: list[Row], maximize: bool | None) -> Model:
        lower, upper = self.bounds["lower"], self.bounds["upper"]
        for column, (name, line) in self._negative_uppers.items():
            if column not in lower:
                cause = f"column {quoted(name)} has a negative upper bound and keeps its default lower bound 0"
                self.warn("negative upper", f"{cause}, so the model is infeasible; some solvers drop the 0", line)
        warnings = [
            message if count == 1 else f"{message} ({count - 1:,} more like this)"
            for message, count in self._warnings.values()
        ]
        if self.integers:
            cause = f"integrality of {len(self.integers):,} of {len(self.columns):,} columns is ignored"
            warnings.append(located(f"the model is read as its LP relaxation: {cause}", self._source, None))
        columns = [
            Column(name, self.costs.get(j, ZERO), lower.get(j, ZERO), upper.get(j)) for name, j in self.columns.items()
        ]
        sense = self.maximize if maximize is None else maximize
        integers = frozenset(self.integers)
        return Model(tuple(columns), tuple(rows), sense, self.constant, self.name, tuple(warnings), integers)


def without_zeros(coefficients: dict[int, Fraction]) -> dict[int, Fraction]:
    return {column: value for column, value in coefficients.items() if value is not ZERO}
