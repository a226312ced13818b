"""Which words of an LP file are names, where its writer separates tokens by spaces.

There a word's place tells its role: in "2 corn-meal + 12 <= 4" the names are corn-meal and 12. A statement that is
not laid out as the writer does it, such as one that somebody added, is left to the general rules.
"""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate, takewhile
from typing import NamedTuple

from certificates.errors import quoted
from certificates.numbers import is_number
from certificates.readers.draft import Draft
from certificates.readers.infinity import INFINITY_WORDS
from certificates.readers.lp_expressions import SECTIONS, SENSE, has_paired_brackets
from certificates.readers.lp_tokens import Roles, is_one_name, names_in
from certificates.readers.writers import PULP, UNKNOWN
from certificates.text import numbered_lines

_COMPARISONS = ("<=", "=<", "<", ">=", "=>", ">", "=", "==")
_SUMS = ("objective", "rows", "lazy")
_LISTS = ("general", "binary")
_KEYWORDS = {*SECTIONS, *INFINITY_WORDS, "free"}
# A statement's shape has a letter a word: a sign, a comparison, a number with or without a sign of its own, or a word.
_TERM = re.compile("(?:s|^)[Nn]?[Nnw]|N[Nnw]?")
_FULL_TERM = re.compile("N[Nnw]?")  # Of writers that give every term a signed coefficient.
_REPLACED_BY_PULP = r"[-+\[\]>/]"  # In names, by underscores. It also sorts each sum by name.
_LONE_NUMBERS = frozenset(["n", "N", "sn", "sN"])


class _Word(NamedTuple):
    text: str
    line: int
    position: int


