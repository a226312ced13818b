"""Sentences that the terminal and the page share."""

from collections.abc import Mapping, Sequence

from proofs_check import paper
from proofs_check.catalogue import CATALOGUE, CLAIMS_BY_ID, number
from proofs_check.catalogue.witnesses import checked_hypotheses
from proofs_check.claims import Claim, Nature
from proofs_check.survey import ClaimResult, Survey
from proofs_check.verdicts import Verdict

HARM = {False: "What changes a main result", True: "What harms no later result"}
"""The two headings under which the causes stand, by whether they are harmless."""
_COUNTED = {
    Nature.RESULT: ("result", "results"),
    Nature.DEFINITION: ("definition", "definitions"),
    Nature.ARITHMETIC: ("line of arithmetic", "lines of arithmetic"),
    Nature.PROSE: ("argued mostly in prose", "argued mostly in prose"),
}

OURS = "These claims are ours and not the paper's. AI models derived them, and no person has reviewed them."
DERIVED = (
    "A derivation checks the constants and side conditions of the lemmas that it applies, in their corrected forms. "
    "It takes its steps on trust: the rules of probability that join the lemmas are named, but not checked."
)
ROOM = "Room is the least ratio of bound to measurement, for the sharp or corrected form if any. 1 is tight."


def room(ratio: float | None) -> str | None:
    if ratio is None:
        return None
    return f"{ratio:.3g}×" if ratio < 1000 else f"{ratio:.1e}×".replace("e+0", "e").replace("e+", "e")


def name(claim: Claim) -> str:
    """Name a claim as a reader of the paper would find it. Our own claims go by their ids."""
    if claim.source == "ours":
        return claim.id
    return claim.place if number(claim) else f"{claim.place} ({claim.title})"


def names(ids: Sequence[str], most: int | None = None) -> str:
    """Name these claims, or only the first `most` of them."""
    shown = [name(CLAIMS_BY_ID[each]) for each in ids[:most]]
    return ", ".join(shown) + (f" and {rest} more" if (rest := len(ids) - len(shown)) else "")


def hypotheses(claim: Claim) -> list[str]:
    """Say what the claim assumes as printed, and what the derivations establish wherever they apply it."""
    lists = {"Given": claim.hypotheses, "Hypotheses that each use must meet": checked_hypotheses(claim)}
    return [f"{label}: {'; '.join(listed)}." for label, listed in lists.items() if listed]


def causes(survey: Survey, harmless: bool) -> dict[paper.Cause, list[ClaimResult]]:
    """Group by cause the errata and gaps that this run bears out."""
    confirmed = {result.claim.id: result for result in survey.claims if result.as_expected}
    return {
        cause: results
        for cause in paper.CAUSES
        if cause.harmless is harmless and (results := [confirmed[each] for each in cause.claims if each in confirmed])
    }


def bears_out_the_catalogue(survey: Survey) -> bool:
    return len(survey.claims) == len(CATALOGUE) and survey.as_expected


def tally(survey: Survey) -> str:
    """Count the verdicts, with our own claims apart. What is proved is split by kind, as much of it is minor."""

    def counted(verdict: Verdict, counts: Mapping[Nature, int]) -> str:
        if verdict is not Verdict.PROVED or set(counts) == {Nature.RESULT}:
            return f"{sum(counts.values())} {verdict}"
        kinds = ", ".join(f"{count} {_COUNTED[kind][count != 1]}" for kind, count in counts.items())
        return f"{sum(counts.values())} {verdict} ({kinds})"

    sources = {
        source: ", ".join(counted(*entry) for entry in verdicts.items())
        for source, verdicts in survey.counts_by_kind.items()
    }
    if "ours" in sources:
        labels = {"paper": "of the paper's", "ours": "of our own, unreviewed"}
        sources = {source: f"{labels[source]}, {text}" for source, text in sources.items()}
    return f"{len(survey.claims)} claim{'s' * (len(survey.claims) != 1)}: {'; '.join(sources.values())}."


def conditions(survey: Survey) -> list[str]:
    """What a reader needs in order to weigh the verdicts."""
    sentences = [f"Effort {survey.effort}, seed {survey.seed}."]
    if survey.model is not None:
        sentences.append(
            f"These verdicts concern only the paths that were run on {survey.model}. They use the solver's "
            "perturbations, which are cut off at feasTol = 1e-6; section 5 assumes that they are not."
        )
    checked = {result.claim.id for result in survey.claims}
    if any(result.weakest_link and not checked.issuperset(result.claim.rests_on) for result in survey.claims):
        sentences.append("Premises that were not named were not checked again, and have the catalogue's verdicts.")
    if survey.intervals:
        sentences.append(
            f"The probability that any of the run's {survey.intervals} confidence statements is wrong is at most "
            f"{survey.false_alarm_rate:.2g}."
        )
    return [*sentences, paper.VERSION]


def kernel_checked(result: ClaimResult) -> list[str]:
    """Say what Coq accepted of this claim in this run, if anything."""
    if result.formal is None or result.rejected:
        return []
    theorem = result.formal.theorem
    facts, axioms = (", ".join(listed) or "none" for listed in (theorem.assumptions, result.formal.axioms))
    return [
        f"Kernel-checked: {theorem.scope}. The Coq theorem is {theorem.name}, stated in {theorem.file}. "
        f"Assumed facts: {facts}. Axioms: {axioms}."
    ]


def surprises(survey: Survey) -> list[str]:
    rejections = [f"Coq rejects {r.claim.id}: {r.formal.error}" for r in survey.rejected if r.formal]
    return rejections + [
        f"{check.key} is {check.finding.verdict}"
        + (f", but the catalogue has {check.expected}" if check.expected else "")
        + f": {check.finding.detail}"
        for result in survey.claims
        for check in result.checks
        if check.surprising or not check.finding.finished
    ]
