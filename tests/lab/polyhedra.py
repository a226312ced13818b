"""Small models with every kind of bound, and an oracle for them that shares no code with the product."""

import itertools
from fractions import Fraction

from hypothesis import strategies as st

from btb_exact.toolkit.campaign import TaskOutcome
from certificates import Column, Model, Row


def cube(dimension, side=1):
    return Model(tuple(Column(f"x{j}", Fraction(j + 1), upper=Fraction(side)) for j in range(dimension)), ())


def free_model(costs, *rows):
    """Free columns, and rows given as (coefficients, lower, upper)."""
    columns = tuple(Column(f"x{j}", Fraction(cost), None, None) for j, cost in enumerate(costs))
    return Model(
        columns,
        tuple(
            Row(f"r{i}", dict(enumerate(map(Fraction, a))), *(None if b is None else Fraction(b) for b in sides))
            for i, (a, *sides) in enumerate(rows)
        ),
    )


@st.composite
def small_models(draw):
    def interval():
        lower = Fraction(draw(st.integers(-3, 1)))
        upper = lower + draw(st.sampled_from([4, 3, 2, 0]))
        return draw(st.sampled_from([(lower, upper), (lower, upper), (lower, None), (None, upper), (None, None)]))

    number = st.integers(-2, 2).map(Fraction)
    columns = tuple(Column(f"x{j}", draw(number), *interval()) for j in range(draw(st.integers(1, 3))))
    rows = tuple(
        Row(f"r{i}", {j: a for j in range(len(columns)) if (a := draw(number))}, *interval())
        for i in range(draw(st.integers(0, 3)))
    )
    return Model(columns, rows, draw(st.booleans()), draw(number))


def supremum(model, weights):
    """Of weights · x, by Fourier-Motzkin elimination: "empty", "infinite" or a fraction."""
    d = len(model.columns)
    lines = [([int(j == k) for k in range(d)], column) for j, column in enumerate(model.columns)]
    lines += [([row.coefficients.get(k, 0) for k in range(d)], row) for row in model.rows]
    # Each tuple (a, t, b) says a · x + t · value <= b.
    system = {(*(-Fraction(w) for w in weights), 1, 0)}
    for a, item in lines:
        for sign, bound in (1, item.upper), (-1, item.lower):
            if bound is not None:
                system.add((*(sign * Fraction(entry) for entry in a), 0, sign * bound))
    for j in range(d):
        pairs = itertools.product([p for p in system if p[j] > 0], [q for q in system if q[j] < 0])
        combined = {tuple(a / p[j] - b / q[j] for a, b in zip(p, q, strict=True)) for p, q in pairs}
        system = combined | {p for p in system if p[j] == 0}
    if any(t == 0 and b < 0 for *_, t, b in system):
        return "empty"
    return min((Fraction(b) / t for *_, t, b in system if t), default="infinite")


def run_here(tasks, _title):
    """A campaign runner without processes."""
    return [TaskOutcome(task, "done", task.function(**task.arguments)) for task in tasks]
