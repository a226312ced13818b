"""Numbers as spreadsheets save them: decimal commas, grouped thousands and typographic minus signs."""

import re
from collections.abc import Iterable

_SPACING = re.compile(r"(?<=[0-9])[ \u00a0\u202f\u2009'’](?=[0-9]{3}(?![0-9]))")
_NUMBER = re.compile(r"[+-]?[0-9.,]*[0-9][.,]?([eEdD][+-]?[0-9]+)?|[+-]?[0-9]+/[0-9]+")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?"),
}


def tidy(cell: str) -> str:
    """The text with plain minus signs, and no spaces between groups of digits."""
    return _SPACING.sub("", cell.replace("−", "-"))


def looks_numeric(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(tidy(cell)))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark in the first number that can be read only one way; None if there is no such number."""
    for cell in map(tidy, cells):
        if _EITHER_WAY.fullmatch(cell) or not _NUMBER.fullmatch(cell):
            continue
        for mark, grouped in _GROUPED.items():
            if grouped.fullmatch(cell):
                return mark
        for mark in ".,":
            if mark in cell:
                return mark
    return None


def plain_number(cell: str, mark: str | None) -> str:
    """`cell` with a decimal point and no grouping. Raises ValueError where that would be a guess."""
    cell = tidy(cell)
    if not _NUMBER.fullmatch(cell):
        return cell
    if mark is None and "," in cell:
        raise ValueError(f"the comma in {cell!r} may mark decimals or thousands; write it with a point or without")
    mark = mark or "."
    other = "," if mark == "." else "."
    if other in cell and not _GROUPED[mark].fullmatch(cell):
        raise ValueError(f"{cell[:60]!r} does not use {mark!r} as its decimal mark, as other numbers in the file do")
    return cell.replace(other, "").replace(mark, ".")
