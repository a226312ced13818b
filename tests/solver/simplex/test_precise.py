"""The level between doubles and an exact solve."""

import random
from fractions import Fraction

import pytest
from flint import fmpq

from btb_exact import solve
from btb_exact.solver.simplex.filtered.arithmetic import FilteredArithmetic
from btb_exact.solver.simplex.filtered.block_bounds import NOBODY
from btb_exact.solver.simplex.filtered.precise import Interval, PreciseRatios, RefinedValues, least_fraction
from btb_exact.solver.simplex.filtered.systems import DUAL, PRIMAL
from tests.solver.generators import HOSTILE_FAMILIES, near_ties
from tests.solver.simplex.test_bound_updates import run


@pytest.mark.parametrize("family", HOSTILE_FAMILIES)
def test_it_decides_as_rationals_do(family, monkeypatch):
    """With the levels before it switched off, and every constraint a candidate."""
    decided, winner = [], PreciseRatios.winner

    def candidates(arithmetic, event):
        systems = arithmetic._moving if event is None else [arithmetic._blocking]
        return [i for system in systems for i in arithmetic._floats.basic[system].nonzero()[0].tolist()], 1.0

    monkeypatch.setattr(FilteredArithmetic, "_proved_winner", lambda *_: None)
    monkeypatch.setattr(FilteredArithmetic, "_candidates", candidates)
    monkeypatch.setattr(PreciseRatios, "winner", lambda *arguments: decided.append(winner(*arguments)) or decided[-1])
    for seed in range(3):
        model = family(random.Random(seed))
        assert run("filtered", model, seed) == run("exact", model, seed)
    assert any(choice is not None for choice in decided)


@pytest.mark.parametrize("family", HOSTILE_FAMILIES)
def test_exact_values_lie_inside_the_intervals(family):
    def inspect(arithmetic, segment, _pivot, count):
        tableau = arithmetic.tableau
        exact = tableau.slacks(segment.start.rhs), tableau.multipliers(segment.start.objective)
        for system in (PRIMAL, DUAL) * (count % 4 == 1):
            inverse_bounds = arithmetic._inverse_bounds[system]
            wanted = (arithmetic._floats.basic[system] & (inverse_bounds < float("inf"))).nonzero()[0].tolist()
            refinement = RefinedValues(
                arithmetic.matrix, arithmetic._floats, system, arithmetic._rhs[system][0].exact, wanted
            )
            for _ in range(3):
                for i in wanted:
                    low, high = refinement.interval(i, inverse_bounds.item(i))
                    assert low <= exact[system].value(i) <= high
                refinement.improve()

    for seed in range(3):
        run("filtered", family(random.Random(seed)), seed, inspect)


def test_it_spares_exact_solves(monkeypatch):
    def exact_tests():
        models = (near_ties(random.Random(seed)) for seed in range(10))
        tolerance = Fraction(1, 10**30)
        return sum(solve(model, feas_tol=tolerance, opt_tol=tolerance).run.ratio_tests.exact for model in models)

    with_it = exact_tests()
    monkeypatch.setattr(PreciseRatios, "winner", lambda *_: None)
    assert 2 * with_it < exact_tests()


@pytest.mark.parametrize(
    ("fractions", "winner"),
    [
        ([(1, 2, 3, 4), (3, 4, 3, 4)], 0),
        ([(1, 1, 2, 2), (1, 1, 2, 2)], None),
        ([(1, 3, 4, 4), (2, 9, 4, 4)], None),
        ([(1, 1, -1, 4), (9, 9, 1, 1)], None),
        ([(-1, 1, -2, 0), (9, 9, 1, 1)], 1),
        ([(1, 1, -2, 0)], NOBODY),
    ],
)
def test_only_a_clear_winner_is_named(fractions, winner):
    intervals = [(Interval(fmpq(a), fmpq(b)), Interval(fmpq(c), fmpq(d))) for a, b, c, d in fractions]
    assert least_fraction(dict(enumerate(intervals))) == winner
