import dataclasses
import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import btb_exact
from btb_exact import Basis, Column, Model, Row, Status, read_model, solve
from btb_exact.solver.verified import CertificateRejected
from certificates import check
from tests.solver.brute_force import enumerate_answer
from tests.solver.generators import degenerate_models, dense_model
from tests.support import CASES, EXAMPLES, read_table, shared

ROUTES = {"exact": {"engine": "exact"}, "filtered": {}, "highs": {"start": "highs"}}
each_route = pytest.mark.parametrize("route", ROUTES.values(), ids=ROUTES)
WORKSHOP = EXAMPLES / "workshop.mps"


def answer(model, **options):
    result = solve(model, **options)
    assert check(model, result.certificate).valid
    return result.status, getattr(result, "objective", None)


@each_route
@given(degenerate_models(), st.integers(0, 99))
def test_the_answer_equals_enumeration(route, model, seed):
    assert answer(model, seed=seed, **route) == enumerate_answer(model)


@given(degenerate_models(), st.sampled_from(["1e-30", "0.5", "3", "1000"]), st.sampled_from(["laplace", "uniform"]))
def test_cleanup_is_exact_after_any_size_of_perturbation(model, size, perturbation):
    assert answer(model, feas_tol=size, opt_tol=size, perturbation=perturbation) == enumerate_answer(model)


@pytest.mark.parametrize("engine", ["exact", "filtered"])
@given(degenerate_models(), st.data())
def test_any_list_of_statuses_is_repaired(engine, model, data):
    statuses = [tuple(data.draw(st.sampled_from(Status)) for _ in items) for items in (model.columns, model.rows)]
    assert answer(model, start=Basis(*statuses), engine=engine) == enumerate_answer(model)


@given(degenerate_models(5, 7), st.randoms(use_true_random=False))
def test_seed_row_order_and_scaling_do_not_matter(model, source):
    def times(value, factor):
        return None if value is None else value * factor

    factors = [Fraction(1, 1000), Fraction(3, 7), Fraction(10**9)]
    units = [source.choice(factors) for _ in model.columns]
    columns = tuple(
        Column(column.name, column.cost * unit, times(column.lower, 1 / unit), times(column.upper, 1 / unit))
        for column, unit in zip(model.columns, units, strict=True)
    )
    rows = []
    for row in source.sample(model.rows, len(model.rows)):
        factor = source.choice(factors)
        entries = {j: a * units[j] * factor for j, a in row.coefficients.items()}
        rows.append(Row(row.name, entries, times(row.lower, factor), times(row.upper, factor)))
    assert answer(dataclasses.replace(model, columns=columns, rows=tuple(rows)), seed=7) == answer(model)


@given(degenerate_models(4, 5), st.booleans(), st.sampled_from([Fraction(1, 10**4), Fraction(1), Fraction(10**4)]))
def test_the_tolerance_certificate_holds_at_the_tolerances_asked_for(model, absolute, unit):
    rows = [
        dataclasses.replace(row, coefficients={j: a * unit for j, a in row.coefficients.items()}) for row in model.rows
    ]
    model = dataclasses.replace(model, rows=tuple(rows))
    result = solve(model, feas_tol=1e-3, opt_tol="1e-5", absolute=absolute, stop_at_tolerance=True)
    demands = {"feas_tol": Fraction(1, 1000), "opt_tol": Fraction(1, 10**5), "absolute": absolute}
    assert check(model, result.certificate, **demands).valid
    assert result.status != "optimal"
    assert result.status == "tolerance" or result.status == solve(model).status


@each_route
@pytest.mark.parametrize(
    "case",
    [case for case in read_table(CASES / "expected.tsv") if case["status"] != "refused"],
    ids=lambda c: c["file"],
)
def test_the_recorded_cases(route, case):
    objective = Fraction(case["objective"]) if case["status"] == "optimal" else None
    assert answer(read_model(CASES / case["file"]), **route) == (case["status"], objective)


@each_route
@pytest.mark.parametrize("name", ["afiro", "kb2", "recipe", "boeing2", "galenet", "itest2", "bgprtr", "forest6"])
def test_netlib(route, name):
    (entry,) = (row for row in read_table(shared("netlib/expected.tsv")) if row["file"].endswith(f"{name}.mps.gz"))
    status, objective = answer(read_model(shared(f"netlib/{entry['file']}")), **route)
    assert status == entry["status"]
    assert objective is None or abs(objective / Fraction(entry["objective"]) - 1) < Fraction(1, 10**28)


