import json
import os
import random
from dataclasses import replace
from fractions import Fraction as F

import flint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from btb_exact import Column, Model, Row, explain, linprog, read_model, solve
from btb_exact.explaining import independence, procedure
from btb_exact.explaining.iis import iis_as_model, prove_iis
from btb_exact.files.mps_writer import write_mps
from btb_exact.solver.feasibility import Inequality, near_feasibility
from btb_exact.solver.options import Options
from btb_exact.solver.verified import CertificateRejected
from btb_exact.solver.warm.highs import proposal
from certificates.checker import row_scale
from tests.support import EXAMPLES, btb, shared

NETLIB = "bgetam bgprtr box1 chemcom cplex2 ex72a forest6 galenet gosh itest2 klein1 mondou2 refinery vol1 woodinfe"


def status(model):
    return solve(model, start="highs", tolerance_certificate=False).status


def only(model, members):
    """Built from the names and sides alone, as a reader of the JSON would."""
    kept = {(member.subject, member.name, member.side) for member in members}

    def cut(subject, item):
        sides = {
            side: getattr(item, side) if (subject, item.name, side) in kept else None for side in ("lower", "upper")
        }
        return replace(item, **sides)

    rows = [cut("row", row) for row in model.rows if {("row", row.name, "lower"), ("row", row.name, "upper")} & kept]
    used = {j for row in rows for j in row.coefficients}
    used = sorted(used | {j for j, c in enumerate(model.columns) if any(m.name == c.name for m in members)})
    moved = {j: k for k, j in enumerate(used)}
    return Model(
        tuple(replace(cut("column", model.columns[j]), cost=0) for j in used),
        tuple(replace(row, coefficients={moved[j]: a for j, a in row.coefficients.items()}) for row in rows),
    )


def assert_irreducible(model, members, dropped):
    assert status(only(model, members)) == "infeasible"
    for member in dropped:
        assert status(only(model, [other for other in members if other is not member])) == "optimal"
    assert sum(member.multiplier * member.bound for member in members) < 0
    for name in {name for member in members for name in member.terms}:
        assert sum(member.multiplier * member.terms.get(name, 0) for member in members) == 0
    assert all((member.multiplier > 0) == (member.side == "upper") for member in members)


def widened(model, tolerance, absolute):
    def wider(item, room):
        lower, upper = item.lower, item.upper
        return replace(
            item, lower=None if lower is None else lower - room, upper=None if upper is None else upper + room
        )

    columns = tuple(replace(wider(column, tolerance), cost=0) for column in model.columns)
    return Model(columns, tuple(wider(row, tolerance * (1 if absolute else row_scale(row))) for row in model.rows))


def degenerate_model(seed):
    """Few distinct numbers, so that conflicts tie; with empty and repeated rows, and bounds that cross."""
    source = random.Random(seed)

    def interval():
        ends = [source.choice([None, -1, 0, 1, 1, 2]) for _ in range(2)]
        return ends if None in ends or source.random() < 0.1 else sorted(ends)

    width = source.randint(1, 4)
    columns = tuple(Column(f"n{j}", source.randint(-1, 1), *interval()) for j in range(width))
    matrix = [{j: source.choice([-1, 0, 1, 1, F(1, 3)]) for j in range(width) if source.random() < 0.7} for _ in "abcd"]
    return Model(columns, tuple(Row(f"n{i}", source.choice(matrix), *interval()) for i in range(5)), bool(seed % 2))


@given(st.integers(0, 10**6), st.booleans())
def test_conflicts_are_irreducible_and_the_miss_is_least(seed, absolute):
    model = degenerate_model(seed)
    explanation = explain(model, absolute=absolute)
    assert explanation.status == status(model)
    assert str(explanation).startswith(f"Status     {explanation.status}")
    if explanation.status == "infeasible":
        assert_irreducible(model, explanation.conflict, explanation.conflict)
        assert status(widened(model, explanation.miss, absolute)) == "optimal"
        assert status(widened(model, explanation.miss * (1 - F(1, 10**30)), absolute)) == "infeasible"
        assert status(write_mps(explanation.conflict_model())[1]) == "infeasible"
        options = Options(feas_tol=explanation.miss, absolute=absolute)
        assert near_feasibility(model, explanation.result, options).amount == explanation.miss
        assert near_feasibility(model, explanation.result, replace(options, feas_tol=explanation.miss / 2)) is None


