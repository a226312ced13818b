"""A solver's answer in the model's own order, whatever files it came from."""

from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from btb_exact.solver.basis import Basis
from certificates import InputError, Violation


class StatedStatus(Enum):
    """The status that a file states."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    INFEASIBLE_OR_UNBOUNDED = "infeasible or unbounded"
    UNFINISHED = "unfinished"

    @property
    def denies_optimum(self) -> bool:
        return self not in (StatedStatus.OPTIMAL, StatedStatus.UNFINISHED)


class Printed(NamedTuple):
    """A number as a file shows it. The solver's own value lay within `radius` of it."""

    value: Fraction
    radius: Fraction = Fraction(0)


Numbers = dict[int, Printed]
"""Numbers by position in the model. A missing one is zero, unless the answer calls it unknown."""


@dataclass(kw_only=True)
class Remarks:
    """What a reader learns about a file besides its figures. The remarks on several files add up."""

    notes: tuple[str, ...] = ()
    unread: list[str] = field(default_factory=list)
    """These lines were not understood."""
    may_say_more: bool = False
    """An unread line has a number, or a word such as "status", so it might state a result."""
    suspects: list[tuple[str, Printed | None]] = field(default_factory=list)
    """These unread lines seem to deny an optimum, or to give the objective. Its value is there if it is legible."""
    from_simplex: bool = False
    """The format is that of a simplex solver, so the point is offered as a vertex."""
    from_table: bool = False
    """The writer of the values is unknown, and so are its conventions and its precision."""
    omitted_columns: frozenset[int] = frozenset()
    """These columns are left out by a file that does not show whether they are zero. Zero stands in for them."""
    guesses_duals: bool = False
    """No heading says that the values of rows are duals."""
    sides_in_doubt: bool = False
    """The writer of the basis is unknown, so its letters for a tight ranged row may name the other side."""
    refusal: InputError | None = None
    """Why the basis, though good as a start, cannot be read well enough to be judged."""


@dataclass
class Answer(Remarks):
    """What a solver's files say about a model. None marks a part that they do not hold."""

    formats: tuple[str, ...]
    claim: StatedStatus | None = None
    objectives: tuple[Printed, ...] = ()
    """The files may state the objective value more than once."""
    primal: Numbers | None = None
    dual: Numbers | None = None
    activities: Numbers | None = None
    reduced_costs: Numbers | None = None
    basis: Basis | None = None
    mismatches: tuple[Violation, ...] = ()
    """Names that only one of the files and the model has."""
    unknown_duals: frozenset[int] = frozenset()
    """The rows whose duals are left out by a format that does not leave out zeros alone."""
    likely_digits: tuple[int, ...] = ()
    """If the precision is unknown, these are the digit counts to which the numbers look rounded."""
    guesses_sides: bool = False
    """Nothing told at which side some ranged row of the basis is."""
