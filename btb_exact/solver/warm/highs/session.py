"""One HiGHS instance: loading doubles into it, running it so that it can be stopped, and reading its basis."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np

from btb_exact.solver.basis import Basis, Status
from btb_exact.solver.control import OutOfTime, seconds_left
from btb_exact.solver.linalg.scaling import Floats, Integers

_CODES = {
    Status.BASIC: highspy.HighsBasisStatus.kBasic,
    Status.LOWER: highspy.HighsBasisStatus.kLower,
    Status.UPPER: highspy.HighsBasisStatus.kUpper,
}
_STATUSES = {int(code): Status.LOWER for code in highspy.HighsBasisStatus.__members__.values()} | {
    int(code): status for status, code in _CODES.items()
}
_VERDICTS = (
    highspy.HighsModelStatus.kOptimal,
    highspy.HighsModelStatus.kInfeasible,
    highspy.HighsModelStatus.kUnbounded,
    highspy.HighsModelStatus.kUnboundedOrInfeasible,
)
_IN_INTERIOR = int(highspy.cb.HighsCallbackType.kCallbackIpmInterrupt)
_TICK = 0.2
"""Seconds between looks at the time limit, and the time that HiGHS gets to notice it."""


class FloatLP(NamedTuple):
    """An LP in doubles, with its matrix in compressed sparse row form."""

    maximize: bool
    costs: Floats
    column_lower: Floats
    column_upper: Floats
    row_lower: Floats
    row_upper: Floats
    starts: Integers
    indices: Integers
    values: Floats

    @property
    def rows(self) -> Integers:
        """The row of each entry."""
        return np.repeat(np.arange(len(self.row_lower)), np.diff(self.starts))

    @property
    def pivot_work(self) -> float:
        """A guess at the work of one pivot in HiGHS, in the unit of `control.spend`."""
        return 20 + (self.variables + len(self.values) / 4) / 50

    @property
    def variables(self) -> int:
        """The number of columns and rows, each of which is basic or not."""
        return len(self.costs) + len(self.row_lower)


def open_highs(lp: FloatLP, **options: str | float) -> highspy.Highs | None:
    """Return a silent HiGHS that holds the LP, or None if it refuses the numbers."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    configure(highs, output_flag=False, threads=1, small_matrix_value=1e-12, large_matrix_value=math.inf, **options)
    held = highspy.HighsLp()
    held.num_col_, held.num_row_, held.col_cost_ = len(lp.costs), len(lp.row_lower), lp.costs
    held.sense_ = highspy.ObjSense.kMaximize if lp.maximize else highspy.ObjSense.kMinimize
    # The bindings copy a list several times faster than an array.
    held.col_lower_, held.col_upper_ = lp.column_lower.tolist(), lp.column_upper.tolist()
    held.row_lower_, held.row_upper_ = lp.row_lower.tolist(), lp.row_upper.tolist()
    matrix = held.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = lp.starts.tolist(), lp.indices.tolist(), lp.values.tolist()
    return None if highs.passModel(held) == highspy.HighsStatus.kError else highs


def configure(highs: highspy.Highs, **options: str | float) -> None:
    for name, value in options.items():
        highs.setOptionValue(name, value)


def basis_of(highs: highspy.Highs) -> Basis | None:
    basis = highs.getBasis()
    if not basis.valid:
        return None
    columns, rows = (tuple(map(_STATUSES.__getitem__, map(int, part))) for part in (basis.col_status, basis.row_status))
    return Basis(columns, rows)


def set_basis(highs: highspy.Highs, basis: Basis) -> None:
    start = highspy.HighsBasis()
    start.col_status = [_CODES[status] for status in basis.columns]
    start.row_status = [_CODES[status] for status in basis.rows]
    highs.setBasis(start)


def is_optimal(highs: highspy.Highs) -> bool:
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def status_of(highs: highspy.Highs) -> str:
    return highs.modelStatusToString(highs.getModelStatus()).lower()


def has_verdict(highs: highspy.Highs) -> bool:
    return highs.getModelStatus() in _VERDICTS


def restart_options(lp: FloatLP) -> dict[str, str | float]:
    """Options for a run from a basis. A large LP prices by Devex, since steepest edge begins with a BTRAN a row."""
    return {"solver": "simplex", "simplex_dual_edge_weight_strategy": 1 if len(lp.row_lower) > 3000 else -1}


class Job:
    """A run that counts its work, and stops once `should_stop` says so or the job is cancelled.

    It has a thread of its own, since Python handles Ctrl-C only between its own instructions. HiGHS also fixes its
    number of workers once for each thread, and the caller's thread may have, or later want, another number.
    """

    def __init__(self, highs: highspy.Highs) -> None:
        self.highs = highs
        self.should_stop: Callable[[], bool] = lambda: False
        self.pivots = 0
        self.iterations = 0
        self.inner_steps = 0
        """The callbacks of the interior point method, which makes about one for each step of its linear solver."""
        self.finished = threading.Event()
        self._cancelled = False

    def start(self) -> None:
        highs, kinds = self.highs, highspy.cb.HighsCallbackType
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
        kind: "highspy.cb.HighsCallbackType",
        _message: str,
        output: "highspy.cb.HighsCallbackOutput",
        reply: "highspy.cb.HighsCallbackInput",
        _data: object,
    ) -> None:
        if int(kind) == _IN_INTERIOR:
            self.inner_steps += 1
            if self.inner_steps % 64 == 0:
                self.iterations = max(self.iterations, output.ipm_iteration_count)
        else:
            self.pivots = max(self.pivots, output.simplex_iteration_count)
        reply.user_interrupt = self._cancelled = self._cancelled or self.should_stop()


def run(highs: highspy.Highs) -> bool:
    """Run within the time that is left, and say whether HiGHS calls its answer optimal. May raise OutOfTime."""
    job = Job(highs)
    try:
        job.start()
        job.wait()
    finally:
        job.cancel()
    return is_optimal(highs)


def run_briefly(highs: highspy.Highs) -> None:
    """Run in the caller's thread. This suits an LP that is solved sooner than a new thread would start."""
    _keep_time_limit(highs)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kNotset:  # This thread has another number of workers.
        configure(highs, threads=0)  # This accepts any number.
        highs.run()
        configure(highs, threads=1)
    else:
        highs.resetGlobalScheduler(True)  # It is this thread's alone, and must not outlast the run.


def _keep_time_limit(highs: highspy.Highs) -> None:
    highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds_left(), 0.0))
