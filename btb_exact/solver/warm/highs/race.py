"""The simplex and the interior point method side by side. Counts of work name the winner, so no clock does.

The simplex method wins if it ends within its allowance: a head start, or what the rival's work is worth in pivots,
whichever is more. Each is stopped only once it has lost whatever the other does next. Their speeds thus decide
how long the race takes, and never its outcome.
"""

import math
from collections.abc import Callable

import highspy

from btb_exact.solver.control import announce
from btb_exact.solver.warm.highs.session import Job, has_verdict, is_optimal

_STEPS_PER_PIVOT = 5
"""Between 0.2 and 8 on public models. Where it is low, pivots are also few, and the head start settles the race."""
_DISTRUST = 3
"""A sign of no optimum has no basis and may be false, so the simplex method gets longer to answer it."""
_FEW_PIVOTS = 100
_DELAY = 0.05
"""Seconds before the rival is set up, which spares most small models the trouble."""


def race(simplex: highspy.Highs, open_rival: Callable[[], highspy.Highs | None], head_start: int) -> highspy.Highs:
    jobs = [first := Job(simplex)]
    try:
        first.start()
        first.finished.wait(_DELAY)
        if _final_pivots(first) <= head_start or (rival := open_rival()) is None:
            first.wait()
            return simplex

        def allowance(second: Job) -> float:
            return max(head_start, _work(second))

        jobs.append(second := Job(rival))
        second.should_stop = lambda: _final_pivots(first) <= allowance(second) or _has_given_up(second)
        first.should_stop = lambda: _has_won(second) and first.pivots > allowance(second)
        second.start()

        def tell() -> None:
            announce(f"HiGHS: {first.pivots:,} pivots, and {second.iterations} interior point iterations")

        first.wait(tell)
        if _final_pivots(first) > allowance(second):
            second.wait(tell)
        return rival if _has_won(second) and _final_pivots(first) > allowance(second) else simplex
    finally:
        for job in jobs:
            job.cancel()


def _final_pivots(simplex: Job) -> float:
    return simplex.pivots if simplex.finished.is_set() and has_verdict(simplex.highs) else math.inf


def _has_won(interior: Job) -> bool:
    """Unless the simplex method needs less."""
    return interior.finished.is_set() and (has_verdict(interior.highs) or _has_given_up(interior))


def _has_given_up(interior: Job) -> bool:
    """Where the iterates diverge, a sign of no optimum, HiGHS skips the crossover and starts pivoting from scratch."""
    return interior.pivots >= _FEW_PIVOTS and not interior.highs.getInfo().crossover_iteration_count


def _work(interior: Job) -> float:
    """In pivots. It never falls."""
    work = interior.inner_steps / _STEPS_PER_PIVOT + interior.pivots
    return work * (_DISTRUST if _has_won(interior) and not is_optimal(interior.highs) else 1)
