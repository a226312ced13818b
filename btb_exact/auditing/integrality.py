"""The fix-and-solve check of an integer point: round its integer columns, fix them, and solve what is left exactly."""

from dataclasses import replace

from flint import fmpq

from btb_exact.auditing.conditions import Candidate
from btb_exact.auditing.problem import ZERO
from btb_exact.solver.api import solve_fast
from btb_exact.solver.linalg.rationals import to_fraction
from btb_exact.solver.results import Result
from certificates import Violation
from certificates.errors import quoted


def nearest_integer(value: fmpq) -> fmpq:
    return fmpq((value + fmpq(1, 2)).floor())


def with_integers_rounded(point: Candidate) -> Candidate:
    """The file's activities belong to the point before rounding, so they are dropped."""
    primal = point.primal
    rounded = primal.with_entries({j: (nearest_integer(primal.values[j]), ZERO) for j in point.problem.model.integers})
    return Candidate.at(point.problem, replace(point.rules, activities={}), rounded, None)


def best_completion(point: Candidate) -> Result:
    """The verified answer to the LP in which each integer column is fixed at the point's rounded value."""
    model = point.problem.model
    columns = list(model.columns)
    for j in model.integers:
        column, value = columns[j], to_fraction(nearest_integer(point.levels.values[j]))
        lower = value if column.lower is None else max(value, column.lower)
        columns[j] = replace(column, lower=lower, upper=value if column.upper is None else min(value, column.upper))
    return solve_fast(replace(model, columns=tuple(columns)))


def describe_leaks(point: Candidate, rounded: Candidate) -> list[Violation]:
    """What the rounded point violates, the worst first, each with the column whose rounding moves it most."""
    model, before, after = point.problem.model, point.levels.values, rounded.levels.values
    leaks = []
    for excess in rounded.excesses:
        if excess.amount > point.rules.feas_tol:
            k, violation = excess.member, rounded.describe_excess(excess)
            terms = {k: 1} if k < len(model.columns) else model.rows[k - len(model.columns)].coefficients
            move, j = max(((abs(a * to_fraction(after[j] - before[j])), j) for j, a in terms.items()), default=(0, 0))
            cause = f"with {quoted(model.columns[j].name)} rounded to {after[j]}" if move else "with exact integers"
            leaks.append(replace(violation, condition="integrality", message=f"{cause}, {violation}"))
    return leaks
