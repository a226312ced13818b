"""The adapter for CVXPY, and a solver for its problems: `problem.solve(solver=ExactSolver())`.

CVXPY compiles a problem to arrays, and gives a solver nothing else. The sense and the names come from the problem.
"""

import time
import weakref
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy import settings as keys
from cvxpy.atoms.affine.affine_atom import AffAtom
from cvxpy.reductions.cvx_attr2constr import CvxAttr2Constr, lower_value
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value

from btb_exact.adapters.solving import Settings, Solved, SolverInTool
from btb_exact.adapters.translation import Builder, HeldSolution, Translation, refuse
from btb_exact.solutions.answer import StatedStatus
from btb_exact.solver.linalg.rationals import to_float
from btb_exact.solver.results import Infeasible
from certificates import Model
from certificates.errors import quoted

__all__ = ["ExactSolver"]

_LINEAR = (cp.constraints.Inequality, cp.constraints.Equality, cp.NonNeg, cp.NonPos, cp.Zero)
_CLAIMS = {
    **dict.fromkeys((cp.OPTIMAL, cp.OPTIMAL_INACCURATE), StatedStatus.OPTIMAL),
    **dict.fromkeys((cp.INFEASIBLE, cp.INFEASIBLE_INACCURATE), StatedStatus.INFEASIBLE),
    **dict.fromkeys((cp.UNBOUNDED, cp.UNBOUNDED_INACCURATE), StatedStatus.UNBOUNDED),
    keys.INFEASIBLE_OR_UNBOUNDED: StatedStatus.INFEASIBLE_OR_UNBOUNDED,
    keys.USER_LIMIT: StatedStatus.UNFINISHED,
}


def translate(source: Any, floats: str) -> Translation:
    if not isinstance(source, cp.Problem):
        raise TypeError(f"{type(source).__name__} is not a model: give the Problem")
    _require_linear(source)
    if not source.variables():
        raise ValueError("the problem has no variables")
    for parameter in source.parameters():
        if parameter.value is None:
            raise ValueError(f"parameter {quoted(parameter.name())} has no value")
    # Compiling the user's own problem would empty its cache. A constraint that is listed twice has one dual.
    problem = cp.Problem(source.objective, list({row.id: row for row in source.constraints}.values()))
    try:
        data, chain, _ = problem.get_problem_data(ExactSolver(), ignore_dpp=True)
    except cp.SolverError as error:
        raise ValueError(str(error)) from None
    layout = _Layout(source, chain, data[keys.PARAM_PROB])
    model = layout.model(data, floats)

    def held() -> HeldSolution:
        claim = _CLAIMS.get(source.status)
        if (claim and claim.denies_optimum) or all(variable.value is None for variable in source.variables()):
            return HeldSolution(claim)
        return HeldSolution(claim, list(layout.values()), list(layout.duals(1 if model.maximize else -1)))

    return Translation(model, held)


def _require_linear(problem: Any) -> None:
    """Piecewise-linear atoms such as abs and max pass where CVXPY can restate them with more variables and rows."""
    for variable in problem.variables():
        for attribute in ("PSD", "NSD", "hermitian", "complex", "imag"):
            if variable.attributes[attribute]:
                refuse(f"the {attribute} variable {quoted(variable.name())}")
    parts = [("the objective", problem.objective)]
    for k, constraint in enumerate(problem.constraints):
        parts.append((f"constraint {quoted(_constraint_name(constraint, k))}", constraint))
        if type(constraint) not in _LINEAR:
            refuse(f"the {type(constraint).__name__} {parts[-1][0]}")
    for place, part in parts:
        for expression in part.args:
            _refuse_inner_problems(expression, place)
            if expression.is_complex():
                refuse(f"the complex expression {quoted(str(expression))} in {place}")
            if not _is_piecewise_linear(expression):
                while inner := [argument for argument in expression.args if not _is_piecewise_linear(argument)]:
                    expression = inner[0]
                refuse(f"the nonlinear term {quoted(str(expression))} in {place}")
        if not part.is_dcp():
            refuse(f"the nonconvex expression {quoted(str(part))} in {place}")


