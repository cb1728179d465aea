"""The page keeps a translator's work. Each test uses it in Chromium, on a text of 15 sentences."""

import json

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

WAITER = "El camarero compró una maleta blanca."
ANA = "Ana perdió la maleta."
LAST = "Luis perdió el zork."
OTHERS = [
    "El camarero usó una llave en la biblioteca.",
    "La profesora vendió la silla en el restaurante viejo.",
    "¿Dónde encontró el conductor este saco de dormir?",
    "La taza de té cuesta 10 euros.",
    "El tren a Sevilla sale el jueves a las dos.",
    "La doctora lo trajo anoche.",
    "¿Dónde llevó Elena nuestra botella verde?",
    "Queremos llevar el vestido azul el viernes.",
    "¿Puede traer nuestra silla, por favor?",
    "El conductor no encontró la bicicleta nueva.",
    "Jorge no llevó un abrigo.",
    "¿Quién trajo la bicicleta negra de Pablo?",
]
TEXT = "\n\n".join([f"{WAITER} {ANA}", *OTHERS, LAST])
WITH_SUITCASE = "The waiter bought a white suitcase."
WITH_VALISE = "The waiter bought a white valise."
WITH_TRUNK = "The waiter bought a white trunk."

expect.set_options(timeout=30_000)


def visit(page, client):
    page.goto(str(client.base_url))
    set_source(page, TEXT)
    return page


@pytest.fixture
def page(opened_page, teacher):
    """A tab that shows the translation of the text."""
    with opened_page() as page:
        yield visit(page, teacher)


def set_source(page, text):
    page.fill("#source", text)
    page.locator("#translation:not([aria-busy]) p").first.wait_for()


def sentence(page, number):
    return page.locator("#translation .sentence").nth(number)


def state(page, number):
    """Return what is shown beside a sentence."""
    return page.locator("#translation .sentence + .state").nth(number)


def labels(page, number):
    return state(page, number).locator(".label")


def edit(page, number, text):
    sentence(page, number).click()
    page.fill("#edited", text)


def confirm(page, number, text):
    edit(page, number, text)
    with page.expect_response("**/review?*"):
        page.keyboard.press("Enter")
    expect(labels(page, number)).to_have_text(["confirmed"])


def hold_requests(page, route):
    """Keep the page's requests to a route from the server, and return a list that collects them."""
    held = []
    page.route(f"**/{route}?*", lambda request: held.append(request))
    return held


def release(page, held):
    while not held:
        page.evaluate("0")  # Playwright hands over requests only during a call.
    held.pop().continue_()


def drop_files(page, contents_by_name):
    script = """(files) => {
        const data = new DataTransfer();
        for (const [name, bytes] of files) data.items.add(new File([new Uint8Array(bytes)], name));
        return data;
    }"""
    files = [[name, list(content)] for name, content in contents_by_name.items()]
    page.dispatch_event("#source", "drop", {"dataTransfer": page.evaluate_handle(script, files)})


def records(journal_path):
    return [json.loads(line) for line in journal_path.read_text("utf-8").splitlines()]


def test_a_sentence_shows_its_own_state_and_what_it_has_taught(page):
    held = hold_requests(page, "teach")
    edit(page, 0, WITH_VALISE)
    expect(labels(page, 0)).to_have_text(["edited"])
    page.keyboard.press("Enter")
    expect(labels(page, 0)).to_have_text(["saving…"])
    release(page, held)
    expect(labels(page, 0)).to_have_text(["confirmed"])
    expect(state(page, 0)).to_contain_text("maleta is now valise")
    expect(sentence(page, 1)).to_have_text("Ana lost the valise.")


def test_a_failed_confirmation_shows_its_cause_on_the_screen(page):
    confirm(page, 0, WITH_VALISE)
    edit(page, 14, "Luis lost %s.")
    page.click("#confirm")
    expect(labels(page, 14)).to_have_text(["failed"])
    expect(state(page, 14)).to_contain_text("The placeholders differ")
    expect(state(page, 14)).to_be_in_viewport()
    expect(page.locator("#sentence-state .cause")).to_be_in_viewport()


