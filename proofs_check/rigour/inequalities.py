"""Inequalities between expressions in positive symbols, proved for all values that meet some given inequalities.

sympy cancels what the two sides share, interval arithmetic with exact ends bounds the rest, and Arb compares the ends.
"""

import contextlib
import itertools
import math
import random
from collections.abc import Iterator
from typing import Any

import sympy
from sympy import oo

from proofs_check.rigour.balls import Expression, enclose

Point = dict[Expression, Expression]

_PROBES = 400
_MOST_GIVENS_AT_ONCE = 2


class Ln(sympy.Function):  # type: ignore[misc]
    """The logarithm of a number of at least 2. sympy cancels its roots, as it is known to be positive."""

    is_positive = True


def plain(expression: Expression) -> Expression:
    return sympy.sympify(expression).replace(Ln, sympy.log)


class Domain:
    """The values of the symbols that meet every inequality assumed so far."""

    def __init__(self) -> None:
        self._givens: list[tuple[Expression, Expression]] = []
        self._least: dict[Expression, Expression] = {}

    def assume(self, left: Expression, right: Expression) -> None:
        """Restrict the domain to left <= right. Both sides must be positive."""
        left, right = sympy.sympify(left), sympy.sympify(right)
        self._givens.append((left, right))
        if left.is_number:
            self._least[right] = sympy.Max(left, self._least.get(right, left))

    def proves(self, left: Expression, right: Expression) -> bool:
        """Say whether left <= right can be shown on the whole domain. False does not mean that it fails."""
        left, right = sympy.sympify(left), sympy.sympify(right)
        logarithms = left.atoms(Ln) | right.atoms(Ln)
        are_positive = all(self._proves_nonnegative(logarithm.args[0] - 2) for logarithm in logarithms)
        return are_positive and any(map(self._proves_nonnegative, self._sufficient(left, right)))

    def at_most(self, left: Expression, right: Expression) -> bool | str | None:
        """Test left <= right: True is a proof, a string is a counterexample, and None is neither."""
        if self.proves(left, right):
            return True
        left, right = sympy.sympify(left), sympy.sympify(right)
        for point in self.points(left.free_symbols | right.free_symbols):
            values = [enclose(plain(side).xreplace(point)) for side in (left, right)]
            if values[0] > values[1]:
                place = "".join(f", {symbol} = {value}" for symbol, value in point.items())
                return f"{values[0].str(6, radius=False)} > {values[1].str(6, radius=False)}{place}"
        return None

    def points(self, symbols: set[Expression]) -> Iterator[Point]:
        """Yield some points of the domain. They are the same in every run."""
        named = sorted(symbols.union(*((left + right).free_symbols for left, right in self._givens)), key=str)
        source = random.Random(0)
        for _ in range(_PROBES):
            point = {symbol: self._probe(source, symbol) for symbol in named}
            if all(_is_nonnegative(plain(right - left).xreplace(point)) for left, right in self._givens):
                yield point

    def _probe(self, source: random.Random, symbol: Expression) -> Expression:
        if symbol in self._least or symbol.is_integer:
            return self._least.get(symbol, sympy.S.One) + source.choice((0, 1, 5, 1000))
        return sympy.Integer(10) ** source.choice((-6, -2, 0, 2, 6))

    def _sufficient(self, left: Expression, right: Expression) -> Iterator[Expression]:
        """Yield expressions of which any one, if it is nonnegative, gives left <= right."""
        yield right - left
        if self._proves_nonnegative(right) and right != 0:
            # Each given ratio is at most 1, and so is whatever lies below a product of them.
            ratios = [low / high for low, high in self._givens]
            for size in range(_MOST_GIVENS_AT_ONCE + 1):
                for chosen in itertools.combinations(ratios, size):
                    yield 1 - sympy.factor_terms(left / right / sympy.Mul(*chosen))
        yield sympy.factor_terms(sympy.expand(right - left))
        yield sympy.factor(plain(right - left))

    def _proves_nonnegative(self, expression: Expression) -> bool:
        with contextlib.suppress(NotImplementedError):
            return _is_nonnegative(self._ends(expression)[0])
        return False

    def _ends(self, expression: Expression) -> tuple[Expression, Expression]:
        low, high = self._ends_by_parts(expression)
        if expression in self._least:
            low = sympy.Max(low, self._least[expression])
        return low, high

    def _ends_by_parts(self, expression: Any) -> tuple[Expression, Expression]:
        if expression.is_number:
            return plain(expression), plain(expression)
        if expression.is_Symbol and expression.is_positive:
            return sympy.Integer(bool(expression.is_integer)), oo
        if expression.is_Mul and expression.could_extract_minus_sign() and expression.args[0].is_negative:
            low, high = self._ends(-expression)
            return -high, -low
        lows, highs = zip(*map(self._ends, expression.args), strict=True)
        if expression.is_Add:
            return sum(lows), sum(highs)
        if expression.func is sympy.exp:
            return sympy.exp(lows[0]), sympy.exp(highs[0])
        if _is_nonnegative(lows[0]):
            if expression.is_Mul and all(map(_is_nonnegative, lows)):
                return math.prod(lows), oo if oo in highs else math.prod(highs)
            if expression.func in (Ln, sympy.log):
                return sympy.log(lows[0]) if lows[0] else -oo, sympy.log(highs[0])
            if expression.is_Pow and (power := expression.exp).is_Rational:
                if power > 0:
                    return lows[0] ** power, highs[0] ** power
                return highs[0] ** power, lows[0] ** power if lows[0] else oo
        raise NotImplementedError(f"no rule bounds {expression}")


def _is_nonnegative(constant: Expression) -> bool:
    if constant.is_Rational or constant.is_infinite:
        return bool(constant.is_extended_nonnegative)
    return bool(constant.is_finite and enclose(constant) >= 0)
