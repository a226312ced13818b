"""What the audit measures, and what it takes to be valid."""

from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from btb_exact import Column, InputError, Model, Row, read_model
from btb_exact.auditing import audit
from certificates import ToleranceCertificate, check
from tests.solutions.writers import MODELS, fixture

SMALL = read_model(MODELS["small"])
LONG = "a_rather_long_column_name"
PRIMAL = {"x": F(7, 3), "y": F(2, 7), "u": 1, "f": F(-1299997, 300000), LONG: 2}
DUAL = {"cap": F(1, 3), "need": F(-1, 7)}


def found(report):
    return [(violation.condition, violation.name, violation.amount) for violation in report.violations]


def conditions(report):
    return {violation.condition for violation in report.violations}


@pytest.fixture
def edited(tmp_path):
    def audit_edited(name, old, new, **options):
        model, path = fixture(name)
        text = path.read_text()
        assert old in text
        (tmp_path / name).write_text(text.replace(old, new, 1))
        return audit(model, tmp_path / name, **options)

    return audit_edited


def test_exact_answer_holds_at_zero_tolerance():
    report = audit(SMALL, primal=PRIMAL, dual=DUAL, feas_tol=0, opt_tol=0)
    assert report.valid
    assert report.values.exactly_optimal
    assert (report.values.gap, report.values.distance, report.values.strict_violations) == (0, 0, ())


def test_primal_violation_is_named_with_its_exact_size():
    report = audit(SMALL, primal=PRIMAL | {"w": F(1, 10**5)}, dual=DUAL)
    assert found(report) == [("upper_bound", "cap", F(1, 10**5)), ("complementarity", "w", F(4, 3))]
    assert (report.values.smallest_feas_tol, report.values.smallest_opt_tol) == (F(1, 10**5), 0)


def test_dual_of_the_wrong_sign():
    report = audit(SMALL, primal=PRIMAL, dual=DUAL | {"loose": F(-1, 1000)})
    assert ("dual_sign", "loose", F(1, 1000)) in found(report)
    assert report.values.gap == 0
    assert not report.values.exactly_optimal


def test_row_a_hair_inside_its_bound_passes_but_not_in_the_stricter_form():
    report = audit(SMALL, primal=PRIMAL | {"y": F(2, 7) + F(1, 10**9)}, dual=DUAL)
    assert report.valid
    assert [violation.name for violation in report.values.strict_violations] == ["need"]
    assert report.values.smallest_feas_tol == F(7, 10**9)


def test_primal_values_alone():
    report = audit(SMALL, primal=PRIMAL)
    assert report.valid
    assert "no duals" in report.conclusion
    assert report.values.smallest_opt_tol is None
    for step in (F(1), F(1, 10**5)):
        worse = audit(SMALL, primal=PRIMAL | {"y": F(2, 7) + step})
        assert found(worse) == [("objective_gap", None, step)]
        assert worse.values.worst_primal is None


def test_primal_values_pass_if_the_optimal_duals_support_them():
    model = Model((Column("x", F(1, 10**7), F(0), F(100)),), ())
    assert audit(model, primal={"x": 100}).valid
    assert not audit(model, primal={"x": 100}, opt_tol="1e-8").valid
    assert not audit(model, primal={"x": 100}, gap_tol="1e-6").valid


def test_large_objective_constant_hides_no_gap():
    model = Model((Column("x", F(1), F(0), F(1)),), (), constant=F(10**12))
    assert conditions(audit(model, primal={"x": 1})) == {"objective_gap"}


offsets = st.sampled_from([0, 0, 0, F(1, 10**9), -F(1, 10**7), F(3, 10**6), -F(1, 10**4), F(1, 2)])


@given(st.lists(offsets, min_size=10, max_size=10))
def test_smallest_tolerances_suffice_and_neither_can_be_lowered(shifts):
    primal = {c.name: PRIMAL.get(c.name, 0) + shift for c, shift in zip(SMALL.columns, shifts[:6], strict=True)}
    dual = {r.name: DUAL.get(r.name, 0) + shift for r, shift in zip(SMALL.rows, shifts[6:], strict=True)}
    primal, dual = ({name: F(value) for name, value in vector.items()} for vector in (primal, dual))

    def holds(feas_tol, opt_tol):
        return audit(SMALL, primal=primal, dual=dual, feas_tol=feas_tol, opt_tol=opt_tol, gap_tol=100).valid

    values = audit(SMALL, primal=primal, dual=dual).values
    feas_tol, opt_tol, less = values.smallest_feas_tol, values.smallest_opt_tol, F(999999, 10**6)
    assert holds(feas_tol, opt_tol)
    assert not feas_tol or not holds(feas_tol * less, opt_tol)
    assert not opt_tol or not holds(feas_tol, opt_tol * less)
    strict = check(SMALL, ToleranceCertificate(primal, dual, F(1, 10**6), F(1, 10**6), absolute=True))
    assert sorted(v.name for v in values.strict_violations) == sorted(v.name for v in strict.violations)


