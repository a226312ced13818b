"""Which Coq theorem stands for which claim, and which functions of Python it must agree with."""

import functools
import inspect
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


_IF_GENERIC = "the corrected claim, for generic paths"
_ON_PATHS = (("EdgesProof.edges_satisfiable", "Edges.satisfiable"),)

THEOREMS = {
    "lem:exists-slack-helper": Theorem(
        name="Laplace.lemma_12", statement="Tails.lemma_12_claim", scope="the corrected claim, in closed form"
    ),
    "lem:redvsblue": Theorem(name="ColouringsProof.lemma_25", statement="Colourings.lemma_25_claim"),
    "lem:tuples": Theorem(name="ColouringsProof.lemma_26", statement="Colourings.lemma_26_claim"),
    "cor:easytouse": Theorem(
        name="BoundAProof.theorem_33",
        statement="Theorem33.claim Theorem33.formula",
        scope="the corrected claim, for γ ≥ 0.21",
        assumptions=sources.assumed_facts("BoundA"),
        companions=(("Triangle.theorem_33_satisfiable", "Theorem33.satisfiable"),),
        ties=tuple(
            Tie("Theorem33.formula", functools.partial(bounds.shadow_bound, corrected=corrected), "weaker_33")
            for corrected in (False, True)
        ),
    ),
    "lem:general-condition-reversing": Theorem(
        name="Laplace.lemma_35",
        statement="Tails.lemma_35_claim",
        scope="the claim, for a distribution function",
        companions=(("Laplace.lemma_35_satisfiable", "Tails.satisfiable"),),
    ),
    "eq:earlypath": Theorem(
        name="EdgesProof.lemma_27", statement="Edges.lemma_27_claim", scope=_IF_GENERIC, companions=_ON_PATHS
    ),
    "eq:latepath": Theorem(
        name="EdgesProof.lemma_28", statement="Edges.lemma_28_claim", scope=_IF_GENERIC, companions=_ON_PATHS
    ),
    "slack-share": Theorem(
        name="StepsProof.slack_share",
        statement="Steps.slack_share_claim",
        assumptions=("laplace",),
        ties=(Tie("Steps.slack_threshold", bounds.slack_threshold),),
    ),
    "multiplier-share": Theorem(
        name="StepsProof.multiplier_share",
        statement="Steps.multiplier_share_claim",
        assumptions=("log_lipschitz", "memoryless"),
        ties=(Tie("Steps.multiplier_threshold", bounds.multiplier_threshold),),
    ),
    "good-basis-count": Theorem(
        name="StepsProof.packing",
        statement="Steps.packing_claim",
        scope="the claim, in terms of the range of t₀c·x - z·x",
    ),
    "progress-inequality": Theorem(
        name="EdgesProof.progress",
        statement="Edges.progress_claim",
        scope="the claim, for generic paths",
        companions=_ON_PATHS,
    ),
    "sharp-bound": Theorem(
        name="BoundAProof.bound_A",
        statement="BoundA.claim BoundA.formula",
        assumptions=sources.assumed_facts("BoundA"),
        companions=(("Triangle.bound_A_satisfiable", "BoundA.satisfiable"),),
        ties=(
            Tie("BoundA.formula", bounds.sharp_bound, "weaker_A"),
            Tie("BoundA.horizon", bounds.sharp_horizon),
            Tie("BoundA.offset", bounds.sharp_offset),
            Tie("BoundA.progress", bounds.sharp_progress),
        ),
    ),
    "row-objective-bound": Theorem(
        name="BoundBProof.bound_B",
        statement="BoundB.claim BoundB.formula",
        assumptions=sources.assumed_facts("BoundB"),
        companions=(("Triangle.bound_B_satisfiable", "BoundB.satisfiable"),),
        ties=(
            Tie("BoundB.formula", bounds.row_objective_bound, "weaker_B"),
            Tie("BoundB.progress", bounds.row_objective_progress),
        ),
    ),
    "self-dual-bound": Theorem(
        name="SelfDualProof.self_dual_bound",
        statement="SelfDual.claim SelfDual.formula",
        scope="the count of bases, which says nothing of the solver's code",
        companions=(
            ("SelfDualExample.self_dual_satisfiable", "SelfDual.satisfiable"),
            ("SelfDualStart.self_dual_start", "SelfDual.start_claim"),
        ),
        ties=(
            Tie(
                "SelfDual.formula",
                functools.partial(self_dual_bound, numbers=bounds.Numbers()),
                "weaker_self_dual",
                counts=2,
            ),
        ),
    ),
}
"""The keys are the ids of claims."""
