"""The errata that a run confirmed, as a letter to the paper's authors."""

import itertools
from importlib.metadata import version

from proofs_check import paper
from proofs_check.claims import Nature
from proofs_check.output import wording
from proofs_check.survey import ClaimResult, Survey
from proofs_check.verdicts import Verdict


def compose(survey: Survey) -> str:
    """Write the letter in Markdown. It draws the overall conclusion only if the whole catalogue was run."""
    complete = wording.bears_out_the_catalogue(survey)
    checked = sum(result.claim.source == "paper" for result in survey.claims)
    blocks = [
        f"# Errata for “{paper.TITLE}” (arXiv {paper.ARXIV})",
        "Dear authors,",
        f"We checked {checked} of your paper's claims by computer. {paper.STANDING * complete}",
        "What we found is grouped by cause below. Each item has your LaTeX label, or else a name of ours.",
    ]
    for harmless, heading in wording.HARM.items():
        causes = wording.causes(survey, harmless)
        blocks += [f"## {heading}"] * bool(causes)
        for cause, results in causes.items():
            shared = itertools.groupby(results, key=lambda result: result.claim.erratum or result.claim)
            blocks += [f"### {cause.heading}", *[cause.summary] * (len(results) > 2)]
            blocks.append("\n".join(_item(list(group)) for _, group in shared))
    blocks += [
        "## How this was checked",
        f"The corrected theorems are derived from your lemmas. {wording.DERIVED}",
        "The repairs, and the results that we call ours, were derived by AI models, which also wrote the checks and "
        "this text. So far no person has reviewed them, and we may have misread you in places. The proofs of our own "
        f"results are in docs/sharper-bounds.md of btb-exact {version('btb-exact')}. There, `btb-proofs LABEL` checks "
        "an item anew, and `btb-proofs --report FILE` also lists slips of the pen that change nothing.",
        paper.VERSION,
        "With thanks for the paper, and kind regards.",
    ]
    return "\n\n".join(block.strip() for block in blocks) + "\n"


def _item(results: list[ClaimResult]) -> str:
    """Write one item for the claims that share an erratum, or for one that has a gap."""
    claim, erratum = results[-1].claim, results[-1].claim.erratum
    sentences = [f"{erratum.problem} *Repair:* {erratum.corrected}" if erratum else claim.amendment or claim.note]
    if erratum and claim.kind is Nature.FALSE_STATEMENT:
        witness = next(check for check in results[-1].checks if check.finding.verdict is Verdict.REFUTED)
        sentences += [erratum.formula and f"${erratum.formula}$", f"*Witness:* {witness.description}"]
    places = " and ".join(f"**{result.claim.place}** (`{result.claim.id}`)" for result in results)
    return f"- {places}. {' '.join(filter(None, sentences))}"
