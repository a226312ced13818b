"""An audit as text for people and as JSON for programs."""

import re
from collections.abc import Iterator
from dataclasses import asdict
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from btb_exact.auditing.outcome import Audit, Measurement, Outcome
from btb_exact.solver.linalg.rationals import integer_digits
from btb_exact.solver.results import LimitReached, Optimal
from certificates import Violation
from certificates.numbers import describe_number, format_decimal, format_fraction
from certificates.terminal import labelled, printable

_SHOWN = 10
_LABELS = {
    Outcome.RIGHT: "valid",
    Outcome.WRONG: "INVALID",
    Outcome.RELAXATION_ONLY: "valid for the LP relaxation only",
    Outcome.NO_ANSWER: "no answer",
    Outcome.NOT_JUDGED: "undecided",
}


def audit_text(audit: Audit) -> str:
    """The report for a terminal: the verdict, and then its details."""
    return f"{_LABELS[audit.verdict]}: {printable(audit.conclusion)}\n{labelled(_details(audit))}"


def _details(audit: Audit) -> Iterator[tuple[str, str]]:
    result, tolerances = audit.result, audit.tolerances
    whose = ", for the LP relaxation" if audit.relaxed else ""
    yield "Read", ", ".join(audit.formats) or "nothing"
    yield "Claimed", audit.claim or "no status"
    yield "Truth", f"{'unknown' if isinstance(result, LimitReached) else result.status}{whose}"
    if isinstance(result, Optimal):
        yield "Optimum", describe_number(result.objective)
    if audit.values or audit.basis:
        feas_tol, opt_tol, gap_tol = map(format_decimal, asdict(tolerances).values())
        yield "Tolerances", f"feasibility {feas_tol}, optimality {opt_tol}, relative gap {gap_tol}"
    # The first line already gives a false status, the lack of an answer, or the worst violation.
    listed = [v for v in audit.violations if v.condition not in ("no_answer", "status")]
    label, listed = ("Violation", listed) if audit.violations else ("Rounding", [*audit.rounding])
    facts = {violation.message.removeprefix("at the basis, "): violation for violation in listed}
    listed = [violation for fact, violation in facts.items() if not _is_told(fact, audit.conclusion)]
    told = "\n".join([audit.conclusion, *map(str, listed[:_SHOWN])])
    values, basis = (each and list(_measurement_lines(each, told)) for each in (audit.values, audit.basis))
    if values:
        yield "Values", "as printed, and as the basis gives them exactly:" if values == basis else "as printed:"
        yield from (("", f"  {line}") for line in values)
    if basis and basis != values:
        others = [line for line in basis if line not in (values or ())]
        yield "Basis", "solved exactly:" if others == basis else "solved exactly, where it differs:"
        yield from (("", f"  {line}") for line in others)
    yield from ((label, str(violation)) for violation in listed[:_SHOWN])
    if len(listed) > _SHOWN:
        yield "", f"and {len(listed) - _SHOWN} more, which --json lists"
    yield from (("Note", note) for note in audit.notes)


def _is_told(fact: object, text: str) -> bool:
    return re.search(rf"{re.escape(str(fact))}(?![.e]?[-+]?[0-9])", text) is not None


def _measurement_lines(measurement: Measurement, told: str) -> Iterator[str]:
    """A violation that is in `told` is not given again."""

    def worst(kind: str, violation: Violation | None) -> list[str]:
        return [] if violation and _is_told(violation, told) else [f"worst {kind} violation: {violation or 'none'}"]

    if measurement.exactly_optimal:
        yield "exactly optimal"
        return
    yield f"objective: {format_decimal(measurement.objective)}"
    if measurement.gap is not None and measurement.distance is not None:
        yield f"objective less the optimum: {format_decimal(measurement.gap, 3)}"
        yield f"largest difference from one optimal point: {format_decimal(measurement.distance, 3)}"
    yield from worst("primal", measurement.worst_primal)
    smallest = f"smallest tolerances: --feas-tol {_rounded_up(measurement.smallest_feas_tol)}"
    if measurement.smallest_opt_tol is None:
        yield "dual and complementarity violations: unknown without all duals"
        yield smallest
        return
    yield from worst("dual", measurement.worst_dual)
    yield from worst("complementarity", measurement.worst_complementarity)
    if measurement.duality_gap is not None:
        yield f"duality gap: {format_decimal(measurement.duality_gap, 3)}"
    yield f"{smallest} --opt-tol {_rounded_up(measurement.smallest_opt_tol)}"
    strict = measurement.strict_violations
    yield f"the paper's stricter conditions: {f'{len(strict)} not met' if strict else 'met'}"


def _rounded_up(value: Fraction) -> str:
    """Round up to three digits, so that the answer holds at the figure shown."""
    nearest = Decimal(format_decimal(value, 3))
    return format_decimal(Fraction(nearest if nearest >= value else nearest.next_plus(Context(prec=3))), 3)


def audit_document(audit: Audit) -> dict[str, Any]:
    fields = vars(audit) | vars(audit.tolerances) | {"verdict": audit.verdict.value, "status": audit.result.status}
    fields["objective"] = audit.result.objective if isinstance(audit.result, Optimal) else None
    return {name: _plain(value) for name, value in fields.items() if name not in ("result", "tolerances")}


def _plain(value: object) -> object:
    match value:
        case Fraction():
            return format_fraction(value, integer_digits)
        case tuple():
            return list(map(_plain, value))
        case Violation() | Measurement():
            fields = {name: _plain(field) for name, field in vars(value).items()}
            return fields if isinstance(value, Violation) else {"exactly_optimal": value.exactly_optimal, **fields}
    return value
