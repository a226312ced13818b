"""Output files appear whole or not at all, and streams are only ever added to."""

import errno
import os
import re
import stat
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

_DESCRIPTOR_FOLDER = re.compile(r"/dev/fd|/proc/[0-9]+(/task/[0-9]+)?/fd")
_MOST_LINKS = 64

Identity = tuple[int, int] | str


def identity(file: Path | int) -> Identity:
    """Equal for all names and descriptors of one file. A file that does not exist yet is known by its real path."""
    if file == 1 or (isinstance(file, Path) and _descriptor_named(file) == "1"):
        file = 1
        with suppress(AttributeError, OSError, ValueError):
            file = sys.stdout.fileno()  # A command moves its answer to another descriptor.
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return f"descriptor {file}" if isinstance(file, int) else os.path.realpath(file)
    return status.st_dev, status.st_ino


def is_stream(path: Path) -> bool:
    """Whether replacing the file would cut off someone who holds it open: a pipe, a device, or a redirected output."""
    return (
        (os.path.exists(path) and not path.is_file()) or own_stream(path) is not None or bool(_descriptor_named(path))
    )


def own_stream(path: Path) -> TextIO | None:
    """Standard output or standard error, if it leads to this file."""
    wanted = identity(path)
    return next((stream for number, stream in ((1, sys.stdout), (2, sys.stderr)) if identity(number) == wanted), None)


def check_writable(path: Path) -> None:
    """Raise the OSError that writing would. Permissions do not tell, so this makes a draft and removes it."""
    with _blaming(path):
        with suppress(FileNotFoundError):
            os.stat(path)  # Finds a loop of links, or a name that is too long.
        if path.is_dir() or (path.is_socket() and own_stream(path) is None):
            raise OSError(errno.EINVAL, "Not a file, a pipe or a device")
        if path.exists() and not os.access(path, os.W_OK) and own_stream(path) is None:
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        if not is_stream(path):
            draft = _draft_beside(Path(os.path.realpath(path)))
            draft.touch(exist_ok=False)
            draft.unlink()


def write_together(contents: Mapping[Path, str | bytes]) -> None:
    """Write every file beside its destination first, so that one that cannot be written stops them all."""
    encoded = {
        path: content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
        for path, content in contents.items()
    }
    streams = [path for path in encoded if is_stream(path)]
    targets = {path: Path(os.path.realpath(path)) for path in encoded if path not in streams}
    drafts = {path: _draft_beside(target) for path, target in targets.items()}
    try:
        for path, draft in drafts.items():
            with _blaming(path):
                _write_draft(draft, targets[path], encoded[path])
        for path, draft in drafts.items():
            with _blaming(path):
                draft.replace(targets[path])
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
    for path in streams:
        with _blaming(path):
            _append(path, encoded[path])


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # Click ends the program in silence on EPIPE, which is right for standard output alone.
        raise OSError(errno.EIO if error.errno == errno.EPIPE else error.errno, error.strerror, str(path)) from None


def _descriptor_named(path: Path) -> str | None:
    """The number of the open descriptor that a path such as /dev/fd/3, or a link to it, stands for."""
    for _ in range(_MOST_LINKS):
        if _DESCRIPTOR_FOLDER.fullmatch(os.path.realpath(path.parent)):
            return path.name if os.path.exists(path) else None
        if not os.path.islink(path):
            break
        path = path.parent / path.readlink()
    return None


def _append(path: Path, data: bytes) -> None:
    if (stream := own_stream(path)) is not None:  # A second descriptor would keep a position of its own.
        stream.flush()
        stream.buffer.write(data)
        stream.flush()
    else:
        with path.open("ab") as file:
            file.write(data)


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".{os.urandom(8).hex()}.part")


def _write_draft(draft: Path, target: Path, data: bytes) -> None:
    with draft.open("xb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())
    if target.exists():
        draft.chmod(stat.S_IMODE(target.stat().st_mode))
