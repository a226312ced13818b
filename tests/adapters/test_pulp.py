from fractions import Fraction as F

import pytest

from btb_exact import solve
from btb_exact.auditing import audit
from certificates import check
from tests.adapters.problems import SEEDS, close, number, objective, one_sided, random_model, transport

pulp = pytest.importorskip("pulp")
from btb_exact.adapters.pulp import ExactSolver  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def build(model):
    problem = pulp.LpProblem("random", pulp.LpMaximize if model.maximize else pulp.LpMinimize)
    x = [pulp.LpVariable(c.name, number(c.lower), number(c.upper)) for c in model.columns]
    problem += objective(model, x)
    for name, constraint in one_sided(model, x):
        problem += constraint, name
    return problem


def answer(problem, sign=1):
    rows, columns = problem.constraints.values(), problem.variables()
    return [v.varValue for v in columns] + [sign * v.dj for v in columns] + [sign * row.pi for row in rows]


def test_the_sample_has_every_status_in_both_senses():
    outcomes = {(solve(model, start="highs").status, model.maximize) for model in map(random_model, SEEDS)}
    assert len(outcomes) == 6


@pytest.mark.parametrize("seed", SEEDS)
def test_random_problems_agree_with_highs(seed):
    model = random_model(seed)
    truth, ours, theirs = solve(model, start="highs"), build(model), build(model)
    status = ours.solve(ExactSolver())
    assert status == ours.status == theirs.solve(pulp.HiGHS(msg=False, presolve="off"))
    assert pulp.LpStatus[status].lower() == truth.status == ours.solver.exact.status
    assert check(ours.solver.exact_model, ours.solver.exact.certificate)
    if truth.status == "optimal":
        assert (ours.solver.exact.objective, ours.solver.exact.primal) == (truth.objective, truth.primal)
        assert pulp.value(ours.objective) == close(float(truth.objective))
        assert answer(ours) == close(answer(theirs, -1 if model.maximize else 1))
    else:
        assert {variable.varValue for variable in ours.variables()} == {None}
    assert audit(theirs).valid
    assert audit(ours).valid


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_signs_are_those_of_the_default_solver(sense):
    def solved(solver):
        problem, x, y = pulp.LpProblem("p", sense), pulp.LpVariable("x", 0, 3), pulp.LpVariable("y", 0)
        problem += -sense * (3 * x + y)
        problem += x + 2 * y <= 8
        problem += x + y >= 1
        problem.solve(solver)
        return answer(problem) + [row.slack for row in problem.constraints.values()]

    if not (cbc := pulp.PULP_CBC_CMD(msg=False)).available():
        pytest.skip("PuLP's CBC does not run here")
    assert solved(ExactSolver()) == close(solved(cbc))


def test_fractions_survive_and_later_changes_count():
    problem, x = pulp.LpProblem("p", pulp.LpMaximize), pulp.LpVariable("x", 0, F(22, 7))
    problem += F(1, 3) * x + F(1, 7)
    problem += (cap := F(2, 3) * x <= F(1, 9)), "cap"
    assert solve(problem, floats="reject").objective == F(1, 18) + F(1, 7)
    cap.changeRHS(100)
    assert solve(problem).primal == {"x": F(22, 7)}
    assert x.varValue is None


def test_variables_that_share_a_name_stay_apart():
    problem, first, second = pulp.LpProblem(), pulp.LpVariable("x", 1), pulp.LpVariable("x", 2)
    problem += first + 10 * second
    with pytest.warns(UserWarning, match="the second is called 'x#2'"):
        problem.solve(ExactSolver())
    assert (first.varValue, second.varValue, problem.solver.exact.objective) == (1, 2, 21)


def test_constant_and_missing_objectives():
    problem, x = pulp.LpProblem(), pulp.LpVariable("x")
    problem += x == 2
    assert problem.solve(ExactSolver()) == pulp.LpStatusOptimal
    problem.setObjective(pulp.LpAffineExpression(constant=5))
    problem.solve(ExactSolver())
    assert (pulp.value(problem.objective), solve(problem).primal) == (5, {"x": 2})


def test_integers_need_a_request_for_the_relaxation():
    problem, x = pulp.LpProblem("p", pulp.LpMaximize), pulp.LpVariable("x", cat="Binary")
    problem += x
    problem += 2 * x <= 1
    with pytest.raises(pulp.PulpSolverError, match="such as 'x'"):
        problem.solve(ExactSolver())
    for solver in ExactSolver(mip=False), ExactSolver(relax=True).copy():
        with pytest.warns(UserWarning, match="LP relaxation"):
            problem.solve(solver)
        assert x.varValue == 0.5
    with pytest.warns(UserWarning, match="integrality of 1 of 1 columns is ignored"):
        assert solve(problem).objective == F(1, 2)
    assert audit(problem).verdict.value == "relaxation_only"
    problem.sos1["pick"] = {x: 1}
    with pytest.raises(ValueError, match="special ordered set 'pick'"):
        solve(problem)


def test_huge_floats_stand_for_infinity_and_huge_integers_do_not():
    problem, x = pulp.LpProblem("p", pulp.LpMaximize), pulp.LpVariable("x", 0, 1e30)
    problem += x
    with pytest.warns(UserWarning, match="read as infinite"):
        assert solve(problem).status == "unbounded"
    x.upBound = 10**30
    assert solve(problem).objective == 10**30


def test_computed_marginals():
    costs, matrix, sides = transport(0)
    problem, x = pulp.LpProblem(), [pulp.LpVariable(f"x{j}", 0) for j in range(len(costs))]
    problem += pulp.lpDot(costs.tolist(), x)
    for row, side in zip(matrix.tolist(), sides.tolist(), strict=True):
        problem += pulp.lpDot(row, x) == side
    with pytest.warns(UserWarning, match="misses by only .*e-1., so rounding"):
        assert problem.solve(ExactSolver()) == pulp.LpStatusInfeasible
    with pytest.warns(UserWarning, match="misses by only"):
        assert solve(problem, start="highs", feas_tol=1e-12).tolerance_certificate.feas_tol == F(1, 10**12)
    assert problem.solve(solver := ExactSolver(feas_tol=1e-9)) == pulp.LpStatusOptimal
    assert solver.exact.status == "tolerance"
    assert check(solver.exact_model, solver.exact.certificate, feas_tol=1e-9)
    assert problem.solve(ExactSolver(timeLimit=0)) == pulp.LpStatusNotSolved


def test_the_audit_judges_what_the_problem_holds():
    problem, x = pulp.LpProblem("p", pulp.LpMaximize), pulp.LpVariable("x", 0, 4)
    problem += x
    with pytest.raises(ValueError, match="holds no solution"):
        audit(problem)
    problem.solve(ExactSolver())
    x.varValue = 3.0
    assert not audit(problem).valid
    assert audit(problem, primal={"x": 4}).valid
    problem.assignStatus(pulp.LpStatusInfeasible)
    assert [violation.condition for violation in audit(problem).violations] == ["status"]


def test_the_audit_of_a_constraint_that_was_added_twice():
    problem, x = pulp.LpProblem("p", pulp.LpMaximize), pulp.LpVariable("x", 0, 10)
    problem += 3 * x
    problem += (cap := x <= 4), "cap"
    problem.addConstraint(cap, "again")
    problem.solve(ExactSolver())
    cap.pi = 0  # The dual of the second copy, if the first one takes it all.
    assert audit(problem).valid
