"""The four kinds of certificate. Vectors are keyed by row or column name; a missing name means zero."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

Vector = Mapping[str, Fraction]


@dataclass(frozen=True)
class OptimalCertificate:
    """A feasible point and row duals that bound the objective by that point's value.

    >>> from certificates import Column, Model, check
    >>> check(Model((Column("x", cost=1, lower=2),), ()), OptimalCertificate(primal={"x": 2}, dual={})).valid
    True
    """

    kind: ClassVar[str] = "optimal"
    primal: Vector
    dual: Vector
    objective: Fraction | None = None


@dataclass(frozen=True)
class InfeasibleCertificate:
    """Farkas multipliers, signed like duals: their sum of rows holds for no point within the column bounds.

    >>> from certificates import check, read_model
    >>> model = read_model("examples/certificates/shortage.lp")
    >>> check(model, InfeasibleCertificate(dual={"demand": 1, "supply": -1})).valid
    True
    """

    kind: ClassVar[str] = "infeasible"
    dual: Vector


@dataclass(frozen=True)
class UnboundedCertificate:
    """A feasible point and a direction that stays feasible and improves the objective.

    >>> from certificates import check, read_model
    >>> model = read_model("examples/certificates/growth.lp")
    >>> check(model, UnboundedCertificate(primal={"x": 1}, ray={"x": 1, "y": 1})).valid
    True
    """

    kind: ClassVar[str] = "unbounded"
    primal: Vector
    ray: Vector


@dataclass(frozen=True)
class ToleranceCertificate:
    """A primal-dual pair that is feasible and complementary within tolerances. It does not bound the objective.

    >>> from certificates import read_certificate
    >>> read_certificate("examples/certificates/tolerance.json").feas_tol
    Fraction(1, 1000000)
    """

    kind: ClassVar[str] = "tolerance"
    primal: Vector
    dual: Vector
    feas_tol: Fraction
    opt_tol: Fraction
    absolute: bool = False
    objective: Fraction | None = None


Certificate = OptimalCertificate | InfeasibleCertificate | UnboundedCertificate | ToleranceCertificate
"""Any of the four kinds of certificate.

>>> isinstance(InfeasibleCertificate(dual={}), Certificate)
True
"""
