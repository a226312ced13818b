"""The fast route: floats propose a basis, exact arithmetic solves it, and the checker decides.

1. *Rescale* the model, if its units are poor.
2. *Propose* a basis with HiGHS, unless one is given.
3. *Prove* that basis. For most models this is the end.
4. Otherwise let three methods take turns, with shares of work that double in each round, until one has a proof:

   | Method | Is good at | Has a turn |
   |---|---|---|
   | Auxiliary LPs | Large models without an optimum | Once HiGHS has found a sign that there is none |
   | Iterative refinement | Many pivots, since HiGHS makes them | Always, and keeps it while it makes progress |
   | Multiprecision simplex | Any conditioning, and any answer | Always |

A *share* is an amount of work as `control.spend` counts it, which does not depend on the machine.
No method's failure is fatal, and the time lost on the others is in proportion to the time that the right one needs.
"""

from collections.abc import Generator, Iterator
from itertools import count

from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import log, step
from btb_exact.solver.recorder import Recorder
from btb_exact.solver.verified import Verified, verify
from btb_exact.solver.warm.auxiliary import best_direction, least_total_violation
from btb_exact.solver.warm.certify import Proved
from btb_exact.solver.warm.highs.proposal import Proposal, propose
from btb_exact.solver.warm.highs.rounding import rounded
from btb_exact.solver.warm.multiprecision.method import MultiprecisionMethod
from btb_exact.solver.warm.refinement import IterativeRefinement
from btb_exact.solver.warm.units import better_units
from certificates.certificate import Certificate, InfeasibleCertificate, OptimalCertificate, UnboundedCertificate
from certificates.model import Model

_Rounds = Iterator[Proved | None]
"""A search that can be paused. It yields None after each round, and at last its proof."""

_LEAST_SHARE = 300_000
_SHARE_PER_ENTRY = 20
"""The first share grows with the model, so that it covers a few passes over the matrix."""
_REACH = 4
"""The simplex method has an end in sight when a whole solve would take it fewer shares than this."""
_TINY_MATRIX = 60
"""Up to this many rows times columns, a few pivots of our own are over sooner than a call of HiGHS."""


def solve_by_the_fast_route(model: Model, start: Basis | None, recorder: Recorder) -> Verified[Certificate]:
    """Solve from the given basis, or else from HiGHS's. The optimal basis is left in `recorder`."""
    if start is not None and (len(start.columns), len(start.rows)) != (len(model.columns), len(model.rows)):
        raise ValueError("the basis needs one status for each column and each row of the model")
    rounds = _from_highs(model, recorder) if start is None else _from_basis(model, Proposal(True, start), recorder)
    answer, recorder.basis = next(filter(None, rounds))
    return answer


def _from_highs(model: Model, recorder: Recorder, has_optimum: bool = False) -> _Rounds:
    lp = rounded(model)
    if (units := better_units(model, lp)) is None:
        yield from _from_basis(model, propose(lp), recorder, has_optimum)
        return
    with step("rescaling", "the entries differ widely in size, and other units remove most of that"):
        scaled = units.apply(model)
    for proved in _from_basis(scaled, propose(rounded(scaled)), recorder, has_optimum):
        yield proved and Proved(verify(model, units.restore(model, proved.answer.certificate)), proved.basis)


def _from_basis(model: Model, proposal: Proposal, recorder: Recorder, has_optimum: bool = False) -> _Rounds:
    if has_optimum and proposal.looks_unsolvable and proposal.basis is None:  # A false sign may have ended the race.
        proposal = propose(rounded(model), may_race=False)
    slack_basis = Basis((Status.LOWER,) * len(model.columns), (Status.BASIC,) * len(model.rows))
    refinement = IterativeRefinement(model, proposal.basis or slack_basis, proposal.looks_optimal)
    if proposal.looks_optimal:
        with step("proving the basis", "it may be optimal as it is"):
            proved = refinement.prove()
        if proved:
            yield proved

    auxiliary = None if has_optimum else _without_optimum(model, proposal, recorder)
    simplex = MultiprecisionMethod(model, recorder)
    size = len(model.columns) + sum(len(row.coefficients) + 1 for row in model.rows)
    is_tiny = len(model.rows) * len(model.columns) <= _TINY_MATRIX
    for doublings in count():
        share, proved = (_LEAST_SHARE + _SHARE_PER_ENTRY * size) << doublings, None
        # With an end in sight, the method that cannot fail gets most of the work.
        is_in_reach = is_tiny or simplex.work_of_a_solve() < _REACH * share
        may_have_no_optimum = proposal.looks_unsolvable or refinement.unsolvable_rounds >= 2
        if auxiliary and may_have_no_optimum and not (doublings and is_in_reach):
            with step("auxiliary LPs", "HiGHS finds no optimum, and these would show why"):
                proved = next(auxiliary, None)
        if not proved and not is_tiny:
            if refinement.has_given_up and simplex.basis is not None:
                refinement.restart(simplex.basis)
            with step("refinement", "no basis is proved optimal yet"):
                proved = refinement.run(share / 2 if is_in_reach else share)
        if not proved:
            with step("multiprecision simplex", "the model is tiny" if is_tiny else "refinement has no proof yet"):
                proved = simplex.run(refinement.best, share * 4 if is_in_reach else share / 2)
        yield proved


def _without_optimum(model: Model, proposal: Proposal, recorder: Recorder) -> _Rounds:
    """Search for a Farkas proof or a ray. If there is an optimum after all, and no basis yet, ask HiGHS again."""
    nearest = yield from _optimum_of(least_total_violation(model), "least total violation", recorder)
    if nearest.objective:
        yield Proved(verify(model, InfeasibleCertificate(nearest.dual)))
    direction = yield from _optimum_of(best_direction(model), "best direction", recorder)
    if direction.objective:
        yield Proved(verify(model, UnboundedCertificate(nearest.primal, direction.primal)))
    if proposal.basis is None:
        yield from _from_basis(model, proposal, recorder, has_optimum=True)


def _optimum_of(auxiliary: Model, name: str, recorder: Recorder) -> Generator[None, None, OptimalCertificate]:
    log("beginning the LP of the %s", name)
    rounds = _from_highs(auxiliary, Recorder(recorder.options), has_optimum=True)  # Its pivots are not the model's.
    while (proved := next(rounds)) is None:
        yield None
    assert isinstance(proved.answer.certificate, OptimalCertificate)  # Both auxiliary LPs are feasible and bounded.
    log("its optimum is %s", "not zero" if proved.answer.certificate.objective else "zero")
    return proved.answer.certificate
