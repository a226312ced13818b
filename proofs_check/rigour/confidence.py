"""Confidence intervals by betting (Waudby-Smith and Ramdas, 2024), which need no normal approximation.

For independent Y >= 0 with mean μ and a stake 0 < λ < 1, the wealth
Π(1 - λ + λY/μ) has mean 1, so by Markov's inequality it reaches 1/δ with probability at most δ. It falls as μ grows,
so a μ at which it does reach 1/δ is a lower bound. Floats look for that μ, and Arb confirms it. By Ville's
inequality the same δ covers all sample sizes at once, so a caller may add samples until the interval decides.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
from flint import arb, fmpq

from btb_exact.solver.interface import to_float, to_fmpq

FALSE_ALARM = fmpq(1, 10**8)
"""The probability that any one confidence statement is wrong."""

_STAKES = (*(fmpq(1, 2**k) for k in range(1, 12)), fmpq(3, 4), fmpq(15, 16), fmpq(255, 256))
_BISECTIONS = 24


def mean_interval(samples: Iterable[fmpq], low: fmpq, high: fmpq, false_alarm: fmpq = FALSE_ALARM) -> tuple[fmpq, fmpq]:
    """Return a confidence interval for the mean of a variable that is known, before sampling, to lie in [low, high]."""
    counts = Counter(samples)
    if not all(low <= value <= high for value in counts):
        raise ValueError(f"a sample lies outside [{low}, {high}]")
    target = arb(2 * len(_STAKES) / false_alarm).log()
    return (
        low + _lower_mean({value - low: count for value, count in counts.items()}, target),
        high - _lower_mean({high - value: count for value, count in counts.items()}, target),
    )


def _lower_mean(counts: Mapping[fmpq, int], target: arb) -> fmpq:
    values, stakes = (np.array([to_float(number) for number in numbers]) for numbers in (counts, _STAKES))
    below, above, best = 0.0, float(values.max(initial=0)), None
    for _ in range(_BISECTIONS if above else 0):
        middle = (below + above) / 2
        log_wealths = np.log1p(np.outer(stakes, values / middle - 1)) @ list(counts.values())
        if log_wealths.max() > float(target) + 1e-6:
            below, best = middle, _STAKES[log_wealths.argmax()]
        else:
            above = middle
    if best is None:
        return fmpq(0)
    mean = to_fmpq(below)
    wealth = sum((count * arb(1 - best + best * value / mean).log() for value, count in counts.items()), arb(0))
    return mean if wealth >= target else fmpq(0)


def distance_and_band(samples: Sequence[fmpq], distribution: Callable[[arb], arb]) -> tuple[arb, arb]:
    """Return the Kolmogorov distance to a continuous distribution function, and the most that chance explains.

    The band is that of the Dvoretzky-Kiefer-Wolfowitz inequality, with Massart's constant.
    """
    size = len(samples)
    distance = arb(0)
    for rank, sample in enumerate(sorted(samples)):
        value = distribution(arb(sample))
        distance = distance.max(value - fmpq(rank, size)).max(fmpq(rank + 1, size) - value)
    return distance, (arb(2 / FALSE_ALARM).log() / (2 * size)).sqrt()
