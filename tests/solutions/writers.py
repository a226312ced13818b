"""Has real solvers write their files. `python -m tests.solutions.writers` renews the fixtures of those installed."""

import contextlib
import importlib.util
import os
import shutil
import subprocess
import sysconfig
import warnings
from pathlib import Path

from btb_exact.files.mps_writer import write_mps
from certificates import read_model
from tests.support import ROOT

FIXTURES = ROOT / "tests" / "data" / "solutions"
MODELS = {path.stem: path for path in sorted((FIXTURES / "models").iterdir())}
# A wheel may install a development build of CBC beside Python, and its duals are wrong after presolve.
_FOLDERS = [folder for folder in os.get_exec_path() if folder != sysconfig.get_path("scripts")]
_CBC = shutil.which("cbc", path=os.pathsep.join(_FOLDERS)) or "no-cbc"


def _run(*command):
    return subprocess.run(list(map(str, command)), capture_output=True, check=False, timeout=60).returncode


def highs(model, stem, **options):
    import highspy

    solver = highspy.Highs()
    for option, value in {"output_flag": False, **options}.items():
        solver.setOptionValue(option, value)
    solver.readModel(str(model))
    solver.run()
    for style, suffix in enumerate(["raw", "pretty", "glpk", "glpk-report", "sparse"]):
        solver.writeSolution(f"{stem}.{suffix}", style)
    if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal and not options:
        solver.writeBasis(f"{stem}.bas")


def ipm(model, stem):
    highs(model, stem, solver="ipm", run_crossover="off", presolve="off")


def pdlp(model, stem):
    highs(model, stem, solver="pdlp", pdlp_iteration_limit=20_000)


def glpk(model, stem):
    _glpsol(model, "--nopresol", "-w", f"{stem}.plain", "-o", f"{stem}.report")
    if model.stem == "small":
        glpk_interior(model, stem)


def glpk_interior(model, stem):
    _glpsol(model, "--interior", "-w", f"{stem}.interior", "-o", f"{stem}.interior-report")


def _glpsol(model, *options):
    for form in ["--lp"] if model.suffix == ".lp" else ["--freemps", "--mps"]:
        if _run("glpsol", form, model, *options) == 0:
            return


def cbc(model, stem):
    styles = [word for s in ("all", "rows", "csv") for word in ("-printingOptions", s, "-solution", f"{stem}.{s}")]
    _run(_CBC, model, "-solve", "-solution", f"{stem}.columns", "-basisOut", f"{stem}.bas", *styles)
    if not Path(f"{stem}.columns").read_text().startswith("Optimal"):
        for without_status in ("bas", "csv"):
            Path(f"{stem}.{without_status}").unlink(missing_ok=True)


def qsopt(model, stem):
    _run("esolver", *(["-L"] if model.suffix == ".lp" else []), "-O", f"{stem}.sol", "-b", f"{stem}.bas", model)
    if "OPTIMAL" not in Path(f"{stem}.sol").read_text():
        Path(f"{stem}.bas").unlink(missing_ok=True)


def scip(model, stem):
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(model))
    solver.optimize()
    if solver.getStatus() == "optimal":
        solver.writeBestSol(f"{stem}.sol")


def gurobi(model, stem):
    import gurobipy

    solver = gurobipy.read(str(model), gurobipy.Env(params={"OutputFlag": 0}))
    solver.optimize()
    solver.write(f"{stem}.json")
    if solver.Status == gurobipy.GRB.OPTIMAL:
        solver.Params.JSONSolDetail = 1
        for suffix in ("detail.json", "sol", "bas"):
            solver.write(f"{stem}.{suffix}")


def cplex(model, stem):
    import cplex

    with contextlib.chdir(model.parent):  # CPLEX copies the path into its files.
        solver = cplex.Cplex(model.name)
    solver.solve()
    if solver.solution.get_status_string() == "optimal":
        solver.solution.write(f"{stem}.sol")
        solver.solution.basis.write(f"{stem}.bas")


def lp_solve(model, stem):
    """It reads no CPLEX LP, so it gets the model as MPS."""
    read = read_model(model)
    for level in (3, 4):
        command = ["lp_solve", "-fmps", f"-S{level}"]
        done = subprocess.run(
            command, input=write_mps(read)[0], capture_output=True, text=True, check=False, timeout=60
        )
        Path(f"{stem}.S{level}").write_text(done.stdout)


def xpress(model, stem):
    with warnings.catch_warnings(action="ignore"):  # It announces its community licence.
        import xpress

        solver = xpress.problem()
    solver.controls.outputlog = 0
    solver.readProb(str(model))
    if solver.optimize()[1] == xpress.SolStatus.OPTIMAL:
        solver.writeSlxSol(f"{stem}.slx", "")
        solver.writeSlxSol(f"{stem}.detail.slx", "sldr")
        solver.writePrtSol(f"{stem}.prt", "")
        solver.writeBasis(f"{stem}.bss", "")
        solver.writeSol(str(stem), "")
        Path(f"{stem}.hdr").unlink()


_NEEDS = {highs: "highspy", glpk: "glpsol", cbc: _CBC, qsopt: "esolver", scip: "pyscipopt"}
_NEEDS |= {gurobi: "gurobipy", cplex: "cplex", lp_solve: "lp_solve", xpress: "xpress"}
_WITH_FIXTURES = tuple(_NEEDS)
_NEEDS |= {ipm: "highspy", pdlp: "highspy", glpk_interior: "glpsol"}
WRITERS = tuple(_NEEDS)


def is_installed(writer):
    return bool(shutil.which(_NEEDS[writer]) or importlib.util.find_spec(_NEEDS[writer]))


def write(writer, model, folder):
    """The files that the solver writes for the model, named MODEL.SOLVER.KIND."""
    stem = f"{model.stem}.{writer.__name__}"
    writer(model, folder / stem)
    return sorted(folder.glob(f"{stem}.*"))


def fixture(name):
    """The model and the committed file of that name."""
    return MODELS[name.split(".")[0]], FIXTURES / name


if __name__ == "__main__":
    for writer in filter(is_installed, _WITH_FIXTURES):
        for model in MODELS.values():
            write(writer, model, FIXTURES)
