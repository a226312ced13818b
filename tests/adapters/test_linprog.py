import math
from decimal import Decimal
from fractions import Fraction as F

import flint
import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
import sympy

from btb_exact import LinprogResult, linprog
from certificates import check
from tests.adapters.problems import transport

C, A, B = [-1, -2], [[3, 1], [1, 7]], [4, 5]
KINDS = ("ineqlin", "eqlin", "lower", "upper")


def assert_like_scipy(*arguments, **options):
    ours = linprog(*arguments, **options)
    theirs = scipy.optimize.linprog(*arguments, **options, options={"presolve": False})
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    assert check(ours.model, ours.certificate).valid
    pairs = [(ours[name], theirs[name]) for name in ("fun", "x", "slack", "con")]
    pairs += [(ours[kind][part], theirs[kind][part]) for kind in KINDS for part in ("residual", "marginals")]
    for mine, reference in pairs:
        if ours.success:
            np.testing.assert_allclose(np.array(mine, dtype=float), reference, atol=1e-8, strict=True)
        else:
            assert mine is None
    return ours.status


def test_random_problems_agree_with_scipy_in_every_field():
    rng = np.random.default_rng(0)
    choices = [(0, None), (None, None), (None, 1.5), (-2, 3), (-np.inf, np.inf), (-1, 1)]
    statuses = []
    for _ in range(60):
        n, inequalities, equations = rng.integers(3, 6), rng.integers(0, 5), rng.integers(0, 3)
        bounds = [choices[k] for k in rng.integers(len(choices), size=n)]
        arrays = [rng.normal(size=shape) for shape in (n, (inequalities, n), inequalities, (equations, n), equations)]
        statuses.append(assert_like_scipy(*arrays, bounds))
    assert set(statuses) == {0, 2, 3}


@pytest.mark.parametrize(
    "bounds",
    [None, [], (0, None), (None, 0.5), [(0, 1)], [[0], [1]], [(0, 1), (None, 0.25)], np.array([[0, np.inf], [-1, 0]])],
)
def test_bounds_follow_scipy(bounds):
    assert assert_like_scipy(C, A, B, bounds=bounds) == 0


def test_other_shapes_that_scipy_accepts():
    assert assert_like_scipy([C], A, [[4], [5]]) == 0
    assert assert_like_scipy(-1, [[2]], 3) == 0
    assert assert_like_scipy(C, A, B, bounds=(2, 1)) == 2
    assert list(linprog(C, bounds=scipy.optimize.Bounds(0, [1, 2])).x) == [1, 2]


@pytest.mark.parametrize("method", ["highs", "book"])
def test_result_is_exact(method):
    result = linprog(C, A, B, method=method)
    assert isinstance(result, LinprogResult)
    assert (result.fun, list(result.x)) == (F(-9, 4), [F(23, 20), F(11, 20)])
    assert list(result.ineqlin.marginals) == [F(-1, 4), F(-1, 4)]
    assert all(type(value) is F for value in [*result.x, *result.slack, *result.lower.marginals])
    assert list(np.array(A) @ result.x) == B


@pytest.mark.parametrize(
    "tenth",
    [F(1, 10), Decimal("0.1"), "0.1", " 1/10 ", "1e-1", sympy.Rational(1, 10), flint.fmpq(1, 10), 0.1, np.float32(0.1)],
)
def test_number_types(tenth):
    result = linprog([tenth], [[-1]], [-1], bounds=(tenth, None))
    assert result.fun == F(1, 10)
    assert linprog([-1], [[tenth]], [tenth]).fun == -1
    assert linprog([1], bounds=(tenth, sympy.oo)).fun == F(1, 10)


@pytest.mark.parametrize(
    "convert",
    [
        np.array,
        lambda rows: np.array(rows, dtype=np.float32),
        lambda rows: np.array(rows, dtype=np.uint8),
        lambda rows: np.array(rows, dtype=str),
        lambda rows: [np.array(row) for row in rows],
        lambda rows: [[flint.fmpz(a) for a in row] for row in rows],
        lambda rows: scipy.sparse.csr_matrix(rows).todense(),
        scipy.sparse.csr_matrix,
        scipy.sparse.csc_array,
        lambda rows: scipy.sparse.dok_array(np.array(rows)),
        sympy.Matrix,
        flint.fmpq_mat,
        flint.fmpz_mat,
    ],
)
def test_matrix_types(convert):
    assert linprog(C, convert(A), convert([B])).fun == F(-9, 4)


