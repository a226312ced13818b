"""Section 5.3: most bases of a path are good in both ways, and so most edges join two good bases."""

import itertools
from collections.abc import Iterator, Sequence

from flint import arb, fmpq

from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL
from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import Vertex, shadow_path
from proofs_check.geometry.polyhedra import Polyhedron
from proofs_check.rigour.balls import exact
from proofs_check.rigour.symbols import positive, real
from proofs_check.tex import term
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

_BOTH = lemmas.BOTH.says(GENERAL)
_ENDS, _PER_BLUE, _SPARE = 2, 2, 1
"""An edge has two ends, and Lemma 25 counts each blue vertex twice and adds one."""

both = load_claim(
    "lem:mostbasesaregood", _BOTH.kept * term(r"\mathrm{E}\,|\mathcal{M} \cap \mathcal{F}|") - _BOTH.allowance
)


def is_good(vertex: Vertex, omega: arb, m: arb) -> bool:
    """Tell whether a basis is good in both ways. A comparison that the balls leave open counts against the paper."""
    return (vertex.least_slack is None or arb(vertex.least_slack) >= omega) and arb(vertex.least_multiplier) >= m


def good_share(trial: Trial, shape: Polyhedron, count: int, eta: fmpq, inflation: int = 1) -> None:
    """Test Lemma 23 on the paths from z - 8c to z + 8c, which cross about half of the shadow."""
    omega, m = inflation * sampling.good_slack(eta, shape.n, shape.d), sampling.good_multiplier(shape.d)
    c = [fmpq(1, 1 + j) for j in range(shape.d)]
    counts = []
    for _ in range(count):
        rhs, z = sampling.perturb(trial.random, shape.b, eta), sampling.exponential(trial.random, shape.d)
        path = shadow_path(shape, rhs, z, c, fmpq(-8), fmpq(8))
        counts.append((sum(is_good(vertex, omega, m) for vertex in path.vertices), len(path.vertices)))
    kept, allowance = _BOTH
    trial.share_at_least(shape.name, counts, exact(kept), allowance=allowance, most=shape.most_vertices)


@both.check(Verdict.SUPPORTED, Method.SAMPLING, Control("an ω that is 10⁹ times as large", inflation=10**9))
def on_exact_paths(trial: Trial, inflation: int = 1) -> str:
    """Each sample is a path from the exact engine. The margin is in bases that are not good."""
    count = trial.count(120)
    shapes = [families.polygon(14), families.pyramid(6), families.klee_minty(3), families.single_point(8)]
    for shape in shapes:
        good_share(trial, shape, count, fmpq(1, 1024), inflation)
    return f"{count} paths on each of {len(shapes)} polyhedra"


def _colourings(longest: int) -> Iterator[Sequence[bool]]:
    """Yield every colouring of every path with at most `longest` vertices, with True for red."""
    for length in range(1, longest + 1):
        yield from itertools.product((True, False), repeat=length)


def _edges(colours: Sequence[bool], first: bool, second: bool) -> int:
    return sum({u, v} == {first, second} for u, v in itertools.pairwise(colours))


def _spell(colours: Sequence[bool]) -> str:
    return "".join("BR"[red] for red in colours)


edge_sets = load_claim("definition-24", _ENDS)


@edge_sets.check(Verdict.SUPPORTED, Method.ENUMERATION, Control("red edges count once", weight=1))
def handshake(trial: Trial, weight: int = _ENDS) -> str:
    """Count both sides."""
    for colours in _colourings(longest := trial.choose(9, 14)):
        degrees = sum((i > 0) + (i < len(colours) - 1) for i, red in enumerate(colours) if red)
        counted = weight * _edges(colours, True, True) + _edges(colours, True, False)
        trial.holds("degrees", degrees == counted, at=_spell(colours))
    return f"all colourings of paths with up to {longest} vertices"


red_and_blue = load_claim("lem:redvsblue", _PER_BLUE, _SPARE)


@red_and_blue.check(Verdict.PROVED, Method.ENUMERATION, Control("|B| in place of 2|B|", weight=1))
def induction(trial: Trial, weight: int = _PER_BLUE) -> str:
    """As paths grow, the least surplus of the right side, for each colour at the end, reaches a fixed point."""
    state, previous = (0, weight), None
    while state != previous:
        trial.holds("surplus", min(state) >= 0, at=f"least surpluses {state}")
        red, blue = previous = state
        state = min(red, blue - 1), min(blue, min(red, blue) + weight - 1)
    return "paths of every length"


@red_and_blue.check(Verdict.SUPPORTED, Method.ENUMERATION, Control("no + 1", extra=0))
def all_colourings(trial: Trial, extra: int = _SPARE) -> str:
    """Count both sides."""
    for colours in _colourings(longest := trial.choose(10, 16)):
        bound = _edges(colours, True, True) + _PER_BLUE * colours.count(False) + extra
        trial.at_most("vertices", len(colours), bound, at=_spell(colours))
    return f"all colourings of paths with up to {longest} vertices"


random_paths = load_claim("lem:tuples", lemmas.RED_EDGES.says(GENERAL, term("p"), term(r"\mathrm{E}\,|E[R,R]|")))


@random_paths.check(Verdict.PROVED, Method.SYMBOLIC, Control("p in place of 2p - 1", weight=1))
def linear_combination(trial: Trial, weight: int = 2) -> str:
    """The claim is the expectation of Lemma 25 plus twice the hypothesis."""
    p, (vertices, red, red_edges) = positive("p"), real("V R RR")
    lemma_25, hypothesis = red_edges + 2 * (vertices - red) + 1 - vertices, red - p * vertices
    trial.identity("combination", red_edges + 1 - (weight * p - weight + 1) * vertices, lemma_25 + 2 * hypothesis)
    trial.identity("as stated", lemmas.RED_EDGES.says(GENERAL, p, red_edges) * (2 * p - 1), red_edges + 1)
    return "all laws and all p > 1/2"


@random_paths.check(Verdict.SUPPORTED, Method.ENUMERATION, Control("p in place of 2p - 1", weight=1))
def fixed_paths(trial: Trial, weight: int = 2) -> str:
    """A path that is not random, with p its own red share. Alternating colours give equality."""
    for colours in _colourings(longest := trial.choose(10, 15)):
        if (p := fmpq(sum(colours), len(colours))) > fmpq(1, 2):
            bound = (_edges(colours, True, True) + 1) / (weight * p - weight + 1)
            trial.at_most("vertices", len(colours), bound, at=_spell(colours))
    return f"all colourings of paths with up to {longest} vertices"
