import json
import pickle
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction as F

import pytest

import btb_exact
from btb_exact import Column, Model, Optimal, Row, explain, linprog, read_model, solve
from certificates import check, read_certificate
from tests.adapters.problems import in_highs, random_model
from tests.explaining.test_explain import degenerate_model
from tests.support import EXAMPLES, ROOT

WORKSHOP = EXAMPLES / "workshop.mps"


def saved(result, folder):
    """The model as it was saved, once the checker has accepted both files."""
    result.save(folder)
    model = read_model(folder / "model.mps")
    assert check(model, read_certificate(folder / "certificate.json"))
    assert sorted(path.name for path in folder.iterdir()) == ["certificate.json", "model.mps"]
    return model


@pytest.mark.parametrize("start", ["book", "highs"])
def test_a_result_knows_its_model_basis_and_vectors(start):
    for model in map(random_model, range(16)):
        result = solve(model, start=start, engine="exact")
        assert result.model is model
        assert (result.basis is not None) == (result.status == "optimal")
        if result.status == "optimal":
            again = solve(model, start=result.basis)
            assert (again.primal, again.dual, again.run.pivots.total) == (result.primal, result.dual, 0)
            x, y = list(result.primal.values()), list(result.dual.values())
            for row in model.rows:
                assert result.activities[row.name] == sum(a * x[j] for j, a in row.coefficients.items())
            for j, column in enumerate(model.columns):
                price = sum(dual * row.coefficients.get(j, 0) for row, dual in zip(model.rows, y, strict=True))
                assert result.reduced_costs[column.name] == column.cost - price


def test_constructors_equality_and_pickling_are_as_released(tmp_path):
    result = solve(WORKSHOP, engine="exact")
    bare = Optimal(*(getattr(result, name) for name in Optimal.__match_args__))
    assert Optimal.__match_args__ == ("objective", "primal", "dual", "certificate", "tolerance_certificate", "run")
    assert bare == result == (restored := pickle.loads(pickle.dumps(result)))
    assert (restored.model, restored.ranges()) == (result.model, result.ranges())
    assert "44438/19" in repr(bare)
    with pytest.raises(ValueError, match="without its model"):
        bare.save(tmp_path)


def test_every_status_is_saved_with_free_and_crossed_rows(tmp_path):
    results = [solve(degenerate_model(seed), engine="exact") for seed in range(60)]
    results += [
        solve(WORKSHOP, engine="exact", stop_at_tolerance=True),
        explain(EXAMPLES / "certificates/growth.lp").result,
        explain(EXAMPLES / "bakery.lp").result,
    ]
    assert {result.status for result in results} == {"optimal", "infeasible", "unbounded", "tolerance"}
    heights = {len(saved(result, tmp_path).rows) for result in results}
    assert min(heights) < 5 < max(heights)


def test_a_third_party_needs_only_the_checker(tmp_path):
    folder = tmp_path / "new" / "proof"
    linprog([-1], A_ub=[["2/3"]], b_ub=[1]).save(str(folder))
    command = [sys.executable, "-S", "-m", "certificates", folder / "model.mps", folder / "certificate.json"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=True)
    assert "Objective  -1.5" in done.stdout
    assert saved(solve(in_highs(random_model(0)), start="highs"), folder) == random_model(0)


@pytest.mark.parametrize(
    "bound", [10**30, -(10**30), 10**20, int(1e40), int(sys.float_info.max), F(1, 3**9000)], ids=range(6)
)
def test_no_number_changes_on_the_way(bound, tmp_path):
    model = Model((Column("x", bound, bound, bound),), (Row("r", {0: 1}, -abs(bound), abs(bound)),), constant=bound)
    assert saved(solve(model, engine="exact"), tmp_path) == model


def test_names_that_mps_cannot_hold_are_recorded(tmp_path):
    names = ["a long name", "a_long_name", "two\nlines", "", "$x", "\ud800", "größe"]
    model = Model(tuple(Column(name, 1) for name in names), tuple(Row(n, {j: 1}, j + 1) for j, n in enumerate(names)))
    written = saved(solve(model, engine="exact"), tmp_path)
    lines = (tmp_path / "model.mps").read_text(encoding="utf-8").splitlines()
    records = [json.loads(line.removeprefix("* renamed")) for line in lines if line.startswith("* renamed")]
    for subject, items in ("row", written.rows), ("column", written.columns):
        original = {record["written"]: record["name"] for record in records if record["subject"] == subject}
        assert [original.get(item.name, item.name) for item in items] == names


def test_a_failed_save_changes_nothing(tmp_path):
    result = solve(WORKSHOP, engine="exact")
    result.save(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(ValueError, match="time limit"):
        solve(WORKSHOP, time_limit=0).save(tmp_path)
    with pytest.raises(ValueError, match="does not hold"):
        replace(result, model=replace(result.model, maximize=False)).save(tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before

    (tmp_path / "certificate.json").unlink()
    (tmp_path / "certificate.json").mkdir()
    with pytest.raises(OSError, match=r"certificate\.json"):
        solve(EXAMPLES / "bakery.lp", engine="exact").save(tmp_path)
    assert (tmp_path / "model.mps").read_bytes() == before[tmp_path / "model.mps"]


def test_views_are_short_whatever_the_size_and_names_stay_text():
    long = F(7**9000 + 1, 7**9000)
    columns = tuple(Column(f"<b>\x1b{j}" + "x" * 500, 1, long) for j in range(200))
    models = [Model(columns, ()), Model(columns, (), maximize=True), Model(columns, (Row("<b>", {0: long}, upper=0),))]
    results = [solve(model, start="highs") for model in models]
    for result in *results, solve(WORKSHOP, time_limit=0), linprog([1] * 200, bounds=(long, None)):
        text, table = repr(result), result._repr_html_()
        assert len(text) < 600
        assert len(text.splitlines()) <= 3
        assert len(table) < 5000
        assert "<b>" not in table
        assert "\x1b" not in text + table
    assert "and 197 more" in repr(results[0])
    assert "&lt;b&gt;" in results[0]._repr_html_()


def test_a_plain_import_reaches_the_public_modules():
    program = "import btb_exact as b; print(b.vipr.vipr_text.__name__, b.solutions.read_basis.__name__, b.__version__)"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT, check=True)
    assert done.stdout.split() == ["vipr_text", "read_basis", btb_exact.__version__]
