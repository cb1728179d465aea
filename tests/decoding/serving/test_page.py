"""The served page in Chromium, at the width of a desktop and of a phone."""

import pytest

import giati

TEXT = "El camarero compró una maleta blanca. Ana perdió la maleta.\n\nLuis perdió el zork."
TRANSLATED = ["The waiter bought a white suitcase. Ana lost the suitcase.", "", "Luis lost the zork."]


@pytest.fixture(params=[1280, 360], ids=["desktop", "phone"])
def page(opened_page, request):
    with opened_page() as page:
        page.set_viewport_size({"width": request.param, "height": 800})
        yield page


@pytest.fixture
def address(two_way_client):
    return str(two_way_client.base_url)


def type_source(page, text, expected_part):
    """Enter a text, wait until its translation has `expected_part`, and return the lines of that."""
    page.fill("#source", text)
    page.locator("#translation:not([aria-busy])", has_text=expected_part).wait_for()
    return page.locator("#translation p").all_text_contents()


def test_a_text_comes_back_line_for_line_with_its_marks_and_can_be_copied_and_swapped(page, address):
    page.goto(address)
    assert type_source(page, TEXT, "zork") == TRANSLATED
    source, target = (page.locator(name).bounding_box() for name in ("#source", "#translation"))
    is_desktop = page.viewport_size["width"] > 1000
    is_beside = target["x"] > source["x"] + 100
    is_below = target["y"] > source["y"] + 50
    assert is_beside == is_desktop
    assert is_below != is_desktop
    assert page.locator("#translation .doubtful").all_text_contents() == TRANSLATED[2:]
    assert page.locator("#translation .copied").all_text_contents() == ["zork"]
    page.click("#copy")
    assert page.evaluate("navigator.clipboard.readText()") == "\n".join(TRANSLATED)
    page.click("#swap")
    page.locator("#translation", has_text="maleta").wait_for()
    assert page.input_value("#source") == "\n".join(TRANSLATED)
    assert page.input_value("#direction") == "English → Spanish"
    page.select_option("#direction", index=0)
    page.fill("#source", "Ana perdió la malêta.")
    assert page.locator("#translation .guessed").text_content() == "suitcase"


def test_text_stays_text(page, address):
    fetched = []
    lines = ["<img src=x onerror=alert(1)>  {name} %s", "مرحبا بالعالم"]
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(address)
    assert type_source(page, "\n".join(lines), "مرحبا") == lines
    assert page.locator("#translation p:dir(rtl)").all_text_contents() == lines[1:]
    page.locator(".sentence").first.click()
    page.locator("#alternatives button").first.wait_for()
    assert page.locator("img").count() == 0
    assert all(url.startswith(address) for url in fetched)
    page.fill("#source", "a" * 5001)
    page.locator("[role=alert]", has_text="the limit is").wait_for()


def test_alternatives_and_the_explanation_by_keyboard(page, address, spanish_english):
    page.goto(address)
    type_source(page, TEXT, "zork")
    explanation = giati.load(spanish_english).explain("Ana perdió la maleta.")
    for key in ("Tab", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    page.locator("#alternatives button").first.wait_for()
    others = [other.text for other in explanation.alternatives]
    assert page.locator("#alternatives button").all_text_contents() == [explanation.text, *others]
    assert page.locator("#confirm").is_hidden()
    to_second_alternative = ["Tab"] * 3  # past Close and the first
    to_explanation = ["Tab"] * (len(others) + 4)  # past Discard, Close and every alternative
    for key in (*to_second_alternative, "Enter", *to_explanation, "Enter"):
        page.keyboard.press(key)
    page.locator(".lattice").wait_for()
    assert page.locator(".segments path").count() == len(explanation.steps) - 1
    page.keyboard.press("Escape")
    assert page.locator(":focus").text_content() == others[0]
    assert page.locator("#sentence").is_hidden()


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
    assert download.value.suggested_filename == "es.json"
    assert download.value.path().read_text() == '{"a": "Ana lost the suitcase."}'
    assert page.inner_text("#files") == "es.json: filled 1, kept 0, skipped 0"
