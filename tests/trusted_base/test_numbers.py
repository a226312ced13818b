import decimal
import random
import sys
from fractions import Fraction

import flint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certificates.numbers import describe_number, format_decimal, format_fraction, format_integer, parse_number
from certificates.terminal import printable


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1", Fraction(1, 10)),
        ("-5.", -5),
        ("+3", 3),
        ("-.4E1", -4),
        ("1.5D+02", 150),
        ("25d-003", Fraction(1, 40)),
        ("-22/7", Fraction(-22, 7)),
        ("2/4", Fraction(1, 2)),
        ("-0", 0),
        ("1e-400", Fraction(1, 10**400)),
        ("1.00000000000000000003", 1 + Fraction(3, 10**20)),
    ],
)
def test_numbers_are_exact(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text",
    [
        *("", ".", "-", "e5", "1e", "1e+", "--1", "1,5", "1_000", "0x10", " 1", "1\n", "nan", "inf", "١٢", "1²"),
        *("1/0", "1/00", "1/-2", "/2", "1/", "1.5/2", "1/2e3", "1.2.3", "1e10001", "1e-10001"),
    ],
)
def test_other_text_is_no_number(text):
    with pytest.raises(ValueError, match=r"not a number|zero|limit"):
        parse_number(text)


@pytest.mark.parametrize("digits", [1, 598, 599, 600, 601, 1200, 1201, 2401, 4301, 7100, 30_000])
def test_long_integers_convert_under_the_strictest_interpreter_limit(digits):
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(640)
    try:
        for value in (10 ** (digits - 1), 1 - 10**digits, random.Random(digits).randrange(10**digits)):
            text = str(flint.fmpz(value))
            assert format_integer(value) == text
            assert parse_number(text) == value
            assert parse_number(format_fraction(Fraction(7, value))) == Fraction(7, value)
        assert sys.get_int_max_str_digits() == 640
    finally:
        sys.set_int_max_str_digits(before)


@given(st.fractions(), st.integers(-400, 400), st.integers(1, 40))
def test_decimals_are_rounded_as_the_decimal_module_rounds(fraction, exponent, digits):
    value = fraction * Fraction(10) ** exponent
    expected = decimal.Context(prec=digits).divide(value.numerator, value.denominator)
    assert decimal.Decimal(format_decimal(value, digits)) == expected


@pytest.mark.parametrize("value", [0, 1, -1200, 0.125, 0.375, 995, 999.5, 99.96, 1e-4, 9.9999e-5, 1e22, -2.5e-300])
@pytest.mark.parametrize("digits", [1, 2, 3, 15])
def test_decimals_are_laid_out_like_format_g(value, digits):
    assert format_decimal(Fraction(value), digits) == f"{value:.{digits}g}"


def test_a_description_is_exact_or_says_that_it_is_not():
    assert describe_number(Fraction(19, 2)) == "9.5"
    assert describe_number(Fraction(1, 3)) == "1/3 (about 0.333333333333333)"
    assert describe_number(1 + Fraction(1, 10**5000)) == "about 1"
    assert format_fraction(Fraction(-3)) == "-3/1"


def test_control_characters_become_escapes():
    assert printable("é <b>\x1b[31m\n\u202e\ud800") == "é <b>\\x1b[31m\\n\\u202e\\ud800"
