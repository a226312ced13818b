"""Theorems 32 to 34: the bounds on the expected length of a shadow path."""

import itertools
from collections.abc import Callable

from flint import arb, fmpq

from btb_exact.lab.bounds import fixed_range_bound, shadow_bound
from btb_exact.solver.interface import ONE, ZERO
from proofs_check.catalogue import thin_slab
from proofs_check.catalogue.constants import MAIN
from proofs_check.catalogue.loose_bounds import SHRUNK, mean_width_estimate
from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.formulas import parts
from proofs_check.derivation.setting import GENERAL
from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import shadow_path, width
from proofs_check.geometry.polyhedra import Polyhedron, Vector, unit
from proofs_check.rigour.balls import enclose
from proofs_check.tex import PATH_LENGTH, WITH_OMEGA
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict


def technical_bound(n: int, d: int, *, mean_width: arb, objective_range: arb, eta: arb, epsilon: arb) -> arb:
    """Evaluate the bound of Theorem 32 for a 1-exponential z, whose mean norm is d."""
    stated, omega = parts(lemmas.TECHNICAL.says(GENERAL)), sampling.good_slack(eta, n, d)
    root = (d * mean_width * d / omega * (d * objective_range / (omega * epsilon)).log()).sqrt()
    return enclose(stated.constant) + enclose(stated.factor) * root


def on_polygons(trial: Trial, bound: Callable[..., arb], draw: Callable[[], Vector], divisor: int) -> str:
    """Test a bound on paths from z to c + z/64 on a near-circular polygon, where they are longest."""
    shape, c, epsilon, count = families.polygon(48), unit(2, 0), fmpq(1, 64), trial.count(12)
    for eta in (fmpq(1, 2**4), fmpq(1, 2**12)):
        samples = [sampling.perturb(trial.random, shape.b, eta) for _ in range(count)]
        lengths = [len(shadow_path(shape, rhs, draw(), c, ZERO, 1 / epsilon).vertices) for rhs in samples]
        mean_width = mean_width_estimate(trial, (Polyhedron(shape.name, shape.rows, rhs) for rhs in samples[:4]))
        spread = arb(width(shape, [entry + sampling.GAMMA * eta for entry in shape.b], c))
        value = bound(
            shape.n, 2, mean_width=arb(mean_width), objective_range=spread, eta=arb(eta), epsilon=arb(epsilon)
        )
        trial.mean_at_most(f"{shape.name}, η = {eta}", lengths, value / divisor, within=(0, shape.n))
    return f"{count} paths for each η; M is a sample mean"


_FEASIBLE_SLAB = Control("A x ≤ b is feasible", feasible=True)

technical = load_claim("thm:bound_p_slack-epoch", PATH_LENGTH, lemmas.TECHNICAL.says(WITH_OMEGA))


@technical.check(Verdict.REFUTED, Method.BALLS, _FEASIBLE_SLAB)
def slab_for_general_z(trial: Trial, feasible: bool = False) -> str:
    """The thin slab of Theorem 33, with a 1-exponential z and N chosen for this logarithm."""
    n, d = thin_slab.ROWS, thin_slab.DIMENSION
    return thin_slab.refute(trial, technical_bound, sampling.good_slack(ONE, n, d) / d, feasible)


@technical.correction(Verdict.VACUOUS, Method.SAMPLING, SHRUNK)
def polygons_for_general_z(trial: Trial, divisor: int = 1) -> str:
    """Exact paths against the bound, which exceeds the number of bases."""
    return on_polygons(trial, technical_bound, lambda: sampling.exponential(trial.random, 2), divisor)


@technical.step(Verdict.SUPPORTED, Method.PATHS, Control("z·x rises too", sign=-1))
def monotone(trial: Trial, sign: int = 1) -> str:
    """Along a path c·x rises and z·x falls, so that each leg uses only a part of the range and of the width."""
    for _ in range(count := trial.count(40)):
        shape = families.any_family(trial.random)
        z, c = (sampling.exponential(trial.random, shape.d) for _ in range(2))
        path = shadow_path(shape, sampling.perturb(trial.random, shape.b), z, c, ZERO, fmpq(64))
        for here, there in path.edges:
            trial.holds("edge", there.c_value > here.c_value and sign * (here.z_value - there.z_value) > 0, at=path)
    return f"{count} paths on 7 families"


main = load_claim("cor:easytouse", PATH_LENGTH, lemmas.MAIN.says(GENERAL))


