"""Control of a running solve: its time limit, its progress and its log, without an argument in every call."""

import logging
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

LOG = logging.getLogger("btb_exact")

_work = ContextVar("work", default=0)
_depth = ContextVar("depth", default=0)
_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)
_LONGEST_ALARM = 1e8  # Three years. Some systems refuse more.


class OutOfTime(Exception):
    """Raised by `checkpoint` once the limit has passed."""


@contextmanager
def limited_to(seconds: float | None) -> Iterator[None]:
    """Within the block, `checkpoint` raises after `seconds`, or sooner if an enclosing limit says so."""
    token = _deadline.set(min(_deadline.get(), math.inf if seconds is None else time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def interruptible() -> Iterator[None]:
    """Within the block, the limit also stops code that has no checkpoint, such as the readers and the checker.

    The block must be safe to abandon anywhere, as it would be for Ctrl-C. This takes the alarm signal, so it does
    nothing outside the main thread, on Windows, or where the program uses that signal itself.
    """
    if math.isinf(_deadline.get()) or not _alarm_is_free():
        yield
        return
    checkpoint()

    def ring(_signal: int, _frame: object) -> None:
        raise OutOfTime

    signal.signal(signal.SIGALRM, ring)
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, min(max(seconds_left(), 1e-3), _LONGEST_ALARM))
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except Exception:
        checkpoint()  # A library may have turned the interruption into an error of its own.
        raise
    finally:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)


def _alarm_is_free() -> bool:
    return (
        hasattr(signal, "setitimer")
        and threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGALRM) is signal.SIG_DFL
        and not signal.getitimer(signal.ITIMER_REAL)[0]
    )


def seconds_left() -> float:
    return _deadline.get() - time.monotonic()


def checkpoint() -> None:
    if seconds_left() <= 0:
        raise OutOfTime


def spend(work: float) -> None:
    """Count work, and keep the time limit. The unit is one multiply-add of short numbers in Python.

    Methods take turns by these counts and never by a clock, so a solve does the same on every machine.
    """
    _work.set(_work.get() + int(work))
    checkpoint()


def work_done() -> int:
    """Return the work that this thread has counted. Only differences have a meaning."""
    return _work.get()


@contextmanager
def announcing_to(listener: Callable[[str], None]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def announce(stage: str) -> None:
    """Name what is being done from here on, in a few words that may include a count."""
    if (listener := _listener.get()) is not None:
        listener(stage)


@contextmanager
def step(name: str, reason: str) -> Iterator[None]:
    """Announce a step of the solve, and log why it is taken and how long it took. Inner steps are indented."""
    announce(name)
    log("%s: %s", name, reason)
    began, token = time.monotonic(), _depth.set(_depth.get() + 1)
    try:
        yield
    finally:
        log("%s took %.3f s", name, time.monotonic() - began)
        _depth.reset(token)


def log(message: str, *values: object) -> None:
    """Add a line to the log of the current step."""
    LOG.info("  " * _depth.get() + message, *values)