def test_large_integers_beside_floats_stay_exact():
    assert linprog([10**30 + 1, 0.5], bounds=(1, 2)).fun == 10**30 + F(3, 2)
    assert linprog([2**53 + 1, 0.5], bounds=(1, 2)).fun == 2**53 + F(3, 2)


def test_float32_arrays_keep_their_own_decimals():
    tenth = np.array([0.1], dtype=np.float32)
    for matrix in (tenth.reshape(1, 1), [tenth], scipy.sparse.csr_array(tenth.reshape(1, 1))):
        assert linprog([-1], matrix, [1]).fun == -10


def test_repeated_sparse_entries_add_up_exactly():
    matrix = scipy.sparse.coo_array(([0.1, 0.2], ([0, 0], [0, 0])), shape=(1, 1))
    assert linprog([-1], matrix, [3]).fun == -10


def test_reading_of_floats_is_selectable():
    problem = {"c": [1, 1], "A_ub": [[1, 1]], "b_ub": [0.3], "bounds": [(0.1, None), (0.2, None)]}
    assert linprog(**problem).fun == F(3, 10)
    assert linprog(**problem, floats="binary").status == 2
    with pytest.raises(ValueError, match=r"bounds\[0, 0\] is the float 0.1"):
        linprog(**problem, floats="reject")
    assert linprog([0.5], bounds=(3.0, math.inf), floats="reject").fun == F(3, 2)


@pytest.mark.parametrize("method", ["HiGHS", "highs-ds", "highs-IPM", "simplex", "Revised Simplex", "interior-point"])
@pytest.mark.filterwarnings("error")
def test_scipys_calls(method):
    bounds = np.array([(0, None), (None, 9)], dtype=float)
    result = linprog(C, A, B, None, None, bounds, method, None, {"presolve": False}, [0, 0], [0, 0])
    assert result.fun == F(-9, 4)
    assert (result.model.columns[0].upper, result.model.columns[1].lower) == (None, None)
    assert linprog(C, A, B, method=method, options={"time_limit": 0}, time_limit=9).status == 1


def test_the_result_is_a_mapping_with_a_view_in_floats():
    result = linprog(C, A, B)
    assert dict(result)["fun"] == result.get("fun") == F(-9, 4)
    assert ("x" in result, "spam" in result, set(result.eqlin)) == (True, False, {"residual", "marginals"})
    assert len({result, linprog(C, A, B)}) == 2
    rounded = result.as_floats()
    assert isinstance(rounded, scipy.optimize.OptimizeResult)
    assert (rounded.fun, rounded.x.tolist(), rounded.upper.residual.tolist()) == (-2.25, [1.15, 0.55], [math.inf] * 2)
    assert "marginals" in repr(rounded)
    assert linprog(C, bounds=(1, 0)).as_floats().x is None


@pytest.mark.parametrize("seed", range(6))
def test_computed_marginals_get_a_reason_and_with_a_tolerance_a_point(seed):
    costs, matrix, sides = transport(seed)
    exact = linprog(costs, A_eq=matrix, b_eq=sides)
    gap = sum(F(str(side)) for side in sides[:5]) - sum(F(str(side)) for side in sides[5:])
    assert (exact.status, exact.miss) == (2, abs(gap) / 40)  # Ten rows of scale 4 share the gap.
    assert "misses by only" in exact.message
    assert "rounding" in exact.message
    assert linprog(costs, A_eq=matrix, b_eq=sides, feas_tol=exact.miss * F(99, 100)).status == 2
    for tolerance in exact.miss, F(1, 10**9):
        near = linprog(costs, A_eq=matrix, b_eq=sides, feas_tol=tolerance)
        assert (near.success, near.certificate.kind, near.miss) == (True, "tolerance", exact.miss)
        assert check(near.model, near.certificate, feas_tol=tolerance)
        assert min(near.x) >= 0
        assert float(near.fun) == pytest.approx(scipy.optimize.linprog(costs, A_eq=matrix, b_eq=sides).fun, abs=1e-10)


