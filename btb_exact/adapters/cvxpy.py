"""The adapter for CVXPY, and a solver for its problems: `problem.solve(solver=ExactSolver())`.

CVXPY compiles a problem to arrays, and gives a solver nothing else. The sense and the names come from the problem.
"""

import time
import weakref
from functools import partial
from typing import Any

from btb_exact.adapters.objects import require_supported

require_supported("cvxpy")

import cvxpy as cp
import numpy as np
from cvxpy import settings as keys
from cvxpy.atoms.affine.affine_atom import AffAtom
from cvxpy.lin_ops.lin_utils import ID_COUNTER, get_id
from cvxpy.reductions.cvx_attr2constr import CvxAttr2Constr
from cvxpy.reductions.eliminate_pwl.canonicalizers import CANON_METHODS
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from btb_exact.adapters.cvxpy_layout import Layout, constraint_name
from btb_exact.adapters.solving import Settings, Solved, SolverInTool
from btb_exact.adapters.translation import Translation, refuse
from btb_exact.solver.linalg.rationals import to_float
from btb_exact.solver.results import Infeasible, Result
from certificates.errors import quoted

__all__ = ["ExactSolver"]

_LINEAR = (cp.constraints.Inequality, cp.constraints.Equality, cp.NonNeg, cp.NonPos, cp.Zero)


def translate(source: Any, floats: str) -> Translation:
    _require_linear(source)
    if not source.variables():
        raise ValueError("the problem has no variables")
    for parameter in source.parameters():
        if parameter.value is None:
            raise ValueError(f"parameter {quoted(parameter.name())} has no value")
    # Compiling the user's own problem would empty its cache. A constraint that is listed twice has one dual.
    copies = {id(row): row.copy() for row in _clashing(source)}
    listed = [copies.get(id(row), row) for row in source.constraints]
    problem = cp.Problem(source.objective, list({id(row): row for row in listed}.values()))
    held = [(variable, variable._value) for variable in source.variables()]
    try:
        for variable, _ in held:  # CVXPY fails to compile `cvar` of variables that have values.
            variable._value = None
        data, chain, _ = problem.get_problem_data(ExactSolver(), ignore_dpp=True)
    except cp.SolverError as error:
        raise ValueError(str(error)) from None
    finally:
        for variable, value in held:
            variable._value = value
    layout = Layout(source, listed, chain, data, floats)
    return Translation(layout.model, source.status, layout.solution)


def _require_linear(problem: Any) -> None:
    """Piecewise-linear atoms such as abs and max pass where CVXPY can restate them with more variables and rows."""
    for variable in problem.variables():
        for attribute in ("PSD", "NSD", "hermitian", "complex", "imag"):
            if variable.attributes[attribute]:
                refuse(f"the {attribute} variable {quoted(variable.name())}")
    parts = [("the objective", problem.objective)]
    for k, constraint in enumerate(problem.constraints):
        parts.append((f"constraint {quoted(constraint_name(constraint, k))}", constraint))
        if type(constraint) not in _LINEAR:
            refuse(f"the {type(constraint).__name__} {parts[-1][0]}")
    for place, part in parts:
        for expression in part.args:
            _require_piecewise_linear(expression, place)
            if expression.is_complex():
                refuse(f"the complex expression {quoted(str(expression))} in {place}")
        if not part.is_dcp():
            refuse(f"the nonconvex expression {quoted(str(part))} in {place}")


def _require_piecewise_linear(expression: Any, place: str) -> None:
    """Refuse the innermost atom that CVXPY cannot restate. Its own `is_pwl` does not know all those that it can."""
    for argument in expression.args:
        if not isinstance(argument, cp.Expression):  # `indicator` holds constraints, and `partial_optimize` a problem.
            refuse(f"the {type(expression).__name__} in {place}")
        _require_piecewise_linear(argument, place)
    is_restated = expression.is_dcp() and isinstance(expression, (cp.Variable, AffAtom, *CANON_METHODS))
    if not is_restated and expression.variables():
        refuse(f"the nonlinear term {quoted(str(expression))} in {place}")


def _clashing(problem: Any) -> list[Any]:
    """Return each constraint that has the id of another one before it, as a copy with new arguments does."""
    first = {row.id: row for row in reversed(problem.constraints)}
    return [row for row in problem.constraints if first[row.id] is not row]


def _separate_ids(problem: Any) -> None:
    """Give each object an id of its own. CVXPY's ids come from a counter, and survive pickling and some copies."""
    leaves: dict[int, Any] = {}
    pending = [problem.objective, *problem.constraints]
    while pending:
        pending += (node := pending.pop()).args
        if isinstance(node, cp.Variable):
            pending += [end for end in node.bounds or () if isinstance(end, cp.Expression)]
        # A deep copy gets new ids but keeps the old ones in this cache, on which CVXPY's compiler aborts the process.
        for name in [name for name in vars(node) if name.endswith("_canonical_form")]:
            delattr(node, name)
        if isinstance(node, cp.Variable | cp.Parameter) and leaves.setdefault(node.id, node) is not node:
            names = f"{quoted(leaves[node.id].name())} and {quoted(node.name())}"
            raise ValueError(f"{names} are two objects with one id, as after unpickling, so CVXPY would confuse them")
    ID_COUNTER.count = max(ID_COUNTER.count - 1, *leaves, *(row.id for row in problem.constraints)) + 1
    for row in _clashing(problem):
        row.id = get_id()


