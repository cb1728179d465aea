"""The protocol of LibreTranslate: its options, its forms of request and its errors."""

import pytest

import giati

pytest.importorskip("fastapi")

from giati.decoding.serving import limits  # noqa: E402

SENTENCE = "¿Dónde llevó Elena nuestra botella verde?"
REQUEST = {"q": SENTENCE, "source": "es", "target": "en"}


@pytest.fixture
def ask(two_way_client):
    """Sends `REQUEST` with some fields changed, and gives the response."""
    return lambda **fields: two_way_client.post("/translate", json=REQUEST | fields).raise_for_status().json()


@pytest.fixture(scope="module")
def three_best(spanish_english):
    return [translation.text for translation in giati.load(spanish_english).nbest(SENTENCE, 3)]


def test_the_python_client_of_libretranslate_works(two_way_client, spanish_english, english_spanish, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    api = pytest.importorskip("libretranslatepy").LibreTranslateAPI(str(two_way_client.base_url), api_key="any")
    assert api.languages() == [
        {"code": "es", "name": "Spanish", "targets": ["en"]},
        {"code": "en", "name": "English", "targets": ["es"]},
    ]
    english = giati.load(spanish_english).translate(SENTENCE).text
    spanish = giati.load(english_spanish).translate(english).text
    assert spanish != english
    assert api.translate(SENTENCE, "es", "en") == english
    assert api.translate(SENTENCE, "auto", "en-GB") == english
    assert api.translate(english, "en", "es") == spanish
    assert api.detect(SENTENCE)[0]["language"] == "es"
    assert api.detect(english)[0]["language"] == "en"


def test_a_request_of_giatis_own_goes_to_the_first_model(two_way_client, spanish_english):
    response = two_way_client.post("/translate", json={"text": SENTENCE}).raise_for_status().json()
    assert response["text"] == giati.load(spanish_english).translate(SENTENCE).text


def test_a_text_gets_the_best_translation(ask, three_best):
    assert ask()["translatedText"] == three_best[0]


def test_alternatives_are_the_next_best_translations(ask, three_best):
    best, second, third = three_best
    response = ask(alternatives=2)
    assert response["translatedText"] == best
    assert response["alternatives"] == [second, third]


def test_a_list_of_texts_gets_a_list_in_each_field(ask, three_best):
    response = ask(q=[SENTENCE, ""], source="auto", alternatives="1", format=None)
    _, unmet_of_empty_text = response.pop("unmet", [[], []])
    assert unmet_of_empty_text == []
    assert response == {
        "translatedText": [three_best[0], ""],
        "detectedLanguage": [{"confidence": 100, "language": "es"}] * 2,
        "alternatives": [[three_best[1]], []],
    }


def test_html_keeps_its_attributes_and_code(ask, three_best):
    page = '<p title="la silla">{}</p><code>la silla</code>'
    assert ask(q=page.format(SENTENCE), format="html")["translatedText"] == page.format(three_best[0])


def test_a_served_language_is_translated_into_itself_as_it_is(ask):
    assert ask(target="es") == {"translatedText": SENTENCE}


@pytest.mark.parametrize(
    "options",
    [{"data": REQUEST}, {"params": REQUEST}, {"files": {name: (None, value) for name, value in REQUEST.items()}}],
    ids=["URL-encoded form", "address", "multipart form"],
)
def test_every_form_of_request_gets_the_answer_that_json_does(two_way_client, ask, options):
    assert two_way_client.post("/translate", **options).json() == ask()


BAD_FIELDS = {
    "empty text": ({"q": ""}, 400, "missing q"),
    "no target": ({"target": None}, 400, "missing target"),
    "no such model": ({"target": "fr"}, 400, "not supported"),
    "unknown format": ({"format": "pdf"}, 400, "format"),
    "alternatives not a number": ({"alternatives": "many"}, 400, "alternatives"),
    "text not a string": ({"q": [1]}, 400, "q"),
    "zero byte": ({"q": "a\0"}, 400, "zero byte"),
    "many texts": ({"q": ["a"] * (limits.MAX_LINES + 1)}, 413, "limit"),
    "long passage of HTML": ({"q": "a" * (limits.MAX_LINE_LENGTH + 1), "format": "html"}, 413, "limit"),
}


@pytest.mark.parametrize(("fields", "status", "cause"), BAD_FIELDS.values(), ids=BAD_FIELDS)
def test_a_bad_request_is_told_why(two_way_client, fields, status, cause):
    response = two_way_client.post("/translate", json=REQUEST | fields)
    assert response.status_code == status
    assert list(response.json()) == ["error"]
    assert cause in response.text