def test_conflicts_need_no_help_from_highs(monkeypatch):
    monkeypatch.setattr("btb_exact.solver.warm.route.propose", lambda _: proposal.Proposal(False, None))
    explanations = [explain(degenerate_model(seed)) for seed in range(12)]
    assert sum(bool(explanation.conflict) for explanation in explanations) >= 6
    assert any(explanation.result.run.pivots.total for explanation in explanations)
    monkeypatch.undo()
    for explanation in filter(lambda explanation: explanation.conflict, explanations):
        assert_irreducible(explanation.model, explanation.conflict, explanation.conflict)


def test_the_order_of_the_work_changes_no_answer(monkeypatch):
    answers = []
    for guess in True, False:
        monkeypatch.setattr(procedure, "_looks_feasible", lambda _, guess=guess: guess)
        explanations = [explain(degenerate_model(seed)) for seed in range(12)]
        answers.append([(str(explanation), explanation.result.certificate) for explanation in explanations])
    assert answers[0] == answers[1]


@pytest.mark.parametrize("name", NETLIB.split())
def test_netlib(name):
    """Each member is dropped in turn. Of the four conflicts with over 60, all are only at a higher test effort."""
    model = read_model(shared(f"netlib/infeasible/{name}.mps.gz"))
    members = explain(model).conflict
    is_thorough = len(members) <= 60 or int(os.environ.get("BTB_TEST_EFFORT", "1")) > 1
    assert_irreducible(model, members, members if is_thorough else random.Random(0).sample(members, 4))


def test_the_proof_refuses_what_is_reducible_or_feasible():
    rows = (Row("a", {0: 1}, upper=-1), Row("b", {0: 1}, upper=-2), Row("c", {0: 1}, upper=0))
    model = Model((Column("x"),), rows)
    a, b, c, bound = *(Inequality("row", i, "upper") for i in range(3)), Inequality("column", 0, "lower")
    assert [member.multiplier for member in prove_iis(model, {a: F(3), bound: F(-3)})] == [1, -1]
    for multipliers, cause in (
        ({a: F(1), b: F(1), bound: F(-2)}, "irreducible"),
        ({c: F(1), bound: F(-1)}, "no contradiction"),
        ({a: F(1)}, "rejected"),  # It conflicts only with a bound that is no member.
        ({a: F(-1), bound: F(1)}, "rejected"),
    ):
        with pytest.raises(CertificateRejected, match=cause):
            prove_iis(model, multipliers)


@pytest.mark.parametrize("most_updates", [0, 3, 2000])
def test_independence_agrees_with_the_rational_rank(most_updates, monkeypatch):
    monkeypatch.setattr(independence, "_MOST_UPDATES", most_updates)
    source, outcomes = random.Random(0), set()
    for _ in range(300):
        height, width = source.randint(1, 6), source.randint(4, 6)
        matrix = [[source.choice([0, 0, 0, 1, -1, 2]) for _ in range(width)] for _ in range(height)]
        expected = flint.fmpz_mat(matrix).rank() == height
        assert independence.proved_independent([{j: F(a, 3) for j, a in enumerate(row)} for row in matrix]) == expected
        outcomes.add(expected)
    assert outcomes == {True, False}


def test_an_unlucky_prime_is_passed_over():
    prime = next(independence._primes())
    assert independence.proved_independent([{0: F(prime)}, {1: F(1)}])
    assert independence.proved_independent([{0: F(1, prime)}])