class _WithoutRounding(CvxAttr2Constr):  # type: ignore[misc]
    """On the way back CVXPY rounds integer variables, which would turn a relaxation's optimum into another point."""

    def invert(self, solution: Any, inverse_data: Any) -> Any:
        inverted = super().invert(solution, inverse_data)
        compiled, originals = inverse_data[:2] if inverse_data else ({}, {})
        for key in inverted.primal_vars.keys() & originals.keys():
            if compiled[key] is originals[key]:
                inverted.primal_vars[key] = solution.primal_vars[key]
        return inverted


class ExactSolver(SolverInTool, ConicSolver):  # type: ignore[misc]
    """The keywords of `Settings` may be given here or to `problem.solve`.

    >>> x, solver = cp.Variable(), ExactSolver()
    >>> value = cp.Problem(cp.Minimize(x), [3 * x >= 1]).solve(solver=solver)
    >>> solver.exact.objective
    Fraction(1, 3)
    """

    BOUNDED_VARIABLES = False  # Otherwise CVXPY derives bounds in floats, which could cut off the exact optimum.
    MIP_CAPABLE = True  # So that an integer problem gets as far as `relax`.
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def __init__(self, **settings: Any) -> None:
        super().__init__()
        self._settings = Settings().changed(settings)
        self._problems: weakref.WeakSet[Any] = weakref.WeakSet()

    def __reduce__(self) -> tuple[Any, ...]:
        """A solved problem holds its solver, and weak references cannot be pickled."""
        return partial(type(self), **vars(self._settings)), ()

    def name(self) -> str:
        return "BTB_EXACT"

    def import_solver(self) -> None:
        pass

    def cite(self, data: Any) -> str:
        return ""

    def can_solve(self, problem_form: Any) -> bool:
        """CVXPY asks this just before it compiles, and nowhere else shows a solver the problem."""
        self._forget()
        problem = problem_form._problem
        try:
            if problem_form._gp:
                refuse("a geometric program")
            _require_linear(problem)
            _separate_ids(problem)
        except ValueError as error:
            raise cp.SolverError(str(error)) from None
        self._problems.add(problem)
        return True  # CVXPY's own test wants a cone even for a constant such as log(3).

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        if not all(isinstance(row, cp.Zero | cp.NonNeg) for row in problem.constraints):
            raise cp.SolverError("a nonlinear term in parameters needs a cone, unless you pass ignore_dpp=True")
        data, inverse_data = super().apply(problem)
        return {**data, keys.OFFSET: inverse_data[keys.OFFSET]}, inverse_data

    def solve_via_data(
        self, data: dict[str, Any], warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> tuple[Layout, Result, float]:
        self._forget()
        began = time.monotonic()
        problem = next((problem for problem in self._problems if problem._solver_cache is solver_cache), None)
        if problem is None:
            raise cp.SolverError("this solver has not seen the problem: call problem.solve with a new ExactSolver()")
        chain = problem._cache.solving_chain
        for step in chain.reductions:
            if type(step) is CvxAttr2Constr:
                step.__class__ = _WithoutRounding
        settings = self._settings.changed({name: solver_opts[name] for name in {*solver_opts} - {"use_quad_obj"}})
        try:
            layout = Layout(problem, problem.constraints, chain, data, settings.floats)
            result = self._solve(layout.model, settings, warm_start)
        except ValueError as error:
            raise cp.SolverError(str(error)) from None
        if result.status == "time_limit":
            raise cp.SolverError("the time limit was reached, and nothing is claimed")
        return layout, result, time.monotonic() - began

    def invert(self, solution: tuple[Layout, Result, float], inverse_data: Any) -> Any:
        layout, result, seconds = solution
        statistics = {keys.SOLVE_TIME: seconds, keys.NUM_ITERS: result.run.pivots.total, keys.EXTRA_STATS: result}
        if not isinstance(result, Solved | Infeasible):
            return failure_solution(cp.UNBOUNDED, statistics)
        sign = -1 if result.model.maximize else 1  # CVXPY expects the answer to its minimum.
        duals = layout.by_constraint(result.certificate.dual, -sign)
        if isinstance(result, Infeasible):
            return failure_solution(cp.INFEASIBLE, statistics, duals)
        point = {inverse_data[self.VAR_ID]: np.array([to_float(value) for value in result.primal.values()])}
        return Solution(cp.OPTIMAL, to_float(sign * result.objective), point, duals, statistics)
