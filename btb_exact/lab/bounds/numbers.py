"""The operations in which the bounds are written, so that one formula serves both balls and symbols."""

from fractions import Fraction

from flint import arb, fmpq

from btb_exact.solver.linalg.rationals import to_fmpq

Real = int | float | Fraction | fmpq | arb


def ball(value: Real) -> arb:
    """Return a ball that contains the value."""
    return arb(to_fmpq(value)) if isinstance(value, Fraction) else arb(value)


class Numbers:
    """These operations compute in Arb balls. `proofs_check` has subclasses that build expressions instead."""

    def of(self, value: Real) -> arb:
        return ball(value)

    def at_least(self, count: int, least: int) -> int:
        return max(count, least)

    def pi(self) -> arb:
        return arb.pi()

    def exp(self, value: Real) -> arb:
        return ball(value).exp()

    def log(self, value: Real) -> arb:
        return ball(value).log()

    def sqrt(self, value: Real) -> arb:
        return ball(value).sqrt()

    def root_log(self, radicand: arb, argument: arb, clamped: bool = True) -> arb:
        """Return √(radicand · ln argument). A negative logarithm counts as 0 if `clamped`, and else gives NaN."""
        if clamped:
            return (radicand * argument.max(arb(1)).log()).nonnegative_part().sqrt()
        return (radicand * argument.log()).sqrt()


BALLS = Numbers()
