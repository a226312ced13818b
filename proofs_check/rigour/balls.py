"""Ball arithmetic (Johansson, 2017): Arb encloses the constants that sympy writes in closed form."""

import functools
import operator
from collections.abc import Callable
from typing import Any

import sympy
from flint import arb, fmpq, fmpq_mat

PRECISION = 256
"""Bits at which every check runs."""

Expression = Any
"""A sympy expression; sympy ships no types."""

_DIGITS = 50
_FUNCTIONS: dict[Any, Callable[..., arb]] = {
    sympy.Add: lambda *terms: functools.reduce(operator.add, terms),
    sympy.Mul: lambda *factors: functools.reduce(operator.mul, factors),
    sympy.Pow: operator.pow,
    sympy.Abs: abs,
    sympy.exp: arb.exp,
    sympy.log: arb.log,
    sympy.cos: arb.cos,
    sympy.sin: arb.sin,
    sympy.gamma: arb.gamma,
}


def enclose(expression: Expression) -> arb:
    """Return a ball around a sympy constant. Raise ArithmeticError if sympy's own evaluation, by mpmath, disagrees."""
    ball = _evaluate(expression)
    estimate = arb(str(expression.evalf(_DIGITS)))
    if not ball.overlaps(estimate * arb(1, 10.0 ** (10 - _DIGITS))):
        raise ArithmeticError(f"Arb gives {ball} for {expression}, but mpmath gives {estimate}")
    return ball


def _evaluate(expression: Expression) -> arb:
    if expression.is_Rational:
        return arb(fmpq(expression.p, expression.q))
    if expression is sympy.pi:
        return arb.pi()
    if expression is sympy.E:
        return arb.const_e()
    return _FUNCTIONS[expression.func](*map(_evaluate, expression.args))


def exact(rational: Expression) -> fmpq:
    return fmpq(rational.p, rational.q)


def symbolic(rational: fmpq) -> Expression:
    return sympy.Rational(int(rational.p), int(rational.q))


def rational_bounds(ball: arb, bits: int = 64) -> tuple[fmpq, fmpq]:
    """Return two multiples of 2**-bits between which the ball lies."""
    scaled = ball * 2**bits
    low, high = scaled.lower().floor().unique_fmpz(), scaled.upper().ceil().unique_fmpz()
    return fmpq(low, 2**bits), fmpq(high, 2**bits)


def singular_range(matrix: fmpq_mat) -> tuple[arb, arb]:
    """Enclose the least and the greatest singular value, from the exact characteristic polynomial."""
    roots: Any = (matrix.transpose() * matrix).charpoly().numer().complex_roots()  # The stubs omit multiplicities.
    squares = [root.real for root, _ in roots]
    return functools.reduce(arb.min, squares).sqrt(), functools.reduce(arb.max, squares).sqrt()
