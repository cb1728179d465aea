"""giati's own routes, on a server with one model that records no languages."""

from concurrent.futures import ThreadPoolExecutor

import pytest

pytest.importorskip("fastapi")

from giati.decoding.serving import limits  # noqa: E402

SENTENCE = "¿Dónde llevó Elena nuestra botella verde?"


@pytest.fixture(scope="module")
def model_path(full_model, tmp_path_factory):
    path = tmp_path_factory.mktemp("serve") / "model.giati"
    full_model.save(path)
    return path


@pytest.fixture(scope="module")
def client(running, model_path):
    with running(model_path) as (_, client):
        yield client


def translate(client, text):
    return client.post("/translate", json={"text": text}).raise_for_status().json()["text"]


def in_chunks(body):
    """Return a body that is sent without a declared length."""
    return iter([body[:5], body[5:]])


def test_concurrent_requests_give_what_decode_does(client, model_path, sample, command, tmp_path):
    lines = [source for source, _ in sample["test"][:60]] + ["", "<b>El tren</b> {0}", "la\u2028silla\x0c 😀"]
    file_text = "\r\n".join(lines) + "\n"
    (tmp_path / "in").write_text(file_text, "utf-8")
    _, decoded, _ = command("decode", model_path, "--input", tmp_path / "in", "--threads", 1)
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda line: translate(client, line), lines)) == decoded.split("\n")[:-1]
    assert translate(client, file_text) == decoded
    assert translate(client, "\n".join(lines)) == decoded[:-1]


@pytest.mark.parametrize("text", [SENTENCE, "", "<b>zork</b>"], ids=["sentence", "empty", "unknown word in tags"])
def test_the_explain_route_gives_the_explanation_of_the_api(client, full_model, text):
    response = client.post("/explain", json={"text": text}).json()
    assert response["text"] == translate(client, text)
    assert response["explanation"] == full_model.explain(text).as_dict()


def test_a_text_has_the_lowest_confidence_of_its_lines(client, full_model):
    lines = [SENTENCE, "zork la blorf"]
    confidences = [line.confidence for line in full_model.translate_all(lines) if line.confidence is not None]
    response = client.post("/translate", json={"text": "\n\n".join(lines)}).json()
    assert response.get("confidence") == min(confidences, default=None)


def test_the_health_route_answers(client):
    assert client.get("/health").json() == {"status": "ok"}


def test_the_openapi_document_describes_both_bodies_of_translate(client):
    paths = client.get("/openapi.json").json()["paths"]
    assert set(paths) > {"/translate", "/explain", "/health", "/languages", "/detect"}
    schemas = paths["/translate"]["post"]["requestBody"]["content"]["application/json"]["schema"]["oneOf"]
    assert [schema["required"] for schema in schemas] == [["text"], ["q", "source", "target"]]


@pytest.mark.parametrize(("route", "status"), [("/", 200), ("/docs", 404), ("/redoc", 404), ("/translate", 405)])
def test_every_response_has_a_strict_security_policy(client, route, status):
    response = client.get(route)
    assert response.status_code == status
    policy = response.headers["content-security-policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy
    if status != 200:
        assert response.json()["error"]


BAD_BODIES = {
    "empty": (b"", 400),
    "unfinished": (b'{"text": "a', 400),
    "not UTF-8": (b'{"text": "\xe9"}', 400),
    "lone surrogate": (rb'{"text": "\ud800"}', 400),
    "deep": (b"[" * 100_000, 400),
    "list": (b'["a"]', 422),
    "no text": (b"{}", 422),
    "number": (b'{"text": NaN}', 422),
    "other field": (b'{"text": "a", "nbest": 2}', 422),
    "zero byte": (rb'{"text": "a\u0000"}', 422),
    "long line": (b'{"text": "%s"}' % (b"a" * (limits.MAX_LINE_LENGTH + 1)), 413),
    "many lines": (b'{"text": "%s"}' % (rb"a\n" * (limits.MAX_LINES + 1)), 413),
    "large": (b'{"text": "a"}'.ljust(limits.MAX_BODY_BYTES + 1), 413),
}


@pytest.mark.parametrize("route", ["/translate", "/explain"])
@pytest.mark.parametrize("send", [bytes, in_chunks], ids=["whole", "chunked"])
@pytest.mark.parametrize(("body", "status"), BAD_BODIES.values(), ids=BAD_BODIES)
def test_a_bad_request_is_told_why(client, route, send, body, status):
    response = client.post(route, content=send(body))
    assert response.status_code == status
    assert list(response.json()) == ["error"]


def test_a_chunked_body_at_the_limit_is_read(client):
    body = b'{"text": "la silla"}'.ljust(limits.MAX_BODY_BYTES)
    assert client.post("/translate", content=in_chunks(body)).json()["text"] == translate(client, "la silla")


def test_a_model_that_records_no_languages_serves_any_pair(client):
    response = client.post("/translate", data={"q": SENTENCE, "source": "es", "target": "en"})
    assert response.json() == {"translatedText": translate(client, SENTENCE)}
    assert client.get("/languages").json() == [{"code": "und", "name": "Unknown language", "targets": ["und"]}]
