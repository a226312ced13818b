"""`btb verify`: the trusted checker behind this package's option parser."""

from typing import Any

import click

from btb_exact.toolkit.option_types import TOLERANCE_OR_ZERO, json_option
from btb_exact.toolkit.reading import infinity_option, sense_option
from certificates import verification


@click.command(
    "verify",
    help=f"{verification.SUMMARY}\n\n{verification.DETAILS}",
    short_help="Check a certificate against a model file.",
    epilog="\b\nExample:\n  btb verify model.mps proof.json\n  btb verify model.mps tolerance.json --feas-tol 1e-9",
)
@click.argument("model_path", metavar="MODEL")
@click.argument("certificate_path", metavar="CERTIFICATE")
@click.option("--feas-tol", type=TOLERANCE_OR_ZERO, help=verification.FEAS_TOL_HELP)
@click.option("--opt-tol", type=TOLERANCE_OR_ZERO, help=verification.OPT_TOL_HELP)
@click.option("--absolute", is_flag=True, help=verification.ABSOLUTE_HELP)
@sense_option
@infinity_option
@json_option
def command(**options: Any) -> None:
    raise click.exceptions.Exit(verification.verify_files(**options))
