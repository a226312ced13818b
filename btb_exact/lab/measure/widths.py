"""The width of a feasible set, max − min along a direction, and its mean over random unit directions."""

import math
import random
import statistics
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from btb_exact.lab.measure.extent import maximising, solve_exactly
from btb_exact.solver.linalg.rationals import to_float
from btb_exact.solver.results import Optimal, Unbounded
from btb_exact.solver.warm.highs.proposal import load, run
from certificates import Model


class Estimate(NamedTuple):
    """A sample mean. One sample gives no standard error."""

    mean: float
    standard_error: float | None


def estimate(samples: Sequence[float]) -> Estimate:
    error = statistics.stdev(samples) / math.sqrt(len(samples)) if len(samples) > 1 else None
    return Estimate(float(statistics.mean(samples)), error)


def cube_mean_width(dimension: int) -> float:
    """The unit cube's width is the direction's 1-norm, whose mean is d Γ(d/2) / (√π Γ((d+1)/2))."""
    half = arb(dimension) / 2
    return float(dimension * half.gamma() / (arb.pi().sqrt() * (half + 0.5).gamma())) if dimension else 0.0


def gaussian(dimension: int, seed: int, index: int) -> list[float]:
    """A seed's direction number `index`, which is the same however the directions are shared out among tasks."""
    source = random.Random(f"btb direction {seed} {index}")
    return [source.gauss() for _ in range(dimension)]


class Gauge:
    """Measures widths of a nonempty set: with HiGHS unless `exact`, and exactly wherever HiGHS finds no optimum."""

    def __init__(self, model: Model, exact: bool) -> None:
        self._model = model
        self._highs = None if exact else load(maximising(model, {}))

    def width(self, direction: Sequence[float | Fraction]) -> float:
        """The range of direction · x, which may be infinite."""
        weights = [to_float(Fraction(entry)) for entry in direction]
        if not any(direction):
            return 0.0
        if 0 < (size := max(map(abs, weights))) < math.inf:
            top = self._maximiser([weight / size for weight in weights])
            bottom = top and self._maximiser([-weight / size for weight in weights])
            if top and bottom:
                return max(math.fsum(w * (a - b) for w, a, b in zip(weights, top, bottom, strict=True)), 0.0)
        total = Fraction(0)
        for sign in 1, -1:
            result = solve_exactly(maximising(self._model, {j: sign * Fraction(z) for j, z in enumerate(direction)}))
            if isinstance(result, Unbounded):
                return math.inf
            assert isinstance(result, Optimal)
            total += result.objective
        if math.isinf(rounded := to_float(total)):
            raise OverflowError("a width is finite but too large for a double")
        return rounded

    def sample(self, seed: int, indices: Iterable[int]) -> list[float]:
        """The widths along these of the seed's unit directions. Each solve starts from the basis of the last."""
        directions = (gaussian(len(self._model.columns), seed, index) for index in indices)
        return [self.width(direction) / (math.hypot(*direction) or 1) for direction in directions]

    def _maximiser(self, objective: list[float]) -> list[float] | None:
        if (highs := self._highs) is None:
            return None
        highs.changeColsCost(len(objective), np.arange(len(objective), dtype=np.int32), np.array(objective))
        for _attempt in "warm", "cold":
            if run(highs):
                return list(highs.getSolution().col_value)
            highs.clearSolver()
        return None
