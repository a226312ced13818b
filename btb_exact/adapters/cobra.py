"""The adapter for cobrapy. A reaction's name stands for its net flux, which optlang splits into two variables."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import cobra

from btb_exact.adapters import optlang
from btb_exact.adapters.translation import HeldSolution, Translation
from btb_exact.adapters.versions import require_supported
from btb_exact.solver.linalg.products import by_column
from certificates import Column, Model, Row


def translate(source: Any, floats: str) -> Translation:
    if not isinstance(source, cobra.Model):
        raise TypeError(f"{type(source).__name__} is not a model: give cobrapy's Model")
    require_supported("optlang")
    split = optlang.translate(source.solver, floats)
    positions = {column.name: j for j, column in enumerate(split.model.columns)}
    pairs = {positions[r.forward_variable.name]: positions[r.reverse_variable.name] for r in source.reactions}
    model, sources = _with_net_fluxes(split.model, pairs)

    def held() -> HeldSolution:
        claim, primal, dual = split.held()
        if primal is None:
            return HeldSolution(claim)
        # The values are read as they print and subtracted exactly, so that we add no rounding.
        values = [primal[j] if k is None else Fraction(str(primal[j])) - Fraction(str(primal[k])) for j, k in sources]
        return HeldSolution(claim, values, None if dual is None else [*dual, *[0] * (len(model.rows) - len(dual))])

    return Translation(model, held)


def _with_net_fluxes(model: Model, pairs: dict[int, int]) -> tuple[Model, list[tuple[int, int | None]]]:
    """Return the model in net fluxes, and for each of its columns the one or two whose difference it is.

    A pair that occurs only as forward - reverse becomes one column. Any other stays, beside a column for its flux.
    """
    entries = by_column(model)

    def occurs_as_difference(j: int, k: int) -> bool:
        opposite = model.columns[j].cost == -model.columns[k].cost and entries[j] == {
            i: -a for i, a in entries[k].items()
        }
        crossed = any(c.lower is not None and c.upper is not None and c.lower > c.upper for c in _at(model, j, k))
        return opposite and not crossed and not model.integers & {j, k}

    merged = {j: k for j, k in pairs.items() if occurs_as_difference(j, k)}
    dropped = set(merged.values())
    kept = [j for j in range(len(model.columns)) if j not in dropped]
    moved = {j: position for position, j in enumerate(kept)}
    columns = [_difference(*_at(model, j, merged[j])) if j in merged else model.columns[j] for j in kept]
    sources = [(j, merged.get(j)) for j in kept]
    rows = [
        replace(row, coefficients={moved[j]: a for j, a in row.coefficients.items() if j in moved})
        for row in model.rows
    ]
    for j, k in pairs.items():
        if j not in merged:
            name = model.columns[j].name
            terms = {moved[j]: Fraction(1), moved[k]: Fraction(-1), len(columns): Fraction(-1)}
            rows.append(Row(f"{name} net flux", terms, Fraction(0), Fraction(0)))  # optlang's names have no spaces.
            columns[moved[j]] = replace(columns[moved[j]], name=f"{name} forward")
            columns.append(Column(name, lower=None))
            sources.append((j, k))
    integers = frozenset(moved[j] for j in model.integers)
    return replace(model, columns=tuple(columns), rows=tuple(rows), integers=integers), sources


def _at(model: Model, j: int, k: int) -> tuple[Column, Column]:
    return model.columns[j], model.columns[k]


def _difference(forward: Column, reverse: Column) -> Column:
    lower = None if forward.lower is None or reverse.upper is None else forward.lower - reverse.upper
    upper = None if forward.upper is None or reverse.lower is None else forward.upper - reverse.lower
    return replace(forward, lower=lower, upper=upper)
