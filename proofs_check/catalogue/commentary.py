"""The paper's counts of benchmark models, and the conclusion's bound for the whole algorithm."""

from fractions import Fraction

from flint import arb, fmpq

from proofs_check.claims import Control, Method, load_claim
from proofs_check.geometry.paths import width
from proofs_check.geometry.phase_one import book_instance, perturbed_lp, phase_one_lp
from proofs_check.geometry.polyhedra import unit
from proofs_check.trial import Trial
from proofs_check.verdicts import Verdict

# The paper's histograms of mean widths, with bins that end at 10, 10², 10⁴, 10⁶ and 10⁹.
NETLIB_BINS = (7, 7, 26, 12, 6)
MIPLIB_BINS = (46, 65, 54, 10, 2)


def _adds_up(trial: Trial, bins: tuple[int, ...], total: int) -> str:
    trial.holds(f"the sum is {total}", sum(bins) == total, at=f"{' + '.join(map(str, bins))} = {sum(bins)}")
    return "one sum"


netlib = load_claim("netlib-counts")


@netlib.check(Verdict.PROVED, Method.EXACT, Control("59 models", total=59))
def netlib_sum(trial: Trial, total: int = 58) -> str:
    """Add."""
    return _adds_up(trial, NETLIB_BINS, total)


miplib = load_claim("miplib-counts")


@miplib.check(Verdict.REFUTED, Method.EXACT, Control("177 models", total=177))
def miplib_sum(trial: Trial, total: int = 186) -> str:
    """Add."""
    return _adds_up(trial, MIPLIB_BINS, total)


@miplib.correction(Verdict.PROVED, Method.EXACT, Control("186 models", total=186))
def corrected_sum(trial: Trial, total: int = 177) -> str:
    """Add."""
    return _adds_up(trial, MIPLIB_BINS, total)


typical = load_claim("typical-mean-width")


@typical.step(Verdict.PROVED, Method.EXACT, Control("fewer than a quarter", share=fmpq(1, 4)))
def by_its_own_counts(trial: Trial, share: fmpq = fmpq(1, 3)) -> str:  # noqa: B008
    """By the paper's own counts, 18 of 58 Netlib models and 12 MIPLIB models are above 10⁴: under a third of each."""
    for name, bins in (("Netlib", NETLIB_BINS), ("MIPLIB", MIPLIB_BINS)):
        trial.at_most(f"share of {name} above 10⁴", fmpq(sum(bins[3:]), sum(bins)), share)
    return "two histograms"


conclusion = load_claim("conclusion-bound")


@conclusion.step(Verdict.PROVED, Method.EXACT, Control("the redundant row is x + y ≤ 3", far=3))
def widths_differ(trial: Trial, far: int = 10**9) -> str:
    """For the unit square with the redundant row x + y ≤ 10⁹, the Phase I set has over 10⁸ times the mean width.

    It holds a segment as long as the range of s, whose mean width in three dimensions is half its length. The
    mean width of the square is at most its diagonal.
    """
    instance = book_instance([[1, 0], [0, 1], [1, 1]], [1, 1, far], [1, 1], 0, Fraction(1, 10**6))
    square, lifted = perturbed_lp(instance), phase_one_lp(instance)
    diagonal = sum((arb(width(square, square.b, unit(2, j))) ** 2 for j in range(2)), arb(0)).sqrt()
    trial.at_most("10⁸·M against the Phase I mean width", 10**8 * diagonal, width(lifted, lifted.b, unit(3, 2)) / 2)
    return "one perturbed LP"
