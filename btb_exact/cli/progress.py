"""What a solve shows on standard error while it runs."""

import logging
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from btb_exact.solver.control import LOG, announcing_to
from btb_exact.solver.results import Step
from btb_exact.toolkit.program import CLEAR_LINE
from certificates.terminal import printable

_PATIENCE_SECONDS = 10
_REFRESH_SECONDS = 0.5
_FASTER_ROUTE = "note: this run follows the paper's path; --start highs usually reaches the exact answer far sooner"


class _StatusLine:
    """A line that a thread redraws, so that its clock runs while HiGHS does. A quick solve shows nothing."""

    def __init__(self, is_shown: bool) -> None:
        self.stage = "starting"
        self.pivots = 0
        self._finished = threading.Event()
        self._painter = threading.Thread(target=self._paint, daemon=True)
        if is_shown:
            self._painter.start()

    def name_stage(self, stage: str) -> None:
        self.stage = stage

    def close(self) -> None:
        self._finished.set()
        if self._painter.is_alive():
            self._painter.join()

    def _paint(self) -> None:
        began, text = time.monotonic(), ""
        while not self._finished.wait(_REFRESH_SECONDS):
            text = f"[{time.monotonic() - began:.0f} s] {self.stage}" + f", {self.pivots:,} pivots" * bool(self.pivots)
            print(CLEAR_LINE + text[:79], end="", file=sys.stderr, flush=True)
        if text:
            print(CLEAR_LINE, end="", file=sys.stderr, flush=True)


class _LogPrinter(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(printable(record.getMessage()), file=sys.stderr, flush=True)


@contextmanager
def _showing_the_log() -> Iterator[None]:
    printer, level = _LogPrinter(), LOG.level
    LOG.addHandler(printer)
    LOG.setLevel(logging.INFO)
    try:
        yield
    finally:
        LOG.removeHandler(printer)
        LOG.setLevel(level)


@contextmanager
def solve_progress(may_advise: bool, verbose: bool) -> Iterator[Callable[[Step], None]]:
    """Show the stage on a terminal. The callback counts pivots, and mentions the faster route once in a long run."""
    advice_due = time.monotonic() + _PATIENCE_SECONDS if may_advise else None
    line = _StatusLine(is_shown=sys.stderr.isatty() and not verbose)

    def on_pivot(step: Step) -> None:
        nonlocal advice_due
        line.stage = step.stage
        line.pivots += 1
        if advice_due is not None and time.monotonic() > advice_due:
            advice_due = None
            print(CLEAR_LINE * sys.stderr.isatty() + _FASTER_ROUTE, file=sys.stderr)

    try:
        with announcing_to(line.name_stage), _showing_the_log() if verbose else nullcontext():
            yield on_pivot
    finally:
        line.close()
