"""The solver's shadow paths on a user's model, in the terms of section 5."""

from flint import arb, fmpq

from btb_exact.lab.bounds import gamma_and_eta
from btb_exact.lab.ledger.inequality import InequalityTerms, evaluate
from btb_exact.lab.ledger.shadow_path import (
    ShadowPath,
    Visit,
    engine_at_corner,
    stretch,
    trace_initial_stage,
    trace_phase2,
)
from btb_exact.solver.interface import ONE, ZERO, Instance, combine_normals, draw_instance, to_book_form
from certificates import Model
from proofs_check.geometry import sampling
from proofs_check.model_slacks import SlackTable


class StagePath:
    """One stage: its vertices and edges, and what the closed-form checks need of each basis, in the walk's order."""

    trail: ShadowPath

    def __init__(self, instance: Instance, table: SlackTable) -> None:
        self.arithmetic = engine_at_corner(instance.form.matrix)
        self.small_slack: list[tuple[arb, arb]] = []
        self.row_sum_squares: list[fmpq] = []
        self._table = table

    @property
    def sides(self) -> InequalityTerms:
        return evaluate(self.trail)

    def visit(self, visit: Visit) -> None:
        self.small_slack.append(self._table.small_slack(visit))
        matrix = self.arithmetic.matrix
        if visit.pivot is None:
            self._row_sum = combine_normals(matrix, dict.fromkeys(self.arithmetic.basis, ONE))
            self.row_sum_squares.append(sum((entry**2 for entry in self._row_sum), ZERO))
            return
        square = self.row_sum_squares[-1]
        for i, sign in (visit.pivot.leaving, -1), (visit.pivot.entering, 1):
            for j, entry in (matrix.rows[i] if i < matrix.height else {i - matrix.height: -ONE}).items():
                square += entry * (2 * sign * self._row_sum[j] + entry)
                self._row_sum[j] += sign * entry
        self.row_sum_squares.append(square)


class ModelRun:
    """One seeded run. Stretching θ by `length` makes it a 1-exponential z, and changes no pivot.

    The initial stage is the path from z to z - ‖z‖·1, backwards. Phase II is the one from z to z + (‖z‖/optTol)·c.
    Trails are in the units of θ.
    """

    def __init__(self, model: Model, seed: int) -> None:
        instance = draw_instance(to_book_form(model), seed)
        matrix = instance.form.matrix
        self.n, self.d = matrix.height + matrix.width, matrix.width
        self.length = stretch(instance, seed)
        self.stages: dict[str, StagePath] = {}
        self.theta_replaced = False
        if self.n < 2 or self.d == 0:
            return
        eta = gamma_and_eta(max(matrix.height, 2), self.d, instance.feas_tol)[1]
        self.omega = sampling.good_slack(eta, self.n, self.d)
        table = SlackTable(instance.noise, instance.feas_tol, eta, self.omega)

        self.stages["initial stage"] = initial = StagePath(instance, table)
        initial.trail = trace_initial_stage(initial.arithmetic, instance, initial.visit)
        phase2 = StagePath(instance, table)
        phase2.trail, ending = trace_phase2(phase2.arithmetic, instance, phase2.visit)
        if phase2.trail.vertices:
            self.stages["Phase II"] = phase2
        self.theta_replaced = ending.theta_replaced