@each_route
@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (Model((), (), constant=Fraction(5)), ("optimal", 5)),
        (Model((), (Row("r", {}, Fraction(1, 10**30)),)), ("infeasible", None)),
        (Model((Column("x", Fraction(-1)),), ()), ("unbounded", None)),
        (Model((Column("x", lower=Fraction(2), upper=Fraction(1)),), ()), ("infeasible", None)),
        (Model((Column("x"),), (Row("r", {0: Fraction(1)}, Fraction(2), Fraction(1)),)), ("infeasible", None)),
        (Model((Column("x"),), (Row("r", {0: Fraction(0)}, Fraction(1)),)), ("infeasible", None)),
        (dense_model([[1, 0], [-1, 0]], [0, Fraction(-1, 10**9)], [0, 1]), ("infeasible", None)),
        (dense_model([[10**400]], [10**800], [Fraction(1, 10**400)]), ("optimal", 1)),
        (dense_model([[1]], [10**25], [1]), ("optimal", 10**25)),
    ],
    ids=[
        "empty",
        "no columns",
        "no rows",
        "crossed column",
        "crossed row",
        "stored zero",
        "ray but no point",
        "beyond doubles",
        "HiGHS's infinity",
    ],
)
def test_what_the_paper_leaves_open(route, model, expected):
    assert answer(model, **route) == expected


def test_a_disputed_reading_is_not_silent():
    with pytest.warns(UserWarning, match="objective's constant"):
        assert solve(CASES / "mps_objective_rhs_min.mps").objective == Fraction(-25, 6)


def test_cleanup_can_overturn_a_tolerance_answer():
    result = solve(CASES / "num_infeasible_by_1e-9.lp")
    assert (result.status, result.tolerance_certificate.kind) == ("infeasible", "tolerance")


@pytest.mark.parametrize(
    ("model", "options", "reason"),
    [
        (dense_model([[1, -1], [-1, 2]], [1, 1], [1, 1]), {}, None),
        (dense_model([[1, -1], [-1, 1]], [1, 1], [-1, -1]), {}, "bound"),
        (dense_model([[1, 1], [1, 2]], [0, 0], [1, 1]), {}, "right-hand side"),
        (dense_model([[1, 1], [1, 2]], [1, 1], [0, 0]), {}, "objective"),
        (dense_model([[1, 1], [1, 2]], [1, -1], [1, 1]), {}, "infeasible"),
        (dense_model([[1, 1]], [1], [1, 2]), {}, "two rows"),
        (dense_model([[1, 1], [1, 2]], [1, 1], [1, 2]), {"perturbation": "uniform"}, "Laplace"),
        (dense_model([[1, 1], [1, 2]], [1, 1], [1, 2]), {"start": "highs"}, "not the paper's path"),
    ],
)
@pytest.mark.parametrize("seed", range(4))
def test_the_result_says_why_the_theorem_does_not_apply(model, options, reason, seed):
    run = solve(model, seed=seed, **options).run
    assert run.covered_by_theorem == (reason is None)
    assert [reason in text for text in run.outside_theorem] == ([] if reason is None else [True])


def test_a_wrong_certificate_never_leaves_the_solver(monkeypatch):
    monkeypatch.setattr("btb_exact.solver.book.witnesses.basic_duals", lambda *_: {})
    with pytest.raises(CertificateRejected):
        solve(WORKSHOP)


@pytest.mark.parametrize("looks_optimal", [False, True])
@given(degenerate_models())
def test_highs_may_fail_or_misjudge(looks_optimal, model):
    from btb_exact.solver.warm.highs import proposal

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("btb_exact.solver.warm.route.propose", lambda _: proposal.Proposal(looks_optimal, None))
        assert answer(model, start="highs") == enumerate_answer(model)


def test_results_are_frozen_and_travel_between_processes():
    result = solve(WORKSHOP)
    assert result.primal == {"chairs": Fraction(588, 19), "tables": Fraction(196, 19), "shelves": Fraction(524, 19)}
    assert result.dual["varnish"] == 0
    assert pickle.loads(pickle.dumps(result)) == result
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.objective = 0


@each_route
def test_a_time_limit_claims_nothing(route):
    result = solve(WORKSHOP, time_limit=0, **route)
    assert isinstance(result, btb_exact.LimitReached)
    assert not hasattr(result, "certificate")


@pytest.mark.parametrize(
    "options",
    [
        {"feas_tol": 0},
        {"opt_tol": float("nan")},
        {"engine": "float64"},
        {"start": "glpk"},
        {"start": Basis((), ())},
        {"start": "highs", "stop_at_tolerance": True},
        {"time_limit": -1},
        {"perturbation": "gauss"},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match=r"must|needs"):
        solve(WORKSHOP, **options)
