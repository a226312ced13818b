"""The adapter for optlang, with any of its interfaces to solvers."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from btb_exact.adapters.cross_check import Linear, View, cross_check
from btb_exact.adapters.optlang_solvers import SolverColumn, SolverModel, read_solver
from btb_exact.adapters.translation import Builder, Terms, Translation, refuse
from certificates import Model
from certificates.errors import quoted


def translate(source: Any, floats: str) -> Translation:
    variables, constraints = list(source.variables), list(source.constraints)  # These apply pending changes.
    builder, solver = Builder(floats), read_solver(source)
    # A copy forgets which bounds are infinite and which variables are integer, but its solver still knows.
    infinity, columns = (solver.infinity, {c.name: c for c in solver.columns}) if solver else (math.inf, {})
    positions = {}
    for v in variables:
        twin = columns.get(v.name) or SolverColumn(v.name, None, None, 0)
        is_integer = v.type != "continuous" or twin.kind != "C"
        positions[v.name] = builder.add_column(v.name, *twin.within(*_ends(v, infinity)), is_integer)
    for constraint in constraints:
        place = f"constraint {quoted(constraint.name)}"
        if constraint.indicator_variable is not None:
            refuse(f"the indicator {place}")
        coefficients, constant = _linear(constraint.expression, place)
        # The interface to Gurobi hides a variable of this name, which holds the row's range in a copy.
        if solver and (slack := f"{constraint.name}_aux") in positions:
            coefficients |= constraint.get_linear_coefficients([source.variables[slack]])
        terms = _by_position(coefficients, positions, place)
        builder.add_row(constraint.name, terms, *_ends(constraint, infinity), constant)
    objective, offset = source.objective, _number(getattr(source, "_objective_offset", 0))
    if solver and (objective is None or objective.problem is source):
        # The objective's expression may lack the constant, or hold variables that were removed.
        costs = {name: column.cost for name, column in columns.items() if name in positions}
        constant = offset + solver.constant if solver.constant else offset
    else:
        costs, constant = ({}, 0) if objective is None else _linear(objective.expression, "the objective")
    maximize = objective is not None and objective.direction == "max"
    model = builder.finish(_by_position(costs, positions, "the objective"), constant, maximize, source.name)
    if solver:
        cross_check("optlang's solver", model, _view(solver, model, positions, offset))

    def solution() -> tuple[list[Any], list[Any]]:
        if source.status is None:
            return [], []
        primal, duals = source.primal_values, []
        with suppress(ValueError, NotImplementedError):  # An integer model, or an interface that has none.
            prices = source.shadow_prices if constraints and (not solver or solver.has_duals) else {}
            duals = [prices.get(constraint.name) for constraint in constraints]
        return [primal[v.name] for v in variables], duals

    return Translation(model, source.status, solution)


def _view(solver: SolverModel, model: Model, positions: Mapping[str, int], offset: Any) -> View:
    """Put the solver's model in our order. `offset` is the objective's constant, which optlang keeps apart."""
    columns = sorted(solver.columns, key=lambda column: positions.get(column.name, len(positions)))
    named, costs = dict(solver.rows), {column.name: column.cost for column in columns}
    # Some solvers get no row for a constraint without bounds.
    rows = [named.get(row.name, None if row.lower is row.upper is None else Linear({})) for row in model.rows]
    strays = len(solver.rows) - sum(row.name in named for row in model.rows)
    return View(
        columns=[(c.name, *c.within(c.lower, c.upper)) for c in columns],
        rows=rows + [None] * strays,
        objective=Linear(costs, constant=offset + solver.constant),
        maximize=solver.maximize if any(costs.values()) else model.maximize,
        infinity=min(solver.infinity, 1e30),
    )


def _ends(item: Any, infinity: float) -> tuple[Any, Any]:
    lower, upper = _number(item.lb), _number(item.ub)
    return None if lower is None or lower <= -infinity else lower, None if upper is None or upper >= infinity else upper


def _linear(expression: Any, place: str) -> tuple[dict[Any, Any], Any]:
    """Return the coefficient of each symbol, and the constant, of a sympy or symengine expression."""
    if not hasattr(expression, "as_coefficients_dict"):
        return {}, expression
    parts = expression.as_coefficients_dict()
    if not all(key.is_Symbol for key in parts):
        if (expression := expression.expand()).is_Number:
            return {}, _number(expression)
        parts = expression.as_coefficients_dict()
    for key in parts:
        if not (key.is_Symbol or key == 1):
            refuse(f"the nonlinear term {quoted(str(key))} in {place}")
    constant = next((_number(value) for key, value in parts.items() if not key.is_Symbol), 0)
    return {key: value for key, value in parts.items() if key.is_Symbol}, constant


def _by_position(coefficients: Mapping[Any, Any], positions: Mapping[str, int], place: str) -> Terms:
    """The keys are names, or symbols. Two symbols may have one name, and then stand for one variable."""
    for symbol, value in coefficients.items():
        if (name := getattr(symbol, "name", symbol)) not in positions:
            raise ValueError(f"{place} has the symbol {quoted(name)}, which is not a variable of the model")
        yield positions[name], _number(value)


def _number(value: Any) -> Any:
    """Convert a symbolic number that is not rational to the float that a solver would get."""
    return float(value) if getattr(value, "is_Number", False) and not value.is_Rational else value
