"""The requests that real clients of LibreTranslate send, and what they need of the answers."""

import re

import pytest

import giati

pytest.importorskip("fastapi")

from giati.decoding.serving import limits  # noqa: E402

SPANISH_TO_ENGLISH = {"source": "es", "target": "en"}
WAITER_IN_ENGLISH = "The waiter bought a white suitcase."
ANA = "Ana perdió la maleta."
ANA_IN_ENGLISH = "Ana lost the suitcase."


def copy_with_languages(path, folder, source, target):
    """Save a copy of a model that claims other languages, and return its path."""
    new_path = folder / f"{source}-{target}"
    giati.Model(giati.load(path)._contents.but(languages=(source, target))).save(new_path)
    return new_path


@pytest.fixture(scope="module")
def client(running, spanish_english, english_spanish, tmp_path_factory):
    """A client of a server whose models have regions and scripts in their language tags."""
    folder = tmp_path_factory.mktemp("codes")
    paths = [
        copy_with_languages(spanish_english, folder, "es-MX", "en"),
        copy_with_languages(english_spanish, folder, "en", "zh-Hans"),
        copy_with_languages(english_spanish, folder, "no", "pt-BR"),
    ]
    with running(*paths, "--allow-origin", "https://app.example") as (_, client):
        yield client


def translate(client, q, **fields):
    response = client.post("/translate", json={"q": q, **SPANISH_TO_ENGLISH, **fields})
    return response.raise_for_status().json()["translatedText"]


def test_weblates_placeholders_are_kept_in_their_order(client):
    assert translate(client, "[X0X] compró la maleta blanca.") == "[X0X] bought the white suitcase."
    translation = translate(client, "Ana perdió la llave [X20X] de [X28X].")
    assert translation.index("[X20X]") < translation.index("[X28X]")


WEBLATE_PROBE = {"q": "test", "source": "en", "target": "de", "api_key": ""}


def test_weblates_probe_is_echoed_though_no_model_has_its_languages(client):
    assert translate(client, **WEBLATE_PROBE) == "test"
    assert translate(client, **WEBLATE_PROBE | {"q": ["test"]}) == ["test"]
    assert client.post("/translate", data=WEBLATE_PROBE).json() == {"translatedText": "test"}


@pytest.mark.parametrize("change", [{"q": "a test"}, {"target": "fr"}], ids=["other text", "other language"])
def test_only_the_very_probe_is_echoed(client, change):
    assert client.post("/translate", json=WEBLATE_PROBE | change).status_code == 400


def test_bare_codes_are_listed_beside_the_full_tags(client):
    targets = {language["code"]: language["targets"] for language in client.get("/languages").json()}
    assert targets["es"] == ["en"]
    assert targets["es-MX"] == ["en"]
    assert targets["en"] == ["zh-Hans", "zh"]
    assert targets["nb"] == ["pt-BR", "pt"]


@pytest.mark.parametrize(
    ("source", "target", "status"),
    [("en", "zh", 200), ("en", "zh-Hant", 400), ("en", "zt", 400), ("en", "zh_TW", 400), ("nb", "pb", 200)],
)
def test_synonyms_are_understood_and_scripts_are_told_apart(client, source, target, status):
    assert client.post("/translate", json={"q": "a", "source": source, "target": target}).status_code == status


def test_discourse_and_mastodon_get_posts_in_the_target_language_back_as_they_are(running, spanish_english):
    english_post = f"<p>{WAITER_IN_ENGLISH}</p>"
    with running(spanish_english) as (_, client):

        def detect(text):
            return client.post("/detect", data={"q": text, "api_key": ""}).json()[0]["language"]

        assert detect(english_post) == "en"
        assert detect(ANA) == "es"
        posts = [english_post, f"<p>{ANA}</p>"]
        request = {"q": posts, "source": "auto", "target": "en", "format": "html", "api_key": None}
        response = client.post("/translate", json=request).json()
        assert response["translatedText"] == [english_post, f"<p>{ANA_IN_ENGLISH}</p>"]
        assert [guess["language"] for guess in response["detectedLanguage"]] == ["en", "es"]


def test_subtitle_edit_gets_a_sentence_translated_across_its_line_break(client):
    translation = translate(client, "El camarero compró una maleta<br />blanca.")
    assert translation.count("<br />") == 1
    assert translation.replace("<br />", " ") == WAITER_IN_ENGLISH


def test_subtitle_edit_gets_a_sentence_translated_across_italic_lines(client):
    translation = translate(client, "<i>El camarero compró una maleta</i><br /><i>blanca.</i>")
    without_tags = re.sub("(<[^>]*>| )+", " ", translation)
    assert without_tags.replace(" .", ".").strip() == WAITER_IN_ENGLISH


def test_subtitle_edit_gets_two_speakers_translated_apart(client):
    assert translate(client, f"- {ANA}<br />- {ANA}") == f"- {ANA_IN_ENGLISH}<br />- {ANA_IN_ENGLISH}"


def test_gnome_dialect_finds_the_title_that_it_asks_for(client):
    assert client.get("/spec").json()["info"]["title"] == "LibreTranslate"
    assert client.get("/openapi.json").json()["info"]["title"] == "giati"


def test_a_front_end_is_told_what_the_server_offers(client):
    settings = client.get("/frontend/settings").json()
    assert settings["charLimit"] == limits.MAX_LINE_LENGTH
    assert settings["apiKeys"] is False
    assert settings["suggestions"] is False
    assert client.post("/suggest", data={"q": ANA, "s": ANA_IN_ENGLISH, **SPANISH_TO_ENGLISH}).status_code == 403


@pytest.mark.parametrize(
    ("origin", "allowed_origin"),
    [("https://app.example", "https://app.example"), ("https://other.example", None)],
    ids=["allowed", "other"],
)
def test_only_the_allowed_origin_may_read(client, origin, allowed_origin):
    preflight_headers = {
        "Origin": origin,
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "content-type",
    }
    preflight = client.options("/translate", headers=preflight_headers)
    assert preflight.headers.get("access-control-allow-origin") == allowed_origin
    response = client.get("/languages", headers={"Origin": origin})
    assert response.headers.get("access-control-allow-origin") == allowed_origin
