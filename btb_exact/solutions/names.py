"""Finds the model's row or column for the name that a solver gave it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property

# Names that readers invent for unnamed rows, or for names that they refuse.
_INVENTED = re.compile(r"(HiGHS_[RC]|cons|row|r\.|_?[RC]_?|x)([0-9]{1,9})_*", re.IGNORECASE)
_PLACEHOLDER = re.compile(r"(?:HiGHS_)?[RC]([0-9]{1,9})", re.IGNORECASE)
_GUROBI_DEFAULT = re.compile(r"C[0-9]+(\([0-9]+\))?")
_XPRESS_ESCAPE = re.compile(r"^@_|@([0-9A-Fa-f]{2})")  # It writes "1x" as "@_1x", and "a b" as "a@20b".
_LOST_LETTERS = re.compile(r"(?:\?|[^\x00-\x7f])+")
_ENCODINGS = ("utf-8", "mac_roman", *(f"cp{page}" for page in (850, 866, 932, 936, 949, 950, 1250, 1251, 1253, 1254)))


class Names:
    """The names of a model's rows, or of its columns."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._positions = {name: position for position, name in enumerate(names)}

    def find(self, name: str) -> int | None:
        """The position of the name, or of the only one that a program may have turned into it."""
        position = self._positions.get(name, self._respelled.get(name))
        if position is None and "@" in name:
            position = self._positions.get(
                _XPRESS_ESCAPE.sub(lambda code: chr(int(code[1], 16)) if code[1] else "", name)
            )
        if position is not None or name.isascii():
            return position
        misread = {self._positions[spelling] for spelling in _recoded(name) if spelling in self._positions}
        return misread.pop() if len(misread) == 1 else None

    def how_garbled(self, name: str) -> str:
        """What a writer did to make this unknown name out of a known one; blank if nothing suggests that it did."""
        if name in self._respelled:
            return "several of the model's names differ from it only in their spaces or their encoding"
        if _GUROBI_DEFAULT.fullmatch(name) and self._has_spaces:
            return "Gurobi makes up names where the model's hold spaces; write its JSON solution instead"
        if ("?" in name or "\ufffd" in name) and _LOST_LETTERS.sub("?", name) in self._without_letters:
            return "letters were lost in an encoding that lacks them; save the file as UTF-8"
        return ""

    @cached_property
    def _has_spaces(self) -> bool:
        return any(" " in name for name in self.names)

    @cached_property
    def _without_letters(self) -> set[str]:
        return {_LOST_LETTERS.sub("?", name) for name in self.names if not name.isascii()}

    @cached_property
    def _respelled(self) -> dict[str, int | None]:
        respelled: dict[str, int | None] = {}
        for position, name in enumerate(self.names):
            spellings = set() if name.isascii() else set(_recoded(name))
            if " " in name:
                spellings |= {name.replace(" ", ""), name.replace(" ", "_"), " ".join(name.split())}
            for spelling in spellings:
                respelled[spelling] = None if spelling in respelled else position
        return respelled

    def locate(self, listed: Sequence[str], complete: bool, first_number: int | None) -> list[int | None]:
        """The position of each listed name. Unnamed rows, which each program names in its own way, go by their order.

        `first_number` is the number in the name that the file's writer would invent for the first row.
        """
        found = [self.find(name) for name in listed]
        if None not in found:
            return found
        if complete and len(found) == len(self.names):
            guessed = list(range(len(found)))
            if all(map(self.is_placeholder, listed, guessed)):
                return list(guessed)
        elif first_number is not None:
            guessed = [self._numbered(name, first_number, known) for name, known in zip(listed, found, strict=True)]
        else:
            return found
        agree = all(
            0 <= position < len(self.names) and (position == known or self._both_invented(name, position))
            for name, position, known in zip(listed, guessed, found, strict=True)
        )
        return list(guessed) if agree else found

    def is_placeholder(self, name: str, position: int) -> bool:
        """Whether the name is blank, or is what a solver that was given no names calls this position."""
        match = _PLACEHOLDER.fullmatch(name)
        is_numbered = match is not None and int(match[1]) - position in (0, 1) and self.find(name) is None
        return position < len(self.names) and (not name or is_numbered)

    def absent_from(self, listed: Iterable[str]) -> frozenset[int]:
        """The positions that none of the listed names stands for."""
        return frozenset(range(len(self.names))).difference(map(self.find, listed))

    def _numbered(self, name: str, first_number: int, known: int | None) -> int:
        match = _INVENTED.fullmatch(name)
        if known is not None or match is None:
            return -1 if known is None else known
        return int(match[2]) - (0 if match[1].lower() in ("cons", "highs_r") else first_number)

    def _both_invented(self, name: str, position: int) -> bool:
        return bool(_INVENTED.fullmatch(name) and _INVENTED.fullmatch(self.names[position]))


def _recoded(name: str) -> Iterator[str]:
    """The name with its accents composed or not, and as it reads if saved in a code page that is taken for Western."""
    yield from (unicodedata.normalize(form, name) for form in ("NFC", "NFD"))
    for encoding in _ENCODINGS:
        with suppress(UnicodeEncodeError):
            yield "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in name.encode(encoding))
