"""The table of cases, as far as reading decides it: warnings and refusals."""

import pytest

from certificates import InputError, read_model
from certificates.readers import parse_model
from tests.support import CASES, read_table, shared

TABLE = read_table(CASES / "expected.tsv")
REFUSALS = {
    "refuse_quadratic_objective.mps": r":10: section QUADOBJ \(a quadratic objective\)",
    "refuse_quadratic_row.lp": ":5: the quadratic term in row 'disc'",
    "refuse_sos.mps": ":13: section SOS",
    "refuse_semicontinuous.mps": r":12: the SC \(semi-continuous\) bound on column 'P'",
    "refuse_semicontinuous.lp": ":7: the semi-continuous section",
    "refuse_truncated.mps": ":11: the file ends without ENDATA",
    "refuse_truncated.lp": ":5: unexpected end of file in row 'mix'",
    "refuse_bad_number.mps": ":9: '7,5' is not a number",
    "refuse_duplicate_entry.mps": ":7: column 'P' has a second entry in row 'CAP'",
    "refuse_lp_solve_dialect.lp": ":1: .* not CPLEX LP syntax",
}
WARNINGS = {
    "mps_objective_rhs_min.mps": "minus the objective's constant",
    "mps_objective_rhs_max.mps": "minus the objective's constant",
    "written_highs.mps": "minus the objective's constant",
    "mps_negative_up_no_lower.mps": "negative upper bound",
    "mps_markers_lower_only.mps": "only a lower bound",
    "mps_infinity_1e30_bound.mps": "read as infinite",
    "mps_infinity_1e30_rhs.mps": "read as infinite",
    "lp_constant_on_left.lp": "moved across",
    "written_pulp_sense_comment.mps": "comment *SENSE:Maximize",
    "written_gurobi_hyphen_in_name.lp": ":4: 'corn-meal' is read as one name, as Gurobi meant it",
    "written_gurobi_digit_first_names.lp": ":4: '1_shift' is read as one name, as Gurobi meant it",
    "written_cbc_upper_bound_then_free.lp": ":9: column 'p' keeps its upper bound",
    "written_lpsolve_max_fixed.mps": ":6: lp_solve wrote a maximum as the minimum of the negated costs",
}
NOTICES = {
    "mps_bounds_bv_li_ui.mps": "LP relaxation",
    "mps_markers_with_bounds.mps": "LP relaxation",
    "mps_markers_no_bounds.mps": "lies in [0, 1]",
    "lp_general_and_binary.lp": "LP relaxation",
    "mps_extra_n_rows.mps": "'AUDIT' is dropped",
    "mps_two_rhs_sets.mps": "'RHS2' is ignored",
    "written_ortools_unused_column.mps": "BOUNDS names column 'spare'",
    "written_gurobi_repeated_row_name.lp": ":7: the row name 'cap' is used again",
    "lp_long_integer_side.lp": "taken literally",
    "written_lpsolve_constant.mps": "as lp_solve meant it",
    "written_linopy_hyphen_coordinate.lp": "is read as one name, as linopy meant it",
}


@pytest.mark.parametrize("case", TABLE, ids=lambda case: case["file"])
def test_case(case):
    name = case["file"]
    if case["status"] == "refused":
        with pytest.raises(InputError, match=name + REFUSALS[name]):
            read_model(CASES / name)
        return
    warnings = read_model(CASES / name).warnings
    expected = WARNINGS[name] if case["ambiguous"] == "yes" else NOTICES.get(name)
    assert expected in warnings[0] if expected else not warnings


@pytest.mark.parametrize("name", [case["file"] for case in TABLE if case["status"] != "refused"])
def test_a_file_cut_short_anywhere_is_refused(name):
    text = (CASES / name).read_text().rstrip()
    for length in range(0, len(text), 3):
        if name == "lp_keyword_like_names.lp" and text[:length].endswith("\n end"):
            continue  # "endpoint" cut to "end" is a whole file.
        with pytest.raises(InputError):
            parse_model(text[:length])


@pytest.mark.parametrize("maximize", [True, False])
def test_an_override_sets_the_sense_and_settles_the_comment(maximize):
    for name in ("written_pulp_sense_comment.mps", "written_pulp.lp", "mps_objsense_same_line_max.mps"):
        model, plain = read_model(CASES / name, maximize=maximize), read_model(CASES / name)
        assert (model.maximize, model.columns, model.warnings) == (maximize, plain.columns, ())


def test_the_table_has_every_shared_case():
    for case in read_table(shared("cases/expected.tsv")):
        assert case in TABLE
        assert (CASES / case["file"]).read_bytes() == shared(f"cases/models/{case['file']}").read_bytes()
