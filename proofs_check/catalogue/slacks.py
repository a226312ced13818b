"""Section 5.1: perturbed bounds leave feasible bases with large slacks."""

import itertools
import math
from dataclasses import replace

from flint import arb, fmpq
from sympy import Rational, diff, exp, log

from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL, Setting
from proofs_check.geometry import families, sampling
from proofs_check.geometry.polyhedra import Basis, Polyhedron, unit
from proofs_check.geometry.random_lp import RandomLP
from proofs_check.rigour import laplace
from proofs_check.rigour.balls import Expression, enclose, exact, rational_bounds, symbolic
from proofs_check.rigour.inequalities import plain
from proofs_check.rigour.symbols import positive
from proofs_check.tex import term
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

_FIXED_POINT = lemmas.FIXED_POINT.says(GENERAL, 1)
BASIC_POINT = int(plain(lemmas.BASIC_POINT.says(Setting(n=2, d=1), 1)) / log(2))
_W, _SHARE = term("ω") / GENERAL.eta, lemmas.SLACKS.says(GENERAL)

fixed_point = load_claim(
    "lem:exists-slack-helper",
    lemmas.FIXED_POINT.says(GENERAL, _W),
    corrected=[lemmas.SHARP_FIXED_POINT.says(GENERAL, _W)],
)


def fixed_point_bound(trial: Trial, means: list[arb], w: fmpq, factor: arb, copies: int = 1, case: str = "") -> None:
    """Test Lemma 12 with `factor` before the logarithm, in closed form. Means and w are in units of η."""
    small, surprise = laplace.small_slack(means, arb(w), copies)
    at = f"k = {copies * len(means)}, mean slacks {[float(mean) for mean in means]} and ω = {w}, in units of η"
    trial.at_most(case or f"ω/η = {w}", small, factor * surprise, trivial=factor * surprise >= 1, at=at)


def sharp_factor(w: fmpq) -> arb:
    return enclose(lemmas.SHARP_FIXED_POINT.says(GENERAL, symbolic(w)))


@fixed_point.check(Verdict.REFUTED, Method.BALLS, Control("ω = η", w=1))
def large_omega(trial: Trial, w: int = 10) -> str:
    """One row, whose slack has mean 10η, and ω = 10η."""
    fixed_point_bound(trial, [arb(10)], fmpq(w), arb(_FIXED_POINT * w), case="probability against bound")
    return "one row"


@fixed_point.correction(Verdict.PROVED, Method.SYMBOLIC, Control("the rate 1 in place of 1/ln 2", rate=1))
def hazard_growth(trial: Trial, rate: Expression = 1 / log(2)) -> str:  # noqa: B008
    """Let H = -ln Pr[slack ≥ ·] in units of η. The logarithm is ΣH(0), and the left side is at most Σ(H(ω) - H(0)).

    So it is enough that H' ≤ H / ln 2. The new factor is convex in ω and 0 at 0, so below 62ω/η if it is so at η.
    """
    t, level = positive("t H")
    below, above = -log(1 - exp(-t) / 2), log(2) + t
    trial.identity("below the centre, H' = exp(H) - 1", -diff(below, t), exp(below) - 1)
    gap = rate * level - (exp(level) - 1)
    trial.nonnegative("the gap is concave", -diff(gap, level, 2))
    for end in (0, log(2)):
        trial.nonnegative("the gap at both ends of [0, ln 2]", gap.subs(level, end))
    trial.nonnegative("above the centre", (rate * above - diff(above, t)).expand())
    trial.at_most("the constant for ω ≤ η", exp(rate) - 1, _FIXED_POINT)
    trial.identity("as stated", exp(rate * t) - 1, lemmas.SHARP_FIXED_POINT.says(GENERAL, t))
    return "all k, b, x and ω"


_MEANS = [fmpq(k, 2) for k in (-8, -2, -1, 0, 1, 2, 6, 20)]
_WIDTHS = [fmpq(1, 10**6), fmpq(1, 1000), fmpq(1, 10), fmpq(1)]


@fixed_point.correction(Verdict.SUPPORTED, Method.BALLS, Control("the constant 1.4", constant=fmpq(7, 5)))
def printed_constant(trial: Trial, constant: fmpq | int = _FIXED_POINT) -> str:
    """The printed bound for ω ≤ η, in closed form."""
    for mean, w, copies in itertools.product(_MEANS, _WIDTHS, (1, 5, 1000)):
        fixed_point_bound(trial, [arb(mean)], w, arb(constant * w), copies)
    return "1, 5 and 1000 equal rows, mean slacks from -4η to 10η, ω from 10⁻⁶η to η"


