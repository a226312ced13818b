import copy
import pickle
import subprocess
import sys
from fractions import Fraction as F

import numpy as np
import pytest

from btb_exact import solve
from btb_exact.auditing import audit
from tests.adapters.problems import SEEDS, close, number, objective, one_sided, random_model, transport

cp = pytest.importorskip("cvxpy")
from btb_exact.adapters.cvxpy import ExactSolver  # noqa: E402


def build(model):
    x = [cp.Variable(name=c.name, bounds=[number(c.lower), number(c.upper)]) for c in model.columns]
    sense = cp.Maximize if model.maximize else cp.Minimize
    return cp.Problem(sense(objective(model, x)), [constraint for _, constraint in one_sided(model, x)])


def answer(problem):
    parts = [problem.value, *(v.value for v in problem.variables()), *(c.dual_value for c in problem.constraints)]
    return np.concatenate([np.ravel(part.toarray() if hasattr(part, "toarray") else part) for part in parts]).tolist()


def assert_like_highs(problem):
    problem.solve(solver=cp.HIGHS)
    theirs = answer(problem)
    problem.solve(solver=(solver := ExactSolver()))
    assert answer(problem) == close(theirs)
    assert float(solver.exact.objective) == close(problem.value) == problem.solution.opt_val
    return solver.exact


@pytest.mark.parametrize("seed", SEEDS)
def test_random_problems_agree_with_highs(seed):
    model = random_model(seed)
    truth, problem = solve(model, start="highs"), build(model)
    value = problem.solve(solver=cp.HIGHS, presolve="off")
    assert problem.status == truth.status
    assert audit(problem).valid
    if truth.status == "optimal":
        exact = assert_like_highs(problem)
        assert problem.solver_stats.extra_stats is exact
        assert (exact.objective, exact.primal) == (truth.objective, truth.primal)
        assert solve(problem, start="highs").objective == truth.objective
    else:
        assert (problem.solve(solver=ExactSolver()), problem.status) == (value, truth.status)


@pytest.mark.parametrize("attributes", [{}, {"nonneg": True}, {"symmetric": True}, {"diag": True}])
def test_matrix_entries_and_labels_keep_their_names(attributes):
    x, limits = cp.Variable((2, 2), name="X", **attributes), np.array([[1, 2], [3, 4]])
    problem = cp.Problem(cp.Maximize(cp.sum(cp.multiply(limits, x))), [x[0, 0] <= 9, (x <= limits).set_label("cap")])
    problem.solve(solver=cp.HIGHS)
    assert audit(problem).valid
    exact = assert_like_highs(problem)
    assert (exact.primal["X[1,1]"], exact.dual["cap[1,1]"], exact.dual["constraints[0]"]) == (4, 4, 0)
    assert exact.primal.get("X[0,1]") == (None if "diag" in attributes else 2)


@pytest.mark.filterwarnings("ignore")
def test_sparse_variables_and_the_other_linear_constraints():
    x = cp.Variable((2, 3), name="X", sparsity=([0, 1], [2, 0]))
    rows = [cp.NonPos(x[0, 2] - 1), cp.NonNeg(5 - x[1, 0]), cp.Zero((y := cp.Variable(name="y")) - 2), y <= np.inf]
    problem = cp.Problem(cp.Maximize(cp.sum(x) + 3 * y), rows)
    assert assert_like_highs(problem).primal == {"X[0,2]": 1, "X[1,0]": 5, "y": 2}
    assert len(solve(cp.Problem(problem.objective, rows + rows)).dual) == 4
    assert audit(problem).valid


def test_one_solver_follows_parameters_across_problems():
    p = cp.Parameter(name="p", nonneg=True)
    x, solver = cp.Variable(name="x", bounds=[-p, 100]), ExactSolver()
    low, high = cp.Problem(cp.Minimize(x + p)), cp.Problem(cp.Maximize(x + p), [3 * x <= p])
    with pytest.raises(ValueError, match="parameter 'p' has no value"):
        solve(high)
    for value in 1, 2:
        p.value = value
        for problem, expected in (high, F(4 * value, 3)), (low, 0):
            problem.solve(solver=solver)
            assert solver.exact.objective == solve(problem, start="highs").objective == expected
    assert pickle.loads(pickle.dumps(high)).solve(solver=solver) == close(8 / 3)


