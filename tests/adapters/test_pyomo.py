import io
import math
from fractions import Fraction as F

import pytest

from btb_exact import explain, solve
from btb_exact.auditing import audit
from tests.adapters.problems import SEEDS, close, left_side, number, objective, random_model

pyo = pytest.importorskip("pyomo.environ")
from pyomo.gdp import Disjunction  # noqa: E402

import btb_exact.adapters.pyomo  # noqa: E402, F401


def build(model):
    m = pyo.ConcreteModel()
    bounds = {j: (number(column.lower), number(column.upper)) for j, column in enumerate(model.columns)}
    m.x = pyo.Var(list(bounds), bounds=bounds)
    m.goal = pyo.Objective(expr=objective(model, m.x), sense=pyo.maximize if model.maximize else pyo.minimize)
    m.rows = pyo.ConstraintList()
    for row in model.rows:
        m.rows.add((number(row.lower), left_side(row, m.x), number(row.upper)))
    m.dual, m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


def answer(m):
    return [x.value for x in m.x.values()] + [m.rc[x] for x in m.x.values()] + [m.dual[r] for r in m.rows.values()]


@pytest.fixture
def m():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, 10)), pyo.Var(bounds=(0, 10))
    m.goal = pyo.Objective(expr=m.x, sense=pyo.maximize)
    return m


@pytest.mark.parametrize("seed", SEEDS)
def test_random_problems_agree_with_highs(seed):
    model = random_model(seed)
    truth, ours, theirs = solve(model, start="highs"), build(model), build(model)
    results = pyo.SolverFactory("btb").solve(ours)
    solved = truth.status == "optimal"
    highs = pyo.SolverFactory("highs" if "highs" in pyo.SolverFactory else "appsi_highs")  # As Pyomo 6.8 calls it.
    reference = highs.solve(theirs, load_solutions=solved, options={"presolve": "off"})
    assert results.solver.termination_condition == reference.solver.termination_condition == truth.status
    assert pyo.check_optimal_termination(results) == solved
    results.write(ostream=io.StringIO())
    if solved:
        assert results.exact.objective == truth.objective
        assert results.exact.primal["x[3]"] == truth.primal["x3"]
        assert answer(ours) == close(answer(theirs))
        assert audit(theirs).valid
        for row in theirs.rows.values():
            theirs.dual[row] += 1
        assert not audit(theirs).valid


def test_solutions_can_be_loaded_later(m):
    results = pyo.SolverFactory("btb").solve(m, load_solutions=False, symbolic_solver_labels=True)
    assert m.x.value is None
    m.solutions.load_from(results)
    assert (m.x.value, m.x.stale, m.y.stale) == (10, False, True)
    stopped = pyo.SolverFactory("btb").solve(m, timelimit=0)
    assert stopped.solver.termination_condition == pyo.TerminationCondition.maxTimeLimit


def test_arithmetic_on_parameters_is_exact(m):
    m.p = pyo.Param(initialize=3, mutable=True)
    m.q = pyo.Param(initialize=F(1, 7), mutable=True)
    m.e = pyo.Expression(expr=0.1 * m.x + 0.2 * m.x)
    m.cap = pyo.Constraint(expr=(m.e - m.q) / m.p**2 <= abs(-m.q) / m.p)
    assert solve(m).objective == F(4, 7) / F(3, 10)
    m.p = 2
    assert solve(m).objective == F(3, 7) / F(3, 10)
    m.x.setub(m.q / m.p)
    assert solve(m).objective == F(1, 14)


def test_fixed_variables_are_constants_in_products_and_bounds(m):
    m.z = pyo.Var(within=pyo.Binary)
    m.z.fix(1)
    m.y.fix(3)
    m.cap = pyo.Constraint(expr=pyo.inequality(m.z, m.x * m.y + m.y**2 + m.y, 16 * m.z))
    results = pyo.SolverFactory("btb").solve(m)
    assert results.exact.primal == {"x": F(4, 3), "y": 3, "z": 1}
    m.y.fix(4)
    assert ("y", "lower") in {(member.name, member.side) for member in explain(m).conflict}


