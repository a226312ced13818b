"""`btb solve` names the theorem that covers each stage, and says when most pivots fall outside them."""

from dataclasses import replace
from fractions import Fraction

from btb_exact import read_model, solve
from btb_exact.cli.solve_output import as_lines
from btb_exact.lab.polygons import regular_polygon
from certificates.terminal import labelled
from tests.support import EXAMPLES


def as_text(result, verbose=False):
    return labelled(as_lines(result, False, None, verbose, None))


def test_a_run_that_is_mostly_cleanup_says_so():
    polygon = regular_polygon(200)
    x, y = polygon.columns
    result = solve(replace(polygon, columns=(replace(x, cost=Fraction(1, 10**9)), y)))
    pivots, text = result.run.pivots, as_text(result)
    assert pivots.cleanup > 10 * pivots.phase2
    assert "Theorem 11 covers initial and phase1, and its Theorem 33 covers phase2" in text
    assert f"no theorem covers cleanup, which took {pivots.cleanup} of the {pivots.total} pivots" in text


def test_our_own_bounds_are_named_only_on_request():
    result = solve(read_model(EXAMPLES / "workshop.mps"))
    assert "sharp-bound" not in as_text(result)
    assert "sharp-bound covers initial, phase1, phase2" in as_text(result, verbose=True)


def test_a_run_outside_the_theorems_gets_the_reason():
    text = as_text(solve(read_model(EXAMPLES / "workshop.mps"), auxiliary="rows"))
    assert "Theorems 11 and 33 do not cover this run:\n           θ is drawn from the cone" in text
