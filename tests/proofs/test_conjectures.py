import operator
import random

import pytest

from proofs_check import Verdict, check_conjecture, conjectures
from proofs_check.geometry import families, long_paths
from proofs_check.geometry.polyhedra import dot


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


@pytest.mark.parametrize("seed", [0, 1])
def test_a_linear_bound_on_the_length_is_refuted(seed, monkeypatch):
    monkeypatch.setattr(conjectures, "_VERTICES_TO_SHRINK", 1000)
    path = check_conjecture(lambda path: len(path.vertices) <= 3 * (path.n + path.d), seed=seed).counterexample
    assert len(path.vertices) > 3 * (path.n + path.d)


@pytest.mark.parametrize(
    ("path", "length"),
    [
        (lambda source: long_paths.klee_minty(source, 6), 64),
        (lambda source: long_paths.goldfarb(source, 6), 64),
        (lambda source: long_paths.polygon_product(source, 8, 2), 65),
    ],
)
def test_the_long_paths_are_long_and_meet_the_guarantees(path, length):
    path = path(random.Random(0))
    assert len(path.vertices) == length
    assert path.is_generic
    assert all(dot(row, row) <= 1 for row in path.rows)


def test_a_result_tells_how_long_its_paths_were():
    seen = []
    result = check_conjecture(lambda path: seen.append(len(path.vertices)) is None, examples=40)
    assert result.lengths == tuple(seen)
    assert f"to {max(seen)} vertices" in str(result)
    assert sum(length <= 2 for length in seen) < len(seen) / 4


def test_a_counterexample_is_printed_with_its_scale():
    result = check_conjecture(lambda path: path.eta < 0, examples=1)
    assert f"η = {result.counterexample.eta}, " in str(result)


def test_a_pair_steers_the_search_to_where_chance_does_not_go():
    def c_is_moderate(path):
        return max(map(abs, path.c)), 1000

    square = families.polygon(4)
    assert check_conjecture(c_is_moderate, family=square).verdict is Verdict.REFUTED
    assert check_conjecture(lambda path: operator.le(*c_is_moderate(path)), family=square).verdict is Verdict.SUPPORTED


def test_a_counterexample_stays_in_the_users_family():
    hexagon = families.polygon(6)
    path = check_conjecture(lambda path: len(path.vertices) < 3, family=lambda source: hexagon).counterexample
    assert list(path.rows) == hexagon.rows
    assert all(abs(side - 1) <= 30 * path.eta for side in path.rhs)


def test_a_model_file_with_an_unbounded_set_has_paths(tmp_path):
    model = tmp_path / "cover.lp"
    model.write_text("Minimize\n x + y + z\nSubject To\n a: x + 2 y >= 2\n b: 3 x + y + z >= 3\nEnd\n")
    result = check_conjecture(lambda path: (path.n, path.d) == (5, 3), examples=20, family=model)
    assert result.verdict is Verdict.SUPPORTED
    assert result.examples > 12
    assert max(result.lengths) > 1
