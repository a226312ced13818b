"""The progress inequality on one path:  Σ √(σμ)  <=  Σ √(gain·Δt)  <=  √( (loss + t₀·gain) · ln(1 + T/t₀) )."""

from typing import NamedTuple

from flint import arb

from btb_exact.lab.ledger.shadow_path import ShadowPath, at_most
from btb_exact.solver.linalg.precision import working_precision

_OFFSET_STEPS = range(-80, 25)
"""t₀ is tried at loss/gain times each of these powers of 2**(1/4)."""


class InequalityTerms(NamedTuple):
    """Balls around the three terms, in the units of θ. Stretching θ by a factor multiplies each by its root."""

    left: arb
    middle: arb
    right: arb
    offset: arb
    """t₀. The inequality is claimed for all of them, so it is tested at the one of a grid that is hardest to meet."""
    holds: bool | None
    """Both comparisons are proved, the first on every single edge. None if the balls leave one open."""


@working_precision()
def evaluate(path: ShadowPath) -> InequalityTerms:
    left = middle = arb(0)
    verdicts = set()
    for edge in path.edges:
        least, progress = edge.least_slack * edge.least_multiplier, edge.gain * edge.duration
        verdicts.add(at_most(least, progress))
        left, middle = left + arb(least).sqrt(), middle + arb(progress).sqrt()

    gain, loss, horizon = arb(path.gain), arb(path.loss), arb(path.horizon)
    centre = (loss / gain if loss > 0 and gain > 0 else horizon).mid()

    def right_side(offset: arb) -> arb:
        return ((loss + offset * gain) * (horizon / offset).log1p()).sqrt()

    offset = min((centre * 2 ** (k / 4) for k in _OFFSET_STEPS), key=lambda offset: right_side(offset).mid())
    right = right_side(offset)
    verdicts.add(at_most(middle, right))
    return InequalityTerms(
        left, middle, right, offset, False if False in verdicts else None if None in verdicts else True
    )
