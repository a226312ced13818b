"""Whatever a solution file states is checked or listed, and a verdict names the conventions that it rests on."""

import re

import pytest

from btb_exact import InputError
from btb_exact.auditing import audit
from btb_exact.auditing.rendering import audit_text
from tests.solutions.writers import FIXTURES, fixture
from tests.support import EXAMPLES

WEDGE = "Maximize\n 2 x + y\nSubject To\n r1: x + y <= 9\n r2: x - y <= 3\n r3: x - y >= 1\nEnd"
BAND = "NAME\nROWS\n N c\n L band\nCOLUMNS\n x c -1 band 1\nRHS\n b band 5\nRANGES\n r band 3\nENDATA"
POINTS = ["x 6\ny 3", "x,6\ny,3", "name;value\nx;6\ny;3", "x = 6\ny = 3", "x: 6\ny: 3", "x=6;\ny=3;", "x\t6\ny\t3"]
OBJECTIVES = [
    "# Objective value: {}",
    "# Objective value = {}",
    "#objective {}",
    "// obj={}.0",
    "% Objective function value is {}.",
    "Objective: {}",
    "Objective value: {}",
    "Objective,{}",
    "OBJECTIVE VALUE;{},0",
    '"objective_value","{}"',
    "ObjVal -> {}",
    "Optimal value: {}",
    "Optimal objective  {}.00e+00",
    "Best objective - {}",
    "Value of objective function: {}",
    "Objective:  profit = {} (MAXimum)",
    "Objective (EUR): {}",
    "# Status: optimal, objective: {}",
    "# Optimal - objective value {}",
    "The optimum is {}",
    "=obj= {}",
]


def placements(line):
    return [text for point in POINTS for text in (f"{line}\n{point}", f"{point}\n{line}")]


@pytest.mark.parametrize("wording", OBJECTIVES)
def test_a_stated_objective_is_checked_however_it_is_put(judged, wording):
    for text in placements(wording.format(15)):
        report = judged(WEDGE, text)
        assert (report.verdict, report.notes) == ("right", ()), text
    for text in placements(wording.format(-15)):
        assert [v.condition for v in judged(WEDGE, text).violations] == ["stated_objective"], text


@pytest.mark.parametrize(
    "line",
    [
        "# Status: Infeasible",
        "status = UNBOUNDED",
        "Model status : Infeasible",
        "solver_status,infeasible",
        "# termination condition: infeasible",
        "INFEASIBLE",
        "* The problem is unbounded!",
        "Status: no feasible solution",
        "Status: INF_OR_UNBD",
    ],
)
def test_a_stated_status_is_checked_however_it_is_put(judged, line):
    for text in placements(line):
        assert [v.condition for v in judged(WEDGE, text).violations] == ["status"], text


@pytest.mark.parametrize(
    "title",
    ["Plan for week 3", "Week 3", "Run: 7", "Profit: 15", "Status: 3", "Cost plan 2026", "Result 2", "success: False"],
)
def test_a_title_that_may_state_a_result_is_mentioned_on_the_first_line(judged, title):
    for point in POINTS:
        report = judged(WEDGE, f"{title}\n{point}")
        assert (report.verdict, report.notes[0].endswith(f"s:1: '{title}'")) == ("right", True), point
        assert "was not understood" in report.conclusion


def test_a_plain_title_gets_only_a_note_and_an_unknown_name_is_no_title(judged):
    report = judged(WEDGE, "Our plan\nname,value,unit\nx,6,kg\ny,3,kg")
    assert ("understood" in report.conclusion, len(report.notes)) == (False, 2)
    assert judged(WEDGE, "z 1\nx 6\ny 3").violations[0].condition == "unknown_name"


def test_every_statement_counts_and_not_only_the_last(judged):
    assert not judged(WEDGE, "Objective: 14\nx 6\ny 3\nObjective: 15").valid
    with pytest.raises(InputError, match="s:4: the file states both 'infeasible' and 'optimal'"):
        judged(WEDGE, "Status: infeasible\nx 6\ny 3\nStatus: optimal")


