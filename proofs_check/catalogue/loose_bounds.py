"""Helpers for testing the bounds on expected path lengths, all of which are far above anything observable."""

from collections.abc import Iterable

from flint import fmpq

from proofs_check.claims import Control
from proofs_check.geometry import sampling
from proofs_check.geometry.paths import width
from proofs_check.geometry.polyhedra import Polyhedron
from proofs_check.trial import Trial

SHRUNK = Control("the bound divided by 10¹²", divisor=10**12)


def mean_width_estimate(trial: Trial, samples: Iterable[Polyhedron]) -> fmpq:
    """Estimate M by a sample mean. It sets the margin only: these bounds exceed the number of bases whatever M is."""
    widths = [width(sample, sample.b, sampling.on_sphere(trial.random, sample.d)) for sample in samples]
    return sum(widths, fmpq(0)) / len(widths)
