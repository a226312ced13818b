"""What the revised simplex method keeps of a basis: its factors, its values and its reduced costs, here as balls."""

from collections.abc import Iterable

from flint import arb

from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import spend
from btb_exact.solver.warm.ball_model import ONE, ZERO, BallModel, Balls
from btb_exact.solver.warm.multiprecision.factors import BallFactors

_LEAST_ACCURACY = 32
"""A nonzero ball must have this many correct bits, and one around zero must be narrow to twice as many."""


class TooWide(ArithmeticError):
    """The balls no longer show the signs that a pivot needs."""


class BasisState:
    """The state of one basis. The status UPPER always means a finite upper bound. Call `refactor` before all else."""

    factors: BallFactors

    def __init__(self, model: BallModel, basis: Basis) -> None:
        self.model = model
        self.statuses = [*basis.columns, *basis.rows]
        for k, status in enumerate(self.statuses):
            if status is not Status.BASIC:
                self.statuses[k] = Status.UPPER if model.resting_value(k, status) is model.upper[k] else Status.LOWER
        self.values: list[arb] = []
        self.violations: Balls = {}
        """For each basic variable that is beyond a bound, the change that would bring it there."""
        self.reduced_costs: Balls = {}
        """The reduced costs of the nonbasic variables that are not fixed. A missing one is zero."""

    @property
    def basis(self) -> Basis:
        return Basis(tuple(self.statuses[: self.model.width]), tuple(self.statuses[self.model.width :]))

    def refactor(self, budget: float, keep_values: bool, keep_costs: bool) -> None:
        """Factor the basis afresh, and recompute the values and reduced costs. Shifted ones are kept, as midpoints."""
        self.factors = BallFactors(self.model, self.statuses, budget)
        values = self.model.resting_values(self.statuses)
        basic = [k for k, status in enumerate(self.statuses) if status is Status.BASIC]
        if keep_values:
            found = {k: self.values[k].mid() for k in basic}
        else:
            found = self.basic_part(self.factors.ftran({k: x for k, x in enumerate(values) if not x.is_zero()}))
        self.values = [found.get(k, value) for k, value in enumerate(values)]
        self.violations = {}
        self._update_violations(basic)
        if keep_costs:
            self.reduced_costs = {k: cost.mid() for k, cost in self.reduced_costs.items()}
        else:
            self.reduced_costs = self.row({j: cost for j, cost in enumerate(self.model.costs) if not cost.is_zero()})

    def row(self, form: Balls) -> Balls:
        """Return the tableau row of a linear form of the columns: its rate in each nonbasic variable that can move."""
        statuses, is_fixed, found = self.statuses, self.model.is_fixed, self.factors.btran(form)
        return self.nonzero({k: a for k, a in found.items() if statuses[k] is not Status.BASIC and not is_fixed[k]})

    def basic_part(self, changes: Balls) -> Balls:
        return self.nonzero({k: x for k, x in changes.items() if self.statuses[k] is Status.BASIC})

    def nonzero(self, vector: Balls) -> Balls:
        """Drop the balls that contain zero. Raise TooWide unless they are narrow and the others are accurate."""
        spend(6 * len(vector))  # This also counts the ratio test and the updates that read the vector next.
        kept = {k: a for k, a in vector.items() if a != ZERO}
        accuracies = [*map(arb.rel_accuracy_bits, kept.values())]
        accuracies += [vector[k].rel_one_accuracy_bits() // 2 for k in vector.keys() - kept.keys()]
        if min(accuracies, default=_LEAST_ACCURACY) < _LEAST_ACCURACY:
            raise TooWide
        return kept

    def can_move(self, variable: int, rises: bool) -> bool:
        if self.statuses[variable] is Status.UPPER:
            return not rises
        return rises or self.model.lower[variable] is None

    def dual_violations(self) -> Balls:
        """Return the reduced costs of the variables whose move would improve the objective."""
        return {k: cost for k, cost in self.reduced_costs.items() if cost != ZERO and self.can_move(k, cost < ZERO)}

    def span(self, variable: int) -> arb | None:
        """Return the distance between the variable's bounds, or None unless both are finite."""
        lower, upper = self.model.lower[variable], self.model.upper[variable]
        return None if lower is None or upper is None else upper - lower

    def _update_violations(self, variables: Iterable[int]) -> None:
        lower, upper = self.model.lower, self.model.upper
        for k in variables:
            x = self.values[k]
            if ((bound := lower[k]) is not None and x < bound) or ((bound := upper[k]) is not None and x > bound):
                self.violations[k] = bound - x
            else:
                self.violations.pop(k, None)

    def flip(self, variables: Iterable[int]) -> None:
        """Move nonbasic variables to their other bounds."""
        changes = {}
        for k in variables:
            self.statuses[k] = Status.LOWER if self.statuses[k] is Status.UPPER else Status.UPPER
            old, self.values[k] = self.values[k], self.model.resting_value(k, self.statuses[k])
            changes[k] = self.values[k] - old
        if changes:
            self._move({k: x for k, x in self.factors.ftran(changes).items() if self.statuses[k] is Status.BASIC}, ONE)

    def exchange(self, entering: int, leaving: int, status: Status, row: Balls, edge: Balls) -> None:
        """Pivot. `row` is the tableau row of `leaving`, and `edge` the FTRAN of a unit change of `entering`."""
        bound = self.model.resting_value(leaving, status)
        self.statuses[entering], self.statuses[leaving] = Status.BASIC, status
        rates = {k: x for k, x in edge.items() if self.statuses[k] is Status.BASIC and x != ZERO}
        self._move(rates | {entering: ONE}, (bound - self.values[leaving]) / edge[leaving])
        self.values[leaving] = bound
        self.violations.pop(leaving, None)
        if entering in (costs := self.reduced_costs):
            dual_step = costs[entering] / row[entering]
            for k, a in row.items():
                costs[k] = costs.get(k, ZERO) - dual_step * a
            del costs[entering]
            if not self.model.is_fixed[leaving]:
                costs[leaving] = dual_step
        self.factors.update(entering, leaving, edge)

    def _move(self, rates: Balls, step: arb) -> None:
        for k, rate in rates.items():
            self.values[k] += rate * step
        self._update_violations(rates)