def test_edits_outlast_a_click_elsewhere_escape_and_a_reload(page):
    confirm(page, 2, "Confirmed.")
    edit(page, 0, "Left by a click.")
    sentence(page, 1).click()
    alternative = page.locator("#alternatives button").nth(1)
    picked = alternative.text_content()
    alternative.click()
    page.keyboard.press("Escape")
    edit(page, 3, "Still open.")
    page.reload()
    expect(sentence(page, 0)).to_have_text("Left by a click.")
    expect(sentence(page, 1)).to_have_text(picked)
    expect(labels(page, 2)).to_have_text(["confirmed"])
    expect(page.locator("#edited")).to_have_value("Still open.")


def test_a_confirmation_that_finishes_late_leaves_the_next_edit_alone(page):
    held = hold_requests(page, "teach")
    edit(page, 0, WITH_VALISE)
    page.keyboard.press("Enter")
    edit(page, 1, "Ana has")
    with page.expect_response("**/review?*"):
        release(page, held)
    page.keyboard.type(" lost it.")
    expect(sentence(page, 1)).to_have_text("Ana has lost it.")


def test_a_confirmed_sentence_is_kept_and_marked_when_its_source_changes(page):
    confirm(page, 0, WITH_VALISE)
    set_source(page, TEXT.replace("blanca", "negra"))
    expect(sentence(page, 0)).to_have_text(WITH_VALISE)
    expect(labels(page, 0)).to_have_text(["confirmed", "source changed"])


def test_an_edit_is_set_aside_while_its_source_is_gone(page):
    edit(page, 0, WITH_VALISE)
    set_source(page, ANA)
    expect(page.locator("#set-aside .pair-target")).to_have_text([WITH_VALISE])
    set_source(page, TEXT)
    expect(sentence(page, 0)).to_have_text(WITH_VALISE)


def test_undo_takes_back_one_confirmation_at_a_time(page, journal_path):
    confirm(page, 0, WITH_VALISE)
    confirm(page, 0, WITH_TRUNK)
    page.click("#undo")
    expect(sentence(page, 0)).to_have_text(WITH_VALISE)
    assert records(journal_path) == [{"es": WAITER, "en": WITH_VALISE}]
    page.click("#undo")
    expect(sentence(page, 0)).to_have_text(WITH_SUITCASE)
    expect(sentence(page, 1)).to_have_text("Ana lost the suitcase.")
    assert records(journal_path) == []


def test_what_was_learnt_is_listed_and_can_be_forgotten(page):
    confirm(page, 0, WITH_VALISE)
    page.click("#learnt summary")
    expect(page.locator("#learnt-list p:not(:empty)")).to_have_text([WAITER, WITH_VALISE, "maleta is now valise"])
    page.click("#learnt-list button")
    expect(page.locator("#learnt-list li")).to_have_count(0)
    expect(sentence(page, 0)).to_have_text(WITH_SUITCASE)


def test_copy_has_the_open_edit_and_is_off_after_a_failure(page):
    edit(page, 0, WITH_VALISE)
    page.click("#copy")
    expect(page.locator("#status")).to_have_text("Copied.")
    assert page.evaluate("navigator.clipboard.readText()").startswith(f"{WITH_VALISE} Ana lost the suitcase.\n")
    page.fill("#source", "a" * 5001)
    expect(page.locator("#error")).to_contain_text("the limit is")
    expect(page.locator("#copy")).to_be_disabled()


def test_ctrl_z_brings_back_the_source_and_its_edits_after_a_swap(page):
    edit(page, 0, WITH_VALISE)
    page.click("#swap")
    expect(page.locator("#direction")).to_have_value("English → Spanish")
    page.keyboard.press("Control+Z")
    expect(page.locator("#source")).to_have_value(TEXT)
    expect(page.locator("#direction")).to_have_value("Spanish → English")
    expect(sentence(page, 0)).to_have_text(WITH_VALISE)


