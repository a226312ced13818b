"""The five outcomes, and that none rests on anything the files do not say."""

import json
import time
from fractions import Fraction as F

import pytest

from btb_exact import Column, InputError, Model, Row, read_model
from btb_exact.auditing import Outcome, audit, judgement, procedure
from btb_exact.auditing.rendering import audit_text
from btb_exact.solutions import read_basis
from btb_exact.solver import basic_solution
from btb_exact.solver.warm import route
from tests.auditing.test_command import invoke
from tests.solutions.writers import fixture
from tests.support import read_table, shared

TABLE = {
    "hide.cbc": ("wrong", "row 'c1' violates its upper bound by 0.4"),
    "plan.csv": ("wrong", "by 5. Rounding to 5 digits would explain it"),
    "big.csv": ("wrong", "996 from the optimum"),
    "klein1.cbc_all": ("wrong", "The names are not this model's"),
    "mip_frac.csv": ("relaxation_only", "'x' is fractional"),
    "mip_ok.csv": ("not_judged", "bound is 1.5"),
    "adlittle.cbc_rows": ("right", "duals that the files leave out"),
    "grow7.cbc_csv": ("right", "values that print the same"),
    "klein1.highs3": ("right", "The model is infeasible"),
    "boeing2.glpkipt_w": ("right", "not complementary"),
    "galenet.soplexX": ("no_answer", "no point"),
    "boeing2.lps_bas": (None, "lp_solve's basis"),
    "band_worst.bss": ("wrong", "the objective 2 is 3 from the optimum 5"),
    "band.slx": ("right", "feasible and optimal"),
    "wedge_comment.sol": ("wrong", "the stated objective -15 is 30 from the optimum"),
    "wedge_title.txt": ("right", "feasible and optimal"),
    "wedge_nameless.sol": ("right", "feasible and optimal"),
    "cap.lp_solve": ("right", "feasible and optimal"),
    "bigm.sol": ("relaxation_only", "with 'y' rounded to 0, row 'bigM' violates its upper bound by 5."),
}
CLOSE = "Maximize\n x + y\nSubject To\n c1: x - y <= 0\n c2: y <= 10000000\nEnd"
CHAIN = "Minimize\n 2 x + y\nSubject To\n tie: x - y >= 0\n need: y >= 3\nEnd"
BUDGET = "Maximize\n x\nSubject To\n budget: 1000 x <= 100005\nEnd"
HALVES = "Maximize\n x + y\nSubject To\n c: 2 x + 2 y {}\nGeneral\n x y\nEnd"
OPEN = "Minimize\n 1000 x\nSubject To\n need: x >= 1\nEnd"


def first_line(report):
    return audit_text(report).splitlines()[0]


def cbc(objective, *lines):
    return "\n".join([f"Optimal - objective value {objective}", *lines])


@pytest.mark.parametrize("name", TABLE)
def test_row_of_the_shared_table(name):
    rows = {row["solution"]: row for row in read_table(shared("cases/audit/expected.tsv"))}
    assert rows.keys() == TABLE.keys()
    done = invoke(shared(rows[name]["model"]), shared(f"cases/audit/{name}"), "--json")
    verdict, words = TABLE[name]
    if verdict is None:
        assert isinstance(done.exception, InputError)
        assert words in str(done.exception)
        return
    document = json.loads(done.stdout)
    assert (done.exit_code, document["verdict"]) == (int(rows[name]["exit"]), verdict)
    assert document["valid"] == (done.exit_code == 0)
    assert words in document["conclusion"]


@pytest.mark.parametrize(
    ("solution", "status", "opening"),
    [
        ("x,2\ny,0", 1, "INVALID: The worst violation: row 'c' violates its upper bound by 1."),
        ("x,1.5\ny,0", 0, "valid for the LP relaxation only: "),
        ("x,1\ny,0", 3, "undecided: The point is feasible and integral. Optimality of an integer model is not judged"),
        ("No primal (rational) solution available.", 1, "no answer: "),
    ],
)
def test_first_line_and_exit_status(solution, status, opening, tmp_path):
    (tmp_path / "m.lp").write_text(HALVES.format("<= 3"))
    done = invoke(tmp_path / "m.lp", "-", input=solution)
    assert done.exit_code == status
    assert done.stdout.startswith(opening)


