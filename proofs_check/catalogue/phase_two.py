"""Sections 3 and 4.3: what a shadow path is, what Phase II returns, and its explicit bound."""

from collections.abc import Mapping

from flint import fmpq
from sympy import E, log, sqrt

from btb_exact.lab.bounds import phase2_bound
from btb_exact.solver.interface import Instance
from proofs_check.catalogue.constants import MAIN, SLACK_DIVISOR, UNROUNDED_NINE
from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.formulas import RootLog, on_symbols, parts
from proofs_check.derivation.setting import GENERAL, Setting
from proofs_check.derivation.stages import columns, feas_tol, opt_tol, rows
from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import shadow_path
from proofs_check.geometry.phase_one import perturbed_lp, random_instance, run_solver
from proofs_check.geometry.polyhedra import Vector, dot
from proofs_check.rigour.balls import Expression
from proofs_check.rigour.inequalities import Ln
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

characterisation = load_claim("shadow-path-characterisation")


@characterisation.check(Verdict.SUPPORTED, Method.ENUMERATION, Control("no perturbation", eta=fmpq(0)))
def pivots_against_enumeration(trial: Trial, eta: fmpq = sampling.ETA) -> str:
    """The engine's path against a search through all bases."""
    shapes = [*families.degenerate(), families.fan(5), families.klee_minty(3)]
    for shape in shapes * (count := trial.count(8)):
        z, c = (sampling.exponential(trial.random, shape.d) for _ in range(2))
        path = shadow_path(shape, sampling.perturb(trial.random, shape.b, eta), z, c, fmpq(0), fmpq(8))
        enumerated = shape.shadow_bases(path.rhs, z, c, path.t1, path.t2)
        trial.holds(shape.name, [vertex.basis for vertex in path.vertices] == enumerated, at=path)
    return f"{count} perturbations of each of {len(shapes)} degenerate or thin polyhedra"


def _phase_two_output(instance: Instance) -> tuple[Vector, Vector]:
    """The paper's x* and y*, recomputed from the basis at which the solver's Phase II ends."""
    run, lp = run_solver(instance), perturbed_lp(instance)
    basis = run.bases["phase2"][-1]
    multipliers = dict(zip(sorted(basis), lp.multipliers(basis, run.ending.segment.end.objective), strict=True))
    return lp.point(basis, lp.b), [multipliers.get(i, fmpq(0)) for i in range(instance.form.matrix.height)]


primal = load_claim("eq:apx-feas")


@primal.check(Verdict.SUPPORTED, Method.EXACT, Control("half of feasTol", divisor=2))
def violations(trial: Trial, divisor: int = 1) -> str:
    """The exact violations of the solver's answers, in units of feasTol."""
    for _ in range(count := trial.count(40)):
        instance = random_instance(trial.random, feasible=True)
        x, _ = _phase_two_output(instance)
        lp = perturbed_lp(instance)
        worst = max(dot(row, x) - bound for row, bound in zip(lp.rows, instance.form.data.rhs, strict=True))
        trial.at_most("violation", worst / instance.feas_tol, fmpq(1, divisor), at=lp)
    return f"{count} small degenerate LPs"


dual = load_claim("eq:apx-opt")


@dual.check(Verdict.SUPPORTED, Method.EXACT, Control("half of optTol", divisor=2))
def complementarity(trial: Trial, divisor: int = 1) -> str:
    """The exact dual conditions at the solver's answers, in units of optTol."""
    for _ in range(count := trial.count(40)):
        instance = random_instance(trial.random, feasible=True)
        x, y = _phase_two_output(instance)
        lp, form = perturbed_lp(instance), instance.form
        matrix = lp.rows[: len(y)]
        for weight, row, bound in zip(y, matrix, form.b, strict=True):
            trial.holds("rows", weight == 0 or (weight > 0 and dot(row, x) >= bound), at=lp)
        for j, cost in enumerate(form.c):
            excess = (dot(y, [row[j] for row in matrix]) - cost) / instance.opt_tol
            trial.at_most("dual violation", -excess, fmpq(1, divisor), at=lp)
            if x[j] > 0:
                trial.at_most("reduced cost of a positive column", excess, fmpq(1, divisor), at=lp)
    return f"{count} small degenerate LPs"


