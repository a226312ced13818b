"""Text from users' files must not act on the terminal that shows it."""

import errno
import os
from collections.abc import Iterable
from typing import TextIO


def printable(text: str) -> str:
    """`text` with control characters, line breaks and invisible characters written as escapes."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def labelled(lines: Iterable[tuple[str, str]]) -> str:
    """Lay out a report as every command does, with each label in a column to the left of its text."""
    return "\n".join(f"{label:<11}{printable(text)}" for label, text in lines)


def is_closed_pipe(error: OSError) -> bool:
    """Windows reports a write to a pipe that nobody reads as an invalid argument."""
    return error.errno in (errno.EPIPE, errno.EINVAL)


def show(lines: Iterable[str], stream: TextIO | None) -> None:
    """Print the lines. If nobody reads them any more, as after `| head -1`, the exit status must not change."""
    if stream is None:
        return
    try:
        stream.write("".join(f"{printable(line)}\n" for line in lines))
        stream.flush()
    except OSError as error:
        with open(os.devnull, "wb") as nowhere:  # Or the interpreter would try again, and fail, as it exits.
            os.dup2(nowhere.fileno(), stream.fileno())
        if not is_closed_pipe(error):
            raise
