"""The bounds against the paper's displays, written out again in mpmath."""

import doctest
from fractions import Fraction

import pytest
from mpmath import log, mpf, pi, sqrt

from btb_exact.lab import bounds

N, D, WIDTH, RANGE = 30, 7, 50, 1000
FEAS, OPT = Fraction(1, 10**6), Fraction(1, 10**4)
LOG = log(N + D)
ETA = mpf("1e-6") / (4 * LOG)
REJECTION = 1 / ((1 - mpf(1) / N) * (1 - mpf(1) / (N + D)))


def close(enclosure, value):
    return enclosure.rad() < 1e-12 * enclosure.mid() and float(enclosure) == pytest.approx(float(value), rel=1e-12)


@pytest.mark.parametrize(("corrected", "outer", "inner"), [(False, 316, 6742), (True, 632, 26968)])
def test_phase2(corrected, outer, inner):
    root = sqrt(WIDTH / mpf("1e-6") * log(inner * D**3 * RANGE * LOG**3 / mpf("1e-10")))
    bound = bounds.phase2_bound(
        N, D, mean_width=WIDTH, objective_range=RANGE, feas_tol=FEAS, opt_tol=OPT, corrected=corrected
    )
    assert close(bound, REJECTION * (102 + outer * D**1.5 * LOG * root))


@pytest.mark.parametrize(("corrected", "factor"), [(False, 1), (True, REJECTION)])
def test_initial(corrected, factor):
    bound = bounds.initial_bound(N, D, mean_width=WIDTH, objective_range=RANGE, feas_tol=FEAS, corrected=corrected)
    assert close(bound, factor * (102 + 316 * sqrt(WIDTH * D**3 * LOG / ETA * log(6742 * D**3 * RANGE * LOG**2 / ETA))))


@pytest.mark.parametrize(("corrected", "d", "factor"), [(False, D, 1), (True, D + 1, REJECTION)])
def test_phase1(corrected, d, factor):
    spread = log(6742 * d**3 * (RANGE + mpf("1e-6") / 3) * log(N + D + 2) ** 2 / (ETA * mpf("1e-4") / 3))
    bound = bounds.phase1_bound(N, D, mean_width=WIDTH, s_range=RANGE, feas_tol=FEAS, epsilon=OPT, corrected=corrected)
    assert close(bound, factor * 2 * (113 + 344 * d * sqrt(d * log(N + D + 2) * WIDTH / (ETA / 3) * spread)))


@pytest.mark.parametrize(("rows", "objective_range"), [(0, 1), (1, 1), (2, 0), (2, Fraction(1, 10**17))])
def test_only_the_corrected_bound_is_defined_for_few_rows_or_a_tiny_objective(rows, objective_range):
    arguments = {"mean_width": 1, "objective_range": objective_range, "feas_tol": FEAS, "opt_tol": FEAS}
    if rows:
        assert not bounds.phase2_bound(rows, 1, **arguments).is_finite()
    assert bounds.phase2_bound(rows, 1, **arguments, corrected=True) > 102


def bound_a(n, d, norm, eta, epsilon):
    return mpf("2.1") + mpf("4.4") * sqrt(WIDTH * d**3 * log(n) / eta * log(1 + 126 * sqrt(d) * norm / epsilon))


def test_bound_a_in_each_stage():
    common = {"mean_width": WIDTH, "feas_tol": FEAS}
    assert close(bounds.sharp_initial_bound(N, D, **common), REJECTION * bound_a(N + D, D, sqrt(D), ETA, 1))
    second = bounds.sharp_phase2_bound(N, D, **common, objective_norm=3, opt_tol=OPT)
    assert close(second, REJECTION * bound_a(N + D, D, 3, ETA, mpf("1e-4")))
    paths = 2 * bound_a(N + D + 2, D + 1, 1, ETA / sqrt(5), mpf("1e-4")) / (1 - mpf(N + D) ** -2)
    assert close(bounds.sharp_phase1_bound(N, D, **common, epsilon=OPT), REJECTION * paths)
    right = sqrt(mpf("0.55") * D * WIDTH * log(1 + 100 * sqrt(pi * D / 2) * 3 / mpf("1e-4")))
    assert close(bounds.sharp_progress(D, mean_width=WIDTH, objective_norm=3, epsilon=OPT), right)


def test_bound_b():
    bound = bounds.row_objective_phase2_bound(N, D, total_slack=40, dual_norm=6, horizon=10**7, feas_tol=FEAS)
    path = 2 + mpf("5.79") * D * sqrt(40 * LOG / ETA * (log(1 + 6 * 10**7) + mpf("0.58")))
    assert close(bound, path * REJECTION / (1 - mpf(1) / (N + D)))


def test_the_docstring():
    assert doctest.testmod(bounds) == (0, 3)
