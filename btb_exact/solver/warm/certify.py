"""From a basis that floats propose to a certificate: solve it exactly, and ask the checker. A wrong one gives None."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from btb_exact.solver.basic_solution import FactoredBasis
from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import log, step
from btb_exact.solver.linalg.exact.square import nonsingular_part
from btb_exact.solver.linalg.matrix import SingularMatrix
from btb_exact.solver.verified import CertificateRejected, Verified, verify
from certificates import Column, Model, Row
from certificates.certificate import Certificate, InfeasibleCertificate, OptimalCertificate, UnboundedCertificate


class Proved(NamedTuple):
    answer: Verified[Certificate]
    basis: Basis | None = None
    """The optimal basis, if the answer is an optimum."""


class Move(NamedTuple):
    """A variable of a basis, which is to rise (+1) or to fall (-1)."""

    basis: Basis
    variable: int
    sign: int


def prove_optimal(factored: FactoredBasis) -> Proved | None:
    with suppress(SingularMatrix):
        with step("solving exactly", "the basis looks optimal"):
            certificate = OptimalCertificate(*factored.solution)
        return _checked(factored.model, certificate, factored.basis)
    return None


def prove_infeasible(model: Model, blocked: Move) -> Proved | None:
    """Check as Farkas multipliers the duals for the objective of moving the blocked basic variable to its bound."""
    width, weight = len(model.columns), Fraction(blocked.sign if model.maximize else -blocked.sign)
    row = model.rows[blocked.variable - width] if blocked.variable >= width else None
    form = {blocked.variable: 1} if row is None else row.coefficients
    columns = tuple(replace(column, cost=weight * form.get(j, 0)) for j, column in enumerate(model.columns))
    with step("solving exactly", "a row of the tableau looks infeasible"):
        dual = FactoredBasis(replace(model, columns=columns), blocked.basis).solution.dual
    return _checked(model, InfeasibleCertificate(dual if row is None else dual | {row.name: -weight}))


def prove_unbounded(model: Model, feasible: Basis, edge: Move) -> Proved | None:
    """Check as a ray the basic solution with the edge's variable at ±1, and every other nonbasic one at zero."""
    rates = [Fraction(edge.sign * (k == edge.variable)) for k in range(len(model.columns) + len(model.rows))]
    columns = tuple(Column(column.name, lower=x, upper=x) for column, x in zip(model.columns, rates, strict=False))
    rows = (Row(row.name, row.coefficients, x, x) for row, x in zip(model.rows, rates[len(columns) :], strict=True))
    with step("solving exactly", "a column of the tableau looks unbounded"):
        ray = FactoredBasis(Model(columns, tuple(rows)), edge.basis).solution.primal
        point = FactoredBasis(model, feasible).solution.primal
    return _checked(model, UnboundedCertificate(point, ray))


def nonsingular(factored: FactoredBasis) -> Basis:
    """Keep a largest nonsingular part of the kernel. Its other rows become basic, and its other columns nonbasic."""
    rows, columns = nonsingular_part(factored.kernel, factored.columns)
    basis, dropped = factored.basis, set(factored.columns) - columns
    return Basis(
        tuple(Status.LOWER if j in dropped else status for j, status in enumerate(basis.columns)),
        tuple(status if i in rows else Status.BASIC for i, status in enumerate(basis.rows)),
    )


def _checked(model: Model, certificate: Certificate, basis: Basis | None = None) -> Proved | None:
    try:
        return Proved(verify(model, certificate), basis)
    except CertificateRejected as rejection:
        log("%s", rejection)
        return None
