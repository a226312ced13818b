"""scipy's own tests of linprog that hold for every method, run from the installed package on `as_floats()`."""

from functools import partial

import pytest

from btb_exact import linprog

suite = pytest.importorskip("scipy.optimize.tests.test_linprog")

DIFFERENT = {
    # No model holds a lower bound of +inf, so no certificate could prove the status.
    "test_bounds_infeasible_2": (ValueError, "is inf, which no point can meet"),
    # Its data are exactly infeasible, by 1.5e-16.
    "test_bug_8174_2": (AssertionError, "misses by only"),
    # scipy's HiGHS methods have no callback either.
    "test_callback": (NotImplementedError, "no callback"),
    # A verified answer to the relaxation would mislead.
    "test_integrality_without_highs": ((pytest.fail.Exception, ValueError), "DID NOT WARN|integrality must be"),
    # maxiter is ignored, since an unfinished run proves nothing.
    "test_maxiter": (AssertionError, "Incorrectly reported success"),
    # nit is zero when the basis of HiGHS is exactly optimal.
    "test_optimize_result": (AssertionError, None),
}


def in_floats(*arguments, **options):
    return linprog(*arguments, **options).as_floats()


@pytest.mark.parametrize("name", [name for name in vars(suite.LinprogCommonTests) if name.startswith("test_")])
def test_scipys_own(name, monkeypatch):
    monkeypatch.setattr(suite, "linprog", in_floats)
    case = suite.LinprogCommonTests()
    case.method, case.options = "highs", {}
    test = getattr(case, name)
    if name not in DIFFERENT:
        test()
        return
    error, message = DIFFERENT[name]
    with pytest.raises(error, match=message):
        test()


def test_the_case_that_misses_by_a_hair_passes_with_a_tolerance(monkeypatch):
    monkeypatch.setattr(suite, "linprog", partial(in_floats, feas_tol=1e-9))
    case = suite.LinprogCommonTests()
    case.method, case.options = "highs", {}
    case.test_bug_8174_2()
