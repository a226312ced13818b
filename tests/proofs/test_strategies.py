import importlib
import sys

import pytest
from flint import fmpq
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from proofs_check import Polyhedron
from proofs_check.geometry.polyhedra import dot
from proofs_check.strategies import perturbations, polyhedra, shadow_paths
from tests.support import EXAMPLES

few = settings(max_examples=12)


@few
@given(shadow_paths())
def test_a_path_carries_eta_and_its_points(path):
    assert path.eta > 0
    for vertex, point in zip(path.vertices, path.points, strict=True):
        assert dot(path.c, point) == vertex.c_value
        assert {i for i, row in enumerate(path.rows) if dot(row, point) >= path.rhs[i]} == vertex.basis


def test_long_paths_are_generated():
    unshrunk = settings(phases=[Phase.generate], max_examples=200)
    path = find(shadow_paths(), lambda path: len(path.vertices) > 3 * path.n, settings=unshrunk)
    assert len(path.vertices) > 3 * path.n


@few
@given(st.data())
def test_a_perturbation_is_near_its_centre_and_leaves_no_tie(data):
    shape = data.draw(polyhedra())
    rhs = data.draw(perturbations(shape, eta=1e-6, gamma=100))
    assert all(fmpq(7, 10**5) < new - old < fmpq(13, 10**5) for new, old in zip(rhs, shape.b, strict=True))
    assert len(set(rhs)) == shape.n


@few
@given(shadow_paths(st.integers(1, 9).map(lambda k: Polyhedron.of([[1], [-1]], [k, k]))))
def test_a_strategy_can_be_the_family(path):
    assert path.rows == [[1], [-1]]


@few
@given(shadow_paths(EXAMPLES / "workshop.mps"))
def test_a_model_file_can_be_the_family(path):
    assert path.vertices
    assert all(dot(row, row) <= 1 for row in path.rows)


def test_without_hypothesis_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "hypothesis", None)
    monkeypatch.delitem(sys.modules, "proofs_check.strategies")
    with pytest.raises(ModuleNotFoundError, match=r"btb-exact\[hypothesis\]"):
        importlib.import_module("proofs_check.strategies")
