import pytest

from proofs_check import Verdict, check_conjecture


def test_a_true_conjecture_is_supported_and_never_proved():
    result = check_conjecture(lambda path: all(b.c_value > a.c_value for a, b in path.edges), examples=60)
    assert (result.verdict, result.counterexample) == (Verdict.SUPPORTED, None)
    assert result.examples > 50


def test_a_counterexample_is_shrunk_and_repeatable():
    def at_most_d_pivots(path):
        return len(path.vertices) <= path.d + 1

    result = check_conjecture(at_most_d_pivots)
    path = result.counterexample
    assert result.verdict is Verdict.REFUTED
    assert not at_most_d_pivots(path)
    assert (path.d, path.n) == (2, 4)
    assert max(entry.q for vector in (*path.rows, path.rhs, path.z, path.c) for entry in vector) <= 64
    assert check_conjecture(at_most_d_pivots) == result


def test_shrinking_keeps_the_hypotheses():
    path = check_conjecture(lambda path: None if path.d < 3 else len(path.vertices) < 3).counterexample
    assert (path.d, len(path.vertices)) == (3, 3)
    assert all(sum(a * a for a in row) <= 1 for row in path.rows)


def test_hypotheses_that_nothing_meets_are_vacuous():
    assert check_conjecture(lambda path: None, examples=5).verdict is Verdict.VACUOUS


def test_misuse_is_refused():
    with pytest.raises(TypeError, match="True, False or None"):
        check_conjecture(lambda path: len(path.vertices))
    with pytest.raises(ValueError, match="examples"):
        check_conjecture(lambda path: True, examples=0)
