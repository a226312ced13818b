"""Seeded mutations of good files give a result or an InputError, and nothing else."""

import bz2
import gzip
import lzma
import os
import random
import re

import pytest

from certificates import InputError, OptimalCertificate, check, read_certificate, read_model
from tests.support import CASES
from tests.trusted_base.builders import MODEL_OF, STORED

ROUNDS = 2500 * int(os.environ.get("BTB_TEST_EFFORT", "1"))
PIECES = [
    *b'- + : <= = > [ ] { } ^ * $ \\ / . , " 0 1e30 -inf 1/0 1e999999999 nan null free end st bin'.split(),
    *b"ENDATA RHS RANGES OBJNAME OBJSENSE 'MARKER' N FR UP Problem".split(),
    *(b"\n", b"\r", b" ", b"\t", b"\x00", b"\x1c", b"\xff", b"\xef\xbb\xbf", "ſ İ ١ \u2028".encode(), b"9" * 5000),
]


def mutate(data, rng):
    parts = re.findall(rb"\s+|\w+|.", data)
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randrange(len(parts)), rng.randrange(len(parts))
        piece = rng.choice(PIECES)
        parts[at] = rng.choice(
            [b"", piece, piece + parts[at], parts[other], b"".join(parts[other : other + 12]), rng.randbytes(1)]
        )
    data = b"".join(parts)
    if rng.random() < 0.05:
        data = bytearray(rng.choice([gzip.compress, bz2.compress, lambda raw: lzma.compress(raw, preset=0)])(data))
        data[rng.randrange(len(data))] = rng.randrange(256)
    return data


def survivors(samples, reader, path):
    rng, count = random.Random(0), 0
    for _ in range(ROUNDS):
        path.write_bytes(mutate(rng.choice(samples), rng))
        try:
            result = reader(path)
        except InputError as error:
            assert error.source == str(path)
        else:
            count += 1
            yield result
    assert ROUNDS // 100 < count < ROUNDS


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_model_readers(suffix, tmp_path):
    samples = [path.read_bytes() for path in sorted(CASES.glob(f"*.{suffix}"))]
    for model in survivors(samples, read_model, tmp_path / "input"):
        assert all(item.name for item in (*model.rows, *model.columns))
        assert all(a and 0 <= j < len(model.columns) for row in model.rows for j, a in row.coefficients.items())
        check(model, OptimalCertificate({}, {}))


def test_certificate_parser(tmp_path):
    samples = [(STORED / f"{kind}.json").read_bytes() for kind in MODEL_OF]
    plan = read_model(STORED / "plan.lp")
    for certificate in survivors(samples, read_certificate, tmp_path / "input"):
        verdict = check(plan, certificate)
        assert not verdict or certificate.kind == "tolerance" or verdict.objective * 2 == 19
