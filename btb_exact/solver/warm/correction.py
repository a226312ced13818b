"""The correction LP: the step from a basis to the optimum, magnified so that doubles can see what is left to mend."""

from typing import NamedTuple

import numpy as np

from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import log, spend
from btb_exact.solver.linalg.scaling import Floats, Integers
from btb_exact.solver.warm.highs.session import (
    FloatLP,
    basis_of,
    has_verdict,
    open_highs,
    restart_options,
    run,
    set_basis,
    status_of,
)
from btb_exact.solver.warm.residuals import Residuals

NO_VARIABLE = -1

_LEAST_PIVOTS, _PIVOTS_PER_VIOLATION = 300, 10
_DUAL, _PRIMAL = 1, 4
"""HiGHS's numbers for its simplex methods."""


class Equations(NamedTuple):
    """Row i says that the change of variable `row_variables[i]` is a sum over the changes of the `column_variables`.

    A row with NO_VARIABLE sums to zero. Entries come by rows, and each variable is measured in its `units`.
    """

    row_variables: Integers
    column_variables: Integers
    rows: Integers
    columns: Integers
    values: Floats
    units: Floats
    is_scaled: bool = True


def correct(
    basis: Basis, residuals: Residuals, equations: Equations, cutoff: float, share: float
) -> tuple[Basis | None, bool]:
    """Return the basis at which HiGHS ends, and whether it calls the correction LP infeasible or unbounded.

    Bounds beyond `cutoff` are dropped, and costs are cut to it. HiGHS gets some pivots for each violation, and as many
    more as `share` units of work pay for.
    """
    rows, columns = equations.row_variables, equations.column_variables
    with np.errstate(all="ignore"):
        below, above, costs = _in_units(residuals, equations.units, columns)
    if not (np.isfinite(equations.values).all() and (below <= above).all()) or np.isnan(costs).any():
        return None, False
    # The entry after the last serves NO_VARIABLE.
    below = np.append(np.where(below < -cutoff, -np.inf, below), 0.0)
    above = np.append(np.where(above > cutoff, np.inf, above), 0.0)
    lp = FloatLP(
        maximize=False,
        costs=np.clip(costs, -cutoff, cutoff),
        column_lower=below[columns],
        column_upper=above[columns],
        row_lower=below[rows],
        row_upper=above[rows],
        starts=np.searchsorted(equations.rows, np.arange(len(rows) + 1)),
        indices=equations.columns,
        values=equations.values,
    )
    statuses = [*basis.columns, *basis.rows, Status.LOWER]
    start = Basis(tuple(statuses[k] for k in columns.tolist()), tuple(statuses[k] for k in rows.tolist()))
    most = _LEAST_PIVOTS + min(2 * lp.variables, _PIVOTS_PER_VIOLATION * residuals.violations + share / lp.pivot_work)
    found, looks_unsolvable = _pivot_from(start, lp, equations.is_scaled, int(most))
    if found is None:
        return None, looks_unsolvable
    for variable, status in zip([*columns.tolist(), *rows.tolist()], found.columns + found.rows, strict=True):
        statuses[variable] = status
    width = len(basis.columns)
    for i in np.flatnonzero(rows == NO_VARIABLE).tolist():
        if found.rows[i] is Status.BASIC:  # It has the same column as the row's own variable, but for the sign.
            statuses[width + i] = Status.BASIC
    return Basis(tuple(statuses[:width]), tuple(statuses[width:-1])), looks_unsolvable


def _pivot_from(start: Basis, lp: FloatLP, is_scaled: bool, most: int) -> tuple[Basis | None, bool]:
    """When HiGHS breaks down it leaves no basis. The primal method may then do better, or else a part of the way."""
    options = restart_options(lp) | {"presolve": "off"} | ({"simplex_scale_strategy": 0} if is_scaled else {})
    for strategy, pivots in (_DUAL, most), (_PRIMAL, most), (_DUAL, most // 8), (_DUAL, most // 64):
        if (highs := open_highs(lp, simplex_strategy=strategy, simplex_iteration_limit=pivots, **options)) is None:
            break
        set_basis(highs, start)
        looks_unsolvable = not run(highs) and has_verdict(highs)
        pivots_made = highs.getInfo().simplex_iteration_count
        spend(len(lp.values) + 5 * lp.variables + lp.pivot_work * (pivots_made if pivots_made > 0 else pivots / 8))
        log("HiGHS: %d pivots, %s", pivots_made, status_of(highs))
        if (found := basis_of(highs)) is not None:
            return found, looks_unsolvable
    return None, False


def _in_units(residuals: Residuals, units: Floats, columns: Integers) -> tuple[Floats, Floats, Floats]:
    """Return the bounds and costs, scaled so that the worst violation of each kind, or else a typical value, is one."""
    below, above = np.array(residuals.below) / units, np.array(residuals.above) / units
    costs = (np.array(residuals.reduced_costs) * units)[columns]
    wrong_costs = np.where(costs < 0, -costs * (above[columns] > 0), costs * (below[columns] < 0))
    step = _worst_or_typical(np.maximum(below, -above), np.concatenate([below, above]))
    return below / step, above / step, costs / _worst_or_typical(wrong_costs, costs)


def _worst_or_typical(violations: Floats, values: Floats) -> float:
    if (worst := violations.max(initial=0)) > 0:
        return float(worst)
    sizes = np.sort(np.abs(values[np.isfinite(values) & (values != 0)]))
    return float(sizes[len(sizes) // 2]) if len(sizes) else 1.0
