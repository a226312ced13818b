"""The adapter for optlang, with any of its interfaces to solvers."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import optlang.interface

from btb_exact.adapters.cross_check import Linear, View, cross_check
from btb_exact.adapters.optlang_solvers import SolverModel, read_solver
from btb_exact.adapters.translation import Builder, HeldSolution, Terms, Translation, refuse
from btb_exact.solutions.answer import StatedStatus
from certificates import Model
from certificates.errors import quoted

_CLAIMS = {
    optlang.interface.OPTIMAL: StatedStatus.OPTIMAL,
    optlang.interface.INFEASIBLE: StatedStatus.INFEASIBLE,
    optlang.interface.UNBOUNDED: StatedStatus.UNBOUNDED,
    optlang.interface.INFEASIBLE_OR_UNBOUNDED: StatedStatus.INFEASIBLE_OR_UNBOUNDED,
}


def translate(source: Any, floats: str) -> Translation:
    if not isinstance(source, optlang.interface.Model):
        raise TypeError(f"{type(source).__name__} is not a model: give optlang's Model")
    variables, constraints = list(source.variables), list(source.constraints)  # These apply pending changes.
    builder, solver = Builder(floats), read_solver(source)
    # A copy forgets which bounds are infinite and which variables are integer, but its solver still knows.
    infinity, integers = (solver.infinity, solver.integers) if solver else (math.inf, ())
    positions = {
        v.name: builder.add_column(v.name, *_ends(v.lb, v.ub, infinity), v.type != "continuous" or v.name in integers)
        for v in variables
    }
    for constraint in constraints:
        place = f"constraint {quoted(constraint.name)}"
        if constraint.indicator_variable is not None:
            refuse(f"the indicator {place}")
        coefficients, constant = _linear(constraint.expression, place)
        # The interface to Gurobi hides a variable of this name, which holds the row's range in a copy.
        if solver and (slack := f"{constraint.name}_aux") in positions:
            coefficients |= constraint.get_linear_coefficients([source.variables[slack]])
        terms = _by_position(coefficients, positions, place)
        builder.add_row(constraint.name, terms, *_ends(constraint.lb, constraint.ub, infinity), constant)
    objective, offset = source.objective, getattr(source, "_objective_offset", 0)
    if solver and (objective is None or objective.problem is source):
        # The objective's expression may lack the constant, or hold variables that were removed.
        costs = {v: solver.objective.terms.get(v.name, 0) for v in variables}
        constant = offset + solver.objective.constant if solver.objective.constant else offset
    else:
        costs, constant = ({}, 0) if objective is None else _linear(objective.expression, "the objective")
    maximize = objective is not None and objective.direction == "max"
    model = builder.finish(_by_position(costs, positions, "the objective"), _number(constant), maximize, source.name)
    if solver:
        cross_check("optlang's solver", model, _view(solver, model, offset), list(positions))

    def held() -> HeldSolution:
        if source.status is None:
            return HeldSolution(None)
        claim = _CLAIMS.get(source.status, StatedStatus.UNFINISHED)
        if claim.denies_optimum:
            return HeldSolution(claim)
        primal = source.primal_values
        try:
            prices = source.shadow_prices if constraints else {}
            duals = [prices[constraint.name] for constraint in constraints]
        except (ValueError, NotImplementedError):  # An integer model, or an interface that has none.
            duals = None
        return HeldSolution(
            claim, [primal[v.name] for v in variables], duals if not solver or solver.has_duals else None
        )

    return Translation(model, held)


def _view(solver: SolverModel, model: Model, offset: Any) -> View:
    """Put the solver's rows in the model's order. `offset` is the objective's constant, which optlang keeps apart."""
    spare, rows = dict(solver.rows), []
    for row in model.rows:
        seen = spare.pop(row.name, Linear({}))
        lower, upper = _ends(seen.lower, seen.upper, solver.infinity)
        is_free = all(end is None for end in (lower, upper, row.lower, row.upper))  # Some solvers get no such row.
        rows.append(None if is_free else seen._replace(lower=lower, upper=upper))
    return View(
        bounds={name: _ends(*ends, solver.infinity) for name, ends in solver.bounds.items()},
        rows=[*rows, *spare.values()],
        objective=solver.objective._replace(constant=offset + solver.objective.constant),
        maximize=solver.maximize if any(solver.objective.terms.values()) else model.maximize,
    )


def _ends(lower: Any, upper: Any, infinity: float) -> tuple[Any, Any]:
    lower, upper = _number(lower), _number(upper)
    return None if lower is None or lower <= -infinity else lower, None if upper is None or upper >= infinity else upper


def _linear(expression: Any, place: str) -> tuple[dict[Any, Any], Any]:
    """Return the coefficient of each symbol, and the constant, of a sympy or symengine expression."""
    if not hasattr(expression, "as_coefficients_dict"):
        return {}, expression
    parts = expression.as_coefficients_dict()
    if not all(key.is_Symbol for key in parts):
        expression = expression.expand()
        if expression.is_Number:
            return {}, _number(expression)
        parts = expression.as_coefficients_dict()
    for key in parts:
        if not (key.is_Symbol or key == 1):
            refuse(f"the nonlinear term {quoted(str(key))} in {place}")
    constant = next((_number(value) for key, value in parts.items() if not key.is_Symbol), 0)
    return {key: value for key, value in parts.items() if key.is_Symbol}, constant


def _by_position(coefficients: Mapping[Any, Any], positions: Mapping[str, int], place: str) -> Terms:
    for symbol, value in coefficients.items():
        if symbol.name not in positions:
            raise ValueError(f"{place} has the symbol {quoted(symbol.name)}, which is not a variable of the model")
        yield positions[symbol.name], _number(value)


def _number(value: Any) -> Any:
    """Convert a symbolic number to a Fraction if it is rational, and otherwise to the float that a solver would get."""
    if getattr(value, "is_Rational", False):
        return Fraction(int(value.p), int(value.q))
    return float(value) if getattr(value, "is_Number", False) else value
