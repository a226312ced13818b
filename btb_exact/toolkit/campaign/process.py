"""Child processes that run tasks one by one. Only a process can be stopped at a time limit, or crash alone."""

import contextlib
import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from btb_exact.toolkit.campaign.tasks import Parcel, Replies, Reply

_POLL_SECONDS = 0.1
_THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA")
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in _THREAD_VARIABLES} | {"VECLIB_MAXIMUM_THREADS": "1"}


class WorkerProcess:
    """Starts on first use, and again after a crash or a time-out. It never outlives the thread that started it."""

    _process: subprocess.Popen[bytes] | None = None

    def run(self, parcel: Parcel, timeout: float | None, abandoned: Callable[[], bool]) -> Reply:
        """Wait for the task, or until `abandoned()`. The time limit does not count start-up and imports."""
        if self._process is None or self._process.poll() is not None:
            self.close()
            self._start()
        with contextlib.suppress(BrokenPipeError):  # The listener reports the death.
            pickle.dump(parcel, self._requests)
            self._requests.flush()
        deadline, reply = math.inf, None
        while reply is None:
            try:
                message = self._messages.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if time.monotonic() > deadline:
                    reply = Reply("timeout", f"stopped at the time limit of {timeout:g} s")
                elif abandoned():
                    reply = Reply("failed", "the campaign was stopped")
                continue
            if isinstance(message, Reply):
                return message
            if isinstance(message, int):
                cause = f"was killed by signal {-message}" if message < 0 else f"exited with status {message}"
                reply = Reply("failed", f"the worker process {cause}")
            elif timeout is not None:
                deadline = time.monotonic() + timeout
        self.close()
        return reply

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()
            with contextlib.suppress(BrokenPipeError):
                self._requests.close()
            self._process = None

    def _start(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "btb_exact.toolkit.campaign.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # Ctrl-C is for the owner, who then stops its workers.
        )
        assert self._process.stdin is not None
        self._requests = self._process.stdin
        self._messages: queue.SimpleQueue[Reply | int | None] = queue.SimpleQueue()
        threading.Thread(target=_listen, args=(self._process, self._messages), daemon=True).start()


def _listen(process: subprocess.Popen[bytes], messages: queue.SimpleQueue[Reply | int | None]) -> None:
    """Pass on None when a task starts, a reply when it ends, and at last the exit status."""
    assert process.stdout is not None
    with process.stdout, contextlib.suppress(EOFError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(process.stdout))
    messages.put(process.wait())


def run_locally(jobs: int | None, parcels: Sequence[Parcel], timeout: float | None) -> Replies:
    """Each of `jobs` threads, by default one a core, looks after one worker process."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    stopped = threading.Event()
    workers: dict[int, WorkerProcess] = {}

    def run(parcel: Parcel) -> Reply:
        return workers.setdefault(threading.get_ident(), WorkerProcess()).run(parcel, timeout, stopped.is_set)

    pool = ThreadPoolExecutor(jobs or cores)
    try:
        indices = {pool.submit(run, parcel): index for index, parcel in enumerate(parcels)}
        for future in as_completed(indices):
            yield indices[future], future.result()
    finally:
        stopped.set()
        pool.shutdown(cancel_futures=True)
        for worker in workers.values():
            worker.close()
