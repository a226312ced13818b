"""The probability space of the paper's section 5: a fixed LP, draws of b̂ and z, and expectations over them."""

import functools
import math
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from flint import fmpq

from btb_exact.solver.interface import ONE, ZERO
from proofs_check.geometry import sampling
from proofs_check.geometry.paths import ShadowPath, maximum, shadow_path
from proofs_check.geometry.polyhedra import Affine, Basis, Number, Polyhedron, Vector, rational, show, window
from proofs_check.rigour.balls import rational_bounds

_MOST_SUBSETS = 20_000


@dataclass(frozen=True, eq=False)
class RandomLP(Polyhedron):
    """What a statement holds fixed: A (as `rows`), b, c, η, γ, and the range [t1, t2] of the objectives z + t·c.

    >>> lp = RandomLP("interval", [[ONE], [-ONE]], [ONE, ONE], c=[ONE])
    >>> lp.n, lp.d, lp.most_vertices, lp.is_bounded, round(float(lp.m), 4)
    (2, 1, 2, True, 0.1054)
    """

    c: Vector
    eta: fmpq = sampling.ETA
    gamma: fmpq = sampling.GAMMA
    t1: fmpq = ZERO
    t2: fmpq = ONE

    @functools.cached_property
    def omega(self) -> fmpq:
        """The good slack η / (1240 d ln n) of Definition 14, rounded up to a fraction."""
        return self.eta * rational_bounds(sampling.good_slack(ONE, self.n, self.d))[1]

    @functools.cached_property
    def m(self) -> fmpq:
        """The good multiplier ln(1/0.9) / d of Definition 21, rounded up to a fraction."""
        return rational_bounds(sampling.good_multiplier(self.d))[1]

    @property
    def is_bounded(self) -> bool:
        """Whether the set is bounded. It is so exactly if the sum of the rows is bounded below on it."""
        return maximum(self, [ONE] * self.n, self.combination([-ONE] * self.n)) is not None

    def draws(self, source: random.Random, count: int) -> Iterator["Draw"]:
        for _ in range(count):
            rhs = sampling.perturb(source, self.b, self.eta, self.gamma)
            yield Draw(lp=self, rhs=rhs, z=sampling.exponential(source, self.d))

    def __str__(self) -> str:
        return f"{super().__str__()}, c = {show(self.c)}, η = {self.eta}, γ = {self.gamma}, t in [{self.t1}, {self.t2}]"


@dataclass(frozen=True)
class Draw:
    """One outcome: `rhs` is the (b, η, γ)-exponential b̂, and `z` has a density proportional to exp(-‖z‖), so L = 1.

    >>> [draw] = RandomLP("interval", [[ONE], [-ONE]], [ONE, ONE], c=[ONE]).draws(random.Random(0), 1)
    >>> {v.basis for v in draw.path.vertices} == draw.feasible_bases() & draw.dual_feasible_bases()
    True
    """

    lp: RandomLP
    rhs: Vector
    z: Vector

    def feasible_bases(self, slack: Number = 0) -> set[Basis]:
        """Return the bases at which all other rows have at least this slack: ℱ for 0, and ℱ⁺ for `lp.omega`."""
        level = self._level(slack)
        return {basis for basis, least in self._least_slacks.items() if least is None or least >= level}

    def dual_feasible_bases(self, multiplier: Number = 0) -> set[Basis]:
        """Return the bases whose multipliers all reach this value at some t: ℳ for 0, and ℳ⁺ for `lp.m`."""
        level = self._level(multiplier)
        return {basis for basis, lines in self._cones_met.items() if window(lines, self.lp.t1, self.lp.t2, level)}

    @functools.cached_property
    def path(self) -> ShadowPath:
        """The shadow path. It has no vertices if the set is empty, or if an objective on the way is unbounded."""
        return shadow_path(self.lp, self.rhs, self.z, self.lp.c, self.lp.t1, self.lp.t2, eta=self.lp.eta)

    def _level(self, least: Number) -> fmpq:
        if math.comb(self.lp.n, self.lp.d) > _MOST_SUBSETS:
            raise ValueError(f"{self.lp.name} has too many bases to enumerate; draw.path works at any size")
        if (level := rational(least)) < 0:
            raise ValueError(f"a least slack or multiplier cannot be negative, but it is {least}")
        return level

    @functools.cached_property
    def _least_slacks(self) -> dict[Basis, fmpq | None]:
        return dict(self.lp.feasible_bases(self.rhs)) if self.lp.n > self.lp.d else dict.fromkeys(self.lp.inverses)

    @functools.cached_property
    def _cones_met(self) -> dict[Basis, list[Affine]]:
        cones = ((basis, self.lp.lines(basis, self.z, self.lp.c)) for basis in self.lp.inverses)
        return {basis: lines for basis, lines in cones if window(lines, self.lp.t1, self.lp.t2)}


@dataclass(frozen=True)
class Mean:
    """The expectation of `value`, which lies in [low, high]. By linearity, sums and multiples are means too."""

    value: Callable[[Draw], fmpq]
    low: fmpq
    high: fmpq

    def __add__(self, other: "Mean | Number") -> "Mean":
        term = _as_mean(other)
        return Mean(lambda draw: self.value(draw) + term.value(draw), self.low + term.low, self.high + term.high)

    def __mul__(self, number: Number) -> "Mean":
        factor = rational(number)
        return Mean(lambda draw: factor * self.value(draw), *sorted((factor * self.low, factor * self.high)))

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: "Mean | Number") -> "Mean":
        return self + other * -1

    def __rsub__(self, other: Number) -> "Mean":
        return self * -1 + other

    def __le__(self, other: "Mean | Number") -> "Comparison":
        return Comparison(smaller=self, larger=_as_mean(other))

    def __ge__(self, other: "Mean | Number") -> "Comparison":
        return _as_mean(other) <= self


@dataclass(frozen=True)
class Comparison:
    smaller: Mean
    larger: Mean

    def __bool__(self) -> bool:
        raise TypeError("an inequality between means has no truth value: return a single one, with no `if` or `and`")


def E(quantity: Callable[[Draw], Number], *, within: tuple[Number, Number]) -> Mean:
    """The expectation of a function of a `Draw`. No confidence bound can do without a range that it lies `within`.

    >>> def paths_are_short(lp):
    ...     return E(lambda draw: len(draw.path.vertices), within=(0, lp.most_vertices)) <= lp.d + 1
    """
    low, high = sorted(map(rational, within))

    def checked(draw: Draw) -> fmpq:
        if not low <= (value := rational(quantity(draw))) <= high:
            raise ValueError(f"a quantity is {value}, outside its stated range [{low}, {high}], at {draw.lp}")
        return value

    return Mean(checked, low, high)


def Pr(event: Callable[[Draw], object]) -> Mean:
    """The probability that a function of a `Draw` is true. Write Pr[A | B] <= p as Pr(A and B) <= p * Pr(B).

    >>> def rarely_empty(lp):
    ...     return Pr(lambda draw: not draw.feasible_bases()) <= 0.1
    """
    return E(lambda draw: bool(event(draw)), within=(0, 1))


def _as_mean(term: Mean | Number) -> Mean:
    return term if isinstance(term, Mean) else Mean(lambda _: constant, constant := rational(term), constant)
