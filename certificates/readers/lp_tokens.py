"""The tokens of a CPLEX LP file."""

import re
from collections.abc import Iterator
from itertools import repeat

from certificates.text import numbered_lines

Token = tuple[str, str, int, int]
"""Kind, text, line and indentation, which is -1 unless the token is the first on its line."""

# Typeset operators must not hide inside a name.
_NAME_CHARACTER = r"[^\s+\-*^<>=:\[\]−≤≥×⋅]"
_NAME = rf"(?![0-9.,;/‐-―]){_NAME_CHARACTER}++(?:\[[^\s\[\]]*+\]{_NAME_CHARACTER}*+)*"
_PHRASE = r"subject\s++to|such\s++that|semi-continuous|semi-integer|(?:lazy|general)\s++constraints|user\s++cuts"
_TOKEN = re.compile(
    rf"""\s*+(?:
        (?P<arrow><?->)
      | (?P<sign>[+-])
      | (?P<number>[0-9]++/[0-9]++|(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?+[0-9]++)?)
      | (?P<comparison><=|=<|>=|=>|==|[<>=])
      | (?P<phrase>(?ai:{_PHRASE}))(?!{_NAME_CHARACTER})(?:\s*+:)?
      | (?P<name>{_NAME})(?P<label>\s*+:)?
      | (?P<other>\S)
    )""",
    re.VERBOSE,
)
# At the start of a line, the colon alone marks a label, so it may be any word: "12:" or "row-1:".
_LEADING_LABEL = re.compile(r"\s*+([^\s:<>=]++)\s*+:")


def tokens(text: str) -> Iterator[Token]:
    """The tokens of `text`, and then "eof" for ever."""
    number = 0
    for number, line in numbered_lines(text):
        line = line.partition("\\")[0].rstrip()
        if not line:
            continue
        start, indent = 0, len(line) - len(line.lstrip())
        if ":" in line and (label := _LEADING_LABEL.match(line)):
            yield "label", label[1], number, indent
            start, indent = label.end(), -1
        for match in _TOKEN.finditer(line, start):
            kind = match.lastgroup or ""
            yield kind, match["name" if kind == "label" else kind], number, indent
            indent = -1
    yield from repeat(("eof", "", number, 0))
