"""Reading the fields of a multipart form."""

import pytest

pytest.importorskip("python_multipart")

from giati.decoding.serving.multipart_forms import Upload, parse_multipart  # noqa: E402

CONTENT_TYPE = "multipart/form-data; boundary=edge"
END = b"--edge--\r\n"


def part(parameters, content):
    return b"--edge\r\nContent-Disposition: form-data; " + parameters + b"\r\n\r\n" + content + b"\r\n"


def parse(body, content_type=CONTENT_TYPE):
    return parse_multipart(body, content_type, max_fields=2)


def test_a_file_keeps_its_bytes_and_other_fields_are_text():
    data = b"\xff\x00\r\n\r\n--edg\n"
    body = part(b'name="q"', "año".encode()) + part(b'name="file"; filename="a.txt"', data) + END
    assert parse(body) == [("q", "año"), ("file", Upload("a.txt", data))]


@pytest.mark.parametrize(
    "parameter", ['filename="año.txt"'.encode(), b"filename*=utf-8''a%C3%B1o.txt"], ids=["plain", "RFC 2231"]
)
def test_a_file_name_may_have_any_letters(parameter):
    assert parse(part(b"name=file; " + parameter, b"") + END) == [("file", Upload("año.txt", b""))]


def test_a_text_that_is_not_utf8_is_refused():
    with pytest.raises(UnicodeDecodeError):
        parse(part(b"name=q", b"\xe9") + END)


def test_the_number_of_fields_is_bounded():
    assert len(parse(part(b"name=q", b"a") * 2 + END)) == 2
    with pytest.raises(ValueError, match="too many fields"):
        parse(part(b"name=q", b"a") * 3 + END)


def test_a_field_that_is_cut_short_is_left_out():
    assert parse(part(b"name=q", b"whole") + part(b"name=file", b"cut")) == [("q", "whole")]


@pytest.mark.parametrize(
    ("body", "content_type"),
    [
        pytest.param(b"just text", CONTENT_TYPE, id="no boundary in the body"),
        pytest.param(part(b"name=q", b"a") + END, "multipart/form-data", id="no boundary in the header"),
        pytest.param(b"--edge\r\nnot a header\r\n\r\na\r\n" + END, CONTENT_TYPE, id="bad header of a part"),
    ],
)
def test_a_malformed_body_has_no_fields(body, content_type):
    assert parse(body, content_type) == []
