"""Standard output and standard error of a command: the first holds the answer alone, and neither ends the work."""

import codecs
import io
import os
import re
import sys
import unicodedata
from typing import Any

from certificates.terminal import is_closed_pipe

_SPELLED_OUT = "btb-spelled-out"
_SYMBOLS = {"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "−": "-", "‖": "||", "√": "sqrt", "∞": "inf", "∈": "in"}
_SYMBOLS |= {"→": "->", "∏": "prod", "·": "*", "⋅": "*", "×": "x", "±": "+/-", "⌈": "ceil(", "⌉": ")", "…": "..."}
_SYMBOLS |= {"\N{COMBINING CIRCUMFLEX ACCENT}": "_hat", "\N{COMBINING MACRON}": "_bar", "λ": "lambda", "Λ": "Lambda"}
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def prepare_streams() -> None:
    """Make both streams survive a closed pipe and a narrow encoding.

    FLINT prints its errors to descriptor 1. So a redirected answer moves to a descriptor of its own, and whatever
    a compiled library prints goes to standard error.
    """
    codecs.register_error(_SPELLED_OUT, _spell_out)
    for name in "stderr", "stdout":
        if (stream := getattr(sys, name)) is None:  # The caller has closed it.
            setattr(sys, name, io.TextIOWrapper(io.BytesIO(), "utf-8", _SPELLED_OUT))
        elif stream is getattr(sys, f"__{name}__"):
            stream.reconfigure(errors=_SPELLED_OUT)
            if not stream.isatty():
                descriptor = stream.fileno()
                if name == "stdout" and sys.__stderr__ is not None:
                    descriptor = os.dup(1)
                    os.dup2(2, 1)
                pipe = io.BufferedWriter(_Pipe(descriptor, "w", closefd=False))
                setattr(sys, name, io.TextIOWrapper(pipe, stream.encoding, _SPELLED_OUT, line_buffering=True))


class _Pipe(io.FileIO):
    """Drops what nobody reads, so that `btb ... | head` changes neither the files nor the exit status.

    An answer lost in any other way, as on a full disk, is an error once. A lost message stops no work.
    """

    _has_failed = False

    def write(self, data: Any) -> int:
        if self._has_failed:
            return len(data)
        try:
            return super().write(data)
        except OSError as error:
            self._has_failed = True
            if is_closed_pipe(error) or self.fileno() == 2:
                return len(data)
            raise OSError(error.errno, error.strerror, "standard output") from None


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Write a character that the encoding lacks as one would type it: θ as theta, and 10⁻⁶ as 10^-6."""
    assert isinstance(error, UnicodeEncodeError)
    text, position = error.object, error.start
    char, before, after = text[position], text[max(position - 1, 0) : position], text[position + 1 : position + 2]
    plain = unicodedata.normalize("NFKC", char)
    spelling = _SYMBOLS.get(plain, plain)
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(char, "")):
        spelling = _SYMBOLS.get(char) or (greek[2].lower() if greek[1] == "SMALL" else greek[2].title())
    if not spelling.isascii():
        return ascii(char)[1:-1], position + 1
    if _script(char):
        return ("" if _script(before) else _script(char)) + spelling, position + 1
    gap_before = spelling.isalpha() and before.isascii() and before.isalpha()
    gap_after = spelling.isalpha() and after.isalnum() and not _script(after)
    return " " * gap_before + spelling + " " * gap_after, position + 1


def _script(char: str) -> str:
    """The sign that marks a superscript or a subscript, or nothing for any other character."""
    return char and _SCRIPTS.get(unicodedata.decomposition(char).partition(" ")[0], "")
