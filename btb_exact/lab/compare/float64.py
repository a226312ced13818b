"""The shadow vertex method in plain doubles, with the textbook ratio test. It is studied, and never certifies.

The data is rounded to doubles, values are updated at each pivot and recomputed at each refactorisation, a rate at or
below the zero threshold is never pivoted on, and a value that rounding has made negative counts as zero.
"""

import math
import random
from collections.abc import Set
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from btb_exact.lab.compare.float_basis import Breakdown, FloatBasis
from btb_exact.solver.linalg.floating.compiled import Floats, compiled
from btb_exact.solver.linalg.matrix import Matrix
from btb_exact.solver.linalg.rationals import to_float, to_fmpq
from btb_exact.solver.simplex.filtered.systems import DUAL, PRIMAL, moving_systems
from btb_exact.solver.simplex.walk import Choice, Data, Segment

_LOST = 1e-6
"""A recomputed value this far below zero, relative to the largest, means that the basis is no longer optimal."""


@dataclass(frozen=True)
class FloatSettings:
    zero_threshold: float = 1e-11
    refactor_interval: int = 50


class FloatArithmetic:
    """A `walk.Arithmetic` in doubles. Run it under `numpy.errstate(all="ignore")`, as overflow ends in Breakdown."""

    tops: Floats
    bottoms: Floats
    """The numerators and denominators of the last ratio test."""
    smallest_pivot = math.inf

    def __init__(self, matrix: Matrix, basis: Set[int], settings: FloatSettings) -> None:
        self.matrix = matrix
        self.basis = set(basis)
        self.settings = settings
        self._floats = FloatBasis(matrix, basis)
        size, source = matrix.height + matrix.width, random.Random(0)
        self._keys = [source.getrandbits(128) for _ in range(size)]

    def begin(self, segment: Segment) -> None:
        self._moving = self._moving_systems(segment)
        if len(self._moving) > 1:
            raise ValueError("the float64 engine runs the paper's stages, in which only one system moves")
        self._rhs = [[self._system_rhs(system, segment.start)] for system in (PRIMAL, DUAL)]
        for system in self._moving:
            self._rhs[system].append(self._system_rhs(system, segment.end))
        self._ratio, self._fingerprint, self._visited = 0.0, 0, {0}
        self._refactor()

    def first_event(self) -> Choice | None:
        if not self._moving:
            return None
        start, end = self._values[self._moving[0]]
        choice, self._event_ratio = self._least_ratio(start, -end, 0.0)
        return choice

    def first_blocker(self, event: int) -> Choice | None:
        self._rates = self._rates_of(event)
        tops = self._values[1 - self._floats.system_of(event)][0]
        return self._least_ratio(tops, self._rates, self.settings.zero_threshold)[0]

    def pivot(self, event: int, blocker: int) -> None:
        own = self._floats.system_of(event)
        of_blocker = self._rates_of(blocker)
        of_blocker[event] = -self._rates[blocker]
        for system, outgoing, incoming, rates in (
            (own, event, blocker, of_blocker),
            (1 - own, blocker, event, self._rates),
        ):
            for values in self._values[system]:
                _exchange(values, outgoing, incoming, rates)
        self.smallest_pivot = min(self.smallest_pivot, self._rates.item(blocker))
        self._floats.exchange(event, blocker, self._rates, of_blocker)
        self.basis ^= {event, blocker}
        self._ratio = self._event_ratio
        self._fingerprint ^= self._keys[event] ^ self._keys[blocker]
        if self._fingerprint in self._visited:
            raise Breakdown("cycling")
        self._visited.add(self._fingerprint)
        if self._floats.updates >= self.settings.refactor_interval:
            self._refactor()

    def optimal_range(self) -> tuple[fmpq, fmpq]:
        first, last = (to_fmpq(ratio) / (1 + to_fmpq(ratio)) for ratio in (self._ratio, self._event_ratio))
        return first, last

    def final_values(self) -> tuple[Floats, Floats]:
        """The slacks and the multipliers at the segment's end, from fresh factors."""
        self._refactor()
        return self._values[PRIMAL][-1], self._values[DUAL][-1]

    def _moving_systems(self, segment: Segment) -> list[int]:
        return moving_systems(segment)

    def _least_ratio(self, tops: Floats, bottoms: Floats, threshold: float) -> tuple[Choice | None, float]:
        self.tops, self.bottoms = tops, bottoms
        winner, ratio = _least(tops, bottoms, threshold)
        if winner < 0:
            return None, math.inf
        if not math.isfinite(ratio):
            raise Breakdown("overflow")
        return Choice(winner), ratio

    def _rates_of(self, constraint: int) -> Floats:
        system = 1 - self._floats.system_of(constraint)
        rates = self._floats.solve(system, self._floats.systems[system].column_rhs(constraint)[0])
        _drop_small(rates, self.settings.zero_threshold)
        return rates

    def _system_rhs(self, system: int, data: Data) -> Floats:
        if system == DUAL:
            return np.array([0.0] * self.matrix.height + [-to_float(cost) for cost in data.objective])
        return self._relaxed_by(PRIMAL, np.array([to_float(value) for value in data.rhs]))

    def _relaxed_by(self, system: int, amounts: Floats) -> Floats:
        """What a system's right-hand side gains when each of its constraints is moved outwards by its amount."""
        return np.where(self._floats.systems[system].is_row, amounts + self._floats.matrices[system] @ amounts, 0.0)

    def _refactor(self) -> None:
        self._floats.refactor()
        self._values = [
            [self._floats.solve(system, rhs) for rhs in self._current_rhs(system)] for system in (PRIMAL, DUAL)
        ]
        position = self._ratio / (1 + self._ratio)
        for system, ends in enumerate(self._values):
            if not all(np.isfinite(values).all() for values in ends):
                raise Breakdown("overflow")
            self._review(system, (1 - position) * ends[0] + position * ends[-1])

    def _current_rhs(self, system: int) -> list[Floats]:
        return self._rhs[system]

    def _review(self, system: int, here: Floats) -> None:
        """Judge a system's recomputed values at the current position."""
        if here.min(initial=0.0) < -_LOST * (1 + np.abs(here).max(initial=0.0)):
            raise Breakdown("lost feasibility")


@compiled
def _least(tops: Floats, bottoms: Floats, threshold: float) -> tuple[int, float]:
    """The first candidate of least ratio, or -1. A ratio that is NaN wins, so that it is noticed."""
    winner, least = -1, math.inf
    for i in range(len(tops)):
        if bottoms[i] > threshold:
            ratio = (0.0 if tops[i] < 0.0 else tops[i]) / bottoms[i]
            if math.isnan(ratio):
                return i, ratio
            if ratio < least or winner < 0:
                winner, least = i, ratio
    return winner, least


@compiled
def _exchange(values: Floats, outgoing: int, incoming: int, rates: Floats) -> None:
    step = values[outgoing] / rates[outgoing]
    for i in range(len(values)):
        values[i] -= step * rates[i]
    values[outgoing], values[incoming] = 0.0, step


@compiled
def _drop_small(rates: Floats, threshold: float) -> None:
    for i in range(len(rates)):
        rates[i] = 0.0 if abs(rates[i]) <= threshold else rates[i]
