"""A check of each translation against the modelling tool's own view of its model.

A certificate proves nothing about the user's model if the adapter misread it. So each adapter obtains the model a
second time, by the route that the tool's own solvers take, and a difference beyond rounding is refused.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple, NoReturn

from btb_exact.solver.linalg.rationals import to_float
from certificates import Model
from certificates.errors import quoted
from certificates.readers.infinity import USUAL_FROM

_ZERO = Fraction(0)
_INFINITE = float(USUAL_FROM)
_PRECISION = 1e-6
"""Numbers that differ by no more than this share are the same. A float32 and its shortest decimal must pass."""
_CANCELLATION = 1e-9
"""A sum in doubles may lose this share of its largest number."""


class Linear(NamedTuple):
    """A row or the objective as the tool sees it, with its terms by the keys of their variables."""

    terms: Mapping[Any, Any]
    lower: Any = None
    upper: Any = None
    constant: Any = 0
    size: float = 0
    """The largest number in the sums that the tool formed in floats, which sets how much they may have lost."""


@dataclass(frozen=True, kw_only=True)
class View:
    """A model as the tool would hand it to a solver. A row or objective of None is one that the tool cannot compute."""

    bounds: Mapping[Any, tuple[Any, Any]]
    """The lower and upper bound of each variable, by a key of the adapter's choice."""
    rows: Sequence[Linear | None]
    """In the model's order."""
    objective: Linear | None
    maximize: bool


def mismatch(tool: str, difference: str) -> NoReturn:
    raise ValueError(
        f"the model is refused, because {tool}'s own view of it differs from what was read: {difference}. "
        "If it was copied, unpickled or changed through its solver, build it anew"
    )


def cross_check(tool: str, model: Model, view: View, keys: Sequence[Hashable | None]) -> None:
    """Raise ValueError unless the view is the model. A column whose key is None is fixed, and the view has it so."""
    names = {key: quoted(column.name) for key, column in zip(keys, model.columns, strict=True) if key is not None}
    counts = {"variables": (len(keys) - keys.count(None), view.bounds), "constraints": (len(model.rows), view.rows)}
    for subject, (count, theirs) in counts.items():
        if count != len(theirs):
            mismatch(tool, f"it has {len(theirs):,} {subject}, not {count:,}")
    if model.maximize != view.maximize:
        mismatch(tool, "it has the opposite sense")
    for key, column in zip(keys, model.columns, strict=True):
        if key is not None and key not in view.bounds:
            mismatch(tool, f"it has no variable {quoted(column.name)}")
        if key is not None:
            compare_bounds(tool, f"variable {quoted(column.name)}", (column.lower, column.upper), view.bounds[key])

    def compare_terms(place: str, ours: Mapping[int, Fraction], theirs: Linear) -> Fraction:
        """Return the part of our terms that the fixed columns make constant."""
        terms = {keys[j]: a for j, a in ours.items() if keys[j] is not None}
        for key in {**terms, **theirs.terms}:
            if (mine := to_float(terms.get(key, _ZERO))) != (seen := theirs.terms.get(key, 0)):
                compare(tool, f"the coefficient of {names.get(key) or repr(key)} in {place}", mine, seen, theirs.size)
        return sum((a * (model.columns[j].lower or 0) for j, a in ours.items() if keys[j] is None), _ZERO)

    for row, seen in zip(model.rows, view.rows, strict=True):
        if seen is not None:
            place = f"constraint {quoted(row.name)}"
            shift = _float(seen.constant) - _float(compare_terms(place, row.coefficients, seen))
            sides = [None if side is None else _float(side) - shift for side in (seen.lower, seen.upper)]
            compare_bounds(tool, place, (row.lower, row.upper), sides, seen.size)
    if (goal := view.objective) is not None:
        fixed = compare_terms("the objective", {j: column.cost for j, column in enumerate(model.columns)}, goal)
        compare(tool, "the constant of the objective", model.constant + fixed, goal.constant, goal.size)


def compare_bounds(tool: str, owner: str, ours: Sequence[Any], theirs: Sequence[Any], size: float = 0) -> None:
    """Compare two pairs of bounds, in which None and anything from 1e30 on are infinite."""
    for side, outward, *bounds in zip(("lower", "upper"), (-1, 1), ours, theirs, strict=True):
        mine, seen = (outward * math.inf if b is None or outward * _float(b) >= _INFINITE else b for b in bounds)
        compare(tool, f"the {side} bound of {owner}", mine, seen, size)


def compare(tool: str, subject: str, ours: Any, theirs: Any, size: float) -> None:
    if not math.isclose(_float(ours), _float(theirs), rel_tol=_PRECISION, abs_tol=_CANCELLATION * size):
        mismatch(tool, f"{subject} is {_float(theirs):.12g} there, and was read as {_float(ours):.12g}")


def _float(number: Any) -> float:
    return to_float(number) if isinstance(number, Rational) else float(number)  # type: ignore[arg-type]
