"""HiGHS as a source of proposals. It gets our parsed model, rounded to doubles, and nothing it says is trusted."""

from typing import NamedTuple

import highspy
import numpy as np

from btb_exact.solver.basis import Basis
from btb_exact.solver.control import announce, checkpoint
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
)
from certificates.model import Model

__all__ = ["Proposal", "load", "propose", "run"]

_TIGHTEST_TOLERANCE = 1e-10
_LEAST_HEAD_START = 1500
_TINY = 2500
"""Rows, columns and nonzeros in all."""
_MODEST = 100_000
"""Nonzeros. Up to here, refinement can as well solve a badly scaled model from wherever HiGHS gets to."""
_DENSE = 0.05
_LONG_ROWS = 300
_LIGHT_PRESOLVE = 2


class Proposal(NamedTuple):
    looks_optimal: bool
    basis: Basis | None
    looks_unsolvable: bool = False
    """HiGHS calls the model infeasible or unbounded, or its interior point method diverges."""


def load(model: Model) -> highspy.Highs | None:
    """A silent HiGHS that holds the model, or None if it refuses the numbers."""
    return open_highs(rounded(model))


def propose(model: Model, may_race: bool = True) -> Proposal:
    announce("HiGHS")
    lp = rounded(model)
    if badly_scaled := is_badly_scaled(lp):
        lp = equilibrated(lp)
    checkpoint()
    highs = _solve(lp, may_stall=badly_scaled and len(lp.values) <= _MODEST, may_race=may_race)
    checkpoint()
    if highs is None:
        return Proposal(False, None)
    if not is_optimal(highs):
        if highs.getInfo().ipm_iteration_count > 0:  # The interior point method has won, with no optimum.
            return Proposal(False, None, looks_unsolvable=True)
        return Proposal(False, basis_of(highs), has_verdict(highs) and not badly_scaled)
    basis, info = basis_of(highs), highs.getInfo()
    if max(info.max_primal_infeasibility, info.max_dual_infeasibility) > _TIGHTEST_TOLERANCE:
        # From an optimal basis, tighter tolerances cost a few float pivots and often spare a round of refinement.
        configure(
            highs,
            primal_feasibility_tolerance=_TIGHTEST_TOLERANCE,
            dual_feasibility_tolerance=_TIGHTEST_TOLERANCE,
            simplex_iteration_limit=1000 + len(model.rows),
            **restart_options(lp),
        )
        if run(highs):
            basis = basis_of(highs)
        checkpoint()
    return Proposal(True, basis)


def _solve(lp: FloatLP, may_stall: bool, may_race: bool) -> highspy.Highs | None:
    """Iteration limits end a stall at the same basis on every machine. Refinement goes on from there."""
    if (is_tiny := lp.variables + len(lp.values) <= _TINY) or may_stall:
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
    head_start = max(_LEAST_HEAD_START, len(lp.row_lower) // 2)
    return race(simplex, lambda: open_highs(lp, solver="ipm", ipm_iteration_limit=300, **options), head_start)


def _presolve_options(lp: FloatLP) -> dict[str, str | float]:
    """Presolve compares the columns that share a row. Where rows are long, that costs far more than the solve."""
    entries = len(lp.values)
    if entries >= _DENSE * len(lp.costs) * len(lp.row_lower):
        return {"presolve": "off"}
    if (np.diff(lp.starts) ** 2).sum() > _LONG_ROWS * entries:
        return {"presolve_mode": _LIGHT_PRESOLVE}  # A HiGHS without this option ignores it.
    return {}
