"""Path values from the filtered engine's balls, with rationals for the slacks or multipliers that are too wide."""

import random
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq

from btb_exact.lab.ledger import value_bounds
from btb_exact.lab.ledger.path_values import Cone, ExactEvaluator, OffPath, ParametricLP, Place, Point, Slacks
from btb_exact.solver.linalg.floating.compiled import Floats, Indices
from btb_exact.solver.linalg.matrix import ZERO, combine, combine_normals
from btb_exact.solver.linalg.rationals import to_float
from btb_exact.solver.simplex.filtered.arithmetic import FilteredArithmetic
from btb_exact.solver.simplex.filtered.systems import DUAL, PRIMAL

_ACCURACY = 2.0**-12
"""A ball serves only if its radius is below this share of its size."""
_ROUNDS = 0, 2, 4
"""The steps of refinement to try."""
_HORIZONS = 2.0**-400, 2.0**400


class _Checksum(NamedTuple):
    """A random combination of the primal or dual equations: the values with these weights always have this total."""

    weights: Floats
    total: arb

    def check(self, name: str, values: Floats, members: Indices) -> None:
        if not arb(*value_bounds.weighted_sum(values, members, self.weights)).overlaps(self.total):
            raise OffPath(f"the engine's {name} do not satisfy their equations")


class FilteredEvaluator(ExactEvaluator):
    def __init__(self, problem: ParametricLP, arithmetic: FilteredArithmetic) -> None:
        super().__init__(problem, arithmetic)
        self._values_of = arithmetic.values_of
        self._tight = np.array(sorted(arithmetic.basis), dtype=np.int64)
        self._loose = np.setdiff1d(np.arange(len(problem.rhs), dtype=np.int64), self._tight)
        self._position = {i: k for members in (self._tight, self._loose) for k, i in enumerate(members.tolist())}
        self._horizon, self._weight = to_float(problem.horizon), to_float(1 / problem.horizon)
        self._objectives = [_rounded([ZERO] * problem.matrix.height + list(each)) for each in (problem.z, problem.c)]
        self._checksums = _checksums(problem)
        is_regular = len(self._tight) and len(self._loose) and _HORIZONS[0] < self._horizon < _HORIZONS[1]
        self._rounds = _ROUNDS if is_regular else ()
        self._slacks: Floats | None = None

    def exchange(self, leaving: int, entering: int) -> None:
        position = self._position
        self._tight[position[leaving]], self._loose[position[entering]] = entering, leaving
        position[leaving], position[entering] = position[entering], position[leaving]

    def slacks(self) -> Slacks:
        if self._slacks is None:
            return super().slacks()
        middles, radii = self._slacks[0][self._loose], self._slacks[1][self._loose]
        return Slacks(self._loose.copy(), np.nextafter(middles - radii, -np.inf), np.nextafter(middles + radii, np.inf))

    def _point(self, place: Place) -> Point:
        for rounds in self._rounds:
            self._slacks = slacks = self._values_of(PRIMAL, rounds)[0]
            least = value_bounds.least(slacks, self._loose)
            step = None if place.released is None else (slacks.item(0, place.released), slacks.item(1, place.released))
            if _is_accurate(*least) and (step is None or _is_accurate(*step)):
                self._checksums[0].check("slacks", slacks, self._loose)
                z, c = (arb(*value_bounds.weighted_sum(slacks, self._loose, each)) for each in self._objectives)
                return Point(z, c, arb(*least), ZERO if step is None else arb(*step))
        self._slacks = None
        return super()._point(place)

    def _cone(self, place: Place) -> Cone:
        opener, closer = (-1 if i is None else self._position[i] for i in (place.opener, place.closer))
        for rounds in self._rounds:
            ends = self._values_of(DUAL, rounds)
            near, far = (ends[-1], ends[0]) if self._problem.backwards else (ends[0], ends[-1])
            multipliers = value_bounds.affine_multipliers(near, far, self._tight, self._weight)
            enter, leave, least = value_bounds.window(multipliers, opener, closer, self._horizon)
            rate = None if place.closer is None else (-multipliers.item(2, closer), multipliers.item(3, closer))
            duration = leave[0] - enter[0], leave[1] + enter[1]
            if _is_accurate(*least) and _is_accurate(*duration) and (rate is None or _is_accurate(*rate)):
                for values, checksum in zip((near, far), self._checksums[1:], strict=True):
                    checksum.check("multipliers", values, self._tight)
                return Cone(arb(*enter), arb(*leave), arb(*least), ZERO if rate is None else arb(*rate))
        return super()._cone(place)


def _checksums(problem: ParametricLP) -> tuple[_Checksum, _Checksum, _Checksum]:
    """Return the checksums of the slacks, of the multipliers at z, and of those at the far end of the segment."""
    matrix, source = problem.matrix, random.Random("checksums")
    of_rows, of_columns = (
        {k: fmpq(source.randint(64, 127)) for k in range(count)} for count in (matrix.height, matrix.width)
    )
    # These weights combine the normals to zero, so the point drops out of the slacks.
    on_slacks = [*of_rows.values(), *combine_normals(matrix, of_rows)]
    activities = combine(matrix.columns, of_columns)
    on_multipliers = _rounded(
        [activities.get(i, ZERO) for i in range(matrix.height)] + [-x for x in of_columns.values()]
    )
    of_z, of_c = (_dot(objective, list(of_columns.values())) for objective in (problem.z, problem.c))
    return (
        _Checksum(_rounded(on_slacks), arb(_dot(on_slacks, problem.rhs))),
        _Checksum(on_multipliers, arb(of_z)),
        _Checksum(on_multipliers, arb(of_c + of_z / problem.horizon)),
    )


def _is_accurate(middle: float, radius: float) -> bool:
    """Tell whether the ball is narrow enough, which also proves it positive."""
    return radius < _ACCURACY * middle < np.inf


def _rounded(values: Sequence[fmpq]) -> Floats:
    return np.array([to_float(value) if value else 0.0 for value in values], dtype=np.float64)


def _dot(left: Sequence[fmpq], right: Sequence[fmpq]) -> fmpq:
    return sum((a * b for a, b in zip(left, right, strict=True)), ZERO)
