"""Filling Xcode's string catalogues, and learning from them. Python's own JSON reader judges what is written."""

import json

import pytest

import giati
from giati.catalogues.formats import xcstrings


def unit(value, state="translated"):
    return {"stringUnit": {"state": state, "value": value}}


def draft(value):
    return unit(value, "needs_review")


def plural(**forms):
    return {"variations": {"plural": forms}}


def with_variable(text, **forms):
    return {**text, "substitutions": {"n": {"argNum": 2, "formatSpecifier": "lld", **plural(**forms)}}}


def as_xcode_saves(strings):
    catalogue = {"sourceLanguage": "en", "strings": strings, "version": "1.0"}
    return json.dumps(catalogue, indent=2, separators=(",", " : "), sort_keys=True, ensure_ascii=False)


def save(path, language, **localisations):
    """Write a catalogue whose entry "key" has these localisations, and in which another entry has the `language`."""
    strings = {"Done": {"localizations": {language: unit("Fertig")}}, "key": {"localizations": localisations}}
    path.parent.mkdir(exist_ok=True)
    path.write_text(as_xcode_saves(strings), "utf-8")


def localisations_in(path):
    return json.loads(path.read_text("utf-8"))["strings"]["key"]["localizations"]


NOTES = plural(zero=unit("No notes"), one=unit("%lld note"), other=unit("%lld notes"))
PHRASES = {"stringSet": {"state": "translated", "values": ["Open ${applicationName}"]}}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "Localizable.xcstrings"


@pytest.mark.parametrize(
    "language, source, expected",
    [
        ("de", unit("Open the note", "new"), draft("OPEN THE NOTE")),
        ("ja", NOTES, plural(zero=draft("NO NOTES"), other=draft("%lld NOTES"))),
        (
            "cs",
            with_variable(unit("%@ has %#@n@"), one=unit("%arg note"), other=unit("%arg notes")),
            with_variable(
                draft("%@ HAS %#@n@"), one=draft("%arg NOTE"), few=draft("%arg NOTES"), other=draft("%arg NOTES")
            ),
        ),
        (
            "de",
            {"variations": {"device": {"mac": unit("Click here"), "other": unit("Tap here")}}},
            {"variations": {"device": {"mac": draft("CLICK HERE"), "other": draft("TAP HERE")}}},
        ),
    ],
)
def test_a_draft_has_the_source_s_variants_and_the_language_s_plurals(fill_with, path, language, source, expected):
    save(path, language, en=source)
    fill_with(path.parent)
    assert localisations_in(path) == {"en": source, language: expected}
    assert path.read_text("utf-8") == as_xcode_saves(json.loads(path.read_text("utf-8"))["strings"])
    assert not giati.fill(path.parent, check=True).missing


@pytest.mark.parametrize(
    "language, translation",
    [
        pytest.param("ja", plural(other=unit("%lld 件")), id="a language with one form"),
        pytest.param("es", plural(one=unit("%lld nota"), other=unit("%lld notas")), id="no zero, and no many"),
        pytest.param("de", plural(one=unit("a"), few=unit("", "new"), other=unit("b")), id="an unused form is empty"),
        pytest.param("tr", unit("%lld not"), id="one text for every count"),
    ],
)
def test_a_translation_with_a_text_for_every_count_is_complete(path, language, translation):
    save(path, language, en=NOTES, **{language: translation})
    assert not giati.fill(path.parent, check=True).missing


def test_a_person_s_form_keeps_its_bytes_when_the_draft_beside_it_is_made_again(fill_with, path):
    save(path, "cs", en=NOTES, cs=plural(one=unit("poznámka"), other=draft("staré")))
    path.write_text(path.read_text("utf-8").replace("á", "\\u00E1"), "utf-8")
    fill_with(path.parent, fuzzy=True)
    assert localisations_in(path)["cs"] == plural(
        one=unit("poznámka"), few=draft("%lld NOTES"), other=draft("%lld NOTES")
    )
    assert "pozn\\u00E1mka" in path.read_text("utf-8")


