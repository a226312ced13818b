"""Three-valued tests of symbolic statements: True is a proof, a string is a counterexample, and None is neither."""

import itertools
from collections.abc import Callable

import sympy
from flint import arb

from proofs_check.rigour.balls import Expression, enclose

# Every symbol is positive, real or a positive integer, so that these values meet its assumptions.
_PROBES = (1, 2, 7)


def positive(names: str) -> Expression:
    return sympy.symbols(names, positive=True)


def counting(names: str) -> Expression:
    return sympy.symbols(names, positive=True, integer=True)


def real(names: str) -> Expression:
    return sympy.symbols(names, real=True)


def is_zero(expression: Expression) -> bool | str | None:
    if sympy.expand(expression, func=True) == 0 or sympy.simplify(expression) == 0:
        return True
    return _counterexample(expression, lambda value: abs(value) > 0)


def is_nonnegative(expression: Expression) -> bool | str | None:
    if any(rewrite(expression).is_nonnegative for rewrite in (sympy.sympify, sympy.factor, sympy.simplify)):
        return True
    return _counterexample(expression, lambda value: value < 0)


def _counterexample(expression: Expression, is_wrong: Callable[[arb], bool]) -> str | None:
    symbols = sorted(expression.free_symbols, key=str)
    for values in itertools.product(_PROBES, repeat=len(symbols)):
        point = dict(zip(symbols, values, strict=True))
        constant = expression.subs(point)
        if constant.is_finite and is_wrong(difference := enclose(constant)):
            place = "".join(f"{symbol} = {value}, " for symbol, value in point.items())
            return f"{place}the sides differ by {abs(difference).str(6, radius=False)}"
    return None
