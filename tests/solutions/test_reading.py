"""Files as people save them, and files that are damaged."""

import gzip
import random
from fractions import Fraction as F

import pytest

from btb_exact import Basis, Column, InputError, Model, Row, Status, read_model
from btb_exact.auditing import audit
from btb_exact.auditing.rendering import audit_document, audit_text
from btb_exact.solutions import read_basis
from btb_exact.solutions.answer import StatedStatus
from btb_exact.solutions.precision import Precision
from tests.solutions.reading import parse_answer, read_answer
from tests.solutions.writers import FIXTURES, MODELS, fixture

SMALL = read_model(MODELS["small"])
PLAIN = Model((Column("x"), Column("y")), (Row("r", {0: F(1)}, F(0)), Row("s", {1: F(1)}, F(0))))
SOPLEX = """
Primal solution (name, value):
x\t7/3
All other variables are zero. Solution has 1 nonzero entries.

Dual solution (name, value):
cap\t1/3
All other dual values are zero.
"""
TABLE = 'Plan\nname;value;dual\nx;2,33333;0\n"y";0,285714;0\ncap;8;0,333333\n'


def values(numbers):
    return numbers and {position: number.value for position, number in numbers.items()}


@pytest.mark.parametrize(
    "text",
    [
        "x,1234.5\ny,-0.25",
        "name,value\nx,1234.5\ny,-0.25\n",
        "x,value\nx,1234.5\ny,-0.25\n",
        "Plan for week 3\n\nVariable;Value\nx;1234,5\n;\ny;-0,25\n",
        "sep=;\nx;1.234,5\ny;−0,25\n",
        "Exported,2024\nname,value\nx,1234.5\ny,-1/4\n",
        '"name","value"\n"x","1234,5"\n"y","-0,25"\n',
        'x,"1,234.5"\ny,-2.5E-1\n',
        "x\t1\u00a0234,5\ny\t-0,25\n",
        "# a comment\nx   1234.5\ny   -.25\n",
        "x | 1234.5\ny | -0.25\n",
        ",name,value\n0,x,1234.5\n1,y,-0.25\n",
        ",0\nx,1234.5\ny,-0.25\n",
        "value,unit,name\n1234.5,kg,x\n-0.25,kg,y\n",
        "=obj= 3\nx 1234.5\ny -0.25\n",
        "x,1234.5,,\ny,-0.25,,\n",
    ],
)
def test_table_as_people_save_it(text):
    answer = parse_answer(text, PLAIN, "f")
    assert values(answer.primal) == {0: F(2469, 2), 1: F(-1, 4)}
    assert not answer.mismatches


@pytest.mark.parametrize("text", ["r,2", "name,value\nr,2", "constraint,shadow price\nr,2", "name,value,dual\nr,5,2"])
def test_table_of_duals(text):
    assert values(parse_answer(text, PLAIN, "f").dual) == {0: 2}


def test_name_of_both_a_row_and_a_column():
    model = Model((Column("a"),), (Row("a", {}, F(0)), Row("b", {}, F(0))))
    assert values(parse_answer("a,1", model, "f").primal) == {0: 1}
    assert values(parse_answer("a,1\nb,2", model, "f").dual) == {0: 1, 1: 2}
    both = parse_answer("name,value,dual\na,1,0\na,3,4", model, "f")
    assert (values(both.primal), values(both.dual)) == ({0: 1}, {0: 4})


@pytest.mark.parametrize("name", ["x[1,2]", "two words", "#hash", "value", "objective", "status", "12", "é€", "<b>;"])
def test_awkward_names_in_a_table(name):
    model = Model((Column(name), Column("y")), ())
    for text in (f"{name},1.5\ny,2", f'name,value\n"{name}",1.5\ny,2', f"{name}\t1.5\ny\t2", f"{name} 1.5\ny 2"):
        assert values(parse_answer(text, model, "f").primal) == {0: F(3, 2), 1: 2}, text


@pytest.mark.parametrize("total", ["Total,3", "TOTAL:,3", "Grand total,3", "Sum,3", "Total,"])
def test_total_is_skipped_with_a_note(total):
    answer = parse_answer(f"x,1\ny,2\n{total}", PLAIN, "f")
    assert (values(answer.primal), answer.mismatches) == ({0: 1, 1: 2}, ())
    assert answer.notes == ("f:3: this line is a total, and is skipped",)


def test_column_named_total_is_a_column():
    assert values(parse_answer("Total,3", Model((Column("Total"),), ()), "f").primal) == {0: 3}


