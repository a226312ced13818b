"""The primal and the dual simplex method for bounded variables, with Devex pricing, in ball arithmetic.

Balls need no tolerance: one that contains zero counts as zero. The method only proposes a basis, so it is not trusted.

There is no phase one. A primal phase shifts the values until they are feasible, and pivots until the reduced costs are
too. A dual phase does the reverse. The shifts are as small as can be, so a basis with little wrong needs few pivots.
They are also random, which keeps a phase from cycling, and they shrink from one phase to the next.
"""

import heapq
import random
from collections.abc import Callable, Iterator, Mapping
from typing import Literal, NamedTuple

from flint import arb

from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.warm.ball_model import ONE, ZERO, BallModel, Balls, size_of
from btb_exact.solver.warm.certify import Move
from btb_exact.solver.warm.multiprecision.state import BasisState, TooWide

_SHIFT_BITS = 20
"""In phase k, a shift is k times this many bits smaller than the least nonzero number of its kind."""


class FinalBasis(NamedTuple):
    """The last basis, which looks optimal unless there is a `blocked` variable or a `ray`."""

    basis: Basis
    blocked: Move | None = None
    """A basic variable that violates a bound, and that no pivot can bring nearer to it."""
    ray: Move | None = None
    """A nonbasic variable that improves the objective for ever. The last basis is then a feasible one."""


