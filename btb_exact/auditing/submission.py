"""An answer made ready for judging: its printed values, its basis solved exactly, and which conditions apply."""

from dataclasses import replace

from flint import fmpq

from btb_exact.auditing.conditions import Candidate, Figures, Rules
from btb_exact.auditing.integrality import nearest_integer
from btb_exact.auditing.outcome import Tolerances
from btb_exact.auditing.problem import Box, Problem, short
from btb_exact.auditing.rounding import allows_for_rounding
from btb_exact.solutions.answer import Answer, Numbers, StatedStatus
from btb_exact.solver.basic_solution import BasicSolution
from btb_exact.solver.linalg.rationals import to_fmpq
from btb_exact.solver.results import Optimal
from certificates import Violation

_HALF = fmpq(1, 2)
_ROUGHLY = fmpq(1, 100)
_MOST_UNREAD = 10


class Submission:
    """An answer as candidates. `solution` is the basic solution of its basis, if that exists and is nonsingular."""

    def __init__(
        self, problem: Problem, answer: Answer, solution: BasicSolution | None, tolerances: Tolerances
    ) -> None:
        self.problem, self.answer, self.solution, self.tolerances = problem, answer, solution, tolerances
        self.notes = [*answer.notes, *(f"not understood: {line}" for line in answer.unread[:_MOST_UNREAD])]
        if len(answer.unread) > _MOST_UNREAD:
            self.notes.append(f"not understood: {len(answer.unread) - _MOST_UNREAD} more lines")
        model = problem.model
        is_vertex = answer.from_simplex or answer.basis is not None
        limits = (to_fmpq(tolerances.feas_tol), to_fmpq(tolerances.opt_tol), to_fmpq(tolerances.gap_tol))
        stated = _figures(answer.activities, len(model.columns)), _figures(answer.reduced_costs, 0)
        self._rules = Rules(*limits, is_vertex, *stated)
        self.vertex: Candidate | None = None
        if solution is not None:
            primal, dual = Box.named(solution.primal, model.columns), Box.named(solution.dual, model.rows)
            self.vertex = Candidate.at(problem, self._rules, primal, dual)
        self.values = self._printed_values()
        point = self.point
        self.fractions = [] if point is None else self._fractions(point.primal)
        self.is_integral = point is not None and bool(model.integers) and not self.fractions
        self.hides_fractions = point is not None and any(point.levels.radii[j] >= _HALF for j in model.integers)
        if point is not None and self.is_integral:
            self.values = self._as_integer_point(point)
        if point is not None and answer.claim is StatedStatus.UNFINISHED:
            self.notes.append("the solver does not call this point optimal")

    @property
    def point(self) -> Candidate | None:
        return self.values or self.vertex

    def basis_violations(self, optimum: Optimal | None) -> list[Violation]:
        if self.answer.basis is None or self.is_integral:
            return []
        if self.vertex is None:
            cause = "the basis defines no point: it is singular, or has too many or too few basic members"
            return [Violation("singular_basis", "answer", None, None, cause)]
        return [replace(v, message=f"at the basis, {v.message}") for v, _ in self.vertex.failures(optimum)]

    @property
    def doubt_about_basis(self) -> str:
        """Why a basis that fails may not be what its writer meant; blank if nothing suggests that."""
        if self.problem.model.integers and self.answer.primal is None:
            return "that of an integer model may belong to a subproblem with other bounds"
        if self.answer.guesses_sides and self.vertex is not None:
            opt_tol = self._rules.opt_tol  # The duals do not depend on the sides.
            if not any(pair.slack is None and pair.size > opt_tol for pair in self.vertex.noncomplementary):
                return "it does not say at which side some ranged rows are"
        return ""

    @property
    def duals_look_like_activities(self) -> bool:
        if not self.answer.guesses_duals or not self.answer.dual or self.values is None:
            return False
        activities = self.values.levels.values[len(self.problem.model.columns) :]
        return all(
            abs(to_fmpq(number.value) - activities[i]) <= self._rules.feas_tol + _ROUGHLY * abs(activities[i])
            for i, number in self.answer.dual.items()
        )

    def _printed_values(self) -> Candidate | None:
        """The basis supplies the half that the files leave out."""
        answer, model = self.answer, self.problem.model
        primal = None if answer.primal is None else Box.printed(answer.primal, len(model.columns))
        dual = None if answer.dual is None else Box.printed(answer.dual, len(model.rows), answer.unknown_duals)
        if self.vertex is not None and (primal is None) != (dual is None):
            self.notes.append(f"the {'duals are' if primal else 'point is'} computed from the basis")
            primal, dual = primal or self.vertex.primal, dual or self.vertex.dual
        if primal is None:
            return None
        if dual is None and answer.reduced_costs:
            if allows_for_rounding(self._rules):
                dual = Box.printed({}, len(model.rows), frozenset(range(len(model.rows))))
            else:
                self.notes.append("at this tolerance, reduced costs cannot be checked without the row duals")
        return Candidate.at(self.problem, self._rules, primal, dual)

    def _fractions(self, primal: Box) -> list[Violation]:
        found = []
        for j in sorted(self.problem.model.integers):
            value = primal.values[j]
            distance = abs(value - nearest_integer(value))
            if distance > self._rules.feas_tol:
                cause = f"is fractional at {short(value, 12)}"
                found.append(self.problem.violation(j, "integrality", distance, cause))
        return found

    def _as_integer_point(self, point: Candidate) -> Candidate:
        """No correction may make the point fractional. Any duals belong to a subproblem, not to the relaxation."""
        if point.multipliers is not None:
            self.notes.append("the duals, reduced costs and basis of an integer point are not judged")
        primal, integers = point.primal, self.problem.model.integers
        radii = list(primal.radii)
        for j in integers:
            if radii[j] < _HALF:
                distance = abs(primal.values[j] - nearest_integer(primal.values[j]))
                radii[j] = min(radii[j], self._rules.feas_tol - distance)
        return Candidate.at(self.problem, replace(self._rules, reduced_costs={}), Box(primal.values, radii), None)


def _figures(numbers: Numbers | None, first: int) -> Figures:
    return {first + k: (to_fmpq(value), to_fmpq(radius)) for k, (value, radius) in (numbers or {}).items()}
