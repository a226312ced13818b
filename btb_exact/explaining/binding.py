"""The binding rows of an optimum: those that it holds at a bound, with their duals (shadow prices)."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from btb_exact.solver.results import Optimal
from certificates import Model
from certificates.sums import multiply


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


def binding_rows(model: Model, result: Optimal) -> Iterator[BindingRow]:
    point = [value.as_integer_ratio() for value in result.primal.values()]
    for row, (top, bottom) in zip(model.rows, multiply([row.coefficients for row in model.rows], point), strict=True):
        for side, bound in ("lower", row.lower), ("upper", row.upper):
            if bound is not None and top * bound.denominator == bound.numerator * bottom:
                yield BindingRow(row.name, "both" if row.lower == row.upper else side, bound, result.dual[row.name])
                break
