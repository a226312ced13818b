"""The three steps that our two bounds share, and the progress inequality. Coq proves them, and these are examples."""

import itertools
from collections.abc import Iterator, Sequence

from flint import arb, fmpq
from sympy import Rational

from btb_exact.lab import bounds
from btb_exact.solver.interface import ONE, ZERO
from proofs_check.catalogue import progress
from proofs_check.claims import Control, Method, Role, load_claim
from proofs_check.derivation.formulas import RootLog, on_symbols
from proofs_check.derivation.setting import GENERAL
from proofs_check.formal.agreement import derived_in_coq
from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import ShadowPath, highest_minimum, shadow_path
from proofs_check.geometry.polyhedra import Polyhedron, vector, window
from proofs_check.rigour import laplace
from proofs_check.rigour.balls import exact, rational_bounds
from proofs_check.tex import term
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

_KEPT = Rational(3, 4)
_ALLOWANCE = 1 / (6 * GENERAL.n**GENERAL.d)

slack_share = load_claim(
    "slack-share",
    _KEPT * term(r"\Pr[B \in \mathcal{F}]") - _ALLOWANCE,
    on_symbols(bounds.slack_threshold, GENERAL.n, GENERAL.d, GENERAL.eta),
)
derived_in_coq(slack_share, role=Role.STEP)


@slack_share.check(Verdict.SUPPORTED, Method.BALLS, Control("eight times ω", stretch=8))
def on_a_line(trial: Trial, stretch: int = 1) -> str:
    """Integrate rigorously for d = 1 and b = 0, with rows that repeat the basic row or face it."""
    for repeats, facing in ((1, 0), (0, 1), (9, 0)):
        n, others = 1 + repeats + facing, {(1, ZERO): repeats, (-1, ZERO): facing}
        _, omega = rational_bounds(stretch * bounds.slack_threshold(n, 1, 1))
        feasible, clear = (laplace.clearance_on_line(others, width) for width in (ZERO, omega))
        allowance = exact(_ALLOWANCE.subs({GENERAL.n: n, GENERAL.d: 1}))
        trial.at_most(f"lost, n = {n}, {facing} facing", feasible - clear, exact(1 - _KEPT) * feasible + allowance)
    return "n = 2 and 10"


multiplier_share = load_claim(
    "multiplier-share", _KEPT * term(r"\Pr[B \in \mathcal{M}]"), on_symbols(bounds.multiplier_threshold, GENERAL.d)
)
derived_in_coq(multiplier_share, role=Role.STEP)


@multiplier_share.check(Verdict.SUPPORTED, Method.SAMPLING, Control("four times m", stretch=4))
def on_a_triangle(trial: Trial, stretch: int = 1) -> str:
    """z = Aᵀλ on a triangle with rows of norm 4, along a segment. The margin is in bases without good multipliers."""
    rows = [[4 * entry for entry in row] for row in families.polygon(3).rows]
    shape, c, counts = Polyhedron("triangle", rows, []), vector(0, 4), []
    level = stretch * bounds.multiplier_threshold(2)
    for _ in range(trial.count(1500)):
        z = shape.combination(sampling.row_weights(trial.random, 3))
        lines = [shape.lines(basis, z, c) for basis in shape.inverses]
        spans = [(cone, span) for cone in lines if (span := window(cone, -ONE, ONE))]
        counts.append((sum(arb(highest_minimum(cone, *span)) >= level for cone, span in spans), len(spans)))
    trial.share_at_least(shape.name, counts, exact(_KEPT), most=3)
    return f"{len(counts)} samples"


_ROOT = RootLog(term(r"(\mathrm{loss} + t_0\, \mathrm{gain})"), 1 + term("T / t_0"))

basis_count = load_claim("good-basis-count", _ROOT, 2 * term("ω") * term("m"))


def _paths(trial: Trial, count: int, end: fmpq) -> Iterator[tuple[str, ShadowPath]]:
    """The first path is an interval with its pivot at t = 1. Its `end` is chosen to make an inequality nearly tight."""
    interval = families.repeated_cube(1, 1)
    yield "an interval", shadow_path(interval, interval.b, vector(-1), vector(1), ZERO, end)
    yield from (named for named in progress.varied_paths(trial, count, ZERO) if len(named[1].vertices) > 1)


def _roots(path: ShadowPath) -> Iterator[arb]:
    """Yield √((loss + t₀·gain)·ln(1 + T/t₀)), for t₀ from 2⁻⁹ to 2⁹."""
    first, last = path.vertices[0], path.vertices[-1]
    for offset in (fmpq(8) ** power for power in range(-3, 4)):
        covered = first.z_value - last.z_value + offset * (last.c_value - first.c_value)
        yield (covered * arb(path.t2 / offset).log1p()).sqrt()


@basis_count.check(Verdict.SUPPORTED, Method.PATHS, Control("0.99 times the root", share=fmpq(99, 100)))
def at_each_threshold(trial: Trial, share: fmpq = ONE) -> str:
    """Count the good bases of exact paths, with the ω and m of each basis in turn."""
    for name, path in (paths := list(_paths(trial, trial.count(6), fmpq(2)))):
        levels = [(vertex.least_slack or ZERO, vertex.least_multiplier) for vertex in path.vertices]
        for (omega, m), root in itertools.product(filter(all, levels), _roots(path)):
            bound = 1 + share * root / arb(2 * omega * m).sqrt()
            good = sum(slack >= omega and multiplier >= m for slack, multiplier in levels)
            trial.at_most(name, good, bound, trivial=bound >= len(levels) + 1, at=path)
    return f"{len(paths)} paths on 8 families"


inequality = load_claim("progress-inequality", _ROOT)


def _sum_of_roots(values: Sequence[fmpq]) -> arb:
    return sum((arb(value).sqrt() for value in values), arb(0))


@inequality.check(Verdict.SUPPORTED, Method.PATHS, Control("0.99 times the right side", share=fmpq(99, 100)))
def on_exact_paths(trial: Trial, share: fmpq = ONE) -> str:
    """The left side and the middle against the right side, for t₀ from 2⁻⁹ to 2⁹, in balls around exact values."""
    for name, path in (paths := list(_paths(trial, trial.count(12), fmpq(1001, 1000)))):
        left = _sum_of_roots([(head.least_slack or ZERO) * tail.least_multiplier for tail, head in path.edges])
        middle = _sum_of_roots([(b.c_value - a.c_value) * (a.t_exit - a.t_enter) for a, b in path.edges])
        for right in _roots(path):
            trial.at_most(name, left, share * right, at=path)
            trial.at_most(f"{name}, middle", middle, share * right, at=path)
    return f"{len(paths)} paths on 8 families"