_PRINTED, _CORRECTED = {"outer": 316, "inner": 6742}, {"outer": 632, "inner": 26968}
_RADICAND = columns**3 * Ln(rows + columns) ** 2 * GENERAL.width / feas_tol
_ARGUMENT = columns**3 * GENERAL.spread * Ln(rows + columns) ** 3 / (opt_tol * feas_tol)


def _explicit_bound(outer: int, inner: int) -> Expression:
    return MAIN.constant + outer * RootLog(_RADICAND, inner * _ARGUMENT)


explicit = load_claim("phase-two-constants", _explicit_bound(**_PRINTED), corrected=[_explicit_bound(**_CORRECTED)])


def measured_formula(corrected: bool) -> Expression:
    """The Phase II bound of `btb measure`."""
    arguments = {"mean_width": GENERAL.width, "objective_range": GENERAL.spread, "corrected": corrected}
    return on_symbols(phase2_bound, rows, columns, **arguments, feas_tol=feas_tol, opt_tol=opt_tol)


def _constants(bound: Expression) -> tuple[Expression, Expression]:
    """The factor before the root and the one in the logarithm, once the bound is scaled to begin with 102."""
    found = parts(bound)
    factor = (found.factor / found.constant * MAIN.constant).cancel()
    return factor * sqrt(found.radicand / _RADICAND), found.argument / _ARGUMENT


def _substitute(trial: Trial, outer: int, inner: int) -> str:
    s = lemmas.PERTURBATIONS.says(Setting(n=rows + columns, epsilon=opt_tol), feas_tol)
    factor, argument = _constants(lemmas.MAIN.says(s))
    trial.at_most("factor", factor, outer)
    trial.at_most("constant in the logarithm", argument, inner)
    return "all values of the parameters"


@explicit.check(Verdict.REFUTED, Method.SYMBOLIC, Control("the corrected constants", constants=_CORRECTED))
def printed_constants(trial: Trial, constants: Mapping[str, int] = _PRINTED) -> str:
    """Substitute, and cancel the parameters."""
    return _substitute(trial, **constants)


@explicit.correction(Verdict.PROVED, Method.SYMBOLIC, Control("the printed constants", constants=_PRINTED))
def corrected_constants(trial: Trial, constants: Mapping[str, int] = _CORRECTED) -> str:
    """Substitute, and cancel the parameters."""
    return _substitute(trial, **constants)


@explicit.step(Verdict.PROVED, Method.SYMBOLIC, Control("the corrected formula", corrected=True))
def as_measured(trial: Trial, corrected: bool = False) -> str:
    """What `btb measure` gives as the printed bound has the printed constants."""
    for got, printed in zip(_constants(measured_formula(corrected)), _PRINTED.values(), strict=True):
        trial.identity("constant", got, printed)
    return "two constants"


@explicit.step(Verdict.PROVED, Method.BALLS, Control("the paper's ω", factor=1))
def with_sharp_slack(trial: Trial, factor: int = 4) -> str:
    """The sharp form of Lemma 12 allows four times the paper's ω, as Theorem 15's entry shows. Then the printed
    constants come out, and t' is still at most 1/ε."""
    divisor = SLACK_DIVISOR / factor
    trial.at_most("factor", UNROUNDED_NINE * sqrt(4 * divisor), _PRINTED["outer"])
    trial.at_most("constant in the logarithm", 2 * E * 4 * divisor, _PRINTED["inner"])
    trial.at_most("t' against 1/ε, for n = 2", 1000 / (2 * E * log(2)), 2 * divisor * log(2))
    return "three constants"
