"""The solver's entrance: choose the route, and wrap the certificate that the checker accepted in a result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from btb_exact.solver.basis import Basis
from btb_exact.solver.control import OutOfTime, checkpoint, interruptible
from btb_exact.solver.options import WALKS, Options
from btb_exact.solver.recorder import Recorder
from btb_exact.solver.results import Infeasible, Optimal, Result, Run, Step, Unbounded, WithinTolerance
from btb_exact.solver.verified import Verified, verify
from certificates import Column, Model, Row
from certificates.certificate import (
    Certificate,
    InfeasibleCertificate,
    OptimalCertificate,
    ToleranceCertificate,
    UnboundedCertificate,
)
from certificates.validation import validate_model


def solve(model: Model, options: Options, on_pivot: Callable[[Step], None] | None = None) -> Result:
    """Return the exact answer, or `LimitReached` if the time limit of an enclosing `limited_to` comes first."""
    recorder = Recorder(options, on_pivot)
    try:
        with interruptible():
            validate_model(model)
        checkpoint()
        answer, tolerance = _find_answer(model, options, recorder)
    except OutOfTime:
        return replace(recorder.unfinished(), model=model)
    within_tolerance = tolerance.certificate if tolerance else None
    return result_of(model, answer.certificate, within_tolerance, recorder.run(), recorder.basis)


def solve_fast(model: Model, start: str | Basis = "highs") -> Result:
    """Solve by the fast route, for callers that need the exact answer and nothing else."""
    return solve(model, Options(start=start, tolerance_certificate=False))


def _find_answer(
    model: Model, options: Options, recorder: Recorder
) -> tuple[Verified[Certificate], Verified[ToleranceCertificate] | None]:
    start = options.start
    bounded: list[Column | Row] = [*model.columns, *model.rows]
    if any(item.lower is not None and item.upper is not None and item.lower > item.upper for item in bounded):
        recorder.outside_theorem.append("the model is infeasible: a lower bound exceeds its upper bound")
        return verify(model, InfeasibleCertificate({})), None
    if start in WALKS:
        from btb_exact.solver.book.method import solve_by_the_book, solve_self_dual

        return (solve_by_the_book if start == "book" else solve_self_dual)(model, options, recorder)

    from btb_exact.solver.warm.route import solve_by_the_fast_route

    recorder.outside_theorem.append("it starts from another solver's basis, so it is not the paper's path")
    answer = solve_by_the_fast_route(model, start if isinstance(start, Basis) else None, recorder)
    exact = answer.certificate
    if not (options.tolerance_certificate and isinstance(exact, OptimalCertificate)):
        return answer, None
    tolerance = ToleranceCertificate(exact.primal, exact.dual, options.feas_tol, options.opt_tol, options.absolute)
    return answer, verify(model, tolerance)


def result_of(
    model: Model, certificate: Certificate, tolerance: ToleranceCertificate | None, run: Run, basis: Basis | None = None
) -> Result:
    """Wrap a verified certificate in the result of its kind. `basis` is kept only beside a point and duals."""
    if isinstance(certificate, InfeasibleCertificate):
        return Infeasible(certificate, tolerance, run, model=model)
    if isinstance(certificate, UnboundedCertificate):
        return Unbounded(certificate, tolerance, run, model=model)
    assert certificate.objective is not None  # `verify` fills it in.
    primal, dual = _with_zeros(certificate.primal, model.columns), _with_zeros(certificate.dual, model.rows)
    if isinstance(certificate, ToleranceCertificate):
        return WithinTolerance(certificate.objective, primal, dual, certificate, run, model=model, basis=basis)
    return Optimal(certificate.objective, primal, dual, certificate, tolerance, run, model=model, basis=basis)


def _with_zeros(vector: Mapping[str, Fraction], items: Sequence[Column | Row]) -> Mapping[str, Fraction]:
    zero = Fraction(0)
    return {item.name: vector.get(item.name, zero) for item in items}
