"""The audit: read the answer, find the true one, and hold each against the other within the time limit."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from btb_exact.adapters.objects import check_float_reading, is_model_object, translate
from btb_exact.auditing.judgement import SIDES_ASSUMED, Judge, Judgement
from btb_exact.auditing.measuring import measure
from btb_exact.auditing.outcome import Audit, Outcome, Tolerances
from btb_exact.auditing.problem import Problem
from btb_exact.auditing.rounded_data import allow_for_rounded_data
from btb_exact.auditing.submission import Submission
from btb_exact.solutions.answer import Answer, Printed
from btb_exact.solutions.files import answer_from_values, join, load
from btb_exact.solutions.range_slacks import with_other_sides
from btb_exact.solver.api import result_of, solve_fast
from btb_exact.solver.basic_solution import BasicSolution, basic_solution
from btb_exact.solver.control import OutOfTime, checkpoint, interruptible, limited_to, seconds_left
from btb_exact.solver.options import DEFAULT_TOLERANCE, Options, Tolerance, read_time_limit, read_tolerance
from btb_exact.solver.recorder import Recorder
from btb_exact.solver.results import LimitReached, Optimal, Result
from btb_exact.solver.verified import verify
from certificates import Model, OptimalCertificate, read_model
from certificates.text import FilePath
from certificates.validation import validate_model

_GAP_PER_TOLERANCE = 100
_OTHER_SIGNS = "The verdict depends on a convention: with the opposite signs for the duals, the answer would pass."

_Reader = Callable[[int | None], Answer]
"""A reader returns the answer, with its tables taken as rounded to the given number of digits."""


def audit(
    model: Any,
    *files: FilePath,
    primal: Mapping[str, object] | None = None,
    dual: Mapping[str, object] | None = None,
    feas_tol: Tolerance = DEFAULT_TOLERANCE,
    opt_tol: Tolerance = DEFAULT_TOLERANCE,
    gap_tol: Tolerance | None = None,
    digits: int | None = None,
    time_limit: float | None = None,
    floats: str = "decimal",
    sparse: bool = False,
) -> Audit:
    """Judge another solver's answer in exact arithmetic.

    The answer is in `files`, which may be parts of one answer, or in `primal` and `dual` by name; there a float
    means the decimal that it prints as. Such values and plain tables are taken as typed, unless `digits` says to how
    many significant digits they were rounded. `gap_tol` defaults to 100 times the larger of the other two tolerances.
    With `sparse`, the columns that a table leaves out are known to be zero, as those missing from `primal` are.
    `model` and `floats` are as for `solve`. Given no answer, the one that another tool's model holds is judged.
    Raises InputError for a file that cannot be read.

    >>> audit("examples/workshop.mps", "examples/solutions/workshop.sol").valid
    True
    """
    check_float_reading(floats)
    is_held = is_model_object(model) and not files and primal is None and dual is None
    if not is_held and (bool(files) == (primal is not None) or (files and dual is not None)):
        raise TypeError("give the answer either as files, or as primal values with or without dual values")
    if digits is not None and (type(digits) is not int or digits < 1):
        raise ValueError(f"digits must be a positive integer, not {digits!r}")
    tolerances = _read_tolerances(feas_tol, opt_tol, gap_tol)
    report = _report(Submission(Problem(Model((), ())), Answer(()), None, tolerances), _no_result(), Judgement())
    with suppress(OutOfTime), limited_to(read_time_limit(time_limit)), interruptible():
        checkpoint()
        translation = translate(model, floats) if is_model_object(model) else None
        model = translation.model if translation else model if isinstance(model, Model) else read_model(model)
        validate_model(model)
        read: _Reader
        if primal is not None:
            read = partial(answer_from_values, primal, dual, model)
        else:
            read = translation.answer if translation and is_held else partial(join, load(files, model), sparse=sparse)
        for better in _reports(Problem(model), read, digits, tolerances):
            report = better
    return report


def _read_tolerances(feas_tol: Tolerance, opt_tol: Tolerance, gap_tol: Tolerance | None) -> Tolerances:
    feas_tol = read_tolerance("feas_tol", feas_tol, allow_zero=True)
    opt_tol = read_tolerance("opt_tol", opt_tol, allow_zero=True)
    if gap_tol is None:
        gap_tol = _GAP_PER_TOLERANCE * max(feas_tol, opt_tol)
    return Tolerances(feas_tol, opt_tol, read_tolerance("gap_tol", gap_tol, allow_zero=True))


def _reports(problem: Problem, read: _Reader, digits: int | None, tolerances: Tolerances) -> Iterator[Audit]:
    """Yield ever fuller reports, so that a time limit keeps what was established before it."""
    answer, model = read(digits), problem.model
    if answer.refusal is not None:
        raise answer.refusal
    is_timed = math.isfinite(seconds_left())
    submission = Submission(problem, answer, _solve_basis(problem, answer), tolerances)
    if is_timed:
        yield _report(submission, _no_result(), Judge(submission, _no_result(), search=False).run())
    checkpoint()
    result = true_answer(submission)
    if isinstance(result, LimitReached):
        return
    if is_timed:
        yield _report(submission, result, Judge(submission, result, search=False).run())
    found = Judge(submission, result).run()
    if found.verdict is Outcome.WRONG and submission.point is not None:
        found = allow_for_rounded_data(submission, result, found)
    report = _report(submission, result, found)
    yield report

    def judge(other: Answer) -> Judgement:
        other_solution = submission.solution if other.basis == answer.basis else _solve_basis(problem, other)
        return Judge(Submission(problem, other, other_solution, tolerances), result, refute=False).run()

    mirrored = with_other_sides(answer.basis, model) if answer.basis and answer.sides_in_doubt else None
    if mirrored and judge(replace(answer, basis=mirrored)).passes == found.passes:
        yield (report := replace(report, conclusion=report.conclusion.replace(f" {SIDES_ASSUMED}", "")))
    if answer.from_table and answer.dual and report.verdict is Outcome.WRONG and judge(_negated(answer)).passes:
        yield replace(report, conclusion=f"{report.conclusion} {_OTHER_SIGNS}")
        return
    is_open = report.verdict is Outcome.NOT_JUDGED and answer.omitted_columns and not found.passes
    if not (report.verdict is Outcome.WRONG or is_open) or answer.mismatches:
        return
    for count in sorted(set(answer.likely_digits), reverse=True):
        if judge(read(count)).passes:
            hint = f"Rounding to {count} digits would explain it: if the values were rounded, give --digits {count}."
            yield replace(report, conclusion=f"{report.conclusion} {hint}")
            return


def _no_result() -> LimitReached:
    return Recorder(Options(start="highs")).unfinished()


def true_answer(submission: Submission) -> Result:
    """Solve the model with as little work as the audited basis allows: none, if it proves the optimum."""
    model, basis, vertex = submission.problem.model, submission.answer.basis, submission.vertex
    if basis is None or submission.solution is None or vertex is None or vertex.failures(None):
        return solve_fast(model)  # A basis far from optimal is a slow start.
    if vertex.excesses or vertex.noncomplementary:
        return solve_fast(model, basis)
    run = Recorder(Options(start=basis), outside_theorem=["it proves another solver's basis"]).run()
    return result_of(model, verify(model, OptimalCertificate(*submission.solution)).certificate, None, run, basis)


def _solve_basis(problem: Problem, answer: Answer) -> BasicSolution | None:
    denies_optimum = answer.claim is not None and answer.claim.denies_optimum
    return None if answer.basis is None or denies_optimum else basic_solution(problem.model, answer.basis)


def _negated(answer: Answer) -> Answer:
    """The answer with the opposite sign convention for its duals and reduced costs."""
    dual, reduced_costs = (
        numbers and {k: Printed(-value, radius) for k, (value, radius) in numbers.items()}
        for numbers in (answer.dual, answer.reduced_costs)
    )
    return replace(answer, dual=dual, reduced_costs=reduced_costs)


def _report(submission: Submission, result: Result, found: Judgement) -> Audit:
    answer, optimum = submission.answer, result if isinstance(result, Optimal) else None
    return Audit(
        valid=found.verdict in (Outcome.RIGHT, Outcome.RELAXATION_ONLY),
        conclusion=found.conclusion,
        violations=tuple(found.violations),
        rounding=tuple(found.rounding),
        claim=None if answer.claim is None else answer.claim.value,
        result=result,
        values=None if submission.values is None else measure(submission.values, optimum),
        basis=None if submission.vertex is None else measure(submission.vertex, optimum),
        tolerances=submission.tolerances,
        formats=answer.formats,
        notes=tuple(found.notes),
        verdict=found.verdict,
        relaxed=bool(submission.problem.model.integers),
    )
