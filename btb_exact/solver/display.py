"""Short views of exact vectors, which may have thousands of entries of thousands of digits each."""

import html
from collections.abc import Mapping
from fractions import Fraction

from certificates.numbers import format_decimal, format_fraction, parse_number
from certificates.terminal import printable

_LONGEST_EXACT = 24
_LONGEST_NAME = 30
_ENTRIES_IN_A_LINE = 3
_ENTRIES_IN_A_TABLE = 10


def short_number(value: Fraction) -> str:
    """Write the number exactly if that is short. Otherwise round it, and mark it with a tilde."""
    if max(map(int.bit_length, value.as_integer_ratio())) <= 2000:
        decimal = format_decimal(value, _LONGEST_EXACT)
        if parse_number(decimal) == value:
            return decimal
        if len(fraction := format_fraction(value).removesuffix("/1")) <= _LONGEST_EXACT:
            return fraction
    return f"~{format_decimal(value, 12)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def vector_line(vector: Mapping[str, Fraction]) -> str:
    """Show the first few nonzero entries, and count the others."""
    names = [name for name, value in vector.items() if value]
    shown = ", ".join(f"{_short_name(name)} = {short_number(vector[name])}" for name in names[:_ENTRIES_IN_A_LINE])
    hidden = len(names) - _ENTRIES_IN_A_LINE
    return f"{shown}, and {counted(hidden, 'more nonzero')}" if hidden > 0 else shown or "all zero"


def html_table(subject: str, vectors: Mapping[str, Mapping[str, Fraction]]) -> str:
    """Set vectors side by side. A table that must be cut prefers the nonzero entries of the first vector."""
    first = next(iter(vectors.values()))
    names = list(dict.fromkeys(name for vector in vectors.values() for name in vector))
    if len(names) > _ENTRIES_IN_A_TABLE:
        names.sort(key=lambda name: not first.get(name))
    lines = ["".join(f"<th>{heading}</th>" for heading in (subject, *vectors))]
    for name in names[:_ENTRIES_IN_A_TABLE]:
        cells = [_short_name(name), *(short_number(vector.get(name, Fraction(0))) for vector in vectors.values())]
        # These classes keep a notebook from reading a name between dollar signs as a formula.
        lines.append("".join(f'<td class="tex2jax_ignore mathjax_ignore">{html.escape(cell)}</td>' for cell in cells))
    if len(names) > _ENTRIES_IN_A_TABLE:
        lines.append(f'<td colspan="{len(vectors) + 1}">and {len(names) - _ENTRIES_IN_A_TABLE:,} more</td>')
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def _short_name(name: str) -> str:
    return printable(name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}...")