def test_piecewise_linear_atoms_get_no_rounded_bounds():
    x = cp.Variable(2, name="x", bounds=[np.array([0.1, 0.2]), np.array([0.1, 0.2])])
    problem = cp.Problem(cp.Minimize(cp.abs(cp.sum(x)) + cp.max(x)))
    problem.solve(solver=(solver := ExactSolver()))
    assert solver.exact.objective == solve(problem).objective == F(1, 2)
    assert solver.exact.primal["x[1]"] == F(1, 5)
    assert audit(problem).valid


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda x: [cp.norm(x) + 1 <= 2], r"nonlinear term 'Pnorm.*\(x, 2\)' in constraint 'constraints\[0\]'"),
        (lambda x: [cp.abs(cp.square(x[0])) <= 2], "nonlinear term"),
        (lambda x: [0 * cp.square(x[0]) <= 2], "nonlinear term"),
        (lambda x: [cp.SOC(x[0], x)], "the SOC constraint"),
        (lambda x: [cp.Variable((2, 2), PSD=True, name="P")[0, 0] == x[0]], "the PSD variable 'P'"),
    ],
)
def test_nonlinear_content_is_refused_by_name(content, message):
    x = cp.Variable(2, name="x")
    problem = cp.Problem(cp.Minimize(x[0]), content(x))
    with pytest.raises(ValueError, match=message):
        solve(problem)
    with pytest.raises(cp.SolverError, match=message):
        problem.solve(solver=ExactSolver())
    for nonconvex in x[0] * x[1] <= 1, cp.abs(x[0]) >= 1:
        with pytest.raises(ValueError, match="only linear programs"):
            solve(cp.Problem(cp.Minimize(0), [nonconvex]))


def test_a_relaxation_is_not_rounded_on_the_way_back():
    pick, other, y = cp.Variable(name="pick", boolean=True), cp.Variable(boolean=True), cp.Variable(nonneg=True)
    problem = cp.Problem(cp.Maximize(pick + other - y), [4 * pick <= 3])
    with pytest.raises(cp.SolverError, match="such as 'pick'"):
        problem.solve(solver=ExactSolver())
    with pytest.warns(UserWarning, match="LP relaxation"):
        assert problem.solve(solver=ExactSolver(), relax=True) == 1.75
    assert pick.value == 0.75


def test_computed_marginals():
    costs, matrix, sides = transport(1)
    x = cp.Variable(len(costs), nonneg=True)
    problem = cp.Problem(cp.Minimize(costs @ x), [matrix @ x == sides])
    reference = problem.solve(solver=cp.HIGHS)
    with pytest.warns(UserWarning, match="rounding"):
        assert problem.solve(solver=ExactSolver()) == np.inf
    assert problem.solve(solver=ExactSolver(feas_tol=1e-9)) == close(reference)
    with pytest.raises(cp.SolverError, match="time limit"):
        problem.solve(solver=ExactSolver(time_limit=0))


def test_a_constraint_listed_twice_gets_its_whole_dual():
    x = cp.Variable(3)
    floor, cap = x >= -1, x <= 1
    problem = cp.Problem(cp.Minimize(np.array([1, -2, 3]) @ x), [cap, floor, cap, floor])
    with pytest.warns(UserWarning, match="share the name"):
        problem.solve(solver=ExactSolver())
    assert (cap.dual_value.tolist(), floor.dual_value.tolist()) == ([0, 2, 0], [1, 0, 3])
    assert audit(problem).valid


def test_arrays_of_bounds_on_a_symmetric_variable():
    limits = np.array([[1, 2], [3, 4]])
    symmetric = cp.Variable((2, 2), symmetric=True, bounds=[-limits, limits])
    assert cp.Problem(cp.Maximize(cp.sum(symmetric))).solve(solver=ExactSolver()) == 9


def test_inner_problems_are_refused_by_name():
    x, y = cp.Variable(), cp.Variable()
    partial = cp.transforms.partial_optimize.partial_optimize(cp.Problem(cp.Minimize(y), [y >= x]), [y])
    for term, name in (cp.transforms.indicator([x >= 1]), "indicator"), (partial, "PartialProblem"):
        with pytest.raises(ValueError, match=f"the {name} in the objective is not supported"):
            solve(cp.Problem(cp.Minimize(x + term)))


