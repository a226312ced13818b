"""The kinds of value that options take, each read in one way by every command."""

import dataclasses
import os
from collections.abc import Callable, Sequence
from functools import partial, wraps
from pathlib import Path
from typing import Any, TypeVar

import click

from btb_exact.files.outputs import check_writable, is_stream
from btb_exact.solver.options import AUXILIARIES, read_time_limit, read_tolerance
from certificates.numbers import is_number

Command = TypeVar("Command", bound=Callable[..., Any])
_Callback = Callable[..., None]


class _Number(click.ParamType):  # type: ignore[type-arg]
    """A number that one of the solver's own functions reads. `complaint` may name the `value` and the `error`."""

    def __init__(self, name: str, read: Callable[[Any], object], complaint: str) -> None:
        self.name, self._read, self._complaint = name, read, complaint

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> object:
        try:
            return self._read(value)
        except ValueError as error:
            self.fail(self._complaint.format(value=value, error=error), param, ctx)


class _OutputFile(click.Path):
    """Refuses a hopeless destination before the work starts rather than after it."""

    def __init__(self, appended: bool) -> None:
        super().__init__(dir_okay=False, writable=True, readable=False)
        self._appended = appended

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if os.fsdecode(value) == "-":
            self.fail("a file name is needed, since standard output carries the answer", param, ctx)
        path = Path(os.fsdecode(super().convert(value, param, ctx)))
        if os.path.isdir(path) or os.fsdecode(value).endswith(os.sep):
            self.fail("a file name is needed", param, ctx)
        folder = os.path.dirname(os.path.realpath(path)) if os.path.islink(path) else str(path.parent)
        if not os.path.exists(path) and not os.path.isdir(folder):
            self.fail(f"the folder {folder!r} does not exist", param, ctx)
        if self._appended and is_stream(path):
            self.fail("results can be saved only to a regular file of their own", param, ctx)
        try:
            if not (self._appended and os.path.exists(path)):
                check_writable(path)
        except OSError as error:
            self.fail(f"{str(path)!r} cannot be written in the folder {folder!r}: {error.strerror}", param, ctx)
        return path


class ListCommand(click.Command):
    """A command whose repeatable options also take several numbers in a row, as in `--feas-tol 1e-3 1e-6`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        repeatable = {name for param in self.params if param.multiple for name in param.opts}
        expanded: list[str] = []
        for argument in args:
            if len(expanded) >= 2 and expanded[-2] in repeatable and is_number(argument):
                expanded.append(expanded[-2])
            name, equals, value = argument.partition("=")
            expanded += [name, value] if equals and name in repeatable else [argument]
        return super().parse_args(ctx, expanded)


_BAD_TOLERANCE = "{error}; write it as 1e-6 or 1/1000"
TOLERANCE = _Number("tolerance", partial(read_tolerance, "it", allow_zero=False), _BAD_TOLERANCE)
TOLERANCE_OR_ZERO = _Number("tolerance", partial(read_tolerance, "it", allow_zero=True), _BAD_TOLERANCE)
SECONDS = _Number("seconds", read_time_limit, "{value!r} is not a number of seconds, zero or more")
OUTPUT_FILE = _OutputFile(appended=False)
JOURNAL_FILE = _OutputFile(appended=True)

shown_option = partial(click.option, show_default=True)


def choice_option(name: str, choices: Sequence[str], meaning: str, default: str = "") -> Callable[[Command], Command]:
    """Make an option that takes one of some words, and by default the first."""
    return shown_option(name, type=click.Choice(choices), default=default or choices[0], help=meaning)


auxiliary_option: Callable[[Any], Any] = choice_option(
    "--auxiliary",
    AUXILIARIES,
    "Draw θ from the sphere, as the paper does, or as a random sum of the constraints, which is never unbounded.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")


def stacked(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """One decorator that acts as these would, written in this order."""

    def decorate(function: Command) -> Command:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def bundled(keyword: str, record: type, *options: Callable[[Any], Any]) -> Callable[[_Callback], _Callback]:
    """One decorator that adds the options, and passes them on under `keyword` as the fields of a dataclass."""

    def bundle(function: _Callback) -> _Callback:
        @wraps(function)
        def command(*arguments: Any, **given: Any) -> None:
            given[keyword] = record(*(given.pop(field.name) for field in dataclasses.fields(record) if field.init))
            function(*arguments, **given)

        return command

    return stacked(*options, bundle)
