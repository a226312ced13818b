"""A second look at a point that was found wrong, for a model whose true answer is decided by rounding in its data."""

from dataclasses import replace

from btb_exact.auditing.judgement import Judge, Judgement
from btb_exact.auditing.outcome import Outcome
from btb_exact.auditing.submission import Submission
from btb_exact.solver.feasibility import near_feasibility
from btb_exact.solver.options import Options
from btb_exact.solver.results import Infeasible, Optimal, Result, Unbounded
from btb_exact.solver.rounded_data import widened_optimum
from certificates import OptimalCertificate


def allow_for_rounded_data(submission: Submission, result: Result, wrong: Judgement) -> Judgement:
    """Say what rounding does. An answer that fits the widened optimum is called neither wrong nor right."""
    model = submission.problem.model
    if isinstance(result, Infeasible) and (near := near_feasibility(model, result, Options())):
        return replace(wrong, conclusion=f"{wrong.conclusion} It {near.description}.")
    if not isinstance(result, Optimal | Unbounded) or not (widened := widened_optimum(model, result, Options())):
        return wrong
    best = widened.best
    pair = OptimalCertificate(best.primal, best.dual)  # It stands in for the optimum here, and is never reported.
    again = Judge(submission, Optimal(best.objective, best.primal, best.dual, pair, None, best.run, model=model)).run()
    if again.verdict is Outcome.WRONG:
        return replace(wrong, conclusion=f"{wrong.conclusion} It fits neither optimum, though {widened.description}.")
    fit = " The answer fits the latter." if again.passes else ""
    conclusion = f"The answer is not judged, because {widened.description}.{fit}"
    return replace(again, verdict=Outcome.NOT_JUDGED, conclusion=conclusion)
