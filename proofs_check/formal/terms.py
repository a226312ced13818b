"""Run a formula of the bounds on variables, so that it prints itself as a Coq term."""

import functools
from fractions import Fraction
from typing import Any, NoReturn

from btb_exact.lab.bounds import Numbers


class Term:
    """A term is a real expression in Coq's syntax.

    >>> (2 + Term("d") ** 3 / Fraction(1, 2)).text
    '(2 + ((d ^ 3) / (1 / 2)))'
    """

    def __init__(self, value: "Term | str | int | Fraction") -> None:
        if isinstance(value, Term | str):
            self.text: str = value if isinstance(value, str) else value.text
        else:
            self.text = str(value) if isinstance(value, int) and value >= 0 else f"({value})".replace("/", " / ")

    def _combine(self, operator: str, reflected: bool, other: Any) -> "Term":
        left, right = (Term(other), self) if reflected else (self, Term(other))
        return Term(f"({left.text} {operator} {right.text})")

    __add__, __radd__ = functools.partialmethod(_combine, "+", False), functools.partialmethod(_combine, "+", True)
    __sub__, __rsub__ = functools.partialmethod(_combine, "-", False), functools.partialmethod(_combine, "-", True)
    __mul__, __rmul__ = functools.partialmethod(_combine, "*", False), functools.partialmethod(_combine, "*", True)
    __truediv__ = functools.partialmethod(_combine, "/", False)
    __rtruediv__ = functools.partialmethod(_combine, "/", True)

    def __neg__(self) -> "Term":
        return Term(f"(- {self.text})")

    def __pow__(self, exponent: Any) -> "Term":
        # An exponent is a natural number in Coq, so the counts in it are not turned into real numbers.
        return Term(f"({self.text} ^ {Term(exponent).text.replace('INR ', '')})")

    def __bool__(self, *_: object) -> NoReturn:
        raise TypeError("a formula that branches on its arguments has no single term")

    __eq__ = __bool__


def _applied(function: str, *arguments: Any) -> Any:
    return Term(f"({function} {' '.join(Term(argument).text for argument in arguments)})")


class Terms(Numbers):
    """These operations build terms. Coq's root of a negative number is 0, so its `root_log` is always clamped."""

    def of(self, value: Any) -> Any:
        return Term(value)

    def at_least(self, count: Any, least: int) -> Any:
        return _applied("Rmax", count, least)

    def pi(self) -> Any:
        return Term("PI")

    def exp(self, value: Any) -> Any:
        return _applied("exp", value)

    def log(self, value: Any) -> Any:
        return _applied("ln", value)

    def sqrt(self, value: Any) -> Any:
        return _applied("sqrt", value)

    def root_log(self, radicand: Any, argument: Any, clamped: bool = True) -> Any:
        return self.sqrt(radicand * self.log(argument))
