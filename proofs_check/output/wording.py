"""Sentences that the terminal and the page share."""

from collections.abc import Mapping

from proofs_check import paper
from proofs_check.catalogue import CATALOGUE, CLAIMS_BY_ID, number
from proofs_check.claims import Claim, Nature
from proofs_check.survey import ClaimResult, Link, Survey
from proofs_check.verdicts import Verdict

ERRATA = {
    Nature.FALSE_STATEMENT: "False statements",
    Nature.FAULTY_DERIVATION: "Faulty derivations, of results that stand",
    Nature.TYPO: "Typos and roundings",
}
_COUNTED = {
    Nature.RESULT: ("result", "results"),
    Nature.DEFINITION: ("definition", "definitions"),
    Nature.ARITHMETIC: ("line of arithmetic", "lines of arithmetic"),
    Nature.PROSE: ("argued mostly in prose", "argued mostly in prose"),
    Nature.FALSE_STATEMENT: ("false statement", "false statements"),
    Nature.FAULTY_DERIVATION: ("faulty derivation", "faulty derivations"),
    Nature.TYPO: ("typo", "typos"),
}

OURS = "These claims are ours and not the paper's. AI models derived them, and no person has reviewed them."
DERIVED = (
    "A derivation combines the lemmas' symbolic statements, in their corrected forms, checks their hypotheses, and "
    "ends in the formula that btb measure evaluates. The rules of probability that join its steps are named but not "
    "checked, and it is only as good as its weakest link."
)
ROOM = "Room is the least ratio of bound to measurement, for the sharp or corrected form if any. 1 is tight."


def room(ratio: float | None) -> str | None:
    if ratio is None:
        return None
    return f"{ratio:.3g}×" if ratio < 1000 else f"{ratio:.1e}×".replace("e+0", "e").replace("e+", "e")


def name(claim: Claim) -> str:
    return claim.id if number(claim) is None else claim.place


def link(weakest: Link, most: int | None = None) -> str:
    """The claims of a weakest link; only the first `most`, if that is given."""
    shown = [name(CLAIMS_BY_ID[each]) for each in weakest.claims[:most]]
    return ", ".join(shown) + (f" and {rest} more" if (rest := len(weakest.claims) - len(shown)) else "")


def errata(survey: Survey, kind: Nature) -> list[ClaimResult]:
    """Return the errata of one kind whose witness this run confirmed."""
    return [result for result in survey.claims if result.verdict is Verdict.REFUTED and result.claim.kind is kind]


def bears_out_the_catalogue(survey: Survey) -> bool:
    return len(survey.claims) == len(CATALOGUE) and survey.as_expected


def kinds(counts: Mapping[Nature, int]) -> str:
    return ", ".join(f"{count} {_COUNTED[kind][count != 1]}" for kind, count in counts.items())


def tally(survey: Survey) -> str:
    """What is proved or refuted is split by kind, and our own claims are counted apart."""

    def counted(verdict: Verdict, counts: Mapping[Nature, int]) -> str:
        split = verdict in (Verdict.PROVED, Verdict.REFUTED) and set(counts) != {Nature.RESULT}
        return f"{sum(counts.values())} {verdict}" + f" ({kinds(counts)})" * split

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


def surprises(survey: Survey) -> list[str]:
    return [
        f"{check.key} is {check.finding.verdict}"
        + (f", but the catalogue has {check.expected}" if check.expected else "")
        + f": {check.finding.detail}"
        for result in survey.claims
        for check in result.checks
        if check.surprising or not check.finding.finished
    ]
