"""The paper's method from end to end: reduce the model, perturb it, walk, clean up and verify."""

from btb_exact.solver.book.coverage import coverage
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import draw_instance
from btb_exact.solver.book.stages import follow_book
from btb_exact.solver.book.witnesses import basic_duals, basic_point, clean_up, explain_stop
from btb_exact.solver.options import Options
from btb_exact.solver.recorder import Recorder
from btb_exact.solver.results import StageBounds
from btb_exact.solver.simplex import engines
from btb_exact.solver.verified import Verified, verify
from certificates.certificate import Certificate, InfeasibleCertificate, OptimalCertificate, ToleranceCertificate
from certificates.model import Model


def solve_by_the_book(
    model: Model, options: Options, recorder: Recorder
) -> tuple[Verified[Certificate], Verified[ToleranceCertificate] | None]:
    """The final certificate, and the tolerance certificate if one was asked for and Phase II reached its end."""
    form = to_book_form(model)
    instance = draw_instance(
        form,
        options.seed,
        options.feas_tol,
        options.opt_tol,
        absolute=options.absolute,
        distribution=options.perturbation,
        auxiliary=options.auxiliary,
    )
    arithmetic = engines.create_for_one_solve(options.engine, form.matrix)
    observe = recorder.watch(form.label, arithmetic)
    ending = follow_book(arithmetic, instance, observe)
    reasons, stage_bounds = coverage(instance, options.engine, ending)
    if recorder.ties:
        reasons.append("a ratio test tied exactly, which the theory gives probability zero")
        stage_bounds = StageBounds()

    tolerance = None
    end = ending.segment.end
    if ending.stop is None and (options.tolerance_certificate or options.stop_at_tolerance):
        primal, dual = basic_point(form, arithmetic.tableau, end), basic_duals(form, arithmetic.tableau, end)
        tolerance = verify(
            model, ToleranceCertificate(primal, dual, options.feas_tol, options.opt_tol, options.absolute)
        )
        if options.stop_at_tolerance:
            recorder.outside_theorem += [*reasons, "without cleanup, the unperturbed model is not known to be feasible"]
            if options.auxiliary == "sphere":
                recorder.stage_bounds = stage_bounds
            recorder.basis = form.model_basis(arithmetic.basis)
            return tolerance, tolerance

    if ending.stop is None:
        certificate = clean_up(form, arithmetic, end, observe)
    else:
        certificate = explain_stop(form, arithmetic, ending.segment, ending.stop, observe)
    if isinstance(certificate, InfeasibleCertificate):
        reasons.insert(0, "the model is infeasible")
    recorder.outside_theorem += reasons
    if options.auxiliary == "sphere" or isinstance(certificate, OptimalCertificate):
        recorder.stage_bounds = stage_bounds
    recorder.basis = form.model_basis(arithmetic.basis)
    return verify(model, certificate), tolerance
