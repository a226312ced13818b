"""Section 5.2: a random objective that meets a normal cone usually meets it well inside."""

from flint import arb, fmpq
from sympy import Rational, exp, integrate, oo

from btb_exact.solver.interface import ONE, ZERO
from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL, Setting
from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import shadow_path
from proofs_check.geometry.polyhedra import Polyhedron, Vector, dot, vector, window
from proofs_check.geometry.random_lp import RandomLP
from proofs_check.rigour.balls import Expression, exact, rational_bounds
from proofs_check.rigour.symbols import positive
from proofs_check.tex import term
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

inner_cone = load_claim("lem:goodmultipliers", lemmas.INNER_CONE.says(GENERAL, term("m"), term("‖p‖")))


def shift_moves_cone(trial: Trial, shape: Polyhedron, z: Vector, c: Vector, m: fmpq, stretch: int = 1) -> None:
    """Check that the segment at z meets C_0 at exactly the t at which the one at z + m·p meets C_m."""
    for basis in shape.inverses:
        shift = shape.combination([m * (i in basis) for i in range(shape.n)])
        shifted = [a + b for a, b in zip(z, shift, strict=True)]
        inner = window(shape.lines(basis, shifted, c), ZERO, ONE, stretch * m)
        trial.holds(shape.name, window(shape.lines(basis, z, c), ZERO, ONE) == inner, at=shape)


@inner_cone.step(Verdict.SUPPORTED, Method.ENUMERATION, Control("the shift reaches C_2m", stretch=2))
def translation(trial: Trial, stretch: int = 1) -> str:
    """Shifting z by m·p turns a meeting with C_0 into one with C_m."""
    shapes = [families.pyramid(5), families.fan(4), families.klee_minty(3)]
    for shape in shapes * (count := trial.count(4)):
        z, c = (sampling.exponential(trial.random, shape.d) for _ in range(2))
        shift_moves_cone(trial, shape, z, c, fmpq(trial.random.randint(1, 9), 8), stretch)
    return f"every basis of {len(shapes)} polyhedra, with {count} segments each"


@inner_cone.check(Verdict.SUPPORTED, Method.SYMBOLIC, Control("0.99 times the exponent", share=Rational(99, 100)))
def tight_on_a_line(trial: Trial, share: Expression = 1) -> str:
    """For d = 1, a Laplace z and a segment that points away from the cone, the two sides are equal."""
    rate, m, p, gap, z = positive("L m p gap z")

    def meets(level: Expression) -> Expression:
        return integrate(rate * exp(-rate * z) / 2, (z, gap + level * p, oo))

    trial.identity("ratio", meets(m) / meets(0), lemmas.INNER_CONE.says(Setting(rate=rate), share * m, p))
    return "d = 1, for all L, m, p and segments outside the cone"


def meetings(trial: Trial, shape: Polyhedron, c: Vector, level: fmpq, count: int) -> list[tuple[int, int]]:
    """Draw `count` 1-exponential z, and for each count the bases that meet z + [-c, c] at `level` and at 0."""
    draws = RandomLP(shape.name, shape.rows, shape.b, c=c, t1=-ONE).draws(trial.random, count)
    return [(len(draw.dual_feasible_bases(level)), len(draw.dual_feasible_bases())) for draw in draws]


def narrow_cone(scale: int = 1) -> Polyhedron:
    """Two nearly parallel rows, whose sum has almost the greatest possible norm."""
    rows = [[scale * entry for entry in families.on_circle(angle)] for angle in (-0.01, 0.01)]
    return Polyhedron("two nearly parallel rows", rows, vector(0, 0))


@inner_cone.check(Verdict.SUPPORTED, Method.SAMPLING, Control("a quarter of the exponent", share=fmpq(1, 4)))
def in_the_plane(trial: Trial, share: fmpq = ONE) -> str:
    """A narrow and a right-angled cone, with m = 1/2 and L = 1. The margin is in lost meetings."""
    count, m = trial.count(9000), fmpq(1, 2)
    for shape in (narrow_cone(), Polyhedron("two orthogonal rows", [vector(1, 0), vector(0, 1)], vector(0, 0))):
        p = shape.combination([ONE, ONE])
        _, kept = rational_bounds((-share * m * arb(dot(p, p)).sqrt()).exp())
        trial.share_at_least(shape.name, meetings(trial, shape, vector(0, 4), m, count), kept, most=1)
    return f"{count} samples for each of two cones"


definition = load_claim("definition-21", lemmas.good_multiplier(GENERAL))


@definition.check(
    Verdict.SUPPORTED, Method.PATHS, Control("the half-lines meet a little higher", excess=fmpq(1, 10**9))
)
def two_computations(trial: Trial, excess: fmpq = ZERO) -> str:
    """The half-lines meet at the level that maximising the least multiplier finds, and at no higher one."""
    for _ in range(count := trial.count(30)):
        shape = families.cut_box(trial.random, 3, 2)
        z, c = (sampling.exponential(trial.random, 3) for _ in range(2))
        path = shadow_path(shape, sampling.perturb(trial.random, shape.b), z, c, ZERO, fmpq(4))
        for vertex in path.vertices:
            lines, level = shape.lines(vertex.basis, z, c), vertex.least_multiplier
            trial.holds("reached", window(lines, path.t1, path.t2, level + excess) is not None, at=path)
            trial.holds("not exceeded", window(lines, path.t1, path.t2, level + fmpq(1, 2**200)) is None, at=path)
    return f"every basis of {count} paths"


most_are_good = load_claim("thm:reducedcosts", lemmas.MULTIPLIERS.says(GENERAL).kept)


def good_multiplier_share(trial: Trial, shape: Polyhedron, c: Vector, count: int) -> None:
    """Test Theorem 22 with all bases as S, and z - c in the place of z."""
    m, kept = rational_bounds(sampling.good_multiplier(shape.d))[1], exact(lemmas.MULTIPLIERS.says(GENERAL).kept)
    trial.share_at_least(shape.name, meetings(trial, shape, c, m, count), kept, most=len(shape.inverses))


@most_are_good.check(Verdict.SUPPORTED, Method.SAMPLING, Control("rows of norm 4", scale=4))
def all_bases(trial: Trial, scale: int = 1) -> str:
    """Nearly parallel unit rows come closest to the bound. The margin is in bases without good multipliers."""
    good_multiplier_share(trial, narrow_cone(scale), vector(0, 8), narrow := trial.count(20000))
    for shape in (families.polygon(5), families.klee_minty(2), families.pyramid(3)):
        good_multiplier_share(trial, shape, [fmpq(4 + j) for j in range(shape.d)], others := trial.count(1500))
    return f"{narrow} samples for the narrow cone, and {others} for each of 3 polyhedra"
