"""The part of the tie to Coq that needs no Coq: Python's functions have the values of the statements' formulas."""

import functools
import re
from typing import Any

import sympy
from flint import fmpq

from proofs_check.claims import Claim, Control, Method, Role
from proofs_check.derivation.setting import GENERAL, Statement, Trait
from proofs_check.formal import sources
from proofs_check.formal.theorems import THEOREMS
from proofs_check.rigour.balls import enclose, symbolic
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

# Where a Coq statement has the text on the left, the derivations that apply it must establish what is on the right.
_HYPOTHESES = {
    "(2 <= n)": "n ≥ 2",
    "norm d (A i) <= 1": "rows of norm at most 1",
    "laplace :": Trait.LAPLACE,
    "half_width :": Trait.SPHERICAL,
    "mean_width b θ M": Trait.BOUNDED,
    "memoryless :": Trait.ROW_OBJECTIVE,
    "c j = transp n A (y o) j": Trait.BOUNDED_OBJECTIVE,
}


def same_formulas(claim: str, applied_as: Statement[Any] | None, trial: Trial, share: fmpq | int = 1) -> str:
    """A Coq theorem derives this claim in its true form, and only --formal rechecks its proof.

    This check compares the formulas in its statement with those that Python evaluates, at random points.
    """
    if applied_as is not None:
        checked, code = {*applied_as.needs, *applied_as.limits(GENERAL)}, sources.code(THEOREMS[claim].module)
        for hypothesis in (hypothesis for text, hypothesis in _HYPOTHESES.items() if text in code):
            trial.holds(f"the derivations check that {hypothesis}", hypothesis in checked)
    for tie in THEOREMS[claim].ties:
        names, body = sources.definition(tie.definition)
        text = re.sub(r"\b(sqrt|ln|exp) (\w+)", r"\1(\2)", re.sub("INR |%nat", "", body))
        for _ in range(trial.count(4)):
            draws = [trial.random.randint(2, 60) for _ in names]
            point = {name: k if name in ("n", "d") else fmpq(k, 16) for name, k in zip(names, draws, strict=True)}
            values = {name: symbolic(fmpq(value)) for name, value in point.items()} | {"PI": sympy.pi}
            stated = enclose(sympy.sympify(text, locals=values, rational=True))
            computed = share * tie.call(list(point.values()))
            agrees = computed.overlaps(stated) or (bool(tie.weakening) and computed > stated)
            trial.holds(f"Python agrees with {tie.definition}", computed.is_finite() and agrees, at=point)
    return ", ".join(tie.definition for tie in THEOREMS[claim].ties)


def derived_in_coq(claim: Claim, applied_as: Statement[Any] | None = None, role: Role = Role.STATEMENT) -> None:
    """Attach that check. As a check of the whole claim, it rests on the facts that the theorem assumes."""
    check = functools.update_wrapper(functools.partial(same_formulas, claim.id, applied_as), same_formulas)
    control = Control("0.99 times Python's value", share=fmpq(99, 100))
    premises = ("assumed-facts",) if THEOREMS[claim.id].assumptions and role is Role.STATEMENT else ()
    claim.attach(role, Verdict.SUPPORTED, Method.DERIVATION, control, premises)(check)
