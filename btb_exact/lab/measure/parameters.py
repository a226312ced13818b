"""The quantities in the paper's bounds and in ours, for one model, and the bounds at those values."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from flint import arb

from btb_exact.lab import bounds
from btb_exact.lab.measure import sets
from btb_exact.lab.measure.extent import improving_ray
from btb_exact.lab.measure.sets import measure_optimum
from btb_exact.lab.measure.widths import Estimate, Gauge, estimate
from btb_exact.solver.book.coverage import ROW_OBJECTIVE_BOUND, SHARP_BOUND, data_hypotheses
from btb_exact.solver.book.form import BookForm, to_book_form
from btb_exact.solver.book.instance import Instance, draw_instance, row_objective_scale
from btb_exact.solver.linalg.matrix import ZERO
from btb_exact.solver.linalg.precision import working_precision
from btb_exact.solver.linalg.rationals import to_float, to_fraction
from btb_exact.toolkit.report.findings import Record
from certificates import Model

_SHOWN_DIGITS = 4
_MOST_OPTIMA = 3  # S and Y hardly move with the perturbations, unless the optimum is not unique.
_PAPER_CLAIMS = {"initial": "lem:phase0pivots", "phase1": "thm:phaseI", "phase2": "phase-two-constants"}


def bound_parameters(
    model: Model,
    extent: str,
    feas_tol: Fraction,
    opt_tol: Fraction,
    seed: int,
    directions: int,
    exact: bool,
    auxiliary: str = "sphere",
) -> Record:
    """Hypotheses, parameters and bounds, given the model's extent. None stands for infinite or undefined."""
    form = to_book_form(model)
    instance = draw_instance(form, seed, feas_tol, opt_tol)
    hypotheses = {
        "feasible": extent != "empty",
        "bounded": extent != "unbounded",
        **data_hypotheses(instance),
        "uniform_theta": auxiliary == "sphere",
    }
    record: Record = {
        "rows": form.matrix.height,
        "columns": form.matrix.width,
        "auxiliary": auxiliary,
        "hypotheses": hypotheses,
        **dict.fromkeys(("objective_range", "mean_widths", "initial_base_feasible", "optimum", "bounds", "our_bounds")),
    }
    if extent != "empty":
        if extent == "bounded" or not any(improving_ray(replace(model, maximize=sense)) for sense in (True, False)):
            gauge = Gauge(sets.perturbed_set(instance), exact)
            record["objective_range"] = gauge.width([to_fraction(cost) for cost in form.c])
            if auxiliary == "sphere" and hypotheses["bounded"] and hypotheses["no_free_columns"]:
                phase2 = estimate(gauge.sample(seed, range(directions)))
                record |= _from_widths(instance, record, phase2, seed, directions, exact)
        if auxiliary == "rows" and form.matrix.width and (extent == "bounded" or improving_ray(model) is None):
            others = range(seed + 1, seed + min(directions, _MOST_OPTIMA))
            record |= _from_optima([instance, *(draw_instance(form, k, feas_tol, opt_tol) for k in others)], exact)
    ours = record["our_bounds"] or {}
    record["covered_by"] = {
        stage: [claim] * (record["bounds"] is not None) + ([ours[stage]["claim"]] if stage in ours else [])
        for stage, claim in _PAPER_CLAIMS.items()
    }
    return record


def phase1_epsilon(form: BookForm) -> arb:
    """An ε small enough for Lemmas 6 and 9, whose least singular value over all bases is out of reach.

    A basis matrix holds at most d rows of A, and its determinant is at least 1 over the product of their common
    denominators. With rows of norm at most 1, its d − 1 largest singular values have a product below √e.
    """
    d = form.matrix.width
    denominators = sorted((math.lcm(*(int(a.q) for a in row.values())) for row in form.matrix.rows), reverse=True)
    inverse_norm = math.prod(map(arb, denominators[:d]), start=arb.const_e().sqrt())
    return 1 / (1 + 2 * arb(d).sqrt() * inverse_norm)