def test_a_copy_of_the_source_in_the_state_new_is_replaced(fill_with, path):
    save(path, "ja", en=NOTES, ja=unit("%lld notes", "new"))
    fill_with(path.parent)
    assert localisations_in(path)["ja"] == plural(zero=draft("NO NOTES"), other=draft("%lld NOTES"))


@pytest.mark.parametrize(
    "localisations, reason",
    [
        ({"en": unit("%lld notes"), "de": plural(one=unit("a"), other=unit("", "new"))}, "other variants"),
        ({"en": unit("%lld notes"), "de": plural(one=unit("a"))}, "other variants"),
        ({"en": PHRASES}, "spoken phrases"),
    ],
)
def test_what_cannot_be_drafted_safely_is_listed(fill_with, path, localisations, reason):
    save(path, "de", **localisations)
    (missing,) = fill_with(path.parent).missing
    assert reason in missing.reason
    assert localisations_in(path) == localisations


def test_every_language_is_filled_in_a_file_on_one_line(fill_with, path):
    strings = {"Done": {"localizations": {"fr": unit("Fini"), "pt-BR": unit("Feito")}}, "Open \ud83d": {}}
    path.write_text(json.dumps({"sourceLanguage": "en", "strings": strings}))
    fill_with(path.parent)
    written = json.loads(path.read_text("utf-8"))["strings"]["Open \ud83d"]
    assert written == {"localizations": {"fr": draft("OPEN \ud83d"), "pt-BR": draft("OPEN \ud83d")}}
    assert "\n" not in path.read_text("utf-8")


def test_the_folder_s_name_is_not_taken_for_the_file_s_language(tmp_path):
    save(tmp_path / "mul.lproj" / "Main.xcstrings", "de")
    save(tmp_path / "fr.lproj" / "Main.xcstrings", "en")
    assert list(giati.fill(tmp_path, check=True).languages) == ["de"]


def test_a_file_is_not_parsed_again_for_each_language(path, monkeypatch):
    parse = xcstrings.parse_catalogue
    parsed_names = []

    def counted(text, name):
        parsed_names.append(name)
        return parse(text, name)

    monkeypatch.setattr(xcstrings, "parse_catalogue", counted)
    languages = ["de", "fr", "it", "ja", "ko", "nl", "pl", "sv"]
    save(path, "de", **dict.fromkeys(languages, unit("text")))
    assert list(giati.fill(path.parent, check=True).languages) == languages
    assert len(parsed_names) <= 2


@pytest.mark.parametrize(
    "source_lang, target_lang, expected",
    [
        ("en", "cs", [("%lld note", "jedna"), ("%lld notes", "dvě")]),
        ("cs", "en", [("jedna", "%lld note")]),
        ("cs", "de", [("jedna", "eine")]),
    ],
)
def test_only_finished_forms_are_learnt(path, source_lang, target_lang, expected):
    source = plural(one=unit("%lld note", "new"), other=unit("%lld notes"))
    czech = plural(one=unit("jedna"), few=unit("dvě"), other=draft("pět"))
    save(path, "fr", en=source, cs=czech, de=plural(one=unit("eine"), other=unit("viele")))
    corpus = giati.read_corpus(bitext=path, source_lang=source_lang, target_lang=target_lang)
    assert sorted(pair[:2] for pair in corpus) == expected


@pytest.mark.parametrize(
    "text, message",
    [
        ('[{"sourceLanguage": "en"}]', ':1: a string catalogue has a "sourceLanguage"'),
        ('{"sourceLanguage": "en", "strings": {\n"a": {"localizations": []}}}', ":2: the entry is not"),
        ('{"sourceLanguage": "en", "strings": {\n"a": ' + '{"b": ' * 100 + "1" + "}" * 102, ":2: the entry is not"),
    ],
    ids=["an array", "no object of languages", "too deep"],
)
def test_a_broken_file_gets_its_line_and_cause(path, text, message):
    path.write_text(text)
    with pytest.raises(giati.InputError, match=message):
        giati.fill(path.parent, check=True)