@fixed_point.correction(Verdict.SUPPORTED, Method.BALLS, Control("0.99 times the sharp bound", share=fmpq(99, 100)))
def sharp_form(trial: Trial, share: fmpq | int = 1) -> str:
    """The sharp bound for small and large ω, in closed form."""
    for mean, w, copies in itertools.product(_MEANS, [*_WIDTHS, fmpq(6)], (1, 5, 1000)):
        fixed_point_bound(trial, [arb(mean)], w, share * sharp_factor(w), copies)
    return "1, 5 and 1000 equal rows, mean slacks from -4η to 10η, ω from 10⁻⁶η to 6η"


basic_point = load_claim("lem:exists-slack", lemmas.BASIC_POINT.says(GENERAL, _W))


def basic_point_on_line(trial: Trial, others: dict[tuple[int, fmpq], int], w: fmpq, constant: fmpq | int) -> None:
    """Test Lemma 13 for d = 1 and a basic row x ≤ b̂ of mean 0. See `laplace.clearance_on_line` for `others`."""
    n = 1 + sum(others.values())
    feasible, clear = (laplace.clearance_on_line(others, width) for width in (fmpq(0), w))
    trial.require("the basis is feasible with probability at least 1/n", feasible >= fmpq(1, n))
    bound = constant * w * arb(n).log() + fmpq(1, n)
    trial.at_most(f"d = 1, n = {n}", 1 - clear / feasible, bound, trivial=bound >= 1, at=f"ω/η = {w}")


