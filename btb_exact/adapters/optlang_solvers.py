"""The model inside the solver behind an optlang model, read through that solver's own library.

optlang keeps a second copy of the model in Python. The two drift apart when a model is copied or pickled, which goes
through the solver's files, or when it is changed through `model.problem`.
"""

import math
from collections.abc import Callable, Collection, Iterable
from typing import Any, NamedTuple

from btb_exact.adapters.cross_check import Linear
from btb_exact.adapters.translation import refuse


class SolverModel(NamedTuple):
    """Variables and rows go by their names in optlang."""

    bounds: dict[str, tuple[Any, Any]]
    rows: dict[str, Linear]
    objective: Linear
    maximize: bool
    integers: Collection[str] = ()
    infinity: float = 1e20
    """The size from which the solver takes a bound for infinite."""
    has_duals: bool = True


def read_solver(source: Any) -> SolverModel | None:
    """Return None if the model has no solver, or one that is not known here."""
    interfaces = (kind.__module__.removeprefix("optlang.") for kind in type(source).__mro__)
    return next((_READERS[name](source) for name in interfaces if name in _READERS), None)


def _glpk(source: Any) -> SolverModel:
    import swiglpk as glpk

    lp = source.problem
    names = {j: glpk.glp_get_col_name(lp, j) for j in range(1, glpk.glp_get_num_cols(lp) + 1)}
    positions, values, rows = glpk.intArray(len(names) + 1), glpk.doubleArray(len(names) + 1), {}
    for i in range(1, glpk.glp_get_num_rows(lp) + 1):
        entries = range(1, glpk.glp_get_mat_row(lp, i, positions, values) + 1)
        terms = {names[positions[k]]: values[k] for k in entries}
        rows[glpk.glp_get_row_name(lp, i) or str(i)] = Linear(
            terms, glpk.glp_get_row_lb(lp, i), glpk.glp_get_row_ub(lp, i)
        )
    costs = {name: glpk.glp_get_obj_coef(lp, j) for j, name in names.items()}
    return SolverModel(
        bounds={name: (glpk.glp_get_col_lb(lp, j), glpk.glp_get_col_ub(lp, j)) for j, name in names.items()},
        rows=rows,
        objective=Linear(costs, constant=glpk.glp_get_obj_coef(lp, 0)),
        maximize=glpk.glp_get_obj_dir(lp) == glpk.GLP_MAX,
        integers={name for j, name in names.items() if glpk.glp_get_col_kind(lp, j) != glpk.GLP_CV},
        infinity=math.inf,
    )


def _gurobi(source: Any) -> SolverModel:
    lp = source.problem
    variables = lp.getVars()
    others = lp.NumQNZs or lp.NumQConstrs or lp.NumSOS or lp.NumGenConstrs or lp.NumPWLObjVars or lp.NumObj > 1
    _require_linear(others, [v.VType for v in variables])
    bounds, rows = _by_name((v.VarName, (v.LB, v.UB)) for v in variables), []
    for constraint in lp.getConstrs():
        name, row, side = constraint.ConstrName, lp.getRow(constraint), constraint.RHS
        terms = {row.getVar(k).VarName: row.getCoeff(k) for k in range(row.size())}
        lower, upper = -math.inf if constraint.Sense == "<" else side, math.inf if constraint.Sense == ">" else side
        # optlang states a range as an equation with a slack, which is among its variables only in a copy.
        if terms.get(slack := f"{name}_aux") == -1 and slack not in source.variables:
            del terms[slack]
            lower, upper = lower + bounds[slack][0], upper + bounds.pop(slack)[1]
        rows.append((name, Linear(terms, lower, upper, size=abs(side))))
    for name in [name for name in bounds if name.endswith("_aux") and name not in source.variables]:
        del bounds[name]  # The slack of a removed row stays behind. The check finds it if a row or a cost uses it.
    objective = Linear({v.VarName: v.Obj for v in variables if v.Obj}, constant=lp.ObjCon)
    integers = {v.VarName for v in variables if v.VType != "C"}
    return SolverModel(bounds, _by_name(rows), objective, lp.ModelSense < 0, integers)


