"""A model as the audit measures it: its columns and then its rows form one list of members."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from flint import fmpq

from btb_exact.solutions.answer import Numbers, Printed
from btb_exact.solver.linalg.products import by_column, products
from btb_exact.solver.linalg.rationals import to_fmpq, to_fraction
from btb_exact.solver.results import Optimal
from certificates import Column, Model, Row, Violation
from certificates.errors import quoted
from certificates.numbers import format_decimal

Terms = Mapping[int, Fraction]
ZERO = fmpq(0)


@dataclass(frozen=True)
class Box:
    """A vector known only to within a radius in each entry, and not at all in the `unknown` ones."""

    values: list[fmpq]
    radii: list[fmpq]
    unknown: frozenset[int] = frozenset()

    @classmethod
    def exact(cls, values: list[fmpq]) -> "Box":
        return cls(values, [ZERO] * len(values))

    @classmethod
    def printed(cls, numbers: Numbers, size: int, unknown: frozenset[int] = frozenset()) -> "Box":
        entries = [numbers.get(k, Printed(Fraction(0))) for k in range(size)]
        return cls([to_fmpq(entry.value) for entry in entries], [to_fmpq(entry.radius) for entry in entries], unknown)

    @classmethod
    def named(cls, values: Mapping[str, Fraction], members: Sequence[Column | Row]) -> "Box":
        return cls.exact([to_fmpq(values.get(member.name, 0)) for member in members])

    def times(self, matrix: Sequence[Terms]) -> "Box":
        values = products(matrix, self.values)
        radii, unknown = [ZERO] * len(values), self.unknown
        if any(self.radii):
            radii = products([{k: abs(a) for k, a in terms.items()} for terms in matrix], self.radii)
        if unknown:
            unknown = frozenset(i for i, terms in enumerate(matrix) if not self.unknown.isdisjoint(terms))
        return Box(values, radii, unknown)

    def followed_by(self, other: "Box") -> "Box":
        unknown = self.unknown.union(len(self.values) + k for k in other.unknown)
        return Box(self.values + other.values, self.radii + other.radii, unknown)

    def part(self, start: int, end: int) -> "Box":
        unknown = frozenset(k - start for k in self.unknown if start <= k < end)
        return Box(self.values[start:end], self.radii[start:end], unknown)

    def nearest_to(self, target: "Box") -> "Box":
        """The point of this box that is nearest to the target's values."""
        entries = enumerate(zip(target.values, self.values, self.radii, strict=True))
        return Box.exact([t if k in self.unknown else min(max(t, v - r), v + r) for k, (t, v, r) in entries])

    def with_entries(self, entries: Mapping[int, tuple[fmpq, fmpq]]) -> "Box":
        values, radii = list(self.values), list(self.radii)
        for k, (value, radius) in entries.items():
            values[k], radii[k] = value, radius
        return Box(values, radii, self.unknown.difference(entries))


class Problem:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.members: tuple[Column | Row, ...] = (*model.columns, *model.rows)
        self.lower = [None if member.lower is None else to_fmpq(member.lower) for member in self.members]
        self.upper = [None if member.upper is None else to_fmpq(member.upper) for member in self.members]
        self.sense = -1 if model.maximize else 1
        fixed = _fixed_columns(model)
        self._all_costs = {j: column.cost for j, column in enumerate(model.columns) if column.cost}
        self.costs: Terms = {j: cost for j, cost in self._all_costs.items() if j not in fixed}
        """These are the costs of the columns that can vary. The others add a constant, which widens no allowance."""
        self._constant = to_fmpq(model.constant + sum(self._all_costs.get(j, 0) * x for j, x in fixed.items()))

    def objective(self, primal: Box) -> Box:
        """The objective over the box, as a box of one entry."""
        cost = primal.times([self._all_costs])
        return Box([cost.values[0] + to_fmpq(self.model.constant)], cost.radii)

    def cost_at(self, optimum: Optimal) -> fmpq:
        return to_fmpq(optimum.objective) - self._constant

    def scale(self, optimum: Optimal) -> fmpq:
        """The size to which a gap is relative."""
        return max(fmpq(1), abs(self.cost_at(optimum)))

    @cached_property
    def transposed(self) -> list[dict[int, Fraction]]:
        return by_column(self.model)

    def levels(self, primal: Box) -> Box:
        """Each column's value and each row's activity."""
        return primal.followed_by(primal.times([row.coefficients for row in self.model.rows]))

    def multipliers(self, dual: Box) -> Box:
        """Each column's reduced cost and each row's dual."""
        priced = dual.times(self.transposed)
        reduced = [to_fmpq(column.cost) - p for column, p in zip(self.model.columns, priced.values, strict=True)]
        return replace(priced, values=reduced).followed_by(dual)

    def side(self, multiplier: fmpq) -> str:
        """The bound at which a nonzero multiplier needs its member."""
        return "lower" if self.sense * multiplier > 0 else "upper"

    def slack(self, k: int, side: str, level: fmpq) -> fmpq | None:
        """How far inside that bound the level is; None if there is no such bound."""
        bound = self.lower[k] if side == "lower" else self.upper[k]
        if bound is None:
            return None
        return level - bound if side == "lower" else bound - level

    def violation(self, k: int, condition: str, amount: fmpq, cause: str) -> Violation:
        subject, name = "column" if k < len(self.model.columns) else "row", self.members[k].name
        return Violation(condition, subject, name, to_fraction(amount), f"{subject} {quoted(name)} {cause}")


def _fixed_columns(model: Model) -> dict[int, Fraction]:
    """The value of each column that its bounds fix, with the rows in which it stands alone."""
    lowers = [[] if column.lower is None else [column.lower] for column in model.columns]
    uppers = [[] if column.upper is None else [column.upper] for column in model.columns]
    for row in model.rows:
        if len(row.coefficients) == 1 and all(row.coefficients.values()):
            ((j, a),) = row.coefficients.items()
            for bounds, bound in zip(
                (lowers, uppers) if a > 0 else (uppers, lowers), (row.lower, row.upper), strict=True
            ):
                if bound is not None:
                    bounds[j].append(Fraction(bound) / a)
    pairs = enumerate(zip(lowers, uppers, strict=True))
    return {j: max(lower) for j, (lower, upper) in pairs if lower and upper and max(lower) == min(upper)}


def short(value: fmpq, digits: int = 3) -> str:
    return format_decimal(to_fraction(value), digits)
