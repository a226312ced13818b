"""The pieces of a measurement that run on workers. Each returns a JSON value."""

from dataclasses import asdict
from fractions import Fraction
from typing import Any

from btb_exact.rationals import integer_digits
from btb_exact.results import Infeasible, LimitReached, Unbounded
from btb_exact.solver import solve
from btb_exact.theory.evidence import probe_files
from btb_exact.theory.extent import EXTENTS, probe, solve_exactly
from btb_exact.theory.widths import Gauge
from certificates import Model, certificate_to_json
from certificates.numbers import format_fraction


def decide_extent(model: Model, with_files: bool) -> dict[str, Any]:
    """The extent, a ray if there is one, and on request the texts of the files that prove it, keyed by suffix."""
    derived = probe(model)
    result = solve_exactly(derived)
    record: dict[str, Any] = {"extent": EXTENTS[result.status], "ray": None, "files": {}}
    if isinstance(result, Unbounded):
        record["ray"] = {name: format_fraction(r, integer_digits) for name, r in result.certificate.ray.items()}
    if with_files and isinstance(result, Infeasible):
        record["files"] = {"json": certificate_to_json(result.certificate, digits=integer_digits)}
    elif with_files and not isinstance(result, Infeasible):
        record["files"] = dict(zip(("mps", "json"), probe_files(derived, result.certificate), strict=True))
    return record


def sample_widths(model: Model, seed: int, first: int, count: int, exact: bool) -> list[float]:
    return Gauge(model, exact).sample(seed, range(first, first + count))


def count_pivots(
    model: Model, seed: int, feas_tol: Fraction, opt_tol: Fraction, perturbation: str, time_limit: float | None
) -> dict[str, Any]:
    """One run of the paper's method. An unfinished run gives no counts, since they would depend on the machine."""
    result = solve(
        model,
        seed=seed,
        feas_tol=feas_tol,
        opt_tol=opt_tol,
        perturbation=perturbation,
        tolerance_certificate=False,
        time_limit=time_limit,
    )
    return {
        "seed": seed,
        "status": result.status,
        "pivots": None if isinstance(result, LimitReached) else asdict(result.run.pivots),
        "outside_theorem": list(result.run.outside_theorem),
    }
