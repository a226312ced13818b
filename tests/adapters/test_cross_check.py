"""A copy of a model gets the model's answer, and a translation that differs from the tool's own view is refused."""

import copy
import importlib
import json
import re
import tomllib
from dataclasses import replace
from fractions import Fraction as F
from importlib import metadata

import highspy
import numpy as np
import pytest

from btb_exact import audit, solve
from btb_exact.adapters.objects import TOOLS as SUPPORTED
from btb_exact.adapters.objects import translate
from btb_exact.adapters.translation import Builder
from certificates import Column, Model, Row
from tests.adapters.problems import COPIES, in_highs
from tests.adapters.test_objects import in_optlang, shipped
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

# The range of `band` and both kinds of infinite bound decide the answers.
MODEL = Model(
    (Column("x", F(2), F(0), F(4)), Column("y", F(1), None, None), Column("z", F(-1))),
    (Row("band", {0: F(1), 1: F(3)}, F(1), F(20)), Row("link", {0: F(1), 2: F(-3)}, None, F(5))),
    maximize=True,
)
OPTIMUM = F(40, 3)
LIBRARIES = {
    "glpk": "swiglpk",
    "gurobi": "gurobipy",
    "cplex": "cplex",
    "hybrid": "osqp",
    "scipy": "scipy",
    "coinor_cbc": "mip",
}
TOOLS = ["pulp", "pyomo", "cvxpy", *LIBRARIES]


def interface(name):
    pytest.importorskip("optlang"), pytest.importorskip(LIBRARIES[name])
    try:
        return importlib.import_module(f"optlang.{name}_interface")
    except ImportError as error:  # An older optlang may not work with the solver's present release.
        pytest.skip(str(error))


def build(tool, model=MODEL):
    if tool in LIBRARIES:
        return in_optlang(interface(tool), model)
    if tool in ("highspy", "HighsLp"):
        return in_highs(model) if tool == "highspy" else in_highs(model).getLp()
    pytest.importorskip(tool)
    return importlib.import_module(f"tests.adapters.test_{tool}").build(model)


@pytest.mark.parametrize("how", COPIES)
@pytest.mark.parametrize("tool", TOOLS)
def test_a_copy_has_the_same_answer(tool, how):
    assert solve(COPIES[how](build(tool)), start="highs").objective == OPTIMUM
    endless = replace(MODEL, rows=MODEL.rows[1:])
    assert solve(COPIES[how](build(tool, endless)), start="highs").status == "unbounded"


@pytest.mark.parametrize("how", ["same", "deepcopy"])
@pytest.mark.parametrize("name", LIBRARIES)
def test_the_answer_of_each_solver_of_optlang_passes(name, how):
    built = COPIES[how](build(name, replace(MODEL, constant=F(7))))
    highspy.Highs.resetGlobalScheduler(True)  # HiGHS refuses to run with another number of threads than before.
    built.optimize()
    assert float(solve(built, start="highs").objective) == pytest.approx(built.objective.value)
    assert audit(built).valid


def first_changed(items, **changes):
    return (replace(items[0], **changes), *items[1:])


MISREADINGS = {
    "row": lambda m: replace(m, rows=(*m.rows[:-1], replace(m.rows[-1], lower=None, upper=None))),
    "side": lambda m: replace(m, rows=first_changed(m.rows, upper=F(20001, 1000))),
    "coefficient": lambda m: replace(m, rows=first_changed(m.rows, coefficients={0: F(1)})),
    "bound": lambda m: replace(m, columns=first_changed(m.columns, upper=None)),
    "infinity": lambda m: replace(m, columns=tuple(replace(c, upper=c.upper or F(10**20)) for c in m.columns)),
    "cost": lambda m: replace(m, columns=first_changed(m.columns, cost=F(3))),
    "constant": lambda m: replace(m, constant=F(1, 1000)),
    "sense": lambda m: replace(m, maximize=False),
    "lost row": lambda m: replace(m, rows=m.rows[:-1]),
}


