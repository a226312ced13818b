"""The gate between the solver and its user: no certificate leaves without the independent checker's consent."""

from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from btb_exact.solver.control import interruptible, step
from certificates import Model, check
from certificates.certificate import Certificate, OptimalCertificate, ToleranceCertificate

C = TypeVar("C", bound=Certificate, covariant=True)
K = TypeVar("K", bound=Certificate)


class CertificateRejected(RuntimeError):
    """The checker refused the solver's certificate. That is a bug in the solver, and nothing is claimed."""


@dataclass(frozen=True)
class Verified(Generic[C]):
    """A certificate that the checker accepted, with the objective that it computed. Only `verify` makes one."""

    certificate: C


def verify(model: Model, certificate: K) -> Verified[K]:
    with step("checking the certificate", f"it claims {certificate.kind}"), interruptible():
        verdict = check(model, certificate)
    if not verdict.valid:
        raise CertificateRejected(f"the checker rejected the {certificate.kind} certificate: {verdict.violations[0]}")
    if isinstance(certificate, OptimalCertificate | ToleranceCertificate):
        return Verified(replace(certificate, objective=verdict.objective))
    return Verified(certificate)
