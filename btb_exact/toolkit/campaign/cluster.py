"""The executor for a Dask cluster, whose workers need btb-exact installed but none of the user's files."""

import asyncio
import contextlib
import logging
import pickle
import queue
import threading
from collections.abc import Iterator, Sequence
from typing import Any

from btb_exact.toolkit.campaign.process import WorkerProcess
from btb_exact.toolkit.campaign.tasks import Parcel, Replies, Reply
from certificates import InputError

SCHEDULER_LOST = "the connection to the scheduler was lost"
_CONNECT_SECONDS = 10
_FETCH_SECONDS = 600
_POLL_SECONDS = 1

# On a Dask worker: the process that each of its threads keeps between tasks.
_idle: dict[int, WorkerProcess] = {}


def run_on_cluster(address: str, was_reached: bool, parcels: Sequence[Parcel], timeout: float | None) -> Replies:
    """If the scheduler goes away, every unfinished task fails with `SCHEDULER_LOST`.

    One that cannot be reached is bad input, unless it `was_reached` by an earlier part of the same command.
    """
    unfinished = set(range(len(parcels)))
    with _quietly(), contextlib.suppress(_Lost), _connect(address, was_reached) as client:
        for index, reply in _replies(client, parcels, timeout):
            unfinished.remove(index)
            yield index, reply
        with contextlib.suppress(OSError):
            client.run(_close_idle, on_error="ignore")
    for index in sorted(unfinished):
        yield index, Reply("failed", SCHEDULER_LOST)


class _Lost(Exception):
    pass


def _replies(client: Any, parcels: Sequence[Parcel], timeout: float | None) -> Iterator[tuple[int, Reply]]:
    # Dask searches containers for its own keys, so everything travels as bytes; each model only once.
    models = {packed for parcel in parcels for packed in parcel.models.values()}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    indices = {}
    with _watching(client):
        uploads = {packed: client.submit(bytes, packed, pure=False) for packed in models}
        for index, parcel in enumerate(parcels):
            bare = pickle.dumps(parcel._replace(models=dict.fromkeys(parcel.models, b"")))
            needed = [uploads[packed] for packed in parcel.models.values()]
            future = client.submit(_run, bare, timeout, *needed, pure=False, priority=-index)
            indices[future] = index
            future.add_done_callback(finished.put)
    is_waiting = False
    while indices:
        try:
            future = finished.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            with _watching(client):
                was_waiting, is_waiting = is_waiting, not client.nthreads()
            if is_waiting and not was_waiting:
                logging.getLogger(__name__).warning("waiting: the cluster has no workers")
            continue
        try:
            reply = future.result(timeout=_FETCH_SECONDS)
        except (Exception, asyncio.CancelledError) as error:
            if getattr(error, "reason", None) == "scheduler-connection-lost":
                raise _Lost from error
            with _watching(client):
                client.nthreads()
            reply = Reply("failed", f"the cluster lost the task: {type(error).__name__}: {error}")
        yield indices.pop(future), reply


@contextlib.contextmanager
def _watching(client: Any) -> Iterator[None]:
    """Around calls to the scheduler, which fail in many ways once it has gone."""
    if client.status != "running":
        raise _Lost
    try:
        yield
    except Exception as error:
        if client.status != "running" or isinstance(error, OSError):
            raise _Lost from error
        raise


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    """Dask logs a traceback for each broken connection. What matters reaches the user through the outcomes."""
    with contextlib.suppress(ImportError):
        import distributed  # noqa: F401  It sets the levels of its logs when it is imported.
    levels = {log: log.level for log in map(logging.getLogger, ("distributed", "distributed.client"))}
    for log in levels:
        log.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for log, level in levels.items():
            log.setLevel(level)


def _connect(address: str, was_reached: bool) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install btb-exact with its [dask] extra") from None
    if not address.strip():
        raise InputError("the scheduler's address is empty")
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        if was_reached:
            raise _Lost from error
        raise InputError(f"cannot reach a Dask scheduler: {error}", address) from None


def _run(bare: bytes, timeout: float | None, *models: bytes) -> Reply:
    from distributed import get_worker

    host = get_worker()
    key = host.get_current_task()

    def abandoned() -> bool:
        """Dask cannot interrupt a thread: it only marks the task when its client has gone."""
        task = host.state.tasks.get(key)
        return task is None or task.state == "cancelled"

    parcel: Parcel = pickle.loads(bare)
    worker = _idle.pop(threading.get_ident(), None) or WorkerProcess()
    reply = worker.run(parcel._replace(models=dict(zip(parcel.models, models, strict=True))), timeout, abandoned)
    _idle[threading.get_ident()] = worker
    return reply


def _close_idle() -> None:
    with contextlib.suppress(KeyError):
        while True:
            _idle.popitem()[1].close()
