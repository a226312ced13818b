"""The `btb` command. Each subcommand is the `command` of its own module, imported only when it is used."""

import importlib
import os

import click

from btb_exact.toolkit.program import run

_COMMANDS = ("solve", "explain", "verify", "audit", "compare", "measure", "ledger", "shadow", "experiment")


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"{__name__}.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in _COMMANDS and not ctx.resilient_parsing:
            if args[0] == "proofs":
                ctx.fail("the paper's claims are checked by a program of its own, btb-proofs")
            if os.path.isfile(args[0]):
                ctx.fail(f"{args[0]!r} is a file, and a command comes first, as in 'btb solve MODEL'")
        return super().resolve_command(ctx, args)


@click.group(
    "btb",
    cls=_LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="\b\nExample:\n  btb solve model.mps --certificate proof.json\n  btb verify model.mps proof.json",
)
@click.version_option(package_name="btb-exact")
def btb() -> None:
    """Solve linear programs exactly, and prove the answers.

    A model is an MPS or CPLEX LP file. The paper is "Beyond Smoothed Analysis: Analyzing the Simplex Method
    by-the-book" (arXiv 2510.21613), and the program btb-proofs checks its claims.

    Exit status: 0 an answer or a passed check, 1 a failed check, 2 bad input or usage, 3 a limit was reached,
    4 an internal error.
    """


def main() -> None:
    # Nothing here is dense enough for BLAS threads to repay their start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    run(btb)
