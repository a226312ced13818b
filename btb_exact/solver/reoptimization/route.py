"""The policy of a warm solve.

One HiGHS instance lives through the sequence of models. The basis that it reaches is solved exactly, and the solution
is checked against the whole new model, so nothing that is kept needs to be trusted. If that gives no proof, the fast
route goes on from that basis. If HiGHS finds no optimum, the fast route starts afresh.
"""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from btb_exact.solver import api
from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import OutOfTime, step
from btb_exact.solver.options import Options
from btb_exact.solver.recorder import Recorder
from btb_exact.solver.reoptimization.live_model import LiveModel
from btb_exact.solver.reoptimization.short_solutions import LONGEST_BITS
from btb_exact.solver.results import Optimal, Result
from btb_exact.solver.verified import CertificateRejected, verify
from btb_exact.solver.warm.highs.session import set_basis
from certificates import Model, OptimalCertificate


class Reoptimizer:
    """Solves well-formed models one after another. It finds out by itself how each differs from the last."""

    def __init__(self) -> None:
        self.last: Optimal | None = None
        self._live: LiveModel | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_live": None}  # HiGHS cannot be copied. The last basis is enough to go on from.

    def solve(self, model: Model, options: Options) -> Result:
        """Do as `api.solve` does. After the first optimum, `start="highs"` stands for the last optimal basis."""
        try:
            last = self.last if options.start == "highs" else None
            result = self._solve_again(model, options, last) if last else api.solve(model, options)
        except OutOfTime:
            return replace(Recorder(options).unfinished(), model=model)
        if isinstance(result, Optimal):
            self.last = result
        return result

    def _solve_again(self, model: Model, options: Options, last: Optimal) -> Result:
        live, self._live = self._live, None  # An interruption may leave it half changed, or with HiGHS still running.
        with step("reoptimising", "an earlier model's basis is at hand"):
            if live is None or not live.change_to(model):
                live = LiveModel.open(model, _matched_by_name(last, model))
            basis = live and live.optimal_basis()
        options = replace(options, start=basis or "highs")
        is_short = last.objective.denominator.bit_length() <= LONGEST_BITS
        if live and basis and is_short and (solution := live.basic_solution(basis)):
            with suppress(CertificateRejected):
                answer = verify(model, OptimalCertificate(*solution))
                self._live = live
                run = Recorder(options, outside_theorem=["it starts from the basis of an earlier solve"]).run()
                return api.result_of(model, answer.certificate, None, run, basis)
        result = api.solve(model, options)
        if live and result.basis and result.basis != basis:
            set_basis(live.highs, result.basis)
        self._live = live
        return result


def _matched_by_name(last: Optimal, model: Model) -> Basis:
    """Match statuses by name. A new column is nonbasic and a new row basic, and HiGHS repairs what is amiss."""
    assert last.basis is not None
    columns = dict(zip(last.primal, last.basis.columns, strict=True))
    rows = dict(zip(last.dual, last.basis.rows, strict=True))
    return Basis(
        tuple(columns.get(column.name, Status.LOWER) for column in model.columns),
        tuple(rows.get(row.name, Status.BASIC) for row in model.rows),
    )
