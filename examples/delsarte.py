"""Delsarte's bound on the size of a binary code, from its rational data to a proof that anyone can check.

Let A_i be the mean number of words at distance i from a word of a code of length n and minimum distance d. Delsarte
(1973) showed that the sum of A_i K_k(i) is nonnegative for each Krawtchouk polynomial K_k. The code has as many words
as the sum of the A_i, so the maximum of that sum under these inequalities bounds its size.

    python examples/delsarte.py 24 8 golay
    python -m certificates golay/model.mps golay/certificate.json
"""

import sys
from fractions import Fraction
from math import comb, floor

from btb_exact import Solver


def krawtchouk(n, k, x):
    """K_k(x), divided by K_k(0)."""
    return Fraction(sum((-1) ** j * comb(x, j) * comb(n - x, k - j) for j in range(k + 1)), comb(n, k))


def delsarte(n, d):
    solver, distances = Solver(), [0, *range(d, n + 1)]
    for i in distances:
        solver.add_column(f"A{i}", {})
    solver.set_bounds("A0", 1, 1)
    for k in range(1, n + 1):
        solver.add_row(f"K{k}", {f"A{i}": krawtchouk(n, k, i) for i in distances}, lower=0)
    solver.set_objective({f"A{i}": 1 for i in distances}, maximize=True)
    return solver.solve()


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit("usage: python delsarte.py LENGTH DISTANCE FOLDER")
    n, d = int(sys.argv[1]), int(sys.argv[2])
    result = delsarte(n, d)
    result.save(sys.argv[3])
    print(f"A({n}, {d}) <= {floor(result.objective)}")
    print("distances:", ", ".join(f"{name} = {value}" for name, value in result.primal.items() if value))
