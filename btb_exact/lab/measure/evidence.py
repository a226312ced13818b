"""A probe and its certificate as two files that `btb verify` accepts."""

from dataclasses import replace

from btb_exact.files.mps_writer import write_mps
from btb_exact.solver.linalg.rationals import integer_digits
from btb_exact.solver.verified import verify
from certificates import Model, OptimalCertificate, UnboundedCertificate, certificate_to_json


def probe_files(model: Model, certificate: OptimalCertificate | UnboundedCertificate) -> tuple[str, str]:
    """The texts of the model, in exact MPS, and of the certificate, checked against the model as it reads back."""
    text, written = write_mps(replace(model, name="probe"))
    bounded = [row for row in model.rows if (row.lower, row.upper) != (None, None)]
    columns = {old.name: new.name for old, new in zip(model.columns, written.columns, strict=True)}
    rows = {old.name: new.name for old, new in zip(bounded, written.rows, strict=True)}
    primal = {columns[name]: value for name, value in certificate.primal.items()}
    if isinstance(certificate, OptimalCertificate):
        certificate = replace(certificate, primal=primal, dual={rows[n]: y for n, y in certificate.dual.items() if y})
    else:
        certificate = UnboundedCertificate(primal, {columns[name]: r for name, r in certificate.ray.items()})
    verify(written, certificate)
    return text, certificate_to_json(certificate, digits=integer_digits)