def _cplex(source: Any) -> SolverModel:
    lp = source.problem
    columns, linear, goal = lp.variables, lp.linear_constraints, lp.objective
    types = columns.get_types() if lp.problem_type[lp.get_problem_type()].startswith("MI") else []
    others = (lp.quadratic_constraints, lp.indicator_constraints, lp.SOS, lp.pwl_constraints)
    is_nonlinear = goal.get_num_quadratic_nonzeros() or any(part.get_num() for part in others)
    _require_linear(is_nonlinear or lp.multiobj.get_num() > 1, types)
    names, rows = columns.get_names() if columns.get_num() else [], []
    if linear.get_num():
        parts = linear.get_names(), linear.get_rows(), linear.get_senses(), linear.get_rhs(), linear.get_range_values()
        for name, row, sense, side, width in zip(*parts, strict=True):
            ends = {"L": (None, side), "G": (side, None), "E": (side, side), "R": sorted((side, side + width))}[sense]
            terms = {names[j]: a for j, a in zip(row.ind, row.val, strict=True)}
            rows.append((name, Linear(terms, ends[0], ends[1], size=abs(side))))
    return SolverModel(
        bounds=_by_name(
            zip(names, zip(columns.get_lower_bounds(), columns.get_upper_bounds(), strict=True), strict=True)
        ),
        rows=_by_name(rows),
        objective=Linear(dict(zip(names, goal.get_linear(), strict=True)), constant=goal.get_offset()),
        maximize=goal.get_sense() == goal.sense.maximize,
        integers={name for name, kind in zip(names, types, strict=False) if kind != "C"},
    )


def _matrix(source: Any) -> SolverModel:
    """The hybrid interface keeps dictionaries, from which it builds the matrix for HiGHS."""
    lp = source.problem
    _require_linear(any(lp.obj_quadratic_coefs.values()))
    terms: dict[str, dict[str, float]] = {name: {} for name in lp.constraints}
    for (row, column), a in lp.constraint_coefs.items():
        terms.setdefault(row, {})[column] = a
    bounds = {name: (lp.variable_lbs[name], lp.variable_ubs[name]) for name in lp.variables}
    rows = {name: Linear(row, lp.constraint_lbs.get(name), lp.constraint_ubs.get(name)) for name, row in terms.items()}
    return SolverModel(bounds, rows, Linear(lp.obj_linear_coefs), lp.direction < 0, lp.integer_vars)


def _scipy(source: Any) -> SolverModel:
    lp = source.problem
    rows = ({name: a for name, a in zip(lp._variables, row, strict=True) if a} for row in lp.A)
    objective = Linear({name: lp.objective.get(name, 0) for name in lp._variables}, constant=lp.offset)
    halves = zip(lp._constraints, rows, lp.upper_bounds, strict=True)
    return SolverModel(dict(lp.bounds), _join_halves(halves), objective, lp.direction == "max")


def _cbc(source: Any) -> SolverModel:
    """The names in python-mip carry a prefix of two characters."""
    lp = source.problem

    def terms(expression: Any) -> dict[str, float]:
        return {variable.name[2:]: a for variable, a in expression.expr.items()}

    return SolverModel(
        bounds=_by_name((v.name[2:], (v.lb, v.ub)) for v in lp.vars),
        rows=_join_halves((row.name[2:], terms(row.expr), row.rhs) for row in lp.constrs),
        objective=Linear(terms(lp.objective), constant=lp.objective_const),
        maximize=lp.sense == "MAX",
        integers={v.name[2:] for v in lp.vars if v.var_type != "C"},
        infinity=1e30,
        has_duals=False,  # optlang reports the dual of one half of a row, whichever half binds.
    )


def _join_halves(halves: Iterable[tuple[str, dict[str, float], float]]) -> dict[str, Linear]:
    """Join the rows `name_upper` and `name_lower`, which both read terms <= side. Halves that differ stay apart."""
    rows: dict[str, Linear] = {}
    for label, terms, side in halves:
        name, _, half = label.rpartition("_")
        row = Linear({key: -a for key, a in terms.items()}, -side) if half == "lower" else Linear(terms, upper=side)
        if name in rows and rows[name].terms == row.terms:
            rows[name] = rows[name]._replace(**{half: getattr(row, half)})
        else:
            rows[f"{label} " if name in rows else name] = row
    return rows


def _by_name(items: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """Keep both items if two share a name, so that the check counts them. optlang's names have no spaces."""
    named: dict[str, Any] = {}
    for name, item in items:
        named[f"{name} {len(named)}" if name in named else name] = item
    return named


def _require_linear(has_other_content: Any, types: Iterable[str] = ()) -> None:
    if has_other_content:
        refuse("a quadratic or otherwise nonlinear part of the model in optlang's solver")
    if not set(types) <= set("CBI"):
        refuse("a semi-continuous variable in optlang's solver")


_READERS: dict[str, Callable[[Any], SolverModel]] = {
    "glpk_interface": _glpk,
    "gurobi_interface": _gurobi,
    "cplex_interface": _cplex,
    "matrix_interface": _matrix,
    "scipy_interface": _scipy,
    "coinor_cbc_interface": _cbc,
}