def test_names_with_runs_of_spaces():
    model = Model((Column("A   8 1"), Column("B  1"), Column("B 1")), ())
    for text in (
        "A   8 1  1\nB  1 2\nB 1 3",
        "A 8 1,1\nB  1,2\nB 1,3",
        "name value dual\nA 8 1 1 0\nB  1 2 0\nB 1 3 0",
    ):
        assert values(parse_answer(text, model, "f").primal) == {0: 1, 1: 2, 2: 3}, text
    with pytest.raises(InputError, match=r"f:2: .*differ from it only in their spaces"):
        parse_answer("A81,1\nB1,2", model, "f")
    with pytest.raises(InputError, match=r"f:1: .*Gurobi makes up names"):
        parse_answer("C0(1) 1\nC1(1) 2", model, "f")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("café", "cp1252"), ("café", "cp850"), ("план", "cp1251"), ("łódź", "cp1250"), ("机", "cp932")],
)
def test_names_in_a_legacy_encoding(name, encoding, tmp_path):
    for model_encoding, table_encoding in (("utf-8", encoding), (encoding, "utf-8")):
        (tmp_path / "m.mps").write_text(f"NAME\nROWS\n N c\nCOLUMNS\n x c 1\n {name} c 1\nENDATA", model_encoding)
        (tmp_path / "s").write_text(f"x,1\n{name},2", table_encoding)
        assert values(read_answer([tmp_path / "s"], read_model(tmp_path / "m.mps")).primal) == {0: 1, 1: 2}


@pytest.mark.parametrize(("encoding", "cause"), [("koi8_r", "not UTF-8"), ("ascii", "letters were lost")])
def test_name_that_an_encoding_spoilt_is_not_held_against_the_answer(encoding, cause, tmp_path):
    (tmp_path / "s").write_text("x,1\nплан,2", encoding, "replace")
    with pytest.raises(InputError, match=f"s:2: .*{cause}"):
        read_answer([tmp_path / "s"], Model((Column("x"), Column("план")), ()))


def test_omitted_and_unknown_names_are_reported():
    answer = parse_answer("x,1\nz,2", PLAIN, "f")
    assert [mismatch.message for mismatch in answer.mismatches] == ["f:2: column 'z' is not in the model"]
    assert answer.notes == ("f: it gives no value for 'y'; taken as zero",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "f: the file is empty"),
        ("Dear reader", "f:1: not a solution or basis"),
        ("p,1\nq,2", "f:1: .*none of its names, such as 'p'"),
        ("x,1\ny,nan", "f:2: .*'nan' is not a number"),
        ("x,n/a\ny,1", "f:1: .*'n/a' is not a number"),
        ("x,1\ny,", "f:2: expected a name and a value"),
        ("x,1\nx,2", "f:2: column 'x' is listed twice"),
        ("x,1,5\ny,2,5", "f:1: too many fields"),
        ("x\t1,234\ny\t2", "f:1: the comma in '1,234' may mark decimals or thousands"),
        ("x;1,5\ny;2.5", "f:2: .*does not use ','"),
        ("x,1e999999999", "f:1: .*beyond the limit"),
        ("NAME\nROWS\nCOLUMNS\nENDATA", "this is a model"),
        ("NAME\n XU x r\n", "f:2: .*truncated"),
        ("NAME\n XU x\nENDATA", "f:2: expected a column and a row"),
        ("Primal solution (name, value):\nx 1", "f:2: .*truncated"),
        ("s bas 2 1 f f 0\ni 1 b 0 0\ni 2 b 0 0\nj 1 l 0 0\ne o f", "f:1: .*no names to match"),
        ('{"format": "f", "kind": "optimal"}', "btb verify"),
        pytest.param('{"a":' + "[" * 100_000, "nested too deeply", id="deep"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>\n<CPLEXSolution/>', "f:1: .*DOCTYPE"),
        ("<CPLEXSolution>\n<header", "f:2: bad XML"),
    ],
)
def test_refusal_names_the_line_and_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_answer(text, PLAIN, "f")


@pytest.mark.parametrize(
    "name", ["small.highs.raw", "small.highs.pretty", "small.glpk.plain", "small.glpk.report", "small.cplex.sol"]
)
def test_file_cut_in_the_middle_is_refused(name):
    text = fixture(name)[1].read_text()
    with pytest.raises(InputError):
        parse_answer(text[: len(text) * 2 // 3], SMALL, "f")


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: gzip.compress(("\n" + text.replace("\n", " \n\n")).encode()),
    ],
)
def test_encodings_and_line_ends_change_nothing(save, tmp_path):
    for path in FIXTURES.glob("small.*"):
        answers = []
        for data in (path.read_bytes(), save(path.read_text())):
            (tmp_path / "saved").write_bytes(data)
            answers.append(read_answer([tmp_path / "saved"], SMALL))
        assert answers[0] == answers[1], path.name


def test_soplex_blocks_and_rays():
    answer = parse_answer(SOPLEX, SMALL, "f")
    assert (values(answer.primal), values(answer.dual)) == ({0: F(7, 3)}, {0: F(1, 3)})
    ray = "Dual ray (name, value):\ncap\t-1\nAll other entries are zero.\n"
    assert parse_answer(ray, SMALL, "f").claim is StatedStatus.INFEASIBLE


