"""HiGHS's simplex and interior point methods side by side, as in a concurrent optimiser, but with a fixed winner.

The winner is the method that needs less work, by counts that are the same on every machine. A method is stopped only
once it has lost whatever the other does next. Their speeds thus decide how long the race takes, and never its outcome.

The wait for the loser is short as long as the counts are in step with time. So a pivot and a step of the interior point
method are each weighted by what they cost on a matrix of this shape.
"""

import math
from collections.abc import Callable

import highspy

from btb_exact.solver.control import announce, log
from btb_exact.solver.warm.highs.session import FloatLP, Job, has_verdict

_LEAST_HEAD_START = 800  # A simplex run that ends within this many pivots always wins.
_FEW_PIVOTS = 100  # So many pivots with no crossover mean that the interior point method has diverged.
_DELAY = 0.05
"""The *rival*, which is the interior point method, is set up after this many seconds. Most small models end sooner."""


def steps_per_pivot(lp: FloatLP) -> float:
    """Return what a pivot costs in steps, to within a factor of four on most public models.

    A *step* is one iteration of the linear solver inside the interior point method, and reads the whole matrix. A pivot
    reads a row and a column of it, and passes over vectors several times.
    """
    entries, (shorter, longer) = len(lp.values), sorted((len(lp.costs), len(lp.row_lower)))
    return max(1, 16 * (longer + entries / max(shorter, 1)) / (longer + entries / 4))


def race(lp: FloatLP, simplex: highspy.Highs, open_rival: Callable[[], highspy.Highs | None]) -> highspy.Highs:
    """Return the winner. A simplex run that ends within its head start need not wait at all."""
    rate = steps_per_pivot(lp)
    # A run with few pivots for its size stays hypersparse, and such pivots cost next to nothing.
    head_start = max(_LEAST_HEAD_START, min(len(lp.costs), len(lp.row_lower)) / 2)
    jobs = [pivoting := Job(simplex)]
    try:
        pivoting.start()
        pivoting.finished.wait(_DELAY)
        if _final_pivots(pivoting) <= head_start or (rival := open_rival()) is None:
            pivoting.wait()
            return simplex
        jobs.append(interior := Job(rival))

        def allowance() -> float:
            """Return the pivots within which the simplex method wins. The number never falls."""
            return max(head_start, interior.inner_steps / rate + interior.pivots)

        def tell() -> None:
            announce(f"HiGHS: {pivoting.pivots:,} pivots, and {interior.iterations} interior point iterations")

        interior.should_stop = lambda: _final_pivots(pivoting) <= allowance() or _has_diverged(interior)
        pivoting.should_stop = lambda: _has_ended(interior) and pivoting.pivots > allowance()
        interior.start()
        pivoting.wait(tell)
        if _final_pivots(pivoting) > allowance():
            interior.wait(tell)
        log("the simplex method made %d pivots, and wins with up to %d", pivoting.pivots, allowance())
        return rival if _has_ended(interior) and _final_pivots(pivoting) > allowance() else simplex
    finally:
        for job in jobs:
            job.cancel()


def _final_pivots(simplex: Job) -> float:
    return simplex.pivots if simplex.finished.is_set() and has_verdict(simplex.highs) else math.inf


def _has_ended(interior: Job) -> bool:
    """Whether the interior point method has an answer, or at least a sign that there is no optimum."""
    return interior.finished.is_set() and (has_verdict(interior.highs) or _has_diverged(interior))


def _has_diverged(interior: Job) -> bool:
    """Where the iterates diverge, HiGHS skips the crossover and starts pivoting from scratch."""
    return interior.pivots >= _FEW_PIVOTS and not interior.highs.getInfo().crossover_iteration_count
