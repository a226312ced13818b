"""The adapter for PuLP, and a solver for its problems: `problem.solve(ExactSolver())`."""

from typing import Any, Self

import pulp

from btb_exact.adapters.solving import Settings, Solved, SolverInTool, reduced_costs, slacks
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
    # PuLP adds a dummy, fixed at 0, to a constant objective. Variables go by identity, since == builds a constraint.
    objective = pulp.LpAffineExpression(problem.objective)
    variables = list({id(v): v for v in (*problem.variables(), *objective) if v is not problem.dummyVar}.values())
    positions = {
        id(v): builder.add_column(v.name or "x", v.lowBound, v.upBound, v.cat != pulp.LpContinuous) for v in variables
    }

    def terms(expression: Any) -> list[tuple[int, Any]]:
        return [(positions[id(variable)], a) for variable, a in expression.items() if variable is not problem.dummyVar]

    # From PuLP 3.3 on, the public name is a view that warns.
    constraints = problem._constraints if hasattr(problem, "_constraints") else problem.constraints
    for name, constraint in constraints.items():
        if constraint.sense not in pulp.LpConstraintSenses:
            raise ValueError(f"constraint {name!r} has the unknown sense {constraint.sense!r}")
        builder.add_row(str(name), terms(constraint), constraint.getLb(), constraint.getUb())
    if problem.sense not in pulp.LpSenses:
        raise ValueError(f"the problem's sense is {problem.sense!r}, not LpMinimize or LpMaximize")
    model = builder.finish(terms(objective), objective.constant, problem.sense == pulp.LpMaximize, problem.name)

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
    """`mip=False` asks for the relaxation, as with PuLP's own solvers. Other keywords are those of `Settings`."""

    name = "BTB_EXACT"

    def __init__(self, mip: bool = True, msg: bool = False, timeLimit: float | None = None, **settings: Any) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit)
        self._settings = Settings().changed(settings)

    def available(self) -> bool:
        return True

    def copy(self) -> Self:
        return type(self)(self.mip, self.msg, self.timeLimit, **vars(self._settings))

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
            columns = zip(translation.variables, result.primal.values(), reduced_costs(model, result), strict=True)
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
