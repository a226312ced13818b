"""Warnings about words of an LP file that were read as arithmetic, though their author may have meant a name."""

import re
from collections import Counter

from certificates.errors import quoted
from certificates.numbers import is_number
from certificates.readers.draft import Draft
from certificates.readers.lp_tokens import Roles, names_in
from certificates.readers.writers import PULP
from certificates.text import numbered_lines

_SPACED_OPERATOR = r" (?:[-+=]|[<>]=) "
_SPACED_COEFFICIENT = r"(?m)^[^\\\n]*?(?<![^\s+-])[0-9.]++ [^\W\d]"
_USUAL_NAME = r"[0-9]++_\w++|[^\W\d]\w*+(?:-\w++)++"
_EXPONENT = r"(?<![\w.])[0-9.]++(?=[eE][+-]?[0-9])(\w++)"


def warn_of_split_words(text: str, roles: Roles, draft: Draft) -> None:
    """`3x` passes in silence only in a file that never writes `3 x`, and that shows elsewhere that x is a variable."""
    words, columns, writer = _words(text, roles), draft.columns, draft.writer
    splits = {word: names for word in words if (names := names_in(word)) != [word]}
    if not splits:
        return
    spellings = Counter(name for names in splits.values() for name in set(names))
    spaces_operators = writer.keeps_names or re.search(_SPACED_OPERATOR, text)
    spaces_coefficients = writer.keeps_names or re.search(_SPACED_COEFFICIENT, text)
    for word, names in splits.items():
        if name := _name_taken_for_exponent(word, columns):
            cause = f"in {quoted(word)}, {quoted(name)} is read as part of the number, though it is a variable too"
            draft.warn("exponent", f"{cause}; put a space before it if the variable is meant", words[word])
        elif spaces_operators and names and all(name in columns for name in names) and not _has_own_warning(word):
            is_evident = all(name in words or spellings[name] > 1 for name in names)
            if spaces_coefficients or not is_evident or re.fullmatch(_USUAL_NAME, word):
                cause = f"to {writer.name if writer is PULP else 'Gurobi'} it is one name"
                draft.warn("split", f"{quoted(word)} is read as arithmetic; {cause}", words[word])


def _words(text: str, roles: Roles) -> dict[str, int]:
    """The first line of each word that has no role and is no label or plain number. Comparisons end a word too."""
    words: dict[str, int] = {}
    for number, line in numbered_lines(text):
        if number in roles:
            line = " ".join(word for position, word in enumerate(line.split()) if position not in roles[number])
        line = line.partition("\\")[0].rpartition(":")[2]
        for word in line.replace("<", " ").replace(">", " ").replace("=", " ").split():
            if word.strip("+-.0123456789"):
                words.setdefault(word.lstrip("+-"), number)
    return words


def _name_taken_for_exponent(word: str, columns: dict[str, int]) -> str | None:
    """The e1 of `3e1`, or the e of `2e+4f`. Programs write numbers such as `1e+30` beside a variable e."""
    if is_number(word) and ("+" in word or "-" in word):
        return None
    return next((name for name in re.findall(_EXPONENT, word) if name in columns), None)


def _has_own_warning(word: str) -> bool:
    """Whether another rule already warns of the word, as it does of `1.5D+01` and `2(x)`."""
    return re.fullmatch(r"[0-9]*+\.[0-9]++[dD][+-][0-9]{2}|[0-9.]++\([^-+]*\)", word) is not None
