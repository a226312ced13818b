"""A derivation: it applies statements, checks their hypotheses, and compares what it gets with what is claimed."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import sympy

from proofs_check.claims import Claim, Control, Method, Role
from proofs_check.derivation.formulas import parts
from proofs_check.derivation.setting import GENERAL, Setting, Statement
from proofs_check.rigour.balls import Expression, enclose
from proofs_check.rigour.inequalities import Domain
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., None])

_HALF = Control("half of what is claimed", share=sympy.Rational(1, 2))


class Proof:
    """Every comparison holds for all values of the symbols that meet the assumptions made before it."""

    def __init__(self, trial: Trial, share: Expression = 1) -> None:
        self._trial, self._share = trial, share
        self.domain = Domain()
        self.applied: set[str] = set()
        self.hypotheses = 0
        self.ratios: list[str] = []
        self._goal: Statement[Any] | None = None
        self._further: list[str] = []
        self._concluded = False

    def suppose(self, statement: Statement[Any], *arguments: Any) -> Setting:
        """Return the most general setting that meets the hypotheses of the statement to be derived."""
        self._goal, setting = statement, GENERAL.but(*statement.needs)
        for left, right in statement.limits(setting, *arguments).values():
            self.domain.assume(left, right)
        return setting

    def assume(self, left: Expression, right: Expression) -> None:
        """Assume that left <= right from here on. The finding names this further condition."""
        self.domain.assume(left, right)
        self._further.append(f"{left} ≤ {right}".replace("**", "^").replace("*", "·").replace("Ln", "ln"))

    def apply(self, statement: Statement[T], setting: Setting, *arguments: Any) -> T:
        """Check each hypothesis of the statement in this setting, and return what the statement says there."""
        self._trial.require("the derivation does not apply what it is to derive", statement is not self._goal)
        self.applied.add(statement.claim)
        self._check_hypotheses(statement, setting, *arguments)
        return statement.says(setting, *arguments)

    def conclude_applicable(self, statement: Statement[Any], setting: Setting) -> None:
        """Conclude that this setting meets the hypotheses of the statement."""
        self._concluded = True
        self._check_hypotheses(statement, setting)

    def _check_hypotheses(self, statement: Statement[Any], setting: Setting, *arguments: Any) -> None:
        for trait in statement.needs:
            self.hypotheses += 1
            self._trial.holds(f"{statement.claim} needs that {trait}", trait in setting.traits)
        for name, (left, right) in statement.limits(setting, *arguments).items():
            self.hypotheses += 1
            self.at_most(f"{statement.claim} needs {name}", left, right)

    def at_most(self, case: str, left: Expression, right: Expression) -> None:
        self._trial.decided(case, self.domain.at_most(left, right))

    def conclude(self, case: str, derived: Expression, claimed: Expression) -> None:
        """Conclude that a derived quantity is at most the one that the statement claims."""
        self._concluded = True
        self.at_most(case, derived, self._share * claimed)
        if claimed != 0 and (ratio := sympy.factor_terms(sympy.sympify(derived) / claimed)).is_number:
            self.ratios.append(f"{case} {float(enclose(ratio)):.4g}")

    def conclude_bound(self, derived: Expression, claimed: Expression) -> None:
        """Compare two bounds on a length part by part."""
        got, stated = parts(derived), parts(claimed)
        self.at_most("the sign of the root", 0, stated.factor)
        self.conclude("constant term", got.constant, stated.constant)
        self.conclude("square of the root", got.factor**2 * got.radicand, stated.factor**2 * stated.radicand)
        self.conclude("argument of the logarithm", got.argument, stated.argument)

    def close(self) -> str:
        """Describe what was covered. Contradictory assumptions would prove anything, so some point must meet them."""
        self._trial.require("the derivation concludes something", self._concluded)
        self._trial.decided("the assumptions can be met", any(True for _ in self.domain.points(set())) or None)
        further = f" with {', '.join(self._further)}" if self._further else ""
        ratios = f"; derived over claimed: {', '.join(self.ratios)}" if self.ratios else ""
        return f"all values of the parameters{further}; hypotheses checked: {self.hypotheses}{ratios}"


def derives(
    claim: Claim, premises: Sequence[str], role: Role = Role.STATEMENT, control: Control = _HALF
) -> Callable[[Function], Function]:
    """Attach a function of a `Proof` as a check of the whole claim. It must apply exactly these other claims.

    The verdict is at best `supported`, since the rules of probability that join the steps are only named.
    """

    def attach(function: Function) -> Function:
        @claim.attach(role, Verdict.SUPPORTED, Method.DERIVATION, control, premises)
        @functools.wraps(function)
        def check(trial: Trial, share: Expression = 1, **arguments: Any) -> str:
            proof = Proof(trial, share)
            function(proof, **arguments)
            applied = proof.applied - {claim.id}
            trial.holds("the premises are those listed", applied == set(premises), at=sorted(applied ^ set(premises)))
            return proof.close()

        return function

    return attach