def test_worst_violation_is_named_first(judged):
    report = judged(CHAIN, "x,-1\ny,2.5")
    assert [violation.name for violation in report.violations] == ["tie", "x", "need", None]
    assert "row 'tie' violates its lower bound by 3.5" in first_line(report)


def test_stated_activity_counts_though_the_values_hide_it(judged):
    lines = ("1 c2 10000000 2", "0 x 10000000 0", "1 y 10000000 0")
    assert judged(CLOSE, cbc(20000000, "0 c1 0 1", *lines)).valid
    for activity, condition in (("0.4", "upper_bound"), ("-0.4", "complementarity")):
        report = judged(CLOSE, cbc(20000000, f"0 c1 {activity} 1", *lines))
        assert (report.verdict, report.violations[0].condition) == (Outcome.WRONG, condition)


def test_stated_activities_constrain_the_search(judged):
    model = "Minimize\n 0 x\nSubject To\n a: x - y >= 0.3\n b: x - y <= 1\nEnd"
    columns = ("0 x 10000000 0", "1 y 10000000 0")
    assert judged(model, cbc(0, "0 a 0.5 0", "1 b 0.5 0", *columns)).valid
    assert judged(model, cbc(0, "0 a 0.5 0", "1 b 0.1 0", *columns)).verdict is Outcome.WRONG


def test_stated_reduced_costs_count_without_row_duals(judged):
    assert judged(CHAIN, cbc(9, "0 x 3 0", "1 y 3 0")).valid
    model = "Minimize\n x + 3 z\nSubject To\n need: x + z >= 1\nEnd"
    assert judged(model, cbc(1, "0 x 1 0", "1 z 0 2")).valid
    report = judged(model, cbc(1, "0 x 1 0", "1 z 0 2.5"))
    assert report.verdict is Outcome.WRONG
    assert "The point itself passes" in report.conclusion


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("small.cplex.sol", 'slack="47.3', 'slack="48.3'), ("small.qsopt.sol", "loose = 995/21", "loose = 994/21")],
)
def test_stated_slack_is_checked(name, old, new, tmp_path):
    model, path = fixture(name)
    (tmp_path / "s").write_text(path.read_text().replace(old, new))
    assert [(v.condition, v.name) for v in audit(model, tmp_path / "s").violations] == [("stated_activity", "loose")]


def test_table_is_taken_as_typed_with_a_hint(judged, tmp_path):
    assert "give --digits 5" in judged(BUDGET, "x,100.01").conclusion
    assert invoke(tmp_path / "m.lp", tmp_path / "s", "--digits", 5).exit_code == 0
    assert not judged(BUDGET, "x,100.01", digits=6).valid
    assert "--digits" not in judged(BUDGET, "x,100.02").conclusion
    assert audit(tmp_path / "m.lp", primal={"x": 100.01}, digits=5).valid
    with pytest.raises(ValueError, match="digits"):
        judged(BUDGET, "x,1", digits=0)


def test_hint_for_a_spreadsheet_that_keeps_two_places(judged):
    model = "Minimize\n x + y\nSubject To\n a: 3 x >= 10\n b: 3 y >= 10000\nEnd"
    assert "give --digits 3" in judged(model, "x,3.33\ny,3333.33").conclusion


def test_csv_of_cbc_is_rounded_in_whole_numbers_too(judged):
    model = "Minimize\n x\nSubject To\n r: 3 x >= 100000000\nEnd"
    assert judged(model, "name,solution\nx,33333333").valid
    assert not judged(model, "name,solution\nx,33333332").valid
    for typed in ("name,value\nx,33333333", "name,solution\nx,33333333.0"):
        assert not judged(model, typed).valid


def test_cbc_with_more_digits_is_held_to_them(judged):
    model = "Minimize\n x\nSubject To\n r: 3 x >= 100000000\n s: 3 y = 1\nEnd"
    assert judged(model, cbc(33333333.3, "0 x 33333333 0", "1 y 0.33333333 0")).valid
    assert not judged(model, cbc(33333333.3, "0 x 33333333 0", "1 y 0.333333333333333 0")).valid


