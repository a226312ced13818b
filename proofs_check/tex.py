"""Displayed formulas, which are printed from the expressions that the checks test, so that the two cannot differ."""

import re

import sympy
from sympy.printing.latex import LatexPrinter

from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL
from proofs_check.rigour.balls import Expression

_LETTERS = {"η": "eta", "γ": "gamma", "ε": "varepsilon", "ω": "omega", "ρ": "rho", "κ": "kappa", "‖": "Vert"}
_CONSTANT = re.compile(r"(?<!_)[2-9]|\d\.?\d")


class Tex(str):
    """A formula in which every constant was printed from an expression."""


def term(name: str) -> Expression:
    """Return a positive symbol whose name is written in TeX."""
    return sympy.Symbol(name, positive=True)


WITH_OMEGA = GENERAL.but(eta=GENERAL.eta * term("ω") / lemmas.good_slack(GENERAL))
"""In this setting a statement shows the ω of Definition 14 by name, as the paper does."""
PATH_LENGTH = term(r"\mathrm{E}\,|\mathcal{P}|")


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: Expression) -> str:
        name = f"\\{symbol}" if symbol.name in _LETTERS.values() else symbol.name
        name = re.sub(r"^E(?=‖)|^[a-z]+Tol", r"\\mathrm{\g<0>}", name)
        return "".join(f"\\{_LETTERS[letter]} " if letter in _LETTERS else letter for letter in name)

    def _print_Ln(self, logarithm: Expression, exp: str | None = None) -> str:
        (argument,) = logarithm.args
        inner = str(argument) if argument.is_Rational else self._print(argument)
        return r"\ln" + (f"^{{{exp}}}" if exp else "") + (f" {inner}" if inner.isalnum() else f"({inner})")

    _print_log = _print_Ln

    def _print_RootLog(self, root: Expression) -> str:
        return rf"\sqrt{{{self._print(root.args[0])} \ln\left({self._print(root.args[1])}\right)}}"

    def _as_ordered_terms(self, total: Expression, order: str | None = None) -> list[Expression]:
        """Put subtracted terms last, and a constant first."""
        return sorted(total.as_ordered_terms(), key=lambda part: (part.could_extract_minus_sign(), not part.is_number))


def _latex(part: Expression) -> str:
    expression = sympy.sympify(part, strict=True)
    decimals = {
        number: sympy.sign(number) * term(str(abs(number.p) / number.q))
        for number in expression.atoms(sympy.Rational)
        if number.q % 5 == 0 and 1000 % number.q == 0 and number.p != 1
    }
    printed: str = _Printer({"mul_symbol": r"\,"}).doprint(expression.xreplace(decimals))
    return printed.replace(r"\frac", r"\dfrac")


def display(frame: str, *parts: Expression) -> Tex:
    r"""Put a checked expression in the place of each @ in the frame, which holds only notation.

    >>> print(display(r"\Pr[E] \leq @", lemmas.REVERSING.says(GENERAL, term("w"))))
    \Pr[E] \leq 31\,w
    """
    refuse_typed_constants(frame)
    first, *rest = frame.split("@")
    return Tex(first + "".join(_latex(part) + text for part, text in zip(parts, rest, strict=True)))


def refuse_typed_constants(formula: str) -> None:
    """Raise ValueError for a typed constant other than 0 and 1. An O() bound is exempt, since no check can test it."""
    if not isinstance(formula, Tex) and not formula.startswith(r"O\left(") and _CONSTANT.search(formula):
        raise ValueError(f"a constant is typed into {formula}: pass the checked expression to tex.display instead")
