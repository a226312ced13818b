"""The trusted base: exact models, file readers, certificates and their checker."""

from certificates.certificate import (
    Certificate,
    InfeasibleCertificate,
    OptimalCertificate,
    ToleranceCertificate,
    UnboundedCertificate,
)
from certificates.checker import Verdict, Violation, check
from certificates.errors import InputError
from certificates.model import Column, Model, Row
from certificates.readers import read_model
from certificates.storage import certificate_to_json, read_certificate

__all__ = [
    "Certificate",
    "Column",
    "InfeasibleCertificate",
    "InputError",
    "Model",
    "OptimalCertificate",
    "Row",
    "ToleranceCertificate",
    "UnboundedCertificate",
    "Verdict",
    "Violation",
    "certificate_to_json",
    "check",
    "read_certificate",
    "read_model",
]
