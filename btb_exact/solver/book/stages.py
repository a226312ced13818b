"""The paper's shadow vertex method as three walks: to a first basis, Phase I and Phase II. Any engine can run them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from flint import fmpq

from btb_exact.solver.book.instance import Instance
from btb_exact.solver.control import step
from btb_exact.solver.simplex.walk import Arithmetic, Data, DualRay, Observer, Ray, Segment, walk

STAGES = ("initial", "phase1", "phase2")


@dataclass(frozen=True)
class Ending:
    """Where the paper's method stopped: at the end of phase2, at a DualRay in phase1 or at a Ray in phase2."""

    segment: Segment
    stop: Ray | DualRay | None
    theta: Sequence[fmpq]
    theta_replaced: bool
    """The drawn θ was unbounded, so `theta` is an objective from earlier in the initial stage."""


def walk_stage(stage: str, arithmetic: Arithmetic, segment: Segment, observe: Observer | None) -> Ray | DualRay | None:
    """Walk one segment as a step of the log, and show its pivots to `observe` under the stage's name."""
    moving = ["the objective"] * segment.objective_moves + ["the right-hand side"] * segment.rhs_moves
    with step(stage, f"moving {' and '.join(moving) or 'nothing'}"):
        return walk(arithmetic, segment, None if observe is None else partial(observe, stage, segment))


def initial_segment(instance: Instance) -> Segment:
    """Return the segment from the objective -1 + θ, which the all-slack basis maximises, to θ."""
    theta, rhs = instance.theta, instance.initial_rhs
    return Segment(Data([entry - 1 for entry in theta], rhs), Data(theta, rhs))


def follow_book(arithmetic: Arithmetic, instance: Instance, observe: Observer | None = None) -> Ending:
    """Run the stages initial, phase1 and phase2, from an arithmetic that stands at the corner."""
    initial = initial_segment(instance)
    theta = initial.end.objective
    theta_replaced = walk_stage("initial", arithmetic, initial, observe) is not None
    if theta_replaced:
        # All stages share one recession cone, so an objective that is bounded here stays bounded.
        theta = initial.at(position_of_basis(arithmetic)).objective
        if any(entry < -1 for entry in theta):
            theta = [entry / 2 for entry in theta]

    # With ε infinitesimal, both Phase I paths keep the basis θ-optimal while s falls to 0, which moves only the rhs.
    rhs = instance.perturbed_rhs
    phase1 = Segment(Data(theta, initial.end.rhs), Data(theta, rhs))
    if dual_ray := walk_stage("phase1", arithmetic, phase1, observe):
        return Ending(phase1, dual_ray, theta, theta_replaced)

    target = [cost + instance.opt_tol * entry for cost, entry in zip(instance.form.c, theta, strict=True)]
    phase2 = Segment(phase1.end, Data(target, rhs))
    return Ending(phase2, walk_stage("phase2", arithmetic, phase2, observe), theta, theta_replaced)


def position_of_basis(arithmetic: Arithmetic) -> fmpq:
    """Return a short dyadic position in the middle half of the range in which the current basis is optimal."""
    first, last = arithmetic.optimal_range()
    if first >= last:
        return last
    low, high = (3 * first + last) / 4, (first + 3 * last) / 4
    denominator = 2
    while (position := fmpq((low * denominator).ceil(), denominator)) > high:
        denominator *= 2
    return position
