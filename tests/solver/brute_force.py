"""Answers by enumeration, sharing no code with the solver."""

from fractions import Fraction
from itertools import combinations

from flint import fmpq, fmpq_mat


def _rational(value):
    return fmpq(value.numerator, value.denominator)


def _best_vertex(model, box):
    d = len(model.columns)
    constraints = []
    for j, column in enumerate(model.columns):
        lower, upper = (-box if column.lower is None else column.lower), (box if column.upper is None else column.upper)
        constraints += [({j: 1}, upper), ({j: -1}, -lower)]
    for row in model.rows:
        if row.upper is not None:
            constraints.append((row.coefficients, row.upper))
        if row.lower is not None:
            constraints.append(({j: -a for j, a in row.coefficients.items()}, -row.lower))
    values = []
    for chosen in combinations(constraints, d):
        square = fmpq_mat(d, d, [_rational(row.get(j, 0)) for row, _ in chosen for j in range(d)])
        if square.det() == 0:
            continue
        solution = square.solve(fmpq_mat(d, 1, [_rational(bound) for _, bound in chosen]))
        x = [Fraction(int(entry.p), int(entry.q)) for entry in solution.entries()]
        if all(sum(a * x[j] for j, a in row.items()) <= bound for row, bound in constraints):
            values.append(model.constant + sum(column.cost * x[j] for j, column in enumerate(model.columns)))
    return (max if model.maximize else min)(values, default=None)


def enumerate_answer(model):
    """(status, objective) of a model with small integers, whose vertices all lie well inside the boxes used."""
    best = _best_vertex(model, 10**6)
    if best is None:
        return "infeasible", None
    return ("optimal", best) if _best_vertex(model, 10**7) == best else ("unbounded", None)


def bases_optimal_somewhere(matrix, segment):
    """{basis: (first, last) position} of every basis that is feasible and optimal somewhere on the segment."""
    n, d = matrix.height, matrix.width
    normals = [[row.get(j, 0) for j in range(d)] for row in matrix.rows]
    normals += [[-int(j == k) for j in range(d)] for k in range(d)]
    everything = fmpq_mat(n + d, d, [a for normal in normals for a in normal])
    found = {}
    for basis in combinations(range(n + d), d):
        square = fmpq_mat(d, d, [a for i in basis for a in normals[i]])
        if square.det() == 0:
            continue
        ends = []
        for data in segment.start, segment.end:
            x = square.solve(fmpq_mat(d, 1, [data.rhs[i] for i in basis]))
            slacks = fmpq_mat(n + d, 1, list(data.rhs)) - everything * x
            ends.append(slacks.entries() + square.transpose().solve(fmpq_mat(d, 1, list(data.objective))).entries())
        pairs = list(zip(*ends, strict=True))
        if any(start < 0 and end < 0 for start, end in pairs):
            continue
        first = max((start / (start - end) for start, end in pairs if start < 0), default=0)
        last = min((start / (start - end) for start, end in pairs if end < 0), default=1)
        if first <= last:
            found[frozenset(basis)] = first, last
    return found