class Simplex:
    """The pivoting rules. `on_pivot` gets the entering variable, its old bound, the leaving one and its new bound."""

    def __init__(self, model: BallModel, basis: Basis, on_pivot: Callable[[int, Status, int, Status], None]) -> None:
        self.state, self._on_pivot = BasisState(model, basis), on_pivot
        self._random = random.Random(0)
        self._phase: Literal["primal", "dual"] | None = None
        self._phases = 0
        self._is_factored = False
        self._weights: list[float] = []
        """The binary logarithms of the Devex weights."""
        self._ray: Move | None = None

    def iterate(self, budget: float) -> FinalBasis | None:
        """Make one iteration. After an exception, the next call begins with a new factorisation."""
        state, was_factored, self._is_factored = self.state, self._is_factored, False
        if not was_factored or state.factors.needs_refactor:
            keep_costs = self._phase == "dual" or self._ray is not None
            state.refactor(budget, keep_values=self._phase == "primal", keep_costs=keep_costs)
        if self._phase is None and (final := self._begin_phase()):
            return final
        if self._phase == "primal":
            self._primal_iteration()
        elif final := self._dual_iteration():
            return final
        self._is_factored = self._phase is not None
        return None

    def _begin_phase(self) -> FinalBasis | None:
        """Choose the next phase, if any. A primal one goes first if need be, so the quicker dual one does the most."""
        state = self.state
        if self._ray is not None:  # All that is still wanted is a feasible point.
            state.reduced_costs = {}
        attractive = state.dual_violations()
        if not state.violations and not attractive:
            return FinalBasis(state.basis, ray=self._ray)
        self._phases += 1
        self._weights = [0.0] * len(state.statuses)
        state.flip([k for k in attractive if state.span(k) is not None and (state.violations or self._phases == 1)])
        if not state.violations or (self._phases == 1 and state.dual_violations()):
            self._phase = "primal"
            self._shift_values()
        else:
            self._phase = "dual"
            self._shift_costs()
        return None

    def _shift_values(self) -> None:
        """Move each basic variable that is on or beyond a bound to just inside it."""
        state, model, scales = self.state, self.state.model, self.state.model.scales
        slacks = [
            (k, sign, bound, sign * (state.values[k] - bound))
            for k, status in enumerate(state.statuses)
            for sign, bound in ((1, model.lower[k]), (-1, model.upper[k]))
            if status is Status.BASIC and bound is not None
        ]
        least = min((size_of(slack) + scales[k] for k, _, _, slack in slacks if slack != ZERO), default=0)
        for k, sign, bound, slack in slacks:
            if not slack > ZERO:
                shift, span = self._shift(least - scales[k]), state.span(k)
                state.values[k] = bound + sign * (shift if span is None or shift < span else span / 2)

    def _shift_costs(self) -> None:
        """Give each reduced cost that is zero or attractive a tiny value of the right sign."""
        state, scales, costs = self.state, self.state.model.scales, self.state.reduced_costs
        attractive = state.dual_violations()
        least = min((size_of(cost) - scales[k] for k, cost in costs.items()), default=0)
        for k, status in enumerate(state.statuses):
            if status is not Status.BASIC and not state.model.is_fixed[k] and (k in attractive or k not in costs):
                sign = state.can_move(k, rises=True) - state.can_move(k, rises=False)
                costs[k] = sign * self._shift(least + scales[k])

    def _shift(self, size: float) -> arb:
        return arb(2) ** (int(size) - _SHIFT_BITS * self._phases) * (1 + self._random.random())

    def _dual_iteration(self) -> FinalBasis | None:
        state, scales = self.state, self.state.model.scales
        if not state.violations:
            self._phase = None
            return None
        leaving, excess = self._price(state.violations, sign=1)
        rises, row = excess > ZERO, state.row(state.model.normal(leaving))
        candidates = (k for k, a in row.items() if state.can_move(k, (a > ZERO) == rises))
        ratios = {k: (state.reduced_costs.get(k, ZERO), row[k]) for k in candidates}
        # The bound-flipping ratio test passes each variable whose whole span does not remove the violation.
        flips, left = [], abs(excess)
        for entering in _by_ratio(ratios, lambda k: -scales[k]):
            if (span := state.span(entering)) is None or not (left := left - abs(row[entering]) * span) > ZERO:
                break
            flips.append(entering)
        else:
            return FinalBasis(state.basis, blocked=Move(state.basis, leaving, 1 if rises else -1))
        edge = state.factors.ftran({entering: ONE})
        self._update_weights(state.basic_part(edge), leaving, entering, sign=1)
        state.flip(flips)
        self._pivot(entering, leaving, Status.LOWER if rises else Status.UPPER, row, edge)
        return None

    def _primal_iteration(self) -> None:
        state, model = self.state, self.state.model
        if not (attractive := state.dual_violations()):
            self._phase = None
            return
        entering, cost = self._price(attractive, sign=-1)
        rises, edge = cost < ZERO, state.factors.ftran({entering: ONE})
        ratios = {}
        for k, rate in (state.basic_part(edge) | {entering: ONE}).items():
            if (bound := (model.upper if (rate > ZERO) == rises else model.lower)[k]) is not None:
                ratios[k] = bound - state.values[k], rate
        if not ratios:
            self._ray, self._phase = Move(state.basis, entering, 1 if rises else -1), None
        elif (leaving := next(_by_ratio(ratios, model.scales.__getitem__))) == entering:
            state.flip([entering])
        else:
            row = state.row(model.normal(leaving))
            self._update_weights(row, entering, leaving, sign=-1)
            self._pivot(entering, leaving, Status.UPPER if (edge[leaving] > ZERO) == rises else Status.LOWER, row, edge)

    def _price(self, violations: Balls, sign: int) -> tuple[int, arb]:
        """Choose the largest violation by Devex weights. `sign` is 1 for values and -1 for reduced costs."""
        scales, weights = self.state.model.scales, self._weights
        chosen = max(violations, key=lambda k: size_of(violations[k]) + sign * scales[k] - weights[k])
        if not self.state.nonzero({chosen: violations[chosen]}):
            raise TooWide
        return chosen, violations[chosen]

    def _update_weights(self, line: Balls, priced: int, partner: int, sign: int) -> None:
        """Apply Devex's update along the tableau's row or column, which must show the pivot to be nonzero."""
        if priced not in line:
            raise TooWide
        scales, weights = self.state.model.scales, self._weights
        base = weights[priced] - size_of(line[priced]) - sign * scales[priced]
        for k, a in line.items():
            weights[k] = max(weights[k], base + size_of(a) + sign * scales[k])
        weights[partner] = max(base + sign * scales[partner], 0)

    def _pivot(self, entering: int, leaving: int, status: Status, row: Balls, edge: Balls) -> None:
        self._on_pivot(entering, self.state.statuses[entering], leaving, status)
        self.state.exchange(entering, leaving, status, row, edge)


def _by_ratio(ratios: Mapping[int, tuple[arb, arb]], scale: Callable[[int], int]) -> Iterator[int]:
    """Yield variables by the rising magnitude of their ratios. Among equals, the larger pivot comes first."""
    heap = [
        (abs(top / pivot).mid() if top != ZERO else ZERO, -size_of(pivot) - scale(k), k)
        for k, (top, pivot) in ratios.items()
    ]
    heapq.heapify(heap)
    while heap:
        yield heapq.heappop(heap)[2]
