"""The derivation of section 5, from Lemma 35 to Theorem 34."""

from sympy import Rational, sqrt

from proofs_check.catalogue import constants, counting, multipliers, progress, shadow_bound, slacks
from proofs_check.claims import Control, Role
from proofs_check.derivation import lemmas
from proofs_check.derivation.formulas import RootLog
from proofs_check.derivation.proof import Proof, derives
from proofs_check.derivation.setting import Range, Setting, Statement, Trait
from proofs_check.rigour.balls import Expression
from proofs_check.rigour.inequalities import Ln
from proofs_check.rigour.symbols import positive

w, rho, primal, dual = positive("ω/η ρ primal dual")


@derives(slacks.fixed_point, ["lem:general-condition-reversing"], Role.CORRECTION)
def from_lemma_35(proof: Proof) -> None:
    """For ω ≤ η: a union bound over the rows, and E[violated rows] ≤ 2 ln(1/Pr[s ≥ 0]) by Chernoff's bound."""
    s = proof.suppose(lemmas.FIXED_POINT, w)
    proof.conclude("factor", 2 * proof.apply(lemmas.REVERSING, s, w), lemmas.FIXED_POINT.says(s, w))


@derives(slacks.basic_point, ["lem:exists-slack-helper"])
def from_lemma_12(proof: Proof) -> None:
    """Lemma 12 given the basic rows, wherever the point is feasible with probability n⁻²ᵈ or more."""
    s = proof.suppose(lemmas.BASIC_POINT, w)
    proof.at_most("the claim is empty for ω ≥ η", 1, lemmas.BASIC_POINT.says(s, 1))
    proof.assume(w, 1)
    proof.conclude("factor", proof.apply(lemmas.FIXED_POINT, s, w) * 2 * s.d * Ln(s.n), lemmas.BASIC_POINT.says(s, w))


@derives(slacks.most_are_good, ["lem:exists-slack"])
def from_lemma_13(proof: Proof) -> None:
    """Sum Lemma 13 over at most nᵈ bases. Its term n⁻ᵈ costs one basis, and so do the rarely feasible ones."""
    s = proof.suppose(lemmas.SLACKS).but(Trait.OFTEN_FEASIBLE)
    claimed = lemmas.SLACKS.says(s)
    proof.conclude("share lost", proof.apply(lemmas.BASIC_POINT, s, lemmas.good_slack(s) / s.eta), 1 - claimed.kept)
    proof.conclude("allowance", 1 + 1, claimed.allowance)


@derives(multipliers.most_are_good, ["lem:goodmultipliers"])
def from_lemma_20(proof: Proof) -> None:
    """Sum Lemma 20 over the bases, whose d rows add up to a norm of at most d."""
    s = proof.suppose(lemmas.MULTIPLIERS)
    proof.at_most("‖p‖", s.d * s.row_norm, s.d)
    kept = proof.apply(lemmas.INNER_CONE, s, lemmas.good_multiplier(s), s.d)
    proof.conclude("share lost", 1 - kept, 1 - lemmas.MULTIPLIERS.says(s).kept)


@derives(counting.both, ["thm:slacks", "thm:reducedcosts"])
def from_both_theorems(proof: Proof) -> None:
    """Theorem 15 for S = ℳ⁺ given z, and then Theorem 22 for S = ℱ given b̂."""
    s = proof.suppose(lemmas.BOTH)
    first, second, claimed = proof.apply(lemmas.SLACKS, s), proof.apply(lemmas.MULTIPLIERS, s), lemmas.BOTH.says(s)
    proof.conclude("share lost", 1 - first.kept * second.kept, 1 - claimed.kept)
    proof.conclude("allowance", first.allowance + first.kept * second.allowance, claimed.allowance)


def _length_from_edges(proof: Proof, edges: Statement[Expression], length: Statement[lemmas.Length]) -> None:
    s = proof.suppose(length)
    claimed, share = length.says(s, rho, primal, dual), proof.apply(lemmas.BOTH, s)
    proof.apply(lemmas.PATH, s)
    kept = share.kept - Rational(share.allowance, 1) / claimed.floor
    derived = proof.apply(lemmas.RED_EDGES, s, kept, proof.apply(edges, s, rho, primal, dual))
    proof.conclude("length", derived.expand(), (claimed.constant + claimed.edges).expand())
    proof.at_most("the printed form is weaker", claimed.constant, claimed.floor)


_TO_A_LENGTH = ["lem:mostbasesaregood", "lem:tuples", "shadow-path-characterisation"]


@derives(progress.objective_gap, [*_TO_A_LENGTH, "eq:earlypath"])
def from_early_edges(proof: Proof) -> None:
    """If the mean length exceeds 40, Lemma 23 leaves a share of good bases for which Lemma 26 counts the edges."""
    _length_from_edges(proof, lemmas.EARLY_EDGES, lemmas.EARLY_LENGTH)


@derives(progress.mean_width, [*_TO_A_LENGTH, "eq:latepath"])
def from_late_edges(proof: Proof) -> None:
    """If the mean length exceeds 40, Lemma 23 leaves a share of good bases for which Lemma 26 counts the edges."""
    _length_from_edges(proof, lemmas.LATE_EDGES, lemmas.LATE_LENGTH)