def test_constraints_that_share_an_id_are_both_kept():
    x, y = cp.Variable(), cp.Variable()
    cap = x <= 1
    other = cap.copy([y, cp.Constant(2)])
    problem = cp.Problem(cp.Maximize(x + 3 * y), [cap, other, x <= 10, y <= 10])
    assert list(solve(problem, start="highs").dual.values()) == [1, 3, 0, 0]
    assert other.id == cap.id
    assert (problem.solve(solver=ExactSolver()), cap.dual_value, other.dual_value) == (7, 1, 3)


def test_a_bounded_parameter_gives_no_rounded_bound():
    values = np.array([0.3, 0.3, 0.8])
    q, x = cp.Parameter(3, bounds=[0, values], value=values), cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [x >= cp.abs(np.array([0.2, 0.7, 0.8]) @ q)])
    assert problem.solve(solver=(solver := ExactSolver())) == close(0.91)
    assert {(column.lower, column.upper) for column in solver.exact_model.columns} == {(None, None)}


@pytest.mark.parametrize(
    "atom", [cp.cumsum, cp.cummax, cp.abs, lambda x: cp.cumsum(cp.cummax(cp.pos(x))), lambda x: cp.sum_largest(x, 2)]
)
def test_atoms_with_variables_of_their_own_are_solved_and_audited(atom):
    x = cp.Variable(3, bounds=[-1, 2])
    problem = cp.Problem(cp.Minimize(cp.sum(atom(x)) - np.array([1, 5, 2]) @ x), [atom(x) <= 1.5])
    reference = problem.solve(solver=cp.HIGHS)
    assert audit(problem).valid
    assert problem.solve(solver=ExactSolver()) == close(reference)
    x.value = np.full(3, -1.0)
    assert audit(problem).verdict == "wrong"


def test_a_deep_copy_of_a_compiled_problem():
    x = cp.Variable(2, bounds=[-cp.Parameter(value=1), 4])
    problem = cp.Problem(cp.Minimize(cp.sum(x) + cp.max(x)))
    problem.solve(solver=ExactSolver())
    assert solve(copy.deepcopy(problem)).objective == copy.deepcopy(problem).solve(solver=ExactSolver()) == -3


def test_ids_that_come_from_another_process():
    x = cp.Variable(name="x")
    stored = pickle.dumps(cp.Problem(cp.Minimize(cp.abs(x - 3) + cp.abs(x + 1)), [x >= 5]))
    program = (
        "import pickle, sys, btb_exact; from cvxpy.lin_ops.lin_utils import ID_COUNTER; "
        f"problem = pickle.load(sys.stdin.buffer); ID_COUNTER.count = {x.id}; "
        "print(btb_exact.solve(problem, start='highs').objective)"
    )
    assert subprocess.run([sys.executable, "-c", program], input=stored, capture_output=True).stdout.strip() == b"8"
    with pytest.raises(ValueError, match="'y' and 'x' are two objects with one id"):
        solve(cp.Problem(cp.Minimize(x - cp.Variable(name="y", var_id=x.id))))


def test_a_value_at_risk_is_audited_and_keeps_its_values():
    x = cp.Variable(4, bounds=[-2, 3])
    problem = cp.Problem(cp.Minimize(cp.cvar(x, 0.4) + np.array([1, -2, 3, 0.5]) @ x))
    problem.solve(solver=cp.HIGHS)
    assert audit(problem).valid
    assert x.value.tolist() == [-2, 3, -2, -2]


def test_nonlinear_atoms_of_constants_and_parameters():
    x, p = cp.Variable(), cp.Parameter(value=3)
    assert cp.Problem(cp.Minimize(x), [cp.norm(np.array([3, 4])) * x >= 1]).solve(solver=ExactSolver()) == 0.2
    problem = cp.Problem(cp.Minimize(x), [x >= cp.square(p)])
    assert solve(problem).objective == problem.solve(solver=ExactSolver(), ignore_dpp=True) == 9
    with pytest.raises(cp.SolverError, match="needs a cone"):
        problem.solve(solver=ExactSolver())


def test_an_equation_with_a_huge_side_stays_an_equation():
    x = cp.Variable()
    assert solve(cp.Problem(cp.Maximize(x), [x == 1e30])).objective == 10**30
