"""The true answer to a model, found with as little work as the audited basis allows."""

from btb_exact.auditing.conditions import Candidate
from btb_exact.solver.api import result_of, solve_fast
from btb_exact.solver.basic_solution import BasicSolution
from btb_exact.solver.basis import Basis
from btb_exact.solver.options import Options
from btb_exact.solver.recorder import Recorder
from btb_exact.solver.results import LimitReached, Result
from btb_exact.solver.verified import verify
from certificates import Model
from certificates.certificate import OptimalCertificate


def unknown() -> LimitReached:
    return Recorder(Options(start="highs")).unfinished()


def true_answer(model: Model, basis: Basis | None, solution: BasicSolution | None, vertex: Candidate | None) -> Result:
    """`solution` and `vertex` are those of `basis`, which is not solved again if they prove the optimum."""
    if basis is None or solution is None or vertex is None or vertex.failures(None):
        return solve_fast(model)  # A basis far from optimal is a slow start.
    if vertex.excesses or vertex.noncomplementary:
        return solve_fast(model, basis)
    recorder = Recorder(Options(start=basis), outside_theorem=["it proves another solver's basis"])
    return result_of(model, verify(model, OptimalCertificate(*solution)).certificate, None, recorder.run(), basis)
