import itertools
import json
from fractions import Fraction
from unittest import mock
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from btb_exact import solve
from btb_exact.lab.polygons import regular_polygon
from btb_exact.lab.shadow.presentation import Labels, shadow_figure
from btb_exact.lab.shadow.tracing import trace_shadow
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import draw_instance
from btb_exact.solver.linalg.rationals import to_fraction
from btb_exact.toolkit.report.plots import image_bytes
from certificates import Column, Model
from tests.lab.polyhedra import cube, free_model, small_models, supremum
from tests.support import CASES, EXAMPLES, btb

X, Y = (1, 0), (0, 1)


def own_shadow(model, second, seed=0):
    instance = draw_instance(to_book_form(model), seed)
    return trace_shadow(instance, dict(enumerate(map(Fraction, second))), perturbed=False, engine="exact")


def support(shadow, u):
    """The greatest value of u on the shadow, from its boundary alone."""
    if shadow.shape == "empty":
        return "empty"
    rays = [ray for chain in shadow.boundary for ray in chain.rays or ()]
    if len(shadow.boundary) == 1 and shadow.boundary[0].is_line:  # A half-plane lies to the left of its line.
        rays.append((-rays[1][1], rays[1][0]))
    if not shadow.boundary or any(u[0] * a + u[1] * b > 0 for a, b in rays):
        return "infinite"
    return to_fraction(max(u[0] * a + u[1] * b for chain in shadow.boundary for a, b in chain.points))


@pytest.mark.parametrize("patience", [1, 30])
@settings(max_examples=3 * settings().max_examples)
@given(small_models(), st.lists(st.integers(-2, 2), min_size=3, max_size=3), st.integers(0, 9))
def test_the_shadow_has_the_support_function_of_the_set(patience, model, second, seed):
    second = second[: len(model.columns)]
    with mock.patch("btb_exact.lab.shadow.tracing._PATIENCE", patience):
        shadow = own_shadow(model, second, seed)
    for u in [X, Y, (-1, 0), (0, -1), *itertools.product((-2, -1, 1, 3), (-1, 1))]:
        expected = supremum(
            model, [u[0] * column.cost + u[1] * z for column, z in zip(model.columns, second, strict=True)]
        )
        assert support(shadow, u) == (expected if isinstance(expected, str) else expected + u[0] * model.constant)


@pytest.mark.parametrize(
    ("rows", "shape", "chains", "vertices"),
    [
        ([], "unbounded", 0, []),
        ([((1, 2), 1, None)], "unbounded", 1, []),
        ([((1, 2), 1, 3)], "unbounded", 2, []),
        ([((1, 2), 1, 1)], "unbounded", 2, []),
        ([(X, 1, None), (Y, 2, 2)], "unbounded", 1, [(1, 2)]),
        ([(X, 1, None), (Y, 2, 3)], "unbounded", 1, [(1, 2), (1, 3)]),
        ([(X, None, 1), (Y, 2, None)], "unbounded", 1, [(1, 2)]),
        ([(X, 1, 1), (Y, 2, 2)], "bounded", 1, [(1, 2)]),
        ([(X, 1, 4), (Y, 2, 2)], "bounded", 1, [(1, 2), (4, 2)]),
        ([(X, 0, None), (Y, 0, None), ((1, 1), None, 1)], "bounded", 1, [(0, 0), (0, 1), (1, 0)]),
        ([(X, 1, None), (X, None, 0)], "empty", 0, []),
    ],
)
def test_every_kind_of_plane_figure(rows, shape, chains, vertices):
    shadow = own_shadow(free_model(X, *rows), Y)
    assert (shadow.shape, len(shadow.boundary), sorted(shadow.vertices)) == (shape, chains, vertices)
    assert image_bytes(shadow_figure(shadow, Labels(*"abcde")), "svg")


@pytest.mark.parametrize("dimension", [4, 50])
@pytest.mark.parametrize("ray", [False, True])
def test_large_faces_that_project_onto_an_edge_add_and_hide_no_vertex(dimension, ray):
    tiny, total = Fraction(1, 10**9), dimension * (dimension + 1) // 2
    # The second column turns the boundary by a tiny angle, just after the face where the first is at its bound.
    columns = cube(dimension).columns + (Column("open", Fraction(1)),) * ray
    vertices = own_shadow(Model(columns, ()), (1, -tiny)).vertices
    far = [(total - 2, 1), (total - 1, -tiny), (total, 1 - tiny)]
    assert sorted(tuple(map(to_fraction, point)) for point in vertices) == [
        (0, 0),
        (1, 1),
        (2, -tiny),
        *far * (not ray),
    ]


@pytest.mark.parametrize("engine", ["exact", "filtered"])
@pytest.mark.parametrize(("model", "corners"), [(cube(7), 14), (regular_polygon(40), 40)])
def test_the_solvers_path_runs_along_the_boundary(model, corners, engine):
    shadow = trace_shadow(draw_instance(to_book_form(model), 3), engine=engine)
    assert len(shadow.vertices) == corners
    assert len(shadow.path) - 1 == solve(model, seed=3, engine="exact").run.pivots.phase2 > 1
    places = [shadow.vertices.index(point) for point in shadow.path]
    assert {(b - a) % corners for a, b in itertools.pairwise(places)} in ({1}, {corners - 1})


def test_the_command_draws_and_describes(tmp_path):
    picture = tmp_path / "shadow.svg"
    done = btb("shadow", EXAMPLES / "workshop.mps", "-o", picture, "--column", "shelves", "--unperturbed", "--json")
    heights = [height for _, height in json.loads(done.stdout)["vertices"]]
    assert (done.returncode, min(heights), max(heights)) == (0, 0, 30)
    assert ElementTree.parse(picture).getroot().tag.endswith("svg")


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--row", "nothing"], 2, "no row 'nothing'"),
        (["--row", "a", "--random"], 2, "at most one"),
        (["-o", "picture.pdf"], 2, ".svg or .png"),
        (["--time-limit", "1e-9"], 3, "nothing was drawn"),
    ],
)
def test_the_command_writes_nothing_when_it_cannot_finish(tmp_path, options, status, message):
    done = btb("shadow", CASES / "num_zero_rhs.lp", "-o", "picture.png", *options, cwd=tmp_path)
    assert (done.returncode, message in done.stderr, list(tmp_path.iterdir())) == (status, True, [])
