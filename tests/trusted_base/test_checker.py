"""The checker, by rejection: against named failures, and against a second, naive statement of the conditions."""

import random
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest

from certificates import (
    Column,
    InfeasibleCertificate,
    Model,
    OptimalCertificate,
    Row,
    ToleranceCertificate,
    UnboundedCertificate,
    check,
    read_certificate,
    read_model,
)
from certificates.checker import row_scale
from certificates.sums import multiply
from tests.trusted_base.builders import MODEL_OF, STORED

TINY = F(1, 10**40)
TOL = F(1, 10**6)


def example(kind):
    return read_model(STORED / MODEL_OF[kind]), read_certificate(STORED / f"{kind}.json")


def failures(model, certificate, **options):
    verdict = check(model, certificate, **options)
    assert bool(verdict) == verdict.valid == (not verdict.violations)
    assert verdict.valid or verdict.objective is None
    return {(violation.condition, violation.name, violation.amount) for violation in verdict.violations}


def changed(model, field, position, **changes):
    items = list(getattr(model, field))
    items[position] = replace(items[position], **changes)
    return replace(model, **{field: tuple(items)})


@pytest.mark.parametrize(
    ("kind", "objective"),
    [("optimal", F(19, 2)), ("tolerance", F("9.500003")), ("infeasible", None), ("unbounded", None)],
)
def test_the_stored_certificates_are_valid(kind, objective):
    verdict = check(*example(kind))
    assert (verdict.valid, verdict.objective) == (True, objective)


@pytest.mark.parametrize(
    ("kind", "field", "value", "failure"),
    [
        ("optimal", "primal", {"x": F(3, 2) + TINY, "y": F(5, 2)}, ("upper_bound", "time", 3 * TINY)),
        ("optimal", "primal", {"x": F(3, 2), "y": F(5, 2) - TINY}, ("complementarity", "wood", TINY)),
        ("optimal", "primal", {"x": -TINY}, ("lower_bound", "x", TINY)),
        ("optimal", "dual", {"wood": F(3, 2) + TINY, "time": F(1, 2)}, ("complementarity", "x", F(3, 2))),
        ("optimal", "dual", {"wood": F(3, 2) - TINY, "time": F(1, 2)}, ("dual_sign", "y", TINY)),
        ("optimal", "dual", {"wood": F(9), "time": -TINY}, ("dual_sign", "time", TINY)),
        ("optimal", "dual", {"wood": F(3, 2), "time": F(1, 2), "x": F(0)}, ("unknown_name", "x", None)),
        ("optimal", "primal", {"x": F(3, 2), "y": F(5, 2), "X": F(1)}, ("unknown_name", "X", None)),
        ("optimal", "objective", F(19, 2) + TINY, ("objective", None, TINY)),
        ("optimal", "objective", F(0), ("objective", None, F(19, 2))),
        ("infeasible", "dual", {}, ("no_contradiction", None, 0)),
        ("infeasible", "dual", {"demand": F(3), "supply": F(-5)}, ("no_contradiction", None, 0)),
        ("infeasible", "dual", {"demand": F(-1), "supply": F(1)}, ("dual_sign", "demand", 1)),
        ("infeasible", "dual", {"demand": 1 + TINY, "supply": F(-1)}, ("dual_sign", "x", TINY)),
        ("infeasible", "dual", {"demand": F(1), "supply": F(-1), "z": F(1)}, ("unknown_name", "z", None)),
        ("unbounded", "primal", {}, ("lower_bound", "start", 1)),
        ("unbounded", "ray", {}, ("ray_not_improving", None, 0)),
        ("unbounded", "ray", {"x": 1 + TINY, "y": F(1)}, ("ray_blocked", "lead", TINY)),
        ("unbounded", "ray", {"x": -TINY, "y": F(1)}, ("ray_blocked", "x", TINY)),
        ("unbounded", "ray", {"y": F(1), "z": F(1)}, ("unknown_name", "z", None)),
        ("tolerance", "feas_tol", TOL / 2, ("upper_bound", "wood", F("1.5e-6"))),
        ("tolerance", "absolute", True, ("upper_bound", "time", F("1.5e-6"))),
        ("tolerance", "opt_tol", -TOL, ("opt_tol", None, TOL)),
        ("tolerance", "objective", F(19, 2), ("objective", None, 3 * TOL)),
        ("tolerance", "primal", {"x": F(3, 2), "y": F(5, 2) - TINY}, ("complementarity", "time", TINY)),
        ("tolerance", "dual", {"wood": F(3, 2) - TOL - TINY, "time": F(1, 2)}, ("dual_sign", "x", TOL + TINY)),
    ],
)
def test_a_false_field_fails_by_name_and_exact_amount(kind, field, value, failure):
    model, certificate = example(kind)
    assert failure in failures(model, replace(certificate, **{field: value}))