@pytest.mark.parametrize("misreading", MISREADINGS)
@pytest.mark.parametrize("tool", ["pulp", "pyomo", "cvxpy", "glpk", "highspy", "HighsLp"])
def test_a_misreading_is_refused(tool, misreading, monkeypatch):
    built, finish = build(tool), Builder.finish
    monkeypatch.setattr(Builder, "finish", lambda *arguments: MISREADINGS[misreading](finish(*arguments)))
    with pytest.raises(ValueError, match="own view of it differs"):
        translate(built, "decimal")


CHANGES_IN_THE_SOLVER = [
    ("glpk", lambda lp: importlib.import_module("swiglpk").glp_add_rows(lp, 1), "3 constraints, not 2"),
    ("gurobi", lambda lp: (lp.addConstr(lp.getVarByName("x") <= 1), lp.update()), "3 constraints, not 2"),
    ("gurobi", lambda lp: (lp.addSOS(1, lp.getVars()), lp.update()), "nonlinear part"),
    ("cplex", lambda lp: lp.variables.set_upper_bounds("x", 3), "upper bound of variable 'x' is 3 there"),
    ("cplex", lambda lp: lp.variables.set_types("x", "S"), "semi-continuous"),
    ("hybrid", lambda lp: lp.constraint_ubs.update(band=9), "upper bound of constraint 'band' is 9 there"),
    ("scipy", lambda lp: lp.A.__setitem__((0, 0), 2), "3 constraints, not 2"),
]


@pytest.mark.parametrize(("name", "change", "message"), CHANGES_IN_THE_SOLVER)
def test_a_change_that_optlang_has_not_seen_is_refused(name, change, message):
    built = build(name)
    built.update()
    change(built.problem)
    with pytest.raises(ValueError, match=message):
        solve(built)


@pytest.mark.parametrize("name", ["glpk", "gurobi", "cplex", "hybrid"])
def test_edits_through_optlang_are_followed_and_a_copy_stays_integer(name):
    built = build(name)
    built.constraints["band"].lb = None
    built.constraints["link"].lb = -8
    assert solve(built, start="highs").objective == OPTIMUM
    built.remove(built.constraints["link"])
    built.variables["x"].type = "integer"
    with pytest.warns(UserWarning, match="integrality of 1 of"):
        assert solve(copy.deepcopy(built), start="highs").objective == OPTIMUM


def test_scipys_interface_with_one_term_in_the_objective():
    single = Model((Column("x", F(2), F(0), F(10)),), (Row("c", {0: F(3)}, None, F(4)),), maximize=True)
    assert solve(build("scipy", single)).objective == F(8, 3)


def test_cobrapy_copies_and_series(monkeypatch):
    model = shipped("textbook", monkeypatch)
    assert audit(model, primal=model.optimize().fluxes).valid
    with pytest.raises(TypeError, match="by name"):
        audit(model, primal=model.optimize().fluxes.to_numpy())
    interface("gurobi")
    model.solver = "gurobi"
    both = model.reactions.PFK.flux_expression + model.reactions.PGI.flux_expression
    model.add_cons_vars(model.problem.Constraint(both, lb=1, ub=20, name="range"))
    other = model.copy()
    assert float(solve(other, start="highs").objective) == pytest.approx(other.slim_optimize())
    assert audit(other).valid


def test_pulp_takes_a_copy_of_a_variable_for_the_original():
    pulp, problem = pytest.importorskip("pulp"), build("pulp")
    x, y, _ = problem.variables()
    first, second = copy.deepcopy(problem), copy.deepcopy(problem)
    first.setObjective(-x - 3 * y)
    second += y <= 1
    assert (solve(first).objective, solve(second).objective) == (-1, 9)
    stranger = pulp.LpVariable("stranger")
    stranger.hash = x.hash  # As when a new variable takes the address of one that was pickled.
    second += stranger <= 1
    with pytest.raises(ValueError, match="own view of it differs"):
        solve(second)


