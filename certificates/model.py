"""A linear program in exact rationals, in its author's own names, sense and units."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction


@dataclass(frozen=True, slots=True)
class Column:
    """A variable. A bound of None is infinite.

    >>> Column("x", cost=3, lower=None, upper=4).upper
    4
    """

    name: str
    cost: Fraction = Fraction(0)
    lower: Fraction | None = Fraction(0)
    upper: Fraction | None = None


@dataclass(frozen=True, slots=True)
class Row:
    """The constraint lower <= sum of coefficients[j] * x[j] <= upper, where j is a column's position.

    >>> Row("wood", {0: 1, 1: 2}, upper=4).lower is None
    True
    """

    name: str
    coefficients: Mapping[int, Fraction]
    lower: Fraction | None = None
    upper: Fraction | None = None


@dataclass(frozen=True, slots=True)
class Model:
    """Minimise or maximise constant + sum of cost * x. Names are unique among rows and among columns.

    Numbers are Fractions or ints. `check` and `solve` refuse anything else.

    >>> model = Model((Column("x", cost=3),), (Row("wood", {0: 2}, upper=4),), maximize=True)
    >>> model.rows[0].name
    'wood'
    """

    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    maximize: bool = False
    constant: Fraction = Fraction(0)
    name: str = field(default="", compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)
    """What the reader had to decide or drop, for the user to see."""
    integers: frozenset[int] = field(default=frozenset(), compare=False)
    """The positions of the columns that the file declares integer. Certificates concern the LP relaxation."""
