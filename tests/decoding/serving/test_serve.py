"""`giati serve`, as a client sees it."""

import os
import shutil
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import giati

pytest.importorskip("fastapi")

from giati.decoding.serving import bodies  # noqa: E402

SENTENCE = "¿Dónde llevó Elena nuestra botella verde?"


@pytest.fixture(scope="module")
def path(full_model, tmp_path_factory):
    path = tmp_path_factory.mktemp("serve") / "model.giati"
    full_model.save(path)
    return path


@pytest.fixture(scope="module")
def client(running, path):
    with running(path) as (_, client):
        yield client


def translate(client, text):
    return client.post("/translate", json={"text": text}).raise_for_status().json()["text"]


def test_concurrent_requests_equal_decode(client, path, sample, command, tmp_path):
    lines = [source for source, _ in sample["test"][:60]] + ["", "<b>El tren</b> {0}", "la\u2028silla\x0c 😀"]
    (tmp_path / "in").write_text("\r\n".join(lines) + "\n", "utf-8")
    decoded = command("decode", path, "--input", tmp_path / "in", "--threads", 1)[1]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda line: translate(client, line), lines)) == decoded.split("\n")[:-1]
    assert translate(client, "\r\n".join(lines) + "\n") == decoded
    assert translate(client, "\n".join(lines)) == decoded[:-1]


@pytest.mark.parametrize("text", [SENTENCE, "", "<b>zork</b>"])
def test_the_explain_route_gives_the_explanation_of_the_api(client, full_model, text):
    answer = client.post("/explain", json={"text": text}).json()
    assert (answer["text"], answer["explanation"]) == (translate(client, text), full_model.explain(text).as_dict())


def test_the_answer_has_the_lowest_confidence_of_its_lines(client, full_model):
    lines = [SENTENCE, "zork la blorf"]
    known = [t.confidence for t in full_model.translate_all(lines) if t.confidence is not None]
    assert client.post("/translate", json={"text": "\n\n".join(lines)}).json().get("confidence") == min(
        known, default=None
    )


def test_the_description_health_and_policy(client):
    assert client.get("/health").json() == {"status": "ok"}
    paths = client.get("/openapi.json").json()["paths"]
    assert set(paths) > {"/translate", "/explain", "/health", "/languages", "/detect"}
    schemas = paths["/translate"]["post"]["requestBody"]["content"]["application/json"]["schema"]["oneOf"]
    assert [schema["required"] for schema in schemas] == [["text"], ["q", "source", "target"]]
    for route, status in (("/", 200), ("/docs", 404), ("/redoc", 404), ("/translate", 405)):
        response = client.get(route)
        policy = response.headers["content-security-policy"]
        assert response.status_code == status and "default-src 'none'" in policy and "unsafe" not in policy
        assert status == 200 or response.json()["error"]


BAD = {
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
    "long line": (b'{"text": "%s"}' % (b"a" * (bodies.LONGEST_LINE + 1)), 413),
    "many lines": (b'{"text": "%s"}' % (rb"a\n" * (bodies.MAX_LINES + 1)), 413),
    "large": (b'{"text": "a"}'.ljust(bodies.MAX_BYTES + 1), 413),
}


@pytest.mark.parametrize("route", ["/translate", "/explain"])
@pytest.mark.parametrize("case", BAD)
def test_a_bad_request_is_told_why(client, route, case):
    body, status = BAD[case]
    for content in (body, iter([body[:5], body[5:]])):
        response = client.post(route, content=content)
        assert (response.status_code, list(response.json())) == (status, ["error"])


def test_a_chunked_body_at_the_limit_is_read(client):
    body = b'{"text": "la silla"}'.ljust(bodies.MAX_BYTES)
    assert client.post("/translate", content=iter([body[:5], body[5:]])).json()["text"] == translate(client, "la silla")


def test_ctrl_c_ends_it_quietly(running, path):
    with running(path) as (process, client):
        client.get("/health").raise_for_status()
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (0, "")