@derives(constants.first_leg, ["lem:objective-gap-bound"], Role.CORRECTION)
def from_lemma_27(proof: Proof) -> None:
    """Lemma 27 up to t', at ρ = m/t', in the form that its proof gives. The gain is at most the range of c·x."""
    s = proof.suppose(lemmas.FIRST_LEG)
    end, claimed = lemmas.switch_time(s), lemmas.FIRST_LEG.says(s)
    proof.at_most("t' ≤ 1/ε", end, 1 / s.epsilon)
    proof.at_most("gain", s.mean_range, gain := 3 * s.spread)
    length = proof.apply(lemmas.EARLY_LENGTH, s, lemmas.good_multiplier(s) / end, gain, end)
    proof.at_most("a short leg", length.floor, claimed)
    proof.conclude("bases", length.constant + length.edges, claimed)


_TWO_LEGS = ["first-leg-constants", "lem:mean-width-bound", "def:meanwidth", "end-of-path", "choice-of-rho"]


@derives(shadow_bound.technical, _TWO_LEGS, Role.CORRECTION)
def from_two_legs(proof: Proof, goal: Statement[Expression] = lemmas.TECHNICAL) -> None:
    """The first leg, and Lemma 28 from t' to 1/ε at the best ρ. The loss is at most the mean maximum of z·x."""
    s = proof.suppose(goal)
    reach = 1 / (lemmas.switch_time(s) * s.epsilon)
    proof.at_most("the logarithm is not negative", 1, reach)
    proof.apply(lemmas.END_OF_PATH, s)
    loss = proof.apply(lemmas.MEAN_MAXIMUM, s)
    second = proof.apply(lemmas.LATE_LENGTH, s, proof.apply(lemmas.BEST_RHO, s, loss, dual), loss, dual)
    # `dual` stands for ln(reach), and only its root is left.
    derived = proof.apply(lemmas.FIRST_LEG, s) + second.floor + second.edges.subs(sqrt(dual), RootLog(1, reach))
    proof.conclude_bound(derived, goal.says(s))


@derives(shadow_bound.technical, _TWO_LEGS, Role.CORRECTION)
def before_rounding(proof: Proof) -> None:
    """The same derivation gives the constant 8.714 in the place of 9, which Theorem 33 needs."""
    from_two_legs(proof, lemmas.UNROUNDED)


def with_range(proof: Proof, s: Setting, found: Range) -> Setting:
    """Add to the proof and the setting what a lemma says of N and of the expected range."""
    proof.domain.assume(found.least, s.spread)
    return s.but(mean_range=found.factor * s.spread)


@derives(
    shadow_bound.main,
    ["thm:bound_p_slack-epoch", "remark-30", "fact:norm_exp_distr", "lem:tailbound"],
    Role.CORRECTION,
    Control("the constant 9 of Theorem 32", technical=lemmas.TECHNICAL),
)
def from_theorem_32(proof: Proof, technical: Statement[Expression] = lemmas.UNROUNDED) -> None:
    """Stretch θ to an L-exponential z. Beyond the radius of Lemma 19, all nᵈ bases together add one."""
    s = proof.suppose(lemmas.MAIN)
    stretched = proof.apply(lemmas.EXPONENTIAL_LAW, s).but(
        z_norm=proof.apply(lemmas.MEAN_NORM, s), epsilon=s.epsilon / proof.apply(lemmas.TAIL_RADIUS, s)
    )
    proof.conclude_bound(proof.apply(technical, stretched) + 1, lemmas.MAIN.says(s))


@derives(shadow_bound.main, ["lem:N"], Role.CORRECTION, Control("γ ≥ 0.2", least_gamma=Rational(1, 5)))
def for_feasible_systems(proof: Proof, least_gamma: Expression = lemmas.LEAST_GAMMA) -> None:
    """If A x ≤ b is feasible and γ ≥ 0.21, the corrected Lemma 31 gives both conditions on N."""
    s = Setting(row_norm=1).but(Trait.FEASIBLE, *lemmas.MAIN.needs)
    proof.assume(2, s.n)
    proof.assume(least_gamma, s.gamma)
    s = with_range(proof, s, proof.apply(lemmas.RANGE, s))
    proof.conclude_applicable(lemmas.MAIN, s.but(epsilon=s.gamma * s.c_norm))


@derives(shadow_bound.fixed_range, ["cor:easytouse", "lem:N", "bounds-move-outwards", "rejection-cost"], Role.AMENDMENT)
def from_theorem_33(proof: Proof) -> None:
    """Perturb the two bounds too, and condition on their moving outwards. Each fixed facet adds a basis.

    The range of x_d is at most that between the two bounds, a feasible system for which Lemma 31 has N = U + 2γη.
    """
    s = proof.suppose(lemmas.FIXED_RANGE)
    wider = s.but(n=s.n + 2, c_norm=1, spread=s.fixed_range + 2 * s.gamma * s.eta)
    interval = proof.apply(lemmas.RANGE, wider.but(Trait.FEASIBLE, n=2, d=1, row_norm=1))
    bound = proof.apply(lemmas.MAIN, wider.but(mean_range=interval.factor * wider.spread))
    derived = 2 + proof.apply(lemmas.REJECTION, s, bound, proof.apply(lemmas.OUTWARDS, s))
    proof.conclude_bound(derived, lemmas.FIXED_RANGE.says(s))
