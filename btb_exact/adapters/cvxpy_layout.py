"""The exact model behind the arrays that CVXPY compiles, in the user's names, and its check against the expressions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy import settings as keys
from cvxpy.reductions.cvx_attr2constr import CvxAttr2Constr, lower_value, recover_value_for_leaf
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from btb_exact.adapters.cross_check import compare, compare_bounds, mismatch
from btb_exact.adapters.scalars import read_finite
from btb_exact.adapters.translation import Builder
from btb_exact.solver.feasibility import solve_in_time
from btb_exact.solver.linalg.rationals import to_float
from btb_exact.solver.results import Optimal
from certificates import Model, Row
from certificates.errors import quoted
from certificates.readers.infinity import USUAL_FROM
from certificates.sums import multiply

_EQUATIONS = (cp.constraints.Equality, cp.Zero)


def constraint_name(constraint: Any, position: int) -> str:
    return constraint.label or f"constraints[{position}]"


def _entry_names(name: str, shape: tuple[int, ...]) -> list[str]:
    """Name the entries of an array in CVXPY's order, in which the first index runs fastest."""
    if not shape:
        return [name]
    return [f"{name}[{','.join(map(str, index[::-1]))}]" for index in product(*map(range, shape[::-1]))]


class Layout:
    """Which of the user's variables and constraints the columns and rows of the compiled program stand for.

    `listed` has the constraints of `problem` as they were compiled, each with an id of its own.
    """

    def __init__(self, problem: Any, listed: Sequence[Any], chain: Any, program: Any) -> None:
        self._problem, self._program = problem, program
        originals = {variable.id: variable for variable in problem.variables()}
        for step in chain.reductions:
            if isinstance(step, CvxAttr2Constr):
                originals |= {new.id: old for old, new in step._variables.items() if old.id in originals}
        ordered = sorted(program.variables, key=lambda variable: program.var_id_to_col[variable.id])
        self._variables = [(variable, originals.get(variable.id)) for variable in ordered]
        positions = {constraint.id: k for k, constraint in reversed(list(enumerate(listed)))}
        self._constraints = [(constraint, positions.get(constraint.id)) for constraint in program.constraints]
        self._is_auxiliary = [original is None for compiled, original in self._variables for _ in range(compiled.size)]
        self._owners = [position for compiled, position in self._constraints for _ in range(compiled.size)]
        """For each row, the position of the user's constraint, or None if CVXPY added the row."""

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
        model = builder.finish(enumerate(sign * data[keys.C]), sign * float(data[keys.OFFSET]), maximize)
        if len(model.rows) != len(self._owners):
            mismatch("CVXPY", f"it has {len(self._owners):,} rows, not {len(model.rows):,}")
        if model.maximize != (self._problem.objective.NAME == "maximize"):
            mismatch("CVXPY", "it has the opposite sense")
        self._check_bounds(model, booleans)
        for seed in range(1 + any(self._is_auxiliary)):  # A piecewise-linear atom shows one piece at each point.
            self._check_values(model, np.random.default_rng(seed))
        return model

    def values(self, model: Model, floats: str) -> list[Fraction]:
        """Return the point that the problem holds. CVXPY keeps no values for the variables that it adds."""
        point = []
        for compiled, original in self._variables:
            if original is None:
                point += [Fraction(0)] * compiled.size
                continue
            place = f"variable {quoted(original.name())}"
            if (value := _value_of(original)) is None:
                raise ValueError(f"{place} has no value: solve the problem again")
            entries = np.ravel(lower_value(original, _dense(value)), order="F").tolist()
            point += (read_finite(entry, floats, f"the value of {place}") for entry in entries)
        return self._completed(model, point)

    def _completed(self, model: Model, point: list[Fraction]) -> list[Fraction]:
        """Give the auxiliary columns, which are zero in `point`, the values of the atoms that they stand for.

        By the rules of convexity those values minimise the objective and each inequality at once, and so their sum.
        """
        places = {j: k for k, j in enumerate(np.flatnonzero(self._is_auxiliary).tolist())}
        if not places:
            return point
        costs, rows = {j: model.columns[j].cost * (-1 if model.maximize else 1) for j in places}, []
        for row, owner, level in zip(model.rows, self._owners, _levels(model, point), strict=False):
            terms = {j: a for j, a in row.coefficients.items() if j in places}
            if owner is not None and row.lower is None:
                costs |= {j: costs[j] + a for j, a in terms.items()}
            elif owner is None and terms:
                sides = (None if side is None else side - level for side in (row.lower, row.upper))
                rows.append(Row(row.name, {places[j]: a for j, a in terms.items()}, *sides))
        result = solve_in_time(Model(tuple(replace(model.columns[j], cost=costs[j]) for j in places), tuple(rows)))
        if not isinstance(result, Optimal):
            mismatch("CVXPY", "the variables that it adds for atoms such as abs cannot take those atoms' values")
        values = list(result.primal.values())
        return [values[places[j]] if j in places else value for j, value in enumerate(point)]

    def _check_bounds(self, model: Model, booleans: set[int]) -> None:
        """Hold the bounds that the variables declare against those of the columns and of the rows that CVXPY added."""
        lowers = [-np.inf if column.lower is None else column.lower for column in model.columns]
        uppers = [np.inf if column.upper is None else column.upper for column in model.columns]
        for row, owner in zip(model.rows, self._owners, strict=True):
            if owner is None and len(row.coefficients) == 1 and row.upper is not None:
                ((j, a),) = row.coefficients.items()
                if not self._is_auxiliary[j]:
                    ends, tighter = (uppers, min) if a > 0 else (lowers, max)
                    ends[j] = tighter(ends[j], row.upper / a)
        for j, (lower, upper) in enumerate(pair for parts in self._variables for pair in _declared_bounds(*parts)):
            declared = (max(lower, 0), min(upper, 1)) if j in booleans else (lower, upper)
            compare_bounds("CVXPY", f"variable {quoted(model.columns[j].name)}", (lowers[j], uppers[j]), declared)

    def _check_values(self, model: Model, rng: np.random.Generator) -> None:
        """Hold the rows and the objective against the user's own expressions, at a random point."""
        values: dict[int, Any] = {}
        point: list[Fraction] = []
        for compiled, original in self._variables:
            entries = (rng.integers(-1024, 1024, compiled.shape) + 0.5) / 256 * (original is not None)
            if original is not None:  # The rules of convexity rely on a variable's sign.
                entries = -abs(entries) if original.is_nonpos() else abs(entries) if original.is_nonneg() else entries
                entries = np.asarray(entries * (not original.is_zero()))
                values[original.id] = _dense(recover_value_for_leaf(original, entries, project=False))
            point += map(Fraction, np.ravel(entries, order="F").tolist())
        *levels, objective = _levels(model, self._completed(model, point))
        value, size = _evaluate(self._problem.objective.expr, values)
        compare("CVXPY", "the objective at a test point", objective + model.constant, _dense(value).item(), size)
        rows: dict[int, list[tuple[Row, Fraction]]] = {}
        for row, owner, level in zip(model.rows, self._owners, levels, strict=True):
            if owner is not None:
                rows.setdefault(id(self._problem.constraints[owner]), []).append((row, level))
        for k, constraint in enumerate(self._problem.constraints):
            if len(own := rows.get(id(constraint), [])) < constraint.size:
                mismatch("CVXPY", f"it has the constraint {quoted(constraint_name(constraint, k))}, which was lost")
            value, size = _evaluate(constraint.expr, values)
            excesses = np.ravel(_dense(value), order="F") * (-1 if isinstance(constraint, cp.NonNeg) else 1)
            for (row, level), excess in zip(own, excesses.tolist(), strict=False):
                side = to_float(level) - excess
                sides = side if isinstance(constraint, _EQUATIONS) else None, side
                compare_bounds("CVXPY", f"constraint {quoted(row.name)}", (row.lower, row.upper), sides, size)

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
                f"auxiliary{k}" if position is None else constraint_name(self._problem.constraints[position], position)
            )
            yield from _entry_names(name, compiled.shape)


