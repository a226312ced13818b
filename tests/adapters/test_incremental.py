import copy
import importlib.util
import pickle
from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from btb_exact import Column, Model, Row, Solver, read_model, solve
from btb_exact.solver.basic_solution import basic_solution
from certificates import check, read_certificate
from tests.adapters.problems import in_highs, random_model
from tests.support import EXAMPLES

# Doubles cannot tell some of these apart, or cannot hold them at all.
awkward = st.sampled_from([1 + F(1, 10**25), 1 - F(1, 10**25), F(1, 10**400), 10**25, 10**400])
plain = st.sampled_from([-3, -1, 0, 1, 1, 2, 5, F(2, 3), F(-1, 7)])
numbers = st.integers(0, 11).flatmap(lambda k: plain if k else awkward)
positions = st.integers(0, 20)
vectors = st.dictionaries(positions, numbers, max_size=4)
intervals = st.one_of(
    st.tuples(st.just(0), st.none()),
    numbers.map(lambda x: (-abs(x), abs(x))),
    numbers.map(lambda x: (None, abs(x))),
    st.tuples(st.none() | numbers, st.none() | numbers),
)


def changed(items, k, **fields):
    return (*items[:k], replace(items[k], **fields), *items[k + 1 :])


def placed(vector, items):
    return {k % len(items): a for k, a in vector.items() if a}


def named(vector, items):
    return {items[k].name: a for k, a in vector.items()}


class Changes(RuleBasedStateMachine):
    """Each change is also made to a plain Model, which the paper's method then solves afresh."""

    @initialize(seed=st.integers(0, 50))
    def start(self, seed):
        model = random_model(seed)
        rows = tuple(Row(row.name, row.coefficients, -9, 9) for row in model.rows)
        self.model = replace(model, rows=rows, constant=0)
        self.solver, self.earlier = Solver(self.model), []
        self.solver.solve()

    @rule(vector=vectors, maximize=st.booleans(), now=st.booleans())
    def set_objective(self, vector, maximize, now):
        costs = placed(vector, self.model.columns)
        self.solver.set_objective(named(costs, self.model.columns), maximize=maximize)
        columns = tuple(replace(column, cost=costs.get(j, 0)) for j, column in enumerate(self.model.columns))
        self.become(now, columns=columns, maximize=maximize)

    @rule(k=positions, ends=intervals, now=st.booleans())
    def set_bounds(self, k, ends, now):
        k %= len(self.model.columns)
        self.solver.set_bounds(self.model.columns[k].name, *ends)
        self.become(now, columns=changed(self.model.columns, k, lower=ends[0], upper=ends[1]))

    @rule(k=positions, ends=intervals, now=st.booleans())
    def set_sides(self, k, ends, now):
        k %= len(self.model.rows)
        self.solver.set_sides(self.model.rows[k].name, *ends)
        self.become(now, rows=changed(self.model.rows, k, lower=ends[0], upper=ends[1]))

    @rule(vector=vectors, ends=intervals, now=st.booleans())
    def add_row(self, vector, ends, now):
        row = Row(f"r{len(self.model.rows)}", placed(vector, self.model.columns), *ends)
        self.solver.add_row(row.name, named(row.coefficients, self.model.columns), *ends)
        self.become(now, rows=(*self.model.rows, row))

    @rule(vector=vectors, cost=numbers, ends=intervals, now=st.booleans())
    def add_column(self, vector, cost, ends, now):
        rows, j = self.model.rows, len(self.model.columns)
        self.solver.add_column(f"x{j}", named(placed(vector, rows), rows), cost, *ends)
        for i, a in placed(vector, rows).items():
            rows = changed(rows, i, coefficients={**rows[i].coefficients, j: a})
        self.become(now, rows=rows, columns=(*self.model.columns, Column(f"x{j}", cost, *ends)))

    @rule()
    def run_out_of_time(self):
        assert self.solver.solve(time_limit=0).status == "time_limit"

    def become(self, solve_now, **fields):
        self.model = replace(self.model, **fields)
        if solve_now:
            self.agree_with_a_fresh_solve()

    @rule()
    def agree_with_a_fresh_solve(self):
        result, fresh = self.solver.solve(), solve(self.model, engine="exact", tolerance_certificate=False)
        assert (result.status, getattr(result, "objective", None)) == (fresh.status, getattr(fresh, "objective", None))
        assert check(self.model, result.certificate)
        if result.status == "optimal":
            assert basic_solution(self.model, result.basis) == (result.certificate.primal, result.certificate.dual)
        self.earlier.append((result, self.model))

    @invariant()
    def models_are_as_they_should_be(self):
        assert self.solver.model == self.model
        assert all(result.model == model for result, model in self.earlier)


