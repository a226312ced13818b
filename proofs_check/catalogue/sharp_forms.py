"""Lemma 13, Theorem 15 and Lemma 23 in sharp forms, on families that come within a factor of 10 of them.

Let κ be the factor in the sharp form of Lemma 12, and p the probability of feasibility given the basic rows. A basis
is feasible with a small slack with probability at most κ·E[p ln(1/p)]. Jensen's inequality gives the sharp Lemma 13.
The tangent p ln(1/p) <= p ln C + 1/(eC), summed over all C bases, gives the sharp Theorem 15.
"""

from flint import arb, fmpq
from sympy import log

from btb_exact.solver.interface import ONE, ZERO
from proofs_check.catalogue import counting, slacks
from proofs_check.claims import Control, Method
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import Setting
from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import shadow_path
from proofs_check.geometry.polyhedra import Polyhedron, vector
from proofs_check.rigour import laplace
from proofs_check.rigour.balls import enclose, rational_bounds, symbolic
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

_TENTH = Control("a tenth of the sharp bound", divisor=10)


@slacks.basic_point.check(Verdict.SUPPORTED, Method.BALLS, _TENTH)
def sharp_on_a_line(trial: Trial, divisor: int = 1) -> str:
    """The sharp bound is κ·ln(1/Pr[feasible]) with κ = exp(ω/(η ln 2)) - 1, and it implies the printed one.

    The check integrates rigorously for d = 1, with b = 0 and rows that repeat the basic row or face it.
    """
    for repeats, facing in trial.choose(((1, 0), (9, 0), (0, 1), (4, 4)), ((1, 0), (9, 0), (0, 1), (4, 4), (99, 0))):
        others, w = {(1, ZERO): repeats, (-1, ZERO): facing}, fmpq(1, 64)
        feasible, clear = (laplace.clearance_on_line(others, width) for width in (ZERO, w))
        bound = slacks.sharp_factor(w) * -feasible.log() / divisor
        trial.at_most(f"sharp form, n = {1 + repeats + facing}, {facing} facing", 1 - clear / feasible, bound)
    return "n from 2 to 10 or more, and ω = η/64"


def _few_are_bad(
    trial: Trial, shape: Polyhedron, counts: list[tuple[int, int]], w: fmpq, lost: arb, divisor: int, most: int
) -> None:
    """Check that E[bad] <= (κ ln C + lost)·E[all] + κ/e, from sampled pairs (good, all)."""
    factor = slacks.sharp_factor(w)
    share, _ = rational_bounds((factor * arb(len(shape.inverses)).log() + lost) / divisor)
    allowance, _ = rational_bounds(factor / arb.const_e() / divisor)
    trial.share_at_least(f"sharp form, {shape.name}", counts, 1 - share, allowance=allowance, most=most)


@slacks.most_are_good.check(Verdict.SUPPORTED, Method.SAMPLING, _TENTH)
def sharp_on_orthants(trial: Trial, divisor: int = 1) -> str:
    """The sharp form, which implies the printed one: of C bases, a share κ ln C of the feasible ones and κ/e more have
    a slack below ω, where κ = exp(ω/(η ln 2)) - 1. Here ω = η/8, and every basis is examined exactly."""
    w, count = fmpq(1, 8), trial.count(900)
    for shape in (families.repeated_orthant(2, 2), families.repeated_orthant(2, 3)):
        found = shape.least_slacks([sampling.perturb(trial.random, shape.b, ONE) for _ in range(count)])
        counts = [(sum(slack >= w for slack in feasible.values()), len(feasible)) for feasible in found]
        _few_are_bad(trial, shape, counts, w, arb(0), divisor, most=1)
    return f"{count} perturbations of each of 2 polyhedra"


@counting.both.check(Verdict.SUPPORTED, Method.SAMPLING, _TENTH)
def sharp_on_a_square(trial: Trial, divisor: int = 1) -> str:
    """The sharp form, which implies the printed one: the share that Theorem 15's sharp form loses, and 1 - exp(-dLm)
    more. Here ω = η/16 and m = 1/8, on exact paths from z to z + c."""
    shape, w, m, counts = families.repeated_cube(2, 2), fmpq(1, 16), fmpq(1, 8), []
    for _ in range(trial.count(700)):
        rhs, z = sampling.perturb(trial.random, shape.b), sampling.exponential(trial.random, 2)
        vertices = shadow_path(shape, rhs, z, vector("1/4", 0)).vertices
        counts.append((sum(counting.is_good(v, arb(w * sampling.ETA), arb(m)) for v in vertices), len(vertices)))
    lost = 1 - enclose(lemmas.INNER_CONE.says(Setting(rate=1), symbolic(m), 2))
    _few_are_bad(trial, shape, counts, w, lost, divisor, most=2)  # With c along an axis, a path has at most one edge.
    return f"{len(counts)} paths"


@slacks.basic_point.step(Verdict.PROVED, Method.BALLS, Control("the constant 3", constant=3))
def sharp_implies_printed(trial: Trial, constant: int = slacks.BASIC_POINT) -> str:
    """κ is convex and 0 at 0, so for ω ≤ η it is at most ω/η times its value at η. Beyond η the lemma is empty."""
    trial.at_most("κ at ω = η", slacks.sharp_factor(ONE), constant)
    trial.at_most("1 against the bound at ω = η", 1, constant * log(2))
    return "all ω, d and n ≥ 2"
