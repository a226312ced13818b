import logging
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from btb_exact import solve
from btb_exact.solver.control import work_done
from btb_exact.solver.warm import refinement, route
from btb_exact.solver.warm.highs.proposal import Proposal
from btb_exact.solver.warm.units import Units
from certificates import check
from tests.solver.generators import degenerate_models
from tests.support import EXAMPLES, btb


@pytest.mark.parametrize(
    ("name", "size", "objective"),
    [
        ("mdp", 30, "7.608403280413486959641549463806743e+13"),
        ("klee_minty", 130, "-7.346839692639296924804603357639035e+90"),
        ("queue", 200, "4.988184862149974347203845219128885"),
        ("rational_fit", 8, "-9.976977934468967884210745476222171e-25"),
        ("units_400", 30, "2.548499829416380319319932474980263e+2"),
    ],
)
def test_models_on_which_one_method_stalls_take_little_work(family, name, size, objective):
    """The optima are those of the table that comes with the generator."""
    model, before = family(name, size), work_done()
    assert abs(solve(model, start="highs").objective / Fraction(objective) - 1) < Fraction(1, 10**30)
    assert work_done() - before < 2 * 10**7


def test_the_simplex_method_takes_over_when_corrections_fail(family, monkeypatch):
    model = family("hilbert", 16)
    expected = solve(model, start="highs").objective
    monkeypatch.setattr(refinement, "correct", lambda *_: (None, False))
    result = solve(model, start="highs")
    assert (result.objective, result.run.pivots.cleanup > 0) == (expected, True)


def test_refinement_goes_on_when_the_simplex_method_gets_nowhere(family, monkeypatch):
    monkeypatch.setattr(route, "_LEAST_SHARE", 1)
    monkeypatch.setattr(route.MultiprecisionMethod, "run", lambda *_: None)
    assert solve(family("queue", 100), start="highs").status == "optimal"


def test_a_false_sign_of_no_optimum_that_never_goes_away_is_survived(family, monkeypatch):
    expected = solve(model := family("covering", 20), start="highs").objective
    monkeypatch.setattr(route, "propose", lambda *_, **__: Proposal(False, None, looks_unsolvable=True))
    assert solve(model, start="highs").objective == expected


def test_earlier_solves_do_not_change_the_certificate_or_the_path(family):
    first = solve(model := family("mdp", 20), start="highs")
    solve(family("hilbert", 12), start="highs")
    assert solve(model, start="highs") == first


@given(degenerate_models(), st.randoms(use_true_random=False))
def test_a_certificate_in_other_units_is_restored(model, source):
    units = Units(*([source.randint(-99, 99) for _ in items] for items in (model.rows, model.columns)), objective=7)
    assert check(model, units.restore(model, solve(units.apply(model), engine="exact").certificate)).valid


@pytest.mark.parametrize(("name", "is_rescaled"), [("units_20", True), ("covering", False), ("flux", False)])
def test_the_log_names_each_step_with_its_reason_and_time(family, caplog, name, is_rescaled):
    with caplog.at_level(logging.INFO, logger="btb_exact"):
        solve(family(name, 40), start="highs")
    lines = [message.strip() for message in caplog.messages]
    assert any(line.startswith("rescaling: ") for line in lines) == is_rescaled
    for step in "HiGHS", "solving exactly", "checking the certificate":
        assert any(line.startswith(f"{step}: ") for line in lines)
        assert any(line.startswith(f"{step} took ") for line in lines)


def test_the_log_says_why_the_precision_rose(family, caplog):
    with caplog.at_level(logging.INFO, logger="btb_exact"):
        solve(family("mdp", 30), start="highs")
    assert "raising the precision to 512 bits" in caplog.text


def test_verbose_logs_to_standard_error_alone():
    command = "solve", EXAMPLES / "workshop.mps", "--start", "highs"
    quiet, verbose = btb(*command), btb(*command, "--verbose")
    assert (quiet.stderr, verbose.stdout) == ("", quiet.stdout)
    assert "proving the basis took" in verbose.stderr
