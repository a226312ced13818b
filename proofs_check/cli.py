"""The `btb-proofs` command."""

import os
import shutil
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from btb_exact.toolkit.campaign import Task, TaskOutcome
from btb_exact.toolkit.campaign_options import Campaign, campaign_options, exit_status
from btb_exact.toolkit.delivery import Files, deliver, refuse_overwriting
from btb_exact.toolkit.option_types import OUTPUT_FILE, json_option
from btb_exact.toolkit.program import CHECK_FAILED, note, print_json, run
from btb_exact.toolkit.reading import Reading, reading_options
from certificates import InputError

if TYPE_CHECKING:
    from proofs_check.claims import Claim

_SECONDS = {"quick": (60.0, 900.0), "full": (1200.0, 3600.0)}
"""The default time limits of one check of the catalogue, and of one run on a model."""

_EXAMPLES = """\b
Examples:
  btb-proofs --report findings.html
  btb-proofs 31 "Theorem 15"
  btb-proofs --letter errata.md
  btb-proofs --formal sharp-bound
  btb-proofs --model examples/workshop.mps"""


@click.command("btb-proofs", epilog=_EXAMPLES, context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("names", metavar="[CLAIM]...", nargs=-1)
@click.option("--model", "model_path", metavar="FILE", help="Run the checks of section 5 along this model's paths.")
@reading_options
@click.option(
    "--effort", type=click.Choice(["quick", "full"]), default="quick", show_default=True, help="Sample sizes."
)
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True, help="Fixes every sample.")
@click.option("--report", type=OUTPUT_FILE, help="Write a self-contained HTML page.")
@click.option("--letter", type=OUTPUT_FILE, help="Write the errata as a letter to the authors, in Markdown.")
@click.option("--formal", is_flag=True, help="Also have Coq recheck the formal proofs, which takes about a minute.")
@click.option("--list", "list_only", is_flag=True, help="List the claims and check nothing.")
@click.option("--verbose", is_flag=True, help="List every claim with its verdict, and what each derivation rests on.")
@json_option
@campaign_options
@click.version_option(package_name="btb-exact")
@click.pass_context
def command(
    ctx: click.Context,
    names: tuple[str, ...],
    model_path: str | None,
    reading: Reading,
    effort: str,
    seed: int,
    report: Path | None,
    letter: Path | None,
    formal: bool,
    list_only: bool,
    verbose: bool,
    as_json: bool,
    campaign: Campaign,
) -> None:
    """Check the claims of arXiv 2510.21613, "Beyond Smoothed Analysis: Analyzing the Simplex Method by-the-book".

    It prints the conclusion and the errata, or the statement and checks of each CLAIM that is named. A CLAIM is a
    printed number, a place such as "Section 4.3", or a name from --list. The exit status is 0 if every verdict is
    the catalogue's, known errata included, and 1 if one differs, a check crashes or Coq rejects a proof.
    Unless --task-timeout says otherwise, a check gets 60 seconds (1200 at full effort; with --model, 900 and 3600),
    and one that takes longer gives status 3.
    """
    from proofs_check.formal import kernel
    from proofs_check.model_checks import check_model
    from proofs_check.output import records, terminal
    from proofs_check.runner import check_claims, with_rechecks
    from proofs_check.survey import Survey

    if reading != Reading() and model_path is None:
        given = "--infinity needs" if reading.maximize is None else "--maximize and --minimize need"
        raise click.UsageError(f"{given} --model")
    if letter and model_path is not None:
        raise click.UsageError("--letter reports on the paper, so it cannot be combined with --model")
    if formal and (list_only or model_path is not None):
        raise click.UsageError("--formal rechecks proofs, so it cannot be combined with --list or --model")
    if formal and not kernel.is_installed():
        raise InputError(kernel.INSTALLATION)
    if campaign.task_timeout is None:
        campaign = replace(campaign, task_timeout=_SECONDS[effort][model_path is not None])
    claims = _choose(names, on_model=model_path is not None)
    if list_only:
        if report or letter or any(campaign.outputs):
            raise click.UsageError("--list checks nothing, so it has no results to write")
        if as_json:
            print_json({"claims": [records.claim_record(claim) for claim in claims]})
        else:
            click.echo(terminal.listing(claims))
        return
    refuse_overwriting([] if model_path is None else [model_path], [report, letter, *campaign.outputs])

    outcomes: list[TaskOutcome] = []

    def execute(tasks: Sequence[Task]) -> list[TaskOutcome]:
        outcomes.extend(campaign.run(tasks, "checking"))
        return outcomes

    if model_path is None:
        results = check_claims(claims, seed, effort == "full", execute)
    else:
        results = check_model(claims, reading.load(model_path), seed, effort, execute)
    if formal:
        results = with_rechecks(results)
        if not any(result.formal for result in results):
            note("warning", "none of these claims has a proof in Coq")
    survey = Survey(results, effort, seed, model_path)

    def files() -> Files:
        contents = campaign.csv_file(records.rows(survey))
        if report is not None:
            from proofs_check.output.page import render

            contents[report] = render(survey)
        if letter is not None:
            from proofs_check.output.letter import compose

            if survey.as_expected:
                contents[letter] = compose(survey)
            else:
                note("warning", f"{letter} was not written, as the run does not bear out the errata")
        return contents

    if as_json:
        deliver(records.document(survey), files)
    else:
        columns = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
        detailed = bool(names) or model_path is not None
        deliver(terminal.render(survey, detailed=detailed, verbose=verbose, columns=columns), files)
    ctx.exit(CHECK_FAILED if survey.surprises or survey.rejected else exit_status(outcomes))


def _choose(names: Sequence[str], on_model: bool) -> list["Claim"]:
    from proofs_check import model_checks
    from proofs_check.selection import select

    try:
        claims = select(names)
    except LookupError as error:
        hint = "; a model file goes after --model" * any(map(os.path.isfile, names))
        raise click.UsageError(f"{error}{hint}") from None
    if not on_model:
        return claims
    if names and (others := [claim.id for claim in claims if claim not in model_checks.CHECKABLE]):
        raise click.UsageError(f"--model has no check for {', '.join(others)}; --list with --model shows those it has")
    return claims if names else [claim for claim in claims if claim in model_checks.CLAIMS]


def main() -> None:
    run(command)
