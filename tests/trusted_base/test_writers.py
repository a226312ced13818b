"""Awkward names and bounds, written by each tool, read back to the tool's own model."""

import gzip
import importlib.util
import os
import shutil
import subprocess
from collections import defaultdict
from fractions import Fraction as F
from pathlib import Path
from xml.etree import ElementTree

import pytest

from btb_exact import solve
from certificates import Column, Model, Row, read_model
from certificates.readers import parse_model
from tests.trusted_base import awkward
from tests.trusted_base.awkward import MODULES, SAMPLES, expressible, without_names
from tests.trusted_base.builders import by_name, read

ROUNDS = 60 * int(os.environ.get("BTB_TEST_EFFORT", "1"))
SUFFIXES = ("lp", "mps")
RANGED = Model(
    (Column("x", 1, None), Column("y", -1, None), Column("z", 1, -3)),
    (Row("a", {0: 2}, -4, 6), Row("b", {1: 1}, -7, -2), Row("c", {0: 1, 2: 1}, None, 50)),
)


def require(module):
    if importlib.util.find_spec(module) is None:
        pytest.skip(f"needs {module}")


@pytest.mark.parametrize("tool", MODULES)
def test_what_a_tool_writes_is_its_model(tool, tmp_path):
    require(MODULES[tool])
    jobs = [
        (expressible(awkward.awkward_model(seed, 1 + seed % 8), tool, suffix), tmp_path / f"{seed}.{suffix}")
        for seed in range(ROUNDS)
        for suffix in SUFFIXES
    ]
    ranged = [] if tool in ("mip", "pulp") else [(RANGED, tmp_path / f"ranged.{suffix}") for suffix in SUFFIXES]
    awkward.write(tool, jobs + ranged)
    for model, path in jobs:
        assert without_names(read_model(path)) == without_names(model), path
    for _, path in ranged:  # Each writer has its own way to put a range, by a second row or a new column.
        assert [solve(read_model(path, maximize=sense), start="highs").objective for sense in (False, True)] == [-3, 57]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("tool", MODULES)
def test_recorded_files(tool, suffix):
    expected = expressible(awkward.sample_model(), tool, suffix)
    assert without_names(read_model(SAMPLES / f"awkward_{tool}.{suffix}")) == without_names(expected)


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("awkward_*")), ids=lambda path: path.name)
def test_a_dialect_survives_an_editor(path):
    text, comment = path.read_text(encoding="utf-8"), "\\" if path.suffix == ".lp" else "*"
    for edited in text.replace("\n", "  \n"), text.replace("\n", "\n\n"), f"\n{comment} from a colleague\n{text}":
        assert read(edited) == read(text)


@pytest.mark.parametrize("name", ["gurobi.lp", "gurobi.mps", "scip.lp", "scip.mps", "highs.mps", "cplex.mps"])
def test_names_are_kept(name):
    model, expected = read_model(SAMPLES / f"awkward_{name}"), awkward.sample_model()
    assert {c.name: c.cost for c in model.columns if c.name != "Constant"} == {c.name: c.cost for c in expected.columns}
    assert [row.name for row in model.rows] == [row.name for row in expected.rows]


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        *((f"{tool}.lp", "is read as one name, as") for tool in ("gurobi", "pulp", "scip", "pyomo")),
        ("mip.lp", "as CBC meant it"),
        ("ortools.lp", "other solvers give it the lower bound 0"),
        ("glpk.mps", "as GLPK meant it"),
        ("pyomo.mps", "'10E20' is read as infinite, as Pyomo meant it"),
        ("xpress.mps", "is read as infinite, as Xpress meant it"),
    ],
)
def test_a_reading_that_solvers_dispute_is_pointed_out(name, warning):
    assert any(warning in message for message in read_model(SAMPLES / f"awkward_{name}").warnings)


