"""A mathematical claim, of the paper or of our own, and the executable checks that are attached to it."""

import functools
import inspect
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from importlib import resources
from typing import Any, TypeVar

from proofs_check.tex import display, refuse_typed_constants
from proofs_check.trial import Trial
from proofs_check.verdicts import Finding, Verdict

Function = TypeVar("Function", bound=Callable[..., str])

WORDING = tomllib.loads(resources.files("proofs_check").joinpath("claims.toml").read_text(encoding="utf-8"))


class Method(StrEnum):
    SYMBOLIC = "symbolic"
    BALLS = "Arb"
    EXACT = "exact"
    ENUMERATION = "enumeration"
    PATHS = "exact paths"
    SAMPLING = "Monte Carlo"
    DERIVATION = "derivation"
    """It checks the constants and side conditions of a chain of other claims, and takes the steps on trust."""


class Role(StrEnum):
    STATEMENT = "statement"
    """Tests the claim as printed, and so decides its verdict."""
    STEP = "step"
    """Tests an ingredient of the proof. Passing adds nothing to the verdict; failing leaves it undecided."""
    CORRECTION = "correction"
    """Tests the corrected claim."""
    AMENDMENT = "amendment"
    """Tests the claim with the changes that its proof needs, though no witness shows that the claim needs them."""
    HYPOTHESES = "hypotheses"
    """Tests that the claim's true form excludes our counterexamples. Passing adds nothing to the verdict."""


class Kind(StrEnum):
    """What is wrong in an erratum: the statement itself, a step of its proof, the print, or an informal sentence."""

    STATEMENT = "statement"
    STEP = "step"
    MISPRINT = "misprint"
    WORDING = "wording"


class Nature(StrEnum):
    """The kind of a claim, which says how much its verdict weighs."""

    RESULT = "result"
    DEFINITION = "definition"
    ARITHMETIC = "arithmetic"
    """The claim is one line of arithmetic, or one substitution."""
    PROSE = "prose"
    """The check computes a part, and most of the argument is in its description."""
    FALSE_STATEMENT = "false-statement"
    FAULTY_DERIVATION = "faulty-derivation"
    """A step of a proof is wrong, but what it was meant to show is not refuted."""
    TYPO = "typo"
    """A misprint or a rounding, where what was meant is evident."""
    INFORMAL = "informal"
    """A sentence of the overview says more than the lemma that it sums up."""


ERRATA = {
    Kind.STATEMENT: Nature.FALSE_STATEMENT,
    Kind.STEP: Nature.FAULTY_DERIVATION,
    Kind.MISPRINT: Nature.TYPO,
    Kind.WORDING: Nature.INFORMAL,
}
OURS = "Ours"
"""The place of a claim that is not the paper's."""
_UNREVIEWED = (
    "This claim is ours and not the paper's. AI models derived it, and no person has reviewed it. "
    "docs/sharper-bounds.md explains it."
)


@dataclass(frozen=True)
class Erratum:
    kind: Kind
    problem: str
    corrected: str
    consequence: str
    """This says what the error means for the main theorem."""
    formula: str = ""


class Control:
    """A negative control: other arguments for a check, under which its verdict must flip.

    For a check that passes, they make the statement false. For a witness, they make it true.
    """

    def __init__(self, description: str, **arguments: Any) -> None:
        self.description = description
        self.arguments: Mapping[str, Any] = arguments


@dataclass(frozen=True, eq=False)
class Check:
    """One test of a claim. To expect `proved` is to declare that its computations cover the whole statement."""

    key: str
    role: Role
    expected: Verdict
    method: Method
    function: Callable[..., str]
    control: Control
    premises: tuple[str, ...] = ()
    """The ids of the claims that a derivation applies."""

    @property
    def description(self) -> str:
        return " ".join((inspect.getdoc(self.function) or "").split())

    def run(self, seed: int = 0, full: bool = False, **arguments: Any) -> Finding:
        check = functools.partial(self.function, **arguments)
        return Trial(f"{seed} {self.key}", full).conduct(check, complete=self.expected is Verdict.PROVED)


@dataclass(frozen=True, eq=False)
class Claim:
    """`id` is the LaTeX label where there is one, `place` the printed number, and `formula` from `tex.display`."""

    id: str
    place: str
    title: str
    statement: str
    formula: str = ""
    hypotheses: tuple[str, ...] = ()
    erratum: Erratum | None = None
    note: str = ""
    nature: Nature = Nature.RESULT
    amendment: str = ""
    """What the derivation has to add to the claim or change in it, if there is no erratum."""
    checks: list[Check] = field(default_factory=list)

    def __post_init__(self) -> None:
        refuse_typed_constants(self.formula)
        refuse_typed_constants(self.erratum.formula if self.erratum else "")

    @property
    def kind(self) -> Nature:
        if self.erratum is not None:
            return ERRATA[self.erratum.kind]
        return Nature.DEFINITION if self.place.startswith("Definition") else self.nature

    @property
    def source(self) -> str:
        return "ours" if self.place == OURS else "paper"

    @property
    def rests_on(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(premise for check in self.checks for premise in check.premises))

    def check(self, expected: Verdict, method: Method, control: Control) -> Callable[[Function], Function]:
        return self.attach(Role.STATEMENT, expected, method, control)

    def step(self, expected: Verdict, method: Method, control: Control) -> Callable[[Function], Function]:
        return self.attach(Role.STEP, expected, method, control)

    def correction(self, expected: Verdict, method: Method, control: Control) -> Callable[[Function], Function]:
        return self.attach(Role.CORRECTION, expected, method, control)

    def attach(
        self, role: Role, expected: Verdict, method: Method, control: Control, premises: Sequence[str] = ()
    ) -> Callable[[Function], Function]:
        def decorate(function: Function) -> Function:
            key = f"{self.id}/{function.__name__}"
            self.checks.append(Check(key, role, expected, method, function, control, tuple(premises)))
            return function

        return decorate


def load_claim(name: str, *parts: Any, corrected: Sequence[Any] = ()) -> Claim:
    """Read a claim from claims.toml. The `parts` fill its formula, and those in `corrected` its corrected formula."""
    entry = dict(WORDING["claim"][name])
    formula = display(entry.pop("formula", ""), *parts)
    corrected_formula = display(entry.pop("corrected_formula", ""), *corrected)
    erratum = WORDING["claim"][entry.pop("shares_erratum_of", name)].get("erratum")
    if erratum is not None:
        entry["erratum"] = Erratum(**erratum | {"kind": Kind(erratum["kind"])}, formula=corrected_formula)
    if entry["place"] == OURS:
        entry["note"] = f"{entry.get('note', '')} {_UNREVIEWED}".lstrip()
    entry["hypotheses"] = tuple(entry.get("hypotheses", ()))
    entry["nature"] = Nature(entry.get("nature", Nature.RESULT))
    return Claim(id=name, formula=formula, **entry)
