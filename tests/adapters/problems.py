"""Seeded problems with every kind of bound, and what an answer to them must satisfy."""

import copy
import pickle
from fractions import Fraction

import highspy
import numpy as np
import pytest

from certificates import Column, Model, Row

SEEDS = range(16)
COPIES = {
    "same": lambda m: m,
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "pickle": lambda m: pickle.loads(pickle.dumps(m)),
}


def random_model(seed):
    """Tenths, so that floats read as decimals give this very model. Odd seeds maximise."""
    rng = np.random.default_rng(seed)

    def tenths():
        return Fraction(int(rng.integers(1, 60)) * int(rng.choice([-1, 1])), 10)

    intervals = [(0, None), (None, None), (None, 2), (-3, 4), (-1, 1), (2, 2), (1, 5)]
    columns = [Column(f"x{j}", tenths(), *intervals[rng.integers(len(intervals))]) for j in range(5)]
    rows = []
    for i in range(4):
        side = tenths()
        sides = [(side, None), (None, side), (side, side), (side, side + 3)][rng.integers(4)]
        rows.append(Row(f"r{i}", {j: tenths() for j in range(5) if j == i or rng.random() < 0.7}, *sides))
    return Model(tuple(columns), tuple(rows), bool(seed % 2), tenths())


def number(value):
    return None if value is None else float(value)


def left_side(row, x):
    return sum(float(a) * x[j] for j, a in row.coefficients.items())


def objective(model, x):
    return sum(float(column.cost) * x[j] for j, column in enumerate(model.columns)) + float(model.constant)


def one_sided(model, x):
    """Names and constraints for the tools that have no ranges."""
    for row in model.rows:
        if row.lower == row.upper:
            yield row.name, left_side(row, x) == float(row.lower)
            continue
        if row.lower is not None:
            yield f"{row.name}_lower", left_side(row, x) >= float(row.lower)
        if row.upper is not None:
            yield f"{row.name}_upper", left_side(row, x) <= float(row.upper)


def in_highs(model):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("presolve", "off")

    def ends(item):
        return -np.inf if item.lower is None else float(item.lower), np.inf if item.upper is None else float(item.upper)

    for j, column in enumerate(model.columns):
        highs.addCol(float(column.cost), *ends(column), 0, [], [])
        highs.passColName(j, column.name)
    for i, row in enumerate(model.rows):
        values = [float(a) for a in row.coefficients.values()]
        highs.addRow(*ends(row), len(values), list(row.coefficients), values)
        highs.passRowName(i, row.name)
    highs.changeObjectiveOffset(float(model.constant))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize)
    return highs


def close(values):
    return pytest.approx(values, abs=1e-7)


def transport(seed, size=5):
    """Marginals that each sum to 1 only up to rounding."""
    rng = np.random.default_rng(seed)
    supply, demand = rng.random(size), rng.random(size)
    matrix = np.vstack([np.kron(np.eye(size), np.ones(size)), np.kron(np.ones(size), np.eye(size))])
    return rng.random(size * size), matrix, np.concatenate([supply / supply.sum(), demand / demand.sum()])


def dependent_rows(seed):
    """Six equations of which two are rounded combinations of the others, and the optimum that was meant."""
    rng, point = np.random.default_rng(seed), np.array([0, 1, 0, 2, 0, 4, 0, 5, 6, 7])
    matrix = rng.normal(size=(4, 10))
    matrix = np.vstack([matrix, rng.random((2, 4)) @ matrix])
    costs = rng.normal(size=6) @ matrix + rng.random(10) * (point == 0)
    return costs, matrix, matrix @ point, costs @ point