def _from_widths(
    instance: Instance, record: Record, phase2: Estimate, seed: int, directions: int, exact: bool
) -> Record:
    """Evaluate the paper's bounds and bound A, which need a bounded set."""
    initial, unit = Gauge(sets.initial_set(instance), exact), to_float(instance.feas_tol)
    widths = {
        "initial": estimate([unit * width for width in initial.sample(seed, range(directions))]),
        "phase1": estimate(Gauge(sets.phase1_set(instance), exact).sample(seed, range(directions))),
        "phase2": phase2,
    }
    found: Record = {"mean_widths": {stage: width._asdict() for stage, width in widths.items()}}
    if columns := instance.form.matrix.width:
        found["our_bounds"] = _sharp_bounds(instance, widths)
    if all(record["hypotheses"].values()):
        initial_range = unit * initial.width([1.0] * columns)
        found["bounds"] = _paper_bounds(instance, widths, initial_range, record["objective_range"])
        found["initial_base_feasible"] = sets.initial_base_is_feasible(instance)
    return found


def _from_optima(instances: Sequence[Instance], exact: bool) -> Record:
    """Evaluate bound B. c must be known to have a maximum, as HiGHS can overlook a nearly flat ray."""
    found = (measure_optimum(instance.form, instance.perturbed_rhs, exact) for instance in instances)
    if not (optima := [optimum for optimum in found if optimum is not None]):
        return {}
    total_slack, dual_norm = map(estimate, zip(*optima, strict=True))
    instance, matrix = instances[0], instances[0].form.matrix
    horizon = row_objective_scale(matrix) / instance.opt_tol
    formula = partial(bounds.row_objective_phase2_bound, total_slack=total_slack.mean, dual_norm=dual_norm.mean)
    bound = formula(matrix.height, matrix.width, horizon=horizon, feas_tol=instance.feas_tol)
    optimum = {"total_slack": total_slack._asdict(), "dual_norm": dual_norm._asdict(), "horizon": to_float(horizon)}
    return {"optimum": optimum, "our_bounds": {"phase2": {"claim": ROW_OBJECTIVE_BOUND, "bound": _rounded_up(bound)}}}


@working_precision()
def _paper_bounds(
    instance: Instance, widths: dict[str, Estimate], initial_range: float, objective_range: float
) -> dict[str, Record]:
    formulas: dict[str, Callable[..., arb]] = {
        "initial": partial(bounds.initial_bound, objective_range=initial_range),
        "phase1": partial(bounds.phase1_bound, s_range=sets.s_range(instance), epsilon=phase1_epsilon(instance.form)),
        "phase2": partial(bounds.phase2_bound, objective_range=objective_range, opt_tol=instance.opt_tol),
    }
    return {
        stage: {
            version: _evaluate(partial(formula, corrected=corrected), instance, widths[stage])
            for version, corrected in (("printed", False), ("corrected", True))
        }
        for stage, formula in formulas.items()
    }


@working_precision()
def _sharp_bounds(instance: Instance, widths: dict[str, Estimate]) -> dict[str, Record]:
    norm = arb(sum((cost * cost for cost in instance.form.c), ZERO)).sqrt()
    formulas: dict[str, Callable[..., arb]] = {
        "initial": bounds.sharp_initial_bound,
        "phase1": partial(bounds.sharp_phase1_bound, epsilon=phase1_epsilon(instance.form)),
        "phase2": partial(bounds.sharp_phase2_bound, objective_norm=norm, opt_tol=instance.opt_tol),
    }
    return {
        stage: {"claim": SHARP_BOUND, "bound": _evaluate(formula, instance, widths[stage])}
        for stage, formula in formulas.items()
    }


def _evaluate(formula: Callable[..., arb], instance: Instance, width: Estimate) -> int | None:
    matrix = instance.form.matrix
    return _rounded_up(formula(matrix.height, matrix.width, mean_width=width.mean, feas_tol=instance.feas_tol))


def _rounded_up(bound: arb) -> int | None:
    """An integer above the ball, with no more digits than sampled widths can justify."""
    if not bound.is_finite():
        return None
    mantissa, exponent = map(int, bound.upper().man_exp())
    ceiling: int = math.ceil(mantissa * Fraction(2) ** exponent)
    unit: int = 10 ** max(int(math.log10(ceiling)) + 1 - _SHOWN_DIGITS, 0)
    return -(-ceiling // unit) * unit
