"""Iterative refinement of a basis (Gleixner, Steffy and Wolter, 2016): HiGHS pivots on the magnified residuals.

Each round measures the violations in ball arithmetic, and lets HiGHS solve the *correction LP* that removes them. That
LP is written either over the model's sparse matrix or over the dense tableau of the basis.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from btb_exact.solver.basic_solution import FactoredBasis
from btb_exact.solver.basis import Basis
from btb_exact.solver.control import announce, log, work_done
from btb_exact.solver.linalg.matrix import SingularMatrix
from btb_exact.solver.linalg.precision import working_precision
from btb_exact.solver.warm.ball_model import BallModel
from btb_exact.solver.warm.certify import Proved, nonsingular, prove_optimal
from btb_exact.solver.warm.correction import Equations, correct
from btb_exact.solver.warm.dense_correction import DenseTableau, TooCoarse
from btb_exact.solver.warm.highs.rounding import rounded
from btb_exact.solver.warm.residuals import Residuals, sparse_residuals
from btb_exact.solver.warm.sparse_correction import SparseCorrection
from certificates.model import Model

_FIRST_PRECISION = 384
_MOST_PRECISION = 50_000
_CUTOFFS = (1e15, 1e9, 1e6, 1e12)
"""A correction LP drops the bounds and cuts the costs beyond this size. Each setback moves on to the next one."""
_PROGRESS = 0.75
"""Refinement is making progress while it keeps cutting the number of violations to this fraction."""
_WIDEST_KERNEL = 300  # The dense tableau needs no more rows than this, or no more columns.
_LARGEST_TABLEAU = 2_000_000  # It also needs no more entries than this.
_DENSE = 1 / 4  # It is used for a matrix of at least this density.


class IterativeRefinement:
    """A refinement that can be paused. A *setback* is a round that ends at no basis, or at one seen before."""

    def __init__(self, model: Model, basis: Basis, looks_optimal: bool) -> None:
        self._model = model
        self._factored = FactoredBasis(model, basis, for_estimates=not looks_optimal)
        self._is_struggling = not looks_optimal
        self._precision = _FIRST_PRECISION
        self._ball_model: BallModel | None = None
        self._last_residuals: tuple[tuple[FactoredBasis, int], Residuals] | None = None
        self._rejected: set[Basis] = set()
        self._seen: set[Basis] = set()
        self._rounds = self._setbacks = 0
        self._fewest = self._milestone = math.inf
        self._credit = 0.0
        self.best = basis
        """The basis with the fewest violations so far."""
        self.unsolvable_rounds = 0
        """How many corrections in a row HiGHS has called infeasible or unbounded."""

    @property
    def has_given_up(self) -> bool:
        return self._setbacks == len(_CUTOFFS)

    def prove(self) -> Proved | None:
        """Prove the basis as it is. A long exact solve is begun only if an estimate shows no violation."""
        with suppress(SingularMatrix):
            self._factored.estimate(self._precision)
            if not (self._factored.is_estimated and self._sparse_residuals().violations):
                return self._proved()
        return None

    def run(self, share: float) -> Proved | None:
        """Refine until the optimum is proved, or until `share` units of work have brought no progress.

        A round cannot be cut short, so what one turn overspends is taken from the next.
        """
        self._credit += share
        while self._credit > 0 and not self.has_given_up:
            began, milestone = work_done(), self._milestone
            if proved := self._round(share):
                return proved
            self._credit = share if self._milestone < milestone else self._credit - (work_done() - began)
            if self.unsolvable_rounds and self._factored.basis in self._seen:  # HiGHS is stuck, perhaps rightly.
                self._credit = min(self._credit, 0)
        return None

    def restart(self, basis: Basis) -> None:
        """Try once more, from a basis that another method has reached."""
        self._factored = FactoredBasis(self._model, basis, for_estimates=True)
        self._setbacks, self._credit = len(_CUTOFFS) - 1, min(self._credit, 0)

    def _round(self, share: float) -> Proved | None:
        self._rounds += 1
        self._seen.add(basis := self._factored.basis)
        try:
            residuals, equations = self._dense_form() if self._is_dense else self._sparse_form()
            self._take_note_of(residuals.violations)
            if not residuals.violations:
                if (proved := self._proved()) is None:  # The violations are too small to see at this precision.
                    self._precision = min(2 * self._precision, _MOST_PRECISION)
                    self._setbacks += self._precision == _MOST_PRECISION
                    self._fewest = self._milestone = math.inf
                return proved
            found, looks_unsolvable = correct(basis, residuals, equations(), _CUTOFFS[self._setbacks], share)
            self.unsolvable_rounds = self.unsolvable_rounds + 1 if looks_unsolvable else 0
        except SingularMatrix:
            found = nonsingular(self._factored)
        if found is not None and found != basis:
            self._factored = FactoredBasis(self._model, found, for_estimates=True)
        if found is None or found in self._seen:
            self._setbacks += 1
            self._is_struggling = True
        return None

    def _take_note_of(self, violations: int) -> None:
        announce(f"refining: round {self._rounds}, {violations:,} violations, {self._precision} bits")
        log("round %d, at %d bits: %d violations", self._rounds, self._precision, violations)
        if violations < self._fewest:
            self._fewest, self.best = violations, self._factored.basis
        else:
            self._is_struggling = True
        if violations < _PROGRESS * self._milestone:
            self._milestone = violations

    @cached_property
    def _is_dense(self) -> bool:
        """Whether the tableau is affordable, and not much fuller than the matrix."""
        height, width = len(self._model.rows), len(self._model.columns)
        if min(height, width) > _WIDEST_KERNEL or height * width > _LARGEST_TABLEAU:
            return False
        return sum(len(row.coefficients) for row in self._model.rows) >= _DENSE * height * width

    def _dense_form(self) -> tuple[Residuals, Callable[[], Equations]]:
        """Return the residuals, and a function that writes the correction LP's equations if they are needed."""
        while len(self._factored.kernel) == len(self._factored.columns) and self._precision <= _MOST_PRECISION:
            with suppress(TooCoarse), working_precision(self._precision):
                tableau = DenseTableau(self._balls(), self._factored.basis)
                return tableau.residuals, tableau.equations
            if nonsingular(self._factored) != self._factored.basis:
                break
            self._precision *= 2
        raise SingularMatrix

    def _sparse_form(self) -> tuple[Residuals, Callable[[], Equations]]:
        residuals, basis = self._sparse_residuals(), self._factored.basis
        return residuals, lambda: self._sparse_correction.equations(basis, residuals, self._is_struggling)

    @cached_property
    def _sparse_correction(self) -> SparseCorrection:
        return SparseCorrection(rounded(self._model))

    def _sparse_residuals(self) -> Residuals:
        key = self._factored, self._precision
        if self._last_residuals is None or self._last_residuals[0] != key:
            with working_precision(self._precision):
                self._last_residuals = key, sparse_residuals(self._balls(), self._factored)
        return self._last_residuals[1]

    def _balls(self) -> BallModel:
        if self._ball_model is None or self._ball_model.precision != self._precision:
            self._ball_model = BallModel(self._model, self._precision)
        return self._ball_model

    def _proved(self) -> Proved | None:
        if self._factored.basis in self._rejected:
            return None
        self._rejected.add(self._factored.basis)
        return prove_optimal(self._factored)
