"""The reduction of a model to the paper's form, max c.x with A x <= b, x >= 0 and row norms at most 1, and back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from flint import fmpq

from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import checkpoint
from btb_exact.solver.linalg.matrix import ONE, ZERO, Matrix, SparseVector
from btb_exact.solver.linalg.rationals import ceil_log2, power_of_two, to_fmpq, to_fraction
from btb_exact.solver.simplex.walk import Data
from certificates.model import Model


class Origin(NamedTuple):
    """The bound of the model that a constraint of the book form stands for."""

    kind: str
    """"row" or "column"."""
    position: int
    side: str
    """"lower" or "upper"; "positive" or "negative" for the two parts of a free column."""


@dataclass(frozen=True, eq=False)
class BookForm:
    """Model column j is offsets[j] plus or minus its book columns; book row i is a model constraint times factors[i].

    `origins` has one entry per constraint: the n rows, then the bounds of the d columns.
    """

    model: Model
    matrix: Matrix
    b: list[fmpq]
    c: list[fmpq]
    origins: list[Origin]
    factors: list[fmpq]
    offsets: list[fmpq]

    @cached_property
    def data(self) -> Data:
        """The unperturbed objective and right-hand side."""
        return Data(self.c, self.b + [ZERO] * len(self.c))

    def label(self, constraint: int) -> str:
        """Return the constraint in the user's names, such as "row:timber:upper"."""
        kind, position, side = self.origins[constraint]
        return f"{kind}:{(self.model.rows if kind == 'row' else self.model.columns)[position].name}:{side}"

    def point(self, x: SparseVector) -> dict[str, Fraction]:
        """Return a point of the book form, keyed by book column, as the model's nonzero values."""
        return self._by_column(x, list(self.offsets))

    def direction(self, x: SparseVector) -> dict[str, Fraction]:
        return self._by_column(x, [ZERO] * len(self.offsets))

    def duals(self, multipliers: SparseVector) -> dict[str, Fraction]:
        """Translate multipliers, keyed by constraint, to the model's nonzero row duals in its own sense."""
        duals = [ZERO] * len(self.model.rows)
        for i, multiplier in multipliers.items():
            if self.origins[i].kind == "row":
                duals[self.origins[i].position] += multiplier * self.factors[i]
        sense = 1 if self.model.maximize else -1
        return {row.name: to_fraction(sense * y) for row, y in zip(self.model.rows, duals, strict=True) if y}

    def model_basis(self, tight: Iterable[int]) -> Basis:
        """Translate a basis of tight constraints to statuses. A free column is nonbasic if both its parts are zero."""
        at = {self.origins[constraint] for constraint in tight}

        def status(kind: str, position: int, is_fixed: bool = False) -> Status:
            if (kind, position, "upper") in at:
                return Status.UPPER
            is_zero = (kind, position, "positive") in at and (kind, position, "negative") in at
            return Status.LOWER if (kind, position, "lower") in at or is_zero or is_fixed else Status.BASIC

        kept = {origin.position for origin in self.origins if origin.kind == "column"}
        columns = tuple(status("column", j, is_fixed=j not in kept) for j in range(len(self.model.columns)))
        return Basis(columns, tuple(status("row", i) for i in range(len(self.model.rows))))

    def _by_column(self, x: SparseVector, values: list[fmpq]) -> dict[str, Fraction]:
        for j, value in x.items():
            origin = self.origins[self.matrix.height + j]
            values[origin.position] += _sign(origin) * value
        return {column.name: to_fraction(v) for column, v in zip(self.model.columns, values, strict=True) if v}


