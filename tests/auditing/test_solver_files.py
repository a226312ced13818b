"""Files that real solvers wrote: honest answers pass, and false ones are exposed."""

import shutil
from fractions import Fraction

import pytest

from btb_exact import Basis, InputError, Status, read_model, solve
from btb_exact.auditing import audit
from btb_exact.solutions import read_basis
from certificates import check
from tests.solutions import writers
from tests.solutions.reading import read_answer
from tests.solutions.writers import FIXTURES, MODELS, fixture
from tests.support import CASES, EXAMPLES, ROOT, shared

NAMES = sorted(path.name for path in FIXTURES.iterdir() if path.is_file())
OPTIMA = {"small": Fraction(85, 21), "ranged": -23, "unnamed": Fraction(3, 5)}
B, L, U = Status.BASIC, Status.LOWER, Status.UPPER
BASES = {
    "small": Basis((B, B, U, L, B, L), (U, L, B, L)),
    "ranged": Basis((B,) * 7, (U, L, U, L, U, L, U)),
    "unnamed": Basis((B, B), (L, B, L)),
}
WITHOUT_BASIS = (
    "sparse",
    "interior",
    "interior-report",
    "columns",
    "all",
    "qsopt.sol",
    "scip.sol",
    "gurobi.sol",
    "slx",
    "prt",
    "asc",
    "S3",
    "S4",
)
WITHOUT_DUALS = ("xpress.slx", "S3", "sparse", "columns", "scip.sol", "gurobi.sol", "gurobi.json", "bas")
OPEN_SOLVERS = [writers.highs, writers.glpk, writers.cbc, writers.qsopt, writers.scip, writers.lp_solve]


def run(writer, model, folder):
    if not writers.is_installed(writer):
        pytest.skip(f"{writer.__name__} is not installed")
    return writers.write(writer, model, folder)


def assert_honest(model, path):
    report = audit(model, path)
    assert report.valid, (path.name, report.violations)
    if model.stem in OPTIMA:
        assert report.result.objective == OPTIMA[model.stem]
    else:
        assert report.result.status == model.stem


def test_every_solver_has_fixtures():
    assert {name.split(".")[1] for name in NAMES} == {
        "highs",
        "glpk",
        "cbc",
        "qsopt",
        "scip",
        "gurobi",
        "cplex",
        "lp_solve",
        "xpress",
    }


@pytest.mark.parametrize("name", NAMES)
def test_committed_file_passes(name):
    assert_honest(*fixture(name))


@pytest.mark.parametrize("writer", OPEN_SOLVERS)
def test_file_of_the_installed_solver_passes(writer, tmp_path):
    written = [(model, path) for model in MODELS.values() for path in run(writer, model, tmp_path)]
    assert len(written) >= 3
    for model, path in written:
        assert_honest(model, path)


@pytest.mark.parametrize("name", [name for name in NAMES if name.split(".")[0] in BASES])
def test_basis_is_read_alike_from_every_writer(name):
    model, path = fixture(name)
    if name.endswith((*WITHOUT_BASIS, "gurobi.json")):
        with pytest.raises(InputError, match="holds no basis"):
            read_basis(path, read_model(model))
    else:
        assert read_basis(path, read_model(model)) == BASES[model.stem]


@pytest.mark.parametrize(
    "name", [name for name in NAMES if name.startswith("small") and not name.endswith(("bas", "bss"))]
)
def test_values_and_dual_signs_are_read_alike_from_every_writer(name):
    model, path = fixture(name)
    answer = read_answer([path], read_model(model))

    def dense(numbers, size):
        return [float(numbers[k].value) if k in numbers else 0 for k in range(size)]

    assert dense(answer.primal, 6) == pytest.approx([7 / 3, 2 / 7, 1, 0, -13 / 3 + 1e-5, 2], abs=1e-5)
    if name.endswith(WITHOUT_DUALS):
        assert answer.dual is None
    else:
        assert dense(answer.dual, 4) == pytest.approx([1 / 3, -1 / 7, 0, 0], abs=1e-5)


@pytest.mark.parametrize("case", ["num_zero_rhs.lp", "mps_no_objective.mps", "mps_extra_n_rows.mps"])
def test_objective_row_is_found_in_files_that_list_it(case, tmp_path):
    for path in run(writers.highs, CASES / case, tmp_path):
        assert audit(CASES / case, path).valid, path.name


@pytest.mark.parametrize("writer", [writers.ipm, writers.pdlp, writers.glpk_interior])
def test_answer_without_a_basis_passes_in_every_style(writer, tmp_path):
    paths = run(writer, MODELS["small"], tmp_path)
    assert len(paths) >= 2
    for path in paths:
        assert audit(MODELS["small"], path, feas_tol="1e-5").valid, path.name