def test_a_metabolic_model_written_by_gurobi(tmp_path):
    """cobrapy's iJO1366 has reactions such as 12DGR120tipp, which the general rules take for 12 times a variable."""
    require("cobra")
    require("gurobipy")
    with gzip.open(Path(importlib.util.find_spec("cobra").origin).parent / "data" / "iJO1366.xml.gz") as stream:
        network = ElementTree.parse(stream)
    values = {entry.get("id"): F(entry.get("value")) for entry in network.iterfind(".//{*}parameter")}
    columns, balances = [], defaultdict(dict)
    for j, reaction in enumerate(network.iterfind(".//{*}reaction")):
        ends = [values[name] for key, name in sorted(reaction.items()) if key.endswith("FluxBound")]
        columns.append(Column(reaction.get("id").removeprefix("R_"), j % 2, *ends))
        for side, sign in ("Reactants", -1), ("Products", 1):
            for entry in reaction.iterfind(f"{{*}}listOf{side}/*"):
                balances[entry.get("species").removeprefix("M_")][j] = sign * F(entry.get("stoichiometry"))
    model = Model(tuple(columns), tuple(Row(name, entries, 0, 0) for name, entries in balances.items()), True)
    assert "12DGR120tipp" in [column.name for column in columns]
    awkward.write("gurobi", [(model, tmp_path / "network.lp")])
    assert by_name(read_model(tmp_path / "network.lp")) == by_name(model)


@pytest.mark.parametrize("form", ["-wmps", "-wfmps"])
@pytest.mark.parametrize(("sense", "optimum"), [("min", 13), ("max", 31)])
def test_lp_solve_means_its_constant_and_its_sense(form, sense, optimum, tmp_path):
    if shutil.which("lp_solve") is None:
        pytest.skip("needs lp_solve")
    text = f"{sense}: 3x + 10; c: 1 <= x + y <= 9; x <= 7; y <= 0; y >= 0;\nint x;"
    subprocess.run(["lp_solve", "-S1", form, tmp_path / "m"], input=text, text=True, capture_output=True, check=True)
    model, is_negated = read_model(tmp_path / "m"), (form, sense) == ("-wmps", "max")
    assert solve(model, start="highs").objective == (-optimum if is_negated else optimum)
    assert any("opposite sign" in warning for warning in model.warnings) == is_negated


def test_mosek_may_name_variables_like_keywords():
    model = read_model(SAMPLES / "keywords_mosek.lp")
    assert [(c.name, c.cost, c.lower, c.upper) for c in model.columns] == [
        ("inf", 1, 1, None),
        ("a", 2, None, None),
        ("x2", -1, None, 4),
        ("free", 1, 1, 1),
        ("end", 1, 1, 4),
        ("infinity", F(7, 2), None, None),
    ]
    assert (model.constant, model.integers) == (3, {0})


def test_coordinates_of_linopy_may_hold_signs_and_colons():
    model = read_model(SAMPLES / "coordinates_linopy.lp")
    assert (len(model.columns), model.columns[1].name) == (7, "Gen_p(2020-01-0100:00:00,a+bc)#1")
    assert solve(model, start="highs").objective == 19


@pytest.mark.parametrize("remark", ["$", "$ x cost 5", "$remark in words", "$ cost 5"])
def test_a_dollar_opens_a_comment_line_anywhere_but_hides_no_record(remark):
    lines = ["NAME", "ROWS", " N cost", "COLUMNS", "$x cost 2", "RHS", "BOUNDS", " UP b $x 3", "ENDATA"]
    assert read("".join(f"{remark}\n{line}\n" for line in lines)).columns == (Column("$x", 2, 0, 3),)


def test_a_record_whose_name_starts_with_a_dollar_is_never_dropped_as_a_remark():
    columns = ["$m 'MARKER' 'INTORG'", "x cost 2 r 1", "$m 'MARKER' 'INTEND'"]
    model = parse_model("\n".join(["NAME", "ROWS", "N cost", "L r", "COLUMNS", *columns, "RHS", "$b r inf", "ENDATA"]))
    assert (model.integers, model.rows[0].upper) == ({0}, None)
