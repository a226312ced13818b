"""Section 4.2: the faces of the Phase I LP, the hand-over to Phase II, and Theorem 11."""

import functools

from flint import arb, fmpq
from sympy import Rational, log

from btb_exact.lab.bounds import gamma_and_eta, phase1_bound
from btb_exact.solver.interface import Instance
from proofs_check.catalogue.initial_basis import EXAMPLE_TOLERANCE, example
from proofs_check.catalogue.loose_bounds import SHRUNK, mean_width_estimate
from proofs_check.catalogue.thresholds import inverse_threshold
from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL
from proofs_check.geometry import sampling
from proofs_check.geometry.families import shrink_to_unit
from proofs_check.geometry.paths import maximum, width
from proofs_check.geometry.phase_one import (
    FAR,
    initial_lp,
    literal_phase_one,
    perturbed_lp,
    phase_one_lp,
    random_instance,
    run_solver,
    s_range,
)
from proofs_check.geometry.polyhedra import Polyhedron, Vector, dot, unit, vector
from proofs_check.rigour.balls import Expression, rational_bounds, singular_range
from proofs_check.rigour.symbols import positive, real
from proofs_check.tex import term
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

activity, x, b, b_hat, zero_hat = real("Ax x b b_hat zero_hat")
tau, top, feas_tol = positive("tau U feasTol")


def _slacks(s: Expression, sign: int = 1) -> tuple[Expression, Expression]:
    """Return the slacks of one row and of one bound of the Phase I LP."""
    return b_hat - activity - sign * (b - tau) / top * s, x - zero_hat - feas_tol / (2 * top) * s


top_face = load_claim("phase-one-top-face")


@top_face.check(Verdict.PROVED, Method.SYMBOLIC, Control("the minus sign of Lemma 6", sign=-1))
def substitute_top(trial: Trial, sign: int = 1) -> str:
    """Each row and each bound has the same slack in both."""
    row, bound = _slacks(top, sign)
    trial.identity("rows", row, tau + (b_hat - b) - activity)
    trial.identity("bounds", bound, x - (zero_hat + feas_tol / 2))
    return "all LPs with b ≠ 0"


bottom_face = load_claim("lem:feasibility")


@bottom_face.check(Verdict.PROVED, Method.SYMBOLIC, Control("the face s = ‖b‖∞/2", s=top / 2))
def substitute_zero(trial: Trial, s: Expression = 0) -> str:
    """Each row and each bound has the same slack in both."""
    row, bound = _slacks(s)
    trial.identity("rows", row, b_hat - activity)
    trial.identity("bounds", bound, x - zero_hat)
    return "all LPs with b ≠ 0"


def _is_optimal(lp: Polyhedron, basis: frozenset[int], objective: Vector) -> bool:
    """Decide optimality by enumeration, and so independently of the engine."""
    return basis in lp.feasible_bases(lp.b) and min(lp.multipliers(basis, objective)) >= 0


hand_over = load_claim("lem:phasetransition")


@hand_over.check(Verdict.SUPPORTED, Method.ENUMERATION, Control("x minimises θ̄·(x, 0)", sign=-1))
def optimal_on_the_face(trial: Trial, sign: int = 1) -> str:
    """Solve the Phase I LP for a large and a small ε. Wherever s = 0, enumerate the perturbed LP's bases."""
    met = 0
    for _ in range(trial.count(30)):
        instance = random_instance(trial.random, feasible=True)
        lp, face = phase_one_lp(instance), perturbed_lp(instance)
        for inverse in (fmpq(1), FAR):
            optimum = maximum(lp, lp.b, [*instance.theta, instance.theta_bar[-1] - inverse])
            if optimum is not None and face.n in optimum.basis:
                met += 1
                objective = [sign * entry for entry in instance.theta]
                trial.holds("optimal basis", _is_optimal(face, optimum.basis - {face.n}, objective), at=lp)
    return f"{met} optima with s = 0, of small degenerate LPs"


enlarged = load_claim("definition-10")


def enlarge(trial: Trial, instance: Instance, outwards: int = 1) -> Polyhedron:
    lp, form = phase_one_lp(instance), instance.form
    gamma, eta = (rational_bounds(value)[1] for value in gamma_and_eta(form.matrix.height, lp.d - 1, instance.feas_tol))
    return Polyhedron(lp.name, lp.rows, [*lp.b[:-2], *sampling.perturb(trial.random, lp.b[-2:], eta, outwards * gamma)])


@enlarged.check(Verdict.SUPPORTED, Method.PATHS, Control("the bounds move inwards", outwards=-1))
def no_narrower(trial: Trial, outwards: int = 1) -> str:
    """Exact widths of both sets in a random direction."""
    for _ in range(count := trial.count(20)):
        instance = random_instance(trial.random, feasible=True)
        lp, larger = phase_one_lp(instance), enlarge(trial, instance, outwards)
        if all(outwards * (moved - bound) >= 0 for moved, bound in zip(larger.b, lp.b, strict=True)):
            direction = sampling.on_sphere(trial.random, lp.d)
            trial.at_most("width", width(lp, lp.b, direction), width(lp, larger.b, direction), at=lp)
    return f"{count} small degenerate LPs"


theorem = load_claim("thm:phaseI")


