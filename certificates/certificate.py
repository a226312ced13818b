"""The four kinds of certificate. Vectors are keyed by row or column name; a missing name means zero."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

Vector = Mapping[str, Fraction]


@dataclass(frozen=True)
class OptimalCertificate:
    """A feasible point and row duals that bound the objective by that point's value."""

    kind: ClassVar[str] = "optimal"
    primal: Vector
    dual: Vector
    objective: Fraction | None = None


@dataclass(frozen=True)
class InfeasibleCertificate:
    """Farkas multipliers, signed like duals: their sum of rows holds for no point within the column bounds."""

    kind: ClassVar[str] = "infeasible"
    dual: Vector


@dataclass(frozen=True)
class UnboundedCertificate:
    """A feasible point and a direction that stays feasible and improves the objective."""

    kind: ClassVar[str] = "unbounded"
    primal: Vector
    ray: Vector


@dataclass(frozen=True)
class ToleranceCertificate:
    """A primal-dual pair that is feasible and complementary within tolerances. It does not bound the objective."""

    kind: ClassVar[str] = "tolerance"
    primal: Vector
    dual: Vector
    feas_tol: Fraction
    opt_tol: Fraction
    absolute: bool = False
    objective: Fraction | None = None


Certificate = OptimalCertificate | InfeasibleCertificate | UnboundedCertificate | ToleranceCertificate
