"""The arguments and errors of `python -m certificates`."""

import argparse
import io
import sys
from fractions import Fraction

from certificates import verification
from certificates.errors import InputError
from certificates.numbers import parse_number
from certificates.readers.infinity import INFINITY_HELP, Threshold, read_threshold
from certificates.terminal import show


def _tolerance(text: str) -> Fraction:
    try:
        value = parse_number(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 1e-6 or 1/1000") from None
    if value < 0:
        raise argparse.ArgumentTypeError(f"{text!r} must be zero or more")
    return value


def _threshold(text: str) -> Threshold:
    try:
        return read_threshold(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m certificates",
        description=f"{verification.SUMMARY} {verification.DETAILS}",
        epilog="Example: python -m certificates model.mps proof.json",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("model_path", metavar="MODEL")
    add("certificate_path", metavar="CERTIFICATE")
    add("--feas-tol", type=_tolerance, metavar="TOLERANCE", help=verification.FEAS_TOL_HELP)
    add("--opt-tol", type=_tolerance, metavar="TOLERANCE", help=verification.OPT_TOL_HELP)
    add("--absolute", action="store_true", help=verification.ABSOLUTE_HELP)
    add("--maximize", action="store_const", const=True, help="Maximise, whatever sense the file states.")
    add("--minimize", action="store_const", const=False, dest="maximize", help="Minimise, likewise.")
    add("--infinity", type=_threshold, metavar="SIZE", help=INFINITY_HELP)
    add("--json", action="store_true", dest="as_json", help="Print one JSON object and nothing else.")
    return parser


def run() -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return verification.verify_files(**vars(_parser().parse_args()))
    except (InputError, OSError, ImportError) as error:
        message, status = f"error: {error}", 2
    except MemoryError:
        message, status = "error: out of memory; nothing is claimed", 3
    show([message], sys.stderr)
    return status
