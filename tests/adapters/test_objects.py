"""highspy, optlang and cobrapy, and what all model objects share."""

import inspect
import subprocess
import sys
from fractions import Fraction as F
from importlib.resources import files

import highspy
import pytest

from btb_exact import solve
from btb_exact.adapters.objects import translate
from btb_exact.auditing import audit
from btb_exact.solver.options import Options
from tests.adapters.problems import SEEDS, in_highs, left_side, number, objective, random_model
from tests.support import EXAMPLES


def test_the_public_solve_takes_every_option_of_the_solver():
    defaults = {name: parameter.default for name, parameter in inspect.signature(solve).parameters.items()}
    assert vars(Options()).items() <= defaults.items()


def test_solving_a_file_imports_no_tool():
    path = str(EXAMPLES / "workshop.mps")
    program = f"import sys, btb_exact; btb_exact.solve({path!r}, start='highs'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert {"pulp", "pyomo", "cvxpy", "optlang", "cobra", "btb_exact.adapters.translation"}.isdisjoint(loaded)


def test_what_is_no_model_is_refused():
    with pytest.raises(TypeError, match="dict is not a model"):
        solve({})
    with pytest.raises(TypeError, match="HighsOptions is not a model"):
        solve(highspy.HighsOptions())
    with pytest.raises(ValueError, match="floats must be one of"):
        solve(random_model(0), floats="round")


@pytest.mark.parametrize("seed", SEEDS)
def test_highspy_models_read_back_and_their_answers_pass(seed):
    model = random_model(seed)
    highs = in_highs(model)
    assert translate(highs, "decimal").model == model
    highs.run()  # This also turns the matrix round.
    assert {translate(form, "decimal").model == model for form in (highs, highs.getLp(), highs.getModel())} == {True}
    assert audit(highs).valid


def test_highspy_names_floats_and_other_content():
    highs = highspy.Highs()
    highs.silent()
    x, y = highs.addVariable(0.1, 1, 1), highs.addVariable(0, 1, 1, name="c0")
    highs.addConstr(x + y <= 5)
    assert solve(highs).primal == {"c0_": F(1, 10), "c0": 0}
    assert solve(highs, floats="binary").objective == F(0.1)
    with pytest.raises(ValueError, match=r"lower bound of variable 'c0_' is the float 0\.1"):
        solve(highs, floats="reject")
    highs.changeColIntegrality(1, highspy.HighsVarType.kInteger)
    with pytest.warns(UserWarning, match="integrality of 1 of 2"):
        solve(highs)
    highs.changeColIntegrality(1, highspy.HighsVarType.kSemiContinuous)
    with pytest.raises(ValueError, match="semi-continuous variable 'c0'"):
        solve(highs)
    highs.passHessian(2, 1, highspy.HessianFormat.kTriangular, [0, 1, 1], [0], [2.0])
    with pytest.raises(ValueError, match="quadratic objective"):
        solve(highs)


def in_optlang(interface, model):
    x = [interface.Variable(c.name, lb=number(c.lower), ub=number(c.upper)) for c in model.columns]
    built = interface.Model()
    built.add(x)
    for row in model.rows:
        built.add(interface.Constraint(left_side(row, x), lb=number(row.lower), ub=number(row.upper), name=row.name))
    built.objective = interface.Objective(objective(model, x), direction="max" if model.maximize else "min")
    return built


@pytest.mark.parametrize("seed", SEEDS)
def test_optlang_models_read_back_and_their_answers_pass(seed):
    model, glpk = random_model(seed), pytest.importorskip("optlang.glpk_interface")
    built = in_optlang(glpk, model)
    assert translate(built, "decimal").model == model
    built.optimize()
    assert audit(built).valid


def test_optlang_changes_in_place_and_nonlinear_terms():
    glpk = pytest.importorskip("optlang.glpk_interface")
    built = in_optlang(glpk, model := random_model(0))
    x = built.variables
    built.objective.set_linear_coefficients({x[0]: 0.1 + 0.2})
    built.constraints[0].set_linear_coefficients({x[1]: 1 / 3})
    read = translate(built, "binary").model
    assert (read.columns[0].cost, read.rows[0].coefficients[1]) == (F(0.1 + 0.2), F(1 / 3))
    assert read.constant == F(float(model.constant))

    built = in_optlang(glpk, model)
    built.remove(built.variables[0])
    built.update()
    built.add(glpk.Variable("x0"))  # Another variable, which has no cost.
    assert [column.cost for column in translate(built, "decimal").model.columns] == [
        *(column.cost for column in model.columns[1:]),
        0,
    ]

    general = pytest.importorskip("optlang.interface")
    built, y = general.Model(), general.Variable("y", lb=0)
    built.add(general.Constraint(y / 3, ub=1, name="third"))
    built.objective = general.Objective(y)
    assert solve(built).objective == 3
    built.objective = general.Objective(y * (y + 1))
    with pytest.raises(ValueError, match=r"nonlinear term 'y\*\*2' in the objective"):
        solve(built)


def shipped(name, monkeypatch):
    cobra = pytest.importorskip("cobra")
    monkeypatch.setattr(cobra.Configuration(), "solver", "glpk")  # It prefers solvers whose free licences limit size.
    return cobra.io.read_sbml_model(str(files("cobra") / "data" / f"{name}.xml.gz"))


def test_a_genome_scale_model_agrees_with_its_own_solver(monkeypatch):
    model = shipped("iJO1366", monkeypatch)
    result = solve(model, start="highs", tolerance_certificate=False)
    assert float(result.objective) == pytest.approx(model.slim_optimize(), abs=model.tolerance)


def test_cobrapy_reactions_stand_for_net_fluxes(monkeypatch):
    model = shipped("textbook", monkeypatch)
    result, reference = solve(model, start="highs"), model.optimize()
    assert result.primal["EX_glc__D_e"] == -10
    assert {name: float(flux) for name, flux in result.primal.items()} == pytest.approx(
        dict(reference.fluxes), abs=1e-6
    )
    assert audit(model).valid

    # A limit on total flux counts both directions, so these reactions cannot be merged.
    limited = [model.reactions.PGK, model.reactions.PFK]
    total = sum(reaction.forward_variable + reaction.reverse_variable for reaction in limited)
    model.add_cons_vars(model.problem.Constraint(total, ub=12, name="enzyme"))
    result, reference = solve(model, start="highs"), model.optimize()
    assert float(result.objective) == pytest.approx(reference.objective_value)
    assert result.primal["PGK"] < 0
    assert abs(result.primal["PGK"]) + abs(result.primal["PFK"]) == 12
    assert audit(model).valid
