"""Which Coq theorem stands for which claim, and which functions of Python it must agree with."""

import functools
import inspect
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from btb_exact.lab import bounds
from btb_exact.solver.interface import self_dual_bound
from proofs_check.formal import sources
from proofs_check.formal.terms import Term, Terms


@dataclass(frozen=True)
class Tie:
    """A formula of the statements, and the function that computes it. Both take their arguments in the same order.

    A bound names the Coq lemma by which its claim holds for any larger formula. Other formulas must be equal.
    """

    definition: str
    function: Callable[..., Any]
    weakening: str = ""
    counts: int = 0
    """This many of the first arguments are natural numbers in Coq."""

    def call(self, arguments: Sequence[Any], **keywords: Any) -> Any:
        names = [
            name for name, given in inspect.signature(self.function).parameters.items() if given.default is given.empty
        ]
        return self.function(**dict(zip(names, arguments, strict=True)), **keywords)

    def goal(self) -> tuple[str, str]:
        """Return a proposition that holds the function's own formula, and the tactic that proves it."""
        names, _ = sources.definition(self.definition)
        variables = " ".join(names)
        term = self.call([Term(f"(INR {n})" if i < self.counts else n) for i, n in enumerate(names)], numbers=Terms())
        if self.weakening:
            claim = f"{self.definition.partition('.')[0]}.claim (fun {variables} => {term.text})"
            return claim, f"apply Formulas.{self.weakening}; Formulas.no_smaller_formula"
        signs = "".join(f"0 <= {name} -> " for name in names)
        return f"forall {variables}, {signs}{self.definition} {variables} = {term.text}", "Formulas.same_formula"


@dataclass(frozen=True)
class Theorem:
    """`name` proves `statement`. `scope` says how much of the claim that is."""

    name: str
    statement: str
    scope: str = "the whole claim"
    assumptions: tuple[str, ...] = ()
    companions: tuple[tuple[str, str], ...] = ()
    """These further proofs and their statements are checked with it, such as that its hypotheses can be met."""
    ties: tuple[Tie, ...] = ()

    @property
    def module(self) -> str:
        """This Coq module holds the statement."""
        return self.statement.partition(".")[0]

    @property
    def file(self) -> str:
        return f"proofs_check/formal/{sources.FILES[self.module].as_posix()}"

    def goals(self) -> list[tuple[str, str]]:
        """Return each proposition that Coq must prove, with its tactic."""
        proved = ((self.name, self.statement), *self.companions)
        return [(statement, f"exact {name}") for name, statement in proved] + [tie.goal() for tie in self.ties]


_SELF_DUAL = functools.partial(self_dual_bound, numbers=bounds.Numbers())
_TIES = {
    "cor:easytouse": tuple(
        Tie("Theorem33.formula", functools.partial(bounds.shadow_bound, corrected=corrected), "weaker_33")
        for corrected in (False, True)
    ),
    "slack-share": (Tie("Steps.slack_threshold", bounds.slack_threshold),),
    "multiplier-share": (Tie("Steps.multiplier_threshold", bounds.multiplier_threshold),),
    "sharp-bound": (
        Tie("BoundA.formula", bounds.sharp_bound, "weaker_A"),
        Tie("BoundA.horizon", bounds.sharp_horizon),
        Tie("BoundA.offset", bounds.sharp_offset),
        Tie("BoundA.progress", bounds.sharp_progress),
    ),
    "row-objective-bound": (
        Tie("BoundB.formula", bounds.row_objective_bound, "weaker_B"),
        Tie("BoundB.progress", bounds.row_objective_progress),
    ),
    "self-dual-bound": (Tie("SelfDual.formula", _SELF_DUAL, "weaker_self_dual", counts=2),),
}


def _load(claim: str, *, facts_of: str = "", **entry: Any) -> Theorem:
    entry["assumptions"] = sources.assumed_facts(facts_of) if facts_of else tuple(entry.get("assumptions", ()))
    entry["companions"] = tuple(entry.get("companions", {}).items())
    return Theorem(**entry, ties=_TIES.get(claim, ()))


_ENTRIES = tomllib.loads((sources.FOLDER / "theorems.toml").read_text(encoding="utf-8"))
THEOREMS = {claim: _load(claim, **entry) for claim, entry in _ENTRIES.items()}
"""The keys are the ids of claims."""
