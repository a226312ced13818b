"""The closed form of `laplace.small_slack` for thousands of slacks at once, from a table of proved values."""

import math
from collections.abc import Sequence

import numpy as np
from flint import arb, fmpq

from btb_exact.lab.ledger.shadow_path import Visit
from btb_exact.solver.interface import to_float
from proofs_check.rigour.laplace import hazard

_STEPS = 64
"""The table has this many entries for each length η."""
_REACH = 48
"""The table ends at this multiple of η. A slack with a larger mean is given its last value, or zero."""
_ROUNDING = 2.0**-20
"""This far exceeds the rounding of a place in the table, and the relative rounding of a sum of 2**30 entries."""


class SlackTable:
    """A table of the Laplace hazard, for one draw of perturbations with scale η, centre feasTol/2 and cap feasTol.

    A slack's mean is its value with its own perturbation put back to the centre, so it is above -feasTol/2. Both
    sums of the closed form have terms that fall as the mean grows, the Laplace hazard being convex. So the entries
    on either side of a mean bound its terms.
    """

    def __init__(self, noise: Sequence[fmpq], feas_tol: fmpq, eta: arb, omega: arb) -> None:
        lowest = -math.ceil(float(feas_tol / (2 * eta))) - 1
        means = [arb(fmpq(k, _STEPS)) for k in range(lowest * _STEPS, _REACH * _STEPS)]
        surprises = [hazard(-mean) for mean in means]
        risks = [hazard(omega / eta - mean) - surprise for mean, surprise in zip(means, surprises, strict=True)]
        self._above = np.array([[float(term.upper()) for term in terms] for terms in (risks, surprises)])
        self._below = np.array([[*(float(term.lower()) for term in terms), 0.0] for terms in (risks, surprises)])
        self._step = float(eta / _STEPS)
        self._origins = np.array([to_float(feas_tol / 2 - own) for own in noise]) / self._step - lowest * _STEPS
        self._far = (len(means) + 1) * self._step

    def small_slack(self, visit: Visit) -> tuple[arb, arb]:
        """Enclose Pr[some slack <= ω | feasible] and -ln Pr[feasible], given the perturbations of the basic rows."""
        constraints, lower, upper = visit.slacks
        near = np.flatnonzero(lower < self._far)
        origins, last = self._origins[constraints[near]], self._above.shape[1] - 1
        before = np.floor(np.maximum(lower[near], 0) / self._step + origins - _ROUNDING)
        after = np.ceil(np.minimum(upper[near], self._far) / self._step + origins + _ROUNDING)
        most = self._above[:, np.minimum(before, last).astype(int)].sum(axis=1)
        most += (len(lower) - len(near)) * self._above[:, last]
        least = self._below[:, np.minimum(after, last + 1).astype(int)].sum(axis=1)
        risk, surprise = (
            arb(low * (1 - _ROUNDING)).union(arb(high * (1 + _ROUNDING))) for low, high in zip(least, most, strict=True)
        )
        return -(-risk).expm1(), surprise
