"""Statistical property testing: search for the LP on which an inequality between means is tightest, and test it there.

The search may use its draws in any way, because they decide nothing. Each decision is a test on fresh draws, and the
k-th test gets the share 1 / (k(k + 1)) of the error rate. These shares add up to less than 1.
"""

import itertools
import math
import random
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from flint import fmpq

from proofs_check import search
from proofs_check.geometry.random_lp import Comparison, RandomLP
from proofs_check.rigour.confidence import FALSE_ALARM, mean_interval
from proofs_check.verdicts import Verdict

Statement = Callable[[RandomLP], Comparison | None]

_MOST_SUBSETS = 70
_PILOT_DRAWS = 256
_DRAWS_TO_SHRINK = 30_000
_FINALISTS = (0, 1 / 64, 1 / 16, 1 / 4, 1 / 2, 3 / 4, 15 / 16)
"""The places in the ranking that are tested in turn. They spread out, as the tightest LPs may be too close to call."""
_SUSPICIOUS = 3
"""A violation by this many standard errors proves nothing, but it is worth a test, and it forbids support."""
_WORDS = {Verdict.SUPPORTED: "holds", Verdict.REFUTED: "fails", Verdict.UNDECIDED: "too close to call"}


@dataclass(frozen=True)
class ExpectationResult:
    """What `check_expectation` found. It prints as a short report.

    >>> from proofs_check import Pr
    >>> print(check_expectation(lambda lp: Pr(lambda draw: draw.z[0] > 0) <= 1))
    vacuous: on every LP searched, a hypothesis fails or the stated ranges rule out a failure
    """

    verdict: Verdict
    examples: int
    """The number of LPs searched that met the hypotheses, and on which the stated ranges allowed a failure."""
    room: float
    """The larger side divided by the smaller: the least estimate from fresh draws."""
    counterexample: RandomLP | None
    tests: tuple[str, ...]
    """The outcome of each test on fresh draws, in words."""

    def __str__(self) -> str:
        if self.verdict is Verdict.VACUOUS:
            return "vacuous: on every LP searched, a hypothesis fails or the stated ranges rule out a failure"
        head = f"{self.verdict} after a search of {self.examples} LPs, at an error rate of {float(FALSE_ALARM):g}"
        return "\n  ".join([head, *self.tests, *([str(self.counterexample)] if self.counterexample else [])])


class Sample:
    """Independent draws of both sides of an inequality on one LP. Only `decide` decides; the floats steer."""

    def __init__(self, lp: RandomLP, inequality: Comparison, source: random.Random) -> None:
        self.lp, self._inequality, self._source = lp, inequality, source
        self.sides: list[tuple[fmpq, fmpq]] = []
        self.verdict = Verdict.UNDECIDED

    def grow(self, least: int, most: int, until: Callable[[], bool]) -> "Sample":
        """Double the number of draws, from `least`, until the condition holds or there are `most`."""
        while not self.sides or (not until() and len(self.sides) < most):
            for draw in self.lp.draws(self._source, min(len(self.sides) or least, most - len(self.sides))):
                self.sides.append((self._inequality.smaller.value(draw), self._inequality.larger.value(draw)))
        return self

    def decide(self, false_alarm: fmpq) -> bool:
        """Settle the verdict if the draws allow. The interval holds at all sizes at once, so looking is free."""
        excess = self._inequality.smaller - self._inequality.larger
        low, high = mean_interval((a - b for a, b in self.sides), excess.low, excess.high, false_alarm)
        self.verdict = Verdict.REFUTED if low > 0 else Verdict.SUPPORTED if high <= 0 else Verdict.UNDECIDED
        return self.verdict is not Verdict.UNDECIDED

    def tightness(self, standard_errors: float) -> float:
        """Estimate the violation, plus some standard errors, as a share of both sides. It is negative if none."""
        sides = np.array(self.sides, dtype=float)
        excess, scale = sides[:, 0] - sides[:, 1], abs(sides).mean(axis=0).sum()
        return float(excess.mean() + standard_errors * excess.std() / len(excess) ** 0.5) / scale if scale else -1

    @property
    def room(self) -> float:
        smaller, larger = map(sum, zip(*self.sides, strict=True))
        return float(larger / smaller) if smaller > 0 else math.inf

    def __str__(self) -> str:
        place = f"n = {self.lp.n}, d = {self.lp.d}, from {self.lp.name}"
        return f"{_WORDS[self.verdict]} with room {self.room:.4g} in {len(self.sides)} fresh draws ({place})"


