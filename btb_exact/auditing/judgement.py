"""From an answer and the truth about its model to a verdict, and one sentence on what was established."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

from btb_exact.auditing.conditions import Candidate
from btb_exact.auditing.integrality import best_completion, describe_leaks, with_integers_rounded
from btb_exact.auditing.outcome import Outcome
from btb_exact.auditing.problem import short
from btb_exact.auditing.rounding import allows_for_rounding, none_can_complete, none_can_pass, passing_values
from btb_exact.auditing.submission import Submission
from btb_exact.solutions.answer import Printed, StatedStatus
from btb_exact.solver.linalg.rationals import to_fmpq, to_fraction
from btb_exact.solver.results import LimitReached, Optimal, Result
from certificates import Violation
from certificates.numbers import format_decimal

OUT_OF_TIME = "The answer is not judged: the time limit came first."
SIDES_ASSUMED = (
    "The verdict depends on a convention, and the basis does not show its writer: XU and XL are read as the side of "
    "a ranged row itself, as most solvers mean them, whereas Xpress means the side of its slack."
)
_TRUTHS = {"optimal": "has an optimum", "infeasible": "is infeasible", "unbounded": "is unbounded"}
_PROVED = "as a checked certificate proves"
_OF_DUALS = {"dual_sign", "complementarity", "stated_reduced_cost"}
_GRAVEST_FIRST = (
    {"unknown_name", "missing_name"},
    {"status", "singular_basis", "no_answer"},
    {"lower_bound", "upper_bound"},
    {"integrality"},
    {"objective_gap"},
    {"dual_sign", "complementarity"},
    {"stated_objective", "stated_activity", "stated_reduced_cost"},
)


@dataclass
class Judgement:
    verdict: Outcome = Outcome.NOT_JUDGED
    conclusion: str = OUT_OF_TIME
    violations: list[Violation] = field(default_factory=list)
    rounding: list[Violation] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    """These sentences end the conclusion."""
    passes: bool = False
    """Every condition that applies was shown to hold, though the optimality of an integer point may be open."""


class Judge:
    """Gives the verdict. `search` looks for passing values within the print rounding, and `refute` for a disproof."""

    def __init__(self, submission: Submission, result: Result, search: bool = True, refute: bool = True) -> None:
        self._submission, self._answer, self._problem = submission, submission.answer, submission.problem
        self._result = result
        self._optimum = result if isinstance(result, Optimal) else None
        self._search, self._refute = search and not isinstance(result, LimitReached), refute
        self._found = Judgement(violations=[*submission.answer.mismatches], notes=[*submission.notes])

    def run(self) -> Judgement:
        found, claim = self._found, self._answer.claim
        if claim is not None and claim.denies_optimum:
            found.verdict, found.conclusion = self._judge_denial(claim)
        elif self._submission.point is None:
            found.verdict, found.conclusion = self._judge_absence()
        else:
            found.verdict, found.conclusion = self._judge_point(self._submission.point)
        if claim is StatedStatus.UNFINISHED and found.verdict is Outcome.WRONG and self._submission.point is not None:
            reason = f"The solver does not call its point optimal. It would not pass: {self._worst()}."
            found.verdict, found.conclusion = Outcome.NO_ANSWER, reason
        if found.verdict in (Outcome.RIGHT, Outcome.RELAXATION_ONLY) and (line := next(self._contrary_lines(), None)):
            found.verdict = Outcome.NOT_JUDGED
            found.conclusion = f"The point passes, but {line} may state another objective or status. Reword it."
        if self._answer.mismatches:
            found.verdict, found.conclusion = Outcome.WRONG, f"The names are not this model's: {self._worst()}."
        if found.passes and self._answer.omitted_columns:
            found.conclusion += " Columns that the file leaves out are taken as zero, and pass as that."
        if self._answer.may_say_more and found.verdict is not Outcome.WRONG:
            found.conclusion += " Some text in the files was not understood, and is not judged: see the notes."
        if self._answer.sides_in_doubt:
            found.caveats.append(SIDES_ASSUMED)
        found.conclusion = " ".join([found.conclusion, *dict.fromkeys(found.caveats)])
        found.violations.sort(key=_gravity)
        return found

    def _contrary_lines(self) -> Iterator[str]:
        """Yield the unread lines that would make a passing point wrong if they mean what they seem to."""
        if point := self._found.passes and self._submission.point:
            for line, value in self._answer.suspects:
                if value is None or any(self._misstated_objective(point, value)):
                    yield line

    def _worst(self) -> Violation:
        return min(self._found.violations, key=_gravity)

    def _report(self, condition: str, message: str) -> None:
        self._found.violations.append(Violation(condition, "answer", None, None, message))

    @property
    def _truth(self) -> str:
        return f"{'LP relaxation' if self._problem.model.integers else 'model'} {_TRUTHS[self._result.status]}"

    def _false_status(self, claimed: str) -> tuple[Outcome, str]:
        is_stated = self._answer.claim is not None and self._answer.claim.value == claimed
        said = f"the claim is {claimed!r}" if is_stated else "a point is given"
        self._report("status", f"{said}, but the {self._truth}")
        opening = "The answer is false" if is_stated else "No point is optimal"
        return Outcome.WRONG, f"{opening}: the {self._truth}, {_PROVED}."

    def _judge_denial(self, claim: StatedStatus) -> tuple[Outcome, str]:
        if isinstance(self._result, LimitReached):
            return Outcome.NOT_JUDGED, OUT_OF_TIME
        is_true, is_integer = self._result.status in claim.value.split(), bool(self._problem.model.integers)
        if is_true and is_integer and claim is StatedStatus.UNBOUNDED:
            return Outcome.RELAXATION_ONLY, f"The {self._truth}, {_PROVED}. The model may have no integer point."
        if is_true:
            return Outcome.RIGHT, f"The {self._truth}, {_PROVED}."
        if is_integer and claim is not StatedStatus.UNBOUNDED:
            return Outcome.NOT_JUDGED, f"The {self._truth}. Whether the model has an integer point is not judged."
        return self._false_status(claim.value)

    @property
    def _has_no_optimum(self) -> bool:
        """This covers an integer model: with rational data and an unbounded relaxation, it is unbounded or empty."""
        return self._optimum is None and not isinstance(self._result, LimitReached)

    def _judge_absence(self) -> tuple[Outcome, str]:
        if self._answer.basis is not None:
            if doubt := self._submission.doubt_about_basis:
                return Outcome.NOT_JUDGED, f"The basis defines no point, and is not judged: {doubt}."
            self._found.violations += self._submission.basis_violations(None)
            return self._wrong()
        self._report("no_answer", "the files hold no point or basis, and claim neither infeasibility nor unboundedness")
        if self._answer.claim is StatedStatus.OPTIMAL and self._has_no_optimum:
            return self._false_status("optimal")
        return Outcome.NO_ANSWER, "The files hold no point, basis or claim to judge."

    def _wrong(self) -> tuple[Outcome, str]:
        return Outcome.WRONG, f"The worst violation: {self._worst()}."

    def _left_open(self, reading: str, remedy: str) -> tuple[Outcome, str]:
        """The violations rest on a reading that the files do not settle, so they do not count."""
        conclusion = f"The answer is not judged. {reading}, {self._worst()}. {remedy}"
        self._found.violations, self._found.rounding = list(self._answer.mismatches), []
        return Outcome.NOT_JUDGED, conclusion

    def _judge_failure(self, point: Candidate, target: Optimal | None, is_certain: bool) -> tuple[Outcome, str]:
        """Judge a failing answer. `is_certain` says that some violation has nothing to do with the printed values."""
        found, submission, omitted = self._found, self._submission, self._answer.omitted_columns
        found.violations += submission.fractions
        only_duals = all(v.condition in _OF_DUALS | {"integrality"} for v in found.violations)
        if not is_certain and only_duals and submission.duals_look_like_activities:
            remedy = "But they are the rows' activities: head the table name,activity or name,dual."
            return self._left_open("If the values of rows are duals", remedy)
        if omitted and not (is_certain or none_can_complete(point, omitted, target, self._search and self._refute)):
            remedy = "List them, or give --sparse if they are zero."
            return self._left_open("If the columns that the file leaves out are zero", remedy)
        verdict, conclusion = self._wrong()
        if omitted:
            conclusion += " Columns that the file leaves out are taken as zero; no other values would pass."
        return verdict, conclusion + (" The point itself passes." if self._only_duals_fail(point) else "")

    def _judge_point(self, point: Candidate) -> tuple[Outcome, str]:
        found, submission = self._found, self._submission
        # A point of an integer model may be optimal at any distance from the relaxation's optimum.
        target = None if submission.is_integral else self._optimum
        at_basis = submission.basis_violations(target)
        doubt = "" if self._has_no_optimum else submission.doubt_about_basis
        is_basis_alone = self._answer.primal is None
        if doubt and (faults := at_basis or [f.violation for f in point.primal_failures() if is_basis_alone]):
            found.notes.append(str(faults[0]))
            return Outcome.NOT_JUDGED, f"The basis is not judged: {doubt}."
        misstated = self._misstated_objectives(point)
        found.violations += [*at_basis, *misstated]
        passing = point if submission.values is None else self._judge_values(submission.values, target)
        if self._has_no_optimum:
            return self._false_status("optimal")
        if found.violations:
            return self._judge_failure(point, target, bool(at_basis or (misstated and not submission.is_integral)))
        if isinstance(self._result, LimitReached) or (passing is None and not self._search):
            return Outcome.NOT_JUDGED, OUT_OF_TIME
        if passing is None:
            return Outcome.NOT_JUDGED, (
                "The answer is not judged: the files leave too much open. No values that print the same were shown "
                "to pass, nor all of them to fail. Give more digits, all duals, or the basis alone."
            )
        found.passes = True
        if submission.is_integral:
            return self._judge_assignment(point)
        conclusion = self._describe(point, passing)
        if submission.fractions:
            found.notes.append(f"for the relaxation: {conclusion}")
            worst = min(submission.fractions, key=_gravity)
            return Outcome.RELAXATION_ONLY, f"The point is no answer to the integer model: {worst}."
        return Outcome.RIGHT, conclusion

    def _only_duals_fail(self, point: Candidate) -> bool:
        if not self._search or any(v.condition not in _OF_DUALS for v in self._found.violations):
            return False
        return _can_pass(replace(point, multipliers=None), self._optimum)

    def _judge_values(self, values: Candidate, target: Optimal | None) -> Candidate | None:
        """Record the violations, and return the printed values, or others that print the same, if they pass."""
        found, failures = self._found, values.failures(target)
        found.rounding = [failure.violation for failure in failures if failure.within_rounding]
        found.violations += [failure.violation for failure in failures if not failure.within_rounding]
        found.violations += values.misstatements()
        doubts = values.doubts if allows_for_rounding(values.rules) else []
        if not failures and not doubts and (values.multipliers is None or values.has_all_duals):
            return values
        if found.violations or not self._search or self._has_no_optimum:
            return None
        vertex = self._submission.vertex
        if passing := passing_values(values, None if vertex is None else vertex.primal, target):
            return passing
        if not allows_for_rounding(values.rules):
            found.violations += [_with_remark(v, "print rounding could cause this") for v in found.rounding]
        elif self._refute and none_can_pass(values, target):
            remark = "no values that print the same meet all the conditions at once"
            found.violations += [_with_remark(violation, remark) for violation in found.rounding or doubts]
            if values.multipliers is not None and not values.has_all_duals and not found.violations:
                self._report("dual_sign", "no values of the duals that the files leave out meet the conditions")
        return None

    def _misstated_objectives(self, point: Candidate) -> list[Violation]:
        return [v for each in dict.fromkeys(self._answer.objectives) for v in self._misstated_objective(point, each)]

    def _misstated_objective(self, point: Candidate, stated: Printed) -> Iterator[Violation]:
        problem = self._problem
        if self._submission.is_integral:
            own = problem.objective(point.primal)
            what, value, room = "the point's", own.values[0], point.rules.gap_tol * point.scale + own.radii[0]
        elif (optimum := self._optimum) is not None:
            what, value, room = "the optimum", to_fmpq(optimum.objective), point.rules.gap_tol * problem.scale(optimum)
        else:
            return
        allowed = to_fraction(room) + stated.radius
        error, constant = stated.value - to_fraction(value), problem.model.constant
        if abs(error) <= allowed:
            return
        shown = format_decimal(stated.value, 12)
        for shift, reading in ((constant, "leaves out"), (2 * constant, "has the opposite sign for")):
            if abs(error + shift) <= allowed:
                remark = f"stated objective {shown} {reading} the model's constant"
                if self._answer.from_table:
                    self._found.caveats.append(f"This assumes that the {remark}.")
                elif f"the {remark}" not in self._found.notes:
                    self._found.notes.append(f"the {remark}")
                return
        cause = f"the stated objective {shown} is {format_decimal(abs(error), 3)} from {what}"
        yield Violation("stated_objective", "answer", None, abs(error), cause)

    def _judge_assignment(self, point: Candidate) -> tuple[Outcome, str]:
        """Judge a feasible point whose integer columns are within the tolerance of integers."""
        found, optimum = self._found, self._optimum
        assert optimum is not None
        if self._submission.hides_fractions:
            return Outcome.NOT_JUDGED, "The point is feasible. Integrality is not judged: the file has too few digits."
        if not self._search:
            return Outcome.NOT_JUDGED, OUT_OF_TIME
        rounded, best = with_integers_rounded(point), best_completion(point)
        if isinstance(best, LimitReached):
            return Outcome.NOT_JUDGED, OUT_OF_TIME
        if not _can_pass(rounded, None):
            return self._judge_leak(point, rounded, best)
        if misstated := self._misstated_objectives(rounded):  # A large cost leaks as a large coefficient does.
            found.violations += [_with_remark(violation, "once its integers are rounded") for violation in misstated]
            found.passes = False
            return self._wrong()
        subject = "Values that print the same are" if found.rounding or rounded.failures(None) else "The point is"
        if not isinstance(best, Optimal):
            return Outcome.NOT_JUDGED, (
                f"{subject} feasible within the tolerances. But no point with these integer values is exactly "
                f"feasible, {_PROVED}."
            )
        bound, reached = to_fmpq(optimum.objective), to_fmpq(best.objective)
        allowed = point.rules.gap_tol * self._problem.scale(optimum)
        if abs(reached - bound) <= allowed and _can_pass(rounded, optimum):
            subject = "Values that print the same are" if rounded.failures(optimum) else subject
            return Outcome.RIGHT, f"{subject} feasible and integral, and as good as the LP relaxation's optimum."
        objective = self._problem.objective(rounded.primal).values[0]
        if abs(reached - objective) > allowed:
            found.caveats.append(f"The best point with the same integer values has {short(reached, 12)}.")
        return Outcome.NOT_JUDGED, (
            f"{subject} feasible and integral. Optimality of an integer model is not judged: the objective is "
            f"{short(objective, 12)}, and the LP relaxation's bound is {short(bound, 12)}."
        )

    def _judge_leak(self, point: Candidate, rounded: Candidate, best: Result) -> tuple[Outcome, str]:
        """The point is feasible only because its integers are slightly off, as a big-M row allows."""
        found, leaks = self._found, describe_leaks(point, rounded)
        found.passes = False
        if isinstance(best, Optimal):
            found.caveats.append(
                f"With other continuous values, these integers reach {short(to_fmpq(best.objective), 12)}."
            )
        else:
            found.caveats.append(f"No point has these integer values, {_PROVED}.")
        is_open = bool(self._answer.omitted_columns) and isinstance(best, Optimal)
        if is_open or (
            all(failure.within_rounding for failure in rounded.failures(None)) and not none_can_pass(rounded, None)
        ):
            return Outcome.NOT_JUDGED, f"The answer is not judged: the files leave too much open, and {leaks[0]}."
        if _can_pass(point, self._optimum):
            return Outcome.RELAXATION_ONLY, f"The point is no answer to the integer model: {leaks[0]}."
        found.violations += leaks
        return self._wrong()

    def _describe(self, printed: Candidate, passing: Candidate) -> str:
        if self._submission.values is None:
            return "The exact point and duals of the basis meet the tolerances."
        rounded = (
            "The printed digits miss the tolerances, but values that print the same" if self._found.rounding else ""
        )
        if passing.multipliers is None:
            return (
                f"{rounded or 'The values'} are feasible and optimal within the tolerances, as our own exact optimum "
                "shows. The answer has no duals, so it does not prove this by itself, and the solver's are unchecked."
            )
        conclusion = f"{rounded} meet them." if rounded else "The point and the duals meet the tolerances."
        if not printed.has_all_duals:
            conclusion += " The duals that the files leave out were chosen to fit."
        if passing.loose_pairs:
            gap = short(passing.duality_gap)
            conclusion += f" They are not complementary, as in an interior point, but the duality gap is only {gap}."
        return conclusion


def _can_pass(point: Candidate, optimum: Optimal | None) -> bool:
    """Whether the point passes, as it stands or with other values that print the same."""
    failures = point.failures(optimum)
    return not failures or (all(f.within_rounding for f in failures) and bool(passing_values(point, None, optimum)))


def _gravity(violation: Violation) -> tuple[int, Fraction]:
    kind = next(k for k, conditions in enumerate(_GRAVEST_FIRST) if violation.condition in conditions)
    return kind, -(violation.amount or Fraction(0))


def _with_remark(violation: Violation, remark: str) -> Violation:
    return replace(violation, message=f"{violation.message} ({remark})")
