"""Pyomo's expressions as exact linear forms. Pyomo's own collectors would multiply and divide in floats."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Any

from pyomo.common.numeric_types import value
from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr.visitor import StreamBasedExpressionVisitor

from btb_exact.adapters.translation import Builder, Terms, refuse
from btb_exact.solver.linalg.rationals import to_float
from certificates.errors import quoted

LinearForm = dict[int, Fraction]
"""The coefficient of each column by its position. The constant is the coefficient of `_ONE`.

The constant may be an infinite float, for a side that does not bind. The builder refuses any other infinity.
"""
_ONE = -1


class LinearFormReader:
    """Gives each variable a column when it first meets it. A fixed variable's column has both bounds at its value."""

    def __init__(self, builder: Builder) -> None:
        self.variables: list[Any] = []
        self.largest_summand = 0.0
        """It tells how much Pyomo's own sums may lose to rounding in the expression that was last read."""
        self.sizes: dict[int, float] = {}
        """The same for the bounds of each variable, by its id."""
        self._named_summand = 0.0
        self._builder = builder
        self._positions: dict[int, int] = {}
        self._fixed = {_ONE: Fraction(1)}
        self._named: dict[int, LinearForm] = {}

    def read(self, expression: Any, place: str) -> tuple[Terms, Any]:
        """Return an expression's terms and its constant."""
        self.largest_summand = self._named_summand  # A named expression is read only once.
        form = self._form(expression, place)
        return [(j, a) for j, a in form.items() if j != _ONE], form.get(_ONE, 0)

    def _form(self, expression: Any, place: str) -> LinearForm:
        def visit(node: Any) -> tuple[bool, LinearForm | None]:
            known = self._without_descent(node, place)
            return known is None, known

        # Pyomo's walker copes with any depth of nesting.
        hooks = {"initializeWalker": visit, "beforeChild": lambda _parent, child, _index: visit(child)}
        walker = StreamBasedExpressionVisitor(**hooks, exitNode=partial(self._combine, place=place))
        form: LinearForm = walker.walk_expression(expression)
        return form

    def bound(self, expression: Any, place: str) -> Any:
        """Return None, a number as the user gave it, or the exact value of an expression. It may be infinite."""
        if not hasattr(expression, "is_expression_type"):
            return expression
        if isinstance(expression, nodes.MaxExpression | nodes.MinExpression):  # A bound meets the domain's.
            choose: Callable[..., Any] = max if isinstance(expression, nodes.MaxExpression) else min
            return choose(self.bound(argument, place) for argument in expression.args)
        with suppress(ArithmeticError):  # The exact reading below names the cause, if it meets it too.
            rounded = expression()
            if isinstance(rounded, float) and (math.isinf(rounded) or not expression.is_expression_type()):
                return rounded
        return self._constant(self._form(expression, place), expression, place)

    def _without_descent(self, node: Any, place: str) -> LinearForm | None:
        if not hasattr(node, "is_expression_type"):
            return {_ONE: self._builder.extended(node, f"a number in {place}")}
        if isinstance(node, nodes.Expr_ifExpression):  # The branch not taken may well be undefined.
            condition, then, otherwise = node.args
            holds = self._constant(self._form(condition, place), node, place)
            return self._form(then if holds else otherwise, place)
        if node.is_expression_type():
            return self._named.get(id(node))
        if node.is_variable_type():
            return {self._column(node): Fraction(1)}
        return {_ONE: self._builder.extended(value(node), f"{quoted(node.name)} in {place}")}

    def _column(self, variable: Any) -> int:
        if id(variable) in self._positions:
            return self._positions[id(variable)]
        place = f"variable {quoted(variable.name)}"
        if variable.fixed:
            if variable.value is None:
                raise ValueError(f"{place} is fixed but has no value")
            level = self._builder.number(variable.value, f"the value of {place}")
            position = self._builder.add_column(variable.name, level, level)
            self._fixed[position] = level
        else:
            if not (variable.is_continuous() or variable.is_integer()):
                refuse(f"the domain {variable.domain} of {place}")
            lower, upper = (self.bound(end, f"a bound of {place}") for end in (variable.lower, variable.upper))
            position = self._builder.add_column(variable.name, lower, upper, variable.is_integer())
        self._positions[id(variable)], self.sizes[id(variable)] = position, self.largest_summand
        self.variables.append(variable)
        return position

    def _combine(self, node: Any, parts: list[LinearForm], place: str) -> LinearForm:
        if node.is_named_expression_type():
            self._named[id(node)], self._named_summand = parts[0], self.largest_summand
            return parts[0]
        if isinstance(node, nodes.SumExpression):
            total: LinearForm = {}
            for j, a in chain.from_iterable(part.items() for part in parts):
                if (j in total or j in self._fixed) and isinstance(a, Fraction):
                    self.largest_summand = max(self.largest_summand, abs(to_float(a * self._fixed.get(j, 1))))
                total[j] = total[j] + a if j in total else a
            return total
        if isinstance(node, nodes.NegationExpression):
            return _times(parts[0], Fraction(-1))
        if isinstance(node, nodes.ProductExpression):
            # A fixed variable stays a column if it can.
            left, right = parts if parts[1].keys() - {_ONE} else reversed(parts)
            factor = self._value(left)
            return _times(left, self._constant(right, node, place)) if factor is None else _times(right, factor)
        if isinstance(node, nodes.DivisionExpression):
            if not (divisor := self._constant(parts[1], node, place)):
                raise ValueError(f"{place} divides by zero in {quoted(str(node))}")
            return _times(parts[0], 1 / self._builder.number(divisor, f"a divisor in {place}"))
        if isinstance(node, nodes.PowExpression) and (exponent := self._value(parts[1])) in (0, 1):
            return parts[0] if exponent else {_ONE: Fraction(1)}
        # Whole powers, abs, min, max and comparisons of Fractions are exact; the rest gives a float.
        arguments = [self._constant(part, node, place) for part in parts]
        try:
            outcome = node._apply_operation(arguments)
        except (ArithmeticError, ValueError) as error:
            raise ValueError(f"{quoted(str(node))} in {place} has no value: {error}") from None
        return {_ONE: self._builder.number(outcome, f"{quoted(str(node))} in {place}")}

    def _value(self, form: LinearForm) -> Fraction | None:
        """Return the form's value, or None if it depends on a variable that is not fixed."""
        if any(a and j not in self._fixed for j, a in form.items()):
            return None
        return sum((a * self._fixed[j] for j, a in form.items() if a), Fraction(0))

    def _constant(self, form: LinearForm, node: Any, place: str) -> Fraction:
        if (constant := self._value(form)) is None:
            refuse(f"the nonlinear term {quoted(str(node))} in {place}")
        return constant


def _times(form: LinearForm, factor: Fraction) -> LinearForm:
    return {j: factor * a for j, a in form.items()}
