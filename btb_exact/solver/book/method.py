"""The paper's method and the self-dual one, from end to end: reduce, perturb, walk, clean up and verify."""

from dataclasses import astuple

from btb_exact.solver.book.coverage import coverage
from btb_exact.solver.book.form import BookForm, to_book_form
from btb_exact.solver.book.instance import draw_instance
from btb_exact.solver.book.self_dual import self_dual_law
from btb_exact.solver.book.stages import STAGES, follow_book, walk_stage
from btb_exact.solver.book.witnesses import basic_duals, basic_point, clean_up, explain_stop
from btb_exact.solver.control import log, step
from btb_exact.solver.options import Options
from btb_exact.solver.recorder import Recorder
from btb_exact.solver.results import StageBounds
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.walk import DualRay, Observer, Ray, Segment
from btb_exact.solver.verified import Verified, verify
from certificates.certificate import Certificate, InfeasibleCertificate, OptimalCertificate, ToleranceCertificate
from certificates.model import Model

Certificates = tuple[Verified[Certificate], Verified[ToleranceCertificate] | None]
"""The final certificate, and the tolerance certificate if one was asked for and the perturbed LP has an optimum."""


def solve_by_the_book(model: Model, options: Options, recorder: Recorder) -> Certificates:
    form, arithmetic, observe = _set_up(model, options, recorder)
    instance = draw_instance(
        form,
        options.seed,
        options.feas_tol,
        options.opt_tol,
        absolute=options.absolute,
        distribution=options.perturbation,
        auxiliary=options.auxiliary,
    )
    ending = follow_book(arithmetic, instance, observe)
    with step("checking the hypotheses", "the report says which bounds cover this run"):
        reasons, stage_bounds = coverage(instance, options.engine, ending)
    if recorder.ties:
        reasons.append("a ratio test tied exactly, which the theory gives probability zero")
        stage_bounds = StageBounds()

    answer, tolerance = _conclude(form, arithmetic, ending.segment, ending.stop, options, observe)
    if isinstance(answer.certificate, ToleranceCertificate):
        reasons.append("without cleanup, the unperturbed model is not known to be feasible")
    elif isinstance(answer.certificate, InfeasibleCertificate):
        reasons.insert(0, "the model is infeasible")
    recorder.outside_theorem += reasons
    if options.auxiliary == "sphere" or isinstance(answer.certificate, OptimalCertificate):
        recorder.stage_bounds = stage_bounds
    recorder.basis = form.model_basis(arithmetic.basis)
    return answer, tolerance


def solve_self_dual(model: Model, options: Options, recorder: Recorder) -> Certificates:
    """Solve by the self-dual walk. It ends where Phase II does, so its pivots are counted as that stage's."""
    form, arithmetic, observe = _set_up(model, options, recorder)
    law = self_dual_law(form, options)
    segment = law.draw(options.seed)
    stop = walk_stage("phase2", arithmetic, segment, observe)
    answer, tolerance = _conclude(form, arithmetic, segment, stop, options, observe)
    recorder.outside_theorem.append("it follows the self-dual walk, which is not the paper's path")
    if isinstance(answer.certificate, OptimalCertificate):
        recorder.pivot_bound = law.pivot_bound(arithmetic.tableau)
        recorder.stage_bounds = StageBounds(**dict.fromkeys(STAGES, ("self-dual-bound",)))
    recorder.basis = form.model_basis(arithmetic.basis)
    return answer, tolerance


def _set_up(
    model: Model, options: Options, recorder: Recorder
) -> tuple[BookForm, engines.CertifyingArithmetic, Observer]:
    with step("setting up", "the walk needs the form A x <= b, x >= 0, and an engine, which a first run may compile"):
        form = to_book_form(model)
        log("that form has %d rows and %d columns", form.matrix.height, form.matrix.width)
        arithmetic = engines.create_for_one_solve(options.engine, form.matrix)
    return form, arithmetic, recorder.watch(form.label, arithmetic)


def _conclude(
    form: BookForm,
    arithmetic: engines.CertifyingArithmetic,
    segment: Segment,
    stop: Ray | DualRay | None,
    options: Options,
    observe: Observer,
) -> Certificates:
    """Go on from the last walk on perturbed data to verified certificates."""
    log("ratio tests decided in doubles: %d, after refinement: %d, in rationals: %d", *astuple(arithmetic.ratio_tests))
    if stop is not None:
        return verify(form.model, explain_stop(form, arithmetic, segment, stop, observe)), None
    tolerance = None
    if options.tolerance_certificate or options.stop_at_tolerance:
        primal, dual = (part(form, arithmetic.tableau, segment.end) for part in (basic_point, basic_duals))
        certificate = ToleranceCertificate(primal, dual, options.feas_tol, options.opt_tol, options.absolute)
        tolerance = verify(form.model, certificate)
        if options.stop_at_tolerance:
            return tolerance, tolerance
    return verify(form.model, clean_up(form, arithmetic, segment.end, observe)), tolerance