def check_expectation(
    statement: Statement, *, examples: int = 100, draws: int = 4096, seed: int = 0, family: search.Family | None = None
) -> ExpectationResult:
    """Test an inequality between means over b̂ and z, which is claimed for every LP or for those of your `family`.

    `statement` takes a `RandomLP`. It returns an inequality built from `E` and `Pr`, or None if the LP does not meet
    its hypotheses. `examples` LPs are searched, and the tightest are tested with up to `draws` fresh draws each.

    >>> from proofs_check import Pr
    >>> print(check_expectation(lambda lp: Pr(lambda draw: draw.z[0] > 0) <= 0.25, examples=5).verdict)
    refuted
    """
    if min(examples, draws) < 1:
        raise ValueError("examples and draws must be at least 1")
    tester = _Tester(statement, random.Random(f"expectation {seed}"), draws, family)
    ranking, tests, verdict = tester.rank(examples), [], Verdict.VACUOUS
    for rank in sorted({int(place * len(ranking)) for place in _FINALISTS if ranking}):
        tests.append(test := tester.test(ranking[rank]))
        if (verdict := test.verdict) is not Verdict.UNDECIDED:
            tests = [tester.shrink(test)] if verdict is Verdict.REFUTED else tests
            break
    if verdict is Verdict.SUPPORTED and any(test.tightness(-_SUSPICIOUS) > 0 for test in tests):
        verdict = Verdict.UNDECIDED
    return ExpectationResult(
        verdict=verdict,
        examples=len(ranking),
        room=min((test.room for test in tests), default=math.inf),
        counterexample=tests[0].lp if verdict is Verdict.REFUTED else None,
        tests=tuple(map(str, tests)),
    )


class _Tester:
    def __init__(self, statement: Statement, source: random.Random, draws: int, family: search.Family | None) -> None:
        self._statement, self._source, self._draws, self._own = statement, source, draws, family is not None
        self._shapes = search.generator(family, _MOST_SUBSETS)
        self._shares = (FALSE_ALARM / (k * (k + 1)) for k in itertools.count(1))

    def rank(self, examples: int) -> list[RandomLP]:
        """Race new LPs, and mutations of the leader, against the leader. List them from the tightest on."""
        entries, leader, lead, to_beat = [], None, -math.inf, -math.inf
        for index in range(examples):
            if leader is not None and index % 2:
                lp = search.mutate(self._source, leader, keep_polyhedron=self._own)
            else:
                lp = search.random_lp(self._source, self._shapes(self._source))
            if pilot := self._pilot(lp, to_beat, _PILOT_DRAWS):
                # The copy leaves the enumerated bases behind, which would fill the memory.
                entries.append((len(pilot.sides), score := pilot.tightness(-2), replace(lp)))
                if len(pilot.sides) == _PILOT_DRAWS and score > lead:
                    leader, lead, to_beat = lp, score, pilot.tightness(0)
        return [lp for *_, lp in sorted(entries, key=lambda entry: entry[:2], reverse=True)]

    def test(self, lp: RandomLP) -> Sample:
        sample, share = self._sample(lp), next(self._shares)
        assert sample is not None, "a statement must give the same answer each time it sees the same LP"
        return sample.grow(_PILOT_DRAWS, self._draws, until=lambda: sample.decide(share))

    def shrink(self, refutation: Sample) -> Sample:
        """Simplify while pilots suggest a violation. If the end is not confirmed, go half of the way back."""
        size = max(len(refutation.sides) // 2, 1)

        def seems_to_fail(lp: RandomLP) -> bool:
            pilot = self._pilot(lp, 0, size) if lp.n >= lp.d else None
            return pilot is not None and pilot.tightness(-_SUSPICIOUS) > 0

        steps = [*search.shrink(refutation.lp, seems_to_fail, _DRAWS_TO_SHRINK // size, keep_polyhedron=self._own)]
        while steps and (test := self.test(steps[-1])).verdict is not Verdict.REFUTED:
            del steps[len(steps) // 2 :]
        return test if steps else refutation

    def _pilot(self, lp: RandomLP, to_beat: float, most: int) -> Sample | None:
        sample = self._sample(lp)
        return sample and sample.grow(8, most, until=lambda: sample.tightness(0) <= to_beat)

    def _sample(self, lp: RandomLP) -> Sample | None:
        """Start a sample, unless the LP misses the hypotheses or the stated ranges already rule out a failure."""
        if (inequality := self._statement(lp)) is None:
            return None
        if not isinstance(inequality, Comparison):
            raise TypeError(f"a statement must return an inequality of E or Pr, or None, not {inequality!r}")
        return Sample(lp, inequality, self._source) if inequality.smaller.high > inequality.larger.low else None
