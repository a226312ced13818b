"""An integer point is judged with its integers rounded, and its assignment is solved exactly."""

import pytest

PLANT = "Minimize\n 10 y + x + 3 buy\nSubject To\n bigM: x - 1e7 y <= 0\n demand: x + {} >= 5\nBinaries\n y\nEnd"


@pytest.mark.parametrize(
    ("supply", "point", "verdict", "words"),
    [
        ("0 buy", (5e-7, 5, 0), "relaxation_only", "by 5. No point has these integer values"),
        ("buy", (5e-7, 5, 0), "relaxation_only", "by 5. With other continuous values, these integers reach 15."),
        ("0 buy", (9e-7, 9, 0), "wrong", "with 'y' rounded to 0, row 'bigM' violates its upper bound by 9."),
        ("0 buy", (0.9999995, 5, 0), "not_judged", "integral. Optimality of an integer model is not judged"),
        ("0 buy", (1, 8, 0), "not_judged", "The best point with the same integer values has 15."),
    ],
)
def test_big_m(judged, supply, point, verdict, words):
    report = judged(PLANT.format(supply), "y {}\nx {}\nbuy {}".format(*point))
    assert report.verdict == verdict
    assert words in report.conclusion


def test_print_rounding_cannot_hide_a_leak(judged):
    model = "Maximize\n x\nSubject To\n off: x + 1e7 y <= 1e7\n cap: x <= 4\n on: 2 y >= 1\nBinaries\n y\nEnd"
    report = judged(model, "y 1\nx 4", digits=6)
    assert report.verdict == "relaxation_only"
    assert "row 'off' violates its upper bound by 4" in report.conclusion


def test_an_assignment_that_is_feasible_only_within_the_tolerance_is_not_called_right(judged):
    model = "Minimize\n x\nSubject To\n link: x - y <= 0\n need: x >= 1e-7\nBinaries\n y\nEnd"
    report = judged(model, "y 0\nx 0")
    assert (report.verdict, "no point with these integer values" in report.conclusion) == ("not_judged", True)
    assert judged(model, "y 1\nx 1e-7").verdict == "right"


def test_rounding_may_not_leave_the_bounds(judged):
    report = judged("Maximize\n y\nSubject To\n c: y <= 2\nBounds\n y <= 0.9999995\nGeneral\n y\nEnd", "y 0.9999995")
    assert (report.verdict, "exactly feasible" in report.conclusion) == ("not_judged", True)
