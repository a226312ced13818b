"""The binding rows of an optimum: those that it holds at a bound, with their duals (shadow prices)."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from btb_exact.solver.results import Optimal


@dataclass(frozen=True)
class BindingRow:
    """A row that the optimum holds at a bound. `side` is "lower", "upper", or "both" for an equation.

    >>> import btb_exact
    >>> btb_exact.explain("examples/workshop.mps").binding[0]
    BindingRow(name='labour', side='upper', bound=Fraction(160, 1), dual=Fraction(487, 95))
    """

    name: str
    side: str
    bound: Fraction
    dual: Fraction


def binding_rows(result: Optimal) -> Iterator[BindingRow]:
    for row in result.model.rows:
        if (activity := result.activities[row.name]) in (row.lower, row.upper):
            side = "both" if row.lower == row.upper else "lower" if activity == row.lower else "upper"
            yield BindingRow(row.name, side, activity, result.dual[row.name])
