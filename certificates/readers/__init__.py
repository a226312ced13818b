"""Model files. The format is told from the content; docs/model-files.md lists the conventions."""

import dataclasses
import re
from fractions import Fraction

from certificates.errors import InputError, located, quoted
from certificates.model import Model
from certificates.readers.infinity import read_threshold
from certificates.text import FilePath, line_at, read_text_and_guess, source_name

__all__ = ["parse_model", "read_model"]

_FIRST_WORD = re.compile(r"^[^\S\n]*+(?![*$\\])([A-Za-z]++|\S{1,80})", re.MULTILINE)
_MPS_OPENINGS = ("name", "rows", "objsense", "objsens", "objname")
_LP_OPENING = r"(min|max)(imi[sz]e|imum)?|problem|subject|subjectto|such|st|s"


def read_model(
    path: FilePath, *, maximize: bool | None = None, infinity: Fraction | float | str | None = None
) -> Model:
    """Read an MPS or CPLEX LP file exactly ("-" is standard input), or raise InputError.

    `maximize` overrides the sense that the file states. With `infinity`, a bound, side or range is infinite exactly
    if it has that size or more; `math.inf` takes every number literally. Show the model's `warnings` to the user:
    they name each place where another solver could read the file differently.

    >>> [column.name for column in read_model("examples/workshop.mps").columns]
    ['chairs', 'tables', 'shelves']
    """
    text, guessed = read_text_and_guess(path)
    source = source_name(path)
    model = parse_model(text, source, maximize=maximize, infinity=infinity)
    if guessed:
        for name in [column.name for column in model.columns] + [row.name for row in model.rows]:
            if not name.isascii():
                cause = f"the file is not Unicode and is read as Windows-1252, which gives the name {quoted(name)}"
                warning = located(f"{cause}; if that is wrong, save it as UTF-8", source, None)
                return dataclasses.replace(model, warnings=(warning, *model.warnings))
    return model


def parse_model(
    text: str,
    source: str | None = None,
    *,
    maximize: bool | None = None,
    infinity: Fraction | float | str | None = None,
) -> Model:
    """`read_model` for text whose lines end in "\\n"."""
    threshold = None if infinity is None else read_threshold(infinity)
    opening = _FIRST_WORD.search(text)
    if opening is None:
        raise InputError("the file holds no model: it is empty or has only comments", source)
    word = opening[1]
    try:
        if word.lower() in _MPS_OPENINGS:
            from certificates.readers.mps import parse_mps

            return parse_mps(text, source, maximize, threshold)
        if re.fullmatch(_LP_OPENING, word.lower()):
            from certificates.readers.lp import parse_lp

            return parse_lp(text, source, maximize, threshold)
        raise InputError(_not_a_model(word), line=line_at(text, opening.start(1)))
    except InputError as error:
        raise InputError(error.cause, source, error.line) from None


def _not_a_model(word: str) -> str:
    if word.startswith(("/*", "//")):
        return f"{quoted(word[:2])} is not CPLEX LP syntax; the file looks like lp_solve format, so write it as MPS"
    if word.startswith("{"):
        return "this is JSON, not a model in MPS or CPLEX LP format; are the arguments in the right order?"
    return (
        f"{quoted(word)} starts neither an MPS file (NAME, ROWS) nor a CPLEX LP file (Minimize, Maximize, Subject To)"
    )