def to_book_form(model: Model) -> BookForm:
    """Shift or flip each column to a bound, split free ones, and write every other finite bound as a scaled row."""
    bounds, offsets = _substitute_columns(model)
    parts: list[list[tuple[int, int]]] = [[] for _ in model.columns]
    for j, origin in enumerate(bounds):
        parts[origin.position].append((j, _sign(origin)))

    rows: list[SparseVector] = []
    b, factors, origins = [], [], []
    multiples, shifted = _Multiples(), {j for j, offset in enumerate(offsets) if offset}
    for position, row in enumerate(model.rows):
        checkpoint()
        original = row.coefficients
        keys = multiples.register(original.values())
        terms = [(k, key * sign) for j, key in zip(original, keys, strict=True) if key for k, sign in parts[j]]
        columns, signed_keys = zip(*terms, strict=True) if terms else ((), ())
        shift = sum((to_fmpq(original[j]) * offsets[j] for j in shifted.intersection(original)), ZERO)
        exponent = multiples.norm_exponent(signed_keys or keys)
        for side, bound, sign in (("upper", row.upper, 1), ("lower", row.lower, -1)):
            if bound is not None:
                scaled = multiples.scaled_by(sign, -exponent)
                rows.append(dict(zip(columns, map(scaled.__getitem__, signed_keys), strict=True)))
                b.append((to_fmpq(bound) - shift) * scaled.factor)
                factors.append(scaled.factor)
                origins.append(Origin("row", position, side))
    for j, (_, position, side) in enumerate(bounds):
        if side == "lower" and (upper := model.columns[position].upper) is not None:
            rows.append({j: ONE})
            b.append(to_fmpq(upper) - offsets[position])
            factors.append(ONE)
            origins.append(Origin("column", position, "upper"))

    sense = 1 if model.maximize else -1
    c = [sense * _sign(origin) * to_fmpq(model.columns[origin.position].cost) for origin in bounds]
    return BookForm(model, Matrix(rows, len(bounds)), b, c, origins + bounds, factors, offsets)


def _substitute_columns(model: Model) -> tuple[list[Origin], list[fmpq]]:
    bounds, offsets = [], []
    for position, column in enumerate(model.columns):
        if column.lower is not None:
            offsets.append(to_fmpq(column.lower))
            sides = [] if column.lower == column.upper else ["lower"]
        elif column.upper is not None:
            offsets.append(to_fmpq(column.upper))
            sides = ["upper"]
        else:
            offsets.append(ZERO)
            sides = ["positive", "negative"]
        bounds += [Origin("column", position, side) for side in sides]
    return bounds, offsets


def _sign(bound: Origin) -> int:
    return 1 if bound.side in ("lower", "positive") else -1


class _Products(dict[int, fmpq]):
    """The numbers of `_Multiples` times one factor, each computed when first asked for."""

    def __init__(self, numbers: list[fmpq], factor: fmpq) -> None:
        self._numbers, self.factor = numbers, factor

    def __missing__(self, key: int) -> fmpq:
        self[key] = product = self._numbers[key] * self.factor if key > 0 else -self._numbers[-key] * self.factor
        return product


class _Multiples:
    """A model has few distinct coefficients, so each is converted and scaled once, and the result is shared.

    A number is known by a key. The opposite key stands for the opposite number, and 0 for zero.
    """

    def __init__(self) -> None:
        self._keys: dict[tuple[int, int], int] = {(0, 1): 0}
        self._numbers, self._squares = [ZERO], [ZERO]
        self._scaled: dict[tuple[int, int], _Products] = {}

    def register(self, coefficients: Iterable[Fraction]) -> list[int]:
        keys = [self._keys.setdefault(a.as_integer_ratio(), len(self._keys)) for a in coefficients]
        new = list(islice(reversed(self._keys), len(self._keys) - len(self._numbers)))
        for ratio in reversed(new):
            self._numbers.append(number := fmpq(*ratio))
            self._squares.append(number * number)
        return keys

    def norm_exponent(self, keys: Sequence[int]) -> int:
        """Return the exponent of the least power of two at or above the Euclidean norm, or 0 for an empty row."""
        square = sum(map(self._squares.__getitem__, map(abs, keys)), ZERO)
        return -(-ceil_log2(square) // 2) if square else 0

    def scaled_by(self, sign: int, exponent: int) -> _Products:
        if (sign, exponent) not in self._scaled:
            self._scaled[sign, exponent] = _Products(self._numbers, sign * power_of_two(exponent))
        return self._scaled[sign, exponent]