def test_interior_run_of_glpk_does_not_tell_infeasible_from_unbounded(tmp_path):
    paths = run(writers.glpk_interior, MODELS["unbounded"], tmp_path)
    assert [audit(MODELS["unbounded"], path).claim for path in paths] == ["infeasible or unbounded"] * 2


def test_true_claim_of_highs_about_a_model_without_objective(tmp_path):
    model = tmp_path / "m.lp"
    model.write_text("Minimize\n obj: 0 x\nSubject To\n a: x + y >= 2\n b: x + y <= 1\nEnd\n")
    assert [audit(model, path).verdict for path in run(writers.highs, model, tmp_path)] == ["right"] * 5


@pytest.mark.parametrize("writer", [writers.highs, writers.glpk, writers.cbc, writers.scip])
@pytest.mark.parametrize(("side", "verdict"), [("<= 3", "not_judged"), ("<= 4", "right")])
def test_answer_of_an_integer_solver_is_never_wrong(writer, side, verdict, tmp_path):
    model = tmp_path / "m.lp"
    model.write_text(f"Maximize\n obj: 3 x + y\nSubject To\n c: 2 x + 2 y {side}\nGeneral\n x y\nEnd\n")
    paths = [path for path in run(writer, model, tmp_path) if path.suffix != ".bas"]
    assert {audit(model, path).verdict for path in paths} == {verdict}


def test_free_column_outside_the_basis_of_cbc(tmp_path):
    model = CASES / "mps_empty_rows_and_columns.mps"
    assert all(audit(model, path) for path in run(writers.cbc, model, tmp_path))


def test_basis_from_a_file_needs_no_pivot():
    model, path = fixture("ranged.qsopt.bas")
    result = solve(read_model(model), start=read_basis(path, read_model(model)))
    assert (result.objective, result.run.pivots.total) == (-23, 0)


@pytest.mark.parametrize(
    ("case", "condition", "truth"),
    [
        ("num_infeasible_by_1e-9", "status", "infeasible"),
        ("num_unbounded_slope_1e-10", "status", "unbounded"),
        ("num_coefficients_1e-12_to_1e12", "status", "optimal"),
        ("num_beyond_double_precision", "objective_gap", "optimal"),
    ],
)
def test_false_answer_of_highs_is_exposed_with_a_certificate(case, condition, truth, tmp_path):
    model = CASES / f"{case}.lp"
    for path in run(writers.highs, model, tmp_path):
        report = audit(model, path)
        assert not report.valid, path.name
        assert report.certificate.kind == truth
        assert check(read_model(model), report.certificate).valid
        if path.suffix == ".raw":
            assert condition in {violation.condition for violation in report.violations}


@pytest.mark.parametrize("writer", [writers.glpk, writers.cbc, writers.scip])
@pytest.mark.parametrize("case", ["num_infeasible_by_1e-9", "num_unbounded_slope_1e-10", "num_beyond_double_precision"])
def test_false_answers_of_other_solvers_are_exposed(writer, case, tmp_path):
    paths = run(writer, CASES / f"{case}.lp", tmp_path)
    assert paths
    assert not any(audit(CASES / f"{case}.lp", path).valid for path in paths)


@pytest.mark.parametrize(
    "suffixes",
    [
        ["soplex.primal"],
        ["soplex.bas"],
        ["soplex.primal", "soplex.dual"],
        ["soplex.dual", "soplex.bas"],
        ["soplex.bas", "soplex.dual", "soplex.primal"],
        ["soplex-exact.primal", "soplex-exact.dual"],
    ],
)
def test_soplex_files_for_afiro(suffixes):
    paths = [shared(f"cases/solutions/afiro.{suffix}") for suffix in suffixes]
    model = read_model(shared("netlib/afiro.mps.gz"))
    assert audit(model, *paths).valid
    is_exact = suffixes == ["soplex.bas"] or "exact" in suffixes[0]
    assert audit(model, *paths, feas_tol=0, opt_tol=0).valid == is_exact


def test_rounded_answers_to_a_netlib_model_pass(tmp_path):
    import gzip

    model = tmp_path / "share2b.mps"
    model.write_bytes(gzip.decompress(shared("netlib/share2b.mps.gz").read_bytes()))
    reports = [audit(model, path) for path in run(writers.cbc, model, tmp_path) + run(writers.highs, model, tmp_path)]
    assert all(reports)
    assert sum(bool(report.rounding) for report in reports) >= 3


def test_the_manuals_recipe_for_gurobi_gives_duals_and_a_basis(tmp_path, monkeypatch):
    pytest.importorskip("gurobipy")
    recipe = (ROOT / "docs" / "audit.md").read_text(encoding="utf-8").split("```py\n")[1].split("```")[0]
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    exec(recipe, {})
    report = audit("examples/workshop.mps", "gurobi.json")
    assert (report.valid, report.values.smallest_opt_tol < 1e-9, report.basis.exactly_optimal) == (True, True, True)
