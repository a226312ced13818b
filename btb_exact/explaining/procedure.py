"""`explain`: solve a model, and find the part of it that decides the answer."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from btb_exact.adapters.objects import load
from btb_exact.explaining.conflict import Member, conflict_as_model, prove_conflict
from btb_exact.solver.api import solve_fast
from btb_exact.solver.control import OutOfTime, limited_to
from btb_exact.solver.feasibility import Miss, as_infeasible, find_miss, rounding_is_likely
from btb_exact.solver.options import read_time_limit
from btb_exact.solver.results import Infeasible, Optimal, Result, Unbounded
from certificates import Model
from certificates.sums import multiply
from certificates.validation import validate_model

_GLANCE_SECONDS = 1.0


@dataclass(frozen=True)
class BindingRow:
    """A row that the optimum holds at a bound. `side` is "lower", "upper", or "both" for an equation."""

    name: str
    side: str
    bound: Fraction
    dual: Fraction


@dataclass(frozen=True)
class Explanation:
    """The fields that do not belong to `status` are empty or None. `str` gives what `btb explain` prints."""

    status: str
    """"optimal", "infeasible", "unbounded" or "time_limit"."""
    model: Model = field(repr=False)
    result: Result = field(repr=False)
    conflict: tuple[Member, ...] = ()
    miss: Fraction | None = None
    absolute: bool = False
    rounding_is_likely: bool = False
    ray: Mapping[str, Fraction] = field(default_factory=dict)
    """The columns that move, scaled so that the fastest moves by 1."""
    gain: Fraction | None = None
    binding: tuple[BindingRow, ...] = ()
    """The largest duals first."""

    def conflict_model(self) -> Model:
        """The conflict as a model of its own."""
        if not self.conflict:
            raise ValueError(f"there is no conflict: the status is {self.status}")
        return conflict_as_model(self.conflict)

    def __str__(self) -> str:
        from btb_exact.explaining.rendering import as_text

        return as_text(self)


def explain(
    model: Any, *, absolute: bool = False, time_limit: float | None = None, floats: str = "decimal"
) -> Explanation:
    """Explain whatever `solve` takes: by a conflict and the miss, by a ray, or by the binding rows. All are proved.

    The miss is the least `feas_tol` at which the model is feasible; `absolute` says what that means, as for `solve`.
    """
    with limited_to(read_time_limit(time_limit)):
        model = load(model, floats)
        validate_model(model)
        with suppress(OutOfTime):  # The solver meets the same limit next, and reports it.
            if not _looks_feasible(model) and (miss := find_miss(model, absolute)).amount:
                return _explain_conflict(model, miss, absolute)
        result = solve_fast(model)
        if isinstance(result, Optimal):
            binding = sorted(_binding_rows(model, result), key=lambda row: -abs(row.dual))
            return Explanation(result.status, model, result, binding=tuple(binding))
        if isinstance(result, Unbounded):
            return _explain_ray(model, result)
        if isinstance(result, Infeasible):
            with suppress(OutOfTime):
                return _explain_conflict(model, find_miss(model, absolute), absolute)
        return Explanation("time_limit", model, result)


def _looks_feasible(model: Model) -> bool:
    """A short run in floats, which orders the work and changes no answer.

    HiGHS can take far longer to refute a model than to find its miss, which is an LP that always has an optimum.
    """
    from btb_exact.solver.warm.highs import proposal

    glance = proposal.load(model)
    with suppress(OutOfTime), limited_to(_GLANCE_SECONDS):
        return glance is None or proposal.run(glance)
    return False


def _explain_conflict(model: Model, miss: Miss, absolute: bool) -> Explanation:
    """The multipliers of the least tolerance come from a basis, so their inequalities have just one dependency."""
    conflict = prove_conflict(model, miss.weights)
    rounding = rounding_is_likely(model, miss.weights, miss.amount, absolute)
    return Explanation("infeasible", model, as_infeasible(model, miss), conflict, miss.amount, absolute, rounding)


def _explain_ray(model: Model, result: Unbounded) -> Explanation:
    direction = result.certificate.ray
    fastest = Fraction(max(map(abs, direction.values())))
    ray = {column.name: rate / fastest for column in model.columns if (rate := direction.get(column.name))}
    gain = abs(sum((column.cost * ray[column.name] for column in model.columns if column.name in ray), Fraction(0)))
    return Explanation(result.status, model, result, ray=ray, gain=gain)


def _binding_rows(model: Model, result: Optimal) -> Iterator[BindingRow]:
    point = [value.as_integer_ratio() for value in result.primal.values()]
    for row, (top, bottom) in zip(model.rows, multiply([row.coefficients for row in model.rows], point), strict=True):
        for side, bound in ("lower", row.lower), ("upper", row.upper):
            if bound is not None and top * bound.denominator == bound.numerator * bottom:
                yield BindingRow(row.name, "both" if row.lower == row.upper else side, bound, result.dual[row.name])
                break
