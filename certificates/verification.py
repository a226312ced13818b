"""What `btb verify` and `python -m certificates` both do: read, check and report."""

import json
import sys
from collections.abc import Iterator
from fractions import Fraction

from certificates.certificate import Certificate, ToleranceCertificate
from certificates.checker import Verdict, check, row_scale
from certificates.errors import InputError
from certificates.model import Model
from certificates.numbers import describe_number, format_fraction
from certificates.readers import read_model
from certificates.storage import read_certificate
from certificates.terminal import labelled, show

SUMMARY = "Check a certificate against a model file, in exact arithmetic."
DETAILS = (
    "MODEL is an MPS or CPLEX LP file. Either file may be compressed, or - for standard input. "
    "Exit status: 0 valid, 1 not valid, 2 bad input or usage."
)
FEAS_TOL_HELP = "Reject a tolerance certificate that claims a looser feasibility tolerance."
OPT_TOL_HELP = "Reject a tolerance certificate that claims a looser optimality tolerance."
ABSOLUTE_HELP = "Demand that every row holds within the feasibility tolerance itself, not scaled by the row's norm."

_CLAIMS = {
    "optimal": "the point is optimal",
    "infeasible": "the model is infeasible",
    "unbounded": "the model is unbounded",
    "tolerance": "the point and its duals are feasible and complementary within tolerances",
}


def verify_files(
    model_path: str,
    certificate_path: str,
    *,
    feas_tol: Fraction | None,
    opt_tol: Fraction | None,
    absolute: bool,
    maximize: bool | None,
    as_json: bool,
    infinity: Fraction | float | None = None,
) -> int:
    """Print the verdict and return the exit status. Raises InputError."""
    if model_path == certificate_path == "-":
        raise InputError("the model and the certificate cannot both come from standard input")
    model = read_model(model_path, maximize=maximize, infinity=infinity)
    for warning in model.warnings:
        show([f"warning: {warning}"], sys.stderr)
    certificate = read_certificate(certificate_path)
    verdict = check(model, certificate, feas_tol=feas_tol, opt_tol=opt_tol, absolute=absolute)
    scale = _largest_row_scale(model, certificate, absolute)
    if as_json:
        show([json.dumps(_document(model, certificate, verdict, scale))], sys.stdout)
    else:
        opening = "valid:" if verdict.valid else "INVALID: the certificate does not prove that"
        details = labelled(_details(model, certificate, verdict, scale))
        show([f"{opening} {_CLAIMS[certificate.kind]}", *details.splitlines()], sys.stdout)
    return 0 if verdict.valid else 1


def _largest_row_scale(model: Model, certificate: Certificate, absolute: bool) -> Fraction | None:
    """None where no row's tolerance was widened by scaling: the check was exact or absolute."""
    if not isinstance(certificate, ToleranceCertificate) or certificate.absolute or absolute:
        return None
    return max(map(row_scale, model.rows), default=Fraction(1))


def _exact(value: Fraction | None) -> str | None:
    return None if value is None else format_fraction(value)


def _document(model: Model, certificate: Certificate, verdict: Verdict, scale: Fraction | None) -> dict[str, object]:
    feas_tol = opt_tol = Fraction(0)
    if isinstance(certificate, ToleranceCertificate):
        feas_tol, opt_tol = certificate.feas_tol, certificate.opt_tol
    return {
        "valid": verdict.valid,
        "kind": certificate.kind,
        "sense": "maximize" if model.maximize else "minimize",
        "objective": _exact(verdict.objective),
        "feas_tol": _exact(feas_tol),
        "opt_tol": _exact(opt_tol),
        "absolute": scale is None,
        "largest_row_scale": _exact(scale),
        "violations": [{**vars(violation), "amount": _exact(violation.amount)} for violation in verdict.violations],
        "warnings": list(model.warnings),
    }


def _details(
    model: Model, certificate: Certificate, verdict: Verdict, scale: Fraction | None
) -> Iterator[tuple[str, str]]:
    yield "Sense", "maximize" if model.maximize else "minimize"
    if verdict.objective is not None:
        yield "Objective", describe_number(verdict.objective)
    if isinstance(certificate, ToleranceCertificate):
        feas_tol, opt_tol = describe_number(certificate.feas_tol), describe_number(certificate.opt_tol)
        yield "Tolerances", f"feasibility {feas_tol}, optimality {opt_tol}"
        if scale is None:
            yield "Scaling", "none, the feasibility tolerance is absolute"
        else:
            widest = describe_number(scale * certificate.feas_tol)
            yield "Scaling", f"by each row's norm, so a row may be off by up to {widest} (see --absolute)"
        yield "Note", "a tolerance certificate does not bound the error of the objective"
    else:
        yield "Tolerances", "none, the check is exact"
    yield from (("Violation", str(violation)) for violation in verdict.violations)
