"""The Laplace distribution of the paper's perturbations, in ball arithmetic. Lengths are in units of η."""

import itertools
from collections.abc import Mapping, Sequence

from flint import acb, arb, fmpq

from btb_exact.solver.interface import working_precision

_REACH = 60
_INTEGRAL_BITS = 80


def hazard(x: arb) -> arb:
    """Return the cumulative hazard -ln Pr[X >= x] of a standard Laplace X. It is accurate in both tails."""
    if x >= 0:
        return x + arb.const_log2()
    left = -(-x.exp() / 2).log1p()
    return left if x <= 0 else left.union(x + arb.const_log2())


def distribution(x: arb) -> arb:
    return -(-hazard(x)).expm1()


def small_slack(means: Sequence[arb], width: arb, copies: int = 1) -> tuple[arb, arb]:
    """Return Pr[some slack <= width | all >= 0] and -ln Pr[all >= 0], for `copies` independent slacks of each mean."""
    at_zero = copies * sum((hazard(-mean) for mean in means), arb(0))
    at_width = copies * sum((hazard(width - mean) for mean in means), arb(0))
    return -(at_zero - at_width).expm1(), at_zero


def clearance_on_line(others: Mapping[tuple[int, fmpq], int], width: fmpq) -> arb:
    """Return the probability that all other rows have a slack of at least `width` at a standard Laplace point x.

    `others` counts the rows a·x <= b̂ by a, which is 1 or -1, and by the mean of b̂.
    """
    kinks = {fmpq(0), *(a * (mean - width) for a, mean in others)}
    cuts = sorted({fmpq(-_REACH), fmpq(_REACH), *(kink for kink in kinks if abs(kink) < _REACH)})
    tails = arb(0).union(arb(-_REACH).exp())
    with working_precision(_INTEGRAL_BITS):
        return sum((_piece(others, width, left, right) for left, right in itertools.pairwise(cuts)), tails)


def _piece(others: Mapping[tuple[int, fmpq], int], width: fmpq, left: fmpq, right: fmpq) -> arb:
    """Integrate between two kinks. There the integrand is an entire function, as Arb's integrator needs."""
    middle = (left + right) / 2

    def integrand(x: acb, _analytic: bool) -> acb:
        value = (-x if middle > 0 else x).exp() / 2
        for (a, mean), count in others.items():
            needed = a * x + acb(width - mean)
            value *= ((-needed).exp() / 2 if a * middle + width > mean else 1 - needed.exp() / 2) ** count
        return value

    return acb.integral(integrand, acb(left), acb(right)).real
