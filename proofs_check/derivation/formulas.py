"""The functions of `btb_exact.lab.bounds`, run on symbols."""

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy
from flint import arb

from btb_exact.lab.bounds import Numbers
from proofs_check.rigour.balls import Expression
from proofs_check.rigour.inequalities import Ln


class RootLog(sympy.Function):  # type: ignore[misc]
    """This is √(radicand · ln argument), or 0 where the logarithm is negative. It never falls as either grows."""

    is_nonnegative = True


class _Symbols(Numbers):
    """`at_least` leaves a count as it is: the derivations assume n >= 2, and check it wherever they take ln n."""

    def of(self, value: Any) -> Expression:
        return sympy.sympify(value, strict=True)

    def at_least(self, count: Any, least: int) -> Expression:
        return count

    def pi(self) -> Expression:
        return sympy.pi

    def exp(self, value: Any) -> Expression:
        return sympy.exp(self.of(value))

    def log(self, value: Any) -> Expression:
        return (sympy.log if self.of(value).is_number else Ln)(self.of(value))

    def sqrt(self, value: Any) -> Expression:
        return sympy.sqrt(self.of(value))

    def root_log(self, radicand: Any, argument: Any, clamped: bool = True) -> Expression:
        return RootLog(radicand, argument)


SYMBOLS = _Symbols()


def on_symbols(function: Callable[..., arb], *arguments: Any, **keywords: Any) -> Expression:
    """Call one of those functions with symbolic arguments, and return its formula."""
    return function(*arguments, **keywords, numbers=SYMBOLS)


class Parts(NamedTuple):
    """Every bound on a path's length has the shape constant + factor · √(radicand · ln argument)."""

    constant: Expression
    factor: Expression
    radicand: Expression
    argument: Expression


def parts(bound: Expression) -> Parts:
    (root,) = bound.atoms(RootLog)
    unknown = sympy.Dummy()
    linear = bound.xreplace({root: unknown})
    if (factor := linear.diff(unknown)).has(unknown):
        raise ValueError(f"{bound} is not linear in its root")
    return Parts(linear.xreplace({unknown: sympy.S.Zero}), factor, *root.args)
