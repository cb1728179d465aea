"""Translating an uploaded file, and fetching the result."""

import pytest

pytest.importorskip("fastapi")

from fastapi import HTTPException  # noqa: E402

from giati.decoding.serving import files, limits  # noqa: E402
from giati.decoding.serving.models import ServedModel  # noqa: E402
from giati.decoding.serving.multipart_forms import Upload  # noqa: E402
from giati.decoding.serving.work import Client  # noqa: E402

ANA = "Ana perdió la maleta."
ANA_IN_ENGLISH = "Ana lost the suitcase."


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
        pytest.param("a.yml", b"a: b", 400, "kind of file", id="unknown format"),
        pytest.param("a.txt", bytes(limits.MAX_FILE_BYTES + 1), 413, "over 5 MB", id="too large"),
    ],
)
def test_a_bad_file_is_told_why(two_way_client, name, data, status, cause):
    response = upload(two_way_client, name, data)
    assert response.status_code == status
    assert cause in response.json()["error"]


def test_results_are_kept_in_bounded_memory_for_a_short_time(phrase_model, monkeypatch):
    downloads = files.Downloads()
    model = ServedModel(phrase_model._translator, None, None)
    document, encoding = files.open_upload(Upload("a.txt", ANA.encode()), None)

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
