"""Section 4.1: the LP that yields the first basis of Phase I."""

import itertools
import math
from fractions import Fraction

from flint import arb, fmpq
from sympy import Rational, exp, log, sqrt

from btb_exact.lab.bounds import initial_bound
from btb_exact.solver.interface import Instance
from proofs_check.catalogue.loose_bounds import SHRUNK, mean_width_estimate
from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas, stages
from proofs_check.derivation.setting import GENERAL
from proofs_check.geometry import sampling
from proofs_check.geometry.paths import width
from proofs_check.geometry.phase_one import book_instance, initial_lp, random_instance, run_solver
from proofs_check.geometry.polyhedra import Polyhedron, dot
from proofs_check.rigour.balls import Expression
from proofs_check.rigour.symbols import counting, positive, real
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

corner = load_claim("lem:phase0feas", stages.tau, lemmas.CORNER.says(GENERAL, GENERAL.n))


@corner.check(Verdict.SUPPORTED, Method.ENUMERATION, Control("rows of norm 4", norm=4))
def worst_signs(trial: Trial, norm: int = 1) -> str:
    """Every coordinate is at its extreme ±feasTol/2, and a row has equal entries. It may fail on 1/n² of the signs."""
    sizes, counts = trial.choose((16, 100), (4, 9, 16, 25, 100, 400, 2500)), (2, 3, 10)
    for d, n in itertools.product(sizes, counts):
        step, limit = arb(norm) / (2 * arb(d).sqrt()), arb(n).log().sqrt()
        failing = sum(math.comb(d, up) for up in range(d + 1) if not (2 * up - d) * step < limit)
        trial.at_most(f"n = {n}", fmpq(failing, 2**d), fmpq(1, n**2), trivial=failing == 0, at=f"d = {d}")
    return f"all sign patterns for d in {sizes} and n in {counts}"


@corner.check(Verdict.SUPPORTED, Method.SAMPLING, Control("rows of norm 64", norm=64))
def two_opposite_rows(trial: Trial, norm: int = 1) -> str:
    """The rows ±(1, …, 1)/4 in 16 dimensions, under the paper's truncated perturbations, with feasTol = 1."""
    eta, limit = sampling.dyadic(1 / (4 * math.log(18))), arb(2).log().sqrt()

    def centred() -> fmpq:
        while abs(noise := eta * sampling.laplace(trial.random)) >= fmpq(1, 2):
            pass
        return noise

    activities = [sum(centred() for _ in range(16)) * fmpq(norm, 4) for _ in range(trial.count(400))]
    failures = [int(not arb(abs(activity)) < limit) for activity in activities]
    trial.mean_at_most("n = 2, d = 16", failures, fmpq(1, 2), within=(0, 1))
    return f"{len(failures)} samples"


@corner.step(Verdict.PROVED, Method.SYMBOLIC, Control("half the slack", slack=Rational(1, 2)))
def hoeffding_exponent(trial: Trial, slack: Expression = 1) -> str:
    """Hoeffding's inequality gives 1/n² for a row, and so 1/n for all."""
    n, feas_tol = counting("j") + 1, positive("feasTol")
    trial.identity(
        "union bound",
        n * exp(-2 * (slack * feas_tol * sqrt(log(n))) ** 2 / feas_tol**2),
        1 - lemmas.CORNER.says(GENERAL, n),
    )
    return "all n ≥ 2"


@corner.step(Verdict.SUPPORTED, Method.BALLS, Control("τ is feasTol·√ln(n/2)", divisor=2))
def solver_slack(trial: Trial, divisor: int = 1) -> str:
    """The solver's τ is feasTol·√ln n, rounded up by less than a thousandth."""
    for n in (2, 3, 50):
        instance = book_instance([[1]] * n, [1] * n, [1], 0, Fraction(1))
        trial.at_most("τ from below", arb(fmpq(n, divisor)).log(), instance.tau**2)
        trial.at_most("τ from above", instance.tau**2, arb(fmpq(n, divisor)).log() * fmpq(1002, 1000))
    return "n = 2, 3 and 50"


pivots = load_claim("lem:phase0pivots")

EXAMPLE_TOLERANCE = Fraction(1, 2**20)


def example(trial: Trial) -> Instance:
    """Perturb one fixed LP anew. It has 4 rows and 2 columns, and the origin is not feasible."""
    rows, b = [[1, 1], [-1, -2], [1, -1], [-2, 1]], [4, -2, 1, 1]
    return book_instance(rows, b, [1, 2], trial.random.getrandbits(32), EXAMPLE_TOLERANCE)


def mean_initial_rhs(instance: Instance) -> list[fmpq]:
    return [h - noise + instance.feas_tol / 2 for h, noise in zip(instance.initial_rhs, instance.noise, strict=True)]


@pivots.check(Verdict.VACUOUS, Method.PATHS, SHRUNK)
def explicit_bound(trial: Trial, divisor: int = 1) -> str:
    """The solver's initial stage against the bound, which exceeds the number of bases."""
    instances = [example(trial) for _ in range(trial.count(20))]
    lp = initial_lp(instances[0])
    bound = initial_bound(
        4,
        2,
        mean_width=mean_width_estimate(trial, map(initial_lp, instances)),
        objective_range=width(lp, mean_initial_rhs(instances[0]), [fmpq(1)] * 2),
        feas_tol=EXAMPLE_TOLERANCE,
    )
    lengths = [len(run_solver(instance).bases["initial"]) for instance in instances]
    trial.mean_at_most("n = 4, d = 2", lengths, bound / divisor, within=(0, lp.n))
    return f"{len(lengths)} runs; M is a sample mean"


@pivots.step(Verdict.SUPPORTED, Method.ENUMERATION, Control("τ alone in place of τ + feasTol/2", halves=0))
def objective_range(trial: Trial, halves: int = 1) -> str:
    """N ≤ (τ + feasTol/2)·‖1·T⁻¹‖₁ for every admissible T, where τ = feasTol·√ln n."""
    for _ in range(count := trial.count(25)):
        instance = random_instance(trial.random)
        lp = Polyhedron("initial-basis LP", initial_lp(instance).rows, mean_initial_rhs(instance))
        ones = [fmpq(1)] * lp.d
        spread = width(lp, lp.b, ones)
        for basis in lp.inverses:
            if min(weights := lp.multipliers(basis, ones)) >= 0:
                allowed = (instance.tau + halves * instance.feas_tol / 2) * dot(weights, [fmpq(1)] * lp.d)
                trial.at_most("N, in units of feasTol", spread / instance.feas_tol, allowed / instance.feas_tol, at=lp)
    return f"every basis of {count} small degenerate LPs"


scale_free = load_claim("remark-5")


@scale_free.check(Verdict.PROVED, Method.SYMBOLIC, Control("a slack of √ln n that ignores feasTol", power=0))
def right_hand_side(trial: Trial, power: int = 1) -> str:
    """In units of η the right-hand side holds neither feasTol nor b, and widths scale with it. c does not occur."""
    feas_tol, log_n, log_size = positive("feasTol ln_n ln_size")
    b, noise = real("b noise")
    eta, gamma = feas_tol / (4 * log_size), 2 * log_size
    row = feas_tol**power * sqrt(log_n) + (b + eta * (gamma + noise)) - b
    trial.identity("rows", row / eta, 4 * log_size * sqrt(log_n) + gamma + noise)
    trial.identity("bounds", (eta * (gamma + noise) - feas_tol / 2) / eta, noise)
    return "all n, d, b and feasTol"
