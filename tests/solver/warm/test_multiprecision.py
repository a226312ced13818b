import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from btb_exact import Basis, Status, solve
from btb_exact.solver.options import Options
from btb_exact.solver.recorder import Recorder
from btb_exact.solver.warm.multiprecision.method import MultiprecisionMethod
from certificates import Column, Model, Row
from tests.solver.brute_force import enumerate_answer
from tests.solver.generators import degenerate_models
from tests.solver.warm.conftest import random_statuses


def alone(model, start=None, share=10**7):
    """Return the status, the objective and the path, with no other method to help."""
    start = start or Basis((Status.LOWER,) * len(model.columns), (Status.BASIC,) * len(model.rows))
    method = MultiprecisionMethod(model, recorder := Recorder(Options()))
    proved = next(filter(None, (method.run(start, share) for _ in range(10**7 // share))))
    return proved.answer.certificate.kind, getattr(proved.answer.certificate, "objective", None), recorder.path


def random_model(source, height, width):
    """Small integers give many ties. Every kind of bound occurs, and a planted point is often feasible."""

    def bounds(centre):
        low, high = centre - source.choice([0, 0, 1, 3]), centre + source.choice([0, 0, 1, 3])
        return source.choice([(low, None), (None, high), (low, high), (low, high), (None, None)])

    point = [source.randint(-2, 2) for _ in range(width)]
    rows = []
    for i in range(height):
        terms = {j: Fraction(source.randint(-3, 3), source.choice([1, 3])) for j in source.sample(range(width), 4)}
        rows.append(Row(f"r{i}", terms, *bounds(sum(a * point[j] for j, a in terms.items()) + (i == 0) * 9)))
    columns = tuple(Column(f"x{j}", source.randint(-2, 2), *bounds(x)) for j, x in enumerate(point))
    return Model(columns, tuple(rows), maximize=source.random() < 0.5)


@given(degenerate_models(), st.randoms(use_true_random=False))
def test_it_agrees_with_enumeration_from_any_statuses(model, source):
    assert alone(model, random_statuses(model, source))[:2] == enumerate_answer(model)


def test_it_agrees_with_the_papers_method_on_every_kind_of_answer():
    source, seen = random.Random(0), set()
    for _ in range(60):
        model = random_model(source, source.randint(5, 25), source.randint(5, 25))
        expected = solve(model, engine="exact", tolerance_certificate=False)
        status, objective, _ = alone(model, random_statuses(model, source))
        assert (status, objective) == (expected.status, getattr(expected, "objective", None))
        seen.add(status)
    assert seen == {"optimal", "infeasible", "unbounded"}


def test_pauses_do_not_change_the_path(family):
    model = family("covering", 30)
    assert alone(model, share=2000) == alone(model)


@pytest.mark.parametrize(("gap", "status"), [(1, "infeasible"), (-1, "optimal")])
def test_a_difference_beyond_the_first_precision_is_seen(gap, status):
    third = Fraction(1, 3)
    rows = Row("a", {0: 1, 1: 7}, upper=third), Row("b", {0: 1, 1: 7}, lower=third + Fraction(gap, 10**500))
    assert alone(Model((Column("x", -1), Column("y", 1)), rows))[0] == status


def test_a_basis_with_little_wrong_needs_few_pivots(family):
    model = family("covering", 60)
    optimum = solve(model, start="highs")
    k, reduced = next((j, d) for j, d in enumerate(optimum.reduced_costs.values()) if 0 < d < model.columns[j].cost)
    cheaper = Column(f"x{k}", model.columns[k].cost - reduced - Fraction(1, 10**30))
    changed = Model((*model.columns[:k], cheaper, *model.columns[k + 1 :]), model.rows)
    assert 1 <= len(alone(changed, optimum.basis)[2]) <= 2
