import json
import pickle
from fractions import Fraction as F

import pytest

from certificates import InputError, OptimalCertificate, certificate_to_json, read_certificate
from certificates.storage import parse_certificate
from tests.trusted_base.builders import MODEL_OF, STORED

TEXT = (STORED / "tolerance.json").read_text()


@pytest.mark.parametrize("kind", MODEL_OF)
def test_version_1_is_read_and_written_unchanged(kind):
    certificate = read_certificate(STORED / f"{kind}.json")
    assert certificate.kind == kind
    assert certificate_to_json(certificate) == (STORED / f"{kind}.json").read_text()
    assert pickle.loads(pickle.dumps(certificate)) == certificate


def test_odd_names_and_long_numbers_survive():
    names = ['<b>"\\', "\x1b[0m\n", "größe", "\ud800", "[{" * 20, ""]
    original = OptimalCertificate(dict.fromkeys(names, F(10**5000 + 1, 3**9000)), {"r": F(-1)}, F(0))
    text = certificate_to_json(original)
    assert text.isascii()
    assert parse_certificate(text) == original


def test_zeros_are_left_out_and_the_given_conversion_is_used():
    text = certificate_to_json(OptimalCertificate({"x": F(0), "y": F(2, 3)}, {}), digits="<{}>".format)
    assert json.loads(text)["primal"] == {"y": "<2>/<3>"}


def test_unreduced_fractions_and_decimals_have_their_value():
    text = TEXT.replace('"3/2"', '"6/4"').replace('"1/2"', '"5e-1"')
    assert parse_certificate(text) == parse_certificate(TEXT)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        (TEXT, "", None, "empty"),
        (TEXT, "[]", None, "not a certificate"),
        (TEXT, TEXT[:70], 4, "not valid JSON"),
        (TEXT, TEXT + "{}", 17, "not valid JSON"),
        ("btb-certificate", "vipr", 2, "not a certificate"),
        *(('"version": 1', f'"version": {value}', 3, "version") for value in ("2", "true", "1.0", '"1"', "9" * 5000)),
        ('"tolerance"', '"Optimal"', 4, "not 'Optimal'"),
        ('"tolerance"', "[]", 4, "kind"),
        ('"tolerance"', '"optimal"', 5, "has no field 'feas_tol'"),
        ('"absolute": false', '"ray": {}', 7, "has no field 'ray'"),
        ('"absolute": false,', "", None, "needs the field 'absolute'"),
        ('"absolute": false', '"absolute": "false"', 7, "true or false"),
        ('"absolute": false', '"absolute": false, "objective": null', 7, "string"),
        ('"absolute": false', '"kind": "optimal"', 7, "'kind' is given twice"),
        ('"y"', '"\\u0078"', 10, "'x' is given twice"),
        ('"feas_tol": "', '"feas_tol": "-', 5, "negative"),
        *(('"1/2"', value, 14, "'time': a number must") for value in ("0.5", "1", "NaN", "null", "true", "[]", "{}")),
        ('"1/2"', '"1/0"', 14, "zero"),
        ('"1/2"', '"inf"', 14, "not a number"),
        (TEXT[TEXT.index('"dual"') :], '"dual": ["1/2"]}', 12, "must be an object"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_malformed_certificate_is_refused_with_line_and_cause(old, new, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        parse_certificate(TEXT.replace(old, new), "file")
    assert (caught.value.source, caught.value.line) == ("file", line)


def test_an_input_error_survives_a_process_boundary():
    assert str(pickle.loads(pickle.dumps(InputError("cause", "file", 3)))) == "file:3: cause"
