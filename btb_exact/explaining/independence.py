"""A proof that sparse rational vectors are linearly independent.

A minor that is nonzero modulo a prime is nonzero, so full rank modulo one prime is a proof. The converse can fail for
a few primes, so several are tried.
"""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import count, islice

from flint import fmpz, nmod_mat

from btb_exact.solver.control import checkpoint

_PRIMES_TRIED = 8
_MOST_UPDATES = 2000
"""A pivot that changes more entries than this is left to FLINT's dense elimination."""


def proved_independent(vectors: Sequence[Mapping[int, Fraction]]) -> bool:
    """True is a proof. False proves nothing, though it all but certainly means that they are dependent."""
    for prime in islice(_primes(), _PRIMES_TRIED):
        if all(a.denominator % prime for vector in vectors for a in vector.values()):
            residues = [
                {j: r for j, a in vector.items() if (r := a.numerator * pow(a.denominator, -1, prime) % prime)}
                for vector in vectors
            ]
            if _rank(residues, prime) == len(vectors):
                return True
    return False


def _primes() -> Iterator[int]:
    return (n for n in count(2**60 + 0x9E3779B97F4A7C1, 2) if fmpz(n).is_prime())


def _rank(rows: list[dict[int, int]], prime: int) -> int:
    """Run Gaussian elimination in place, shortest row first, and finish densely once the rows fill in."""
    holders: dict[int, set[int]] = {}
    for i, row in enumerate(rows):
        for j in row:
            holders.setdefault(j, set()).add(i)
    queue = sorted((len(row), i) for i, row in enumerate(rows))
    rank = 0
    while queue:
        checkpoint()
        length, i = heapq.heappop(queue)
        row = rows[i]
        if not row or length != len(row):
            continue
        j = min(row, key=lambda j: len(holders[j]))
        if (length - 1) * (len(holders[j]) - 1) > _MOST_UPDATES:
            continue
        rank, rows[i] = rank + 1, {}
        for k in row:
            holders[k].remove(i)
        inverse = pow(row[j], -1, prime)
        for other in list(holders[j]):
            target = rows[other]
            factor = target[j] * inverse % prime
            for k, value in row.items():
                if updated := (target.get(k, 0) - factor * value) % prime:
                    target[k] = updated
                    holders[k].add(other)
                else:
                    del target[k]
                    holders[k].remove(other)
            heapq.heappush(queue, (len(target), other))
    return rank + _dense_rank([row for row in rows if row], prime)


def _dense_rank(rows: list[dict[int, int]], prime: int) -> int:
    columns = {j for row in rows for j in row}
    return nmod_mat([[row.get(j, 0) for j in columns] for row in rows], prime).rank() if rows else 0