@basic_point.check(Verdict.SUPPORTED, Method.BALLS, Control("the constant 1/20, at a larger ω", constant=fmpq(1, 20)))
def on_a_line(trial: Trial, constant: fmpq | int = BASIC_POINT) -> str:
    """Rigorous integration for d = 1, with rows that nearly repeat the basic row or face it."""
    sizes = trial.choose((10, 1000), (3, 10, 100, 1000, 10**5))
    for n in sizes:
        w = fmpq(1, 100 * math.ceil(math.log(n))) / constant * 10
        basic_point_on_line(trial, {(1, fmpq(1, 8)): n - 1}, w, constant)
        basic_point_on_line(trial, {(1, fmpq(2)): n // 2, (-1, fmpq(2 * n.bit_length())): n - 1 - n // 2}, w, constant)
    return f"n in {sizes}, with ω such that the bound is about 0.1 + 1/n"


def likeliest_basis(trial: Trial, shape: Polyhedron, eta: fmpq) -> Basis:
    """Choose the degenerate basis that is feasible most often, on samples that are independent of the later ones."""
    pilot = shape.least_slacks([sampling.perturb(trial.random, shape.b, eta) for _ in range(40)])
    tight = [basis for basis, slack in shape.feasible_bases(shape.b).items() if slack == 0]
    return max(tight, key=lambda basis: sum(basis in found for found in pilot))


@basic_point.check(Verdict.SUPPORTED, Method.SAMPLING, Control("no perturbation", eta=fmpq(0)))
def at_degenerate_vertices(trial: Trial, eta: fmpq = sampling.ETA) -> str:
    """One basis at a degenerate vertex, at the paper's ω. The hypothesis is confirmed at the same confidence."""
    count = trial.count(4000)
    for shape in families.degenerate():
        basis, rare = likeliest_basis(trial, shape, eta), fmpq(1, shape.n**shape.d)
        samples = [sampling.perturb(trial.random, shape.b, eta) for _ in range(count)]
        found = shape.least_slacks(samples, [basis])
        trial.require_mean("the basis is feasible often enough", [len(feasible) for feasible in found], rare)
        omega = sampling.good_slack(sampling.ETA, shape.n, shape.d)
        small = [int(not arb(feasible[basis]) > omega) for feasible in found if feasible]
        trial.mean_at_most(shape.name, small, fmpq(1, 10) + rare, within=(0, 1))
    return f"{count} perturbations of each of 3 degenerate polyhedra"


good_bases = load_claim("def:feasible-gap-bases", lemmas.good_slack(GENERAL))


@good_bases.check(Verdict.SUPPORTED, Method.ENUMERATION, Control("no perturbation", eta=fmpq(0)))
def never_degenerate(trial: Trial, eta: fmpq = sampling.ETA) -> str:
    """No feasible basis has a slack of zero, and their number obeys the upper bound theorem."""
    count = trial.count(30)
    for shape in families.degenerate():
        for feasible in shape.least_slacks([sampling.perturb(trial.random, shape.b, eta) for _ in range(count)]):
            trial.holds(shape.name, all(feasible.values()) and len(feasible) <= shape.most_vertices)
    return f"{count} perturbations of each of 3 degenerate polyhedra"


most_are_good = load_claim("thm:slacks", *_SHARE)


def good_slack_share(trial: Trial, shape: Polyhedron, count: int, eta: fmpq = sampling.ETA) -> None:
    """Test Theorem 15 with all bases as S."""
    lp = RandomLP(shape.name, shape.rows, shape.b, c=unit(shape.d, 0))
    draws = list(replace(lp, eta=eta).draws(trial.random, count))
    counts = [(len(draw.feasible_bases(lp.omega)), len(draw.feasible_bases())) for draw in draws]
    most = shape.most_vertices if eta else len(shape.inverses)
    kept, allowance = lemmas.SLACKS.says(GENERAL)
    trial.share_at_least(shape.name, counts, exact(kept), allowance=allowance, most=most)
    slacks = sorted(
        slack for feasible in shape.least_slacks([draw.rhs for draw in draws]) for slack in feasible.values()
    )
    trial.observe(f"{shape.name}: ω against the slack", lp.omega, slacks[len(slacks) // 10])


@most_are_good.check(Verdict.SUPPORTED, Method.SAMPLING, Control("no perturbation", eta=fmpq(0)))
def all_bases(trial: Trial, eta: fmpq = sampling.ETA) -> str:
    """Every basis of every sample is examined exactly. One margin is in bases without good slack.

    The other sets ω against the slack that nine in ten of the sampled bases reach.
    """
    count = trial.count(250)
    shapes = families.degenerate()
    shapes += [families.pyramid(9), families.fan(9), families.polygon(14), families.klee_minty(3)]
    for shape in shapes:
        good_slack_share(trial, shape, count, eta)
    return f"{count} perturbations of each of {len(shapes)} polyhedra"


@most_are_good.step(Verdict.PROVED, Method.BALLS, Control("ω = η / (28 d ln n)", divisor=28))
def room_in_omega(trial: Trial, divisor: int = 30) -> str:
    """With the sharp form of Lemma 12, ω = η / (30 d ln n) is enough.

    That bound is 2x·(exp(1 / (30 x ln 2)) - 1) with x = d ln n. By convexity it is largest at the least x, ln 2.
    """
    trial.at_most("an ω 41 times as large", 2 * log(2) * (exp(1 / (divisor * log(2) ** 2)) - 1), Rational(1, 10))
    return "all d ≥ 1 and n ≥ 2"


overview = load_claim("overview-slack-probability", _SHARE.kept, corrected=[_SHARE.kept])


@overview.check(Verdict.REFUTED, Method.BALLS, Control("two rows of each kind", copies=2))
def rarely_feasible(trial: Trial, copies: int = 50_000) -> str:
    """d = 1, b = 0, γ = 1, and 50,000 rows each of x ≤ b̂ and -x ≤ b̂ beside the basic row, where 0.9 becomes 0.46
    at most.

    Wherever x lies, the rows of one kind have a mean slack of at most η. As the Laplace hazard rate never falls, the
    probability of good slack is at most what it is for these rows alone at that mean.
    """
    small, _ = laplace.small_slack([arb(1)], sampling.good_slack(fmpq(1), 2 * copies + 1, 1), copies)
    trial.at_most("0.9 against the probability of good slack", _SHARE.kept, 1 - small, at=f"n = {2 * copies + 1}")
    return "one basis"


@overview.correction(Verdict.SUPPORTED, Method.BALLS, Control("an ω 5000 times as large", factor=5000))
def likely_enough(trial: Trial, factor: int = 1) -> str:
    """Rigorous integration for d = 1, with rows that nearly repeat the basic row."""
    sizes = trial.choose((10, 1000), (2, 10, 100, 1000, 10**5))
    for n in sizes:
        _, w = rational_bounds(factor * sampling.good_slack(fmpq(1), n, 1))
        basic_point_on_line(trial, {(1, fmpq(1, 8)): n - 1}, w, fmpq(BASIC_POINT, factor))
    return f"n in {sizes}"
