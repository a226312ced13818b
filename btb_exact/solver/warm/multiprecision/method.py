"""Precision boosting (Applegate, Cook, Dash and Espinoza, 2007): pivot in floats, and lengthen them until it works."""

import math
from contextlib import suppress

from btb_exact.solver.basic_solution import FactoredBasis
from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import announce, log, work_done
from btb_exact.solver.linalg.exact.elimination import OverBudget
from btb_exact.solver.linalg.matrix import SingularMatrix
from btb_exact.solver.linalg.precision import working_precision
from btb_exact.solver.recorder import Recorder
from btb_exact.solver.results import Step
from btb_exact.solver.warm.ball_model import BallModel
from btb_exact.solver.warm.certify import Proved, nonsingular, prove_infeasible, prove_optimal, prove_unbounded
from btb_exact.solver.warm.multiprecision.simplex import FinalBasis, Simplex
from btb_exact.solver.warm.multiprecision.state import TooWide
from certificates import Column, Model, Row

_FIRST_PRECISION = 256


class MultiprecisionMethod:
    """A simplex method that can be paused. Its pivots are recorded as those of the cleanup."""

    def __init__(self, model: Model, recorder: Recorder) -> None:
        self._model, self._recorder = model, recorder
        self._simplex: Simplex | None = None
        self._precision = _FIRST_PRECISION
        self._pivots = self._work = 0

    @property
    def basis(self) -> Basis | None:
        """The basis that the method has reached, once it has made a pivot."""
        return self._simplex.state.basis if self._simplex and self._pivots else None

    def run(self, start: Basis, share: float) -> Proved | None:
        """Pivot for `share` units of work. `start` is used only as long as no pivot has been made."""
        began, proved = work_done(), None
        if self._simplex is None or (not self._pivots and start != self._simplex.state.basis):
            self._simplex = Simplex(BallModel(self._model, self._precision), start, self._record)
        with suppress(OverBudget):  # A factorisation that is too costly is tried again with the next share.
            while proved is None and work_done() - began < share:
                proved = self._iterate(share)
        self._work += work_done() - began
        log("%d pivots so far, at %d bits", self._pivots, self._precision)
        return proved

    def work_of_a_solve(self) -> float:
        """Guess the work of a whole solve: a pivot for each row or column, whichever are fewer, at the pace so far.

        There is no guess before the first pivot, or after so many that it has proved wrong.
        """
        rank = min(len(self._model.rows), len(self._model.columns))
        return rank * self._work / self._pivots if 0 < self._pivots < 100 + rank else math.inf

    def _iterate(self, budget: float) -> Proved | None:
        assert self._simplex is not None
        state = self._simplex.state
        try:
            with working_precision(self._precision):
                final = self._simplex.iterate(budget)
        except TooWide:
            if not state.factors.is_amortised:  # Otherwise new factors, which narrow the balls, are the cheaper cure.
                state.model = self._boosted("the balls are too wide to show signs")
        except SingularMatrix:
            basis = nonsingular(FactoredBasis(self._model, state.basis))
            model = self._boosted("a nonsingular basis looks singular") if basis == state.basis else state.model
            self._simplex = Simplex(model, basis, self._record)
        else:
            if final is not None:
                if proved := self._prove(final):
                    return proved
                self._simplex = Simplex(self._boosted("the last basis gave no proof"), final.basis, self._record)
        return None

    def _boosted(self, reason: str) -> BallModel:
        self._precision *= 2
        log("raising the precision to %d bits after %d pivots: %s", self._precision, self._pivots, reason)
        return BallModel(self._model, self._precision)

    def _prove(self, final: FinalBasis) -> Proved | None:
        if final.blocked is not None:
            return prove_infeasible(self._model, final.blocked)
        if final.ray is not None:
            return prove_unbounded(self._model, final.basis, final.ray)
        return prove_optimal(FactoredBasis(self._model, final.basis))

    def _record(self, entering: int, left: Status, leaving: int, met: Status) -> None:
        """Record a pivot. A `Step` names constraints, so the variable that enters the basis is the one that leaves."""
        self._pivots += 1
        self._recorder.record(Step("cleanup", self._label(entering, left), self._label(leaving, met)))
        announce(f"multiprecision simplex at {self._precision} bits")

    def _label(self, variable: int, status: Status) -> str:
        """Name a bound as the paper's route does. There a free column is the difference of two that are not."""
        width = len(self._model.columns)
        item: Column | Row = self._model.columns[variable] if variable < width else self._model.rows[variable - width]
        side = "positive" if item.lower is None and item.upper is None else status.value
        return f"{'column' if variable < width else 'row'}:{item.name}:{side}"
