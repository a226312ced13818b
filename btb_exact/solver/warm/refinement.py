"""From a basis that is not optimal to one that is, by LPs that doubles can solve. docs/engines.md has the method."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from btb_exact.solver.basic_solution import FactoredBasis
from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import announce, checkpoint
from btb_exact.solver.linalg.exact.square import nonsingular_part
from btb_exact.solver.linalg.matrix import SingularMatrix
from btb_exact.solver.linalg.precision import working_precision
from btb_exact.solver.verified import CertificateRejected, Verified, verify
from btb_exact.solver.warm.residuals import BallModel, Standing, sparse_standing
from certificates.certificate import OptimalCertificate
from certificates.model import Model

if TYPE_CHECKING:
    from btb_exact.solver.warm.correction import Equations
    from btb_exact.solver.warm.sparse_correction import SparsePosing

_Posed = tuple[Standing, Callable[[], "Equations"]]
"""The equations are made only if the standing shows a violation."""

_FIRST_PRECISION = 384
_MOST_PRECISION = 50_000
_REACHES = (1e15, 1e9, 1e6, 1e12)
"""One for each setback that is put up with."""
_PATIENCE = 15
"""Rounds in which the number of violations may fail to reach a new low."""
_WIDEST_KERNEL = 300
_LARGEST_TABLEAU = 2_000_000
_DENSE = 1 / 4


class Refinement:
    """`vertex` is where it has got to, so that a fallback need not start afresh."""

    def __init__(self, model: Model, basis: Basis | None, looks_optimal: bool = True) -> None:
        self._model = model
        self.vertex = FactoredBasis(model, basis or _slack_basis(model), for_estimates=not looks_optimal)
        self._looks_optimal = looks_optimal
        self._precision = _FIRST_PRECISION
        self._ball_models: dict[int, BallModel] = {}
        self._rejected: set[Basis] = set()
        self._last_standing: tuple[tuple[FactoredBasis, int], Standing] | None = None
        self._rounds = 0
        self._may_doubt = self.has_doubts = False
        self._is_struggling = not looks_optimal

    def prove(self) -> Verified[OptimalCertificate] | None:
        """The certificate of the basis as it is, if it is optimal. A long exact solve comes only after an estimate."""
        if not self._looks_optimal:
            return None
        announce("factoring the basis")
        with suppress(SingularMatrix):
            self.vertex.estimate(self._precision)
            if not (self.vertex.is_estimated and self._standing().violations):
                return self._checked()
        return None

    def run(self, may_doubt: bool = False) -> Verified[OptimalCertificate] | None:
        """None if it stalls, as it must where there is no optimum.

        With `may_doubt`, it gives up, and sets `has_doubts`, when two corrections in a row have no optimum either.
        """
        self._may_doubt, self.has_doubts = may_doubt, False
        height, width = len(self._model.rows), len(self._model.columns)
        entries = sum(len(row.coefficients) for row in self._model.rows)
        if min(height, width) > _WIDEST_KERNEL or height * width > _LARGEST_TABLEAU:
            return self._refine(self._pose_sparsely)
        if entries >= _DENSE * height * width:
            return self._refine(self._pose_densely) or self._refine(self._pose_sparsely)
        return self._refine(self._pose_sparsely) or self._refine(self._pose_densely)

    def _refine(self, pose: Callable[[], _Posed]) -> Verified[OptimalCertificate] | None:
        """A setback is a round that ends at no basis, or at one seen before."""
        from btb_exact.solver.warm.correction import correct

        self._precision = _FIRST_PRECISION
        setbacks, doubts, seen = 0, 0, set()
        fewest, best, last_gain = None, self.vertex.basis, self._rounds
        while setbacks < len(_REACHES) and self._rounds - last_gain < _PATIENCE and not self.has_doubts:
            checkpoint()
            self._rounds += 1
            seen.add(basis := self.vertex.basis)
            try:
                standing, equations = pose()
                announce(f"refining: round {self._rounds}, {standing.violations:,} violations, {self._precision} bits")
                if fewest is None or standing.violations < fewest:
                    fewest, best, last_gain = standing.violations, basis, self._rounds
                else:
                    self._is_struggling = True
                if not standing.violations:
                    if (proved := self._checked()) or 2 * self._precision > _MOST_PRECISION:
                        return proved
                    self._precision *= 2
                    continue
                found, looks_unsolvable = correct(basis, standing, equations(), _REACHES[setbacks])
                doubts = doubts + 1 if looks_unsolvable else 0
                self.has_doubts = self._may_doubt and doubts >= 2
            except SingularMatrix:
                found = _made_nonsingular(self.vertex)
            if found is not None and found != basis:
                self.vertex = FactoredBasis(self._model, found, for_estimates=True)
            if found is None or found in seen:
                setbacks += 1
                self._is_struggling = True
                self._precision = min(2 * self._precision, _MOST_PRECISION)
        if best != self.vertex.basis:
            self.vertex = FactoredBasis(self._model, best)
        return None

    def _pose_densely(self) -> _Posed:
        from btb_exact.solver.warm.dense_correction import DenseTableau, TooCoarse

        if len(self.vertex.kernel) != len(self.vertex.columns):
            raise SingularMatrix
        while self._precision <= _MOST_PRECISION:
            with suppress(TooCoarse), working_precision(self._precision):
                tableau = DenseTableau(self._ball_model(), self.vertex.basis)
                return tableau.standing, tableau.equations
            if _made_nonsingular(self.vertex) != self.vertex.basis:
                break
            self._precision *= 2
        raise SingularMatrix

    def _pose_sparsely(self) -> _Posed:
        standing, basis = self._standing(), self.vertex.basis
        return standing, lambda: self._sparse_posing.equations(basis, standing, self._is_struggling)

    @cached_property
    def _sparse_posing(self) -> "SparsePosing":
        from btb_exact.solver.warm.highs.rounding import rounded
        from btb_exact.solver.warm.sparse_correction import SparsePosing

        return SparsePosing(rounded(self._model))

    def _standing(self) -> Standing:
        key = self.vertex, self._precision
        if self._last_standing is None or self._last_standing[0] != key:
            with working_precision(self._precision):
                self._last_standing = key, sparse_standing(self._ball_model(), self.vertex)
        return self._last_standing[1]

    def _ball_model(self) -> BallModel:
        if self._precision not in self._ball_models:
            self._ball_models = {self._precision: BallModel(self._model)}
        return self._ball_models[self._precision]

    def _checked(self) -> Verified[OptimalCertificate] | None:
        if self.vertex.basis not in self._rejected:
            announce("solving exactly")
            with suppress(CertificateRejected):
                return verify(self._model, OptimalCertificate(*self.vertex.solution))
            self._rejected.add(self.vertex.basis)
        return None


def _slack_basis(model: Model) -> Basis:
    return Basis((Status.LOWER,) * len(model.columns), (Status.BASIC,) * len(model.rows))


def _made_nonsingular(vertex: FactoredBasis) -> Basis:
    """Keep a largest nonsingular part of the kernel; release the other rows and put the other columns at bounds."""
    rows, columns = nonsingular_part(vertex.kernel, vertex.columns)
    basis, dropped = vertex.basis, set(vertex.columns) - columns
    return Basis(
        tuple(Status.LOWER if j in dropped else status for j, status in enumerate(basis.columns)),
        tuple(status if i in rows else Status.BASIC for i, status in enumerate(basis.rows)),
    )
