"""The assertions in which checks are written. A trial collects their outcomes and turns them into a finding."""

import math
import random
from collections.abc import Callable, Sequence
from typing import TypeVar

import sympy
from flint import arb, fmpq, fmpz

from btb_exact.solver.interface import working_precision
from proofs_check.rigour import confidence, symbols
from proofs_check.rigour.balls import PRECISION, Expression, enclose
from proofs_check.verdicts import Finding, Margin, Verdict

T = TypeVar("T")
Samples = Sequence[int | fmpq]
Range = tuple[int | fmpq, int | fmpq]
Quantity = int | fmpq | arb | Expression

_FULL_FACTOR = 20
_LARGEST = 1e300


class _RefutedError(Exception):
    """This is raised to end a check at its first counterexample."""


class Trial:
    """One run of a check. Each assertion names its `case`, and may pass as `at` the instance to print if it fails."""

    def __init__(self, seed: str, full: bool = False) -> None:
        self.random = random.Random(seed)
        self._full = full
        self._margins: dict[str, Margin] = {}
        self._passed = False
        self._doubt: str | None = None
        self._intervals = 0

    def conduct(self, check: Callable[["Trial"], str], *, complete: bool = False) -> Finding:
        """Run a check, which returns the domain it tested. `complete` says that this is the whole statement."""
        try:
            with working_precision(PRECISION):
                detail = check(self)
        except _RefutedError as refutation:
            verdict, detail = Verdict.REFUTED, str(refutation)
        else:
            if self._doubt is not None:
                verdict, detail = Verdict.UNDECIDED, self._doubt
            elif self._passed:
                verdict = Verdict.PROVED if complete else Verdict.SUPPORTED
            else:
                verdict = Verdict.VACUOUS
        return Finding(verdict=verdict, detail=detail, margins=tuple(self._margins.values()), intervals=self._intervals)

    def count(self, quick: int) -> int:
        """Return the sample size `quick`, or a multiple of it at full effort."""
        return quick * _FULL_FACTOR if self._full else quick

    def choose(self, quick: T, full: T) -> T:
        return full if self._full else quick

    def require(self, hypothesis: str, met: bool) -> None:
        """Raise ValueError unless a hypothesis is met: that is a fault of the check, and no verdict on the claim."""
        if not met:
            raise ValueError(f"the instance does not meet the hypothesis: {hypothesis}")

    def require_mean(self, hypothesis: str, indicators: Sequence[int], least: fmpq) -> None:
        """Confirm from samples the hypothesis that an event has a probability of at least `least`."""
        self._intervals += 1
        self.require(hypothesis, confidence.mean_interval(map(fmpq, indicators), fmpq(0), fmpq(1))[0] >= least)

    def holds(self, case: str, condition: bool, *, at: object = None) -> None:
        """Assert a condition that was decided exactly. Compare balls with `at_most`, as they may decide nothing."""
        self.decided(case, condition or "it fails", at)

    def decided(self, case: str, outcome: bool | str | None, at: object = None) -> None:
        """Record a three-valued test: True is a proof, a string is a counterexample, and None is neither."""
        if isinstance(outcome, str):
            raise _RefutedError(f"{case}: {outcome}" + ("" if at is None else f", at {at}"))
        if outcome:
            self._passed = True
        elif self._doubt is None:
            self._doubt = f"{case}: not decided"

    def identity(self, case: str, left: Expression, right: Expression) -> None:
        self.decided(case, symbols.is_zero(sympy.sympify(left - right)))

    def nonnegative(self, case: str, expression: Expression) -> None:
        self.decided(case, symbols.is_nonnegative(sympy.sympify(expression)))

    def at_most(
        self, case: str, measured: Quantity, bound: Quantity, *, trivial: bool = False, at: object = None
    ) -> None:
        """Assert measured <= bound. `trivial` marks a bound that nothing could exceed, such as a probability of 1."""
        left, right = _number(measured), _number(bound)
        self._record(case, arb(left), arb(right), trivial)
        if isinstance(left, arb) or isinstance(right, arb):
            left, right = arb(left), arb(right)
        if left > right:
            self.decided(case, f"{_digits(left)} > {_digits(right)}", at)
        elif not trivial:
            self.decided(case, left <= right or None)

    def mean_at_most(self, case: str, samples: Samples, bound: Quantity, *, within: Range) -> None:
        """Assert a bound on the mean of a variable that always lies `within` a range, from independent samples."""
        limit = arb(_number(bound))
        trivial = limit >= within[1]
        self._record(case, arb(sum(samples) / fmpq(len(samples))), limit, trivial)
        if not trivial:
            self._intervals += 1
            self._compare_mean(case, samples, limit, within)

    def share_at_least(
        self, case: str, counts: Sequence[tuple[int, int]], share: fmpq, *, allowance: int | fmpq = 0, most: int
    ) -> None:
        """Assert E[good] >= share·E[all] - allowance, from independent pairs (good, all) with good <= all <= most."""
        good, total = (fmpq(sum(column), len(counts)) for column in zip(*counts, strict=True))
        trivial = share * total <= allowance
        self._intervals += 1
        self._record(case, arb(total - good), arb((1 - share) * total + allowance), trivial)
        if not trivial:
            shortfalls = [share * everything - part for part, everything in counts]
            self._compare_mean(case, shortfalls, arb(allowance), ((share - 1) * most, share * most))

    def follows_law(self, case: str, samples: Sequence[fmpq], distribution: Callable[[arb], arb]) -> None:
        """Assert that the samples' distribution function lies in the confidence band around the given one."""
        self._intervals += 1
        self.at_most(case, *confidence.distance_and_band(samples, distribution))

    def observe(self, case: str, measured: Quantity, bound: Quantity) -> None:
        """Record a margin that is worth reporting, but is no evidence either way."""
        self._record(case, arb(_number(measured)), arb(_number(bound)), vacuous=False)

    def _compare_mean(self, case: str, samples: Samples, limit: arb, within: Range) -> None:
        low, high = confidence.mean_interval(map(fmpq, samples), fmpq(within[0]), fmpq(within[1]))
        if arb(low) > limit:
            self.decided(case, f"{len(samples)} samples put the mean above {_digits(low)} > {_digits(limit)}")
        self.decided(case, arb(high) <= limit or None)

    def _record(self, case: str, measured: arb, bound: arb, vacuous: bool) -> None:
        room = _rounded(bound / measured) if measured > 0 and bound > 0 else None
        margin = Margin(case=case, measured=_rounded(measured), bound=_rounded(bound), room=room, vacuous=vacuous)
        if case not in self._margins or _tightness(margin) < _tightness(self._margins[case]):
            self._margins[case] = margin


def _tightness(margin: Margin) -> tuple[bool, bool, float]:
    return margin.measured <= margin.bound, margin.vacuous, math.inf if margin.room is None else margin.room


def _number(value: Quantity) -> fmpq | arb:
    if isinstance(value, int | fmpz):
        return fmpq(value)
    if isinstance(value, fmpq | arb):
        return value
    return fmpq(value.p, value.q) if value.is_Rational else enclose(value)


def _rounded(value: arb) -> float:
    """Round to a finite double, since JSON has no infinity."""
    return max(-_LARGEST, min(_LARGEST, float(value))) if value.is_finite() else _LARGEST


def _digits(value: fmpq | arb) -> str:
    return f"{float(arb(value)):.6g}"