@main.check(Verdict.REFUTED, Method.BALLS, _FEASIBLE_SLAB)
def slab(trial: Trial, feasible: bool = False) -> str:
    """Take η = γ = 1 and ε = 10⁻⁹, and maximise s. With their mean right-hand sides, the rows are |s| ≤ N/2, |y| ≤ 1000
    and 0.6|y| + 0.8s ≤ 600, for each of 10⁵ variables y. A tiny N puts the logarithm just above 0, and so the bound
    just above 102.

    The bound on each y has a kink near s = 0, and each kink inside the perturbed slab costs a pivot. That makes at
    least 130 bases on average.
    """
    n, d = thin_slab.ROWS, thin_slab.DIMENSION
    return thin_slab.refute(
        trial, shadow_bound, 1 / (int(MAIN.argument.as_coeff_Mul()[0]) * d**3 * arb(n).log() ** 2), feasible
    )


@main.step(Verdict.SUPPORTED, Method.PATHS, Control("kinks cost no pivot", cost=0))
def kinks_cost_pivots(trial: Trial, cost: int = 1) -> str:
    """On small slabs of the same kind, the engine's path has two bases more than there are kinks inside the slab."""
    return thin_slab.count_kinks(trial, cost)


@main.correction(Verdict.VACUOUS, Method.SAMPLING, SHRUNK)
def polygons(trial: Trial, divisor: int = 1) -> str:
    """Exact paths against the bound, which exceeds the number of bases."""
    return on_polygons(trial, shadow_bound, lambda: sampling.on_sphere(trial.random, 2), divisor)


fixed_range = load_claim("thm:TODO", PATH_LENGTH, lemmas.FIXED_RANGE.says(GENERAL))


def _with_range(shape: Polyhedron) -> Polyhedron:
    rows = [*shape.rows, unit(shape.d, shape.d - 1, -1), unit(shape.d, shape.d - 1)]
    return Polyhedron(shape.name, rows, [*shape.b, ZERO, fmpq(1, 2)])


@fixed_range.check(Verdict.VACUOUS, Method.SAMPLING, SHRUNK)
def cut_polygon(trial: Trial, divisor: int = 1) -> str:
    """Exact paths against the bound, which exceeds the number of bases."""
    shape, eta, epsilon = _with_range(families.polygon(48)), fmpq(1, 2**12), fmpq(1, 64)
    samples = [sampling.perturb(trial.random, shape.b, eta) for _ in range(trial.count(12))]
    paths = [
        shadow_path(
            shape, [*rhs[:-2], *shape.b[-2:]], sampling.on_sphere(trial.random, 2), unit(2, 1), ZERO, 1 / epsilon
        )
        for rhs in samples
    ]
    mean_width = mean_width_estimate(trial, (Polyhedron(shape.name, shape.rows, rhs) for rhs in samples[:4]))
    bound = fixed_range_bound(
        shape.n - 2, 2, mean_width=mean_width, fixed_range=shape.b[-1], gamma=sampling.GAMMA, eta=eta, epsilon=epsilon
    )
    trial.mean_at_most(shape.name, [len(path.vertices) for path in paths], bound / divisor, within=(0, shape.n))
    return f"{len(paths)} paths; M is a sample mean"


@fixed_range.step(Verdict.SUPPORTED, Method.PATHS, Control("c is any direction", tilted=True))
def two_extra_bases(trial: Trial, tilted: bool = False) -> str:
    """Each fixed facet holds at most one basis of the path. The others lie on the path for the wider range of x_d."""
    shapes = [_with_range(shape) for shape in (families.polygon(24), families.cut_box(trial.random, 3, 4))]
    for shape, sign in itertools.product(shapes * (count := trial.count(10)), (1, -1)):
        theta, fixed = sampling.on_sphere(trial.random, shape.d), {shape.n - 2, shape.n - 1}
        c = sampling.on_sphere(trial.random, shape.d) if tilted else unit(shape.d, shape.d - 1, sign)
        rhs = sampling.perturb(trial.random, shape.b[:-2])
        path, wider = (
            shadow_path(shape, [*rhs, *(bound + margin for bound in shape.b[-2:])], theta, c, ZERO, fmpq(64))
            for margin in (ZERO, fmpq(1, 16))
        )
        bases = {vertex.basis for vertex in path.vertices}
        trial.holds("one basis a facet", all(sum(row in basis for basis in bases) <= 1 for row in fixed), at=path)
        inner = {basis for basis in bases if not basis & fixed}
        trial.holds("the others are shared", inner <= {vertex.basis for vertex in wider.vertices}, at=path)
    return f"{4 * count} paths, with d = 2 and 3"
