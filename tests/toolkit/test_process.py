"""How a process ends, and what reaches its streams, when its surroundings fail."""

import errno
import io
import os
import subprocess
import sys

import pytest

from btb_exact.toolkit import streams
from btb_exact.toolkit.campaign import TaskOutcome
from btb_exact.toolkit.campaign_options import exit_status
from certificates.terminal import show
from tests.support import ROOT

PROGRAM = """
import atexit, click, os, resource, sys, threading
from btb_exact.toolkit.interruption import launch
@click.command()
def command():
    {}
def main():
    from btb_exact.toolkit.program import run
    run(command)
{}
launch("__main__")
"""
SCARCE = "import flint; resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)); "


def launched(body, before="", **environment):
    command = [sys.executable, "-c", PROGRAM.format(body, before)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, timeout=60, env=os.environ | environment)


@pytest.mark.parametrize(
    ("body", "before", "status", "cause"),
    [
        (SCARCE + "flint.fmpz_mat(10**5, 10**5)", "", 3, b"memory runs out"),
        (SCARCE + "flint.fmpz(3) ** (2 * 10**10)", "", 3, b"memory runs out"),
        ("import ctypes; ctypes.CDLL(None).exit(1)", "", 3, b"memory runs out"),
        (SCARCE + "bytearray(2**32)", "", 3, b"out of memory"),
        ("pass", "sys.modules['certificates'] = None", 2, b"a library cannot be loaded"),
        ("import no_such_library", "", 2, b"a library cannot be loaded (No module named 'no_such_library')"),
        ("1 / 0", "", 4, b"internal error"),
    ],
)
def test_a_breakdown_is_no_failed_check_and_prints_no_answer(body, before, status, cause):
    done = launched(body, before)
    assert (done.returncode, done.stdout) == (status, b"")
    assert cause in done.stderr.splitlines()[-1]
    assert (b"Traceback" in done.stderr) == (status == 4)


def test_what_a_library_prints_stays_out_of_the_answer():
    done = launched("os.write(1, b'noise'); click.echo('answer')")
    assert (done.returncode, done.stdout, done.stderr) == (0, b"answer\n", b"noise")


def test_an_ordinary_end_is_orderly():
    assert launched("click.echo('answer')", "os._exit = lambda status: os.abort()").returncode == 0


@pytest.mark.parametrize(
    ("encoding", "text", "printed"),
    [
        ("cp1252", "θ̄ ≤ 2·10⁻⁶ γη ‖x₁‖ café", "theta_bar <= 2·10^-6 gamma eta ||x_1|| café"),
        ("latin-1", "√d⋅λ⁴ ≥ Aᵀy Δ п", "sqrt d*lambda^4 >= A^Ty Delta \\u043f"),
        ("utf-8", "θ ≤ 1", "θ ≤ 1"),
    ],
)
def test_symbols_are_spelled_out_where_the_encoding_lacks_them(encoding, text, printed):
    assert launched(f"click.echo({text!a})", PYTHONIOENCODING=encoding).stdout.decode(encoding) == printed + "\n"


def test_a_closed_pipe_on_windows_is_no_error(tmp_path):
    class Closed(io.FileIO):
        def write(self, _data):
            raise OSError(errno.EINVAL, "Invalid argument")

    class Pipe(streams._Pipe, Closed):
        pass

    with Pipe(tmp_path / "a", "w") as pipe:
        assert pipe.write(b"answer") == 6
    with Closed(tmp_path / "b", "w") as stream:
        show(["answer"], stream)
        assert os.path.samestat(os.fstat(stream.fileno()), os.stat(os.devnull))


@pytest.mark.parametrize(
    ("errors", "status"),
    [
        (["MemoryError: ", "the worker process was killed by signal 6", "ImportError: libflint"], 3),
        (["OSError: Could not load libllvmlite.so", "RuntimeError: can't start new thread"], 3),
        (["ZeroDivisionError: division by zero"], 1),
        (["MemoryError: ", "CertificateRejected: row 'a'"], 1),
    ],
)
def test_a_worker_that_lacks_memory_or_a_library_fails_no_check(errors, status):
    assert exit_status([TaskOutcome(None, "done"), *(TaskOutcome(None, "failed", error=e) for e in errors)]) == status
