"""The solver's Phase I, which moves only the right-hand side, against the paper's LP in d + 1 variables."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from btb_exact.solver.simplex.walk import DualRay
from proofs_check.geometry.phase_one import book_instance, literal_phase_one, run_solver


@st.composite
def degenerate_instances(draw):
    """Few distinct numbers, with repeated and opposite rows; often infeasible, unbounded or with b = 0."""
    d = draw(st.integers(1, 3))
    entries = st.integers(-2, 2)
    rows = draw(st.lists(st.lists(entries, min_size=d, max_size=d), min_size=1, max_size=4))
    b = draw(st.lists(entries, min_size=len(rows), max_size=len(rows)))
    for sign in draw(st.lists(st.sampled_from([1, -1]), max_size=2)):
        rows, b = [*rows, [sign * a for a in rows[0]]], [*b, sign * b[0]]
    if draw(st.booleans()):
        rows, b = [*rows, [1] * d], [*b, draw(st.sampled_from([0, 3]))]
    feas_tol = draw(st.sampled_from([Fraction(1, 10**6), Fraction(1, 4)]))
    return book_instance(rows, b, [1] * d, draw(st.integers(0, 2**32)), feas_tol)


@settings(max_examples=8 * settings().max_examples)
@given(degenerate_instances())
def test_both_visit_the_same_bases(instance):
    run = run_solver(instance)
    assert run.bases["phase1"] == literal_phase_one(instance, run.ending.theta)


def test_the_comparison_holds_over_several_pivots_and_up_to_a_conflict():
    rows = [[-1, -2, 0], [0, -1, -2], [-2, 0, -1], [1, -1, 0], [1, 1, 1]]
    for total, infeasible in ((9, False), (1, True)):
        lengths = []
        for seed in range(8):
            instance = book_instance(rows, [-2, -2, -2, 0, total], [1, 1, 1], seed, Fraction(1, 10**6))
            run = run_solver(instance)
            assert isinstance(run.ending.stop, DualRay) == infeasible
            assert run.bases["phase1"] == literal_phase_one(instance, run.ending.theta)
            lengths.append(len(run.bases["phase1"]))
        assert max(lengths) >= 3
