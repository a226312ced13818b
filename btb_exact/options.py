"""The settings of a solve, checked once."""

import numbers
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from certificates.numbers import parse_number

Tolerance = Fraction | Decimal | int | float | str
DEFAULT_TOLERANCE = Fraction(1, 10**6)
ENGINES = ("filtered", "exact")
DISTRIBUTIONS = ("laplace", "uniform")


@dataclass(frozen=True)
class Options:
    seed: int
    feas_tol: Fraction
    opt_tol: Fraction
    absolute: bool
    engine: str
    perturbation: str
    stop_at_tolerance: bool
    tolerance_certificate: bool

    def __post_init__(self) -> None:
        if not isinstance(self.seed, numbers.Integral):
            raise TypeError(f"seed must be an integer, not {self.seed!r}")
        for name, value, allowed in (
            ("engine", self.engine, ENGINES),
            ("perturbation", self.perturbation, DISTRIBUTIONS),
        ):
            if value not in allowed:
                raise ValueError(f"{name} must be one of {', '.join(allowed)}, not {value!r}")


def read_tolerance(name: str, value: Tolerance) -> Fraction:
    """A float means the decimal that it prints as, so 1e-6 is exactly one millionth."""
    try:
        number = Fraction(value) if isinstance(value, Fraction | int) else parse_number(str(value))
    except ValueError:
        number = Fraction(0)
    if number <= 0:
        raise ValueError(f"{name} must be a positive number, not {value!r}")
    return number


def check_time_limit(time_limit: float | None) -> None:
    if time_limit is not None and not time_limit >= 0:
        raise ValueError(f"time_limit must be zero or more seconds, not {time_limit!r}")
