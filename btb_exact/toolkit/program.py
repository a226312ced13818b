"""A command as a whole program: exit statuses, messages, and errors without tracebacks."""

import json
import sys
from typing import Any, NoReturn

import click

from btb_exact.solver.verified import CertificateRejected
from btb_exact.toolkit.interruption import BAD_INPUT, CHECK_FAILED, INTERRUPTED, LIMIT_REACHED, Interruption
from btb_exact.toolkit.streams import prepare_streams
from certificates import InputError
from certificates.terminal import printable

__all__ = ["BAD_INPUT", "CHECK_FAILED", "CLEAR_LINE", "LIMIT_REACHED", "note", "print_json", "run"]

CLEAR_LINE = "\r\x1b[K"


def note(label: str, message: str) -> None:
    """One line on standard error, with control characters from users' files made visible."""
    click.echo(CLEAR_LINE * sys.stderr.isatty() + f"{label}: {printable(message)}", err=True)


def print_json(document: dict[str, Any]) -> None:
    click.echo(json.dumps(document, allow_nan=False))


def run(command: click.Command) -> NoReturn:
    """Run a command as the whole program, turning expected failures into a message and an exit status."""
    prepare_streams()
    interruption = Interruption()
    try:
        with interruption:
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
    except (Exception, KeyboardInterrupt) as error:
        if not (interruption.happened or isinstance(error, click.Abort | KeyboardInterrupt)):
            raise
        note("interrupted", "nothing is claimed")
        status = INTERRUPTED
    sys.exit(status if isinstance(status, int) else 0)
