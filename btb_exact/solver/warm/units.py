"""A model in other units. All factors are powers of two, so nothing is rounded and the bases stay the same."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from btb_exact.solver.linalg.rationals import convert_all, log2
from btb_exact.solver.linalg.scaling import geometric
from btb_exact.solver.warm.highs.session import FloatLP
from certificates import Column, Model, Row
from certificates.certificate import Certificate, InfeasibleCertificate, OptimalCertificate, UnboundedCertificate

_TOLERABLE_BITS = 36
"""Entries that span fewer bits than this are left to HiGHS's own scaling."""


class Units(NamedTuple):
    """Row i is multiplied by 2^rows[i], column j by 2^columns[j], and the objective by 2^objective."""

    rows: Sequence[int]
    columns: Sequence[int]
    objective: int = 0

    def apply(self, model: Model) -> Model:
        by_column, by_cost = _powers(self.columns), Fraction(2) ** self.objective
        columns = (
            replace(column, cost=column.cost * unit * by_cost, **_bounds(column, 1 / unit))
            for column, unit in zip(model.columns, by_column, strict=True)
        )
        rows = (
            Row(row.name, {j: a * (unit * by_column[j]) for j, a in row.coefficients.items()}, **_bounds(row, unit))
            for row, unit in zip(model.rows, _powers(self.rows), strict=True)
        )
        return Model(tuple(columns), tuple(rows), model.maximize, model.constant * by_cost, model.name)

    def restore(self, model: Model, certificate: Certificate) -> Certificate:
        """Turn a certificate for `apply(model)` into one for `model`."""
        by_column = dict(zip((column.name for column in model.columns), _powers(self.columns), strict=True))
        of_duals = _powers([scale - self.objective for scale in self.rows])
        by_row = dict(zip((row.name for row in model.rows), of_duals, strict=True))
        if isinstance(certificate, InfeasibleCertificate):
            return InfeasibleCertificate(_times(certificate.dual, by_row))
        if isinstance(certificate, UnboundedCertificate):
            return UnboundedCertificate(_times(certificate.primal, by_column), _times(certificate.ray, by_column))
        return OptimalCertificate(_times(certificate.primal, by_column), _times(certificate.dual, by_row))


def better_units(model: Model, lp: FloatLP) -> Units | None:
    """Return the units of geometric scaling, if the entries span a wide range and these units remove most of it.

    Otherwise the range belongs to the problem, and scaling would at best move it into the bounds and costs.
    """
    magnitudes = np.abs(lp.values)
    if magnitudes.max(initial=1) / 2**_TOLERABLE_BITS < magnitudes.min(initial=1):
        return None
    entries = [a for row in model.rows for a in row.coefficients.values()]
    kept = np.array(list(map(bool, entries)))
    if not kept.any():
        return None
    rows, columns, sizes = lp.rows[kept], lp.indices[kept], np.array(convert_all(filter(None, entries), log2))
    by_row, by_column = geometric(rows, columns, sizes, (len(model.rows), len(model.columns)))
    items: list[Row | Column] = [*model.rows, *model.columns]
    scales = zip(items, [*by_row, *-by_column], strict=True)
    bounds = [(log2(bound), scale) for item, scale in scales for bound in (item.lower, item.upper) if bound]
    costs = [(log2(column.cost), by_column[j]) for j, column in enumerate(model.columns) if column.cost]
    # For the matrix, the bounds and the costs: a row of sizes above a row of what scaling adds to them.
    parts = [np.array([sizes, by_row[rows] + by_column[columns]])]
    parts += [np.array(pairs or [(0, 0)]).T for pairs in (bounds, costs)]
    gain = sum(np.ptp(part[0]) - np.ptp(part.sum(axis=0)) for part in parts)
    before, after = np.ptp(sizes), np.ptp(parts[0].sum(axis=0))
    if gain < max(before, _TOLERABLE_BITS) / 2 or after > _TOLERABLE_BITS + before / 8:
        return None
    # Scaling all rows up and all columns down leaves the matrix alone, and is used to bring the bounds near one.
    shift, cost_size = (round(np.median(part.sum(axis=0))) for part in parts[1:])
    return Units((by_row - shift).tolist(), (by_column + shift).tolist(), -cost_size - shift)


def _powers(exponents: Sequence[int]) -> list[Fraction]:
    return [Fraction(2) ** exponent for exponent in exponents]


def _bounds(item: Row | Column, factor: Fraction) -> dict[str, Any]:
    return {side: None if (bound := getattr(item, side)) is None else bound * factor for side in ("lower", "upper")}


def _times(vector: Mapping[str, Fraction], factors: Mapping[str, Fraction]) -> dict[str, Fraction]:
    return {name: value * factors[name] for name, value in vector.items()}
