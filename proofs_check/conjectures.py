"""Property-based testing (Claessen and Hughes, 2000) of a researcher's own statement about shadow paths."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from flint import fmpq

from proofs_check.geometry import families, sampling
from proofs_check.geometry.paths import ShadowPath, shadow_path
from proofs_check.geometry.polyhedra import Polyhedron, Vector, dot
from proofs_check.verdicts import Verdict

Conjecture = Callable[[ShadowPath], bool | None]

_DENOMINATORS = (1, 2, 8, 64, 2**10, 2**20)


@dataclass(frozen=True)
class ConjectureResult:
    verdict: Verdict
    """`supported`, `refuted`, or `vacuous` if no path met the hypotheses. Sampling never proves."""
    examples: int
    """The number of paths on which the conjecture held, before any counterexample."""
    counterexample: ShadowPath | None = None


def check_conjecture(conjecture: Conjecture, *, examples: int = 200, seed: int = 0) -> ConjectureResult:
    """Try `conjecture` on exact shadow paths of perturbed, deliberately degenerate polyhedra.

    It returns True or False, or None for a path that does not meet its hypotheses. Every path it sees, also while a
    counterexample is shrunk, has at least one vertex, rows of norm at most 1, and no ties: each basis has positive
    slacks, and is the only optimal one on an interval of t.
    """
    if examples < 1:
        raise ValueError("examples must be at least 1")

    def outcome(path: ShadowPath) -> bool | None:
        answer = conjecture(path) if _is_generic(path) else None
        if answer is not None and not isinstance(answer, bool):
            raise TypeError(f"a conjecture must return True, False or None, not {type(answer).__name__}")
        return answer

    source, held = random.Random(f"conjecture {seed}"), 0
    for _ in range(examples):
        path = _random_path(source)
        answer = outcome(path)
        if answer is False:
            while smaller := next((other for other in _simplifications(path) if outcome(other) is False), None):
                path = smaller
            return ConjectureResult(verdict=Verdict.REFUTED, examples=held, counterexample=path)
        held += answer is True
    return ConjectureResult(verdict=Verdict.SUPPORTED if held else Verdict.VACUOUS, examples=held)


def _random_path(source: random.Random) -> ShadowPath:
    shape = families.any_family(source)
    rhs = sampling.perturb(source, shape.b, fmpq(1, source.choice((16, 2**10, 2**20))))
    z, c = (sampling.exponential(source, shape.d) for _ in range(2))
    return shadow_path(shape, rhs, z, c, fmpq(0), fmpq(source.choice((1, 8, 1024))))


def _is_generic(path: ShadowPath) -> bool:
    return (
        bool(path.vertices)
        and all(dot(row, row) <= 1 for row in path.rows)
        and all(vertex.least_slack != 0 and vertex.least_multiplier > 0 for vertex in path.vertices)
    )


def _simplifications(path: ShadowPath) -> Iterator[ShadowPath]:
    """Yield paths with fewer rows or columns, or one simpler number. Each step is a descent, so shrinking ends."""
    for changed in _changes(path):
        yield shadow_path(
            Polyhedron("", changed.rows, changed.rhs), changed.rhs, changed.z, changed.c, path.t1, changed.t2
        )


def _changes(path: ShadowPath) -> Iterator[ShadowPath]:
    rows = list(path.rows)
    for i in range(path.n if path.n > 1 else 0):
        yield replace(path, rows=rows[:i] + rows[i + 1 :], rhs=_without(path.rhs, i))
    for j in range(path.d if path.d > 1 else 0):
        yield replace(path, rows=[_without(row, j) for row in rows], z=_without(path.z, j), c=_without(path.c, j))
    if path.t2 > 1:
        yield replace(path, t2=fmpq(1))
    for i, row in enumerate(rows):
        yield from (replace(path, rows=[*rows[:i], simpler, *rows[i + 1 :]]) for simpler in _simpler(row))
    yield from (replace(path, rhs=simpler) for simpler in _simpler(path.rhs))
    yield from (replace(path, z=simpler) for simpler in _simpler(path.z))
    yield from (replace(path, c=simpler) for simpler in _simpler(path.c))


def _without(entries: Vector, index: int) -> list[fmpq]:
    return [*entries[:index], *entries[index + 1 :]]


def _simpler(entries: Vector) -> Iterator[list[fmpq]]:
    """One entry moves to zero, or to a neighbour with a smaller denominator."""
    for index, entry in enumerate(entries):
        neighbours = [
            fmpq(n, q) for q in _DENOMINATORS if q < entry.q for n in ((entry * q).floor(), (entry * q).ceil())
        ]
        for value in ([fmpq(0)] if entry else []) + neighbours:
            yield [*entries[:index], value, *entries[index + 1 :]]
