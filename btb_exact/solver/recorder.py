"""The account of a run, kept as it goes so that a time limit can still report how far it came."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from btb_exact.solver.basis import Basis
from btb_exact.solver.options import Options
from btb_exact.solver.results import LimitReached, PivotCounts, RatioTests, Run, StageBounds, Step

if TYPE_CHECKING:
    from btb_exact.solver.simplex.engines import CertifyingArithmetic
    from btb_exact.solver.simplex.walk import Observer, Pivot, Segment


@dataclass
class Recorder:
    options: Options
    on_pivot: Callable[[Step], None] | None = None
    path: list[Step] = field(default_factory=list)
    ties: int = 0
    outside_theorem: list[str] = field(default_factory=list)
    stage_bounds: StageBounds = field(default_factory=StageBounds)
    basis: Basis | None = None
    """The basis at which the solve ended, if there is one."""
    pivot_bound: float | None = None
    _arithmetic: "CertifyingArithmetic | None" = None

    def watch(self, label: Callable[[int], str], arithmetic: "CertifyingArithmetic") -> "Observer":
        """Return an observer that records this arithmetic's pivots under the labels of their constraints."""
        self._arithmetic = arithmetic

        def observe(stage: str, _: "Segment", pivot: "Pivot") -> None:
            self.ties += pivot.ties
            self.record(Step(stage, label(pivot.leaving), label(pivot.entering)))

        return observe

    def record(self, step: Step) -> None:
        self.path.append(step)
        if self.on_pivot is not None:
            self.on_pivot(step)

    def run(self) -> Run:
        return Run(
            start=self.options.start if isinstance(self.options.start, str) else "basis",
            engine=self.options.engine,
            seed=self.options.seed,
            pivots=PivotCounts(**Counter(step.stage for step in self.path)),
            path=tuple(self.path),
            ties=self.ties,
            ratio_tests=self._arithmetic.ratio_tests if self._arithmetic else RatioTests(),
            outside_theorem=tuple(self.outside_theorem),
            stage_bounds=self.stage_bounds,
            pivot_bound=self.pivot_bound,
        )

    def unfinished(self) -> LimitReached:
        self.outside_theorem, self.stage_bounds = ["the run did not finish"], StageBounds()
        return LimitReached(self.run())