def test_print_rounding_is_told_from_a_real_violation(edited):
    rounded = audit(*fixture("small.highs.pretty"))
    assert rounded.valid
    assert {violation.name for violation in rounded.rounding} == {"need", "cap"}
    real = edited("small.highs.pretty", "0.285714", "0.285712")
    assert not real.valid
    assert "need" in {v.name for v in real.violations} - {v.name for v in real.rounding}


def test_rounding_gets_no_credit_at_zero_tolerance():
    assert not audit(*fixture("small.cbc.all"), feas_tol=0, opt_tol=0).valid


def test_failures_that_rounding_explains_one_by_one_but_not_together(tmp_path):
    # The rows force x = y + 0.009 and x = z - 0.009, while each printed value is within 0.005 of 1000.
    columns = tuple(Column(name) for name in "xyz")
    gap = F(9, 1000)
    model = Model(columns, (Row("a", {0: F(1), 1: F(-1)}, gap, gap), Row("b", {0: F(1), 2: F(-1)}, -gap, -gap)))
    (tmp_path / "s").write_text("x 1000.00\ny 1000.00\nz 1000.00\n")
    report = audit(model, tmp_path / "s", digits=6)
    assert report.verdict == "wrong"
    assert len(report.rounding) == len(report.violations) == 2
    assert "at once" in report.conclusion
    assert audit(Model(columns, model.rows[:1]), tmp_path / "s", digits=6).valid


def test_decimals_in_a_table_are_exact_unless_digits_are_given(tmp_path):
    model = Model((Column("x", F(1)),), (Row("r", {0: F(3)}, F(1)),))
    for text, valid in (("0.33", False), ("0.33333", True), ("0.33332", False)):
        (tmp_path / "s").write_text(f"x,{text}")
        assert not audit(model, tmp_path / "s").valid
        assert audit(model, tmp_path / "s", digits=5).valid == valid


@pytest.mark.parametrize(
    ("name", "old", "new", "condition"),
    [
        ("small.highs.raw", "u 1\n", "u 0.5\n", "complementarity"),
        ("small.highs.raw", "cap 0.33", "cap 0.43", "stated_reduced_cost"),
        ("small.highs.raw", "loose 2.6", "loose 3.6", "stated_activity"),
        ("small.highs.raw", "Objective 4", "Objective 5", "stated_objective"),
        ("small.highs.raw", "u 2\n", "u 0\n", "complementarity"),
        ("small.highs.raw", "u 2\n", "u 1\n", "singular_basis"),
        ("small.highs.raw", "w 0\n", "q 0\n", "unknown_name"),
        ("small.highs.raw", "w 0\n", "q 0\n", "missing_name"),
        ("small.highs.raw", "Optimal", "Infeasible", "status"),
        ("small.highs.raw", "Optimal", "Primal infeasible or unbounded", "status"),
        ("infeasible.qsopt.sol", "INFEASIBLE", "UNBOUNDED", "status"),
        ("infeasible.qsopt.sol", "INFEASIBLE", "OPTIMAL", "no_answer"),
        ("infeasible.highs.raw", "Infeasible", "Time limit reached", "no_answer"),
        ("unbounded.highs.raw", "Unbounded", "Optimal", "status"),
        ("small.qsopt.bas", " UL u\n", "", "objective_gap"),
    ],
)
def test_each_part_of_an_answer_is_checked(edited, name, old, new, condition):
    report = edited(name, old, new)
    assert not report.valid
    assert condition in conditions(report)


def test_other_readings_of_the_objective_constant_are_noted():
    assert "leaves out" in audit(*fixture("ranged.qsopt.sol")).notes[-1]
    assert "opposite sign" in audit(*fixture("ranged.glpk.plain")).notes[0]


def test_parts_of_one_answer_are_joined_and_conflicts_refused():
    model, columns = fixture("small.cbc.columns")
    report = audit(model, columns, fixture("small.cbc.bas")[1])
    assert report.valid
    assert report.values.smallest_opt_tol == 0
    with pytest.raises(InputError, match=r"differs from .*columns in its primal values"):
        audit(model, columns, fixture("small.scip.sol")[1])


@pytest.mark.parametrize("name", ["small.highs.raw", "small.highs.bas", "small.scip.sol", "infeasible.highs.raw"])
def test_nothing_is_valid_after_a_time_limit(name):
    report = audit(*fixture(name), time_limit=0)
    assert (report.valid, report.violations, report.certificate) == (False, (), None)


def test_bad_arguments():
    with pytest.raises(TypeError, match="either as files"):
        audit(SMALL)
    with pytest.raises(ValueError, match="feas_tol"):
        audit(SMALL, primal=PRIMAL, feas_tol=-1)
    with pytest.raises(InputError, match="'x'"):
        audit(SMALL, primal={"x": float("nan")})
