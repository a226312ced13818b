"""Files as people save them."""

import bz2
import gzip
import io
import lzma

import pytest

from certificates import InputError, read_certificate, read_model
from certificates.text import numbered_lines, read_text
from tests.trusted_base.builders import STORED, lp, mps, read

SAVINGS = {
    **{name: lambda text, name=name: text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32", "cp1252")},
    **{name: lambda text, name=name: text.encode(name) for name in ("utf-16-le", "utf-16-be", "utf-32-be")},
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs and blank lines": lambda text: ("\n" + text.replace(" ", "\t").replace("\n", " \n\n")).encode(),
    "lower case": lambda text: text.lower().encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "gzip of utf-16": lambda text: gzip.compress(text.encode("utf-16")),
    "gzip in two parts": lambda text: gzip.compress(text[:9].encode()) + gzip.compress(text[9:].encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_every_saving_reads_the_same(saving, tmp_path):
    path = tmp_path / "misleading.txt"
    for text in (mps(columns=" größe€ obj 1 r 2"), lp(objective="größe€")):
        path.write_bytes(SAVINGS[saving](text))
        model = read_model(path)
        assert model == read(text)
        assert ["Windows-1252" in warning for warning in model.warnings] == [True] * (saving == "cp1252")
    path.write_bytes(SAVINGS[saving]((STORED / "optimal.json").read_text().replace('"x"', '"größe€"')))
    assert list(read_certificate(path).primal) == ["größe€", "y"]


def test_a_legacy_comment_needs_no_warning_and_legacy_names_stay_distinct(tmp_path):
    path = tmp_path / "model"
    path.write_bytes(("* café\n" + mps()).encode("cp1252"))
    assert read_model(path).warnings == ()
    path.write_bytes(bytes(range(128, 256)))
    assert len(set(read_text(path))) == 128


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(lp().encode()))))
    assert read_model("-") == read(lp())
    with pytest.raises(InputError, match="<stdin>: the file holds no model"):
        read_model("-")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        *((module.compress(mps().encode())[:-5], "damaged or truncated") for module in (gzip, bz2, lzma)),
        (b"PK\x03\x04", "zip archive"),
        (b"NAME\n\x00", ":2: this is not a text file"),
        ("NAME\nROWS".encode("utf-16")[:-1], ":2: the file starts as UTF-16"),
        (b"\n\nhello", ":3: 'hello' starts neither"),
        (b'{"format": 1}', "right order"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_model_is_named(data, cause, tmp_path):
    (tmp_path / "model").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_model(tmp_path / "model")


def test_a_missing_file_or_a_folder_is_an_input_error(tmp_path):
    for path in (tmp_path / "missing", tmp_path):
        with pytest.raises(InputError) as caught:
            read_model(path)
        assert caught.value.source == str(path)


def test_lines_keep_their_numbers_across_blocks():
    lines = ["x" * (number % 5 * 100_000) for number in range(29)]
    assert list(numbered_lines("\n".join(lines) + "\n")) == list(enumerate(lines, 1))
