"""What a lemma is applied to, and the form in which it is stated."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Generic, NamedTuple, TypeVar

from proofs_check.rigour.balls import Expression
from proofs_check.rigour.symbols import counting, positive

T = TypeVar("T")
Limits = Mapping[str, tuple[Expression, Expression]]
"""These are hypotheses of the form left <= right, each under its name."""


class Trait(StrEnum):
    """A trait is a hypothesis that is not an inequality."""

    LAPLACE = "b̂ is (b, η, γ)-exponentially distributed, without rejection, and independent of z"
    BOUNDED = "the perturbed set is bounded"
    FEASIBLE = "A x ≤ b is feasible"
    OFTEN_FEASIBLE = "the basis is feasible with probability at least n⁻ᵈ"
    INITIAL = "the system is that of the initial-basis LP, and c = -1"
    LOG_LIPSCHITZ = "z has an L-log-Lipschitz density"
    SPHERICAL = "z is spherically symmetric"
    ROW_OBJECTIVE = "z = Aᵀλ, with independent standard exponential λ"
    BOUNDED_OBJECTIVE = "c = Aᵀy for some y ≥ 0"


@dataclass(frozen=True)
class Setting:
    """A system A x <= b̂ of n rows in d variables, and a path on it. Each field is a free symbol until it is set."""

    n: Expression = field(default=counting("n"))
    d: Expression = field(default=counting("d"))
    eta: Expression = field(default=positive("η"))
    gamma: Expression = field(default=positive("γ"))
    row_norm: Expression = field(default=positive("‖a‖"))
    c_norm: Expression = field(default=positive("‖c‖"))
    epsilon: Expression = field(default=positive("ε"))
    rate: Expression = field(default=positive("L"))
    z_norm: Expression = field(default=positive("E‖z‖"))
    width: Expression = field(default=positive("M"))
    spread: Expression = field(default=positive("N"))
    mean_range: Expression = field(default=positive("R"))
    """An upper bound on the expected range of c·x."""
    fixed_range: Expression = field(default=positive("U"))
    total_slack: Expression = field(default=positive("S"))
    dual_norm: Expression = field(default=positive("Y"))
    horizon: Expression = field(default=positive("T"))
    traits: frozenset[Trait] = frozenset()

    def but(self, *gained: Trait, **changes: Any) -> "Setting":
        return replace(self, **{"traits": self.traits | set(gained)} | changes)


GENERAL = Setting()


def _no_limits(*_: Any) -> Limits:
    return {}


@dataclass(frozen=True)
class Statement(Generic[T]):
    """The true form of the claim with this id. `says` and `limits` take a setting, and perhaps further arguments."""

    claim: str
    says: Callable[..., T]
    limits: Callable[..., Limits] = _no_limits
    needs: tuple[Trait, ...] = ()


class Share(NamedTuple):
    """A share says that E[good] >= kept · E[all] - allowance."""

    kept: Expression
    allowance: Expression = 0


class Range(NamedTuple):
    """The expected range of c·x is at most factor · N, and N is at least `least`."""

    factor: Expression
    least: Expression
