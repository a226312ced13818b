"""What all commands share: exit statuses, errors without tracebacks, option types and model loading."""

import io
import json
import os
import sys
from fractions import Fraction
from pathlib import Path
from typing import Any, NoReturn

import click

from btb_exact.verified import CertificateRejected
from certificates import InputError, Model, read_model
from certificates.numbers import is_number, parse_number
from certificates.terminal import printable

CHECK_FAILED = 1
BAD_INPUT = 2
LIMIT_REACHED = 3
INTERRUPTED = 130


class _Tolerance(click.ParamType):  # type: ignore[type-arg]
    name = "tolerance"

    def __init__(self, allow_zero: bool) -> None:
        self._allow_zero = allow_zero

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Fraction:
        try:
            number = value if isinstance(value, Fraction) else parse_number(str(value))
        except ValueError:
            self.fail(f"{value!r} is not a number such as 1e-6 or 1/1000", param, ctx)
        if number < 0 or (number == 0 and not self._allow_zero):
            self.fail(f"{value!r} must be {'zero or more' if self._allow_zero else 'positive'}", param, ctx)
        return number


class _OutputFile(click.Path):
    """Refuses a hopeless destination before the work starts rather than after it."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        path = Path(os.fsdecode(super().convert(value, param, ctx)))
        if path.is_dir():
            self.fail("a file name is needed", param, ctx)
        if not path.parent.is_dir():
            self.fail(f"the folder {str(path.parent)!r} does not exist", param, ctx)
        if not path.exists() and not os.access(path.parent, os.W_OK):
            self.fail(f"the folder {str(path.parent)!r} is not writable", param, ctx)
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


TOLERANCE = _Tolerance(allow_zero=False)
TOLERANCE_OR_ZERO = _Tolerance(allow_zero=True)
OUTPUT_FILE = _OutputFile(dir_okay=False, writable=True, readable=False)

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
sense_option = click.option("--maximize/--minimize", default=None, help="Override the sense that the file states.")


def note(label: str, message: str) -> None:
    """One line on standard error, with control characters from users' files made visible."""
    click.echo(f"{label}: {printable(message)}", err=True)


def load_model(path: str, maximize: bool | None = None) -> Model:
    """Read a model (`-` is standard input) and show the reader's warnings."""
    model = read_model(path, maximize=maximize)
    for warning in model.warnings:
        note("warning", warning)
    return model


def print_json(document: dict[str, Any]) -> None:
    click.echo(json.dumps(document, allow_nan=False))


def refuse_overwriting(inputs: list[str], outputs: list[Path | None]) -> None:
    """Stop if an output would replace an input or another output."""
    taken = {Path(name).resolve() for name in inputs}
    for output in outputs:
        if output is None or (output.exists() and not output.is_file()):
            continue
        if output.resolve() in taken:
            raise click.UsageError(f"{str(output)!r} is already an input or an output of this command")
        taken.add(output.resolve())


def run(command: click.Command) -> NoReturn:
    """Run a command as the whole program, turning expected failures into a message and an exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = command.main(prog_name=command.name, standalone_mode=False)
    except click.ClickException as error:
        error.show()
        status = BAD_INPUT
    except InputError as error:
        note("error", str(error))
        status = BAD_INPUT
    except OSError as error:
        note("error", f"{error.filename}: {error.strerror}" if error.filename else str(error))
        status = BAD_INPUT
    except CertificateRejected as error:
        note("internal error", f"{error}; nothing is claimed")
        status = CHECK_FAILED
    except MemoryError:
        note("error", "out of memory; nothing is claimed")
        status = LIMIT_REACHED
    except (click.Abort, KeyboardInterrupt):
        note("interrupted", "nothing is claimed")
        status = INTERRUPTED
    sys.exit(status if isinstance(status, int) else 0)
