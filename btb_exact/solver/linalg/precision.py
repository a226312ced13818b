"""The working precision of ball arithmetic, which python-flint keeps in one variable for the whole process."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

from btb_exact.solver.control import checkpoint

_LOCK = threading.RLock()
_PATIENCE = 0.05
"""A thread that waits for the lock looks at its time limit after this many seconds."""


@contextmanager
def working_precision(bits: int = 53) -> Iterator[None]:
    """Compute with balls of `bits` bits in a block or a decorated function, and then restore the precision.

    One thread at a time is inside such a block, so no thread sees or restores another's precision. That costs
    little, because python-flint holds the interpreter's lock anyway. Blocks may nest. A block must not wait for
    another thread that computes with balls, and a generator must not yield inside one.

    >>> from flint import arb
    >>> with working_precision(200):
    ...     arb(2).sqrt().rel_accuracy_bits() > 190
    True
    """
    while not _LOCK.acquire(timeout=_PATIENCE):
        checkpoint()
    try:
        with ctx.workprec(bits):
            yield
    finally:
        _LOCK.release()
