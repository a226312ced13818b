"""A claim of the paper, and the checks that are attached to it."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, TypeVar

from proofs_check.trial import Trial
from proofs_check.verdicts import Finding, Verdict

Function = TypeVar("Function", bound=Callable[..., str])


class Method(StrEnum):
    SYMBOLIC = "symbolic"
    BALLS = "Arb"
    EXACT = "exact"
    ENUMERATION = "enumeration"
    PATHS = "exact paths"
    SAMPLING = "Monte Carlo"


class Role(StrEnum):
    STATEMENT = "statement"
    """Tests the claim as printed, and so decides its verdict."""
    STEP = "step"
    """Tests an ingredient of the proof. Passing adds nothing to the verdict; failing leaves it undecided."""
    CORRECTION = "correction"
    """Tests the corrected claim."""


class Kind(StrEnum):
    STATEMENT = "statement"
    """A numbered lemma or theorem is false as printed."""
    STEP = "step"
    """A step of a proof, or a sentence of the text, is false."""
    MISPRINT = "misprint"
    """A formula is false as printed, and what was meant is evident."""


@dataclass(frozen=True)
class Erratum:
    kind: Kind
    problem: str
    corrected: str
    consequence: str
    """What it means for the main theorem."""
    formula: str = ""


class Control:
    """Other arguments for a check, under which it must change sides.

    For a check that passes, they make the statement false. For a witness, they make it true.
    """

    def __init__(self, description: str, **arguments: Any) -> None:
        self.description = description
        self.arguments: Mapping[str, Any] = arguments


@dataclass(frozen=True, eq=False)
class Check:
    """Expecting `proved` declares that the function's computations cover the whole statement."""

    key: str
    role: Role
    expected: Verdict
    method: Method
    function: Callable[..., str]
    control: Control

    @property
    def description(self) -> str:
        return " ".join((inspect.getdoc(self.function) or "").split())

    def run(self, seed: int = 0, full: bool = False, **arguments: Any) -> Finding:
        check = functools.partial(self.function, **arguments)
        return Trial(f"{seed} {self.key}", full).conduct(check, complete=self.expected is Verdict.PROVED)


@dataclass(frozen=True, eq=False)
class Claim:
    """`id` is the LaTeX label where there is one, `place` the printed number, and `formula` matplotlib mathtext."""

    id: str
    place: str
    title: str
    statement: str
    formula: str = ""
    hypotheses: tuple[str, ...] = ()
    erratum: Erratum | None = None
    note: str = ""
    checks: list[Check] = field(default_factory=list)

    def check(self, expected: Verdict, method: Method, control: Control) -> Callable[[Function], Function]:
        return self._attach(Role.STATEMENT, expected, method, control)

    def step(self, expected: Verdict, method: Method, control: Control) -> Callable[[Function], Function]:
        return self._attach(Role.STEP, expected, method, control)

    def correction(self, expected: Verdict, method: Method, control: Control) -> Callable[[Function], Function]:
        return self._attach(Role.CORRECTION, expected, method, control)

    def _attach(
        self, role: Role, expected: Verdict, method: Method, control: Control
    ) -> Callable[[Function], Function]:
        def attach(function: Function) -> Function:
            self.checks.append(Check(f"{self.id}/{function.__name__}", role, expected, method, function, control))
            return function

        return attach
