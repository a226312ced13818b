"""The four steps that our two bounds share, as in docs/sharper-bounds.md."""

import itertools
from collections.abc import Iterator, Sequence

from flint import arb, fmpq
from sympy import Rational, diff, exp, log, prod, symbols

from btb_exact.solver.interface import ONE, ZERO
from proofs_check.catalogue import progress
from proofs_check.claims import OURS, Claim, Control, Method
from proofs_check.derivation import additions, lemmas
from proofs_check.derivation.formulas import parts
from proofs_check.derivation.proof import Proof, derives
from proofs_check.derivation.setting import GENERAL, Setting, Share, Statement
from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import ShadowPath, highest_minimum, shadow_path
from proofs_check.geometry.polyhedra import Polyhedron, vector, window
from proofs_check.rigour.balls import Expression, enclose, exact
from proofs_check.rigour.inequalities import Ln
from proofs_check.rigour.symbols import positive, real
from proofs_check.tex import PATH_LENGTH, display, term
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

UNREVIEWED = (
    "This claim is ours and not the paper's. AI models derived it, and no person has reviewed it. "
    "docs/sharper-bounds.md has the proof."
)
LAPLACE = "b̂ is (b, η, γ)-exponentially distributed, and independent of z"
_THIN, _WEAK = (term(rf"|\mathcal{{P}} \setminus \mathcal{{{good}}}^+|") for good in "FM")
_OMEGA, _M = additions.slack_threshold(GENERAL), additions.multiplier_threshold(GENERAL)


def _lacking(statement: Statement[Share]) -> Expression:
    kept, allowance = statement.says(GENERAL)
    return (1 - kept) * PATH_LENGTH + allowance


slack_share = Claim(
    id="slack-share",
    place=OURS,
    title="Step 1: few bases have a small slack",
    statement="On average, at most a quarter of the bases of a shadow path, and one more, have a slack below this ω.",
    formula=display(rf"\mathrm{{E}}\,{_THIN} \leq @, \qquad \omega = @", _lacking(additions.SLACK_SHARE), _OMEGA),
    hypotheses=(LAPLACE, "n ≥ 3 and d ≥ 2"),
    note=UNREVIEWED,
)


@derives(
    slack_share,
    ["lem:exists-slack-helper", "shadow-path-characterisation"],
    control=Control("0.165 for 0.164", stretch=Rational(165, 164)),
)
def from_sharp_lemma_12(proof: Proof, stretch: Expression = 1) -> None:
    """The sharp Lemma 12 given the basic rows, and the tangent at x = d ln n, summed over at most nᵈ bases.

    Its factor κ is convex in ω and 0 at 0, so it lies below its chord to the largest ω/η.
    """
    s = proof.suppose(additions.SLACK_SHARE)
    proof.apply(lemmas.PATH, s)
    w, claimed = stretch * additions.slack_threshold(s) / s.eta, additions.SLACK_SHARE.says(s)
    largest = proof.domain.greatest(w)
    factor = w / largest * proof.apply(lemmas.SHARP_FIXED_POINT, s, largest)
    proof.conclude("share lost", factor * s.d * Ln(s.n), 1 - claimed.kept)
    proof.conclude("allowance", factor * exp(-1), claimed.allowance)


@slack_share.step(Verdict.PROVED, Method.SYMBOLIC, Control("exp(-x - 2) as the last term", shift=2))
def tangent(trial: Trial, shift: int = 1) -> str:
    """p ln(1/p) ≤ p·x + exp(-x - 1). The gap is convex in p, and it and its slope vanish at p = exp(-x - 1)."""
    p, x = positive("p x")
    gap = p * x + exp(-x - shift) + p * log(p)
    trial.nonnegative("convexity", diff(gap, p, 2))
    for value in (gap, diff(gap, p)):
        trial.identity("at the point of contact", value.subs(p, exp(-x - 1)), 0)
    return "all p and x"


multiplier_share = Claim(
    id="multiplier-share",
    place=OURS,
    title="Step 2: few bases have a small multiplier",
    statement="On average, at most a quarter of the bases of a shadow path never have all their multipliers at this m "
    "or above.",
    formula=display(rf"\mathrm{{E}}\,{_WEAK} \leq @, \qquad m = @", _lacking(additions.MULTIPLIER_SHARE), _M),
    hypotheses=(
        "either z is 1-log-Lipschitz and the rows have norm at most 1, or z = Aᵀλ with standard exponential λ",
        "z is independent of b̂, and the range of t is fixed",
    ),
    note=UNREVIEWED,
)


