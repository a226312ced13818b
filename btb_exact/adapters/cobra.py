"""The adapter for cobrapy. A reaction's name stands for its net flux, which optlang splits into two variables."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from btb_exact.adapters import optlang
from btb_exact.adapters.objects import require_supported
from btb_exact.adapters.translation import Translation
from btb_exact.solver.linalg.products import by_column
from certificates import Column, Model, Row


def translate(source: Any, floats: str) -> Translation:
    require_supported("optlang")
    split = optlang.translate(source.solver, floats)
    positions = {column.name: j for j, column in enumerate(split.model.columns)}
    pairs = {positions[r.forward_variable.name]: positions[r.reverse_variable.name] for r in source.reactions}
    model, sources = _with_net_fluxes(split.model, pairs)

    def solution() -> tuple[list[Any], list[Any]]:
        primal, dual = split.solution()
        # The values are read as they print and subtracted exactly, so that we add no rounding.
        exact = [Fraction(str(value)) for value in primal]
        values = [primal[j] if k is None else exact[j] - exact[k] for j, k in sources] if primal else []
        return values, [*dual, *[0] * (len(model.rows) - len(split.model.rows))]

    return Translation(model, split.status, solution)


def _with_net_fluxes(model: Model, pairs: dict[int, int]) -> tuple[Model, list[tuple[int, int | None]]]:
    """Return the model in net fluxes, and for each of its columns the one or two whose difference it is.

    A pair that occurs only as forward - reverse becomes one column. Any other stays, beside a column for its flux.
    """
    entries, rows, columns = by_column(model), list(model.rows), dict(enumerate(model.columns))
    sources: dict[int, tuple[int, int | None]] = {j: (j, None) for j in columns}
    for j, k in pairs.items():
        forward, reverse = columns[j], columns[k]
        opposite = forward.cost == -reverse.cost and entries[j] == {i: -a for i, a in entries[k].items()}
        crossed = any(c.lower is not None and c.upper is not None and c.lower > c.upper for c in (forward, reverse))
        if opposite and not crossed and not model.integers & {j, k}:
            lower = None if forward.lower is None or reverse.upper is None else forward.lower - reverse.upper
            upper = None if forward.upper is None or reverse.lower is None else forward.upper - reverse.lower
            columns[j], sources[j] = replace(forward, lower=lower, upper=upper), (j, k)
            del columns[k]
        else:
            net = len(sources)
            columns[j] = replace(forward, name=f"{forward.name} forward")  # optlang's names have no spaces.
            columns[net], sources[net] = Column(forward.name, lower=None), (j, k)
            terms = {j: Fraction(1), k: Fraction(-1), net: Fraction(-1)}
            rows.append(Row(f"{forward.name} net flux", terms, Fraction(0), Fraction(0)))
    moved = {j: position for position, j in enumerate(columns)}
    rows = [replace(r, coefficients={moved[j]: a for j, a in r.coefficients.items() if j in moved}) for r in rows]
    integers = frozenset(moved[j] for j in model.integers)
    merged = replace(model, columns=tuple(columns.values()), rows=tuple(rows), integers=integers)
    return merged, [sources[j] for j in columns]
