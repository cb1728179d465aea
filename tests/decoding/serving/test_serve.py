"""`giati serve`, as a client and a browser see it. Each server is started here, on a free loopback port."""

import contextlib
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

httpx = pytest.importorskip("httpx")
bodies = pytest.importorskip("giati.decoding.serving.bodies")
BROWSER_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
SENTENCE = "¿Dónde llevó Elena nuestra botella verde?"


@contextlib.contextmanager
def running(path):
    arguments = [sys.executable, "-m", "giati", "serve", path, "--port", "0", "--threads", "2"]
    with subprocess.Popen(arguments, cwd=Path(__file__).parents[3], stderr=subprocess.PIPE, text=True) as process:
        try:
            found = next(filter(None, (re.search(r"http://127\.0\.0\.1:\d+", line) for line in process.stderr)))
            with httpx.Client(base_url=found[0], trust_env=False, timeout=120) as client:
                yield process, client
        finally:
            process.kill()


@pytest.fixture(scope="module")
def path(full_model, tmp_path_factory):
    path = tmp_path_factory.mktemp("serve") / "model.giati"
    full_model.save(path)
    return path


@pytest.fixture(scope="module")
def client(path):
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


def test_the_description_health_and_policy(client):
    assert client.get("/health").json() == {"status": "ok"}
    paths = client.get("/openapi.json").json()["paths"]
    assert set(paths) == {"/translate", "/explain", "/health"}
    assert paths["/translate"]["post"]["requestBody"]["content"]["application/json"]["schema"]["required"] == ["text"]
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


def test_ctrl_c_ends_it_quietly(path):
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


@pytest.fixture
def page():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not on PATH")
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium, args=BROWSER_FLAGS, chromium_sandbox=not root)
        yield browser.new_page()
        browser.close()


def test_the_page_in_a_browser(page, client, full_model):
    complaints, fetched, explanation = [], [], full_model.explain(SENTENCE)
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(str(client.base_url))
    page.locator("input:focus").wait_for()
    page.keyboard.insert_text(SENTENCE)
    page.keyboard.press("Enter")
    assert page.locator(".translation").inner_text() == explanation.text
    assert page.locator(".segments path").count() == len(explanation.steps) - 1
    assert page.locator(".path svg").count() == sum(len(step.symbols) for step in explanation.steps)
    others = page.locator(".alternatives td:nth-child(2)").all_inner_texts()
    assert others == [other.text for other in explanation.alternatives] != []
    assert "bottle" in " ".join(page.locator(".lattice text[font-weight=bold]").all_text_contents())
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    assert page.locator(":focus").get_attribute("aria-label") == "Segments"
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    page.fill("input", markup := "<img src=x onerror=alert(1)>")
    page.locator(".translation", has_text=markup).wait_for()
    assert page.locator("img").count() == 0 and complaints == []
    assert all(url.startswith(str(client.base_url)) for url in fetched)
    page.fill("input", "a" * (bodies.LONGEST_EXPLAINED + 1))
    page.locator("[role=alert]", has_text="the limit is").wait_for()
