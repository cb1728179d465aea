"""Translating an uploaded file, and fetching the result."""

import pytest

pytest.importorskip("fastapi")

from fastapi import HTTPException  # noqa: E402

from giati.decoding.serving import files, limits, uploads  # noqa: E402
from giati.decoding.serving.models import ServedModel  # noqa: E402
from giati.decoding.serving.multipart_forms import Upload  # noqa: E402
from giati.decoding.serving.work import Client  # noqa: E402

ANA = "Ana perdió la maleta."
ANA_IN_ENGLISH = "Ana lost the suitcase."
FRENCH_CATALOGUE = b'msgid ""\nmsgstr "Language: fr\\n"\n\nmsgid "la maleta"\nmsgstr ""\n'


def upload(client, name, data):
    return client.post("/translate_file", data={"source": "es", "target": "en"}, files={"file": (name, data)})


def test_a_file_comes_back_in_its_encoding_and_its_name_is_no_path(two_way_client, tmp_path):
    subtitles = "\ufeff1\r\n00:00:01,000 --> 00:00:02,000\r\n{}\r\n"
    response = upload(two_way_client, f"../..{tmp_path}/año.srt", subtitles.format(ANA).encode("utf-16-le")).json()
    assert response["summary"] == "filled 1, kept 0, skipped 0"
    download = two_way_client.get(response["translatedFileUrl"])
    assert download.content.decode("utf-16-le") == subtitles.format(ANA_IN_ENGLISH)
    assert download.headers["content-disposition"].endswith("''a%C3%B1o.srt")
    assert not list(tmp_path.iterdir())
    assert two_way_client.get(response["translatedFileUrl"][:-1]).status_code == 404


@pytest.mark.parametrize(
    ("name", "data", "status", "cause"),
    [
        pytest.param("a.json", b"{", 400, "a.json:1", id="malformed"),
        pytest.param("a.toml", b"a = 1", 400, "kind of file", id="unknown format"),
        pytest.param("a.docx", b"PK\x03\x04", 400, "not a text file", id="Office document"),
        pytest.param("a.png", b"\x89PNG\r\n\x1a\n" + bytes(range(256)), 400, "not a text file", id="picture"),
        pytest.param("a.txt", "él\nperdió\n".encode() + b"\xff", 400, "line 3", id="damaged UTF-8"),
        pytest.param("a.vtt", b"Hola", 400, "its name says", id="no WebVTT"),
        pytest.param("a.xlf", b"<html/>", 400, "its name says", id="no XLIFF"),
        pytest.param("a.xcstrings", b"{}", 400, "its name says", id="no string catalogue"),
        pytest.param("a.po", FRENCH_CATALOGUE, 400, "another language than English", id="other language"),
        pytest.param("a.txt", bytes(limits.MAX_FILE_BYTES + 1), 413, "over 5 MB", id="too large"),
    ],
)
def test_a_bad_file_is_told_why(two_way_client, name, data, status, cause):
    response = upload(two_way_client, name, data)
    assert response.status_code == status
    assert cause in response.json()["error"]
    assert "--" not in response.json()["error"]


@pytest.mark.parametrize(
    ("language", "text", "encoding"),
    [("es", ANA, "cp1252"), ("und", ANA, "cp1252"), ("ru", "Анна ушла.", "cp1251"), ("pl", "Zażółć.", "cp1250")],
)
def test_a_file_that_is_not_utf8_is_read_as_windows_saves_its_language(language, text, encoding):
    document, _ = uploads.open_upload(Upload("a.txt", text.encode(encoding)), language, None)
    assert document.source.text == text


def test_results_are_kept_in_bounded_memory_for_a_short_time(phrase_model, monkeypatch):
    downloads = files.Downloads()
    model = ServedModel(phrase_model._translator, None, None)
    document, encoding = uploads.open_upload(Upload("a.txt", ANA.encode()), "es", None)

    def translate_and_get_token():
        response = files.translate_file(model, document, encoding, downloads, "", Client())
        return response.translatedFileUrl.removeprefix("download_file/")

    monkeypatch.setattr(files, "_KEPT_BYTES", 50)  # Two results fit.
    oldest, middle, newest = (translate_and_get_token() for _ in range(3))
    assert downloads.response(middle).body == ANA_IN_ENGLISH.encode()
    with pytest.raises(HTTPException, match="no such file"):
        downloads.response(oldest)
    monkeypatch.setattr(files, "_KEPT_SECONDS", -1)
    with pytest.raises(HTTPException, match="no such file"):
        downloads.response(newest)
