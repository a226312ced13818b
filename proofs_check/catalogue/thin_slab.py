"""A witness against Theorems 32 and 33 where A x ≤ b is infeasible. Throughout, η = γ = 1.

The variables are s and y₁ … y_k, and c·x = s. The rows, with the means of their right-hand sides, are

    ±s ≤ N/2,      ±y_j ≤ R,      ±(3/5) y_j + (4/5) s ≤ (3/5) R.

With the mean right-hand side the set is not empty and s has range N, so N is that of Lemma 31. If z_s < 0, then z
is greatest at the bottom of the slab and the path crosses all of it. Each y_j follows the bound on the side to which
z_j points, and that bound has one kink, at s = (5·slanted - 3·flat)/4. So the path has 2 + (kinks in the slab) bases.
"""

from collections.abc import Callable

from flint import arb, fmpq

from btb_exact.solver.interface import ONE, ZERO
from proofs_check.geometry import sampling
from proofs_check.geometry.paths import shadow_path
from proofs_check.geometry.polyhedra import Polyhedron, unit
from proofs_check.rigour.balls import rational_bounds
from proofs_check.trial import Trial

KINKS = 10**5
DIMENSION = KINKS + 1
ROWS = 4 * KINKS + 2
REACH = 1000
EPSILON = fmpq(1, 10**9)


def _least_expected_length(trial: Trial) -> arb:
    """Bound the expected length from below, by summing over j the chance of an event on which kink j is on the path.

    These are independent: z_s < 0; ‖z‖ ≤ 2d (by Markov's inequality); both sides of the slab are beyond ±1; the two
    perturbations of the kink are within 1/2, which puts it within ±1. Also, no perturbation may exceed R/10.
    """
    trial.require("c + εz is greatest at the top of the slab", arb(DIMENSION) ** fmpq(3, 2) * EPSILON * 8 / 3 < 1)
    half = arb(fmpq(1, 2))
    likely = half * half * (half * arb(-1).exp()) ** 2 * (1 - (-half).exp()) ** 2
    return KINKS * (likely - ROWS * arb(-REACH // 10).exp())


def refute(trial: Trial, bound: Callable[..., arb], root: arb, feasible: bool) -> str:
    """Test a bound on the slab. Its logarithm is 0 at N/ε = `root`, and N = 2 would make A x ≤ b feasible."""
    trial.require("ε is small enough", EPSILON <= 1000 * DIMENSION**2)
    _, thickness = rational_bounds(root * EPSILON * (1 + arb(2) ** -160), bits=400)
    thickness = fmpq(2) if feasible else thickness
    widest = arb(2 * ROWS * (REACH + 1))  # Each coordinate is bounded by a row of its own.
    value = bound(ROWS, DIMENSION, mean_width=widest, objective_range=arb(thickness), eta=arb(1), epsilon=arb(EPSILON))
    at = f"d = {DIMENSION}, n = {ROWS}, η = γ = 1, ε = 10⁻⁹, N ≈ {float(arb(thickness)):.4g}"
    trial.at_most(
        "a lower bound on the expected length against the theorem's", _least_expected_length(trial), value, at=at
    )
    return "one family"


def count_kinks(trial: Trial, cost: int, k: int = 4) -> str:
    d = k + 1
    rows, means = [unit(d, 0, -1), unit(d, 0)], [ZERO, ZERO]
    for j in range(1, d):
        for side in (-1, 1):
            rows += [unit(d, j, side), [fmpq(4 * (i == 0) + 3 * side * (i == j), 5) for i in range(d)]]
            means += [fmpq(REACH), fmpq(3 * REACH, 5)]
    slab, crossed = Polyhedron("thin slab", rows, means), 0
    for _ in range(trial.count(30)):
        rhs, z = sampling.perturb(trial.random, means, ONE, ZERO), sampling.on_sphere(trial.random, d)
        z[0] = -abs(z[0])
        if rhs[0] + rhs[1] > 0:
            crossed += 1
            flats = [4 * j - 2 + 2 * (z[j] > 0) for j in range(1, d)]
            inside = sum(-rhs[0] < (5 * rhs[i + 1] - 3 * rhs[i]) / 4 < rhs[1] for i in flats)
            path = shadow_path(slab, rhs, z, unit(d, 0), ZERO, 1 / EPSILON)
            trial.holds("length", len(path.vertices) == 2 + cost * inside, at=path)
    return f"{crossed} nonempty slabs with d = {d}"
