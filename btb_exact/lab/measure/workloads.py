"""The pieces of a measurement that run on workers. Each returns a JSON value."""

import functools
from dataclasses import asdict, replace
from typing import Any

from btb_exact.adapters.entry import solve
from btb_exact.files.proof import proof_texts
from btb_exact.lab.measure.extent import EXTENTS, probe, solve_probe
from btb_exact.lab.measure.widths import Gauge
from btb_exact.lab.polygons import regular_polygon
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import draw_instance
from btb_exact.solver.book.stages import follow_book
from btb_exact.solver.linalg.rationals import integer_digits
from btb_exact.solver.results import LimitReached
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.deferred import sharing_the_filter
from certificates import InfeasibleCertificate, Model, UnboundedCertificate, certificate_to_json
from certificates.numbers import format_fraction


def decide_extent(model: Model, with_files: bool) -> dict[str, Any]:
    """The extent, a ray if there is one, and on request the texts of the files that prove it, keyed by suffix."""
    derived = probe(model)
    proof = solve_probe(derived)
    ray = proof.ray if isinstance(proof, UnboundedCertificate) else {}
    files = {}
    if with_files:
        if isinstance(proof, InfeasibleCertificate):
            files["json"] = certificate_to_json(proof, digits=integer_digits)
        else:
            files["mps"], files["json"] = proof_texts(replace(derived, name="probe"), proof)
    entries = {name: format_fraction(value, integer_digits) for name, value in ray.items()}
    return {"extent": EXTENTS[proof.kind], "ray": entries or None, "files": files}


def sample_widths(model: Model, seed: int, first: int, count: int, exact: bool) -> list[float]:
    return Gauge(model, exact).sample(seed, range(first, first + count))


def count_pivots(model: Model, seed: int, time_limit: float | None, **settings: Any) -> dict[str, Any]:
    """One run of the paper's method. An unfinished run gives no counts, since they would depend on the machine."""
    if time_limit is not None:
        _load_engine()
    with sharing_the_filter():
        result = solve(model, seed=seed, time_limit=time_limit, tolerance_certificate=False, **settings)
    return {
        "seed": seed,
        "status": result.status,
        "pivots": None if isinstance(result, LimitReached) else asdict(result.run.pivots),
        "outside_theorem": list(result.run.outside_theorem),
    }


@functools.cache
def _load_engine() -> None:
    """Loading or compiling the filter must not use up a run's time. `solve` would keep so small a model from it."""
    instance = draw_instance(to_book_form(regular_polygon(12)))
    follow_book(engines.create("filtered", instance.form.matrix), instance)