@derives(multiplier_share, ["lem:goodmultipliers", "shadow-path-characterisation"])
def for_both_laws(proof: Proof) -> None:
    """Shift z by m times the sum of a basis's rows, or their weights by m, and sum over the feasible bases."""
    s = proof.suppose(additions.MULTIPLIER_SHARE).but(*lemmas.PATH.needs, *additions.ROW_MULTIPLIER_SHARE.needs)
    proof.apply(lemmas.PATH, s)
    m, lost = additions.multiplier_threshold(s), 1 - additions.MULTIPLIER_SHARE.says(s).kept
    proof.at_most("L‖p‖", s.rate * s.d * s.row_norm, s.d)
    proof.conclude("share lost by z", 1 - proof.apply(lemmas.INNER_CONE, s.but(rate=1), m, s.d), lost)
    proof.conclude("share lost by λ", 1 - proof.apply(additions.ROW_SHIFT, s, m), lost)


@multiplier_share.step(Verdict.SUPPORTED, Method.ENUMERATION, Control("the shift reaches 2m", stretch=2))
def shifted_weights(trial: Trial, stretch: int = 1) -> str:
    """Adding m to the weights of a basis adds m to its multipliers, and costs the density the factor exp(-md)."""
    m = positive("m")
    for d in range(1, 5):
        ratio = prod(exp(-(weight + m)) / exp(-weight) for weight in symbols(f"lambda:{d}"))
        trial.identity("density", ratio, additions.ROW_SHIFT.says(Setting(d=d), m))
    for _ in range(count := trial.count(6)):
        shape, level = families.cut_box(trial.random, 3, 2), fmpq(trial.random.randint(1, 9), 8)
        weights, c = sampling.row_weights(trial.random, shape.n), sampling.on_sphere(trial.random, shape.d, 4)
        for basis in shape.inverses:
            moved = shape.combination([weight + level * (i in basis) for i, weight in enumerate(weights)])
            before = window(shape.lines(basis, shape.combination(weights), c), ZERO, ONE)
            trial.holds("same t", before == window(shape.lines(basis, moved, c), ZERO, ONE, stretch * level), at=shape)
    return f"every basis of {count} polyhedra"


@multiplier_share.check(Verdict.SUPPORTED, Method.SAMPLING, Control("four times m", stretch=4))
def on_a_triangle(trial: Trial, stretch: int = 1) -> str:
    """z = Aᵀλ on a triangle with rows of norm 4, along a segment. The margin is in bases without good multipliers."""
    rows = [[4 * entry for entry in row] for row in families.polygon(3).rows]
    shape, c, counts = Polyhedron("triangle", rows, []), vector(0, 4), []
    level = stretch * enclose(additions.multiplier_threshold(Setting(d=2)))
    for _ in range(trial.count(1500)):
        z = shape.combination(sampling.row_weights(trial.random, 3))
        lines = [shape.lines(basis, z, c) for basis in shape.inverses]
        spans = [(cone, span) for cone in lines if (span := window(cone, -ONE, ONE))]
        counts.append((sum(arb(highest_minimum(cone, *span)) >= level for cone, span in spans), len(spans)))
    trial.share_at_least(shape.name, counts, exact(additions.MULTIPLIER_SHARE.says(GENERAL).kept), most=3)
    return f"{len(counts)} samples"


edge_count = Claim(
    id="good-edge-count",
    place=OURS,
    title="Step 3: counting good edges",
    statement="Call an edge good if its tail has good multipliers and its head has good slack. With G such edges, on "
    "every path:",
    formula=display(r"|\mathcal{P}| \;\leq\; @", additions.COUNTING.says(GENERAL, term("G"), _THIN, _WEAK)),
    note=UNREVIEWED,
)


@edge_count.check(Verdict.SUPPORTED, Method.ENUMERATION, Control("one basis fewer", extra=-1))
def all_markings(trial: Trial, extra: int = 0) -> str:
    """Count both sides, for every way to mark each basis as good or not in each respect."""
    for length in range(1, (longest := trial.choose(6, 8)) + 1):
        for slack, multiplier in itertools.product(itertools.product((0, 1), repeat=length), repeat=2):
            good = sum(tail * head for tail, head in zip(multiplier, slack[1:], strict=False))
            bound = additions.COUNTING.says(GENERAL, good, slack.count(0), multiplier.count(0))
            trial.at_most("bases", length, bound + extra, at=(slack, multiplier))
    return f"all markings of paths with up to {longest} bases"


inequality = Claim(
    id="progress-inequality",
    place=OURS,
    title="Step 4: the progress inequality (*)",
    statement="Let σ be the least slack at an edge's head, and μ the least multiplier at its tail, at the best t. On "
    "every single shadow path of z + t·c for t in [0, T], where c·x rises by `gain` and z·x falls by `loss`, and for "
    "all t₀:",
    formula=display(
        r"\sum \sqrt{\sigma \mu} \;\leq\; \sum \sqrt{ \mathrm{gain}_i\, \Delta t_i } \;\leq\; @",
        additions.PROGRESS.says(GENERAL, term(r"(\mathrm{loss} + t_0\, \mathrm{gain})"), term("T / t_0")),
    ),
    hypotheses=("t₀ > 0",),
    note=UNREVIEWED,
)