def test_a_float32_is_no_difference():
    pulp, problem = pytest.importorskip("pulp"), build("pulp")
    problem += pulp.LpVariable("w", np.float32(0.1)) * np.float32(0.1) <= np.float32(0.7)
    assert solve(problem).objective == solve(problem, floats="binary").objective == OPTIMUM


def test_pulp_rebuilds_the_solver_from_its_dictionary():
    pulp = pytest.importorskip("pulp")
    from btb_exact.adapters.pulp import ExactSolver

    stored = ExactSolver(mip=False, timeLimit=50, feas_tol=F(1, 3), start="book").toDict()
    rebuilt = pulp.getSolverFromDict(json.loads(json.dumps(stored)))
    build("pulp").solve(rebuilt)
    assert (rebuilt.toDict(), rebuilt.exact.run.start, rebuilt.exact.objective) == (stored, "book", OPTIMUM)


def test_an_infinite_expression_of_pyomo_is_no_bound():
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.x, m.cap = pyo.Var(bounds=(0, 10)), pyo.Expression(expr=float("inf"))
    m.goal, m.below = pyo.Objective(expr=-m.x), pyo.Constraint(expr=m.x <= m.cap)
    m.above = pyo.Constraint(expr=2 * m.x + 1 >= 3 - 2 * m.cap)
    assert solve(m).objective == -10
    for impossible in m.x >= m.cap, m.x == m.cap, m.cap * m.x <= 1, m.x <= m.cap - m.cap:
        m.below.set_value(impossible)
        with pytest.raises(ValueError, match="constraint 'below'"):
            solve(m)


def test_an_unsupported_version_is_named(monkeypatch):
    for found in "1.9.0", "2.0.0rc1":
        monkeypatch.setattr(metadata, "version", lambda _tool, found=found: found)
        with pytest.raises(ImportError, match=f"does not support version {found} of highspy: .*highspy>=1.14,<2"):
            solve(in_highs(MODEL))


def test_the_supported_versions_are_those_of_the_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    stated = " ".join(sum(project["optional-dependencies"].values(), project["dependencies"]))
    for tool, (releases, _) in SUPPORTED.items():
        assert re.search(rf"{tool}(>=\S+)", stated)[1] == releases


@pytest.mark.parametrize("how", ["same", "deepcopy"])
@pytest.mark.parametrize("name", ["glpk", "gurobi", "cplex"])
def test_a_variable_that_was_made_binary_is_relaxed_to_the_unit_interval(name, how):
    built = build(name)
    built.update()
    built.variables["x"].type = "binary"
    with pytest.warns(UserWarning, match="integrality of 1 of"):
        assert solve(COPIES[how](built), start="highs").primal["x"] == 1


def test_arrays_that_highs_refuses_are_refused():
    lp = build("HighsLp")
    lp.a_matrix_.index_ = [0, 1, 0, 7]
    with pytest.raises(ValueError, match="HiGHS itself refuses the HighsLp"):
        solve(lp)


def test_pyomos_rounding_is_allowed_for_only_where_it_occurs(monkeypatch):
    pyo, finish = pytest.importorskip("pyomo.environ"), Builder.finish
    m = pyo.ConcreteModel()
    m.x, m.y, m.p = pyo.Var(), pyo.Var(), pyo.Param(initialize=0.1, mutable=True)
    m.x.setub(m.p + 0.2 - 0.3)
    m.goal, m.cap = pyo.Objective(expr=1e12 - m.x - m.y), pyo.Constraint(expr=m.y <= 1)
    assert solve(m).primal == {"x": 0, "y": 1}
    monkeypatch.setattr(Builder, "finish", lambda *arguments: MISREADINGS["side"](finish(*arguments)))
    with pytest.raises(ValueError, match="own view of it differs"):
        solve(m)
