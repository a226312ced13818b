"""Conflicts: inequalities that no point satisfies together, though one does as soon as any of them is dropped."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from btb_exact.explaining.independence import proved_independent
from btb_exact.solver.feasibility import Weights, as_farkas_proof
from btb_exact.solver.verified import CertificateRejected, verify
from certificates import Column, Model, Row

_LARGEST_WHOLE_MULTIPLIER = 10**9


@dataclass(frozen=True)
class Member:
    """The inequality sum of terms <= bound if `side` is "upper", and >= bound if it is "lower"."""

    subject: str
    """"row" or "column"."""
    name: str
    side: str
    terms: Mapping[str, Fraction]
    bound: Fraction
    multiplier: Fraction
    """Negative on a lower side. So weighted, the members' terms cancel and their bounds add up to less than zero."""


def prove_conflict(model: Model, weights: Weights) -> tuple[Member, ...]:
    """Raises CertificateRejected unless the weighted inequalities are infeasible and irreducible.

    The checker proves the first, and with it that their left sides cancel. If all left sides but one are independent,
    that is their only dependency. It uses every member, so without any one the rest are independent, and some point
    satisfies them all as equations.
    """
    weights = _tidy({side: weight for side, weight in weights.items() if weight})
    verify(*as_farkas_proof(model, weights))
    if not proved_independent(sorted((side.terms(model) for side in weights), key=len)[:-1]):
        raise CertificateRejected("the conflict could not be proved irreducible")
    return tuple(
        Member(
            side.subject,
            side.item(model).name,
            side.side,
            {model.columns[j].name: Fraction(a) for j, a in sorted(side.terms(model).items()) if a},
            side.bound(model),
            weights[side],
        )
        for side in sorted(weights, key=lambda side: (side.subject != "row", side.position, side.side))
    )


def _tidy(weights: Weights) -> Weights:
    """The least whole numbers, if those are short; otherwise the largest multiplier has size 1."""
    values = weights.values()
    unit = Fraction(gcd(*(w.numerator for w in values)), lcm(*(w.denominator for w in values)))
    largest = max(map(abs, values), default=unit)
    divisor = unit if largest <= _LARGEST_WHOLE_MULTIPLIER * unit else largest
    return {side: weight / divisor for side, weight in weights.items()}


def conflict_as_model(members: Sequence[Member]) -> Model:
    """The members and nothing else: no objective, and every other bound infinite."""
    positions = {name: j for j, name in enumerate(dict.fromkeys(name for m in members for name in m.terms))}
    bounds = {(m.name, m.side): m.bound for m in members if m.subject == "column"}
    columns = [
        Column(name, Fraction(0), bounds.get((name, "lower")), bounds.get((name, "upper"))) for name in positions
    ]
    rows: dict[str, Row] = {}
    for member in members:
        if member.subject == "row":
            # Both sides of one row conflict only if they cross, which no row of an MPS file can state.
            name = f"{member.name}_{member.side}" if member.name in rows else member.name
            sides = (None, member.bound) if member.side == "upper" else (member.bound, None)
            rows[name] = Row(name, {positions[column]: a for column, a in member.terms.items()}, *sides)
    return Model(tuple(columns), tuple(rows.values()), name="conflict")