def test_a_taken_port_and_a_missing_extra_are_plain_errors(path, command, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, err = command("serve", path, "--port", port)
        assert status == 2 and f"port {port} is taken" in err
        monkeypatch.setitem(sys.modules, "uvicorn", None)
        status, _, err = command("serve", path, "--port", port)
        assert status == 2 and "pip install '.[serve]'" in err
    assert command("serve", path, "--port", 65536)[0] == 2


@pytest.fixture(scope="module")
def libre(running, both_ways):
    with running(*both_ways, "--allow-host", "mt.example") as (_, client):
        yield client


def test_a_client_of_libretranslate(libre, both_ways, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    api = pytest.importorskip("libretranslatepy").LibreTranslateAPI(str(libre.base_url), api_key="any")
    assert api.languages() == [
        {"code": "es", "name": "Spanish", "targets": ["en"]},
        {"code": "en", "name": "English", "targets": ["es"]},
    ]
    english = giati.load(both_ways[0]).translate(SENTENCE).text
    assert api.translate(SENTENCE, "es", "en") == api.translate(SENTENCE, "auto", "en-GB") == english
    assert api.translate(english, "en", "es") == giati.load(both_ways[1]).translate(english).text != english
    assert [api.detect(text)[0]["language"] for text in (SENTENCE, english)] == ["es", "en"]
    assert translate(libre, SENTENCE) == english


def test_the_options_of_libretranslate(libre, both_ways):
    def ask(**fields):
        return libre.post("/translate", json={"source": "es", "target": "en", **fields}).raise_for_status().json()

    model, order = giati.load(both_ways[0]), {"q": SENTENCE, "source": "es", "target": "en"}
    best, *others = (translation.text for translation in model.nbest(SENTENCE, 3))
    answer = ask(q=SENTENCE, alternatives=2)
    assert (answer["translatedText"], answer["alternatives"]) == (best, others) and len(others) == 2
    answer = ask(q=[SENTENCE, ""], source="auto", alternatives="1", format=None)
    assert answer.pop("unmet", [[], []])[1] == [] and answer == {
        "translatedText": [best, ""],
        "detectedLanguage": [{"confidence": 100, "language": "es"}] * 2,
        "alternatives": [others[:1], []],
    }
    page = '<p title="la silla">{}</p><code>la silla</code>'
    assert ask(q=page.format(SENTENCE), format="html")["translatedText"] == page.format(best)
    assert ask(q=SENTENCE, target="es") == {"translatedText": SENTENCE}
    assert ask(q=SENTENCE)["translatedText"] == best
    for way in ({"data": order}, {"params": order}, {"files": {key: (None, value) for key, value in order.items()}}):
        assert libre.post("/translate", **way).json() == ask(q=SENTENCE)


@pytest.mark.parametrize(
    "fields, status, cause",
    [
        ({"q": ""}, 400, "missing q"),
        ({"target": None}, 400, "missing target"),
        ({"target": "fr"}, 400, "not supported"),
        ({"format": "pdf"}, 400, "format"),
        ({"alternatives": "many"}, 400, "alternatives"),
        ({"q": [1]}, 400, "q"),
        ({"q": "a\0"}, 400, "zero byte"),
        ({"q": ["a"] * (bodies.MAX_LINES + 1)}, 413, "limit"),
        ({"q": "a" * (bodies.LONGEST_LINE + 1), "format": "html"}, 413, "limit"),
    ],
)
def test_the_errors_of_libretranslate(libre, fields, status, cause):
    response = libre.post("/translate", json={"q": "a", "source": "es", "target": "en", **fields})
    assert (response.status_code, list(response.json())) == (status, ["error"]) and cause in response.text


def test_a_model_that_records_no_languages_serves_any_pair(client):
    answer = client.post("/translate", data={"q": SENTENCE, "source": "es", "target": "en"}).json()
    assert answer == {"translatedText": translate(client, SENTENCE)}
    assert client.get("/languages").json() == [{"code": "und", "name": "Unknown language", "targets": ["und"]}]


def test_only_local_and_allowed_names_are_answered(libre):
    names = {"localhost:80": 200, "[::1]:80": 200, "MT.example": 200, "other.example": 403, "127.0.0.1.example": 403}
    assert {name: libre.get("/health", headers={"host": name}).status_code for name in names} == names


def test_connections_do_not_delay_small_answers():
    from giati.decoding.serving.server import _listen

    with _listen("127.0.0.1", 0) as listener, socket.create_connection(listener.getsockname()):
        with listener.accept()[0] as accepted:
            assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_a_replaced_model_is_taken_up_and_no_request_is_dropped(running, both_ways, tmp_path):
    live = shutil.copy(both_ways[0], tmp_path / "live")
    old, new = (giati.load(path).translate(SENTENCE).text for path in both_ways)
    with running(live) as (process, client):
        os.truncate(live, 100)
        assert "still serving" in process.stderr.readline() and translate(client, SENTENCE) == old
        shutil.copyfile(both_ways[1], live)
        deadline = time.monotonic() + 60
        while (answer := translate(client, SENTENCE)) == old and time.monotonic() < deadline:
            time.sleep(0.02)
        assert answer == new != old
