"""HiGHS as a source of proposals. It gets our parsed model, rounded to doubles, and nothing it says is trusted."""

from typing import NamedTuple

import highspy
import numpy as np

from btb_exact.solver.basis import Basis
from btb_exact.solver.control import checkpoint, log, step
from btb_exact.solver.warm.highs.race import race
from btb_exact.solver.warm.highs.rounding import equilibrated, is_badly_scaled, rounded
from btb_exact.solver.warm.highs.session import (
    FloatLP,
    basis_of,
    configure,
    has_verdict,
    is_optimal,
    open_highs,
    restart_options,
    run,
    run_briefly,
    status_of,
)
from certificates.model import Model

__all__ = ["Proposal", "load", "propose", "run"]

_TIGHTEST_TOLERANCE = 1e-10  # HiGHS accepts no smaller one.
_TINY_LP = 2500
"""An LP with no more rows, columns and nonzeros than this, in all, gets neither presolve nor a race."""
_MODEST = 100_000
"""Up to this many nonzeros, refinement can as well solve a badly scaled model from wherever HiGHS gets to."""
_DENSE = 0.05  # From this density on, presolve is off.
_LONG_ROWS = 300  # Presolve is light if the average entry lies in a row longer than this.
_LIGHT_PRESOLVE = 2


class Proposal(NamedTuple):
    looks_optimal: bool
    basis: Basis | None
    looks_unsolvable: bool = False
    """HiGHS calls the model infeasible or unbounded, or its interior point method diverges."""


def load(model: Model) -> highspy.Highs | None:
    """Return a silent HiGHS that holds the model, or None if it refuses the numbers."""
    return open_highs(rounded(model))


def propose(lp: FloatLP, may_race: bool = True) -> Proposal:
    """Solve in doubles. Without `may_race`, only the simplex method runs."""
    with step("HiGHS", "it proposes a basis in doubles"):
        if badly_scaled := is_badly_scaled(lp):
            lp = equilibrated(lp)
        highs = _solve(lp, may_stall=badly_scaled and len(lp.values) <= _MODEST, may_race=may_race)
        checkpoint()
        if highs is None:
            return Proposal(looks_optimal=False, basis=None)
        log("its answer is %s", status_of(highs))
        if is_optimal(highs):
            return Proposal(looks_optimal=True, basis=_polished(highs, lp))
        if highs.getInfo().ipm_iteration_count > 0:  # The interior point method has won, with no optimum.
            return Proposal(looks_optimal=False, basis=None, looks_unsolvable=True)
        is_refuted = has_verdict(highs) and not badly_scaled
        return Proposal(looks_optimal=False, basis=basis_of(highs), looks_unsolvable=is_refuted)


def _polished(highs: highspy.Highs, lp: FloatLP) -> Basis | None:
    """Go on at the tightest tolerances, which often spares a round of refinement. It is worth only a few pivots."""
    basis, info = basis_of(highs), highs.getInfo()
    if max(info.max_primal_infeasibility, info.max_dual_infeasibility) <= _TIGHTEST_TOLERANCE:
        return basis
    configure(
        highs,
        primal_feasibility_tolerance=_TIGHTEST_TOLERANCE,
        dual_feasibility_tolerance=_TIGHTEST_TOLERANCE,
        simplex_iteration_limit=200 + max(info.simplex_iteration_count, 50 * info.ipm_iteration_count) // 8,
        **restart_options(lp),
    )
    with step("tighter tolerances", "the basis has small violations"):
        is_better = run(highs)
        log("%d pivots, %s", highs.getInfo().simplex_iteration_count, status_of(highs))
    checkpoint()
    return basis_of(highs) if is_better else basis


def _solve(lp: FloatLP, may_stall: bool, may_race: bool) -> highspy.Highs | None:
    """Run HiGHS. Iteration limits end a stall at the same basis on every machine, and refinement goes on from there."""
    if (is_tiny := lp.variables + len(lp.values) <= _TINY_LP) or may_stall:
        highs = open_highs(
            lp, presolve="off", simplex_iteration_limit=500 + (lp.variables // 2 if may_stall else 2 * lp.variables)
        )
        if highs is not None:
            (run_briefly if is_tiny else run)(highs)
        return highs
    options = _presolve_options(lp) | {"simplex_iteration_limit": 10_000 + 20 * lp.variables}
    if (simplex := open_highs(lp, **options)) is None:
        return None
    if not may_race:
        run(simplex)
        return simplex
    return race(lp, simplex, lambda: open_highs(lp, solver="ipm", ipm_iteration_limit=300, **options))


def _presolve_options(lp: FloatLP) -> dict[str, str | float]:
    """Presolve compares the columns that share a row. Where rows are long, that costs far more than the solve."""
    entries = len(lp.values)
    if entries >= _DENSE * len(lp.costs) * len(lp.row_lower):
        return {"presolve": "off"}
    if (np.diff(lp.starts) ** 2).sum() > _LONG_ROWS * entries:
        return {"presolve_mode": _LIGHT_PRESOLVE}  # A HiGHS without this option ignores it.
    return {}
