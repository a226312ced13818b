"""Lemmas 27 and 28: an edge between good bases is long in the primal or in the dual."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from flint import arb, fmpq
from sympy import log

from btb_exact.solver.interface import ONE, ZERO
from proofs_check.catalogue.counting import is_good
from proofs_check.catalogue.loose_bounds import SHRUNK
from proofs_check.claims import Control, Method, load_claim
from proofs_check.derivation import lemmas
from proofs_check.derivation.setting import GENERAL, Statement
from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import ShadowPath, shadow_path
from proofs_check.geometry.polyhedra import vector
from proofs_check.rigour.balls import Expression
from proofs_check.rigour.symbols import positive
from proofs_check.tex import PATH_LENGTH, WITH_OMEGA, term
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict


def varied_paths(trial: Trial, count: int, t1: fmpq) -> Iterator[tuple[str, ShadowPath]]:
    shapes = [*families.degenerate(), families.fan(9), families.polygon(32), families.klee_minty(6)]
    for _ in range(count):
        for shape in [*shapes, families.cut_box(trial.random, 4, 6)]:
            eta = fmpq(1, trial.random.choice((16, 2**10, 2**30)))
            z, c = (sampling.exponential(trial.random, shape.d) for _ in range(2))
            yield shape.name, shadow_path(shape, sampling.perturb(trial.random, shape.b, eta), z, c, t1, fmpq(8))


class Potentials(NamedTuple):
    """A whole path uses up these two amounts, one in the primal and one in the dual."""

    primal: arb
    dual: arb

    def budget(self, omega: arb, m: arb, rho: arb | None = None) -> arb:
        """Return the bound on the number of good edges, by default at the ρ that makes it least."""
        if rho is None:
            return 2 * (self.primal * self.dual / (omega * m)).sqrt()
        return self.primal / (rho * omega) + rho * self.dual / m


def _early(path: ShadowPath) -> Potentials:
    return Potentials(arb(path.vertices[-1].c_value - path.vertices[0].c_value), arb(path.t2 - path.t1))


def _late(path: ShadowPath) -> Potentials:
    return Potentials(arb(path.vertices[0].z_value - path.vertices[-1].z_value), arb(path.t2 / path.t1).log())


_START = fmpq(1, 8)


def _expected_length(trial: Trial, potentials: Callable[[ShadowPath], Potentials], divisor: int) -> str:
    shape, c = families.polygon(24), vector(1, 0)
    draws = (
        (sampling.perturb(trial.random, shape.b), sampling.exponential(trial.random, 2)) for _ in range(trial.count(20))
    )
    paths = [shadow_path(shape, rhs, z, c, _START, fmpq(8)) for rhs, z in draws]
    used = [potentials(path) for path in paths if path.vertices]
    mean = Potentials(sum((primal for primal, _ in used), arb(0)) / len(paths), used[0].dual)
    floor = lemmas.EARLY_LENGTH.says(GENERAL, 1, 1, 1).floor
    bound = floor + 2 * mean.budget(sampling.good_slack(sampling.ETA, shape.n, 2), sampling.good_multiplier(2))
    trial.mean_at_most(shape.name, [len(path.vertices) for path in paths], bound / divisor, within=(0, shape.n))
    return f"{len(paths)} paths; the expectation on the right is a sample mean"


def _length_parts(statement: Statement[lemmas.Length], primal: str, dual: str) -> tuple[Expression, ...]:
    length = statement.says(WITH_OMEGA, *map(term, ("ρ", primal, dual)))
    return PATH_LENGTH, length.floor + length.edges, lemmas.good_multiplier(GENERAL)


def _edge_bound(statement: Statement[Expression], primal: str, dual: str, sign: int = 1) -> Expression:
    """Return a bound on the good edges for display. The sign -1 gives the paper's misprint, ln(0.9)."""
    bound = statement.says(WITH_OMEGA, *map(term, ("ρ", primal, dual)))
    return bound.replace(log, lambda ratio: log(ratio**sign))


objective_gap = load_claim(
    "lem:objective-gap-bound", *_length_parts(lemmas.EARLY_LENGTH, r"\mathrm{E}[c^{\top}(x^k - x^1)]", "(t_2 - t_1)")
)


@objective_gap.check(Verdict.VACUOUS, Method.SAMPLING, SHRUNK)
def expectation_in_c(trial: Trial, divisor: int = 1) -> str:
    """The mean length of exact paths is compared with the bound at the best ρ."""
    return _expected_length(trial, _early, divisor)


mean_width = load_claim(
    "lem:mean-width-bound", *_length_parts(lemmas.LATE_LENGTH, r"\mathrm{E}[z^{\top}(x^1 - x^k)]", r"\ln(t_2 / t_1)")
)


