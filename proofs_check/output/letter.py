"""The errata that a run confirmed, as a letter to the paper's authors."""

import itertools
from importlib.metadata import version

from proofs_check import paper
from proofs_check.claims import Claim, Nature
from proofs_check.output import wording
from proofs_check.survey import ClaimResult, Survey
from proofs_check.verdicts import Verdict


def compose(survey: Survey) -> str:
    """Write the letter in Markdown. It draws the overall conclusion only if the whole catalogue was run."""
    complete = wording.bears_out_the_catalogue(survey)
    errata = {kind: wording.errata(survey, kind) for kind in wording.ERRATA}
    found = wording.kinds({kind: len(results) for kind, results in errata.items() if results}) or "no error"
    checked = sum(result.claim.source == "paper" for result in survey.claims)
    blocks = [
        f"# Errata for “{paper.TITLE}” (arXiv {paper.ARXIV})",
        "Dear authors,",
        f"We checked {checked} of your paper's claims by computer. {paper.STANDING * complete}",
        f"We found: {found}. Each item has your LaTeX label, or else a name of ours.",
    ]
    for kind, heading in wording.ERRATA.items():
        groups = itertools.groupby(errata[kind], key=lambda result: result.claim.erratum)
        blocks += _section(heading, [_erratum(list(group)) for _, group in groups])
    blocks += _section("Gaps, with no counterexample", [item for result in survey.claims if (item := _gap(result))])
    blocks += [
        "The repairs, and the results that we call ours, were derived by AI models, which also wrote the checks and "
        "this text. So far no person has reviewed them, and we may have misread you in places. The proofs of our own "
        f"results are in docs/sharper-bounds.md of btb-exact {version('btb-exact')}. There, `btb-proofs LABEL` checks "
        "an item anew, and `btb-proofs --report FILE` also lists slips of the pen that change nothing.",
        paper.VERSION,
        "With thanks for the paper, and kind regards.",
    ]
    return "\n\n".join(block.strip() for block in blocks) + "\n"


def _section(heading: str, items: list[str]) -> list[str]:
    return [f"## {heading}", "\n".join(items)] if items else []


def _key(claim: Claim) -> str:
    return f"**{claim.place}** (`{claim.id}`)"


def _erratum(results: list[ClaimResult]) -> str:
    """One item for claims that share an erratum."""
    claim = results[-1].claim
    assert claim.erratum is not None
    sentences = [claim.erratum.problem]
    if claim.kind is Nature.FALSE_STATEMENT:
        witness = next(check for check in results[-1].checks if check.finding.verdict is Verdict.REFUTED)
        sentences.append(f"*Witness:* {witness.description}")
    sentences.append(f"*Repair:* {claim.erratum.corrected}")
    if claim.erratum.formula and claim.kind is Nature.FALSE_STATEMENT:
        sentences.append(f"${claim.erratum.formula}$")
    return f"- {' and '.join(_key(result.claim) for result in results)}. {' '.join(sentences)}"


def _gap(result: ClaimResult) -> str:
    claim = result.claim
    text = claim.amendment or (claim.note if claim.id == "conclusion-bound" else "")
    return text and f"- {_key(claim)}. {text}"
