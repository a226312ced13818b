"""The pieces of a ledger that run on workers. Each returns a JSON value, in the units of the theory's z."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction

from flint import arb, fmpq

from btb_exact.lab import bounds
from btb_exact.lab.ledger.inequality import evaluate
from btb_exact.lab.ledger.path_values import Number, OffPath
from btb_exact.lab.ledger.shadow_path import Edge, engine_at_corner, stretch, trace_phase2
from btb_exact.lab.measure.sets import measure_optimum, perturbed_set
from btb_exact.lab.measure.widths import Gauge, estimate
from btb_exact.solver.book.coverage import coverage, data_hypotheses
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import Instance, draw_instance, row_objective_scale
from btb_exact.solver.book.stages import Ending
from btb_exact.solver.linalg.matrix import ZERO
from btb_exact.solver.linalg.rationals import to_fraction
from btb_exact.solver.simplex.walk import Arithmetic, DualRay, Segment, walk
from btb_exact.toolkit.report.findings import Record
from certificates import Model

BINS_PER_DECADE = 4
_WIDEST_EXPONENT = 40


def follow_path(model: Model, seed: int, auxiliary: str, feas_tol: Fraction, opt_tol: Fraction, engine: str) -> Record:
    """Verify the inequality along Phase II, and find which bound applies to it."""
    instance = draw_instance(to_book_form(model), seed, feas_tol, opt_tol, auxiliary=auxiliary)
    arithmetic = engine_at_corner(instance.form.matrix, engine)
    try:
        path, ending = trace_phase2(arithmetic, instance)
    except OffPath as fault:
        return {"holds": False, "fault": str(fault)}
    terms, length = evaluate(path), arb(stretch(instance, seed))
    claim, obstacle = _claim(arithmetic, instance, engine, ending)
    rooted = {"left": terms.left, "middle": terms.middle, "right": terms.right}
    return {
        "edges": len(path.edges),
        "holds": terms.holds,
        **{name: _finite(value * length.sqrt()) for name, value in rooted.items()},
        "gain": _finite(arb(path.gain)),
        "loss": _finite(length * path.loss),
        "offset": _finite(length * terms.offset),
        "horizon": _finite(length * path.horizon),
        "geometry": _finite(terms.middle / _perturbation_progress(path.edges, instance.feas_tol)),
        "rational_edges": sum(isinstance(edge.step, fmpq) or isinstance(edge.rate, fmpq) for edge in path.edges),
        "claim": claim,
        "no_bound": obstacle,
        **(_against_thresholds(path.edges, instance, length) if instance.form.c else {}),
    }


def evaluate_bound(
    model: Model, seed: int, auxiliary: str, feas_tol: Fraction, opt_tol: Fraction, directions: int
) -> Record:
    """Bound A or B for a model to which it applies, at estimates of its parameters.

    `progress` is the inequality's right side at those parameters.
    """
    instance = draw_instance(to_book_form(model), seed, feas_tol, opt_tol)
    with suppress(OverflowError):
        found = _row_objective_bound(instance) if auxiliary == "rows" else _sharp_bound(instance, seed, directions)
        if found["bound"] is not None:
            return found
    return {"no_bound": "its parameters are too large for a double"}


def _sharp_bound(instance: Instance, seed: int, directions: int) -> Record:
    form, gauge = instance.form, Gauge(perturbed_set(instance), exact=False)
    size = form.matrix.height, form.matrix.width
    width, spread = estimate(gauge.sample(seed, range(directions))), gauge.width(list(map(to_fraction, form.c)))
    norm = arb(sum((cost * cost for cost in form.c), ZERO)).sqrt()
    common: Record = {"mean_width": width.mean, "feas_tol": instance.feas_tol, "opt_tol": instance.opt_tol}
    printed = bounds.phase2_bound(*size, objective_range=spread, **common)
    progress = bounds.sharp_progress(len(form.c), mean_width=width.mean, objective_norm=norm, epsilon=instance.opt_tol)
    return {
        "bound": _finite(bounds.sharp_phase2_bound(*size, objective_norm=norm, **common)),
        "paper_bound": _finite(printed) if all(data_hypotheses(instance).values()) else None,
        "progress": _finite(progress),
        "parameters": {"mean_width": width.mean, "mean_width_error": width.standard_error, "objective_range": spread},
    }


def _row_objective_bound(instance: Instance) -> Record:
    matrix, optimum = instance.form.matrix, measure_optimum(instance.form, instance.perturbed_rhs)
    assert optimum is not None  # The model has an optimum, and the perturbations only relax it.
    common: Record = {**optimum._asdict(), "horizon": row_objective_scale(matrix) / instance.opt_tol}
    bound = bounds.row_objective_phase2_bound(matrix.height, matrix.width, feas_tol=instance.feas_tol, **common)
    return {
        "bound": _finite(bound),
        "progress": _finite(bounds.row_objective_progress(**common)),
        "parameters": optimum._asdict(),
    }


def _claim(arithmetic: Arithmetic, instance: Instance, engine: str, ending: Ending) -> tuple[str | None, str | None]:
    """The bound that applies, or else why none does. The cleanup decides whether the model has an optimum."""
    if stop := ending.stop or walk(arithmetic, Segment(ending.segment.end, instance.form.data)):
        return None, "the model is infeasible" if isinstance(stop, DualRay) else "the objective has no bound"
    if claims := coverage(instance, engine, ending).stage_bounds.phase2:
        return claims[-1], None
    if not instance.form.c:
        return None, "every column is fixed"
    return None, "the set is unbounded or has a free column, which needs --auxiliary rows"


def _perturbation_progress(edges: Sequence[Edge], feas_tol: fmpq) -> arb:
    """The middle of the inequality if no edge were credited with more slack than a perturbation can give."""
    return sum(((arb(edge.step).min(arb(feas_tol)) * edge.rate * edge.duration).sqrt() for edge in edges), arb(0))


def _against_thresholds(edges: Sequence[Edge], instance: Instance, length: arb) -> Record:
    """Hold the path's values against ω and m. An edge that the balls leave open does not count as good."""
    rows, d = max(instance.form.matrix.height, 2), instance.form.matrix.width
    omega = bounds.slack_threshold(rows + d, d, bounds.gamma_and_eta(rows, d, instance.feas_tol)[1])
    m = bounds.multiplier_threshold(d)
    unit = m / length
    return {
        "omega": _finite(omega),
        "m": _finite(m),
        "good_edges": sum(edge.least_slack >= omega and edge.least_multiplier >= unit for edge in edges),
        "histograms": {
            "least_slack": _histogram((edge.least_slack for edge in edges), omega),
            "released_slack": _histogram((edge.step for edge in edges), omega),
            "least_multiplier": _histogram((edge.least_multiplier for edge in edges), unit),
            "released_multiplier": _histogram((edge.rate * edge.duration for edge in edges), unit),
        },
    }


def _histogram(values: Iterable[Number], unit: arb) -> list[tuple[float, int]]:
    """Pairs of an exponent and a count. A bin holds the values from unit·10**exponent up to the next bin."""
    widest = 10.0**_WIDEST_EXPONENT
    ratios = (min(max(float(value / unit), 1 / widest), widest) for value in values)
    counts = Counter(math.floor(BINS_PER_DECADE * math.log10(ratio)) for ratio in ratios)
    return [(index / BINS_PER_DECADE, count) for index, count in sorted(counts.items())]


def _finite(value: arb) -> float | None:
    """The nearest double; None beyond their range, and for 0/0."""
    return float(value) if math.isfinite(float(value)) else None
