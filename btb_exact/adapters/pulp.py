"""The adapter for PuLP, and a solver for its problems: `problem.solve(ExactSolver())`."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

from btb_exact.adapters.objects import require_supported

require_supported("pulp")

import pulp

from btb_exact.adapters.cross_check import Linear, View, cross_check
from btb_exact.adapters.solving import Settings, Solved, SolverInTool, slacks
from btb_exact.adapters.translation import Builder, Translation, refuse
from btb_exact.solver.linalg.rationals import to_float

__all__ = ["ExactSolver"]

_STATUSES = {
    "optimal": pulp.LpStatusOptimal,
    "tolerance": pulp.LpStatusOptimal,
    "infeasible": pulp.LpStatusInfeasible,
    "unbounded": pulp.LpStatusUnbounded,
    "time_limit": pulp.LpStatusNotSolved,
}
_CLAIMS = (pulp.LpStatusOptimal, pulp.LpStatusInfeasible, pulp.LpStatusUnbounded)
_SIDES = {pulp.LpConstraintLE: (None, 0), pulp.LpConstraintEQ: (0, 0), pulp.LpConstraintGE: (0, None)}


def translate(problem: Any, floats: str) -> Translation:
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
        terms = {(v.name, hash(v)): a for v, a in expression.items() if hash(v) != dummy}
        return Linear(terms, lower, upper, expression.constant)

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
        columns=[((v.name, hash(v)), v.lowBound, v.upBound) for v in variables],
        rows=[as_written(constraint, *_SIDES[constraint.sense]) for constraint in constraints.values()],
        objective=as_written(objective),
        maximize=problem.getSense() == pulp.LpMaximize,
    )
    cross_check("PuLP", model, view)
    status = pulp.LpStatus[problem.status] if problem.status in _CLAIMS else None
    if problem.sol_status == pulp.LpSolutionIntegerFeasible:  # PuLP calls the best point so far optimal.
        status = "feasible"
    # PuLP hands HiGHS the negated objective of a maximum, and leaves the duals so.
    sign = -1 if model.maximize and isinstance(problem.solver, pulp.HiGHS) else 1
    rows = list(constraints.values())
    # A constraint that was added twice has one place for both its duals.
    duals = [row.pi and sign * row.pi for row in rows] if len(set(map(id, rows))) == len(rows) else []
    return Translation(model, status, lambda: ([v.varValue for v in variables], duals), variables, rows)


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
        Settings().changed(settings)
        # PuLP puts these into the solver's dictionary, which JSON must be able to hold.
        plain = {name: str(v) if isinstance(v, Fraction | Decimal) else v for name, v in settings.items()}
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **plain)

    def available(self) -> bool:
        return True

    def copy(self) -> Self:
        return type(self)(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any, **overrides: Any) -> int:
        self._forget()
        limit = {} if self.timeLimit is None else {"time_limit": self.timeLimit}
        relax = self.optionsDict.get("relax") or not self.mip
        settings = Settings().changed({**self.optionsDict, **limit, "relax": relax, **overrides})
        try:
            translation = translate(lp, settings.floats)
            result = self._solve(translation.model, settings)
        except ValueError as error:
            raise pulp.PulpSolverError(str(error)) from None

        vectors: list[Iterable[Fraction]] = [()] * 4
        if isinstance(result, Solved):
            vectors = [result.primal.values(), result.reduced_costs.values(), result.dual.values(), slacks(result)]
            if lp.dummyVar is not None:
                lp.dummyVar.varValue = 0.0
        values, costs, duals, residuals = (map(to_float, vector) for vector in vectors)
        for variable in translation.variables:
            variable.varValue, variable.dj = next(values, None), next(costs, None)
        for constraint in translation.constraints:
            constraint.pi, constraint.slack = next(duals, None), next(residuals, None)
        if self.msg:
            print(f"btb-exact: {result.status}")
        lp.assignStatus(_STATUSES[result.status])
        return int(lp.status)

    actualResolve = actualSolve


# PuLP has no public way to register a solver for `getSolver` and `getSolverFromDict`.
pulp.apis._all_solvers.append(ExactSolver)
