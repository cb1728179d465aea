"""The served page in Chromium, at the width of a desktop and of a phone."""

import os

import pytest

import giati

FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-sync"]
TEXT = "El camarero compró una maleta blanca. Ana perdió la maleta.\n\nLuis perdió el zork."
TRANSLATED = ["The waiter bought a white suitcase. Ana lost the suitcase.", "", "Luis lost the zork."]


@pytest.fixture(scope="module")
def browser(needs):
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=needs("chromium"), args=FLAGS, chromium_sandbox=not root)


@pytest.fixture(params=[1280, 360], ids=["desktop", "phone"])
def page(browser, request):
    permissions = ["clipboard-read", "clipboard-write"]
    with browser.new_context(viewport={"width": request.param, "height": 800}, permissions=permissions) as context:
        page, errors = context.new_page(), []
        page.on("pageerror", errors.append)
        page.on("console", lambda message: "Content Security" in message.text and errors.append(message.text))
        yield page
        assert errors == [] and page.evaluate("document.documentElement.scrollWidth") <= request.param


@pytest.fixture(scope="module")
def address(running, both_ways):
    with running(*both_ways) as (_, client):
        yield str(client.base_url)


def typed(page, text, shown):
    page.fill("#source", text)
    page.locator("#translation:not([aria-busy])", has_text=shown).wait_for()
    return page.locator("#translation p").all_text_contents()


def test_a_text_comes_back_line_for_line_with_its_marks_and_can_be_copied_and_swapped(page, address):
    page.goto(address)
    assert typed(page, TEXT, "zork") == TRANSLATED
    source, target = (page.locator(name).bounding_box() for name in ("#source", "#translation"))
    assert (target["x"] > source["x"] + 100) == (page.viewport_size["width"] > 1000) != (target["y"] > source["y"] + 50)
    assert page.locator("#translation .doubtful").all_text_contents() == TRANSLATED[2:]
    assert page.locator("#translation .copied").all_text_contents() == ["zork"]
    page.click("#copy")
    assert page.evaluate("navigator.clipboard.readText()") == "\n".join(TRANSLATED)
    page.click("#swap")
    page.locator("#translation", has_text="maleta").wait_for()
    assert (page.input_value("#source"), page.input_value("#direction")) == ("\n".join(TRANSLATED), "English → Spanish")
    page.select_option("#direction", index=0)
    page.fill("#source", "Ana perdió la malêta.")
    assert page.locator("#translation .guessed").text_content() == "suitcase"


def test_text_stays_text(page, address):
    fetched, lines = [], ["<img src=x onerror=alert(1)>  {name} %s", "مرحبا بالعالم"]
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(address)
    assert typed(page, "\n".join(lines), "مرحبا") == lines
    assert page.locator("#translation p:dir(rtl)").all_text_contents() == lines[1:]
    page.locator(".sentence").first.click()
    page.locator("#alternatives button").first.wait_for()
    assert page.locator("img").count() == 0 and all(url.startswith(address) for url in fetched)
    page.fill("#source", "a" * 5001)
    page.locator("[role=alert]", has_text="the limit is").wait_for()


def test_alternatives_and_the_explanation_by_keyboard(page, address, both_ways):
    page.goto(address)
    typed(page, TEXT, "zork")
    explanation = giati.load(both_ways[0]).explain("Ana perdió la maleta.")
    for key in ("Tab", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    page.locator("#alternatives button").first.wait_for()
    others = [other.text for other in explanation.alternatives]
    assert page.locator("#alternatives button").all_text_contents() == [explanation.text, *others]
    assert page.locator("#correction").is_hidden()
    for key in ("Tab", "Tab", "Enter", *["Tab"] * len(others), "Enter"):
        page.keyboard.press(key)
    assert page.locator(".segments path").count() == len(explanation.steps) - 1
    assert page.locator(".lattice").is_visible()
    page.keyboard.press("Escape")
    assert page.locator(":focus").text_content() == others[0] and page.locator("#sentence").is_hidden()


def test_a_dropped_file_comes_back_translated(page, address):
    page.goto(address)
    page.locator("#direction option").first.wait_for(state="attached")
    script = """() => {
        const data = new DataTransfer();
        data.items.add(new File(['{"a": "Ana perdió la maleta."}'], "es.json"));
        return data;
    }"""
    with page.expect_download() as download:
        page.dispatch_event("#source", "drop", {"dataTransfer": page.evaluate_handle(script)})
    assert (download.value.suggested_filename, download.value.path().read_text()) == (
        "es.json",
        '{"a": "Ana lost the suitcase."}',
    )
    assert page.inner_text("#status") == "es.json: filled 1, kept 0, skipped 0"


def test_a_correction_is_used_at_once_and_the_page_outlives_its_server(page, running, both_ways, tmp_path):
    flags, corrected = (both_ways[0], "--learn", tmp_path / "a.jsonl"), "The waiter bought a white valise."
    with running(*flags) as (_, client):
        page.goto(str(client.base_url))
        typed(page, TEXT, "zork")
        page.locator(".sentence").first.click()
        page.keyboard.press("Control+A")
        page.keyboard.type(corrected)
        page.keyboard.press("Enter")
        page.locator("#translation", has_text=f"{corrected} Ana lost the valise.").wait_for()
    page.fill("#source", "Luis perdió la maleta.")
    page.locator("[role=alert]", has_text="does not answer").wait_for()
    with running(*flags, "--port", client.base_url.port):
        page.locator("#translation", has_text="Luis lost the valise.").wait_for()
        assert page.inner_text("#error") == ""
        page.reload()
        page.locator("#translation", has_text="Luis lost the valise.").wait_for()
