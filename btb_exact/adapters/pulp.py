"""The adapter for PuLP, and a solver for its problems: `problem.solve(ExactSolver())`."""

from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

from btb_exact.adapters.versions import require_supported

require_supported("pulp")

import pulp

from btb_exact.adapters.cross_check import Linear, View, cross_check
from btb_exact.adapters.solving import Settings, Solved, SolverInTool, slacks
from btb_exact.adapters.translation import Builder, HeldSolution, Translation, refuse
from btb_exact.solutions.answer import StatedStatus
from btb_exact.solver.linalg.rationals import to_float

__all__ = ["ExactSolver"]

_STATUSES = {
    "optimal": pulp.LpStatusOptimal,
    "tolerance": pulp.LpStatusOptimal,
    "infeasible": pulp.LpStatusInfeasible,
    "unbounded": pulp.LpStatusUnbounded,
    "time_limit": pulp.LpStatusNotSolved,
}
_SIDES = {pulp.LpConstraintLE: (None, 0), pulp.LpConstraintEQ: (0, 0), pulp.LpConstraintGE: (0, None)}
_CLAIMS = {
    pulp.LpStatusOptimal: StatedStatus.OPTIMAL,
    pulp.LpStatusInfeasible: StatedStatus.INFEASIBLE,
    pulp.LpStatusUnbounded: StatedStatus.UNBOUNDED,
}


def translate(problem: Any, floats: str) -> Translation:
    if not isinstance(problem, pulp.LpProblem):
        raise TypeError(f"{type(problem).__name__} is not a model: give the LpProblem")
    for name in (*problem.sos1, *problem.sos2):
        refuse(f"the special ordered set {name!r}")
    builder = Builder(floats)
    objective = pulp.LpAffineExpression(problem.objective)
    # PuLP tells variables apart by their hash, which a copy keeps. It adds a dummy to a constant objective.
    dummy = None if problem.dummyVar is None else hash(problem.dummyVar)
    variables = list({hash(v): v for v in problem.variables() if hash(v) != dummy}.values())
    positions = {
        hash(v): builder.add_column(v.name or "x", v.lowBound, v.upBound, v.cat != pulp.LpContinuous) for v in variables
    }

    def terms(expression: Any) -> list[tuple[int, Any]]:
        return [(positions[hash(variable)], a) for variable, a in expression.items() if hash(variable) != dummy]

    def as_written(expression: Any, lower: int | None = None, upper: int | None = None) -> Linear:
        """PuLP's files know a variable by its name, so a term whose name differs is not that variable there."""
        written: dict[tuple[str, int], Any] = {}
        for variable, a in expression.items():
            if (key := (variable.name, hash(variable)))[1] != dummy:
                written[key] = written.get(key, 0) + a
        return Linear(written, lower, upper, expression.constant)

    # From PuLP 3.3 on, the public name is a view that warns.
    constraints = problem._constraints if hasattr(problem, "_constraints") else problem.constraints
    for name, constraint in constraints.items():
        if constraint.sense not in pulp.LpConstraintSenses:
            raise ValueError(f"constraint {name!r} has the unknown sense {constraint.sense!r}")
        builder.add_row(str(name), terms(constraint), constraint.getLb(), constraint.getUb())
    if problem.sense not in pulp.LpSenses:
        raise ValueError(f"the problem's sense is {problem.sense!r}, not LpMinimize or LpMaximize")
    model = builder.finish(terms(objective), objective.constant, problem.sense == pulp.LpMaximize, problem.name)
    view = View(
        bounds={(v.name, hash(v)): (v.lowBound, v.upBound) for v in variables},
        rows=[as_written(constraint, *_SIDES[constraint.sense]) for constraint in constraints.values()],
        objective=as_written(objective),
        maximize=problem.getSense() == pulp.LpMaximize,
    )
    cross_check("PuLP", model, view, [(v.name, hash(v)) for v in variables])

    def held() -> HeldSolution:
        claim = _CLAIMS.get(problem.status)
        if problem.sol_status == pulp.LpSolutionIntegerFeasible:
            claim = StatedStatus.UNFINISHED
        # PuLP hands HiGHS the negated objective of a maximum, and leaves the duals so.
        sign = -1 if model.maximize and isinstance(problem.solver, pulp.HiGHS) else 1
        duals = [None if constraint.pi is None else sign * constraint.pi for constraint in constraints.values()]
        return HeldSolution(claim, [variable.varValue for variable in variables], duals)

    return Translation(model, held, variables, list(constraints.values()))


class ExactSolver(SolverInTool, pulp.LpSolver):  # type: ignore[misc]
    """`mip=False` asks for the relaxation, as with PuLP's own solvers. Other keywords are those of `Settings`.

    >>> problem, x = pulp.LpProblem(sense=pulp.LpMaximize), pulp.LpVariable("x", 0)
    >>> problem += x
    >>> problem += 3 * x <= 1
    >>> problem.solve(solver := ExactSolver()), solver.exact.objective
    (1, Fraction(1, 3))
    """

    name = "BTB_EXACT"

    def __init__(self, mip: bool = True, msg: bool = False, timeLimit: float | None = None, **settings: Any) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit)
        self._settings = Settings().changed(settings)

    def available(self) -> bool:
        return True

    def copy(self) -> Self:
        return type(self)(self.mip, self.msg, self.timeLimit, **vars(self._settings))

    def toDict(self) -> dict[str, Any]:
        """Add the settings, in a form that JSON can hold, for `pulp.getSolverFromDict`."""
        settings = {
            name: str(v) if isinstance(v, Fraction | Decimal) else v for name, v in vars(self._settings).items()
        }
        return {**super().toDict(), **settings}

    to_dict = toDict

    def actualSolve(self, lp: Any, **overrides: Any) -> int:
        self._forget()
        own: dict[str, Any] = {} if self.timeLimit is None else {"time_limit": self.timeLimit}
        settings = self._settings.changed({**own, "relax": self._settings.relax or not self.mip, **overrides})
        try:
            translation = translate(lp, settings.floats)
            result = self._solve(translation.model, settings)
        except ValueError as error:
            raise pulp.PulpSolverError(str(error)) from None

        model = translation.model
        for variable in translation.variables:
            variable.varValue = variable.dj = None
        for constraint in translation.constraints:
            constraint.pi = constraint.slack = None
        if isinstance(result, Solved):
            columns = zip(translation.variables, result.primal.values(), result.reduced_costs.values(), strict=True)
            for variable, value, cost in columns:
                variable.varValue, variable.dj = to_float(value), to_float(cost)
            rows = zip(translation.constraints, result.dual.values(), slacks(model, result), strict=True)
            for constraint, dual, slack in rows:
                constraint.pi, constraint.slack = to_float(dual), to_float(slack)
            if lp.dummyVar is not None:
                lp.dummyVar.varValue = 0.0
        if self.msg:
            print(f"btb-exact: {result.status}")
        lp.assignStatus(_STATUSES[result.status])
        return int(lp.status)

    actualResolve = actualSolve


# PuLP has no public way to register a solver for `getSolver` and `getSolverFromDict`.
pulp.apis._all_solvers.append(ExactSolver)
