"""Polyhedra A x <= b, and the enumeration of their bases by brute force. None of this uses the solver."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

Number = int | float | Fraction | fmpq
Vector = Sequence[fmpq]
Basis = frozenset[int]
Affine = tuple[fmpq, fmpq]
"""An affine function of t, such as a multiplier for z + t·c, given by its value at t = 0 and its slope."""


def rational(number: Number) -> fmpq:
    """Convert a user's number. A float stands for the decimal that it prints as, so 0.9 is 9/10."""
    if isinstance(number, fmpq | fmpz | int):
        return fmpq(number)
    try:
        return fmpq(*Fraction(str(number)).as_integer_ratio())
    except ValueError:
        raise ValueError(f"expected a finite int, float, Fraction or fmpq, not {number!r}") from None


def vector(*entries: int | str | fmpq) -> list[fmpq]:
    return [fmpq(entry) for entry in entries]


def unit(dimension: int, axis: int, sign: int = 1) -> list[fmpq]:
    return [fmpq(sign * (j == axis)) for j in range(dimension)]


def dot(left: Vector, right: Vector) -> fmpq:
    return sum((a * b for a, b in zip(left, right, strict=True)), fmpq(0))


def show(entries: Vector) -> str:
    return f"({', '.join(map(str, entries))})"


def window(lines: Iterable[Affine], t1: fmpq, t2: fmpq, level: fmpq | int = 0) -> tuple[fmpq, fmpq] | None:
    """Return the part of [t1, t2] on which every function is at least `level`, or None if there is no such part."""
    for start, slope in lines:
        if slope > 0:
            t1 = max(t1, (level - start) / slope)
        elif slope < 0:
            t2 = min(t2, (level - start) / slope)
        if t1 > t2 or (not slope and start < level):
            return None
    return t1, t2


@dataclass(frozen=True, eq=False)
class Polyhedron:
    """The set `rows`·x <= `b`. That right-hand side is unperturbed, and methods take the perturbed one as `rhs`.

    >>> print(Polyhedron.of([[-1, 0], [0, -1], [0.6, 0.8]], [0, 0, 1]))
    A = ((-1, 0), (0, -1), (3/5, 4/5)), b = (0, 0, 1)
    """

    name: str
    rows: Sequence[Vector]
    b: Vector

    @staticmethod
    def of(rows: Iterable[Iterable[Number]], b: Iterable[Number], name: str = "your polyhedron") -> "Polyhedron":
        """Build a polyhedron from lists or arrays of ordinary numbers. The rows are not scaled."""
        shape = Polyhedron(name, [list(map(rational, row)) for row in rows], list(map(rational, b)))
        is_system = len(shape.b) == shape.n >= 2 and len(set(map(len, shape.rows))) == 1
        if not (is_system and 0 < shape.matrix.rank() == shape.d):
            raise ValueError(f"{name} needs two or more rows of one length, a b for each, and independent columns")
        return shape

    @property
    def n(self) -> int:
        return len(self.rows)

    @property
    def d(self) -> int:
        return len(self.rows[0])

    @property
    def most_vertices(self) -> int:
        """McMullen's upper bound. It bounds the feasible bases too, as a perturbed set is almost surely simple."""
        n, d = self.n, self.d
        return math.comb(n - (d + 1) // 2, d // 2) + math.comb(n - d // 2 - 1, (d + 1) // 2 - 1)

    def __str__(self) -> str:
        return f"A = ({', '.join(map(show, self.rows))})" + (f", b = {show(self.b)}" if self.b else "")

    @cached_property
    def matrix(self) -> fmpq_mat:
        return self.submatrix(range(self.n))

    def submatrix(self, indices: Iterable[int]) -> fmpq_mat:
        return fmpq_mat([list(self.rows[i]) for i in sorted(indices)])

    @cached_property
    def inverses(self) -> dict[Basis, fmpq_mat]:
        """Map every basis to the inverse of its rows, taken in ascending order."""
        squares = ((frozenset(rows), self.submatrix(rows)) for rows in itertools.combinations(range(self.n), self.d))
        return {basis: square.inv() for basis, square in squares if square.det()}

    def point(self, basis: Basis, rhs: Vector) -> list[fmpq]:
        return list(self.submatrix(basis).solve(fmpq_mat([[rhs[i]] for i in sorted(basis)])).entries())

    def slacks(self, basis: Basis, rhs: Vector) -> list[fmpq]:
        point = self.point(basis, rhs)
        return [side - dot(row, point) for row, side in zip(self.rows, rhs, strict=True)]

    def combination(self, weights: Vector) -> list[fmpq]:
        """Return Aᵀ times the weights."""
        return list((fmpq_mat([list(weights)]) * self.matrix).entries())

    def multipliers(self, basis: Basis, objective: Vector) -> list[fmpq]:
        return list((fmpq_mat([list(objective)]) * self.inverses[basis]).entries())

    def lines(self, basis: Basis, z: Vector, c: Vector) -> list[Affine]:
        return list(zip(*(fmpq_mat([list(z), list(c)]) * self.inverses[basis]).tolist(), strict=True))

    def least_slacks(self, samples: Sequence[Vector], bases: Iterable[Basis] | None = None) -> list[dict[Basis, fmpq]]:
        """For each right-hand side, map its feasible bases to the least slack of a row outside the basis."""
        scaled, denominator = fmpq_mat([list(rhs) for rhs in samples]).numer_denom()
        found: list[dict[Basis, fmpq]] = [{} for _ in samples]
        for basis in self.inverses if bases is None else bases:
            weights, scale = self._slack_maps[basis]
            for feasible, slacks in zip(found, (scaled * weights).tolist(), strict=True):
                if (least := min(slacks)) >= 0:
                    feasible[basis] = fmpq(least, denominator * scale)
        return found

    def feasible_bases(self, rhs: Vector) -> dict[Basis, fmpq]:
        return self.least_slacks([rhs])[0]

    def shadow_bases(self, rhs: Vector, z: Vector, c: Vector, t1: fmpq, t2: fmpq) -> list[Basis]:
        """List the feasible bases that are optimal for z + t·c somewhere in [t1, t2], in the order of t."""
        windows = ((window(self.lines(basis, z, c), t1, t2), basis) for basis in self.feasible_bases(rhs))
        return [basis for _, basis in sorted((span, basis) for span, basis in windows if span is not None)]

    @cached_property
    def _slack_maps(self) -> dict[Basis, tuple[fmpz_mat, fmpz]]:
        return {basis: self._slack_map(basis).numer_denom() for basis in self.inverses}

    def _slack_map(self, basis: Basis) -> fmpq_mat:
        """Return the matrix that takes a right-hand side, as a row, to the slacks outside the basis."""
        outside = [i for i in range(self.n) if i not in basis]
        rates = (-self.submatrix(outside) * self.inverses[basis]).transpose()
        through_point = dict(zip(sorted(basis), rates.tolist(), strict=True))
        return fmpq_mat([through_point[i] if i in basis else [fmpq(i == j) for j in outside] for i in range(self.n)])
