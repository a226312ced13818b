"""Where rounding decides the optimum, every way in says so. Exact data get no warning and no second solve."""

import json
import warnings
from fractions import Fraction as F
from math import lcm

import numpy as np
import pytest
import scipy.optimize
from click.testing import CliRunner

from btb_exact import Solver, audit, linprog, solve
from btb_exact.cli.solve import command
from btb_exact.files.mps_writer import write_mps
from btb_exact.solver import rounded_data
from certificates import check, read_certificate
from tests.adapters.problems import dependent_rows, in_highs, transport

INTENDED = -20 / 7
BOTH_VALUES = r"rounding in the data decides the optimum: it is 0 for the numbers as given, but -2\.857142"


def stationary(upper=1):
    """The balance equations of a Markov chain sum to zero, but their floats do not, so only x = 0 meets them."""
    chain = np.array([[1, 1, 1], [1, 2, 4], [3, 3, 1.0]])
    chain /= chain.sum(1, keepdims=True)
    return {"c": [-1] * 3, "A_eq": chain.T - np.eye(3), "b_eq": [0] * 3, "bounds": (0, upper)}


@pytest.fixture
def model():
    return linprog(**stationary(), feas_tol=1e-9).model


def test_linprog_warns_and_feas_tol_gives_the_widened_optimum():
    for too_tight in None, 0, 1e-20:
        with pytest.warns(UserWarning, match=BOTH_VALUES):
            assert linprog(**stationary(), feas_tol=too_tight).fun == 0
    for absolute in False, True:
        result = linprog(**stationary(), feas_tol=1e-9, absolute=absolute)
        assert (result.certificate.kind, float(result.fun)) == ("tolerance", pytest.approx(INTENDED))
        assert check(result.model, result.certificate, feas_tol=1e-12, absolute=absolute)
        assert "infeasible" not in result.message
    assert float(linprog(**stationary(10**6), feas_tol=1e-6).fun) == pytest.approx(10**6 * INTENDED)


@pytest.mark.parametrize("form", ["decimal", "binary", "%.15g", "%.12g"])
def test_no_optimum_of_dependent_rows_is_far_off_in_silence(form):
    warned = 0
    for seed in range(8):
        costs, matrix, sides, intended = dependent_rows(seed)
        if "%" in form:
            matrix, sides = np.char.mod(form, matrix), np.char.mod(form, sides)
        problem = {"c": costs, "A_eq": matrix, "b_eq": sides, "floats": "decimal" if "%" in form else form}
        with warnings.catch_warnings(record=True, action="always") as seen:
            exact = linprog(**problem)
        assert bool(seen) == (exact.success and abs(exact.fun - intended) > 1e-4)
        assert float(linprog(**problem, feas_tol=1e-6).fun) == pytest.approx(intended, abs=1e-4)
        warned += len(seen)
    assert warned


@pytest.mark.parametrize("start", ["book", "highs"])
def test_solve_keeps_the_exact_answer_beside_the_widened_one(model, start):
    with pytest.warns(UserWarning, match=BOTH_VALUES):
        result = solve(model, start=start)
    assert (result.objective, float(result.tolerance_certificate.objective)) == (0, pytest.approx(INTENDED))
    assert check(model, result.tolerance_certificate, feas_tol=1e-12)


def test_the_solvers_of_the_tools(model):
    pytest.importorskip("pyomo")
    from btb_exact.adapters.pyomo import ExactSolver
    from tests.adapters.test_pyomo import build

    with pytest.warns(UserWarning, match=BOTH_VALUES):
        assert ExactSolver().solve(build(model)).exact.objective == 0
    assert float(ExactSolver(feas_tol=1e-9).solve(build(model)).exact.objective) == pytest.approx(INTENDED)


def test_the_command(model, tmp_path):
    (path := tmp_path / "chain.mps").write_text(write_mps(model)[0])
    arguments = [str(path), "--start", "highs", "--tolerance-certificate", str(tmp_path / "widened.json")]
    assert "widened by a rounding error, it is -2.857142" in CliRunner().invoke(command, arguments).output
    assert float(check(model, read_certificate(tmp_path / "widened.json")).objective) == pytest.approx(INTENDED)
    document = json.loads(CliRunner().invoke(command, [str(path), "--json"]).stdout)
    assert (F(document["objective"]), float(F(document["widened_objective"]))) == (0, pytest.approx(INTENDED))


def test_the_audit_calls_the_float_solver_neither_wrong_nor_right(model):
    (highs := in_highs(model)).run()
    report = audit(highs)
    assert (report.verdict, report.valid, report.violations, report.result.objective) == ("not_judged", False, (), 0)
    assert "-2.857142" in report.conclusion
    report = audit(model, primal={"x0": 1, "x1": 0, "x2": 1})
    assert (report.verdict, "fits neither" in report.conclusion) == ("wrong", True)
    assert audit(model, primal={"x0": 0, "x1": 0, "x2": 0}).valid


def hilbert(size, scale=1):
    rows = [[F(scale) / (i + j + 1) for j in range(size)] for i in range(size)]
    return {"c": [1] * size, "A_eq": rows, "b_eq": [sum(row) for row in rows]}