@mean_width.check(Verdict.VACUOUS, Method.SAMPLING, SHRUNK)
def expectation_in_z(trial: Trial, divisor: int = 1) -> str:
    """The mean length of exact paths is compared with the bound at the best ρ."""
    return _expected_length(trial, _late, divisor)


def _good_edges(path: ShadowPath, omega: arb, m: arb) -> int:
    return sum(is_good(here, omega, m) and is_good(there, omega, m) for here, there in path.edges)


def _on_a_square(trial: Trial, potentials: Callable[[ShadowPath], Potentials], signs: tuple[int, int]) -> str:
    square, rho = families.repeated_cube(2, 1), arb(10**4)
    path = shadow_path(square, square.b, vector(-1, -1), vector(2, 1), _START, fmpq(8))
    omega, m = sampling.good_slack(ONE, 4, 2), sampling.good_multiplier(2)
    primal, dual = potentials(path)
    bound = Potentials(signs[0] * primal, dual).budget(omega, signs[1] * m, rho)
    trial.at_most("good edges against the bound", _good_edges(path, omega, m), bound, at=f"η = L = 1, ρ = 10⁴, {path}")
    return "one path"


def _is_as_stated(trial: Trial, statement: Statement[Expression]) -> None:
    """The bound that is tested here, for any ω and m, is the one that the derivations use."""
    primal, dual, rho = positive("primal dual rho")
    tested = Potentials(primal, dual).budget(lemmas.good_slack(GENERAL), lemmas.good_multiplier(GENERAL), rho)
    trial.holds("as stated", (tested - statement.says(GENERAL, rho, primal, dual)).expand() == 0)


def _summed(
    trial: Trial, statement: Statement[Expression], potentials: Callable[[ShadowPath], Potentials], divisor: int
) -> str:
    """Only a bound below the number of edges could fail, so these paths have one long edge and many tiny ones."""
    _is_as_stated(trial, statement)
    shape, telling = families.blunted_square(40), 0
    for _ in range(trial.count(5)):
        rhs = sampling.perturb(trial.random, shape.b, fmpq(1, 2**40))
        z = [entry - 1 for entry in sampling.on_sphere(trial.random, 2, 0.1)]
        path = shadow_path(shape, rhs, z, vector(2, 1), _START, fmpq(2))
        for here, there in path.edges:
            # Just below the edge's own values, so that the balls can tell that it is good.
            omega = arb(min(here.least_slack or ZERO, there.least_slack or ZERO)) * fmpq(999, 1000)
            m = arb(min(here.least_multiplier, there.least_multiplier)) * fmpq(999, 1000)
            bound = potentials(path).budget(omega, m) / divisor
            trivial = not bound < len(path.vertices) - 1
            telling += not trivial
            trial.at_most(shape.name, _good_edges(path, omega, m), bound, trivial=trivial, at=path)
    return f"{telling} choices of path, ω and m for which the bound is below the number of edges"


_FORTIETH = Control("a fortieth of the bound", divisor=40)

early = load_claim(
    "eq:earlypath",
    _edge_bound(lemmas.EARLY_EDGES, r"c^{\top}(x^k - x^1)", "(t_2 - t_1)", sign=-1),
    corrected=[_edge_bound(lemmas.EARLY_EDGES, r"c^{\top}(x^k - x^1)", "(t_2 - t_1)")],
)


@early.check(Verdict.REFUTED, Method.BALLS, Control("the corrected sign", signs=(1, 1)))
def printed_early(trial: Trial, signs: tuple[int, int] = (1, -1)) -> str:
    """The witness is a path along two sides of a square, with the paper's ω and m."""
    return _on_a_square(trial, _early, signs)


@early.correction(Verdict.SUPPORTED, Method.PATHS, _FORTIETH)
def corrected_early(trial: Trial, divisor: int = 1) -> str:
    """The good edges are counted for the ω and m of each edge in turn, against the bound at the best ρ."""
    return _summed(trial, lemmas.EARLY_EDGES, _early, divisor)


late = load_claim(
    "eq:latepath",
    _edge_bound(lemmas.LATE_EDGES, r"z^{\top}(x^k - x^1)", r"\ln(t_2 / t_1)", sign=-1),
    corrected=[_edge_bound(lemmas.LATE_EDGES, r"z^{\top}(x^1 - x^k)", r"\ln(t_2 / t_1)")],
)


@late.check(Verdict.REFUTED, Method.BALLS, Control("the corrected signs", signs=(1, 1)))
def printed_late(trial: Trial, signs: tuple[int, int] = (-1, -1)) -> str:
    """The witness is a path along two sides of a square, with the paper's ω and m."""
    return _on_a_square(trial, _late, signs)


@late.correction(Verdict.SUPPORTED, Method.PATHS, _FORTIETH)
def corrected_late(trial: Trial, divisor: int = 1) -> str:
    """The good edges are counted for the ω and m of each edge in turn, against the bound at the best ρ."""
    return _summed(trial, lemmas.LATE_EDGES, _late, divisor)
