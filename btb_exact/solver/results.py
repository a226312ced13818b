"""What `solve` returns: one frozen type per outcome, each with the certificate that the checker accepted."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from certificates.certificate import (
    InfeasibleCertificate,
    OptimalCertificate,
    ToleranceCertificate,
    UnboundedCertificate,
)


@dataclass(frozen=True)
class PivotCounts:
    """The number of pivots in each stage of the method."""

    initial: int = 0
    phase1: int = 0
    phase2: int = 0
    cleanup: int = 0

    @property
    def total(self) -> int:
        return self.initial + self.phase1 + self.phase2 + self.cleanup


@dataclass(frozen=True)
class Step:
    """One pivot: the constraint that stops being tight and the one that becomes tight."""

    stage: str
    leaving: str
    entering: str


@dataclass(frozen=True)
class RatioTests:
    """How many ratio tests each level of arithmetic decided."""

    floating: int = 0
    refined: int = 0
    exact: int = 0


@dataclass(frozen=True)
class StageBounds:
    """For each stage, the bounds on its expected length whose hypotheses hold, by their names in `btb-proofs`."""

    initial: tuple[str, ...] = ()
    phase1: tuple[str, ...] = ()
    phase2: tuple[str, ...] = ()


@dataclass(frozen=True)
class Run:
    """How an answer was reached. Nothing here is needed to trust it."""

    start: str
    """"book" for the paper's method; "highs" or "basis" for a start from another solver's basis."""
    engine: str
    seed: int
    pivots: PivotCounts
    path: tuple[Step, ...]
    ties: int
    ratio_tests: RatioTests
    outside_theorem: tuple[str, ...]
    """Each reason why the paper's running-time theorem does not cover this run."""
    stage_bounds: StageBounds = StageBounds()

    @property
    def covered_by_theorem(self) -> bool:
        return not self.outside_theorem


@dataclass(frozen=True)
class Optimal:
    """The exact optimum. `primal` and `dual` list every column and row."""

    status: ClassVar[str] = "optimal"
    objective: Fraction
    primal: Mapping[str, Fraction]
    dual: Mapping[str, Fraction]
    certificate: OptimalCertificate
    tolerance_certificate: ToleranceCertificate | None
    run: Run


@dataclass(frozen=True)
class Infeasible:
    """No point satisfies the model exactly, though one may within the tolerances."""

    status: ClassVar[str] = "infeasible"
    certificate: InfeasibleCertificate
    tolerance_certificate: ToleranceCertificate | None
    run: Run


@dataclass(frozen=True)
class Unbounded:
    """The objective improves without limit, though by too little for the tolerances to see in some models."""

    status: ClassVar[str] = "unbounded"
    certificate: UnboundedCertificate
    tolerance_certificate: ToleranceCertificate | None
    run: Run


@dataclass(frozen=True)
class WithinTolerance:
    """Where the paper's method stops. `objective` is the value at `primal`, not a bound on the optimum."""

    status: ClassVar[str] = "tolerance"
    objective: Fraction
    primal: Mapping[str, Fraction]
    dual: Mapping[str, Fraction]
    certificate: ToleranceCertificate
    run: Run


@dataclass(frozen=True)
class LimitReached:
    """The time limit ended the run. Nothing is claimed."""

    status: ClassVar[str] = "time_limit"
    run: Run


Result = Optimal | Infeasible | Unbounded | WithinTolerance | LimitReached