@pytest.mark.parametrize("fixing", ["Bounds\n f = 1", " fix: -2 f = -2", " most: f <= 1\nBounds\n f >= 1"])
def test_cost_of_a_fixed_column_hides_no_gap(judged, fixing):
    model = f"Minimize\n 1000000000 f + x + 2 y\nSubject To\n c: x + y >= 4\n{fixing}\nEnd"
    assert judged(model, "f,1\nx,4\ny,0").valid
    for fixed in ("1", "0.99999960"):  # The second is within the tolerance, and saves what y wastes.
        assert [v.amount for v in judged(model, f"f,{fixed}\nx,0\ny,202").violations] == [400]


def test_dual_that_is_left_out_is_unknown(judged):
    # CBC leaves out the row `tie`, whose activity is 0 and whose dual is 2.
    columns = ("0 x 3 0", "1 y 3 0")
    report = judged(CHAIN, cbc(9, "1 need 3 3", *columns))
    assert (report.valid, report.rounding, report.values.smallest_opt_tol) == (True, (), None)
    assert judged(CHAIN, cbc(9, "1 need 3 1", *columns)).verdict is Outcome.WRONG
    assert judged(CHAIN, "x,3\ny,3\nneed,3").valid
    assert judged(CHAIN, "x,3\ny,3\nneed,3", opt_tol=0).verdict is Outcome.NOT_JUDGED


def test_columns_of_cbc_may_begin_at_a_higher_index(judged):
    assert judged("Minimize\n 2 x + y\nSubject To\n need: x + y >= 3\nEnd", cbc(3, "0 need 3 1", "1 y 3 0")).valid


def test_what_is_neither_shown_nor_refuted_is_not_judged(monkeypatch):
    monkeypatch.setattr(judgement, "passing_values", lambda *_: None)
    report = audit(*fixture("small.highs.pretty"))
    assert (report.verdict, report.violations) == (Outcome.NOT_JUDGED, ())
    assert report.rounding


@pytest.mark.parametrize("kind", ["cbc.all", "cbc.columns", "highs.pretty", "glpk.report"])
def test_names_count_in_a_claim_of_infeasibility(kind):
    other = Model((Column("p"),), (Row("q", {0: F(1)}, upper=F(-1)),))
    report = audit(other, fixture(f"infeasible.{kind}")[1])
    assert (report.verdict, report.violations[0].condition) == (Outcome.WRONG, "unknown_name")


def test_point_that_the_solver_does_not_stand_by_is_no_answer(judged):
    report = judged(CHAIN, "Stopped on iterations - objective value 0\n0 x 0 0")
    assert report.verdict is Outcome.NO_ANSWER
    assert judged(CHAIN, "Stopped on iterations - objective value 9\n0 x 3 0\n1 y 3 0").valid


def test_claim_of_an_optimum_without_a_point_is_wrong_only_if_there_is_none(judged):
    assert judged(CHAIN, "status = OPTIMAL").verdict is Outcome.NO_ANSWER
    assert judged(CHAIN.replace("Minimize", "Maximize"), "status = OPTIMAL").verdict is Outcome.WRONG


@pytest.mark.parametrize(
    ("x", "dual", "valid"), [("1.0000005", "999.9999", True), ("1.01", "1000", False), ("1.0000005", "999", False)]
)
def test_interior_point_is_judged_by_its_duality_gap(judged, x, dual, valid):
    report = judged(OPEN, f"s ipt 1 1 o 1000\ni 1 {x} {dual}\nj 1 {x} {1000 - float(dual):.9f}\ne o f")
    assert report.valid == valid
    assert ("not complementary" in report.conclusion) == valid
    assert report.values.duality_gap == 1000 * F(x) - F(dual)


def test_vertex_must_be_complementary(judged):
    assert not judged(OPEN, cbc(1000, "0 need 1 999.9999", "0 x 1 0.0001"), opt_tol="1e-5").valid


