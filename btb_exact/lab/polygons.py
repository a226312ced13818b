"""The paper's lower-bound construction in two dimensions: many constraints, evenly spaced around a unit circle."""

from fractions import Fraction

from flint import arb, fmpq

from btb_exact.solver.linalg.precision import working_precision
from certificates import Column, Model, Row

_GRID = 2**40


@working_precision()
def regular_polygon(sides: int) -> Model:
    """Maximise x over the polygon around the unit circle at (3, 3), clear of the bounds x, y >= 0.

    Normals are rounded to a grid and kept just below unit length, so that the book form rescales none of them.
    """
    rows = []
    for k in range(sides):
        sine, cosine = arb.sin_cos_pi_fmpq(fmpq(2 * k + 1, sides))
        normal = [Fraction(round(float(entry) * (_GRID - 2)), _GRID) for entry in (cosine, sine)]
        rows.append(Row(f"side{k}", {j: a for j, a in enumerate(normal) if a}, None, 1 + 3 * sum(normal, Fraction(0))))
    return Model((Column("x", Fraction(1)), Column("y")), tuple(rows), maximize=True)