def _refuse_inner_problems(expression: Any, place: str) -> None:
    """`indicator` and `partial_optimize` hold constraints or a problem where others hold expressions."""
    for argument in expression.args:
        if not isinstance(argument, cp.Expression):
            refuse(f"the {type(expression).__name__} in {place}")
        _refuse_inner_problems(argument, place)


def _is_piecewise_linear(expression: Any) -> bool:
    return bool(expression.is_affine() or (expression.is_pwl() and expression.is_dcp()))


def _constraint_name(constraint: Any, position: int) -> str:
    return constraint.label or f"constraints[{position}]"


def _entry_names(name: str, shape: tuple[int, ...]) -> list[str]:
    """Name the entries of an array in CVXPY's order, in which the first index runs fastest."""
    if not shape:
        return [name]
    return [f"{name}[{','.join(map(str, index[::-1]))}]" for index in product(*map(range, shape[::-1]))]


class _Layout:
    """Which of the user's variables and constraints the columns and rows of the compiled program stand for."""

    def __init__(self, problem: Any, chain: Any, program: Any) -> None:
        self._problem, self._program = problem, program
        originals = {variable.id: variable for variable in problem.variables()}
        for step in chain.reductions:
            if isinstance(step, CvxAttr2Constr):
                originals |= {new.id: old for old, new in step._variables.items() if old.id in originals}
        ordered = sorted(program.variables, key=lambda variable: program.var_id_to_col[variable.id])
        self._variables = [(variable, originals.get(variable.id)) for variable in ordered]
        positions = {constraint.id: k for k, constraint in reversed(list(enumerate(problem.constraints)))}
        self._constraints = [(constraint, positions.get(constraint.id)) for constraint in program.constraints]

    def model(self, data: dict[str, Any], floats: str) -> Model:
        """The arrays say: minimise c x + offset, with A x = b in the first rows and A x <= b in the others."""
        builder, width = Builder(floats), self._program.x.size
        booleans = {int(j) for (j,) in self._program.x.boolean_idx}
        integers = booleans | {int(j) for (j,) in self._program.x.integer_idx}
        lowers = np.full(width, -np.inf) if data[keys.LOWER_BOUNDS] is None else data[keys.LOWER_BOUNDS]
        uppers = np.full(width, np.inf) if data[keys.UPPER_BOUNDS] is None else data[keys.UPPER_BOUNDS]
        for j, (name, lower, upper) in enumerate(zip(self._column_names(), lowers, uppers, strict=True)):
            bounds = (max(lower, 0), min(upper, 1)) if j in booleans else (lower, upper)
            builder.add_column(name, *bounds, integer=j in integers)
        matrix, equations = data[keys.A].tocsr(), data[ConicSolver.DIMS].zero
        for i, (name, side) in enumerate(zip(self._row_names(), np.ravel(data[keys.B]), strict=True)):
            span = slice(matrix.indptr[i], matrix.indptr[i + 1])
            terms = zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True)
            builder.add_row(name, terms, side if i < equations else None, side)
        maximize = isinstance(self._problem.objective, cp.Maximize)
        sign = -1 if maximize else 1
        return builder.finish(enumerate(sign * data[keys.C]), sign * float(data[keys.OFFSET]), maximize)

    def values(self) -> Iterator[Any]:
        for _, original in self._variables:
            if original is None:
                raise ValueError(
                    "the solution cannot be audited: CVXPY adds variables for atoms such as abs and max, "
                    "and keeps no values for them"
                )
            value = original.value_sparse if original.attributes["sparsity"] else original.value
            if value is None:
                raise ValueError(f"variable {quoted(original.name())} has no value: solve the problem again")
            dense = value.toarray() if hasattr(value, "toarray") else np.asarray(value)
            yield from np.ravel(lower_value(original, dense), order="F").tolist()

    def duals(self, sign: int) -> Iterator[float | None]:
        for compiled, position in self._constraints:
            value = None if position is None else self._problem.constraints[position].dual_value
            yield from [None] * compiled.size if value is None else (sign * np.ravel(value, order="F")).tolist()

    def _column_names(self) -> Iterator[str]:
        for k, (compiled, original) in enumerate(self._variables):
            if original is None:
                yield from _entry_names(f"auxiliary{k}", compiled.shape)
                continue
            # Symmetric, diagonal and sparse variables keep only some of their entries.
            names = _entry_names(original.name(), original.shape)
            kept = lower_value(original, np.arange(original.size).reshape(original.shape, order="F"))
            yield from (names[entry] for entry in np.ravel(kept, order="F"))

    def _row_names(self) -> Iterator[str]:
        for k, (compiled, position) in enumerate(self._constraints):
            name = (
                f"auxiliary{k}" if position is None else _constraint_name(self._problem.constraints[position], position)
            )
            yield from _entry_names(name, compiled.shape)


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
    """The keywords of `Settings` may be given here or to `problem.solve`."""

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
            if not super().can_solve(problem_form):  # CVXPY wants a cone even for 0 * square(x) and power(x, 1).
                atoms = ", ".join(sorted(atom.__name__ for atom in problem.atoms() if not issubclass(atom, AffAtom)))
                refuse(f"an atom that needs a cone (among {atoms})")
        except ValueError as error:
            raise cp.SolverError(str(error)) from None
        self._problems.add(problem)
        self.BOUNDED_VARIABLES = _can_keep_bounds(problem)
        return True

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse_data = super().apply(problem)
        return {**data, keys.OFFSET: inverse_data[keys.OFFSET]}, inverse_data

    def solve_via_data(
        self, data: dict[str, Any], warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> dict[str, Any]:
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
            model = _Layout(problem, chain, data[keys.PARAM_PROB]).model(data, settings.floats)
            result = self._solve(model, settings)
        except ValueError as error:
            raise cp.SolverError(str(error)) from None
        if result.status == "time_limit":
            raise cp.SolverError("the time limit was reached, and nothing is claimed")
        return {"model": model, "result": result, "seconds": time.monotonic() - began}

    def invert(self, solution: dict[str, Any], inverse_data: Any) -> Any:
        model, result = solution["model"], solution["result"]
        statistics = {
            keys.SOLVE_TIME: solution["seconds"],
            keys.NUM_ITERS: result.run.pivots.total,
            keys.EXTRA_STATS: result,
        }
        if not isinstance(result, Solved | Infeasible):
            return failure_solution(cp.UNBOUNDED, statistics)
        sign = -1 if model.maximize else 1  # CVXPY expects the answer to its minimum.
        dual = result.certificate.dual
        multipliers = np.array([to_float(-sign * dual.get(row.name, Fraction(0))) for row in model.rows])
        duals: dict[int, Any] = {}
        offset = 0
        for constraint in inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]:
            share, offset = extract_dual_value(multipliers, offset, constraint)
            duals[constraint.id] = duals.get(constraint.id, 0) + share  # It may be listed twice.
        if isinstance(result, Infeasible):
            return failure_solution(cp.INFEASIBLE, statistics, duals)
        point = {inverse_data[self.VAR_ID]: np.array([to_float(value) for value in result.primal.values()])}
        return Solution(cp.OPTIMAL, to_float(sign * result.objective), point, duals, statistics)


def _can_keep_bounds(problem: Any) -> bool:
    """Whether the variables' bounds may stay bounds. Otherwise CVXPY turns them into rows.

    For a solver that takes bounds, CVXPY derives some for its own variables, in floats, which could cut off the exact
    optimum. It also fails on an array of bounds for a symmetric variable.
    """
    if any(v.attributes["bounds"] and v.attributes["symmetric"] for v in problem.variables()):
        return False
    parts = [problem.objective, *problem.constraints]
    return all(_is_affine_throughout(argument) for part in parts for argument in part.args)


def _is_affine_throughout(expression: Any) -> bool:
    """An expression such as 0 * abs(x) is affine, yet CVXPY adds a variable for its abs."""
    return bool(
        expression.is_constant() or (expression.is_affine() and all(map(_is_affine_throughout, expression.args)))
    )
