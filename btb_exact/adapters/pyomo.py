"""The adapter for Pyomo, and a solver for its models. Importing this module registers `SolverFactory("btb")`."""

import time
from typing import Any

from btb_exact.adapters.objects import require_supported

require_supported("pyomo")

import pyomo.environ as pyo
from pyomo.core.base.PyomoModel import ModelSolutions
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import OptSolver, Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition
from pyomo.repn import generate_standard_repn
from pyomo.repn.util import categorize_valid_components

from btb_exact.adapters.cross_check import Linear, View, cross_check
from btb_exact.adapters.pyomo_expressions import LinearFormReader
from btb_exact.adapters.solving import Settings, Solved, SolverInTool
from btb_exact.adapters.translation import Builder, Translation, refuse
from btb_exact.solver.linalg.rationals import to_float
from certificates.errors import quoted

__all__ = ["ExactSolver"]

_UNDERSTOOD = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix, pyo.ExternalFunction}
_OUTCOMES = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "tolerance": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "time_limit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
}
# Keywords of Pyomo's solvers that concern files, logs and starting points, and cannot change an exact answer.
_IDLE_KEYWORDS = {
    *("keepfiles", "logfile", "report_timing", "solver_io", "suffixes", "symbolic_solver_labels"),
    *("warmstart", "io_options", "file_determinism"),
}


def translate(source: Any, floats: str) -> Translation:
    if not source.parent_component().is_constructed():
        raise ValueError("the model is abstract: give the result of its create_instance()")
    if not source.active:
        raise ValueError("the model is deactivated")
    for kind, components in categorize_valid_components(source, valid=_UNDERSTOOD)[1].items():
        refuse(f"the {kind.__name__} {quoted(components[0].name)}")
    for suffix in source.component_objects(pyo.Suffix, active=True):
        if suffix.local_name == "sosno" and suffix.export_enabled() and any(suffix.values()):  # As AMPL declares them.
            refuse(f"the special ordered set in the suffix {quoted(suffix.name)}")
    objectives = list(source.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        refuse(f"a second active objective, {quoted(objectives[1].name)},")

    builder = Builder(floats)
    reader = LinearFormReader(builder)
    objective = objectives[0].expr if objectives else 0
    costs, offset = reader.read(objective, "the objective")
    seen_goal, seen_rows = _as_collected(objective, reader), []
    constraints = list(source.component_data_objects(pyo.Constraint, active=True))
    for constraint in constraints:
        place = f"constraint {quoted(constraint.name)}"
        lower, body, upper = constraint.to_bounded_expression()
        terms, constant = reader.read(0 if body is None else body, place)
        sides = [reader.bound(end, f"a bound of {place}") for end in (lower, upper)]
        builder.add_row(constraint.name, terms, sides[0], sides[1], constant)
        seen_rows.append(_as_collected(0 if body is None else body, reader, lower, upper))
    maximize = bool(objectives) and objectives[0].sense == pyo.maximize
    model = builder.finish(costs, offset, maximize, source.parent_component().name)
    columns = [(id(v), v.value, v.value) if v.fixed else (id(v), v.lb, v.ub) for v in reader.variables]
    is_maximum = not all(objective.is_minimizing() for objective in objectives)
    cross_check("Pyomo", model, View(columns, seen_rows, seen_goal, is_maximum, sizes=reader.sizes))
    suffix = source.component("dual")
    duals = list(map(suffix.get, constraints)) if isinstance(suffix, pyo.Suffix) else []
    # Pyomo keeps the status in the solver's results, and not in the model.
    return Translation(model, None, lambda: ([v.value for v in reader.variables], duals), reader.variables, constraints)


def _as_collected(expression: Any, reader: LinearFormReader, lower: Any = None, upper: Any = None) -> Linear | None:
    """Collect the terms as Pyomo's writers do. Return None if floats or its depth of recursion do not suffice."""
    try:
        form = generate_standard_repn(expression, quadratic=False)
        lower, upper = (None if side is None else pyo.value(side) for side in (lower, upper))
    except (ArithmeticError, RecursionError):
        return None
    terms = dict(zip(map(id, form.linear_vars), form.linear_coefs, strict=True))
    return Linear(terms, lower, upper, form.constant, reader.largest_summand) if form.is_linear() else None


@pyo.SolverFactory.register("btb", doc="Exact linear programming with verified certificates")
class ExactSolver(SolverInTool, OptSolver):  # type: ignore[misc]
    """The keywords of `Settings` may be given here, in `options`, or to `solve`.

    >>> model = pyo.ConcreteModel()
    >>> model.x = pyo.Var()
    >>> model.cost, model.floor = pyo.Objective(expr=model.x), pyo.Constraint(expr=3 * model.x >= 1)
    >>> pyo.SolverFactory("btb").solve(model).exact.objective
    Fraction(1, 3)
    """

    def __init__(self, options: dict[str, Any] | None = None, **settings: Any) -> None:
        super().__init__(type="btb", options={**(options or {}), **settings})

    def solve(
        self,
        model: Any,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: dict[str, Any] | None = None,
        **keywords: Any,
    ) -> Any:
        """Returns Pyomo's SolverResults, whose `exact` is the exact result."""
        self._forget()
        began = time.monotonic()
        given = {**self.options, **(options or {}), **keywords}
        if timelimit is not None:
            given["time_limit"] = timelimit
        settings = Settings().changed({name: value for name, value in given.items() if name not in _IDLE_KEYWORDS})
        translation = translate(model, settings.floats)
        result = self._solve(translation.model, settings)

        results = SolverResults()
        vars(results)["exact"] = result  # Not one of its fields, which must be fit for YAML.
        results.solver.name, results.solver.wallclock_time = self.name, time.monotonic() - began
        results.solver.status, results.solver.termination_condition = _OUTCOMES[result.status]
        results.problem.name = model.name
        results.problem.sense = pyo.maximize if translation.model.maximize else pyo.minimize
        results.problem.number_of_variables = len(translation.variables)
        results.problem.number_of_constraints = len(translation.constraints)
        if isinstance(result, Solved):
            results.problem.lower_bound = results.problem.upper_bound = to_float(result.objective)
            _add_solution(results, translation, result)
            if load_solutions:
                (model.solutions if hasattr(model, "solutions") else ModelSolutions(model)).load_from(results)
                results.solution.clear()
        if tee:
            print(f"btb-exact: {result.status}")
        return results


def _add_solution(results: Any, translation: Translation, result: Solved) -> None:
    """Add a solution that sets the variables when it is loaded, and the suffixes `dual` and `rc` if there are any."""
    solution, symbols = Solution(), SymbolMap()
    solution.status, solution.gap = SolutionStatus.optimal, 0.0
    columns = zip(translation.variables, result.primal.values(), result.reduced_costs.values(), strict=True)
    for j, (variable, value, cost) in enumerate(columns):
        symbols.addSymbol(variable, f"x{j}")
        solution.variable[f"x{j}"] = {"Value": to_float(value), "Rc": to_float(cost)}
    for i, (constraint, dual) in enumerate(zip(translation.constraints, result.dual.values(), strict=True)):
        symbols.addSymbol(constraint, f"r{i}")
        solution.constraint[f"r{i}"] = {"Dual": to_float(dual)}
    results.solution.insert(solution)
    results._smap, results._smap_id = symbols, None