def test_domains_infinite_parameters_blocks_and_deactivation(m):
    m.top = pyo.Param(initialize=math.inf, mutable=True)
    m.b = pyo.Block([1, 2])
    m.b[1].u = pyo.Var(within=pyo.PercentFraction, bounds=(-m.top, m.top))
    m.b[1].link = pyo.Constraint(expr=m.x <= 3 * m.b[1].u)
    m.b[1].idle = pyo.Constraint(expr=m.x <= m.top)
    m.b[2].never = pyo.Constraint(expr=m.x**2 <= -1)
    m.b[2].deactivate()
    result = solve(m)
    assert (result.primal, result.dual) == ({"x": 3, "b[1].u": 1}, {"b[1].link": 1, "b[1].idle": 0})


def test_conditions_on_parameters_and_deep_nesting(m):
    m.p = pyo.Param(initialize=0, mutable=True)
    m.e = pyo.Expression(range(1500))
    for k in m.e:
        m.e[k] = m.e[k - 1] + m.x if k else pyo.Expr_if(m.p >= 1, m.x / m.p, m.x)
    m.cap = pyo.Constraint(expr=m.e[1499] <= 1)
    assert solve(m).objective == F(1, 1500)


@pytest.mark.parametrize(
    ("component", "message"),
    [
        (lambda m: pyo.Constraint(expr=m.x * m.y <= 1), r"nonlinear term 'x\*y' in constraint 'bad'"),
        (lambda m: pyo.Constraint(expr=1 + m.x**2 <= 1), r"nonlinear term 'x\*\*2'"),
        (lambda m: pyo.Constraint(expr=2**m.x <= 3), "nonlinear term"),
        (lambda m: pyo.Constraint(expr=1 / m.x <= 1), "nonlinear term '1/x'"),
        (lambda m: pyo.Constraint(expr=abs(m.x) <= 1), r"nonlinear term 'abs\(x\)'"),
        (lambda m: pyo.Constraint(expr=pyo.Expr_if(m.y >= 1, m.x, 0) <= 1), "nonlinear term"),
        (lambda m: pyo.Constraint(expr=math.nan * m.x <= 1), "constraint 'bad' is NaN"),
        (lambda m: pyo.Objective(expr=m.y), "second active objective, 'bad'"),
        (lambda m: Disjunction(expr=[[m.x <= 1], [m.x >= 2]]), "Disjunct.* 'bad"),
        (lambda m: pyo.LogicalConstraint(expr=pyo.exactly(1, m.flag)), "LogicalConstraint 'bad'"),
        (lambda m: pyo.SOSConstraint(var=m.pair, sos=1), "SOSConstraint 'bad'"),
    ],
)
def test_other_content_is_refused_by_name(m, component, message):
    m.flag, m.pair = pyo.BooleanVar(), pyo.Var([1, 2], bounds=(0, 1))
    m.bad = component(m)
    with pytest.raises(ValueError, match=message):
        solve(m)


def test_integers_and_abstract_models(m):
    m.x.domain = pyo.Integers
    m.cap = pyo.Constraint(expr=2 * m.x <= 3)
    solver = pyo.SolverFactory("btb")
    with pytest.raises(ValueError, match="relax=True"):
        solver.solve(m)
    solver.options["relax"] = True
    with pytest.warns(UserWarning, match="LP relaxation"):
        solver.solve(m)
    assert m.x.value == 1.5
    m.deactivate()
    with pytest.raises(ValueError, match="deactivated"):
        solve(m)
    with pytest.raises(ValueError, match="abstract"):
        solve(pyo.AbstractModel())


def test_keywords_of_other_solvers_and_sets_declared_by_suffix():
    m = pyo.ConcreteModel()
    m.x, m.p = pyo.Var(bounds=(0, 1)), pyo.Param(initialize=4, mutable=True)
    m.goal, m.cap = pyo.Objective(expr=-m.x), pyo.Constraint(expr=m.x <= 1 / (m.p - 1))
    assert pyo.SolverFactory("btb").solve(m, warmstart=True).exact.objective == F(-1, 3)
    with pytest.raises(TypeError, match="no option 'threads'; its options are floats, feas_tol"):
        pyo.SolverFactory("btb").solve(m, options={"threads": 1})
    m.p = 1
    with pytest.raises(ValueError, match="a bound of constraint 'cap' divides by zero"):
        solve(m)
    m.sosno = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.sosno[m.x] = 1
    with pytest.raises(ValueError, match="special ordered set in the suffix 'sosno'"):
        solve(m)


def test_a_lone_term_of_a_fixed_variable_is_no_difference(m):
    m.y.fix(3)
    m.goal.set_value(0.1 * m.y)
    m.floor = pyo.Constraint(expr=0.1 * m.y >= 0)
    assert solve(m).objective == F(3, 10)