@pytest.mark.parametrize(
    ("kind", "change", "failure"),
    [
        ("optimal", lambda m: replace(m, maximize=False), ("dual_sign", "wood", F(3, 2))),
        ("optimal", lambda m: replace(m, constant=TINY), ("objective", None, TINY)),
        ("optimal", lambda m: changed(m, "rows", 0, upper=4 + TINY), ("complementarity", "wood", TINY)),
        ("optimal", lambda m: changed(m, "rows", 0, name="oak"), ("unknown_name", "wood", None)),
        ("optimal", lambda m: changed(m, "columns", 0, cost=3 + TINY), ("dual_sign", "x", TINY)),
        ("optimal", lambda m: changed(m, "columns", 0, upper=F(1)), ("upper_bound", "x", F(1, 2))),
        ("optimal", lambda m: replace(m, rows=(*m.rows, Row("new", {}, TINY))), ("lower_bound", "new", TINY)),
        ("optimal", lambda m: replace(m, columns=(*m.columns, Column("z", TINY))), ("dual_sign", "z", TINY)),
        ("infeasible", lambda m: changed(m, "rows", 1, upper=F(5)), ("no_contradiction", None, 0)),
        ("infeasible", lambda m: changed(m, "columns", 1, lower=F(-3)), ("no_contradiction", None, 1)),
        ("infeasible", lambda m: changed(m, "columns", 1, lower=None), ("dual_sign", "y", 1)),
        ("unbounded", lambda m: replace(m, maximize=False), ("ray_not_improving", None, 2)),
        ("unbounded", lambda m: changed(m, "columns", 1, upper=F(10**99)), ("ray_blocked", "y", 1)),
    ],
)
def test_a_certificate_fails_against_a_model_for_which_it_is_false(kind, change, failure):
    model, certificate = example(kind)
    assert failure in failures(change(model), certificate)


def test_tolerances_hold_up_to_their_edge_and_no_further():
    model, certificate = example("tolerance")
    edge = {"x": F(3, 2), "y": F(5, 2) + 2 * TOL}
    assert check(model, replace(certificate, primal=edge, dual={"wood": F(3, 2) - TOL, "time": F(1, 2)}))
    assert not check(model, replace(certificate, primal={**edge, "y": edge["y"] + TINY}))


def test_demands_reject_looser_claims_only():
    model, certificate = example("tolerance")
    assert check(model, certificate, feas_tol=TOL, opt_tol=1e-6)
    assert failures(model, certificate, feas_tol=TOL - TINY) == {("feas_tol", None, TINY)}
    assert failures(model, certificate, opt_tol=F(0)) == {("opt_tol", None, TOL)}
    assert not check(model, certificate, absolute=True)
    assert check(model, replace(certificate, feas_tol=2 * TOL), absolute=True)
    assert check(*example("optimal"), feas_tol=F(0), opt_tol=F(0), absolute=True)


def test_demanding_absolute_does_not_loosen_a_short_row():
    model = Model((Column("x"),), (Row("r", {0: F(1, 8)}, None, F(0)),))
    assert not check(model, ToleranceCertificate({"x": 2 * TOL}, {}, TOL, TOL), absolute=True)
    assert check(model, ToleranceCertificate({"x": 2 * TOL}, {}, TOL, TOL, absolute=True))


@pytest.mark.parametrize(
    "model", [Model((Column("e", upper=-TINY),), ()), Model((), (Row("e", {}, TINY / 2, -TINY / 2),))]
)
def test_an_empty_range_admits_only_infeasibility(model):
    assert check(model, InfeasibleCertificate({}))
    for other in (OptimalCertificate({}, {}), UnboundedCertificate({}, {}), ToleranceCertificate({}, {}, TOL, TOL)):
        assert ("empty_range", "e", TINY) in failures(model, other)


def test_the_empty_model_is_optimal_at_its_constant():
    assert check(Model((), (), constant=F(7)), OptimalCertificate({}, {})).objective == 7
    assert not check(Model((), ()), InfeasibleCertificate({}))


def test_misuse_is_an_error_and_never_a_verdict():
    with pytest.raises(ValueError, match="same name"):
        check(Model((Column("x"), Column("x")), ()), OptimalCertificate({}, {}))
    with pytest.raises(TypeError):
        check(Model((), ()), None)


def test_numpy_integers_in_a_certificate_cannot_wrap_around():
    model = Model((Column("x"),), (Row("r", {0: F(4)}, None, F(0)),))
    assert failures(model, OptimalCertificate({"x": F(np.int64(2**62))}, {})) == {("upper_bound", "r", 2**64)}


