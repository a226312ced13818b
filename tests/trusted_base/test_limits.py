"""Input past a limit is refused by a process that is capped in memory and time."""

import gzip
import subprocess
import sys

import pytest

from certificates import InputError, limits
from certificates.text import read_text
from tests.support import ROOT
from tests.trusted_base.builders import STORED, lp, mps, read

resource = pytest.importorskip("resource", reason="needs POSIX resource limits")

CERTIFICATE = (STORED / "optimal.json").read_text()
LONG = "9" * (limits.MAX_DIGITS + 1)


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (500 * 2**20, 500 * 2**20))


def repeated(byte, mebibytes):
    return gzip.compress(byte * 2**20) * mebibytes


CASES = {
    "model size": ("model", lambda: repeated(b"\n", 4096), "larger than the limit of 512 MiB"),
    "certificate size": ("certificate", lambda: repeated(b" ", 4096), "larger than the limit of 512 MiB"),
    "line": ("certificate", lambda: repeated(b" ", 129), ":1: the line is longer than the limit"),
    "MPS line": ("model", lambda: mps(columns=" x" * 2**20).encode(), ":6: the line is longer than the limit"),
    "MPS digits": ("model", lambda: mps(columns=f" x r {LONG}").encode(), ":6: a number has 200,001 digits"),
    "LP digits": ("model", lambda: lp(objective=f"0.{LONG} x").encode(), ":2: a number has 200,002 digits"),
    "MPS exponent": ("model", lambda: mps(columns=" x r 1e999999999").encode(), ":6: the exponent"),
    "LP exponent": ("model", lambda: lp(objective="1e-999999999 x").encode(), ":2: the exponent"),
    "JSON digits": ("certificate", lambda: CERTIFICATE.replace("19/2", f"1/{LONG}").encode(), "200,001 digits"),
    "JSON exponent": ("certificate", lambda: CERTIFICATE.replace("19/2", "1e999999999").encode(), "the exponent"),
    "arrays": ("certificate", lambda: b"[" * 10**6, "nested deeper than the limit of 16"),
    "objects": ("certificate", lambda: b'{"]":' * 10**6, "nested deeper than the limit of 16"),
}


@pytest.mark.parametrize("case", CASES)
def test_past_a_limit(case, tmp_path):
    role, content, message = CASES[case]
    files = {"model": STORED / "plan.lp", "certificate": STORED / "optimal.json", role: tmp_path / "input"}
    files[role].write_bytes(content())
    command = [sys.executable, "-m", "certificates", *files.values()]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, preexec_fn=cap, timeout=120)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
    assert len(result.stderr) < 400


def test_at_the_limits():
    model = read(lp(objective=f"{LONG[1:]} x + 1e-{limits.MAX_EXPONENT} y"))
    assert model.columns[0].cost + 1 == 10**limits.MAX_DIGITS
    assert model.columns[1].cost * 10**limits.MAX_EXPONENT == 1


def test_the_size_limit_is_exact_for_plain_and_compressed_files(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    path = tmp_path / "input"
    for pack in (bytes, gzip.compress):
        path.write_bytes(pack(b"x" * 1000))
        assert read_text(path) == "x" * 1000
        path.write_bytes(pack(b"x" * 1001))
        with pytest.raises(InputError, match="larger than the limit"):
            read_text(path)