@pytest.mark.parametrize("name", sorted(path.name for path in FIXTURES.glob("small.*")))
def test_no_format_passes_over_an_added_line(name, tmp_path):
    model, path = fixture(name)
    assert "not understood" not in "".join(audit(model, path).notes)
    lines = path.read_text().splitlines()
    for position in {0, 1, len(lines) // 2, len(lines) - 1, len(lines)}:
        for added in ("Objective value: -99", "c Objective value: -99", "* Objective value: -99"):
            (tmp_path / "s").write_text("\n".join([*lines[:position], added, *lines[position:]]))
            try:
                report = audit(model, tmp_path / "s")
            except InputError:
                continue
            assert not report.valid or "not understood" in report.conclusion, (position, added)


@pytest.mark.parametrize(("letter", "verdict"), [("XU", "right"), ("XL", "wrong")])
def test_a_basis_of_unknown_origin_names_its_convention(judged, letter, verdict):
    report = judged(BAND, f"NAME\n {letter} x band\nENDATA")
    assert (report.verdict, "depends on a convention" in report.conclusion) == (verdict, True)
    known = judged(BAND, f"NAME b VALUES\n {letter} x band\nENDATA")
    assert (known.verdict, "convention" in known.conclusion) == (verdict, False)
    xpress = judged(BAND, f"NAME{'':74}\n {letter} x band\nENDATA \n")
    assert (xpress.valid, "convention" in xpress.conclusion) == (not known.valid, False)


def test_a_convention_that_decides_nothing_is_not_named(judged):
    report = judged(BAND.replace("c -1", "c 0"), "NAME\n XU x band\nENDATA")
    assert (report.valid, "convention" in report.conclusion) == (True, False)


def test_a_table_names_its_conventions_for_signs(judged):
    assert "opposite signs for the duals" in judged(WEDGE, "x,6\ny,3\nr1,-1.5\nr2,-0.5\nr3,0").conclusion
    assert "opposite signs" not in judged(WEDGE, "x,6\ny,3\nr1,-1.5\nr2,0.5\nr3,0").conclusion
    report = judged(WEDGE.replace("2 x + y", "2 x + y + 4"), "objective 15\nx 6\ny 3")
    assert (report.valid, "leaves out the model's constant" in report.conclusion) == (True, True)


@pytest.mark.parametrize(
    "text",
    [
        "Model status\nOptimal\n# Primal solution values\nFeasible\n# Columns 2\n{}\n{}\n",
        "Model status\nOptimal\n# Primal solution values\nFeasible\n# Columns 2\nC0 {}\nC1 {}\n",
        "Model status\nOptimal\n# Primal solution values\nFeasible\n# Columns -2\nC0 {} 0\nC1 {} 1\n",
        "Columns\nIndex Lower Upper Primal\n0 0 inf {}\n1 0 inf {}\nRows\nIndex Lower Upper\n0 -inf 9\n1 -inf 3\n"
        "2 1 inf\nModel status: Optimal\n",
    ],
)
def test_highs_without_names_is_read_in_order(judged, text):
    assert [judged(WEDGE, text.format(*point)).verdict for point in ((6, 3), (3, 6))] == ["right", "wrong"]


def test_the_last_solution_of_lp_solve_counts(judged):
    block = "Value of objective function: {}\n\nActual values of the variables:\nx {}\ny {}\n\n"
    good, poor = block.format(15, 6, 3), block.format(6, 3, 0)
    assert [judged(WEDGE, text).verdict for text in (poor + good, good + poor)] == ["right", "wrong"]
    assert judged(WEDGE, f"Suboptimal solution\n{poor}").verdict == "no_answer"


@pytest.mark.parametrize("name", ["narrow", "band"])
def test_the_report_says_nothing_twice(name, judged):
    if name == "narrow":
        report = audit(EXAMPLES / "solutions/narrow.lp", EXAMPLES / "solutions/narrow.sol")
    else:
        report = judged(BAND, "s bas 1 1 f f -6\ni 1 u 6 -1\nj 1 b 6 0\ne o f")
    facts = [
        re.sub(r"^\w+ {2,}", "", line).strip().rpartition(": ")[2].rstrip(".")
        for line in audit_text(report).splitlines()
    ]
    sentences = [fact for fact in facts if " " in fact]
    assert len(set(sentences)) == len(sentences) > 3


@pytest.mark.parametrize("number", ["\N{EN DASH}15", "\N{MINUS SIGN}15", "- 15", "-$15", "$-15", "15.5", "1,5e2"])
def test_no_sign_or_digit_of_a_stated_objective_is_lost(judged, number):
    assert judged(WEDGE, f"# Objective: {number}\nx 6\ny 3").verdict == "wrong"


@pytest.mark.parametrize("number", ["15.5kg", "15-", "(15)", "15%"])
def test_an_odd_number_is_not_guessed_at(judged, number):
    assert "not understood" in judged(WEDGE, f"# Objective: {number}\nx 6\ny 3").conclusion


def test_a_statement_may_stand_in_the_columns_of_a_table(judged):
    table = ",name,value\n0,x,6\n1,y,3\n2,objective,{}"
    assert [judged(WEDGE, table.format(value)).valid for value in (15, 14)] == [True, False]


@pytest.mark.parametrize(
    "line",
    ["Profit: {}", "# z* = {}", "total_cost = {} EUR", "Objective [EUR]: {}", "Zielfunktionswert: {},0", "Result;{};"],
)
def test_a_figure_that_may_be_another_objective_leaves_the_answer_undecided(judged, line):
    assert [judged(WEDGE, f"# {line.format(value)}\nx 6\ny 3").verdict for value in (15, -15)] == [
        "right",
        "not_judged",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Profit: -15\nx 6\ny 3",
        "x,6\ny,3\nTotal profit,14",
        "# The model was proven infeasible\nx 6\ny 3",
        "# No solution exists\nx 6\ny 3",
        "# Objective: -inf\nx 6\ny 3",
    ],
)
def test_an_unread_line_that_seems_to_contradict_the_point_is_named(judged, text):
    report = judged(WEDGE, text)
    assert (report.verdict, "may state another objective or status" in report.conclusion) == ("not_judged", True)


