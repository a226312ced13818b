"""One HiGHS instance: loading doubles into it, running it so that it can be stopped, and reading its basis."""

import math
import sys
import threading
from collections.abc import Callable
from typing import NamedTuple

from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import OutOfTime, seconds_left
from btb_exact.solver.warm.highs.core import core

_CODES = {
    Status.BASIC: core.HighsBasisStatus.kBasic,
    Status.LOWER: core.HighsBasisStatus.kLower,
    Status.UPPER: core.HighsBasisStatus.kUpper,
}
_STATUSES = {int(code): Status.LOWER for code in core.HighsBasisStatus.__members__.values()} | {
    int(code): status for status, code in _CODES.items()
}
_VERDICTS = (
    core.HighsModelStatus.kOptimal,
    core.HighsModelStatus.kInfeasible,
    core.HighsModelStatus.kUnbounded,
    core.HighsModelStatus.kUnboundedOrInfeasible,
)
_IN_INTERIOR = int(core.cb.HighsCallbackType.kCallbackIpmInterrupt)
_WORTH_NUMPY = 20_000
"""Columns. HiGHS takes all costs at once only through NumPy, whose import costs as much as adding these singly."""
_TICK = 0.2
"""Seconds between looks at the time limit, and the time that HiGHS gets to notice it."""


class FloatLP(NamedTuple):
    """The matrix is stored by rows."""

    maximize: bool
    costs: list[float]
    column_lower: list[float]
    column_upper: list[float]
    row_lower: list[float]
    row_upper: list[float]
    starts: list[int]
    indices: list[int]
    values: list[float]

    @property
    def lines(self) -> int:
        return len(self.costs) + len(self.row_lower)


def open_highs(lp: FloatLP, **options: str | float) -> core._Highs | None:
    """A silent HiGHS that holds the LP, or None if it refuses the numbers."""
    highs = core._Highs()
    configure(highs, output_flag=False, threads=1, small_matrix_value=1e-12, large_matrix_value=math.inf, **options)
    if len(lp.costs) >= _WORTH_NUMPY or "numpy" in sys.modules:
        held = core.HighsLp()
        held.num_col_, held.col_cost_ = len(lp.costs), lp.costs
    else:
        for j, cost in enumerate(lp.costs):
            highs.addVar(0.0, 0.0)
            if cost:
                highs.changeColCost(j, cost)
        held = highs.getLp()
    held.num_row_ = len(lp.row_lower)
    held.sense_ = core.ObjSense.kMaximize if lp.maximize else core.ObjSense.kMinimize
    held.col_lower_, held.col_upper_ = lp.column_lower, lp.column_upper
    held.row_lower_, held.row_upper_ = lp.row_lower, lp.row_upper
    matrix = held.a_matrix_
    matrix.format_ = core.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = lp.starts, lp.indices, lp.values
    return None if highs.passModel(held) == core.HighsStatus.kError else highs


def configure(highs: core._Highs, **options: str | float) -> None:
    for name, value in options.items():
        highs.setOptionValue(name, value)


def basis_of(highs: core._Highs) -> Basis | None:
    basis = highs.getBasis()
    if not basis.valid:
        return None
    columns, rows = (tuple(map(_STATUSES.__getitem__, map(int, part))) for part in (basis.col_status, basis.row_status))
    return Basis(columns, rows)


def set_basis(highs: core._Highs, basis: Basis) -> None:
    start = core.HighsBasis()
    start.col_status = [_CODES[status] for status in basis.columns]
    start.row_status = [_CODES[status] for status in basis.rows]
    highs.setBasis(start)


def is_optimal(highs: core._Highs) -> bool:
    return highs.getModelStatus() == core.HighsModelStatus.kOptimal


def has_verdict(highs: core._Highs) -> bool:
    return highs.getModelStatus() in _VERDICTS


def restart_options(lp: FloatLP) -> dict[str, str | float]:
    """For a run from a basis. Steepest-edge weights would start with a solve for each row, so a large LP uses Devex."""
    return {"solver": "simplex", "simplex_dual_edge_weight_strategy": 1 if len(lp.row_lower) > 3000 else -1}


class Job:
    """A run that counts its work, and stops once `should_stop` says so or the job is cancelled.

    It has a thread of its own, since Python handles Ctrl-C only between its own instructions. HiGHS also fixes its
    number of workers once for each thread, and the caller's thread may have, or later want, another number.
    """

    def __init__(self, highs: core._Highs) -> None:
        self.highs = highs
        self.should_stop: Callable[[], bool] = lambda: False
        self.pivots = 0
        self.iterations = 0
        self.inner_steps = 0
        """How often the interior point method has looked up: about once for each solve with a basis."""
        self.finished = threading.Event()
        self._cancelled = False

    def start(self) -> None:
        highs, kinds = self.highs, core.cb.HighsCallbackType
        _keep_time_limit(highs)
        highs.setCallback(self._poll, None)
        highs.startCallback(kinds.kCallbackSimplexInterrupt)
        highs.startCallback(kinds.kCallbackIpmInterrupt)
        threading.Thread(target=self._work).start()

    def wait(self, tick: Callable[[], None] = lambda: None) -> None:
        while not self.finished.wait(_TICK):
            if seconds_left() < -_TICK:
                raise OutOfTime
            tick()

    def cancel(self) -> None:
        """This does not wait, since presolve cannot be interrupted. The thread ends by itself."""
        self._cancelled = True
        self.should_stop = lambda: True

    def _work(self) -> None:
        try:
            self.highs.run()
            self.pivots = max(self.pivots, self.highs.getInfo().simplex_iteration_count)
            self.highs.setCallback(None, None)  # The collector cannot see this cycle.
        finally:
            self.finished.set()

    def _poll(
        self,
        kind: "core.cb.HighsCallbackType",
        _message: str,
        output: "core.cb.HighsCallbackOutput",
        reply: "core.cb.HighsCallbackInput",
        _data: object,
    ) -> None:
        if int(kind) == _IN_INTERIOR:
            self.inner_steps += 1
            if self.inner_steps % 64 == 0:
                self.iterations = max(self.iterations, output.ipm_iteration_count)
        else:
            self.pivots = max(self.pivots, output.simplex_iteration_count)
        reply.user_interrupt = self._cancelled = self._cancelled or self.should_stop()


def run(highs: core._Highs) -> bool:
    """Run within the time that is left, and say whether HiGHS calls its answer optimal. May raise OutOfTime."""
    job = Job(highs)
    try:
        job.start()
        job.wait()
    finally:
        job.cancel()
    return is_optimal(highs)


def run_briefly(highs: core._Highs) -> None:
    """For a run that is over before anyone could press Ctrl-C, and that a new thread would take longer than."""
    _keep_time_limit(highs)
    highs.run()
    if highs.getModelStatus() == core.HighsModelStatus.kNotset:  # This thread has another number of workers.
        run(highs)
    else:
        highs.resetGlobalScheduler(True)  # It is this thread's alone, and must not outlast the run.


def _keep_time_limit(highs: core._Highs) -> None:
    highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds_left(), 0.0))