def _paths(trial: Trial, count: int) -> Iterator[tuple[str, ShadowPath]]:
    """On an interval with T just past its one pivot, and for a large t₀, the inequality is nearly an equation."""
    interval = families.repeated_cube(1, 1)
    yield "an interval", shadow_path(interval, interval.b, vector(-1), vector(1), ZERO, fmpq(1001, 1000))
    yield from progress.varied_paths(trial, count, ZERO)


def _sum_of_roots(values: Sequence[fmpq]) -> arb:
    return sum((arb(value).sqrt() for value in values), arb(0))


@inequality.check(Verdict.SUPPORTED, Method.PATHS, Control("0.99 times the right side", share=fmpq(99, 100)))
def on_exact_paths(trial: Trial, share: fmpq = ONE) -> str:
    """The left side and the middle against the right side, for t₀ from 2⁻⁹ to 2⁹, in balls around exact values."""
    ground, reach = positive("ground reach")
    radicand, argument = additions.PROGRESS.says(GENERAL, ground, reach).args
    trial.holds("the derivations use this right side", (radicand, argument) == (ground, 1 + reach))
    paths = [(name, path) for name, path in _paths(trial, trial.count(12)) if len(path.vertices) > 1]
    for name, path in paths:
        first, last = path.vertices[0], path.vertices[-1]
        left = _sum_of_roots([(head.least_slack or ZERO) * tail.least_multiplier for tail, head in path.edges])
        middle = _sum_of_roots([(b.c_value - a.c_value) * (a.t_exit - a.t_enter) for a, b in path.edges])
        for offset in (fmpq(8) ** power for power in range(-3, 4)):
            covered = first.z_value - last.z_value + offset * (last.c_value - first.c_value)
            right = share * (covered * arb(path.t2 / offset).log1p()).sqrt()
            trial.at_most(name, left, right, at=path)
            trial.at_most(f"{name}, middle", middle, right, at=path)
    return f"{len(paths)} paths on 8 families"


@inequality.step(Verdict.SUPPORTED, Method.PATHS, Control("z·x falls by t_enter·gain", at_exit=False))
def each_edge(trial: Trial, at_exit: bool = True) -> str:
    """Exactly, on every edge: gain·Δt ≥ σμ, and z·x falls by t_exit times the gain."""
    edges = 0
    for name, path in _paths(trial, trial.count(6)):
        progress.objective_dichotomy(trial, name, path.vertices, at=path)
        for tail, head in path.edges:
            edges += 1
            loss = (tail.t_exit if at_exit else tail.t_enter) * (head.c_value - tail.c_value)
            trial.holds("loss", tail.z_value - head.z_value == loss, at=path)
    return f"{edges} edges on 8 families"


@inequality.step(Verdict.PROVED, Method.SYMBOLIC, Control("Δt/(t_enter + t₀)", weight=0))
def telescoping(trial: Trial, weight: int = 1) -> str:
    """Δt/(t_exit + t₀) is at most the rise of ln(t + t₀): the gap is 0 at Δt = 0 and grows.

    Cauchy-Schwarz does the rest.
    """
    start, step = positive("start step")
    gap = log(start + step) - log(start) - step / (start + weight * step)
    trial.identity("at Δt = 0", gap.subs(step, 0), 0)
    trial.nonnegative("slope", diff(gap, step).factor())
    return "all t_enter, Δt and t₀"


PREMISES = ("slack-share", "multiplier-share", "good-edge-count", "progress-inequality")


def mean_length(proof: Proof, s: Setting, multipliers: Statement[Share], progress_made: Expression) -> Expression:
    """The four steps together: a bound on E|P|, from one on the expected right side of (*).

    A good edge adds √(ωm) to the left side. For d = 1 or n ≤ d a path has at most two bases, which the result exceeds.
    """
    for left, right in additions.large_enough(s).values():
        proof.assume(left, right)
    thin, weak, length = proof.apply(additions.SLACK_SHARE, s), proof.apply(multipliers, s), real("length")
    good = progress_made / (additions.slack_threshold(s) * additions.multiplier_threshold(s)) ** Rational(1, 2)
    lacking = ((1 - share.kept) * length + share.allowance for share in (thin, weak))
    counted = proof.apply(additions.COUNTING, s, good, *lacking)
    spare = 1 - diff(counted, length)
    proof.at_most("some bases are good", Rational(1, 100), spare)
    bound = counted.subs(length, 0) / spare
    proof.at_most("the small cases", 2, parts(bound).constant)
    return bound


CLAIMS = (slack_share, multiplier_share, edge_count, inequality)
