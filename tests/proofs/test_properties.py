"""The lemmas of section 5 as properties, on families where slacks and multipliers are small."""

import itertools
import random

from flint import arb, fmpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from proofs_check import Verdict
from proofs_check.catalogue import counting, multipliers, slacks
from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import highest_minimum, shadow_path
from proofs_check.trial import Trial

seeds = st.integers(0, 2**32)
small_shapes = st.one_of(
    st.builds(families.pyramid, st.integers(4, 7)),
    st.builds(families.repeated_cube, st.just(2), st.integers(1, 3)),
    st.builds(families.fan, st.integers(2, 7)),
    st.builds(families.single_point, st.integers(5, 9)),
    st.builds(families.polygon, st.integers(5, 10)),
    st.builds(families.klee_minty, st.integers(2, 3)),
)
shapes = st.one_of(
    small_shapes, st.builds(families.polygon, st.integers(20, 80)), st.builds(families.klee_minty, st.integers(4, 8))
)
etas = st.integers(3, 30).map(lambda exponent: fmpq(1, 2**exponent))
few = settings(max_examples=settings().max_examples // 4)


def rationals(low, high, denominator=8):
    return st.integers(low * denominator, high * denominator).map(lambda numerator: fmpq(numerator, denominator))


@st.composite
def paths(draw, shapes=shapes):
    shape, source = draw(shapes), random.Random(draw(seeds))
    z, c = (sampling.exponential(source, shape.d) for _ in range(2))
    t1 = draw(rationals(0, 1))
    return shape, shadow_path(
        shape, sampling.perturb(source, shape.b, draw(etas)), z, c, t1, t1 + draw(rationals(1, 50))
    )


def assert_holds(comparison, seed=0):
    """An example that is too small to tell is discarded, not counted as a pass."""
    finding = Trial(str(seed)).conduct(lambda trial: comparison(trial) or "")
    assert finding.verdict is not Verdict.REFUTED, finding.detail
    assume(finding.verdict is Verdict.SUPPORTED)


@given(paths(small_shapes))
def test_the_path_is_the_enumerated_one(example):
    shape, path = example
    slack = shape.feasible_bases(path.rhs)
    assert [v.basis for v in path.vertices] == shape.shadow_bases(path.rhs, path.z, path.c, path.t1, path.t2)
    for vertex in path.vertices:
        assert vertex.least_slack == slack[vertex.basis]
        assert vertex.c_value == sum(a * b for a, b in zip(path.c, shape.point(vertex.basis, path.rhs), strict=True))


@given(st.lists(st.tuples(rationals(-3, 3, 1), rationals(-3, 3, 1)), min_size=1, max_size=7), rationals(0, 4))
def test_the_highest_minimum_is_at_an_end_or_a_crossing(lines, end):
    crossings = [(a - c) / (d - b) for (a, b), (c, d) in itertools.combinations(lines, 2) if b != d]
    heights = [min(a + t * b for a, b in lines) for t in (fmpq(0), end, *crossings) if 0 <= t <= end]
    assert highest_minimum(lines, fmpq(0), end) == max(heights)


@given(st.lists(rationals(-4, 20), min_size=1, max_size=8), st.integers(-20, 3))
def test_slacks_at_a_fixed_point(means, exponent):
    w = fmpq(2) ** exponent
    assert_holds(lambda trial: slacks.fixed_point_bound(trial, list(map(arb, means)), w, slacks.sharp_factor(w)))


@given(st.integers(1, 300), rationals(1, 4), st.integers(0, 3), st.integers(10, 20))
def test_slacks_at_a_basic_solution(repeats, mean, facing, exponent):
    others = {(1, mean): repeats, (-1, fmpq(20)): facing}
    assert_holds(lambda trial: slacks.basic_point_on_line(trial, others, fmpq(1, 2**exponent), 124))


@few
@given(small_shapes, seeds)
def test_most_feasible_bases_have_good_slack(shape, seed):
    assert_holds(lambda trial: slacks.good_slack_share(trial, shape, 150), seed)


@given(paths(small_shapes), rationals(0, 2))
def test_a_shift_carries_the_cone_to_the_inner_cone(example, m):
    shape, path = example
    assert_holds(lambda trial: multipliers.shift_moves_cone(trial, shape, path.z, path.c, m))


@few
@given(st.sampled_from([families.polygon(5), families.pyramid(3), families.klee_minty(2), families.fan(2)]), seeds)
def test_most_dual_feasible_bases_have_good_multipliers(shape, seed):
    c = sampling.on_sphere(random.Random(seed), shape.d, 8)
    assert_holds(lambda trial: multipliers.good_multiplier_share(trial, shape, c, 1500), seed)


@few
@given(small_shapes, etas, seeds)
def test_most_bases_of_a_path_are_good(shape, eta, seed):
    assert_holds(lambda trial: counting.good_share(trial, shape, 80, eta), seed)


@given(paths(), st.integers(-30, 30))
def test_the_dichotomies_hold_as_the_paper_words_them(example, exponent):
    rho = fmpq(2) ** exponent
    for here, there in example[1].edges:
        omega, m = there.least_slack, here.least_multiplier
        assert there.c_value - here.c_value >= rho * omega or here.t_exit - here.t_enter >= m / rho
        assert here.z_value - there.z_value >= rho * omega or here.t_enter <= (1 - m / rho) * here.t_exit
