"""The settings of a solve, checked once."""

import math
import numbers
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from btb_exact.solver.basis import Basis
from certificates.numbers import is_number, parse_number

Tolerance = Fraction | Decimal | int | float | str
DEFAULT_TOLERANCE = Fraction(1, 10**6)
WALKS = ("book", "self-dual")
STARTS = (*WALKS, "highs")
ENGINES = ("filtered", "exact")
DISTRIBUTIONS = ("laplace", "uniform")
AUXILIARIES = ("sphere", "rows")


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each field is the keyword of `btb_exact.solve` that has its name."""

    start: str | Basis = "book"
    seed: int = 0
    feas_tol: Fraction = DEFAULT_TOLERANCE
    opt_tol: Fraction = DEFAULT_TOLERANCE
    absolute: bool = False
    engine: str = "filtered"
    perturbation: str = "laplace"
    auxiliary: str = "sphere"
    stop_at_tolerance: bool = False
    tolerance_certificate: bool = True

    def __post_init__(self) -> None:
        if not isinstance(self.seed, numbers.Integral):
            raise TypeError(f"seed must be an integer, not {self.seed!r}")
        for name, value, allowed in (
            ("engine", self.engine, ENGINES),
            ("perturbation", self.perturbation, DISTRIBUTIONS),
            ("auxiliary", self.auxiliary, AUXILIARIES),
        ):
            if value not in allowed:
                raise ValueError(f"{name} must be one of {', '.join(allowed)}, not {value!r}")
        if not isinstance(self.start, Basis) and self.start not in STARTS:
            raise ValueError(f'start must be "book", "self-dual", "highs" or a Basis, not {self.start!r}')
        if self.stop_at_tolerance and self.start not in WALKS:
            raise ValueError('stop_at_tolerance needs start="book" or "self-dual"')


def read_tolerance(name: str, value: Tolerance, *, allow_zero: bool = False) -> Fraction:
    """A float means the decimal that it prints as, so 1e-6 is exactly one millionth."""
    try:
        number = Fraction(value) if isinstance(value, Fraction | int) else parse_number(str(value))
    except ValueError:
        number = Fraction(-1)
    if number < 0 or (number == 0 and not allow_zero):
        wanted = "a number, zero or more" if allow_zero else "a positive number"
        raise ValueError(f"{name} must be {wanted}, not {value!r}")
    return number


def read_time_limit(value: Tolerance | None) -> float | None:
    """Seconds, spelled as a float or as a fraction. None and infinity both mean no limit."""
    if value is None:
        return None
    try:
        seconds = float(parse_number(value) if isinstance(value, str) and is_number(value) else value)
    except OverflowError:
        return None
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise ValueError(f"time_limit must be zero or more seconds, not {value!r}")
    return None if math.isinf(seconds) else seconds