class _Statement:
    """The words of an objective, a row, a bound or a line of names, without its label."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self.is_labelled = False
        self._lines: list[tuple[int, int, bool]] = []

    def extend(self, texts: list[str], line: int, is_labelled: bool) -> None:
        self._lines.append((len(self.texts), line, is_labelled))
        self.texts += texts[is_labelled:]
        self.is_labelled |= is_labelled

    def word(self, index: int) -> _Word:
        first, line, is_labelled = self._lines[bisect_right(self._lines, index, key=lambda entry: entry[0]) - 1]
        return _Word(self.texts[index], line, index - first + is_labelled)


def roles_of_words(text: str, draft: Draft) -> Roles:
    """The words that the general rules would not read as the names they are. Warns where solvers differ."""
    if draft.writer is UNKNOWN:
        return {}
    layout, writer = _Layout(text, draft), draft.writer.name
    if layout.is_look_alike():
        return {}
    mentions = [word for word in layout.loose if word.text in layout.odd_names and not _has_other_meaning(word.text)]
    roles: Roles = defaultdict(dict)
    for _, line, position in layout.odd_labels:
        roles[line][position] = "label"
    first_lines: dict[str, int] = {}
    for name, line, position in layout.variables + mentions:
        first_lines.setdefault(name, line)
        if not layout.is_signed_variable(name):
            roles[line][position] = "variable"
    for name, line in first_lines.items():
        as_name = f"{quoted(name)} is read as one name, as {writer} meant it"
        if is_one_name(name):
            continue
        if layout.is_signed_variable(name):
            draft.warn("signed", f"{quoted(name)} is read as a sign and a variable, not as one name", line)
        elif layout.known.issuperset(names_in(name)):  # A topic of its own, so that true names do not hide it.
            cause = "if somebody added it as arithmetic, as most solvers read it, this is not the model they meant"
            draft.warn("edited", f"{as_name}; {cause}", line)
        else:
            draft.warn("dialect", f"{as_name}; most solvers read arithmetic there or refuse the file", line)
    return roles


class _Layout:
    def __init__(self, text: str, draft: Draft) -> None:
        self.odd_names: set[str] = set()
        """The names that the general rules would split, refuse, or perhaps take for keywords."""
        self.variables: list[_Word] = []
        """These are the odd names in places where the writer puts a variable."""
        self.odd_labels: list[_Word] = []
        self.loose: list[_Word] = []
        """The words of statements that the writer would not have written."""
        self.known: set[str] = set()
        """This holds every name that the file uses."""
        self._proved: set[str] = set()
        """Names that stand where arithmetic could not: after a coefficient, in a bound or in a list."""
        self._has_foreign_sum = False
        self._undecided: dict[str, _Word] = {}
        """Numbers that stand alone in the objective. Unless they are names elsewhere, they are constants."""
        self._draft = draft
        self._writer = writer = draft.writer
        self._term = _FULL_TERM if writer.keeps_names and not writer.bare_names else _TERM
        self._shape = lru_cache(2**16)(_shape)
        self._capitalises = True
        self._read(text)
        for number, word in self._undecided.items():
            if number in self.known:
                self.variables.append(word)
            else:
                cause = f"{quoted(number)} is read as the objective's constant"
                draft.warn("lone number", f"{cause}; if {writer.name} wrote it, it is a variable", word.line)

    def is_look_alike(self) -> bool:
        """Whether the file only opens as PuLP's do: `2x + 3y` is arithmetic where x and y are evident."""
        if self._writer is not PULP or not all(map(is_one_name, self._proved)):
            return False
        parts = [names_in(name) for name in self.odd_names if not is_one_name(name)]
        spellings = Counter(part for names in parts for part in names if part[0].isalpha())
        evident = self.known | {part for part, count in spellings.items() if count > 1}
        return self._has_foreign_sum or any(names and evident.issuperset(names) for names in parts)

    def is_signed_variable(self, name: str) -> bool:
        """Every solver, Gurobi too, reads `-x` as minus x."""
        return name[0] in "+-" and name not in self._proved and name[1:] in self.known and is_one_name(name[1:])

    def _read(self, text: str) -> None:
        section, statement = None, _Statement()
        for number, line in numbered_lines(text):
            texts = line.split()
            if "\\" in line:
                texts = list(takewhile(lambda word: word[0] != "\\", texts))
            if not texts:
                continue
            opens_objective = section == "objective" and not statement.texts
            header = self._header(texts, line[0].isspace(), section, opens_objective)
            is_labelled = section in _SUMS and texts[0][-1] == ":"
            is_complete = section not in _SUMS or (len(statement.texts) > 1 and statement.texts[-2] in _COMPARISONS)
            if header or is_labelled or is_complete:
                self._read_statement(statement, section)
                statement = _Statement()
            if header:
                section, self._capitalises = header, texts[0][0].isupper()
            else:
                statement.extend(texts, number, is_labelled)
            if is_labelled and self._writer.keeps_names and re.search(r"[:\\]", texts[0][:-1]):
                self.odd_labels.append(_Word(texts[0], number, 0))

    def _header(self, texts: list[str], indented: bool, section: str | None, opens_objective: bool) -> str | None:
        """The section that a line opens. A variable named like a keyword may stand alone on its line too."""
        if section in _LISTS and texts[0] not in self.known and texts[0].lower() in SECTIONS:
            return SECTIONS[texts[0].lower()]  # The rest of the line is left to the general rules.
        if len(texts) > 2:
            return None
        phrase = " ".join(texts).lower()
        if section is None:
            return "objective" if SENSE.fullmatch(phrase) else SECTIONS.get(phrase)
        if len(texts) == 1:
            if indented and opens_objective and self._writer.bare_names:
                return None
            if texts[0] in self.known and (indented or texts[0][0].isupper() != self._capitalises):
                return None
        return SECTIONS.get(phrase)

    def _read_statement(self, statement: _Statement, section: str | None) -> None:
        shape = "".join(map(self._shape, statement.texts))
        names: Iterable[int] | None = None if section is None else ()
        if section in _SUMS:
            names = self._names_in_sum(statement, shape, section == "objective")
        elif section == "bounds":
            names = self._name_in_bound(statement, shape)
        elif section in _LISTS:
            names = range(len(shape))
        if names is None:
            self.loose += map(statement.word, range(len(shape)))
            return
        for index in names:
            name = statement.texts[index]
            if name not in self.known:
                self.known.add(name)
                if not _is_plain(name) and (self._writer.keeps_names or is_one_name(name)):
                    self.odd_names.add(name)
            if name in self.odd_names:
                self.variables.append(statement.word(index))
                if section not in _SUMS or (index and shape[index - 1] in "Nn"):
                    self._proved.add(name)

    def _names_in_sum(self, statement: _Statement, shape: str, is_objective: bool) -> list[int] | None:
        """The indices of the names, or None unless the words are terms and, in a row, a comparison and a side."""
        texts, writer = statement.texts, self._writer
        if writer.bare_names and not (is_objective or statement.is_labelled):
            return None
        body = shape if is_objective else shape[:-2]
        terms = self._term.findall(body)
        if "".join(terms) != body or not (is_objective or (shape[-2:-1] == "c" and _is_limit(texts[-1]))):
            return None
        indices = []
        for term, end in zip(terms, accumulate(map(len, terms)), strict=True):
            if term not in _LONE_NUMBERS:
                indices.append(end - 1)
            elif writer.bare_names and is_objective:
                self._undecided[texts[end - 1]] = statement.word(end - 1)
            elif writer.bare_names and (len(terms) > 1 or texts[0] != "0" or "0" in self.known):
                indices.append(end - 1)  # But "0 <= 1" is an empty row.
        names = [texts[index] for index in indices]
        if writer is PULP and (names != sorted(names) or re.search(_REPLACED_BY_PULP, "".join(names))):
            self._has_foreign_sum = True
            return None
        if writer is PULP and len({tuple(names_in(name)) or name for name in names}) < len(names):
            self._proved.update(names)  # As arithmetic, "1am + 2am" would have a variable twice.
        if writer.keeps_names and len(set(names)) < len(names):
            cause = f"a sum names a variable twice; if {writer.name} had two columns of that name"
            self._draft.warn("twice", f"{cause}, the file has merged them", statement.word(0).line)
        return indices

    def _name_in_bound(self, statement: _Statement, shape: str) -> list[int] | None:
        texts = statement.texts
        if len(texts) == 2 and texts[1].lower() == "free":
            return [0]
        if len(texts) == 5 and shape[1::2] == "cc":
            return [2]
        if len(texts) == 3 and shape[1] == "c" and (_is_limit(texts[0]) or _is_limit(texts[2])):
            return [self._variable_of_bound(*texts, line=statement.word(0).line)]
        return None

    def _variable_of_bound(self, left: str, comparison: str, right: str, *, line: int) -> int:
        """The position of the variable, 0 or 2, in a bound with one comparison."""
        if not (_is_limit(left) and _is_limit(right)):
            return 2 if _is_limit(left) else 0
        if comparison != "<=":
            return 0
        if self._writer.name_in_bound is not None:
            return self._writer.name_in_bound
        is_left, is_right = (text in self.known or text in self._undecided for text in (left, right))
        if is_left == is_right:
            self._draft.line = line
            self._draft.fail(f"it is unclear whether {quoted(left)} or {quoted(right)} is the variable")
        return 0 if is_left else 2


def _shape(text: str) -> str:
    if text in ("+", "-"):
        return "s"
    if text in _COMPARISONS:
        return "c"
    if text[0] in "+-.0123456789" and is_number(text) and "d" not in text.lower():
        return "N" if text[0] in "+-" else "n"
    return "w"


def _is_limit(text: str) -> bool:
    return _shape(text) in "Nn" or text.lstrip("+-").lower() in INFINITY_WORDS


def _has_other_meaning(text: str) -> bool:
    return _shape(text) != "w" or _is_limit(text) or text.lower() in _KEYWORDS


def _is_plain(name: str) -> bool:
    return is_one_name(name) and has_paired_brackets(name) and name.lower() not in _KEYWORDS
