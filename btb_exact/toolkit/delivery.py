"""The one way in which a command hands over its answer and its files."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from btb_exact.files.outputs import check_writable, identity, is_stream, write_together
from btb_exact.solver.linalg.rationals import integer_digits
from btb_exact.toolkit.program import note, print_json
from certificates import Certificate, certificate_to_json
from certificates.limits import MAX_DIGITS
from certificates.numbers import format_fraction

Files = Mapping[Path, str | bytes]


def deliver(answer: str | dict[str, Any], files: Callable[[], Files] = dict) -> None:
    """Write the files and print the answer, as text or as JSON. If either fails, the other is still done."""
    try:
        write_together(files())
    finally:
        if isinstance(answer, str):
            click.echo(answer)
        else:
            print_json(answer)


def refuse_overwriting(inputs: Sequence[str], outputs: Sequence[Path | None]) -> None:
    """Stop if an output would change an input (`-` is standard input) or replace another output.

    Also stop at one that cannot be written: those whose names a command makes up have passed no option's check.
    """
    taken = {identity(0 if name == "-" else Path(name)) for name in inputs}
    for output in outputs:
        if output is None:
            continue
        # A journal needs only its own file, and a missing folder is the command's to make.
        if output.parent.is_dir() and not (os.path.isfile(output) and os.access(output, os.W_OK)):
            check_writable(output)
        if output.exists() and not (output.is_file() or output.is_fifo()):  # A terminal is input and output at once.
            continue
        if identity(output) in taken:
            raise click.UsageError(f"{str(output)!r} is already an input or an output of this command")
        if not is_stream(output):
            taken.add(identity(output))


def exact_text(value: Fraction | None) -> str | None:
    return None if value is None else format_fraction(value, integer_digits)


def certificate_text(certificate: Certificate, path: Path) -> str:
    return warn_if_too_long(certificate_to_json(certificate, digits=integer_digits), path)


def warn_if_too_long(stored: str, path: Path) -> str:
    """Pass on a certificate's text, with a warning if `btb verify` will refuse one of its numbers."""
    half = MAX_DIGITS // 2  # A number that is too long fills one of these stretches, and other text fails at once.
    is_suspect = any(stored[start : start + half].isdigit() for start in range(0, len(stored), half))
    if is_suspect and (longest := max(map(len, re.findall("[0-9]+", stored)))) > MAX_DIGITS:
        note("warning", f"{path} has a number of {longest:,} digits, and btb verify reads at most {MAX_DIGITS:,}")
    return stored
