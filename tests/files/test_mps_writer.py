from fractions import Fraction as F

import highspy
import pytest

from btb_exact import Column, InputError, Model, Row, solve
from btb_exact.files.mps_writer import write_mps
from certificates.readers import parse_model
from tests.adapters.problems import random_model


def named(*names):
    columns = tuple(Column(name, F(1, 3), None, -k) for k, name in enumerate(names))
    return Model(columns, tuple(Row(name, {k: F(10) ** (40 * k)}, -9, 3 * 10**50) for k, name in enumerate(names)))


@pytest.mark.parametrize("seed", range(8))
def test_the_text_is_the_model_also_for_highs(seed, tmp_path):
    model = random_model(seed)
    text, written = write_mps(model)
    assert parse_model(text) == written == model
    (tmp_path / "model.mps").write_text(text)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "model.mps"))
    assert getattr(solve(highs, start="highs"), "objective", 0) == getattr(solve(model, start="highs"), "objective", 0)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["x[1,-2]", "größe", "OBJ", "RHS1", "BOUNDS", "12", "a_rather_long_name"], None),
        (["A B", "C  D"], None),
        (["long name here", "long_name_here", "tab\t", ""], ["long_name_here_", "long_name_here", "tab_", "_"]),
    ],
)
def test_names_change_only_where_they_must(names, expected):
    text, written = write_mps(named(*names))
    assert parse_model(text) == written == named(*(expected or names))


def test_free_rows_are_left_out_and_crossed_ones_refused():
    assert write_mps(Model((Column("x"),), (Row("free", {0: 1}),)))[1].rows == ()
    with pytest.raises(InputError, match="bounds cross"):
        write_mps(Model((Column("x"),), (Row("crossed", {0: 1}, 2, 1),)))