TestChanges = Changes.TestCase
TestChanges.settings = settings(stateful_step_count=15)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        (lambda s: s.set_objective({"tables": 1, "desks": 1}, maximize=False), KeyError, "no column named 'desks'"),
        (lambda s: s.set_objective({"tables": 1, "chairs": float("nan")}), ValueError, "'chairs' is NaN"),
        (lambda s: s.set_objective([1, 2, 3]), TypeError, "give a mapping"),
        (lambda s: s.set_objective({}, maximize="min"), TypeError, "True or False"),
        (lambda s: s.set_bounds("tables", 1, -float("inf")), ValueError, "upper bound of 'tables' is -inf"),
        (lambda s: s.set_sides("tables", 0, 1), KeyError, "no row named"),
        (lambda s: s.add_row("timber", {"tables": 1}), ValueError, "already has a row"),
        (lambda s: s.add_row("new", {"tables": 1}, upper="many"), ValueError, "cannot be read"),
        (lambda s: s.add_column(7, {}), TypeError, "not a string"),
        (lambda s: s.add_column("new", {"timber": 1, "glue": 1}), KeyError, "no row named 'glue'"),
        (lambda s: s.add_column("new", {"timber": 1}, cost=float("inf")), ValueError, "infinite"),
    ],
)
def test_a_refused_change_leaves_the_solver_as_it_was(change, error, message):
    solver = Solver(EXAMPLES / "workshop.mps")
    before = solver.solve()
    with pytest.raises(error, match=message):
        change(solver)
    assert solver.model == before.model
    solver.add_row("new", {})
    solver.add_column("new", {})
    assert solver.solve().objective == before.objective


def test_floats_are_read_as_the_solver_was_told():
    for floats, expected in ("decimal", F(1, 10)), ("binary", F(0.1)):
        solver = Solver(floats=floats)
        solver.add_column("x", {}, cost=1, lower=0.1, upper=float("inf"))
        assert solver.solve().objective == expected


def test_what_was_given_stays_apart_from_the_solver():
    entries = {0: 1}
    solver = Solver(Model((Column("x", -1),), (Row("cap", entries, upper=4),)))
    solver.add_column("y", {"cap": 1})
    assert entries == {0: 1}
    entries[0] = 2
    assert solver.solve().objective == -4

    highs = in_highs(random_model(0))
    solver = Solver(highs)
    solver.add_row("more", {"x0": 1}, upper=1)
    assert (highs.getNumRow(), len(solver.model.rows)) == (4, 5)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda solver: pickle.loads(pickle.dumps(solver))])
def test_a_copy_goes_on_by_itself_from_the_last_basis(duplicate):
    solver = Solver(EXAMPLES / "workshop.mps")
    objective = solver.solve().objective
    solver.solve()
    twin = duplicate(solver)
    twin.set_bounds("tables", 0, 1)
    twin.add_row("new", {"chairs": 1}, upper=50)
    result = twin.solve()
    assert (result.run.start, result.objective) == ("basis", solve(twin.model, engine="exact").objective)
    solver.add_row("new", {})
    assert solver.solve().objective == objective != result.objective


@pytest.mark.parametrize(("n", "d", "bound"), [(24, 8, 4096), (23, 7, 4096), (13, 6, 40), (7, 3, 16)])
def test_the_delsarte_example(n, d, bound, tmp_path):
    spec = importlib.util.spec_from_file_location("delsarte", EXAMPLES / "delsarte.py")
    spec.loader.exec_module(example := importlib.util.module_from_spec(spec))
    result = example.delsarte(n, d)
    result.save(tmp_path)
    assert result.objective == bound
    assert read_model(tmp_path / "model.mps") == result.model


def pulp_loop():
    pulp = pytest.importorskip("pulp")
    from btb_exact.adapters.pulp import ExactSolver

    solver, problem, x, y = ExactSolver(), pulp.LpProblem(sense=pulp.LpMaximize), *map(pulp.LpVariable, "xy")
    problem += x + y
    for cut in 3 * x + y <= 1, x + 3 * y <= 1, 5 * x <= 1, 7 * y <= 1:
        problem += cut
        problem.solve(solver)
        yield solver


def pyomo_loop():
    pyo = pytest.importorskip("pyomo.environ")
    from btb_exact.adapters.pyomo import ExactSolver

    solver, model = ExactSolver(), pyo.ConcreteModel()
    model.x, model.y, model.cuts = pyo.Var(), pyo.Var(), pyo.ConstraintList()
    x, y = model.x, model.y
    model.goal = pyo.Objective(expr=x + y, sense=pyo.maximize)
    for cut in 3 * x + y <= 1, x + 3 * y <= 1, 5 * x <= 1, 7 * y <= 1:
        model.cuts.add(cut)
        solver.solve(model, load_solutions=False)
        yield solver


def cvxpy_loop():
    cp = pytest.importorskip("cvxpy")
    from btb_exact.adapters.cvxpy import ExactSolver

    solver, x, y = ExactSolver(), cp.Variable(), cp.Variable()
    cuts = [3 * x + y <= 1, x + 3 * y <= 1, 5 * x <= 1, 7 * y <= 1]
    for count in range(1, 5):
        cp.Problem(cp.Maximize(x + y), cuts[:count]).solve(solver=solver)
        yield solver


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("loop", [pulp_loop, pyomo_loop, cvxpy_loop])
def test_a_tools_solver_starts_warm_and_its_results_can_be_saved(loop, tmp_path):
    results = [solver.exact for solver in loop()]
    assert [result.run.start for result in results] == ["highs", "highs", "basis", "basis"]
    assert [abs(result.objective) for result in results[1:]] == [F(1, 2), F(7, 15), F(12, 35)]
    for result in results:
        result.save(tmp_path)
        assert check(read_model(tmp_path / "model.mps"), read_certificate(tmp_path / "certificate.json"))