def test_the_page_outlives_a_restart_with_the_models_in_another_order(
    opened_page, running, spanish_english, english_spanish, tmp_path
):
    journal_path = tmp_path / "a.jsonl"
    with opened_page() as page:
        with running(spanish_english, english_spanish, "--learn", journal_path) as (_, client):
            visit(page, client)
            edit(page, 0, WITH_VALISE)
        page.keyboard.press("Enter")
        expect(state(page, 0)).to_contain_text("does not answer")
        page.fill("#source", f"{WAITER} Luis perdió la maleta.")
        expect(page.locator("#error")).to_contain_text("does not answer")

        flags = ("--learn", journal_path, "--port", client.base_url.port, "--api-key", "sesame")
        with running(english_spanish, spanish_english, *flags):
            expect(sentence(page, 1)).to_have_text("Luis lost the suitcase.")
            expect(page.locator("#error")).to_be_empty()
            page.click("#confirm")
            expect(state(page, 0)).to_contain_text("Type it into Key")
            page.fill("#key", "sesame")
            page.press("#edited", "Enter")
            expect(labels(page, 0)).to_have_text(["confirmed"])
            page.reload()
            expect(page.locator("#direction")).to_have_value("Spanish → English")
    assert journal_path.read_text("utf-8") == f'{{"es": "{WAITER}", "en": "{WITH_VALISE}"}}\n'


def test_each_of_several_dropped_files_is_translated_or_gets_a_remedy(page):
    subtitles = "1\r\n00:00:01,000 --> 00:00:02,000\r\n{}\r\n"
    files = {"a.docx": b"PK\x03\x04", "b.srt": subtitles.format(ANA).encode("cp1252"), "c.txt": ANA.encode()}
    with page.expect_download(lambda download: download.suggested_filename == "b.srt") as download:
        drop_files(page, files)
    assert download.value.path().read_bytes() == subtitles.format("Ana lost the suitcase.").encode()
    expect(page.locator("#files li").nth(0)).to_contain_text("Save it as plain text")
    expect(page.locator("#files li").nth(1)).to_contain_text("Windows-1252")
    expect(page.locator("#files a")).to_have_text(["b.srt", "c.txt"])


def test_a_paragraph_with_a_no_break_space_and_a_tab_has_sentences_to_click(page):
    set_source(page, f"La taza cuesta 10\xa0euros.\t{WAITER} {ANA}")
    expect(page.locator("#translation .sentence")).to_have_count(3)
    expect(page.get_by_text("Click a sentence")).to_be_visible()


def test_shift_enter_does_not_confirm_and_a_double_click_confirms_once(page):
    sent = []
    page.on("request", lambda request: sent.append(request.post_data_json) if "/teach" in request.url else None)
    edit(page, 0, WITH_VALISE)
    page.keyboard.press("Shift+Enter")
    expect(labels(page, 0)).to_have_text(["edited"])
    page.keyboard.press("Backspace")
    page.dblclick("#confirm")
    expect(labels(page, 0)).to_have_text(["confirmed"])
    assert [request["target"] for request in sent] == [WITH_VALISE]


def test_a_picked_alternative_keeps_its_marks(page):
    sentence(page, 14).click()
    page.locator("#alternatives button", has_text="zork").nth(1).click()
    expect(labels(page, 14)).to_have_text(["edited"])
    expect(sentence(page, 14).locator(".copied")).to_have_text("zork")
    expect(sentence(page, 14)).to_contain_class("doubtful")


def test_another_users_confirmation_does_not_change_what_is_open(page, opened_page, teacher):
    sentence(page, 0).click()
    with opened_page() as other_page:
        confirm(visit(other_page, teacher), 0, WITH_TRUNK)
    set_source(page, TEXT + " Hola.")
    expect(sentence(page, 1)).to_have_text("Ana lost the suitcase.")
    page.reload()
    expect(sentence(page, 1)).to_have_text("Ana lost the trunk.")
    expect(page.locator("#edited")).to_have_value(WITH_SUITCASE)