@pytest.mark.parametrize(
    ("comment", "claim"), [("OPTIMAL", StatedStatus.OPTIMAL), ("UNDEFINED", StatedStatus.UNFINISHED)]
)
def test_feasible_point_of_highs_in_the_style_of_glpk(comment, claim):
    answer = parse_answer(f"c Status: {comment}\ns bas 0 1 f f 0\nj 1  0 0\ne o f", Model((Column("x"),), ()), "f")
    assert (answer.claim, answer.basis) == (claim, None)


def test_highs_basis_without_names():
    answer = parse_answer("HiGHS v1\nValid\n# Columns 2\n1 0\n# Rows 2\n0 1\n", PLAIN, "f")
    assert answer.basis == Basis((Status.BASIC, Status.LOWER), (Status.LOWER, Status.BASIC))


@pytest.mark.parametrize("record", [" XL A 1       R 1", " XL A_1 R_1", " XL A1 R1"])
def test_names_with_spaces_in_a_basis(record):
    model = Model((Column("A"), Column("A 1")), (Row("R 1", {1: F(1)}, F(1)),))
    answer = parse_answer(f"NAME\n{record}\nENDATA", model, "f")
    assert answer.basis == Basis((Status.LOWER, Status.BASIC), (Status.LOWER,))
    assert not answer.mismatches


def test_slack_column_of_gurobi_for_a_range_of_zero():
    model = Model((Column("x"),), (Row("r", {0: F(1)}, F(1), F(1)),))
    assert not parse_answer("x 1\nMPS_Rgr 0", model, "f").mismatches


def test_basis_of_another_model_is_refused():
    with pytest.raises(InputError, match=r"bas:2: column 'a' is not in the model"):
        read_basis(fixture("ranged.qsopt.bas")[1], SMALL)


@pytest.mark.parametrize(
    ("precision", "text", "radius"),
    [
        (Precision(8), "80", "5e-7"),
        (Precision(8), "0", "0"),
        (Precision(6), "-1.5e-07", "5e-13"),
        (Precision(6), "1.23456789", "5e-9"),
        (Precision(15, places=13), "3.3333333e-06", "5e-14"),
        (Precision(6, places=9), "0", "5e-10"),
        (Precision(6, zero_below=F("1e-9")), "0", "1e-9"),
        (Precision(), "80.5", "0"),
        (Precision(), "1234567", "0"),
        (Precision(), "0.000012", "0"),
        (Precision(2), "0.000012", "5e-7"),
        (Precision(8), "1/3", "0"),
        (Precision(exact=True), "0.333333", "0"),
    ],
)
def test_rounding_radius(precision, text, radius):
    assert precision.read(text).radius == F(radius)


JUNK = [
    "",
    "-",
    "nan",
    "inf",
    "1e400",
    "1e-400",
    "1/0",
    "-7",
    "²",
    "9" * 5000,
    "#",
    "**",
    '"',
    ",",
    "\x1b[2J",
    "{",
    "<",
]


def mutate(text, rng):
    lines = text.split("\n")
    k = rng.randrange(len(lines))
    words = lines[k].split(" ")
    match rng.randrange(6):
        case 0:
            del lines[k]
        case 1:
            lines.insert(k, rng.choice(lines))
        case 2:
            return text[: rng.randrange(len(text) + 1)]
        case 3:
            cut = rng.randrange(len(text) + 1)
            return text[:cut] + rng.choice(JUNK) + text[cut + 1 :]
        case _:
            filled = [position for position, word in enumerate(words) if word] or [0]
            words[rng.choice(filled)] = rng.choice(JUNK + text.split())
            lines[k] = " ".join(words)
    return "\n".join(lines)


def test_damaged_files_give_a_result_or_our_own_error(tmp_path):
    rng = random.Random(0)
    models = {name: read_model(path) for name, path in MODELS.items()}
    samples = [(models[path.name.split(".")[0]], path.read_text()) for path in sorted(FIXTURES.glob("*.*"))]
    samples += [(SMALL, SOPLEX), (SMALL, TABLE)] * 10
    outcomes = {"valid": 0, "invalid": 0, "refused": 0}
    for _ in range(2000):
        model, text = rng.choice(samples)
        for _ in range(rng.randint(1, 3)):
            text = mutate(text, rng)
        (tmp_path / "damaged").write_text(text, encoding="utf-8")
        try:
            report = audit(model, tmp_path / "damaged")
        except InputError:
            outcomes["refused"] += 1
            continue
        assert audit_text(report).startswith("valid") == audit_document(report)["valid"]
        if report.valid and report.values is not None:
            assert abs(report.values.gap) < F(1, 100), text
        outcomes["valid" if report.valid else "invalid"] += 1
    assert min(outcomes.values()) > 50


def test_names_that_xpress_escapes():
    model = Model((Column("a b"), Column("1x"), Column("a@b")), ())
    answer = parse_answer("* Names escaped using: @\nNAME m\n C a@20b 1\n C @_1x 2\n C a@40b 3\nENDATA", model, "f")
    assert (values(answer.primal), answer.mismatches, answer.unread) == ({0: 1, 1: 2, 2: 3}, (), [])
