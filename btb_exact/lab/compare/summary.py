"""The runs of each ratio test and feasTol in a few figures, with 95% intervals.

Seeds of one model share its difficulty, so the independent units are the models, and each has the same weight. Only
where there is a single model are its seeds the units.
"""

import statistics
from collections.abc import Callable, Iterable, Sequence

from btb_exact.lab.uncertainty import geometric_mean, share
from btb_exact.toolkit.report.findings import Record, grouped


def is_right(run: Record) -> bool:
    return bool(run["float_passes"] if run["float_status"] == "optimal" else run["float_status"] == run["exact_status"])


MEASURES: dict[str, Callable[[Record], bool]] = {
    "same_path": lambda run: run["first_divergence"] is None,
    "same_final_basis": lambda run: run["same_final_basis"],
    "right_answer": is_right,
}


def summarise(runs: Sequence[Record]) -> list[Record]:
    """Return one summary for each ratio test and feasTol, in the order of falling feasTol."""
    unit = "model" if len(grouped(runs, "model")) > 1 else "seed"
    ordered = sorted(runs, key=lambda run: (run["ratio_test"], -run["feas_tol"]))
    return [_summary(group, unit) for group in grouped(ordered, "ratio_test", "feas_tol")]


def complete(runs: Iterable[Record]) -> list[Record]:
    """The runs in which float64 ended as the exact walk did. A walk that broke off has no length to compare."""
    return [run for run in runs if run["float_status"] == run["exact_status"]]


def length_ratio(runs: Sequence[Record]) -> float:
    """The geometric mean of float64's number of bases over the exact path's."""
    return statistics.geometric_mean((run["float_pivots"] + 1) / (run["exact_pivots"] + 1) for run in runs)


def _summary(runs: Sequence[Record], unit: str) -> Record:
    units = grouped(runs, unit)
    shares = {
        name: {"runs": sum(map(holds, runs)), **share([statistics.fmean(map(holds, group)) for group in units])}
        for name, holds in MEASURES.items()
    }
    return {
        "ratio_test": runs[0]["ratio_test"],
        "feas_tol": runs[0]["feas_tol"],
        "runs": len(runs),
        "unit": unit,
        "units": len(units),
        **shares,
        "length_ratio": geometric_mean([length_ratio(group) for group in grouped(complete(runs), unit)]),
        "median_smallest_pivot": _median([run["smallest_pivot"] for run in runs]),
        "harris": _shifting(runs) if runs[0]["harris"] else None,
    }


def _shifting(runs: Sequence[Record]) -> Record:
    """Totals over the runs, and the median and the greatest of each run's largest shift."""

    def side(name: str) -> Record:
        accounts = [run["harris"][name] for run in runs]
        largest = [account["largest"] for account in accounts if account["largest"]]
        return {
            "count": sum(account["count"] for account in accounts),
            "median_largest": _median(largest),
            "largest": max(largest, default=None),
        }

    return {
        "pivots": sum(run["float_pivots"] for run in runs),
        "overrides": sum(run["harris"]["overrides"] for run in runs),
        "unshift_pivots": sum(run["float_stages"]["unshift"] for run in runs),
        "bound_shifts": side("bound_shifts"),
        "cost_shifts": side("cost_shifts"),
    }


def _median(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return statistics.median_low(known) if known else None
