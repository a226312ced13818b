"""The slacks and multipliers that section 5 of the paper reasons about, computed in rationals at each basis of a path.

An evaluation does not trust the walk. It succeeds only if it proves that the basis is feasible, and optimal from the
pivot that led to it until the pivot that leaves it. `filtered_values` does the same sooner.
"""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from btb_exact.solver.linalg.matrix import ZERO, Matrix
from btb_exact.solver.linalg.rationals import to_float
from btb_exact.solver.simplex.engines import CertifyingArithmetic
from btb_exact.solver.simplex.tableau import Tableau

Number = fmpq | arb


class OffPath(ArithmeticError):
    """The walk is not the shadow path, or the engine's numbers are not those of its basis."""


@dataclass(frozen=True)
class ParametricLP:
    """The objectives z + t·c for t from 0 to `horizon`, over a fixed right-hand side.

    It is walked along the segment from z to c + z/horizon, or along the reverse if `backwards`.
    """

    matrix: Matrix
    rhs: Sequence[fmpq]
    z: Sequence[fmpq]
    c: Sequence[fmpq]
    horizon: fmpq
    backwards: bool = False


class Place(NamedTuple):
    """What the walk says of a basis, in the order of growing t. None stands for an end of the path."""

    released: int | None
    """The slack constraint that the edge into this basis moved away from."""
    opener: int | None
    """The tight constraint whose multiplier is zero at t_enter; None if t_enter is 0."""
    closer: int | None
    """The tight constraint whose multiplier is zero at t_exit; None if t_exit is the horizon."""


class Point(NamedTuple):
    """The primal values of a basis. Objectives are measured from the corner of the bounds."""

    z_value: Number
    c_value: Number
    least_slack: Number | None
    """None if every constraint is tight."""
    step: Number
    """The slack of the released constraint, or 0."""


class Cone(NamedTuple):
    """The dual values of a basis, whose normal cone holds the objectives from `t_enter` to `t_exit`."""

    t_enter: Number
    t_exit: Number
    least_multiplier: Number
    """The max-min: the least multiplier, at the t that makes it greatest."""
    rate: Number
    """How fast the closer's multiplier falls with t, or 0."""


class BasisValues(NamedTuple):
    point: Point
    cone: Cone


class Slacks(NamedTuple):
    """The constraints outside a basis, and a lower and an upper bound on the slack of each."""

    constraints: NDArray[np.int64]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]


def max_min(intercepts: NDArray[Any], slopes: NDArray[Any], first: Any, last: Any) -> tuple[Any, int, int]:
    """Find the t in [first, last] that maximises the least of intercepts + slopes·t, by cutting planes.

    Also returns which function is least to the left of t, and to its right. This runs on rationals, and compiled on
    doubles.
    """
    rising, falling = int((intercepts + slopes * first).argmin()), int((intercepts + slopes * last).argmin())
    if slopes[rising] <= 0:
        return first, rising, rising
    if slopes[falling] >= 0:
        return last, falling, falling
    t = first
    for _ in range(len(intercepts)):
        t = (intercepts[falling] - intercepts[rising]) / (slopes[rising] - slopes[falling])
        lowest = int((intercepts + slopes * t).argmin())
        if lowest in (rising, falling):
            break
        rising, falling = (lowest, falling) if slopes[lowest] > 0 else (rising, lowest)
    return t, rising, falling


def exact_point(problem: ParametricLP, tableau: Tableau, basis: Set[int], released: int | None) -> Point:
    entries, scale = slacks = tableau.slacks(problem.rhs)
    least = min((entries.get(i, ZERO) for i in range(len(problem.rhs)) if i not in basis), default=None)
    if least is not None and least < 0:
        raise OffPath("a basis is not feasible")
    n = problem.matrix.height
    z_value, c_value = (
        sum((objective[i - n] * slack for i, slack in entries.items() if i >= n), ZERO) / scale
        for objective in (problem.z, problem.c)
    )
    step = ZERO if released is None else slacks.value(released)
    return Point(z_value, c_value, None if least is None else least / scale, step)


def exact_cone(problem: ParametricLP, tableau: Tableau, basis: Set[int], place: Place) -> Cone:
    of_z, of_c = tableau.multipliers(problem.z), tableau.multipliers(problem.c)

    def root(constraint: int, direction: int) -> fmpq:
        if direction * of_c.value(constraint) <= 0:
            raise OffPath("the multiplier of a pivot moves the wrong way")
        return -of_z.value(constraint) / of_c.value(constraint)

    t_enter = ZERO if place.opener is None else root(place.opener, 1)
    t_exit = problem.horizon if place.closer is None else root(place.closer, -1)
    if not 0 <= t_enter <= t_exit <= problem.horizon:
        raise OffPath("the pivots are not in the order of t")
    if not basis:
        return Cone(t_enter, t_exit, ZERO, ZERO)
    # In these units of t and of the multipliers, the two common denominators drop out.
    intercepts, slopes = (np.array([side.entries.get(i, ZERO) for i in basis], dtype=object) for side in (of_z, of_c))
    first, last = (t * of_z.scale / of_c.scale for t in (t_enter, t_exit))

    def lowest(t: fmpq) -> fmpq:
        return fmpq(min(intercepts + slopes * t)) / of_z.scale

    if lowest(first) < 0 or lowest(last) < 0:
        raise OffPath("a basis is not optimal all the way between its pivots")
    rate = ZERO if place.closer is None else -of_c.value(place.closer)
    return Cone(t_enter, t_exit, lowest(max_min(intercepts, slopes, first, last)[0]), rate)


def evaluate_exactly(problem: ParametricLP, basis: Set[int], place: Place) -> BasisValues:
    """Compute the values from the basis alone, with nothing from an engine."""
    tableau = Tableau(problem.matrix, basis)
    return BasisValues(exact_point(problem, tableau, basis, place.released), exact_cone(problem, tableau, basis, place))


class ExactEvaluator:
    """Computes the values of the basis at which an engine stands, in rationals."""

    def __init__(self, problem: ParametricLP, arithmetic: CertifyingArithmetic) -> None:
        self._problem, self._arithmetic = problem, arithmetic

    def exchange(self, leaving: int, entering: int) -> None:
        """Follow a pivot. The exact evaluator keeps no state, so it has nothing to do."""

    def evaluate(self, place: Place) -> BasisValues:
        return BasisValues(self._point(place), self._cone(place))

    def slacks(self) -> Slacks:
        """Enclose the slacks of the basis that was evaluated last."""
        exact, basis = self._arithmetic.tableau.slacks(self._problem.rhs), self._arithmetic.basis
        outside = [i for i in range(len(self._problem.rhs)) if i not in basis]
        nearest = np.array([to_float(exact.value(i)) for i in outside], dtype=np.float64)
        return Slacks(np.array(outside, dtype=np.int64), np.nextafter(nearest, -np.inf), np.nextafter(nearest, np.inf))

    def _point(self, place: Place) -> Point:
        return exact_point(self._problem, self._arithmetic.tableau, self._arithmetic.basis, place.released)

    def _cone(self, place: Place) -> Cone:
        return exact_cone(self._problem, self._arithmetic.tableau, self._arithmetic.basis, place)
