"""Irreducible infeasible subsystems (IIS): inequalities that cannot all hold, though they can without any one of them.

Each is the support of a vertex of the Farkas polyhedron (Gleeson and Ryan, ORSA Journal on Computing 2, 1990).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from btb_exact.explaining.independence import proved_independent
from btb_exact.solver.feasibility import Multipliers, as_farkas_proof
from btb_exact.solver.verified import CertificateRejected, verify
from certificates import Column, Model, Row

_LARGEST_WHOLE_MULTIPLIER = 10**9


@dataclass(frozen=True)
class Member:
    """One inequality of an IIS: the sum of its terms is <= `bound` if `side` is "upper", and >= if it is "lower".

    >>> import btb_exact
    >>> member = btb_exact.explain("examples/bakery.lp").conflict[0]
    >>> member.name, member.side, member.bound
    ('oven', 'upper', Fraction(120, 1))
    """

    subject: str
    """"row" or "column"."""
    name: str
    side: str
    terms: Mapping[str, Fraction]
    bound: Fraction
    multiplier: Fraction
    """Negative on a lower side. So weighted, the members' terms cancel and their bounds add up to less than zero."""


def prove_iis(model: Model, multipliers: Multipliers) -> tuple[Member, ...]:
    """Return the members, or raise CertificateRejected unless they are infeasible and irreducible.

    The checker proves the first, and with it that their left sides cancel. If all left sides but one are independent,
    that is their only dependency. It uses every member, so without any one the rest are independent, and some point
    satisfies them all as equations.
    """
    multipliers = _tidy({inequality: multiplier for inequality, multiplier in multipliers.items() if multiplier})
    verify(*as_farkas_proof(model, multipliers))
    if not proved_independent(sorted((inequality.terms(model) for inequality in multipliers), key=len)[:-1]):
        raise CertificateRejected("the IIS could not be proved irreducible")
    return tuple(
        Member(
            subject=inequality.subject,
            name=inequality.item(model).name,
            side=inequality.side,
            terms={model.columns[j].name: Fraction(a) for j, a in sorted(inequality.terms(model).items()) if a},
            bound=inequality.bound(model),
            multiplier=multipliers[inequality],
        )
        for inequality in sorted(multipliers, key=lambda each: (each.subject != "row", each.position, each.side))
    )


def _tidy(multipliers: Multipliers) -> Multipliers:
    """Scale the multipliers to the least whole numbers if those are short, and otherwise to a largest size of 1."""
    values = multipliers.values()
    unit = Fraction(gcd(*(w.numerator for w in values)), lcm(*(w.denominator for w in values)))
    largest = max(map(abs, values), default=unit)
    divisor = unit if largest <= _LARGEST_WHOLE_MULTIPLIER * unit else largest
    return {inequality: multiplier / divisor for inequality, multiplier in multipliers.items()}


def iis_as_model(members: Sequence[Member]) -> Model:
    """Build the model that holds only the members. It has no objective, and every other bound is infinite."""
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
