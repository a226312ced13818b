"""The adapter for optlang, with any of its interfaces to solvers."""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

import optlang.interface

from btb_exact.adapters.translation import Builder, HeldSolution, Terms, Translation, refuse
from btb_exact.solutions.answer import StatedStatus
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
    builder = Builder(floats)
    variables, constraints = list(source.variables), list(source.constraints)  # These apply pending changes.
    positions = {
        v.name: builder.add_column(v.name, _number(v.lb), _number(v.ub), v.type != "continuous") for v in variables
    }
    for constraint in constraints:
        place = f"constraint {quoted(constraint.name)}"
        if constraint.indicator_variable is not None:
            refuse(f"the indicator {place}")
        coefficients, constant = _linear(constraint.expression, place)
        terms = _by_position(coefficients, positions, place)
        builder.add_row(constraint.name, terms, _number(constraint.lb), _number(constraint.ub), constant)
    objective = source.objective
    coefficients, constant = ({}, 0) if objective is None else _linear(objective.expression, "the objective")
    if objective is not None and objective.problem is source:
        # The expression may still hold variables that were removed; the solver's own coefficients do not.
        with suppress(NotImplementedError):
            coefficients = objective.get_linear_coefficients(variables)
    costs = _by_position(coefficients, positions, "the objective")
    # Some interfaces keep the constant apart, and leave it out when they rebuild the expression.
    constant = constant or getattr(source, "_objective_offset", 0)
    model = builder.finish(costs, constant, objective is not None and objective.direction == "max", source.name)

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
        return HeldSolution(claim, [primal[v.name] for v in variables], duals)

    return Translation(model, held)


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
