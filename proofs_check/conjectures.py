"""Property-based testing (Claessen and Hughes, 2000) of a researcher's own statement about shadow paths."""

import math
import random
import statistics
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from btb_exact.solver.interface import to_float
from proofs_check import search
from proofs_check.geometry import long_paths
from proofs_check.geometry.paths import ShadowPath
from proofs_check.geometry.polyhedra import Number, rational
from proofs_check.verdicts import Verdict

Conjecture = Callable[[ShadowPath], bool | tuple[Number, Number] | None]

_VERTICES_TO_SHRINK = 16_000
"""Shrinking follows paths with about this many vertices in all, so that a long counterexample does not stall it."""


@dataclass(frozen=True)
class ConjectureResult:
    """What `check_conjecture` found. It prints as a sentence.

    >>> print(check_conjecture(lambda path: (len(path.vertices), 2**path.n), examples=20))
    supported: it held on 20 paths with 3 to 64 vertices (median 5), and its least room was 4
    """

    verdict: Verdict
    """`supported`, `refuted`, or `vacuous` if no path met the hypotheses. Sampling never proves."""
    examples: int
    """The number of paths on which the conjecture held, before any counterexample."""
    counterexample: ShadowPath | None = None
    lengths: tuple[int, ...] = field(default=(), repr=False)
    """The number of vertices on each of those paths."""
    room: float = math.inf
    """The least bound / measured on those paths. It is infinite unless the conjecture returns pairs."""

    def __str__(self) -> str:
        text = f"{self.verdict}: it held on {self.examples} paths"
        if lengths := self.lengths:
            text += f" with {min(lengths)} to {max(lengths)} vertices (median {statistics.median_low(lengths)})"
        if path := self.counterexample:
            return f"{text}, and fails on one with {len(path.vertices)}:\n{path}"
        return text if self.room == math.inf else f"{text}, and its least room was {self.room:.4g}"


def check_conjecture(
    conjecture: Conjecture, *, examples: int = 200, seed: int = 0, family: search.Family | None = None
) -> ConjectureResult:
    """Try `conjecture` on exact shadow paths, of degenerate polyhedra and of deformed products or of your `family`.

    It returns True or False, or None for a path that does not meet its hypotheses. It may also return a pair
    (measured, bound), which says measured <= bound and lets the search steer towards the least room. Every path it
    sees has at least one vertex and no ties: each basis has positive slacks, and is the only optimal one on an interval
    of t. Rows have norm at most 1, unless yours do not.

    >>> print(check_conjecture(lambda path: len(path.vertices) <= path.d + 1).verdict)
    refuted
    """
    if examples < 1:
        raise ValueError("examples must be at least 1")
    source, shapes, own = random.Random(f"conjecture {seed}"), search.generator(family), family is not None
    lengths, least_room, leader, lead = [], math.inf, None, (math.inf, 0.0)
    for index in range(examples):
        # Long paths come after each power of two, so their cost grows in proportion to the number of examples.
        kind = index - 2 ** (index.bit_length() - 1)
        if is_long := not own and index >= 8 and kind < len(long_paths.KINDS):
            path = long_paths.KINDS[kind](source, index.bit_length() + 1)
        elif leader is not None and index % 2:
            path = search.mutate(source, leader, keep_polyhedron=own)
        else:
            path = search.random_path(source, shapes(source))
        holds, room = _judge(conjecture, path)
        if holds is False:
            break
        if holds:
            lengths.append(len(path.vertices))
            least_room = min(least_room, room)
            if not is_long and (score := (room, -len(path.vertices) / path.n)) < lead:
                leader, lead = path, score
    verdict = Verdict.SUPPORTED if lengths else Verdict.VACUOUS
    result = ConjectureResult(verdict=verdict, examples=len(lengths), lengths=tuple(lengths), room=least_room)
    if holds is not False:
        return result
    tries = _VERTICES_TO_SHRINK // (len(path.vertices) + 1)
    simpler = search.shrink(path, lambda new: _judge(conjecture, new)[0] is False, tries, keep_polyhedron=own)
    return replace(result, verdict=Verdict.REFUTED, counterexample=[path, *simpler][-1])


def _judge(conjecture: Conjecture, path: ShadowPath) -> tuple[bool | None, float]:
    """Say whether the conjecture holds, and with how much room. The room is infinite where it is unknown."""
    match conjecture(path) if path.is_generic else None:
        case None | bool() as answer:
            return answer, math.inf
        case (left, right):
            measured, bound = rational(left), rational(right)
            return measured <= bound, to_float(bound / measured) if measured > 0 else math.inf
        case other:
            raise TypeError(f"a conjecture must return True, False or None, or a pair, not {type(other).__name__}")