def _levels(model: Model, point: Sequence[Fraction]) -> list[Fraction]:
    """Return each row's activity, and last the objective without its constant."""
    forms = [*(row.coefficients for row in model.rows), {j: column.cost for j, column in enumerate(model.columns)}]
    return [Fraction(*level) for level in multiply(forms, [value.as_integer_ratio() for value in point])]


def _declared_bounds(compiled: Any, original: Any) -> Iterator[tuple[float, float]]:
    """A variable that CVXPY adds may have a sign. It computes any other bound in floats, so none is accepted."""
    variable = compiled if original is None else original
    ends = (original is not None and original.attributes["bounds"] and original.bounds) or (-np.inf, np.inf)
    lower, upper = (np.broadcast_to(_dense(getattr(end, "value", end)), variable.shape) for end in ends)
    if variable.attributes["nonneg"] or variable.attributes["pos"]:
        lower = np.maximum(lower, 0)
    if variable.attributes["nonpos"] or variable.attributes["neg"]:
        upper = np.minimum(upper, 0)
    if variable.attributes["symmetric"]:
        lower, upper = np.maximum(lower, lower.mT), np.minimum(upper, upper.mT)
    return zip(*(np.ravel(lower_value(variable, end), order="F").tolist() for end in (lower, upper)), strict=True)


def _evaluate(expression: Any, values: Mapping[int, Any]) -> tuple[Any, float]:
    """Return an expression's value without touching its variables, and the largest finite number on the way."""
    if 0 in expression.shape:
        return np.zeros(expression.shape), 0
    parts = [_evaluate(argument, values) for argument in expression.args]
    if parts:
        with np.errstate(all="ignore"):
            value = expression.numeric([value for value, _ in parts])
    else:
        value = values[expression.id] if isinstance(expression, cp.Variable) else _value_of(expression)
    sizes = np.abs(value.tocoo().data if hasattr(value, "tocoo") else np.asarray(value, dtype=float))
    return value, max([float(np.max(sizes, initial=0, where=sizes < USUAL_FROM)), *(size for _, size in parts)])


def _value_of(leaf: Any) -> Any:
    return leaf.value_sparse if leaf.attributes["sparsity"] else leaf.value


def _dense(value: Any) -> Any:
    return value.toarray() if hasattr(value, "toarray") else np.asarray(value)
