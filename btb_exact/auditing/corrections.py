"""Linear feasibility within a box: a correction that meets given constraints, or a Farkas proof that none does."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from btb_exact.auditing.problem import Box, Terms
from btb_exact.solver.api import solve_fast
from btb_exact.solver.control import checkpoint
from btb_exact.solver.linalg.rationals import to_fmpq, to_fraction
from btb_exact.solver.results import Infeasible
from certificates import Column, Model, Row

SHARE = fmpq(99, 100)
"""How much of a tolerance the doubles may use. The rest is a margin for their own errors."""
_UNKNOWN_UNIT = fmpq(1, 1000)  # Keeps both the coefficients and the steps within reach of doubles.


class Constraint(NamedTuple):
    """sign * terms . correction must be at most room + tolerance."""

    terms: Terms
    sign: int
    room: fmpq
    tolerance: fmpq
    price: fmpq | None = None
    """A soft constraint has a penalty for each unit of violation. A hard one, which must hold, has None."""


def corrected(box: Box, constraints: Sequence[Constraint]) -> Box:
    """A point of the box that meets the hard constraints and most soft ones, as far as doubles can tell."""
    unchanged = Box.exact(box.values)
    if all(constraint.room + constraint.tolerance >= 0 for constraint in constraints):
        return unchanged
    from btb_exact.solver.warm.highs import proposal  # HiGHS is slow to import, and most audits end before this.

    movable = [
        constraint for constraint in constraints if any(box.radii[k] or k in box.unknown for k in constraint.terms)
    ]
    highs = proposal.load(_model(box, movable, SHARE))
    if highs is None:
        return unchanged
    proposal.run(highs)
    checkpoint()
    shares = highs.getSolution().col_value[: len(box.values)]
    if len(shares) < len(box.values) or not all(map(math.isfinite, shares)):
        return unchanged
    steps = (
        to_fmpq(share) * _UNKNOWN_UNIT if k in box.unknown else to_fmpq(min(max(share, -1.0), 1.0)) * box.radii[k]
        for k, share in enumerate(shares)
    )
    return Box.exact([value + step for value, step in zip(box.values, steps, strict=True)])


def is_impossible(box: Box, constraints: Sequence[Constraint]) -> bool:
    """True only if a checked Farkas certificate shows that no point of the box meets the constraints."""
    hard = [constraint for constraint in constraints if constraint.price is None]
    if all(constraint.room + constraint.tolerance >= 0 for constraint in hard):
        return False
    result = solve_fast(_model(box, hard, fmpq(1)))
    checkpoint()
    return isinstance(result, Infeasible)


def _model(box: Box, constraints: Sequence[Constraint], share: fmpq) -> Model:
    """The LP has a column for each correction, as a share of its radius, and for each soft constraint's violation."""
    one = Fraction(1)
    units = [to_fraction(_UNKNOWN_UNIT if k in box.unknown else radius) for k, radius in enumerate(box.radii)]
    columns = [
        Column(f"entry{k}", lower=None) if k in box.unknown else Column(f"entry{k}", lower=-one, upper=one)
        for k in range(len(units))
    ]
    finest = min((constraint.tolerance for constraint in constraints if constraint.tolerance), default=fmpq(1))
    rows = []
    for i, (terms, sign, room, tolerance, price) in enumerate(constraints):
        scale = tolerance or finest
        per_scale = to_fraction(sign / scale)
        coefficients = {k: a * units[k] * per_scale for k, a in terms.items() if a and units[k]}
        if price is not None:
            coefficients[len(columns)] = -one
            columns.append(Column(f"miss{i}", to_fraction(price * scale / finest)))
        rows.append(Row(f"constraint{i}", coefficients, upper=to_fraction((room + share * tolerance) / scale)))
    return Model(tuple(columns), tuple(rows))
