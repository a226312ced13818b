"""The start and end of a process. Ctrl-C, a broken library or a lack of memory ends it with one line and a status.

This module is imported first, so it imports little.
"""

import atexit
import gc
import importlib
import os
import signal
import sys
import threading
from collections.abc import Callable
from typing import NoReturn

CHECK_FAILED = 1
BAD_INPUT = 2
LIMIT_REACHED = 3
CRASHED = 4
INTERRUPTED = 130


def launch(module: str) -> None:
    """Import a program and call its `main`. While it loads there is nothing to tidy, so Ctrl-C ends it on the spot."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _end_now)
    gc.set_threshold(1_000_000)  # A large model has millions of objects and no cycles to collect.
    try:
        _catch_aborts()
        importlib.import_module(module).main()
    except SystemExit as end:
        _exit(end.code)
    except Exception as error:  # Python's own status would be 1, which here means that a check failed.
        _exit(_report(error))


def _report(error: Exception) -> int:
    if isinstance(error, MemoryError) or str(error) == "can't start new thread":
        cause, status = "error: out of memory", LIMIT_REACHED
    elif isinstance(error, ImportError | OSError):  # Commands report the errors of their own files themselves.
        reason = str(error).strip().rpartition("\n")[2]  # NumPy puts a page of advice first.
        cause, status = f"error: a library cannot be loaded ({reason})", BAD_INPUT
    else:
        sys.excepthook(type(error), error, error.__traceback__)
        cause, status = "internal error: please report the lines above", CRASHED
    print(f"{cause}; nothing is claimed", file=sys.stderr)
    return status


def _exit(status: int | str | None) -> NoReturn:
    """An orderly exit waits for every thread, and HiGHS cannot be stopped while it presolves."""
    is_held_up = any(not thread.daemon and thread is not threading.main_thread() for thread in threading.enumerate())
    if is_held_up and isinstance(status, int):
        try:
            atexit._run_exitfuncs()
            sys.stdout.flush()
            sys.stderr.flush()
        finally:
            os._exit(status)
    gc.freeze()  # Nothing that is left needs collecting, and the search would take a tenth of a small solve.
    sys.exit(status)


def _ending(message: bytes, status: int) -> Callable[..., None]:
    def end(*_signal: object) -> None:
        try:
            os.write(2, message + b"nothing is claimed\n")
        finally:
            os._exit(status)

    return end


_end_now = _ending(b"interrupted: ", INTERRUPTED)


def _catch_aborts() -> None:
    """When memory runs out, FLINT and GMP call abort(), and OpenBLAS calls exit(1). Both must end with status 3.

    Python's signal handlers run too late for abort(), so this installs one in C, and has exit() raise that signal.
    Python's own orderly end turns the handler off first.
    """
    if os.name == "posix":  # On Windows, abort() already gives the status 3.
        import ctypes

        end = _ending(b"error: a library gave up, as it does when memory runs out; ", LIMIT_REACHED)
        libc, handler = ctypes.CDLL(None), ctypes.CFUNCTYPE(None, ctypes.c_int)(end)
        libc.signal(signal.SIGABRT, handler)
        libc["__cxa_atexit"](libc["raise"], ctypes.c_void_p(signal.SIGABRT), None)
        atexit.register(lambda _kept_alive: signal.signal(signal.SIGABRT, signal.SIG_IGN), handler)


class Interruption:
    """Within the block, Ctrl-C raises KeyboardInterrupt and is remembered.

    An import or a compiler may turn the exception into one of its own, so its type alone does not tell.
    """

    happened = False

    def __enter__(self) -> None:
        self._before = signal.getsignal(signal.SIGINT)
        if self._before in (_end_now, signal.default_int_handler):
            signal.signal(signal.SIGINT, self._raise)

    def __exit__(self, *_error: object) -> None:
        signal.signal(signal.SIGINT, self._before)

    def _raise(self, _signal: int, _frame: object) -> None:
        self.happened = True
        raise KeyboardInterrupt