def test_the_command_follows_its_contract(tmp_path):
    done = btb("explain", EXAMPLES / "bakery.lp", "--json", "--output", tmp_path / "conflict.mps")
    document = json.loads(done.stdout)
    assert (done.returncode, document["status"], document["miss"]) == (0, "infeasible", "1/2")
    assert [(member["subject"], member["name"], member["side"]) for member in document["conflict"]] == [
        ("row", "oven", "upper"),
        ("row", "orders", "lower"),
        ("column", "cakes", "lower"),
        ("column", "rolls", "lower"),
    ]
    assert read_model(tmp_path / "conflict.mps") == iis_as_model(explain(EXAMPLES / "bakery.lp").conflict)

    done = btb("explain", EXAMPLES / "workshop.mps", "--output", tmp_path / "none.mps")
    assert (done.returncode, "is not written" in done.stderr, (tmp_path / "none.mps").exists()) == (0, True, False)
    done = btb("explain", EXAMPLES / "bakery.lp", "--time-limit", 0, "--json")
    assert (done.returncode, json.loads(done.stdout)) == (3, {"status": "time_limit"})


def test_solve_points_here_and_names_a_hair():
    text = "Minimize\n x\nSubject To\n a: 3 x = 1\n b: x = 0.33333333\nEnd\n"
    printed = btb("solve", "-", "--start", "highs", input=text).stdout
    assert "misses by only 1.43e-09, so rounding" in printed
    assert "btb explain" in printed
    assert "rounding" in btb("explain", "-", input=text).stdout


def test_long_lists_are_cut_and_names_stay_text():
    columns = tuple(Column(f"x{j}\x1b") for j in range(50))
    explanation = explain(Model(columns, (Row("sum\n", dict.fromkeys(range(50), F(1, 3)), upper=-1),)))
    text = str(explanation)
    assert (len(explanation.conflict), len(text.splitlines())) == (51, 36)
    assert "... (40 more) <= -1)" in text
    assert "and 21 more" in text
    assert "\x1b" not in text


@pytest.mark.parametrize("maximize", [False, True])
def test_rays_and_binding_rows(maximize):
    sign = 1 if maximize else -1
    columns = (Column("x", sign * 3), Column("y", sign), Column("idle", upper=1))
    link, cap, loose = Row("link", {0: 2, 1: -1}, 0, 0), Row("cap", {1: 1}, 1, 4), Row("loose", {0: 1}, upper=9)
    unbounded = explain(Model(columns, (link,), maximize))
    assert (unbounded.ray, unbounded.gain) == ({"x": F(1, 2), "y": 1}, F(5, 2))
    binding = explain(Model(columns, (link, cap, loose), maximize)).binding
    assert [(row.name, row.side, row.dual) for row in binding] == [
        ("cap", "upper", sign * F(5, 2)),
        ("link", "both", sign * F(3, 2)),
    ]


@pytest.mark.parametrize(
    ("rate", "least_x", "most_y", "blamed"),
    [
        (10**9, 100, 0, False),  # A big M with its switch off.
        (10**6, 1, 0, False),
        (F("2.99999"), 1, F("0.333334"), True),
        (1, F("1e-9"), 0, True),
        (2 * 10**16, 1, 0, True),  # Or x's coefficient is 5e-17, and should be 0.
    ],
)
def test_rounding_is_blamed_only_where_it_could_close_the_gap(rate, least_x, most_y, blamed):
    columns = Column("x", lower=least_x), Column("y", upper=most_y)
    explanation = explain(Model(columns, (Row("link", {0: 1, 1: -rate}, upper=0),)))
    assert 0 < explanation.miss < 1e-6
    assert explanation.rounding_is_likely == blamed == ("rounding" in str(explanation))
    message = linprog([0, 0], [[1, -rate]], [0], bounds=[(least_x, None), (0, most_y)]).message
    assert "misses by" in message
    assert ("rounding" in message) == blamed


def test_an_output_named_like_another_format_is_pointed_out(tmp_path):
    done = btb("explain", EXAMPLES / "bakery.lp", "--output", tmp_path / "conflict.lp")
    assert "holds plain MPS" in done.stderr
    assert solve(tmp_path / "conflict.lp").status == "infeasible"


def test_changed_names_are_pointed_out(tmp_path):
    text = "Minimize\n x\nSubject To\n soft\xadhyphen: x <= -1\nEnd\n"
    done = btb("explain", "-", "--output", tmp_path / "iis.mps", input=text)
    assert "MPS cannot hold 1 of the names" in done.stderr
    assert '"written": "soft_hyphen"' in (tmp_path / "iis.mps").read_text()
