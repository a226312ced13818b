"""Pyomo's expressions as exact linear forms. Pyomo's own collectors would multiply and divide in floats."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pyomo.common.numeric_types import value
from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr.visitor import StreamBasedExpressionVisitor

from btb_exact.adapters.translation import Builder, refuse
from btb_exact.solver.linalg.rationals import to_float
from certificates.errors import quoted


@dataclass(frozen=True)
class LinearForm:
    """A constant plus a sum of terms. `terms` maps the position of a column to its coefficient.

    The constant may be an infinite float, for a side that does not bind. The builder refuses any other infinity.
    """

    constant: Fraction
    terms: dict[int, Fraction]

    def times(self, factor: Fraction) -> "LinearForm":
        return LinearForm(factor * self.constant, {j: factor * a for j, a in self.terms.items()})


class LinearFormReader:
    """Gives each variable a column when it first meets it. A fixed variable's column has both bounds at its value."""

    def __init__(self, builder: Builder) -> None:
        self.variables: list[Any] = []
        self.largest_summand = 0.0
        """It tells how much Pyomo's own sums may lose to rounding."""
        self._builder = builder
        self._positions: dict[int, int] = {}
        self._fixed: dict[int, Fraction] = {}
        self._named: dict[int, LinearForm] = {}

    def form(self, expression: Any, place: str) -> LinearForm:
        def before_child(_parent: Any, child: Any, _index: int) -> tuple[bool, LinearForm | None]:
            known = self._without_descent(child, place)
            return known is None, known

        if (known := self._without_descent(expression, place)) is not None:
            return known
        # Pyomo's walker copes with any depth of nesting.
        walker = StreamBasedExpressionVisitor(
            beforeChild=before_child, exitNode=lambda node, parts: self._combine(node, parts, place)
        )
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
        return self._constant(self.form(expression, place), expression, place)

    def _without_descent(self, node: Any, place: str) -> LinearForm | None:
        if not hasattr(node, "is_expression_type"):
            return LinearForm(self._builder.extended(node, f"a number in {place}"), {})
        if isinstance(node, nodes.Expr_ifExpression):  # The branch not taken may well be undefined.
            condition, then, otherwise = node.args
            holds = self._constant(self.form(condition, place), node, place)
            return self.form(then if holds else otherwise, place)
        if node.is_expression_type():
            return self._named.get(id(node))
        if node.is_variable_type():
            return LinearForm(Fraction(0), {self._column(node): Fraction(1)})
        return LinearForm(self._builder.extended(value(node), f"{quoted(node.name)} in {place}"), {})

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
        self._positions[id(variable)] = position
        self.variables.append(variable)
        return position

    def _combine(self, node: Any, parts: list[LinearForm], place: str) -> LinearForm:
        if node.is_named_expression_type():
            self._named[id(node)] = parts[0]
            return parts[0]
        if isinstance(node, nodes.SumExpression):
            terms: dict[int, Fraction] = {}
            for part in parts:
                self._note_summand(part.constant)
                for j, a in part.terms.items():
                    if j in terms or j in self._fixed:
                        self._note_summand(a * self._fixed.get(j, 1))
                    terms[j] = terms[j] + a if j in terms else a
            return LinearForm(sum((part.constant for part in parts if part.constant), Fraction(0)), terms)
        if isinstance(node, nodes.NegationExpression):
            return parts[0].times(Fraction(-1))
        if isinstance(node, nodes.ProductExpression):
            left, right = parts if parts[1].terms else reversed(parts)  # A fixed variable stays a column if it can.
            factor = self._value(left)
            return left.times(self._constant(right, node, place)) if factor is None else right.times(factor)
        if isinstance(node, nodes.DivisionExpression):
            if not (divisor := self._constant(parts[1], node, place)):
                raise ValueError(f"{place} divides by zero in {quoted(str(node))}")
            return parts[0].times(1 / self._builder.number(divisor, f"a divisor in {place}"))
        if isinstance(node, nodes.PowExpression) and (exponent := self._value(parts[1])) in (0, 1):
            return parts[0] if exponent else LinearForm(Fraction(1), {})
        # Whole powers, abs, min, max and comparisons of Fractions are exact; the rest gives a float.
        arguments = [self._constant(part, node, place) for part in parts]
        try:
            outcome = node._apply_operation(arguments)
        except (ArithmeticError, ValueError) as error:
            raise ValueError(f"{quoted(str(node))} in {place} has no value: {error}") from None
        return LinearForm(self._builder.number(outcome, f"{quoted(str(node))} in {place}"), {})

    def _note_summand(self, number: Fraction) -> None:
        if number and isinstance(number, Fraction):
            self.largest_summand = max(self.largest_summand, abs(to_float(number)))

    def _value(self, form: LinearForm) -> Fraction | None:
        """Return the form's value, or None if it depends on a variable that is not fixed."""
        if any(a and j not in self._fixed for j, a in form.terms.items()):
            return None
        return sum((a * self._fixed[j] for j, a in form.terms.items() if a), form.constant)

    def _constant(self, form: LinearForm, node: Any, place: str) -> Fraction:
        constant = self._value(form)
        if constant is None:
            refuse(f"the nonlinear term {quoted(str(node))} in {place}")
        return constant
