import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from btb_exact import Basis, Status, solve
from btb_exact.solver.control import announcing_to
from btb_exact.solver.warm import dense_correction
from btb_exact.solver.warm.highs import proposal
from btb_exact.solver.warm.highs.rounding import rounded
from btb_exact.solver.warm.refinement import IterativeRefinement
from certificates import Column, Model, Row
from tests.solver.brute_force import enumerate_answer
from tests.solver.generators import degenerate_models
from tests.solver.warm.conftest import random_statuses


@pytest.mark.parametrize(
    ("name", "size", "objective"),
    [
        ("hilbert", 30, "-41.09299692188080476"),
        ("hilberteq", 60, "60"),
        ("minimax", 8, "3.4532912582374441789260621853298E-11"),
        ("delsarte", 100, "-19490650308614270.386251474502619"),
        ("chain", 300, "-14380"),
        ("flux", 300, "-1995.6942878238552356656526217926"),
    ],
)
def test_where_doubles_fail_no_exact_pivot_is_needed(family, name, size, objective):
    """The optima are QSopt_ex's."""
    result = solve(family(name, size), start="highs")
    assert abs(result.objective / Fraction(objective) - 1) < Fraction(1, 10**28)
    assert result.run.pivots.total == 0


def test_a_correction_on_which_highs_breaks_down_is_tried_another_way(family):
    model = family("delsarte", 150, 2)
    start = Basis((Status.LOWER,) * len(model.columns), (Status.BASIC,) * len(model.rows))
    assert IterativeRefinement(model, start, looks_optimal=False).run(10**8)


@pytest.mark.parametrize("is_dense", [False, True])
@given(degenerate_models(), st.randoms(use_true_random=False))
def test_either_form_reaches_the_optimum_from_any_statuses(is_dense, model, source):
    refinement = IterativeRefinement(model, random_statuses(model, source), looks_optimal=False)
    refinement._is_dense = is_dense
    found = refinement.run(10**7)
    status, objective = enumerate_answer(model)
    assert (found and found.answer.certificate.objective) == (objective if status == "optimal" else None)


def test_a_tableau_too_large_for_one_call_is_computed_in_pieces(family, monkeypatch):
    model = family("hilbert", 16)
    expected = solve(model, start="highs")
    monkeypatch.setattr(dense_correction, "_LONGEST_CALL", 100)
    result = solve(model, start="highs")
    assert (result.objective, result.run.pivots.total) == (expected.objective, 0)


def test_violations_far_below_the_range_of_doubles_are_refined():
    tiny = Fraction(1, 10**400)
    columns = tuple(Column(f"x{j}", -tiny * (j + 1)) for j in range(9))
    rows = tuple(Row(f"r{i}", {i: 1, (i + 1) % 9: 2}, upper=tiny * (i + 3)) for i in range(9))
    model = Model(columns, rows)
    result = solve(model, start="highs")
    assert (result.objective, result.run.pivots.total) == (solve(model, engine="exact").objective, 0)


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_an_optimum_that_only_doubles_see_is_refuted(family, status):
    model, tiny = family("hilbert", 12), Fraction(1, 10**30)
    if status == "infeasible":
        first = model.rows[0]
        model = Model(model.columns, (*model.rows, Row("beyond", first.coefficients, lower=first.upper + tiny)))
    else:
        model = Model((*model.columns, Column("ray", -tiny)), model.rows)
    assert proposal.propose(rounded(model)).looks_optimal
    assert solve(model, start="highs").status == status


def test_a_given_basis_is_refined_and_each_stage_is_announced(family):
    model, stages = family("hilbert", 20), []
    statuses = [Status.BASIC] * 20 + [Status.UPPER] * 20
    random.Random(0).shuffle(statuses)
    with announcing_to(stages.append):
        result = solve(model, start=Basis(tuple(statuses[:20]), tuple(statuses[20:])))
    assert result.run.pivots.total == 0
    assert any(stage.startswith("refining: round 1, ") for stage in stages)
    assert stages[-1] == "checking the certificate"