def discounted(size):
    """A chain with the discount 1 - 1e-12. Its exact products, such as 0.333333333333, each look like a float."""
    odds = np.random.default_rng(0).integers(1, 10, (size, size)).tolist()
    rows = [[(i == j) - (1 - F(1, 10**12)) * n / sum(row) for j, n in enumerate(row)] for i, row in enumerate(odds)]
    return {"c": [1] * size, "A_eq": rows, "b_eq": range(size)}


def almost_parallel(gap):
    return {"c": [0, -1], "A_eq": [[1, 1], [1, 1 + gap]], "b_eq": [1, 1]}


@pytest.mark.parametrize(
    "problem",
    [
        hilbert(14),
        discounted(4),
        hilbert(18, F(lcm(*range(1, 36)), 10**14)),
        *map(almost_parallel, [F(1, 10**12), F(1, 10**14), F(1, 10**30), F(1, 2**40), F(1, 3**33)]),
        {"c": -np.ones(9), "A_ub": np.random.default_rng(0).random((9, 9)), "b_ub": np.ones(9)},
    ],
)
@pytest.mark.filterwarnings("error")
def test_exact_or_harmless_data_cost_no_second_solve(problem, monkeypatch):
    monkeypatch.delattr(rounded_data, "solve_in_time")
    assert linprog(**problem).certificate.kind == "optimal"


def test_a_solver_warns_at_its_first_optimum(model):
    with pytest.warns(UserWarning, match=BOTH_VALUES):
        assert Solver(model).solve().objective == 0


def potentials(rng):
    """The dual of a transport problem. Its marginals differ by a rounding error, so shifting the potentials gains."""
    _, matrix, sides = transport(rng.integers(100), 3)
    return {"c": -sides, "A_ub": matrix.T, "b_ub": rng.random(9), "bounds": (None, None)}


def dual_of_dependent_rows(rng):
    costs, matrix, sides, _ = dependent_rows(rng.integers(100))
    return {"c": -sides, "A_ub": matrix.T, "b_ub": costs, "bounds": (None, None)}


def collinear_fit(rng):
    """Least absolute deviations, with a third feature that is a rounded combination of the other two."""
    features = rng.normal(size=(8, 2)) @ np.c_[np.eye(2), rng.random(2)]
    matrix, bounds = np.c_[features, np.eye(8), -np.eye(8)], [(None, None)] * 3 + [(0, None)] * 16
    return {"c": [0] * 3 + [1] * 16, "A_eq": matrix, "b_eq": rng.normal(size=8), "bounds": bounds}


def exchange(rng):
    """Rates that come from prices allow no arbitrage, but their floats may."""
    a, b, c = rng.random(3) + 0.5
    return {"c": [0, 0, 0, -1], "A_ub": [[1, -b / a, 0, 0], [0, 1, -c / b, 0], [-a / c, 0, 1, 1]], "b_ub": [0] * 3}


@pytest.mark.parametrize("family", [potentials, dual_of_dependent_rows, collinear_fit, exchange])
def test_no_answer_to_dependent_columns_is_far_off_in_silence(family):
    warned = 0
    for seed in range(4):
        problem = family(np.random.default_rng(seed))
        intended = scipy.optimize.linprog(**problem).fun
        with warnings.catch_warnings(action="ignore"):
            exact = linprog(**problem)
        is_far_off = not exact.success or abs(exact.fun - intended) > 1e-6
        assert ("with the costs moved by a rounding error" in exact.message) == is_far_off
        near = linprog(**problem, feas_tol=1e-6)
        assert float(near.fun) == pytest.approx(intended, abs=1e-6)
        assert check(near.model, near.certificate, feas_tol=1e-9, opt_tol=1e-9)
        warned += is_far_off
    assert warned


def test_every_way_in_doubts_a_ray_that_gains_a_rounding_error(tmp_path):
    cycle = {"c": [0.1, 0.2, -(0.1 + 0.2)], "A_eq": [[1, -1, 0], [0, 1, -1]], "b_eq": [1, 0]}
    model, doubt = linprog(**cycle).model, r"it is unbounded for the numbers as given, but 0\.1 "
    with pytest.warns(UserWarning, match=doubt):
        result = solve(model, start="highs")
    assert (result.status, result.tolerance_certificate.objective) == ("unbounded", F(1, 10))
    with pytest.warns(UserWarning, match=doubt):
        Solver(model).solve()
    with pytest.warns(UserWarning, match=doubt):
        assert solve(model, start="highs", opt_tol=1e-30).tolerance_certificate is None
    (path := tmp_path / "cycle.mps").write_text(write_mps(model)[0])
    assert "costs moved by a rounding error, it is 0.1" in CliRunner().invoke(command, [str(path)]).output
    (highs := in_highs(model)).run()
    assert audit(highs).verdict == "not_judged"
    for costs in [0.1, 0.2, -0.3 - 1 / 3], ["0.1", "0.2", F(-3, 10) - F(1, 3**40)], [10**15, 0, -(10**15) - 1]:
        assert linprog(**cycle | {"c": costs}).message == "The problem is unbounded."