@theorem.check(Verdict.VACUOUS, Method.PATHS, SHRUNK)
def explicit_bound(trial: Trial, divisor: int = 1) -> str:
    """The solver's Phase I against the explicit bound in the proof, which exceeds the number of bases."""
    instances = [example(trial) for _ in range(trial.count(20))]
    faces = (face(instance) for instance in instances[:1] for face in (initial_lp, perturbed_lp))
    bound = phase1_bound(
        4,
        2,
        mean_width=mean_width_estimate(trial, (enlarge(trial, instance) for instance in instances)),
        s_range=s_range(instances[0]),
        feas_tol=EXAMPLE_TOLERANCE,
        epsilon=1 / functools.reduce(arb.max, map(inverse_threshold, faces)),
    )
    lengths = [len(run_solver(instance).bases["phase1"]) + 1 for instance in instances]
    trial.mean_at_most("n = 4, d = 2", lengths, bound / divisor, within=(0, phase_one_lp(instances[0]).most_vertices))
    return f"{len(lengths)} runs; ℳ is a sample mean"


@theorem.step(Verdict.SUPPORTED, Method.ENUMERATION, Control("Phase I ends at the minimum of θ", sign=-1))
def start_and_end(trial: Trial, sign: int = 1) -> str:
    """Items 1 and 4. Also, the solver's Phase I visits the bases of the paper's LP in d + 1 variables."""
    for _ in range(count := trial.count(30)):
        instance = random_instance(trial.random, feasible=True)
        bases, first, last = run_solver(instance).bases, initial_lp(instance), perturbed_lp(instance)
        trial.holds("item 1", bases["initial"][0] in first.feasible_bases(first.b), at=first)
        trial.holds("same bases", bases["phase1"] == literal_phase_one(instance, instance.theta), at=last)
        trial.holds("item 4", _is_optimal(last, bases["phase1"][-1], [sign * t for t in instance.theta]), at=last)
    return f"{count} small degenerate LPs"


row_norms = load_claim("phase-one-row-norms")


_SHARP_NORM = lemmas.SHARP_PHASE_ONE_NORM.says(GENERAL)


@row_norms.check(Verdict.PROVED, Method.BALLS, Control("a norm of at most 2", norm=2))
def extreme_entries(trial: Trial, norm: Expression = _SHARP_NORM) -> str:
    """The entry of s is linear in b/‖b‖∞ ∈ [-1, 1] and τ/‖b‖∞ ∈ [0, 1], so it is extreme at a corner."""
    for scaled_b in (-1, 1):
        for scaled_tau in (0, 1):
            trial.at_most("rows of A, squared", 1 + (scaled_b - scaled_tau) ** 2, norm**2)
    trial.at_most("bounds, squared", 1 + Rational(1, 4) / log(2), norm**2)
    trial.at_most("the printed norm", norm, lemmas.PHASE_ONE_NORM.says(GENERAL))
    return "all LPs that meet the hypotheses"


def _through_kappa(d: Expression, kappa: Expression, power: int) -> Expression:
    """Return the printed bound d²κ if `power` is 1, and the corrected dκ² if it is 2."""
    return d ** (3 - power) * kappa**power


condition = load_claim(
    "inverse-by-condition-number",
    _through_kappa(GENERAL.d, term("κ"), power=1),
    corrected=[_through_kappa(GENERAL.d, term("κ"), power=2)],
)


def _inverse_norms(trial: Trial, rows: list[list[fmpq]], power: int) -> None:
    d = len(rows[0])
    stacked = Polyhedron("A stacked on -I", [*rows, *(unit(d, j, -1) for j in range(d))], [])
    ranges = [singular_range(stacked.submatrix(basis)) for basis in stacked.inverses]
    kappa = functools.reduce(arb.max, (greatest / least for least, greatest in ranges))
    for basis in stacked.inverses:
        weights = stacked.multipliers(basis, [fmpq(1)] * d)
        norm = dot([abs(weight) for weight in weights], [fmpq(1)] * d)
        trial.at_most(f"‖1·T⁻¹‖₁, d = {d}", norm, _through_kappa(d, kappa, power), at=stacked)


@condition.check(Verdict.REFUTED, Method.BALLS, Control("the bound dκ²", power=2))
def short_rows(trial: Trial, power: int = 1) -> str:
    """Two short, nearly opposite rows."""
    _inverse_norms(trial, [vector("1/1000", "-1/1000"), vector("-999/1000000", "1/1000")], power)
    return "one matrix"


@condition.correction(Verdict.SUPPORTED, Method.ENUMERATION, Control("the printed bound d²κ", power=1))
def square_of_kappa(trial: Trial, power: int = 2) -> str:
    """Every basis of matrices with short and nearly opposite rows, with singular values in balls."""
    for _ in range(count := trial.count(12)):
        d, scale = trial.random.randint(2, 3), 10 ** trial.random.randint(1, 4)
        first, second = (sampling.on_sphere(trial.random, d) for _ in range(2))
        opposite = [small / 1000 - entry for entry, small in zip(first, second, strict=True)]
        _inverse_norms(trial, [[entry / scale for entry in shrink_to_unit(row)] for row in (first, opposite)], power)
    return f"{count} matrices with d = 2 or 3"
