"""A writer of MPS files. Each file is read back, to make sure that it holds exactly the model."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from certificates import InputError, Model
from certificates.numbers import format_decimal, format_fraction, parse_number
from certificates.readers import parse_model
from certificates.readers.infinity import USUAL_FROM, is_stand_in

_FIXED_FIELD = 8
_LONGEST_DECIMAL = 40
# White space ends a field, $ and * open comments, and MARKER opens a run of integer columns.
_UNSAFE = re.compile(r"""\s|^[$*]|^(?=['"]*marker['"]*$)|^$""", re.IGNORECASE)


def write_mps(model: Model) -> tuple[str, Model]:
    """Return the text, and the model as it reads back, which keeps the order and lacks only the free rows.

    A name changes only if MPS cannot hold it, and a comment at the end of the file then records both names.
    Numbers are decimals where that is exact, and otherwise p/q. Raises InputError for a row whose bounds cross.
    """
    model = replace(model, rows=tuple(row for row in model.rows if (row.lower, row.upper) != (None, None)))
    for rename in (_printable_names, _safe_names, _numbered_names):
        renamed = _renamed(model, rename)
        text = "\n".join([*_lines(renamed), *_renamings(model, renamed), "ENDATA\n"])
        try:
            if parse_model(text) == renamed:
                return text, renamed
        except InputError:
            continue
    raise InputError("MPS cannot hold this model: a row's bounds cross, or a number is too long")


def _renamed(model: Model, rename: Callable[[Sequence[str], str], list[str]]) -> Model:
    columns = zip(model.columns, rename([column.name for column in model.columns], "x"), strict=True)
    rows = zip(model.rows, rename([row.name for row in model.rows], "r"), strict=True)
    return replace(
        model,
        columns=tuple(replace(column, name=name) for column, name in columns),
        rows=tuple(
            replace(row, name=name, coefficients={j: a for j, a in row.coefficients.items() if a}) for row, name in rows
        ),
    )


def _printable_names(names: Sequence[str], prefix: str) -> list[str]:
    """Keep spaces, which fixed MPS holds if every name is short."""
    return list(names) if all(name.isprintable() for name in names) else _safe_names(names, prefix)


def _safe_names(names: Sequence[str], _prefix: str) -> list[str]:
    taken, safe = set(names), []
    for name in names:
        mended = _UNSAFE.sub("_", "".join(char if char.isprintable() else "_" for char in name))
        if mended != name:
            mended = unused_name(mended, taken)
            taken.add(mended)
        safe.append(mended)
    return safe


def _numbered_names(names: Sequence[str], prefix: str) -> list[str]:
    return [f"{prefix}{k}" for k in range(1, len(names) + 1)]


def unused_name(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    return name


def _number(value: Fraction) -> str:
    """A huge number is written out, and as p/1 if even then it would stand for infinity."""
    decimal = format_decimal(value, _LONGEST_DECIMAL)
    with suppress(ValueError):  # The exponent may be beyond the reader's limit.
        if abs(value) < USUAL_FROM and parse_number(decimal) == value:
            return decimal
    text = format_fraction(value).removesuffix("/1")
    return format_fraction(value) if abs(value) >= USUAL_FROM and is_stand_in(text, abs(value)) else text


def _record(kind: str, first: str, second: str = "", value: Fraction | None = None) -> str:
    """Lay the fields out in the columns of fixed MPS, which is valid free MPS too."""
    number = "" if value is None else _number(value)
    return f" {kind:<2} {first:<{_FIXED_FIELD}}  {second:<{_FIXED_FIELD}}  {number}".rstrip()


def _lines(model: Model) -> Iterator[str]:
    taken = {column.name for column in model.columns} | {row.name for row in model.rows}
    objective, rhs, rng, bnd = (unused_name(name, taken) for name in ("OBJ", "RHS1", "RNG1", "BND1"))
    entries = [[(objective, column.cost)] for column in model.columns]
    sides = [_record("", rhs, objective, -model.constant)] if model.constant else []
    ranges = []
    yield f"NAME          {re.sub(r'[^A-Za-z0-9_.-]', '_', model.name) or 'model'}"
    if model.maximize:
        yield from ("OBJSENSE", "    MAX")
    yield from ("ROWS", _record("N", objective))
    for row in model.rows:
        side = row.upper if row.lower is None else row.lower
        yield _record("L" if row.lower is None else "E" if row.lower == row.upper else "G", row.name)
        sides.append(_record("", rhs, row.name, side))
        if row.lower is not None and row.upper is not None and row.lower != row.upper:
            ranges.append(_record("", rng, row.name, row.upper - row.lower))
        for j, value in row.coefficients.items():
            entries[j].append((row.name, value))
    yield "COLUMNS"
    for column, pairs in zip(model.columns, entries, strict=True):
        stated = pairs if column.cost or len(pairs) == 1 else pairs[1:]
        yield from (_record("", column.name, name, value) for name, value in stated)
    yield from ("RHS", *sides, *(["RANGES", *ranges] if ranges else []), "BOUNDS")
    for column in model.columns:
        kind = "LO" if column.lower is not None else "MI" if column.upper is not None else "FR"
        yield _record(kind, bnd, column.name, column.lower)
        if column.upper is not None:
            yield _record("UP", bnd, column.name, column.upper)


def _renamings(model: Model, renamed: Model) -> Iterator[str]:
    for subject in "row", "column":
        for old, new in zip(getattr(model, f"{subject}s"), getattr(renamed, f"{subject}s"), strict=True):
            if old.name != new.name:
                yield f"* renamed {json.dumps({'subject': subject, 'name': old.name, 'written': new.name})}"