@pytest.mark.parametrize("heading", ["name,objective,value", "name,status,value", "name,solution,value"])
def test_an_unread_column_that_may_hold_results_is_mentioned_on_the_first_line(judged, heading):
    assert "not understood" in judged(WEDGE, f"{heading}\nx,1,6\ny,1,3").conclusion


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("small.highs.glpk", "i 5 b 4.047619047619", "i 5 b 7.047619047619"),
        ("small.highs.glpk-report", "4.04762 ", "7.04762 "),
        ("small.cplex.sol", 'solutionStatusValue="1"\n   solutionStatusString="optimal"', 'solutionStatusValue="3"'),
    ],
)
def test_a_result_that_a_format_states_twice_is_checked_in_both_places(name, old, new, tmp_path):
    model, path = fixture(name)
    assert old in path.read_text()
    (tmp_path / "s").write_text(path.read_text().replace(old, new))
    assert audit(model, tmp_path / "s").verdict == "wrong"


def test_a_value_that_cbc_marks_in_its_csv_is_read(judged):
    assert judged(WEDGE, "name,solution\n** x,-6\ny,3").formats == ("CBC solution as CSV",)


def test_a_large_cost_on_a_nearly_whole_number_does_not_excuse_the_objective(judged):
    model = "Minimize\n x + 1e9 y\nSubject To\n x >= 1\nBinary\n y\nEnd"
    assert judged(model, "objective -499\nx 1\ny -5e-7").violations[0].condition == "stated_objective"
    assert judged(model, "objective 1\nx 1\ny 0").valid