def test_a_wide_miss_is_not_blamed_on_rounding():
    problem = {"c": [1], "A_ub": [[1]], "b_ub": [-1]}
    assert (linprog(**problem).message, linprog(**problem, feas_tol=0.4).miss) == ("The problem is infeasible.", None)
    near = linprog(**problem, feas_tol=0.5)
    assert (list(near.x), "rounding" in near.message) == ([F(-1, 2)], False)
    assert linprog(C, A, B, feas_tol=1).certificate.kind == "optimal"
    assert "it is unbounded" in linprog([0, -1], [[1, 0]], [-1e-20], feas_tol=1e-9).message


def test_time_limit_is_status_one():
    result = linprog(C, A, B, time_limit=0)
    assert (result.status, result.success, result.x, result.certificate) == (1, False, None, None)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"c": [1, math.nan]}, ValueError, r"c\[1\] is NaN"),
        ({"c": [1, Decimal("NaN")]}, ValueError, r"c\[1\] is NaN"),
        ({"c": [1, sympy.nan]}, ValueError, r"c\[1\] is NaN"),
        ({"c": []}, ValueError, "at least one"),
        ({"c": A}, ValueError, r"c must be a vector, but has shape \(2, 2\)"),
        ({"c": [1, 1j]}, TypeError, r"c\[1\] is of type complex"),
        ({"c": [1, sympy.sqrt(2)]}, TypeError, r"c\[1\] is of type"),
        ({"c": [1, "one"]}, ValueError, r"c\[1\] cannot be read"),
        ({"c": [1, Decimal("1e999999999")]}, ValueError, "beyond the limit"),
        ({"A_ub": np.array([[1, 2], [np.nan, 0]])}, ValueError, r"A_ub\[1, 0\] is NaN"),
        ({"A_ub": scipy.sparse.csr_array([[1, np.inf], [0, 0]])}, ValueError, r"A_ub\[0, 1\] is infinite"),
        ({"A_ub": [[1, None], [1, 1]]}, TypeError, r"A_ub\[0, 1\] is of type NoneType"),
        ({"A_ub": [[1, 2], [3]]}, ValueError, "rows of equal length"),
        ({"A_ub": [1, 2]}, ValueError, "must be a matrix"),
        ({"A_ub": [[1, 2, 3]]}, ValueError, "A_ub has 3 columns, but c has 2"),
        ({"A_ub": np.ma.masked_equal(A, 1)}, ValueError, "masked"),
        ({"b_ub": None}, ValueError, "A_ub has 2 rows, but b_ub has 0"),
        ({"b_eq": [1]}, ValueError, "A_eq has 0 rows, but b_eq has 1"),
        ({"bounds": [(0, 1)] * 3}, ValueError, r"shape \(3, 2\)"),
        ({"bounds": (math.inf, None)}, ValueError, "is inf, which no point can meet"),
        ({"method": "newton"}, ValueError, "method must be one of"),
        ({"integrality": [0, 1]}, ValueError, "integrality must be None or zeros"),
        ({"callback": print}, NotImplementedError, "no callback"),
        ({"options": {"time_limit": -1}}, ValueError, "time_limit must be"),
        ({"feas_tol": -1}, ValueError, "feas_tol must be"),
        ({"floats": "round"}, ValueError, "floats must be one of"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        linprog(**{"c": C, "A_ub": A, "b_ub": B} | arguments)


@pytest.mark.parametrize("matrix", [A, np.array(A), np.array(A, dtype=float)])
def test_the_model_holds_fractions_so_that_dividing_them_is_exact(matrix):
    assert {type(a) for row in linprog(C, matrix, B).model.rows for a in row.coefficients.values()} == {F}


def test_huge_floats_are_never_taken_literally_in_silence():
    for huge in 1e30, np.finfo(np.float32).max:
        with pytest.warns(UserWarning, match="read as infinite"):
            assert assert_like_scipy(C, bounds=(0, huge)) == 3
    for arguments in {"bounds": (0, 1e20)}, {"A_ub": [[1]], "b_ub": [1e20]}:
        with pytest.warns(UserWarning, match="taken literally"):
            assert linprog([-1], **arguments).fun == -(10**20)
    assert linprog([-1], [[1]], [10**31], bounds=(0, 10**30)).model.warnings == ()
