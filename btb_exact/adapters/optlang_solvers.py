"""The model inside the solver behind an optlang model, read through that solver's own library.

optlang keeps a second copy of the model in Python. The two drift apart when a model is copied or pickled, which goes
through the solver's files, or when it is changed through `model.problem`.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from btb_exact.adapters.cross_check import Linear
from btb_exact.adapters.translation import refuse


class SolverColumn(NamedTuple):
    name: str
    lower: Any
    upper: Any
    cost: Any
    kind: str = "C"
    """The letter that Gurobi and CPLEX use: C is continuous, I and B are integer, and S and N are semi-continuous."""

    def within(self, lower: Any, upper: Any) -> tuple[Any, Any]:
        """These solvers keep a binary variable between 0 and 1, whatever its bounds say."""
        return (max(lower or 0, 0), min(1 if upper is None else upper, 1)) if self.kind == "B" else (lower, upper)


class SolverModel(NamedTuple):
    """Variables and rows go by their names in optlang."""

    columns: list[SolverColumn]
    rows: list[tuple[str, Linear]]
    constant: float
    maximize: bool
    is_nonlinear: Any = False
    infinity: float = 1e20
    """The size from which the solver takes a bound for infinite."""
    has_duals: bool = True


def read_solver(source: Any) -> SolverModel | None:
    """Return None if the model has no solver, or one that is not known here."""
    modules = {kind.__module__ for kind in type(source).__mro__}
    readers = _glpk, _gurobi, _cplex, _matrix, _scipy, _coinor_cbc  # Each is named as optlang's interface.
    solver = next((read(source) for read in readers if f"optlang.{read.__name__[1:]}_interface" in modules), None)
    if solver and solver.is_nonlinear:
        refuse("a quadratic or otherwise nonlinear part of the model in optlang's solver")
    if solver and any(column.kind in "SN" for column in solver.columns):
        refuse("a semi-continuous variable in optlang's solver")
    return solver


def _glpk(source: Any) -> SolverModel:
    import swiglpk as glpk

    lp, columns, rows = source.problem, [], []
    queries = glpk.glp_get_col_name, glpk.glp_get_col_lb, glpk.glp_get_col_ub, glpk.glp_get_obj_coef
    for j in range(1, glpk.glp_get_num_cols(lp) + 1):
        kind = "C" if glpk.glp_get_col_kind(lp, j) == glpk.GLP_CV else "I"
        columns.append(SolverColumn._make([*(query(lp, j) for query in queries), kind]))
    positions, values = glpk.intArray(len(columns) + 1), glpk.doubleArray(len(columns) + 1)
    for i in range(1, glpk.glp_get_num_rows(lp) + 1):
        entries = range(1, glpk.glp_get_mat_row(lp, i, positions, values) + 1)
        terms = {columns[positions[k] - 1].name: values[k] for k in entries}
        sides = glpk.glp_get_row_lb(lp, i), glpk.glp_get_row_ub(lp, i)
        rows.append((glpk.glp_get_row_name(lp, i), Linear(terms, *sides)))
    maximize = glpk.glp_get_obj_dir(lp) == glpk.GLP_MAX
    return SolverModel(columns, rows, glpk.glp_get_obj_coef(lp, 0), maximize, infinity=math.inf)


def _gurobi(source: Any) -> SolverModel:
    lp, rows = source.problem, []
    columns = [SolverColumn(v.VarName, v.LB, v.UB, v.Obj, v.VType) for v in lp.getVars()]
    # optlang states a range as an equation with a slack, which is among its variables only in a copy.
    # The slack of a removed row stays behind. The check finds it if a row or a cost uses it.
    slacks = {c.name: c for c in columns if c.name.endswith("_aux") and not c.cost and c.name not in source.variables}
    for constraint in lp.getConstrs():
        name, row, side = constraint.ConstrName, lp.getRow(constraint), constraint.RHS
        terms = {row.getVar(k).VarName: row.getCoeff(k) for k in range(row.size())}
        lower, upper = -math.inf if constraint.Sense == "<" else side, math.inf if constraint.Sense == ">" else side
        if (slack := slacks.get(f"{name}_aux")) and terms.get(slack.name) == -1:
            del terms[slack.name]
            lower, upper = lower + slack.lower, upper + slack.upper
        rows.append((name, Linear(terms, lower, upper, size=abs(side))))
    others = lp.NumQNZs or lp.NumQConstrs or lp.NumSOS or lp.NumGenConstrs or lp.NumPWLObjVars or lp.NumObj > 1
    return SolverModel([c for c in columns if c.name not in slacks], rows, lp.ObjCon, lp.ModelSense < 0, others)


def _cplex(source: Any) -> SolverModel:
    lp, rows = source.problem, []
    variables, linear, goal = lp.variables, lp.linear_constraints, lp.objective
    names = variables.get_names() if variables.get_num() else []
    kinds = variables.get_types() if lp.problem_type[lp.get_problem_type()].startswith("MI") else "C" * len(names)
    bounds = variables.get_lower_bounds(), variables.get_upper_bounds()
    columns = list(map(SolverColumn, names, *bounds, goal.get_linear(), kinds))
    if linear.get_num():
        parts = linear.get_names(), linear.get_rows(), linear.get_senses(), linear.get_rhs(), linear.get_range_values()
        for name, row, sense, side, width in zip(*parts, strict=True):
            ends = {"L": (None, side), "G": (side, None), "E": (side, side), "R": sorted((side, side + width))}[sense]
            terms = {names[j]: a for j, a in zip(row.ind, row.val, strict=True)}
            rows.append((name, Linear(terms, ends[0], ends[1], size=abs(side))))
    others = (lp.quadratic_constraints, lp.indicator_constraints, lp.SOS, lp.pwl_constraints)
    is_nonlinear = goal.get_num_quadratic_nonzeros() or any(p.get_num() for p in others) or lp.multiobj.get_num() > 1
    return SolverModel(columns, rows, goal.get_offset(), goal.get_sense() == goal.sense.maximize, is_nonlinear)


def _matrix(source: Any) -> SolverModel:
    """The hybrid interface keeps dictionaries, from which it builds the matrix for HiGHS."""
    lp, names = source.problem, source.problem.variables
    terms: dict[str, dict[str, float]] = {name: {} for name in lp.constraints}
    for (row, column), a in lp.constraint_coefs.items():
        terms.setdefault(row, {})[column] = a
    lowers, uppers, costs, integers = lp.variable_lbs, lp.variable_ubs, lp.obj_linear_coefs, lp.integer_vars
    columns = [SolverColumn(v, lowers[v], uppers[v], costs.get(v, 0), "I" if v in integers else "C") for v in names]
    rows = [(name, Linear(a, lp.constraint_lbs.get(name), lp.constraint_ubs.get(name))) for name, a in terms.items()]
    return SolverModel(columns, rows, 0, lp.direction < 0, any(lp.obj_quadratic_coefs.values()))


def _scipy(source: Any) -> SolverModel:
    lp = source.problem
    columns = [SolverColumn(name, ends[0], ends[1], lp.objective.get(name, 0)) for name, ends in lp.bounds.items()]
    rows = ({name: a for name, a in zip(lp._variables, row, strict=True) if a} for row in lp.A)
    halves = zip(lp._constraints, rows, lp.upper_bounds, strict=True)
    return SolverModel(columns, _join_halves(halves), lp.offset, lp.direction == "max")


def _coinor_cbc(source: Any) -> SolverModel:
    """The names in python-mip carry a prefix of two characters."""
    lp = source.problem
    costs = {v.name: a for v, a in lp.objective.expr.items()}
    columns = [SolverColumn(v.name[2:], v.lb, v.ub, costs.get(v.name, 0), v.var_type) for v in lp.vars]
    rows = _join_halves((r.name[2:], {v.name[2:]: a for v, a in r.expr.expr.items()}, r.rhs) for r in lp.constrs)
    # optlang reports the dual of one half of a row, whichever half binds.
    return SolverModel(columns, rows, lp.objective_const, lp.sense == "MAX", infinity=1e30, has_duals=False)


def _join_halves(halves: Iterable[tuple[str, dict[str, float], float]]) -> list[tuple[str, Linear]]:
    """Join the rows `name_upper` and `name_lower`, which both read terms <= side. Halves that differ stay apart."""
    rows: dict[str, Linear] = {}
    for label, terms, side in halves:
        name, _, half = label.rpartition("_")
        row = Linear({key: -a for key, a in terms.items()}, -side) if half == "lower" else Linear(terms, upper=side)
        if name in rows and rows[name].terms == row.terms:
            rows[name] = rows[name]._replace(**{half: getattr(row, half)})
        else:
            rows[f"{label} " if name in rows else name] = row
    return list(rows.items())
