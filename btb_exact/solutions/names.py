"""Finds the model's row or column for the name that a solver gave it."""

import re
from collections.abc import Sequence
from functools import cached_property

from btb_exact.solutions.listing import Part

# Names that readers invent for unnamed rows, or for names that they refuse.
_INVENTED = re.compile(r"(HiGHS_[RC]|cons|row|r\.|_?[RC]_?|x)([0-9]{1,9})_*", re.IGNORECASE)


class Names:
    """The names of a model's rows, or of its columns."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._positions = {name: position for position, name in enumerate(names)}

    def find(self, name: str) -> int | None:
        """Solvers drop the spaces in a name or turn them into underscores."""
        return self._positions.get(name, self._respelled.get(name))

    @cached_property
    def _respelled(self) -> dict[str, int | None]:
        respelled: dict[str, int | None] = {}
        for position, name in enumerate(self.names):
            if " " in name:
                for spelling in (name.replace(" ", ""), name.replace(" ", "_")):
                    respelled[spelling] = None if spelling in respelled else position
        return respelled

    def locate(self, part: Part, first_number: int | None) -> list[int | None]:
        """The position of each entry. Unnamed rows, which each program names in its own way, go by their order.

        `first_number` is the number in the name that the file's writer would invent for the first row.
        """
        found = [self.find(entry.name) for entry in part.entries]
        if None not in found:
            return found
        if part.complete and len(found) == len(self.names):
            guessed = list(range(len(found)))
        elif first_number is not None:
            guessed = [
                self._numbered(entry.name, first_number, position)
                for entry, position in zip(part.entries, found, strict=True)
            ]
        else:
            return found
        agree = all(
            0 <= position < len(self.names) and (position == known or self._both_invented(entry.name, position))
            for entry, position, known in zip(part.entries, guessed, found, strict=True)
        )
        return list(guessed) if agree else found

    def _numbered(self, name: str, first_number: int, known: int | None) -> int:
        match = _INVENTED.fullmatch(name)
        if known is not None or match is None:
            return -1 if known is None else known
        return int(match[2]) - (0 if match[1].lower() in ("cons", "highs_r") else first_number)

    def _both_invented(self, name: str, position: int) -> bool:
        return bool(_INVENTED.fullmatch(name) and _INVENTED.fullmatch(self.names[position]))
