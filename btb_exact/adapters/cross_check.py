"""A check of each translation against the modelling tool's own view of its model.

A certificate proves nothing about the user's model if the adapter misread it. So each adapter obtains the model a
second time, by the route that the tool's own solvers take, and a difference beyond rounding is refused.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple, NoReturn

from btb_exact.solver.linalg.rationals import to_float
from certificates import Column, Model, Row
from certificates.errors import quoted
from certificates.readers.infinity import USUAL_FROM

_INFINITE = float(USUAL_FROM)
_PRECISION = 1e-6
"""Numbers that differ by no more than this share are the same. A float32 and its shortest decimal must pass."""
CANCELLATION = 1e-9
"""A sum in doubles may lose this share of its largest number."""


class Linear(NamedTuple):
    """A row or the objective as the tool sees it, with its terms by the keys of their variables."""

    terms: Mapping[Any, Any]
    lower: Any = None
    upper: Any = None
    constant: Any = 0
    size: float = 0
    """The largest number in the sums that the tool formed in floats, which sets how much they may have lost."""


class View(NamedTuple):
    """A model as the tool would hand it to a solver. A row or objective of None is one that the tool cannot compute."""

    columns: Sequence[tuple[Hashable, Any, Any]]
    """Each variable's key and bounds. Columns and rows are in the model's order."""
    rows: Sequence[Linear | None]
    objective: Linear | None
    maximize: bool
    infinity: float = _INFINITE
    """The size from which the tool takes a bound for infinite."""
    sizes: Mapping[Any, float] = {}
    """As `Linear.size`, for the variables whose bounds the tool computes."""


def mismatch(tool: str, difference: str) -> NoReturn:
    raise ValueError(
        f"the model is refused, because {tool}'s own view of it differs from what was read: {difference}. "
        "If it was copied, unpickled or changed through its solver, build it anew"
    )


def cross_check(tool: str, model: Model, view: View) -> None:
    """Raise ValueError unless the view is the model. The view may have the terms of a fixed variable as a constant."""
    for subject, ours, theirs in ("variables", model.columns, view.columns), ("constraints", model.rows, view.rows):
        if len(ours) != len(theirs):
            mismatch(tool, f"it has {len(theirs):,} {subject}, not {len(ours):,}")
    if model.maximize != view.maximize:
        mismatch(tool, "it has the opposite sense")
    columns = {}
    for (key, *bounds), column in zip(view.columns, model.columns, strict=True):
        columns[key] = column
        compare_bounds(tool, "variable", column, bounds, view.sizes.get(key, 0), view.infinity)

    def compare_terms(place: str, ours: Mapping[int, Fraction], theirs: Linear) -> float:
        """Return what is left of their constant without the terms of the fixed variables."""
        terms, constant = {view.columns[j][0]: a for j, a in ours.items()}, _float(theirs.constant)
        for key in {**terms, **theirs.terms}:
            column, mine = columns.get(key) or Column(str(key)), _float(terms.get(key, 0))
            if key not in theirs.terms and column.lower is not None and column.lower == column.upper:
                constant -= to_float(terms[key] * column.lower)
            elif mine != (seen := theirs.terms.get(key, 0)):
                compare(tool, f"the coefficient of {quoted(column.name)} in {place}", mine, seen, theirs.size)
        return constant

    for row, seen in zip(model.rows, view.rows, strict=True):
        if seen is not None:
            shift = compare_terms(f"constraint {quoted(row.name)}", row.coefficients, seen)
            sides = [None if side is None else _float(side) - shift for side in (seen.lower, seen.upper)]
            size = max(seen.size, abs(_float(seen.constant) - shift))  # The fixed terms were summed in floats too.
            compare_bounds(tool, "constraint", row, sides, size, view.infinity)
    if (goal := view.objective) is not None:
        constant = compare_terms("the objective", {j: column.cost for j, column in enumerate(model.columns)}, goal)
        size = max(goal.size, abs(_float(goal.constant)))
        compare(tool, "the constant of the objective", model.constant, constant, size)


def compare_bounds(
    tool: str, kind: str, ours: Column | Row, theirs: Sequence[Any], size: float = 0, infinity: float = _INFINITE
) -> None:
    for side, outward, bound in zip(("lower", "upper"), (-1, 1), theirs, strict=True):
        pairs = (getattr(ours, side), _INFINITE), (bound, infinity)
        mine, seen = (outward * math.inf if b is None or outward * _float(b) >= limit else b for b, limit in pairs)
        compare(tool, f"the {side} bound of {kind} {quoted(ours.name)}", mine, seen, size)


def compare(tool: str, subject: str, ours: Any, theirs: Any, size: float) -> None:
    if not math.isclose(_float(ours), _float(theirs), rel_tol=_PRECISION, abs_tol=CANCELLATION * size):
        mismatch(tool, f"{subject} is {_float(theirs):.12g} there, and was read as {_float(ours):.12g}")


def _float(number: Any) -> float:
    return to_float(number) if isinstance(number, Rational) else float(number)  # type: ignore[arg-type]
