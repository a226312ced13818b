"""Tasks, their outcomes, and the self-contained form in which they travel to a worker."""

import functools
import hashlib
import importlib.metadata
import json
import pickle
import sys
import zlib
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal, NamedTuple

from certificates import Model

Status = Literal["done", "failed", "timeout"]

_PACKAGES = ("btb_exact", "certificates")
_LIBRARIES = ("highspy", "mpmath", "numba", "numpy", "python-flint", "scipy", "sympy")


@dataclass(frozen=True)
class Task:
    """`function(**arguments)`, whose result must depend on nothing else. `label` names it in messages."""

    label: str
    function: Callable[..., Any]
    arguments: Mapping[str, Any]


@dataclass(frozen=True)
class TaskOutcome:
    """What became of a task: its `value` as JSON reads it back, or an `error`."""

    task: Task
    status: Status
    value: Any = None
    error: str | None = None
    resumed: bool = False

    @property
    def done(self) -> bool:
        return self.status == "done"

    @property
    def was_cut_off(self) -> bool:
        """The task lacked time, memory or a library, or its process died. That is no failure of what it checks."""
        causes: tuple[str, ...] = ("MemoryError", "RuntimeError: can't start new thread", "the worker process")
        causes += ("ImportError", "ModuleNotFoundError", "OSError")  # The last is how ctypes misses a library.
        return self.status == "timeout" or (self.error or "").startswith(causes)


class Reply(NamedTuple):
    """A worker's answer: the value as JSON text if the task is done, and otherwise the reason why it is not."""

    status: Status
    text: str


Replies = Generator[tuple[int, Reply], None, None]
"""An executor yields each parcel's index and reply as it finishes. Closing the generator stops all that is left."""


class Parcel(NamedTuple):
    """A task without references to this process. `key` changes with anything that could change the result."""

    key: str
    version: str
    module: str
    function: str
    arguments: dict[str, Any]
    models: dict[str, bytes]


@functools.cache
def product_version() -> str:
    return importlib.metadata.version("btb-exact")


def code_version(module: str) -> str:
    """This identifies the code behind a result, so that changed code never passes for the code that gave it."""
    return f"{product_version()}+{source_digest(module)}"


@functools.cache
def source_digest(module: str) -> str:
    """The digest covers every source file of the solver, the checker and the package that holds `module`."""
    digest = hashlib.sha256()
    for name in sorted({*_PACKAGES, module.partition(".")[0]}):
        package = importlib.import_module(name)
        folders = [Path(folder) for folder in getattr(package, "__path__", ())]
        files = [(path.relative_to(folder).as_posix(), path) for folder in folders for path in folder.rglob("*.py")]
        for label, path in sorted(files) or ([(name, Path(package.__file__))] if package.__file__ else []):
            content = path.read_bytes().replace(b"\r\n", b"\n")  # A checkout may convert line ends.
            digest.update(f"{name}/{label} {len(content)}\n".encode() + content)
    return digest.hexdigest()[:16]


@functools.cache
def library_versions() -> dict[str, str]:
    """Float estimates and symbolic results can change with these."""
    return {name: importlib.metadata.version(name) for name in _LIBRARIES}


def pack(tasks: Sequence[Task]) -> list[Parcel]:
    """Raise TypeError for a task that a worker could not be given."""
    packed: dict[int, tuple[str, bytes]] = {}
    parcels = []
    for task in tasks:
        module, name = task.function.__module__, getattr(task.function, "__qualname__", "")
        if module == "__main__" or getattr(sys.modules.get(module), name, None) is not task.function:
            raise TypeError(f"task {task.label!r}: the function must be at the top level of an importable module")
        arguments, digests, models = {}, {}, {}
        for keyword, value in task.arguments.items():
            if isinstance(value, Model):
                if id(value) not in packed:
                    packed[id(value)] = _digest(value), zlib.compress(pickle.dumps(value), 1)
                digests[keyword], models[keyword] = packed[id(value)]
            else:
                arguments[keyword] = value
        version = code_version(module)
        identity = [version, library_versions(), module, name, arguments, digests]
        key = hashlib.sha256(json.dumps(identity, sort_keys=True, default=_spell).encode()).hexdigest()
        parcels.append(Parcel(key, version, module, name, arguments, models))
    return parcels


def _spell(value: object) -> dict[str, str]:
    if not isinstance(value, Fraction):
        raise TypeError(f"a task's argument cannot be a {type(value).__name__}")
    return {"fraction": _hexadecimal(value)}


def _hexadecimal(value: Fraction | None) -> str:
    """Unlike decimal, hexadecimal has no limit on the number of digits."""
    return "" if value is None else f"{value.numerator:x}/{value.denominator:x}"


def _digest(model: Model) -> str:
    content = (
        (model.name, model.maximize, _hexadecimal(model.constant)),
        [(column.name, *map(_hexadecimal, (column.cost, column.lower, column.upper))) for column in model.columns],
        [
            (row.name, list(row.coefficients), *map(_hexadecimal, (row.lower, row.upper, *row.coefficients.values())))
            for row in model.rows
        ],
    )
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
