"""What a check can conclude, and what it reports."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum


class Verdict(StrEnum):
    """What a check concludes about a statement. docs/findings.md says what each verdict means.

    >>> Verdict.REFUTED == "refuted"
    True
    """

    PROVED = "proved"
    SUPPORTED = "supported"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    VACUOUS = "vacuous"


MEANINGS = {
    Verdict.PROVED: "a computation covers the whole statement, for every value of its parameters",
    Verdict.SUPPORTED: "it holds on the stated domain or at the stated confidence, and could have failed there; or it "
    "is derived from claims that are proved or supported, with its constants checked and its steps taken on trust",
    Verdict.REFUTED: "it fails on a witness, which the run verifies anew",
    Verdict.UNDECIDED: "the checks settle it neither way",
    Verdict.VACUOUS: "at the sizes that can be tested it could not fail, so the test is no evidence",
}

_PRECEDENCE = (Verdict.REFUTED, Verdict.UNDECIDED, Verdict.PROVED, Verdict.SUPPORTED, Verdict.VACUOUS)


def combine(verdicts: Iterable[Verdict]) -> Verdict:
    """Combine the verdicts of a statement's checks, so that any doubt outweighs any support."""
    return min(verdicts, key=_PRECEDENCE.index, default=Verdict.UNDECIDED)


@dataclass(frozen=True)
class Margin:
    """The tightest instance of `measured <= bound` in one case, rounded for display."""

    case: str
    measured: float
    bound: float
    room: float | None
    """The ratio of the bound to the measurement, or None unless both are positive."""
    vacuous: bool


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    detail: str
    """The witness of a refutation, what was left undecided, or else the domain that was tested."""
    margins: tuple[Margin, ...] = ()
    intervals: int = 0
    """The number of confidence statements made, each of which adds to the false-alarm rate."""
    finished: bool = True
    """False if the check crashed or ran out of time."""
