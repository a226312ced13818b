"""Conversion of the number types of Python, numpy, sympy and FLINT to exact rationals."""

import sys
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from certificates.numbers import parse_number
from certificates.readers.infinity import DISPUTED_FROM, USUAL_FROM

_INFINITIES = {sign + word: float(sign + "inf") for sign in ("", "+", "-") for word in ("inf", "infinity", "oo")}


class _UnreadableText(ValueError, TypeError):
    """Text that is not a number. It is a TypeError too, because scipy raises that."""


def _read(value: Any, floats: str) -> Fraction | float:
    """Convert one number. An error's message continues a sentence that begins with the entry's name."""
    if isinstance(value, float | np.floating):
        return _read_float(value, floats)
    if isinstance(value, int | np.integer | np.bool_):
        return Fraction(int(value))
    if isinstance(value, Fraction):
        return value if type(value) is Fraction else Fraction(value)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return _read(value[()], floats)
    if isinstance(value, str | Decimal):
        return _read_text(str(value))
    if isinstance(value, list | tuple | np.ndarray):
        raise ValueError("is a sequence, where a number belongs")
    if getattr(value, "is_Rational", False):  # sympy, symengine
        return Fraction(int(value.p), int(value.q))
    if hasattr(value, "numerator") and hasattr(value, "denominator"):  # FLINT, gmpy2
        try:
            return Fraction(int(value.numerator), int(value.denominator))
        except TypeError:
            pass
    if getattr(value, "is_Number", False) and not value.is_finite:  # sympy's oo and nan
        return _read_text(str(value))
    raise TypeError(f"is of type {type(value).__name__}, not a rational number or a float")


@lru_cache(maxsize=4096, typed=True)
def _read_float(value: float | np.floating[Any], floats: str) -> Fraction | float:
    if not np.isfinite(value):
        return _read_text(str(value))
    binary = Fraction(*value.as_integer_ratio())
    if floats == "binary":
        return binary
    # Each width has its own shortest decimal: a float32 0.1 is not first widened to 0.10000000149.
    decimal = parse_number(float.__repr__(value) if isinstance(value, float) else np.format_float_scientific(value))
    if floats == "reject" and decimal != binary:
        raise ValueError(f"is the float {value}, which is not exactly that decimal; give it as a string or a Fraction")
    return decimal


def _read_text(text: str) -> Fraction | float:
    text = text.strip()
    if text.lower() in _INFINITIES:
        return _INFINITIES[text.lower()]
    if text.lower().lstrip("+-s") == "nan":
        raise ValueError("is NaN")
    try:
        return parse_number(text)
    except ValueError as error:
        raise _UnreadableText(f"cannot be read: {error}") from None


def read_extended(value: Any, floats: str, name: str, *index: int) -> Fraction | float:
    """Return a Fraction, or a float for an infinity. Errors call the value `name[index]`."""
    try:
        return _read(value, floats)
    except (TypeError, ValueError) as error:
        raise type(error)(f"{name}{list(index) or ''} {error}") from None


def read_finite(value: Any, floats: str, name: str, *index: int) -> Fraction:
    number = read_extended(value, floats, name, *index)
    if not isinstance(number, Fraction):
        raise ValueError(f"{name}{list(index) or ''} is infinite; only bounds may be")
    return number


def read_bound(value: Any, outward: int, floats: str, place: str, notices: dict[str, str]) -> Fraction | None:
    """Read a lower (-1) or upper (1) bound, and keep the first warning of each kind in `notices`.

    As in files, a float from 1e30 on stands for infinity. An int or a Fraction is always meant.
    """
    size = outward * float(value) if isinstance(value, float | np.floating) else 0
    if USUAL_FROM <= size < sys.float_info.max:
        notices.setdefault("infinite", f"{place}, {value}, is read as infinite (from 1e30 on)")
    if value is None or size >= USUAL_FROM:
        return None
    if isinstance(number := read_extended(value, floats, place), float):
        if outward * number < 0:
            raise ValueError(f"{place} is {number}, which no point can meet")
        return None
    if abs(size) >= DISPUTED_FROM:
        notices.setdefault("finite", f"{place}, {value}, is taken literally; some solvers read 1e20 on as infinite")
    return number
