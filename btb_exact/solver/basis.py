"""A simplex basis in the terms of the user's model, as other solvers report it."""

from dataclasses import dataclass
from enum import Enum


class Status(Enum):
    """Where a column's value or a row's activity sits.

    >>> Status("basic") is Status.BASIC
    True
    """

    BASIC = "basic"
    LOWER = "lower"
    UPPER = "upper"


@dataclass(frozen=True)
class Basis:
    """One status per column and per row, in the model's order.

    A nonbasic status that names an infinite bound means the other bound, or zero if that is infinite too.

    >>> import btb_exact
    >>> basis = btb_exact.solve("examples/workshop.mps").basis
    >>> [status.value for status in basis.rows]
    ['upper', 'upper', 'basic', 'lower']
    """

    columns: tuple[Status, ...]
    rows: tuple[Status, ...]
