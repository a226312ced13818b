"""`explain`: solve a model, and find the part of it that decides the answer."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from btb_exact.adapters.objects import load
from btb_exact.explaining import rendering
from btb_exact.explaining.binding import BindingRow, binding_rows
from btb_exact.explaining.iis import Member, iis_as_model, prove_iis
from btb_exact.solver.api import solve_fast
from btb_exact.solver.control import OutOfTime, limited_to
from btb_exact.solver.feasibility import LeastViolation, as_infeasible, find_least_violation, rounding_is_likely
from btb_exact.solver.options import read_time_limit
from btb_exact.solver.results import Infeasible, Optimal, Result, Unbounded
from certificates import Model
from certificates.terminal import labelled
from certificates.validation import validate_model

_GLANCE_SECONDS = 1.0


@dataclass(frozen=True)
class Explanation:
    """The reason for an answer. Fields that do not belong to `status` are empty or None.

    `str` gives what `btb explain` prints.

    >>> explain("examples/certificates/growth.lp").ray
    {'x': Fraction(1, 1), 'y': Fraction(1, 1)}
    """

    status: str
    """"optimal", "infeasible", "unbounded" or "time_limit"."""
    model: Model = field(repr=False)
    result: Result = field(repr=False)
    conflict: tuple[Member, ...] = ()
    """An irreducible infeasible subsystem (IIS)."""
    miss: Fraction | None = None
    absolute: bool = False
    rounding_is_likely: bool = False
    ray: Mapping[str, Fraction] = field(default_factory=dict)
    """The columns that move, scaled so that the fastest moves by 1."""
    gain: Fraction | None = None
    binding: tuple[BindingRow, ...] = ()
    """The largest duals first."""

    def conflict_model(self) -> Model:
        """Return the IIS as a model of its own.

        >>> [row.name for row in explain("examples/bakery.lp").conflict_model().rows]
        ['oven', 'orders']
        """
        if not self.conflict:
            raise ValueError(f"there is no conflict (IIS): the status is {self.status}")
        return iis_as_model(self.conflict)

    def __str__(self) -> str:
        if self.miss is not None:
            lines = rendering.iis_lines(self.conflict, self.miss, self.absolute, self.rounding_is_likely)
        elif self.gain is not None:
            lines = rendering.ray_lines(self.ray, self.gain, self.model.maximize)
        elif isinstance(self.result, Optimal):
            lines = rendering.optimum_lines(self.result, self.binding)
        else:
            lines = rendering.limit_lines(proved_infeasible=isinstance(self.result, Infeasible))
        return labelled(lines)


def explain(
    model: Any, *, absolute: bool = False, time_limit: float | None = None, floats: str = "decimal"
) -> Explanation:
    """Explain whatever `solve` takes: by an IIS and the miss, by a ray, or by the binding rows. All are proved.

    The miss is the largest violation of a row or bound, at the point where that is least. A row's violation is
    divided by its norm, rounded up to a power of two, unless `absolute` is true.

    >>> explain("examples/bakery.lp").miss
    Fraction(1, 2)
    """
    with limited_to(read_time_limit(time_limit)):
        model = load(model, floats)
        validate_model(model)
        with suppress(OutOfTime):  # The solver meets the same limit next, and reports it.
            if not _looks_feasible(model) and (violation := find_least_violation(model, absolute)).amount:
                return _explain_infeasibility(model, violation, absolute)
        result = solve_fast(model)
        if isinstance(result, Optimal):
            binding = sorted(binding_rows(result), key=lambda row: -abs(row.dual))
            return Explanation(result.status, model, result, binding=tuple(binding))
        if isinstance(result, Unbounded):
            return _explain_ray(model, result)
        if isinstance(result, Infeasible):
            with suppress(OutOfTime):
                return _explain_infeasibility(model, find_least_violation(model, absolute), absolute)
        return Explanation("time_limit", model, result)


def _looks_feasible(model: Model) -> bool:
    """Guess by a short run in floats. The guess orders the work and changes no answer.

    HiGHS can take far longer to refute a model than to find its least violation, an LP that always has an optimum.
    """
    from btb_exact.solver.warm.highs import proposal

    glance = proposal.load(model)
    with suppress(OutOfTime), limited_to(_GLANCE_SECONDS):
        return glance is None or proposal.run(glance)
    return False


def _explain_infeasibility(model: Model, violation: LeastViolation, absolute: bool) -> Explanation:
    """These multipliers come from a basis, so their inequalities have just one dependency and form an IIS."""
    return Explanation(
        "infeasible",
        model,
        as_infeasible(model, violation),
        conflict=prove_iis(model, violation.multipliers),
        miss=violation.amount,
        absolute=absolute,
        rounding_is_likely=rounding_is_likely(model, violation.multipliers, violation.amount, absolute),
    )


def _explain_ray(model: Model, result: Unbounded) -> Explanation:
    direction = result.certificate.ray
    fastest = Fraction(max(map(abs, direction.values())))
    ray = {column.name: rate / fastest for column in model.columns if (rate := direction.get(column.name))}
    gain = abs(sum((column.cost * ray[column.name] for column in model.columns if column.name in ray), Fraction(0)))
    return Explanation(result.status, model, result, ray=ray, gain=gain)
