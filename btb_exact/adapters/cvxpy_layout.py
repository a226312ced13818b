"""The exact model behind the arrays that CVXPY compiles, in the user's names, and its check against the expressions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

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


class _Origin(NamedTuple):
    """A row is an entry of the compiled constraint with some id. Its owner is the position of the user's constraint."""

    name: str
    compiled: int
    entry: int
    owner: int | None


class Layout:
    """Which of the user's variables and constraints the columns and rows of the compiled program stand for.

    `listed` has the constraints of `problem` as they were compiled, each with an id of its own.
    """

    def __init__(self, problem: Any, listed: Sequence[Any], chain: Any, data: dict[str, Any], floats: str) -> None:
        self._problem, self._floats, program = problem, floats, data[keys.PARAM_PROB]
        originals = {variable.id: variable for variable in problem.variables()}
        for step in chain.reductions:
            if isinstance(step, CvxAttr2Constr):
                originals |= {new.id: old for old, new in step._variables.items() if old.id in originals}
        ordered = sorted(program.variables, key=lambda variable: program.var_id_to_col[variable.id])
        self._variables = [(variable, originals.get(variable.id)) for variable in ordered]
        positions = {constraint.id: k for k, constraint in reversed(list(enumerate(listed)))}
        self._constraints = [(constraint, positions.get(constraint.id)) for constraint in program.constraints]
        self._is_auxiliary = [original is None for compiled, original in self._variables for _ in range(compiled.size)]
        self._origins: list[_Origin] = []
        booleans = {int(j) for (j,) in program.x.boolean_idx}
        self.model = self._read(data, booleans, booleans | {int(j) for (j,) in program.x.integer_idx})
        self._check(booleans)

    def _read(self, data: dict[str, Any], booleans: set[int], integers: set[int]) -> Model:
        """The arrays say: minimise c x + offset, with A x = b in the first rows and A x <= b in the others."""
        builder, names = Builder(self._floats), list(self._column_names())
        lowers = [0 if j in booleans else -np.inf for j in range(len(names))]
        uppers = [1 if j in booleans else np.inf for j in range(len(names))]
        matrix, equations = data[keys.A].tolil(), data[ConicSolver.DIMS].zero
        for i, (origin, side) in enumerate(zip(self._compiled_rows(), np.ravel(data[keys.B]), strict=True)):
            terms = list(zip(matrix.rows[i], matrix.data[i], strict=True))
            if origin.owner is None and i >= equations and len(terms) == 1 and not self._is_auxiliary[terms[0][0]]:
                ((j, a),) = terms  # CVXPY states a variable's bound as a row.
                ends, tighter = (uppers, min) if a > 0 else (lowers, max)
                ends[j] = tighter(ends[j], side / a)
            else:
                builder.add_row(origin.name, terms, side if i < equations else None, side)
                self._origins.append(origin)
        for j, name in enumerate(names):
            builder.add_column(name, lowers[j], uppers[j], integer=j in integers)
        sign = -1 if isinstance(self._problem.objective, cp.Maximize) else 1
        return builder.finish(enumerate(sign * data[keys.C]), sign * float(data[keys.OFFSET]), sign < 0)

    def solution(self) -> tuple[list[Fraction], list[float | None]]:
        """Return the point and the duals that the problem holds. CVXPY keeps none for what it adds."""
        point, floats = [], "binary" if self._floats == "binary" else "decimal"
        for compiled, original in self._variables:
            if original is None:
                point += [Fraction(0)] * compiled.size
                continue
            place = f"variable {quoted(original.name())}"
            if (value := _value_of(original)) is None:
                raise ValueError(f"the model holds no solution, since {place} has no value: solve it first")
            entries = np.ravel(lower_value(original, _dense(value)), order="F").tolist()
            point += (read_finite(entry, floats, f"the value of {place}") for entry in entries)
        sign, held = 1 if self.model.maximize else -1, (row.dual_value for row in self._problem.constraints)
        duals = {k: (sign * np.ravel(y, order="F")).tolist() for k, y in enumerate(held) if y is not None}
        return self._completed(point), [duals[o.owner][o.entry] if o.owner in duals else None for o in self._origins]

    def by_constraint(self, dual: Mapping[str, Fraction], sign: int) -> dict[int, Any]:
        """Gather the rows' multipliers by the id of the compiled constraint, which may be listed twice."""
        duals = {compiled.id: np.zeros(compiled.size) for compiled, _ in self._constraints}
        for origin, row in zip(self._origins, self.model.rows, strict=True):
            duals[origin.compiled][origin.entry] += to_float(sign * dual.get(row.name, Fraction(0)))
        return {key: values if len(values) != 1 else values.item() for key, values in duals.items()}

    def _completed(self, point: list[Fraction]) -> list[Fraction]:
        """Give the auxiliary columns, which are zero in `point`, the values of the atoms that they stand for.

        By the rules of convexity those values minimise the objective and each inequality at once, and so their sum.
        """
        model, places = self.model, {j: k for k, j in enumerate(np.flatnonzero(self._is_auxiliary).tolist())}
        if not places:
            return point
        costs, rows = {j: model.columns[j].cost * (-1 if model.maximize else 1) for j in places}, []
        for row, (*_, owner), level in zip(model.rows, self._origins, _levels(model, point), strict=False):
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

    def _check(self, booleans: set[int]) -> None:
        """Hold the model against what the user wrote."""
        if self.model.maximize != (self._problem.objective.NAME == "maximize"):
            mismatch("CVXPY", "it has the opposite sense")
        for j, (lower, upper) in enumerate(pair for parts in self._variables for pair in _declared_bounds(*parts)):
            declared = (max(lower, 0), min(upper, 1)) if j in booleans else (lower, upper)
            compare_bounds("CVXPY", "variable", self.model.columns[j], declared)
        constraints, kept = self._problem.constraints, zip(self.model.rows, self._origins, strict=False)
        found = {(id(constraints[o.owner]), o.entry) for _, o in kept if o.owner is not None}
        for k, constraint in enumerate(constraints):
            if any((id(constraint), entry) not in found for entry in range(constraint.size)):
                mismatch("CVXPY", f"it has the constraint {quoted(constraint_name(constraint, k))}, which was lost")
        for seed in range(1 + any(self._is_auxiliary)):  # A piecewise-linear atom shows one piece at each point.
            self._check_values(self.model, np.random.default_rng(seed))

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
        *levels, objective = _levels(model, self._completed(point))
        value, size = _evaluate(self._problem.objective.expr, values)
        compare("CVXPY", "the objective at a test point", objective + model.constant, _dense(value).item(), size)
        evaluated = [_evaluate(constraint.expr, values) for constraint in self._problem.constraints]
        excesses = [np.ravel(_dense(value), order="F") for value, _ in evaluated]
        for row, (_, _, entry, owner), level in zip(model.rows, self._origins, levels, strict=True):
            if owner is not None:
                constraint = self._problem.constraints[owner]
                side = to_float(level) - excesses[owner][entry] * (-1 if isinstance(constraint, cp.NonNeg) else 1)
                sides = side if isinstance(constraint, _EQUATIONS) else None, side
                compare_bounds("CVXPY", "constraint", row, sides, evaluated[owner][1])

    def _column_names(self) -> Iterator[str]:
        for k, (compiled, original) in enumerate(self._variables):
            if original is None:
                yield from _entry_names(f"auxiliary{k}", compiled.shape)
                continue
            # Symmetric, diagonal and sparse variables keep only some of their entries.
            names = _entry_names(original.name(), original.shape)
            kept = lower_value(original, np.arange(original.size).reshape(original.shape, order="F"))
            yield from (names[entry] for entry in np.ravel(kept, order="F"))

    def _compiled_rows(self) -> Iterator[_Origin]:
        for k, (compiled, owner) in enumerate(self._constraints):
            stem = f"auxiliary{k}" if owner is None else constraint_name(self._problem.constraints[owner], owner)
            for entry, name in enumerate(_entry_names(stem, compiled.shape)):
                yield _Origin(name, compiled.id, entry, owner)


def _levels(model: Model, point: Sequence[Fraction]) -> list[Fraction]:
    """Return each row's activity, and last the objective without its constant."""
    forms = [*(row.coefficients for row in model.rows), {j: column.cost for j, column in enumerate(model.columns)}]
    return [Fraction(*level) for level in multiply(forms, [value.as_integer_ratio() for value in point])]


def _declared_bounds(compiled: Any, variable: Any) -> Iterable[tuple[float, float]]:
    """A variable that CVXPY adds has no bounds, since it would compute them in floats."""
    if variable is None:
        return [(-np.inf, np.inf)] * int(compiled.size)
    ends = (variable.attributes["bounds"] and variable.bounds) or (-np.inf, np.inf)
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
