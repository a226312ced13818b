"""What an audit reports."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from btb_exact.solver.results import LimitReached, Result
from certificates import Certificate, Violation


class Outcome(StrEnum):
    """An audit's verdict.

    >>> from btb_exact.auditing import audit
    >>> audit("examples/workshop.mps", primal={"chairs": 1}).verdict is Outcome.WRONG
    True
    """

    RIGHT = "right"
    WRONG = "wrong"
    RELAXATION_ONLY = "relaxation_only"
    """The answer is right for the LP relaxation of an integer model."""
    NO_ANSWER = "no_answer"
    """The files claim nothing, so the solver was not wrong."""
    NOT_JUDGED = "not_judged"


@dataclass(frozen=True)
class Tolerances:
    """`feas_tol` and `opt_tol` are absolute, in the model's own units. `gap_tol` is relative to the optimum.

    >>> from btb_exact.auditing import audit
    >>> audit("examples/workshop.mps", "examples/solutions/workshop.sol").tolerances.gap_tol
    Fraction(1, 10000)
    """

    feas_tol: Fraction
    opt_tol: Fraction
    gap_tol: Fraction


@dataclass(frozen=True)
class Measurement:
    """Exact figures for one point and its duals. A worst violation is None where there is none at all.

    >>> from btb_exact.auditing import audit
    >>> audit("examples/workshop.mps", "examples/solutions/workshop.sol").basis.objective
    Fraction(44438, 19)
    """

    objective: Fraction
    gap: Fraction | None
    """The objective less the true optimum, where there is one."""
    distance: Fraction | None
    """The largest difference in a column from the optimal point that we found. There may be nearer ones."""
    worst_primal: Violation | None
    worst_dual: Violation | None
    worst_complementarity: Violation | None
    smallest_feas_tol: Fraction
    smallest_opt_tol: Fraction | None
    """With `smallest_feas_tol`, a pair at which the conditions hold and of which neither can be lowered.

    None without all duals, and then the dual and complementarity figures mean nothing.
    """
    strict_violations: tuple[Violation, ...] | None
    """Failures of the paper's form, where a multiplier needs its member at or beyond the bound."""
    duality_gap: Fraction | None = None
    """The sum of each multiplier times its member's distance inside the finite bound that it needs."""

    @property
    def exactly_optimal(self) -> bool:
        """The point is optimal with no tolerance, and so are the duals where there are any."""
        return (
            self.smallest_feas_tol == 0 and (self.gap if self.smallest_opt_tol is None else self.smallest_opt_tol) == 0
        )


@dataclass(frozen=True)
class Audit:
    """The report of an audit. Whatever `conclusion` says was shown exactly.

    `valid` is true where `verdict` is RIGHT or RELAXATION_ONLY.

    >>> from btb_exact.auditing import audit
    >>> report = audit("examples/solutions/narrow.lp", "examples/solutions/narrow.sol")
    >>> report.valid, report.claim, report.result.status
    (False, 'optimal', 'infeasible')
    """

    valid: bool
    conclusion: str
    violations: tuple[Violation, ...]
    """The violations are sorted with the worst first."""
    rounding: tuple[Violation, ...]
    """What the printed digits violate by no more than print rounding can cause.

    Where these alone make the answer wrong, they are among `violations` too.
    """
    claim: str | None
    """The status that the files state."""
    result: Result
    """The true answer."""
    values: Measurement | None
    """These figures measure the numbers as printed."""
    basis: Measurement | None
    """These figures measure the exact point and duals of the basis."""
    tolerances: Tolerances
    formats: tuple[str, ...]
    notes: tuple[str, ...]
    verdict: Outcome = Outcome.NOT_JUDGED
    relaxed: bool = False
    """The model has integer columns, and `result` is that of its LP relaxation."""

    @property
    def certificate(self) -> Certificate | None:
        """The checked proof of the true answer, which exposes a false claim; None after a time limit."""
        return None if isinstance(self.result, LimitReached) else self.result.certificate

    def __bool__(self) -> bool:
        return self.valid
