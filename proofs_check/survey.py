"""The outcome of a run of `btb-proofs`, claim by claim."""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from proofs_check.claims import Claim, Method, Nature, Role
from proofs_check.formal.kernel import Recheck
from proofs_check.rigour.confidence import FALSE_ALARM
from proofs_check.verdicts import Finding, Margin, Verdict, combine


@dataclass(frozen=True)
class CheckResult:
    key: str
    role: Role
    method: Method
    description: str
    finding: Finding
    expected: Verdict | None
    """The catalogue's verdict. It has none for a user's model, or for a check that did not finish."""

    @property
    def surprising(self) -> bool:
        if self.expected is None:
            return self.finding.verdict is Verdict.REFUTED
        return self.finding.verdict is not self.expected


class Link(NamedTuple):
    """The worst verdict among all that a derivation rests on, and the claims that have it, sampled ones first."""

    verdict: Verdict
    claims: tuple[str, ...]


@dataclass(frozen=True)
class ClaimResult:
    claim: Claim
    checks: Sequence[CheckResult]
    weakest_link: Link | None = None
    formal: Recheck | None = None
    """It is None unless Coq was asked about this claim in this run."""

    @property
    def rejected(self) -> bool:
        return self.formal is not None and self.formal.error is not None

    def _verdicts(self, *roles: Role) -> list[Verdict]:
        return [check.finding.verdict for check in self.checks if check.role in roles]

    def _standing(self, *roles: Role) -> Verdict:
        supports = self._verdicts(Role.STEP, Role.HYPOTHESES)
        if self.weakest_link and any(c.role in roles and c.method is Method.DERIVATION for c in self.checks):
            supports.append(self.weakest_link.verdict)
        supports += [Verdict.UNDECIDED] * self.rejected
        broken = {Verdict.REFUTED, Verdict.UNDECIDED}.intersection(supports)
        return combine([*self._verdicts(*roles), *(Verdict.UNDECIDED for _ in broken)])

    @property
    def verdict(self) -> Verdict:
        """The verdict on the claim as it is printed."""
        return self._standing(Role.STATEMENT)

    @property
    def corrected_verdict(self) -> Verdict | None:
        roles = Role.CORRECTION, Role.AMENDMENT
        return self._standing(*roles) if self._verdicts(*roles) else None

    @property
    def as_expected(self) -> bool:
        return not self.rejected and all(check.finding.finished and not check.surprising for check in self.checks)

    @property
    def margins(self) -> list[Margin]:
        """The margins of the claim in its true form, which is the corrected one where there is an erratum."""
        role = Role.CORRECTION if self._verdicts(Role.CORRECTION) else Role.STATEMENT
        return [margin for check in self.checks if check.role is role for margin in check.finding.margins]

    @property
    def tightest(self) -> Margin | None:
        sized = [margin for margin in self.margins if margin.room is not None]
        return min(sized, key=lambda margin: (margin.vacuous, margin.room), default=None)

    @property
    def room(self) -> float | None:
        return None if self.tightest is None else self.tightest.room


@dataclass(frozen=True)
class Survey:
    claims: Sequence[ClaimResult]
    effort: str
    seed: int
    model: str | None = None
    """The user's file, if the checks ran along its paths."""

    @property
    def counts(self) -> dict[Verdict, int]:
        found = Counter(result.verdict for result in self.claims)
        return {verdict: found[verdict] for verdict in Verdict}

    @property
    def counts_by_kind(self) -> dict[str, dict[Verdict, dict[Nature, int]]]:
        """The number of claims for each source, verdict and kind that occurs."""
        found = Counter((result.claim.source, result.verdict, result.claim.kind) for result in self.claims)
        counts: dict[str, dict[Verdict, dict[Nature, int]]] = {}
        for source, verdict, kind in itertools.product(("paper", "ours"), Verdict, Nature):
            if count := found[source, verdict, kind]:
                counts.setdefault(source, {}).setdefault(verdict, {})[kind] = count
        return counts

    @property
    def as_expected(self) -> bool:
        return all(result.as_expected for result in self.claims)

    @property
    def surprises(self) -> list[CheckResult]:
        return [check for result in self.claims for check in result.checks if check.surprising]

    @property
    def rejected(self) -> list[ClaimResult]:
        return [result for result in self.claims if result.rejected]

    @property
    def intervals(self) -> int:
        return sum(check.finding.intervals for result in self.claims for check in result.checks)

    @property
    def false_alarm_rate(self) -> float:
        """By the union bound, the most that the probability of any wrong confidence statement can be."""
        return self.intervals / int(1 / FALSE_ALARM)
