import json
import pickle
import re
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction as F

import pytest

from btb_exact import Column, Model, Row, solve
from btb_exact.files.mps_writer import write_mps
from btb_exact.solver.basic_solution import basic_solution
from certificates import OptimalCertificate, check
from tests.adapters.problems import in_highs, random_model
from tests.explaining.test_explain import degenerate_model
from tests.solver.reoptimization.test_route import packing
from tests.support import EXAMPLES, btb

FAR, BEYOND = 10**9, F(1, 10**30)


def with_cost(model, j, cost):
    return replace(model, columns=tuple(replace(c, cost=cost) if k == j else c for k, c in enumerate(model.columns)))


def with_side(model, i, old, new):
    row = model.rows[i]
    row = replace(row, **{side: new for side in ("lower", "upper") if getattr(row, side) == old})
    return replace(model, rows=(*model.rows[:i], row, *model.rows[i + 1 :]))


def ends(interval):
    """Each finite end with a value just beyond it, and a far value for each infinite end."""
    for end, outward in zip(interval, (-1, 1), strict=True):
        yield (outward * FAR, None) if end is None else (end, end + outward * BEYOND)


def objective(model):
    return getattr(solve(model, engine="exact", tolerance_certificate=False), "objective", None)


@pytest.mark.parametrize("start", ["book", "highs"])
def test_each_range_holds_at_its_ends_and_without_degeneracy_no_further(start):
    models = [*map(random_model, range(16)), *map(degenerate_model, range(100))]
    results = [result for model in models if (result := solve(model, start=start, engine="exact")).status == "optimal"]
    kinds = set()
    for result in results:
        model, ranges = result.model, result.ranges()
        assert basic_solution(model, result.basis) == (result.certificate.primal, result.certificate.dual)
        kinds.add((ranges.primal_degenerate, ranges.dual_degenerate))
        for j, column in enumerate(model.columns):
            for end, beyond in ends(ranges.costs[column.name]):
                rate = result.primal[column.name]
                moved = with_cost(model, j, end)
                assert check(moved, OptimalCertificate(*basic_solution(moved, result.basis)))
                assert objective(moved) == result.objective + rate * (end - column.cost)
                if beyond is not None and not ranges.primal_degenerate:
                    assert objective(with_cost(model, j, beyond)) != result.objective + rate * (beyond - column.cost)
        for i, row in enumerate(model.rows):
            side, rate = ranges.moving_sides.get(row.name), result.dual[row.name]
            for end, beyond in ends(ranges.sides[row.name]) if side is not None else ():
                moved = with_side(model, i, side, end)
                assert check(moved, OptimalCertificate(*basic_solution(moved, result.basis)))
                assert objective(moved) == result.objective + rate * (end - side)
                if beyond is not None and not ranges.dual_degenerate:
                    assert objective(with_side(model, i, side, beyond)) != result.objective + rate * (beyond - side)
    assert kinds >= {(False, False), (True, False), (True, True)}


def floats(interval):
    lower, upper = interval
    return [-float("inf") if lower is None else float(lower), float("inf") if upper is None else float(upper)]


def general(seed):
    """A minimisation with no degeneracy, so that every solver ends at the same basis."""
    model = packing(seed, 5, 8, digits=2)
    columns = tuple(Column(c.name, -round(c.cost), 0, c.upper) for c in model.columns)
    rows = (Row(r.name, {j: round(a) + 1 for j, a in r.coefficients.items()}, None, round(r.upper)) for r in model.rows)
    result = solve(Model(columns, tuple(rows)), start="highs")
    ranges = result.ranges()
    assert not (ranges.primal_degenerate or ranges.dual_degenerate)
    return result, ranges


@pytest.mark.parametrize("seed", range(4))
def test_against_highs(seed):
    result, ranges = general(seed)
    highs = in_highs(result.model)
    highs.run()
    theirs = highs.getRanging()[1]
    for j, interval in enumerate(ranges.costs.values()):
        assert floats(interval) == pytest.approx([theirs.col_cost_dn.value_[j], theirs.col_cost_up.value_[j]])
    for i, (name, interval) in enumerate(ranges.sides.items()):
        if result.dual[name]:  # For a slack row, HiGHS ranges the activity instead.
            assert floats(interval) == pytest.approx([theirs.row_bound_dn.value_[i], theirs.row_bound_up.value_[i]])


@pytest.mark.skipif(not shutil.which("glpsol"), reason="needs glpsol")
@pytest.mark.parametrize("seed", range(4))
def test_against_glpsol(seed, tmp_path):
    result, ranges = general(seed)
    (tmp_path / "model.mps").write_text(write_mps(result.model)[0])
    command = ["glpsol", "--freemps", "model.mps", "--ranges", "ranges.txt"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    records = re.findall(r"^ +\d+ ([rx]\d+) .*\n.*", (text := (tmp_path / "ranges.txt").read_text()), re.MULTILINE)
    assert len(records) == 13
    for name in records:
        lines = re.search(rf"^ +\d+ {name} .*\n.*", text, re.MULTILINE)[0].splitlines()
        activities, costs = ([float(line[k : k + 14].replace(" .  ", " 0  ")) for line in lines] for k in (66, 80))
        if name in ranges.costs:
            assert floats(ranges.costs[name]) == pytest.approx(costs, abs=1e-4)
        elif result.dual[name]:
            assert floats(ranges.sides[name]) == pytest.approx(activities, abs=1e-4)


def test_the_sides_of_slack_ranged_and_free_rows():
    rows = Row("at", {0: 1}, 1, 5), Row("slack", {0: 2}, 0, 14), Row("floor", {0: 1}, lower=-1), Row("free", {0: 1})
    ranges = solve(Model((Column("x", 1),), rows, maximize=True), start="highs").ranges()
    assert ranges.sides == {"at": (1, 7), "slack": (10, None), "floor": (None, 5), "free": (None, None)}
    assert pickle.loads(pickle.dumps(ranges)) == ranges


def test_only_an_optimum_has_ranges():
    with pytest.raises(ValueError, match="the status is infeasible"):
        solve(EXAMPLES / "bakery.lp", start="highs").ranges()
    done = btb("explain", EXAMPLES / "bakery.lp", "--ranges", "--json")
    assert (done.returncode, "ranges" in json.loads(done.stdout), "no ranges" in done.stderr) == (0, False, True)


def test_the_command_follows_its_contract():
    ranges = json.loads(btb("explain", EXAMPLES / "workshop.mps", "--ranges", "--json").stdout)["ranges"]
    assert len(ranges) == 7
    assert {"subject": "column", "name": "tables", "lower": "3437/52", "upper": "377/2"} in ranges
    assert {"subject": "row", "name": "varnish", "lower": "2092/95", "upper": None} in ranges
    degenerate = "Maximize\n x\nSubject To\n a: x <= 1\n b: 2 x <= 2\nEnd\n"
    assert "cost ranges are of this basis only" in btb("explain", "-", "--ranges", input=degenerate).stdout