@pytest.mark.parametrize(
    ("values", "scale"),
    [([], 1), ([1], 1), ([1 + TINY], 2), ([1, 1, 1, 1], 2), ([3, -4], 8), ([F(3, 40), F(1, 10)], F(1, 8))],
)
def test_row_scale_at_the_edges(values, scale):
    assert row_scale(Row("r", dict(enumerate(map(F, values))))) == scale


@pytest.mark.parametrize("bits", [4, 3000])
def test_products_equal_fraction_sums_with_and_without_a_common_denominator(bits):
    rng = random.Random(bits)
    vector = [(rng.randint(-(2**bits), 2**bits), rng.randint(1, 2**bits)) for _ in range(12)]
    matrix = [{j: F(rng.randint(-9, 9), rng.randint(1, 9)) for j in rng.sample(range(12), k)} for k in range(8)]
    expected = [sum(a * F(*vector[j]) for j, a in row.items()) for row in matrix]
    assert [F(*product) for product in multiply(matrix, vector)] == expected


def naive(model, certificate):
    """The conditions in Fractions and the maximising sense. Optimality is a zero duality gap here, not slackness."""
    sense, items = (1 if model.maximize else -1), [*model.rows, *model.columns]

    def levels(vector):
        x = [vector.get(column.name, 0) for column in model.columns]
        value = sum(sense * column.cost * entry for column, entry in zip(model.columns, x, strict=True))
        return [sum(a * x[j] for j, a in row.coefficients.items()) for row in model.rows] + x, value

    def weights(cost_share):
        y = {row.name: sense * certificate.dual.get(row.name, 0) for row in model.rows}
        return list(y.values()) + [
            cost_share * sense * column.cost - sum(y[row.name] * row.coefficients.get(j, 0) for row in model.rows)
            for j, column in enumerate(model.columns)
        ]

    def supremum(factors):
        pairs = [(w, item.upper if w > 0 else item.lower) for w, item in zip(factors, items, strict=True) if w]
        return np.inf if any(bound is None for _, bound in pairs) else sum(w * bound for w, bound in pairs)

    if certificate.kind == "infeasible":
        return supremum(weights(0)) < 0
    low = [-np.inf if item.lower is None else item.lower for item in items]
    high = [np.inf if item.upper is None else item.upper for item in items]
    point, value = levels(certificate.primal)
    feasible = all(low[k] <= v <= high[k] for k, v in enumerate(point))
    if certificate.kind == "optimal":
        return feasible and supremum(weights(1)) == value
    if certificate.kind == "unbounded":
        rates, gain = levels(certificate.ray)
        free = all(r == 0 or (high[k] == np.inf if r > 0 else low[k] == -np.inf) for k, r in enumerate(rates))
        return feasible and free and gain > 0
    for k, (item, v, w) in enumerate(zip(items, point, weights(1), strict=True)):
        slack, threshold = certificate.feas_tol, certificate.opt_tol if isinstance(item, Column) else 0
        if isinstance(item, Row) and not certificate.absolute and item.coefficients:
            square = sum(a * a for a in item.coefficients.values())
            slack *= next(F(2) ** e for e in range(-9, 9) if F(4) ** e >= square)
        if not low[k] - slack <= v <= high[k] + slack:
            return False
        if (w > threshold and v < high[k]) or (w < -threshold and v > low[k]):
            return False
    return True


@pytest.mark.parametrize("kind", MODEL_OF)
def test_the_verdict_agrees_with_the_naive_conditions(kind):
    rng = random.Random(kind)
    values = [F(0), F(0), F(1), F(-1), F(1, 2), F(-2)]

    def interval():
        return tuple(None if rng.random() < 0.4 else bound for bound in sorted(rng.choices(values, k=2)))

    def vector(items):
        return {item.name: rng.choice(values) for item in items if rng.random() < 0.7}

    valid = 0
    for _ in range(4000):
        columns = tuple(Column(f"x{j}", rng.choice(values), *interval()) for j in range(rng.randint(1, 2)))
        rows = tuple(
            Row(f"r{i}", {j: a for j in range(len(columns)) if (a := rng.choice(values))}, *interval())
            for i in range(rng.randint(1, 2))
        )
        model, x, y = Model(columns, rows, rng.random() < 0.5), vector(columns), vector(rows)
        certificate = {
            "optimal": OptimalCertificate(x, y),
            "infeasible": InfeasibleCertificate(y),
            "unbounded": UnboundedCertificate(x, vector(columns)),
            "tolerance": ToleranceCertificate(x, y, *rng.choices([F(0), F(1, 2), F(1)], k=2), rng.random() < 0.5),
        }[kind]
        expected = naive(model, certificate)
        assert check(model, certificate).valid == expected, (model, certificate)
        valid += expected
    assert 50 < valid < 3950
