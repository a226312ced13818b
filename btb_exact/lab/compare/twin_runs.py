"""One task of `btb compare`: the paper's three stages on one perturbed instance, exactly and in float64."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from fractions import Fraction

import numpy as np

from btb_exact.lab.compare.divergence import condition_number, explain, finite, float_ratio
from btb_exact.lab.compare.float64 import FloatArithmetic, FloatSettings
from btb_exact.lab.compare.float_basis import Breakdown
from btb_exact.lab.compare.harris import HarrisArithmetic, HarrisSettings
from btb_exact.lab.compare.watching import UNSHIFT, Watched
from btb_exact.solver.book.form import to_book_form
from btb_exact.solver.book.instance import Instance, draw_instance
from btb_exact.solver.book.stages import STAGES, Ending, follow_book
from btb_exact.solver.linalg.rationals import to_float, to_fmpq
from btb_exact.solver.simplex import engines
from btb_exact.solver.simplex.filtered.arithmetic import FilteredArithmetic
from btb_exact.solver.simplex.walk import DualRay, Ray, walk
from btb_exact.toolkit.report.findings import Record
from certificates import Model, ToleranceCertificate, check

_PROFILE_POINTS = 300

Leaders = dict[int, float]
"""The two least ratios of a test, by constraint, to nearly full double precision."""


def compare_paths(
    model: Model,
    seed: int,
    feas_tol: Fraction,
    opt_tol: Fraction,
    zero_threshold: float,
    refactor_interval: int,
    profile: bool,
    ratio_tests: Sequence[str] = ("dantzig",),
    harris_share: float = 0.1,
    pivot_tol: float = 1e-9,
) -> list[Record]:
    """One record for each ratio test, from one exact walk.

    With `profile`, also follow the ratio tests' margins and float64's errors for as long as the paths agree.
    """
    instance = draw_instance(to_book_form(model), seed, feas_tol, opt_tol)
    exact, exact_ending, leaders = _exact_path(instance, profile)
    matrix, settings = instance.form.matrix, FloatSettings(zero_threshold, refactor_interval)
    harris = HarrisSettings(
        harris_share * to_float(instance.feas_tol), harris_share * to_float(instance.opt_tol), pivot_tol
    )
    records = []
    for name in ratio_tests:
        start = matrix, engines.corner(matrix), settings
        floats = HarrisArithmetic(*start, harris) if name == "harris" else FloatArithmetic(*start)
        profiled = profile and name == "dantzig"  # Harris's test passes over margins on purpose.
        run = _FloatRun(instance, exact, leaders if profiled else [], floats)
        with np.errstate(all="ignore"):
            status, violations = run.finish(feas_tol, opt_tol, exact_ending)
        first = run.first_divergence
        later = set(run.watched.visits[first - 1 :]) if first else set()
        records.append(
            {
                "ratio_test": name,
                "first_divergence": first,
                "divergence": run.divergence,
                "rejoins_at": next((k for k, visit in enumerate(exact.visits, 1) if visit in later), None),
                "same_final_basis": exact.basis == run.watched.basis,
                "exact_pivots": len(exact.visits),
                "float_pivots": len(run.watched.visits),
                "exact_stages": _pivots_by_stage(exact, STAGES),
                "float_stages": _pivots_by_stage(run.watched, (*STAGES, UNSHIFT)),
                "smallest_pivot": finite(floats.smallest_pivot),
                "harris": _account(floats) if isinstance(floats, HarrisArithmetic) else None,
                "exact_status": _status(exact_ending.stop),
                "float_status": status,
                "float_passes": None if violations is None else not violations,
                "float_violation": violations[0] if violations else None,
                "profile": _thinned(run.margins) if profiled else None,
            }
        )
    return records


def _pivots_by_stage(watched: Watched, stages: Sequence[str]) -> dict[str, int]:
    counts = Counter(stage for stage, _ in watched.visits)
    return {stage: counts[stage] for stage in stages}


def _account(harris: HarrisArithmetic) -> Record:
    bounds, costs = ({key: finite(value) for key, value in asdict(shifts).items()} for shifts in harris.shifts)
    return {"overrides": harris.overrides, "bound_shifts": bounds, "cost_shifts": costs}


def _exact_path(instance: Instance, profile: bool) -> tuple[Watched, Ending, list[Leaders]]:
    matrix = instance.form.matrix
    filtered = FilteredArithmetic(matrix, engines.corner(matrix))
    leaders: list[Leaders] = []

    def note_leaders(watched: Watched) -> None:
        if profile:
            leaders.append(_leaders(filtered, watched.decisions[-1].event))

    watched = Watched(filtered, note_leaders)
    return watched, follow_book(watched, instance), leaders


def _leaders(filtered: FilteredArithmetic, event: int | None) -> Leaders:
    for tops, bottoms, sign, basic in filtered.fractions(event, rounds=3):  # The paper's stages move one system.
        with np.errstate(all="ignore"):
            ratios = np.where(basic & (sign * bottoms[0] > bottoms[1]), tops[0] / (sign * bottoms[0]), np.inf)
        return {i: float(ratios[i]) for i in np.argsort(ratios)[:2].tolist() if 0 < ratios[i] < np.inf}
    return {}


class _FloatRun:
    """The float64 walk, held against the exact one's decisions until they first differ."""

    def __init__(self, instance: Instance, exact: Watched, leaders: list[Leaders], floats: FloatArithmetic) -> None:
        self._instance, self._exact, self._leaders, self._floats = instance, exact, leaders, floats
        self.watched = Watched(self._floats, self._compare)
        self.first_divergence: int | None = None
        self.divergence: Record | None = None
        self.margins: list[tuple[int, float, float]] = []

    def finish(self, feas_tol: Fraction, opt_tol: Fraction, exact_ending: Ending) -> tuple[str, list[str] | None]:
        """How float64 ended and, if it claims an optimum, what the exact checker finds wrong with its numbers."""
        self._exact_theta = exact_ending.theta
        try:
            ending = follow_book(self.watched, self._instance)
            if stop := ending.stop or self._remove_shifts(ending):
                return _status(stop), None
            slacks, multipliers = self._floats.final_values()
        except Breakdown as breakdown:
            if self.first_divergence is None and len(self.watched.decisions) < len(self._exact.decisions):
                self._diverge_without_choice(str(breakdown))
            return str(breakdown), None
        form, n = self._instance.form, self._instance.form.matrix.height
        point = slacks[n:] - [to_float(bound) for bound in ending.segment.end.rhs[n:]]
        primal = form.point({j: to_fmpq(x) for j, x in enumerate(point.tolist())})
        dual = form.duals({i: to_fmpq(y) for i, y in enumerate(multipliers[:n].tolist()) if y > 0})
        verdict = check(form.model, ToleranceCertificate(primal, dual, feas_tol, opt_tol))
        return "optimal", [str(violation) for violation in verdict.violations[:1]]

    def _remove_shifts(self, ending: Ending) -> Ray | DualRay | None:
        if isinstance(self._floats, HarrisArithmetic):
            for segment in self._floats.unshifting(ending.segment.end):
                if stop := walk(self.watched, segment):
                    return stop
        return None

    def _compare(self, watched: Watched) -> None:
        if self.first_divergence is not None:
            return
        if watched.stage == UNSHIFT:
            if watched.decisions[-1].winner is not None:
                self._diverge_without_choice("shift")
            return
        index = len(watched.decisions) - 1
        expected = self._exact.decisions[index]
        if self._leaders and len(leaders := self._leaders[index]) == 2:
            least, second = leaders.values()
            seen = {i: float_ratio(self._floats, i) for i in leaders}
            error = sum(abs(ratio - leaders[i]) for i, ratio in seen.items() if ratio is not None)
            if finite(error / second) is not None:
                self.margins.append((expected.pivot, (second - least) / second, error / second))
        if watched.decisions[index] == expected:
            return
        if expected.stage != "initial" and watched.segment.start.objective != self._exact_theta:
            self._diverge_without_choice("different θ")
        else:
            self.first_divergence = expected.pivot
            self.divergence = explain(self._instance.form, expected, watched, self._floats)

    def _diverge_without_choice(self, cause: str) -> None:
        self.first_divergence = len(self.watched.visits) + 1
        unknown = dict.fromkeys(("test", "exact_choice", "float_choice", "gap", "gap_exact", "float_error"))
        condition = condition_number(self._instance.form.matrix, self.watched.basis)
        self.divergence = {"stage": self.watched.stage, "cause": cause, **unknown, "condition_number": condition}


def _status(stop: Ray | DualRay | None) -> str:
    return "optimal" if stop is None else "infeasible" if isinstance(stop, DualRay) else "unbounded"


def _thinned(margins: list[tuple[int, float, float]]) -> list[list[float]]:
    """Keep at most `_PROFILE_POINTS` tests: the closest call of each stretch, as [pivot, margin, error]."""
    stretch = max(1, -(-len(margins) // _PROFILE_POINTS))
    return [
        list(min(margins[start : start + stretch], key=lambda point: point[1] / (point[2] + 1e-17)))
        for start in range(0, len(margins), stretch)
    ]
