"""The program of a worker process: read parcels from standard input, answer on standard output."""

import ctypes
import functools
import importlib
import json
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
import zlib
from collections.abc import Callable
from typing import BinaryIO

from btb_exact.toolkit.campaign.tasks import Parcel, Reply, code_version

_PR_SET_PDEATHSIG = 1
_unpack_model = functools.lru_cache(maxsize=2)(lambda packed: pickle.loads(zlib.decompress(packed)))


def _receive(requests: BinaryIO, inbox: queue.SimpleQueue[Parcel]) -> None:
    """The input ends only when the owner is gone, and then nobody wants the running task's result."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)


def _limit_highs_threads() -> None:
    """HiGHS has no environment variable for this, but its first run fixes the count for all later ones."""
    import highspy

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.run()


def _perform(parcel: Parcel, announce_start: Callable[[], None]) -> Reply:
    try:
        if parcel.version != (version := code_version(parcel.module)):
            return Reply("failed", f"the worker has btb-exact {version}, not {parcel.version}")
        function = getattr(importlib.import_module(parcel.module), parcel.function)
        models = {keyword: _unpack_model(packed) for keyword, packed in parcel.models.items()}
        announce_start()
        return Reply("done", json.dumps(function(**parcel.arguments, **models), allow_nan=False))
    except Exception as error:
        return Reply("failed", f"{type(error).__name__}: {error}")


def main() -> None:
    if sys.platform == "linux":  # Works even while compiled code holds the interpreter's lock, unlike `_receive`.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
    # Keep the pipes to ourselves, so that a task that reads or prints cannot disturb them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def send(reply: Reply | None = None) -> None:
        pickle.dump(reply, replies)
        replies.flush()

    inbox: queue.SimpleQueue[Parcel] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(requests, inbox), daemon=True).start()
    try:
        _limit_highs_threads()
        while True:
            send(_perform(inbox.get(), send))
    except BrokenPipeError:
        pass
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)  # An orderly exit would wait for the thread that is reading.


if __name__ == "__main__":
    main()
