"""Prove a proposed basis if it is right; refine it if it is not; and walk in exact arithmetic if that stalls."""

from btb_exact.solver.basis import Basis
from btb_exact.solver.control import step
from btb_exact.solver.recorder import Recorder
from btb_exact.solver.verified import Verified, verify
from btb_exact.solver.warm.auxiliary import best_direction, least_violation
from btb_exact.solver.warm.refinement import Refinement
from certificates.certificate import Certificate, InfeasibleCertificate, OptimalCertificate, UnboundedCertificate
from certificates.model import Model

_TINY = 60
"""Rows times columns. The exact walk is then over before refinement has imported NumPy."""


def solve_from_basis(model: Model, basis: Basis, recorder: Recorder) -> Verified[Certificate]:
    if (len(basis.columns), len(basis.rows)) != (len(model.columns), len(model.rows)):
        raise ValueError("the basis needs one status for each column and each row of the model")
    return _optimum(model, Refinement(model, basis), recorder)


def solve_from_highs(model: Model, recorder: Recorder) -> Verified[Certificate]:
    from btb_exact.solver.warm.highs.proposal import Proposal, propose

    def known_to_exist(lp: Model, proposal: Proposal) -> Verified[Certificate]:
        if proposal.looks_unsolvable and proposal.basis is None:  # The sign was false, and may have ended a race.
            proposal = propose(lp, may_race=False)
        return _optimum(lp, Refinement(lp, proposal.basis, proposal.looks_optimal), recorder)

    def optimum(auxiliary: Model) -> OptimalCertificate:
        certificate = known_to_exist(auxiliary, propose(auxiliary)).certificate
        assert isinstance(certificate, OptimalCertificate)  # Both auxiliary LPs are feasible and bounded.
        return certificate

    def without_optimum() -> Verified[Certificate] | None:
        nearest = optimum(least_violation(model))
        if nearest.objective:
            return verify(model, InfeasibleCertificate(nearest.dual))
        direction = optimum(best_direction(model))
        return verify(model, UnboundedCertificate(nearest.primal, direction.primal)) if direction.objective else None

    proposal = propose(model)
    if proposal.looks_unsolvable:
        return without_optimum() or known_to_exist(model, proposal)
    refinement = Refinement(model, proposal.basis, proposal.looks_optimal)
    if _is_tiny(model):
        return _optimum(model, refinement, recorder)
    answer = refinement.prove() or refinement.run(may_doubt=True) or without_optimum()
    answer = answer or (refinement.run() if refinement.has_doubts else None)
    recorder.basis = refinement.vertex.basis
    return answer or _walked(model, refinement, recorder)


def _optimum(model: Model, refinement: Refinement, recorder: Recorder) -> Verified[Certificate]:
    """Or, from the walk, the proof that there is none."""
    answer = refinement.prove() or (None if _is_tiny(model) else refinement.run())
    recorder.basis = refinement.vertex.basis
    return answer or _walked(model, refinement, recorder)


def _walked(model: Model, refinement: Refinement, recorder: Recorder) -> Verified[Certificate]:
    from btb_exact.solver.warm.fallback import repair

    with step("exact pivots", "the basis is not optimal, and refinement is not worth starting or has stalled"):
        certificate = repair(refinement.vertex, recorder)
    return verify(model, certificate)


def _is_tiny(model: Model) -> bool:
    return len(model.rows) * len(model.columns) <= _TINY
