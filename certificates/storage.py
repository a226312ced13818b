"""Certificates as JSON. Reading is strict: whatever the format does not define is refused."""

import dataclasses
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cache
from json.encoder import encode_basestring_ascii
from typing import NamedTuple, NoReturn, get_args

from certificates.certificate import Certificate, Vector
from certificates.errors import InputError, quoted
from certificates.limits import MAX_NESTING
from certificates.numbers import Ratio, format_fraction, format_integer, parse_ratio
from certificates.text import FilePath, line_at, read_text, source_name
from certificates.vectors import UnreducedVector

FORMAT = "btb-certificate"
VERSION = 1

_KINDS = {kind.kind: kind for kind in get_args(Certificate)}
_VECTORS = ("primal", "dual", "ray")
_STRING = r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?'


def certificate_to_json(certificate: Certificate, *, digits: Callable[[int], str] = format_integer) -> str:
    """The stored form, in ASCII and without zero entries. `digits` may be a faster conversion of integers to text.

    >>> json.loads(certificate_to_json(read_certificate("examples/certificates/optimal.json")))["dual"]
    {'wood': '3/2', 'time': '1/2'}
    """
    digits = cache(digits)  # Most entries share a denominator.
    members = {"format": f'"{FORMAT}"', "version": str(VERSION), "kind": f'"{certificate.kind}"'}
    vectors = {}
    for field in dataclasses.fields(certificate):
        value = getattr(certificate, field.name)
        if field.name in _VECTORS:
            vectors[field.name] = _vector_to_json(value, digits)
        elif field.name == "absolute":
            members[field.name] = json.dumps(bool(value))
        elif value is not None:
            members[field.name] = f'"{format_fraction(value, digits)}"'
    lines = ",\n".join([f'  "{name}": {text}' for name, text in (members | vectors).items()])
    return f"{{\n{lines}\n}}\n"


def _vector_to_json(vector: Vector, digits: Callable[[int], str]) -> str:
    """As `json.dumps` would indent it, which takes far longer since it searches every number for escapes."""
    lines = ",\n".join(
        [
            f'    {encode_basestring_ascii(name)}: "{digits(top)}/{digits(entry.denominator)}"'
            for name, entry in vector.items()
            if (top := entry.numerator)
        ]
    )
    return f"{{\n{lines}\n  }}" if lines else "{}"


def read_certificate(path: FilePath) -> Certificate:
    """Read a certificate ("-" is standard input) without judging it. Raises InputError if it is malformed.

    >>> read_certificate("examples/certificates/optimal.json").objective
    Fraction(19, 2)
    """
    return parse_certificate(read_text(path), source_name(path))


def parse_certificate(text: str, source: str | None = None) -> Certificate:
    return _Parser(text, source).certificate()


class _BareNumber(NamedTuple):
    """A JSON number, left unconverted: other programs round them, so only `version` may be one."""

    text: str


class _Parser:
    def __init__(self, text: str, source: str | None) -> None:
        self._text = text
        self._source = source
        self._denominators: dict[str, int] = {}

    def certificate(self) -> Certificate:
        document = self._load()
        if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
            self._fail(f'this is not a certificate: it needs "format": "{FORMAT}"', "format")
        if document.pop("version", None) != _BareNumber(str(VERSION)):
            self._fail(f'unknown or missing version: this release reads "version": {VERSION}', "version")
        kind = document.pop("kind", None)
        if not isinstance(kind, str) or kind not in _KINDS:
            found = f", not {quoted(kind)}" if isinstance(kind, str) else ""
            self._fail(f'"kind" must be given as one of {", ".join(_KINDS)}{found}', "kind")
        names = [field.name for field in dataclasses.fields(_KINDS[kind])]
        for name in document:
            if name not in names:
                self._fail(f"a certificate of kind {kind} has no field {quoted(name)}", name)
        for name in names:
            if name not in document and name != "objective":
                self._fail(f"a certificate of kind {kind} needs the field {quoted(name)}")
        certificate: Certificate = _KINDS[kind](**{name: self._field(name, value) for name, value in document.items()})
        return certificate

    def _load(self) -> object:
        if not self._text or self._text.isspace():
            self._fail("the file is empty")
        self._refuse_deep_nesting()
        try:
            return json.loads(
                self._text,
                object_pairs_hook=self._object,
                parse_int=_BareNumber,
                parse_float=_BareNumber,
                parse_constant=_BareNumber,
            )
        except json.JSONDecodeError as error:
            raise InputError(
                f"not valid JSON: {error.msg} (column {error.colno})", self._source, error.lineno
            ) from None

    def _refuse_deep_nesting(self) -> None:
        if self._text.count("{") + self._text.count("[") <= MAX_NESTING:
            return
        depth = 0
        for match in re.finditer(rf"{_STRING}|([\[{{])|([\]}}])", self._text):
            depth += bool(match[1]) - bool(match[2])
            if depth > MAX_NESTING:
                cause = f"the JSON is nested deeper than the limit of {MAX_NESTING} levels"
                raise InputError(cause, self._source, line_at(self._text, match.start()))

    def _object(self, pairs: list[tuple[str, object]]) -> dict[str, object]:
        members = dict(pairs)
        if len(members) < len(pairs):
            name = Counter(name for name, _ in pairs).most_common(1)[0][0]
            raise InputError(f"the key {quoted(name)} is given twice", self._source, self._line_of_repeat(name))
        return members

    def _field(self, name: str, value: object) -> Mapping[str, Fraction] | Fraction | bool:
        if name in _VECTORS:
            if not isinstance(value, dict):
                self._fail(f'{quoted(name)} must be an object such as {{"x": "1/3"}}', name)
            return UnreducedVector({key: self._ratio(entry, name, key) for key, entry in value.items()})
        if name == "absolute":
            if not isinstance(value, bool):
                self._fail(f"{quoted(name)} must be true or false", name)
            return value
        number = Fraction(*self._ratio(value, name))
        if number < 0 and name != "objective":
            self._fail(f"{quoted(name)} must not be negative", name)
        return number

    def _ratio(self, value: object, *keys: str) -> Ratio:
        try:
            if not isinstance(value, str):
                raise ValueError('a number must be written as a string such as "1/3"')
            return parse_ratio(value, self._denominators)
        except ValueError as error:
            self._fail(f"{' entry '.join(map(quoted, keys))}: {error}", *keys)

    def _fail(self, cause: str, *keys: str) -> NoReturn:
        lines = (line_at(self._text, position) for path, position in self._key_paths() if path == keys)
        raise InputError(cause, self._source, next(lines, None) if keys else None) from None

    def _line_of_repeat(self, key: str) -> int | None:
        seen = set()
        for path, position in self._key_paths():
            if path in seen and path[-1] == key:
                return line_at(self._text, position)
            seen.add(path)
        return None

    def _key_paths(self) -> Iterator[tuple[tuple[str, ...], int]]:
        """Each key, after the keys that enclose it, and its position. For messages about text that has parsed."""
        keys: list[str] = []
        for match in re.finditer(rf"({_STRING})(\s*+:)?|[{{}}]", self._text):
            if match[0] == "{":
                keys.append("")
            elif match[0] == "}":
                keys.pop()
            elif match[2]:
                keys[-1] = json.loads(match[1])
                yield tuple(keys), match.start()
