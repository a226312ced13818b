"""A proof as two files: the model in exact MPS, and a certificate about the model as that file states it."""

import os
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from flint import fmpz

from btb_exact.files.mps_writer import unused_name, write_mps
from btb_exact.files.outputs import check_writable, write_together
from certificates import Certificate, InfeasibleCertificate, Model, certificate_to_json, check


def save_proof(model: Model, certificate: Certificate, folder: str | os.PathLike[str]) -> None:
    """Write model.mps and certificate.json. If either cannot be written, both stay as they were."""
    paths, texts = (Path(folder, "model.mps"), Path(folder, "certificate.json")), proof_texts(model, certificate)
    Path(folder).mkdir(parents=True, exist_ok=True)
    for path in paths:
        check_writable(path)
    write_together(dict(zip(paths, texts, strict=True)))


def proof_texts(model: Model, certificate: Certificate) -> tuple[str, str]:
    """Return the texts of both files, once the checker has accepted the certificate for the model as it reads back."""
    if isinstance(certificate, InfeasibleCertificate):
        model, certificate = _without_crossed_rows(model, certificate)
    text, written = write_mps(model)
    bounded = [row for row in model.rows if (row.lower, row.upper) != (None, None)]
    columns = {old.name: new.name for old, new in zip(model.columns, written.columns, strict=True)}
    rows = {old.name: new.name for old, new in zip(bounded, written.rows, strict=True)}
    for field, names in ("primal", columns), ("ray", columns), ("dual", rows):
        if vector := getattr(certificate, field, None):
            certificate = replace(certificate, **{field: {names[name]: x for name, x in vector.items() if x}})  # type: ignore[arg-type]
    if not (verdict := check(written, certificate)):
        raise ValueError(f"the certificate does not hold for the model, so it is not saved: {verdict.violations[0]}")
    return text, certificate_to_json(certificate, digits=lambda number: str(fmpz(number)))


def _without_crossed_rows(model: Model, certificate: InfeasibleCertificate) -> tuple[Model, InfeasibleCertificate]:
    """MPS cannot state a row whose lower side exceeds its upper side. It becomes two rows that refute each other."""
    rows, taken = [], {row.name for row in model.rows}
    sense = Fraction(1 if model.maximize else -1)
    for row in model.rows:
        if row.lower is not None and row.upper is not None and row.lower > row.upper:
            taken.add(second := unused_name(f"{row.name}_upper", taken))
            rows += [replace(row, upper=None), replace(row, name=second, lower=None)]
            certificate = InfeasibleCertificate({row.name: -sense, second: sense})
        else:
            rows.append(row)
    return replace(model, rows=tuple(rows)), certificate
