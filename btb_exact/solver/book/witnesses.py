"""The cleanup that removes the perturbations, and the certificates that its last basis gives in the user's model."""

from fractions import Fraction

from btb_exact.solver.book.form import BookForm
from btb_exact.solver.book.stages import position_of_basis, walk_stage
from btb_exact.solver.linalg.matrix import ONE
from btb_exact.solver.simplex.engines import CertifyingArithmetic
from btb_exact.solver.simplex.tableau import Tableau
from btb_exact.solver.simplex.walk import Data, DualRay, Observer, Ray, Segment
from certificates.certificate import InfeasibleCertificate, OptimalCertificate, UnboundedCertificate

ExactCertificate = OptimalCertificate | InfeasibleCertificate | UnboundedCertificate


def basic_point(form: BookForm, tableau: Tableau, data: Data) -> dict[str, Fraction]:
    n, slacks = form.matrix.height, tableau.point(data.rhs).values()
    return form.point(
        {j: -bound for j, bound in enumerate(data.rhs[n:]) if bound}
        | {j: slack - data.rhs[n + j] for j, slack in slacks.items()}
    )


def basic_duals(form: BookForm, tableau: Tableau, data: Data) -> dict[str, Fraction]:
    return form.duals(tableau.duals(data.objective).values())


def clean_up(
    form: BookForm, arithmetic: CertifyingArithmetic, start: Data, observe: Observer | None
) -> ExactCertificate:
    """Walk from data for which the basis is optimal to the unperturbed data: the self-dual parametric method."""
    segment = Segment(start, form.data)
    if stop := walk_stage("cleanup", arithmetic, segment, observe):
        return explain_stop(form, arithmetic, segment, stop, observe)
    tableau = arithmetic.tableau
    return OptimalCertificate(basic_point(form, tableau, form.data), basic_duals(form, tableau, form.data))


def explain_stop(
    form: BookForm, arithmetic: CertifyingArithmetic, segment: Segment, stop: Ray | DualRay, observe: Observer | None
) -> InfeasibleCertificate | UnboundedCertificate:
    """Return the exact answer after a walk that could not reach its end.

    A conflict among relaxed constraints also holds among the true ones. A ray proves "unbounded" only beside a
    point that is feasible without perturbation, so the right-hand side is walked there under a bounded objective.
    """
    rates = arithmetic.tableau.rates(stop.constraint).values()
    change = {i: -rate for i, rate in rates.items()} | {stop.constraint: ONE}
    if isinstance(stop, DualRay):
        return InfeasibleCertificate(form.duals(change))
    n = form.matrix.height
    ray = form.direction({i - n: value for i, value in change.items() if i >= n})
    here = segment.at(position_of_basis(arithmetic))
    onward = Segment(here, Data(here.objective, form.data.rhs))
    if dual_ray := walk_stage("cleanup", arithmetic, onward, observe):
        return explain_stop(form, arithmetic, onward, dual_ray, observe)
    return UnboundedCertificate(basic_point(form, arithmetic.tableau, form.data), ray)