@pytest.mark.parametrize(
    ("side", "solution", "verdict"),
    [
        ("<= 4", "x,2\ny,0", "right"),
        ("<= 4", cbc(2, "0 x 2 -1", "1 y 0 -1"), "right"),
        ("<= 3", cbc(1, "0 x 1 -1", "1 y 0 -1"), "not_judged"),
        ("<= 3", cbc(1.5, "0 x 1 -1", "1 y 0 -1"), "wrong"),
        ("<= 3", "x,0.5\ny,0", "wrong"),
        (">= 3", "x,2\ny,0", "wrong"),
        ("= 3", "status,infeasible", "not_judged"),
        ("= -3", "status,infeasible", "right"),
        (">= 3", "status,unbounded", "relaxation_only"),
        ("<= 3", "status,unbounded", "wrong"),
        ("<= 4000000", "x,2000000\ny,0", "right"),
    ],
)
def test_integer_model(judged, side, solution, verdict):
    report = judged(HALVES.format(side), solution)
    assert (report.verdict, report.relaxed) == (verdict, True)


def test_rounding_cannot_move_an_integer_off_its_value(judged):
    assert judged(HALVES.format("= 20000001"), cbc(10000000, "0 x 5000000 0", "1 y 4999999 0")).verdict == "wrong"
    assert judged(HALVES.format("= 200000.1"), "x,100000\ny,0", digits=6).verdict == "not_judged"
    assert judged(HALVES.format("= 20000.01"), "x,10000\ny,0", digits=6).verdict == "wrong"


def test_basis_of_lp_solve_is_refused_only_for_a_ranged_row(tmp_path):
    (tmp_path / "b").write_text("NAME           Rows 1 Cols 1 Iters 1\n XL x         r\nENDATA\n")
    one_sided, ranged = (Model((Column("x", F(-1)),), (Row("r", {0: F(1)}, low, F(2)),)) for low in (None, F(1)))
    assert audit(one_sided, tmp_path / "b").valid
    with pytest.raises(InputError, match=r"b:2: lp_solve's basis .* ranged row 'r'"):
        audit(ranged, tmp_path / "b")
    assert len(read_basis(tmp_path / "b", ranged).rows) == 1


def test_side_that_had_to_be_guessed_makes_no_basis_wrong(tmp_path):
    (tmp_path / "b").write_text("NAME m 2 Variables 1 Constraints\n XL x r\nENDATA\n")
    verdicts = set()
    for lower, upper in ((F(0), F(1)), (F(2), F(3))):
        model = Model((Column("x", F(0), lower, upper),), (Row("r", {0: F(1)}, F(1), F(2)),))
        verdicts.add(audit(model, tmp_path / "b").verdict)
    assert verdicts == {Outcome.RIGHT, Outcome.NOT_JUDGED}


def test_optimal_basis_is_solved_once(monkeypatch):
    solved = []

    def counted(model, basis):
        solved.append(basis)
        return basic_solution.basic_solution(model, basis)

    for module in (procedure, route):
        monkeypatch.setattr(module, "basic_solution", counted, raising=False)
    report = audit(*fixture("small.highs.raw"))
    assert (report.valid, report.result.objective, len(solved)) == (True, F(85, 21), 1)


def stall(*_, **__):
    time.sleep(60)
    raise AssertionError("the time limit did not interrupt this")


@pytest.mark.parametrize("stage", ["read_model", "join", "Submission._fractions", "measure"])
def test_time_limit_covers_every_stage(stage, monkeypatch):
    monkeypatch.setattr(f"{procedure.__name__}.{stage}", stall)
    assert audit(*fixture("small.highs.raw"), time_limit=0.2).verdict is Outcome.NOT_JUDGED


def test_time_limit_covers_reading_by_the_command(monkeypatch):
    monkeypatch.setattr("btb_exact.toolkit.reading.read_model", stall)
    assert invoke(*fixture("small.highs.raw"), "--time-limit", 0.1).exit_code == 3


def test_time_limit_keeps_the_violations_found_before_it(monkeypatch):
    monkeypatch.setattr(procedure, "true_answer", lambda _: procedure._no_result())
    report = audit(read_model(fixture("small.highs.raw")[0]), primal={"x": -1}, time_limit=600)
    assert (report.verdict, report.certificate) == (Outcome.WRONG, None)
