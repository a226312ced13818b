"""Hypothesis strategies for polyhedra, perturbations and exact shadow paths, for `@given` in your own tests."""

import random

from flint import fmpq

from proofs_check import search
from proofs_check.geometry import long_paths, sampling
from proofs_check.geometry.paths import ShadowPath
from proofs_check.geometry.polyhedra import Number, Polyhedron, rational

try:
    from hypothesis import strategies as st
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("proofs_check.strategies needs Hypothesis: install btb-exact[hypothesis]") from error

__all__ = ["perturbations", "polyhedra", "shadow_paths"]

# Hypothesis chooses only a seed for the noise. Left to choose the numbers, it would favour ties, which have chance 0.
_sources, _sizes = st.integers(0, 2**32).map(random.Random), st.integers(4, 8)


def polyhedra(family: search.Family | None = None) -> st.SearchStrategy[Polyhedron]:
    """Generate bounded and mostly degenerate polyhedra with rows of norm at most 1, or those of your `family`.

    >>> intervals = polyhedra(lambda source: Polyhedron.of([[1], [-1]], [source.randint(0, 9), 0]))
    """
    return st.randoms(use_true_random=False).map(search.generator(family))


def perturbations(shape: Polyhedron, eta: Number = 1 / 64, gamma: Number = 4) -> st.SearchStrategy[list[fmpq]]:
    """Generate (b, η, γ)-exponentially distributed right-hand sides for a polyhedron.

    >>> right_hand_sides = perturbations(Polyhedron.of([[1], [-1]], [0, 0]), eta=1e-6)
    """
    return _sources.map(lambda source: sampling.perturb(source, shape.b, rational(eta), rational(gamma)))


def shadow_paths(family: search.Family | st.SearchStrategy[Polyhedron] | None = None) -> st.SearchStrategy[ShadowPath]:
    """Generate paths with no ties: on your `family`, or on `polyhedra()` and long ones of up to 256 vertices.

    >>> on_a_triangle = shadow_paths(Polyhedron.of([[-1, 0], [0, -1], [0.6, 0.8]], [0, 0, 1]))
    """
    shapes = family if isinstance(family, st.SearchStrategy) else polyhedra(family)
    # With `builds`, a failing test would print the call that made the path instead of its data.
    paths = st.composite(lambda draw: search.random_path(draw(_sources), draw(shapes)))()
    if family is None:
        paths |= st.composite(lambda draw: draw(st.sampled_from(long_paths.KINDS))(draw(_sources), draw(_sizes)))()
    return paths.filter(lambda path: path.is_generic)
