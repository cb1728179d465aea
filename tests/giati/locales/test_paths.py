"""Finding the languages that a path names."""

import pytest

from giati.locales.paths import languages_in_path


def sure_readings(path, expected=()):
    return [reading for reading in languages_in_path(path, expected) if reading.sure]


@pytest.mark.parametrize(
    "marked_path, language, default",
    [
        ("<de>.json", "de", ""),
        ("app-<de>.json", "de", "app.json"),
        ("lib/app_<pt_BR>.arb", "pt-BR", "lib/app.arb"),
        ("app_<pt_br>.arb", "pt-BR", "app.arb"),
        ("messages.<fr>.xlf", "fr", "messages.xlf"),
        ("messages_<fr>.properties", "fr", "messages.properties"),
        ("<de>/app.json", "de", ""),
        ("res/values-<pt-rBR>/strings.xml", "pt-BR", "res/values/strings.xml"),
        ("values-<pt-rBR>-night/strings.xml", "pt-BR", "values-night/strings.xml"),
        ("values-mcc310-<in-rID>/strings.xml", "id-ID", "values-mcc310/strings.xml"),
        ("values-<iw>/strings.xml", "he", "values/strings.xml"),
        ("values-<b+sr+Latn>/strings.xml", "sr-Latn", "values/strings.xml"),
        ("values-<b+es+419>/strings.xml", "es-419", "values/strings.xml"),
        ("<pt-PT>.lproj/x.strings", "pt-PT", "Base.lproj/x.strings"),
        ("<French>.lproj/x.strings", "fr", "Base.lproj/x.strings"),
        ("Resources.<zh-Hans>.resx", "zh-Hans", "Resources.resx"),
        ("config/locales/devise.<en>.yml", "en", "config/locales/devise.yml"),
        ("messages+intl-icu.<fr>.yaml", "fr", "messages+intl-icu.yaml"),
        ("<ca@valencia>/LC_MESSAGES/a.po", "ca@valencia", ""),
        ("<pt_BR>/LC_MESSAGES/app.po", "pt-BR", ""),
        ("po/<sr@latin>.po", "sr-Latn", ""),
        ("_locales/<zh_CN>/messages.json", "zh-CN", ""),
        ("locales/<oc>.json", "oc", ""),
        ("locale/<de_DE.UTF-8>/a.po", "de-DE", ""),
        ("<frFR>.json", "fr-FR", ""),
        ("Strings<FR>.json", "fr", "Strings.json"),
        ("train.<de>", "de", "train"),
        ("train.<lug>", "lg", "train"),
        ("train.<en_XX>", "en-XX", "train"),
        ("Books.en-bzd.<bzd>", "bzd", "Books.en-bzd"),
        ("values-<pt-br>/strings.xml", "pt-BR", "values/strings.xml"),
        ("app_<de>.ts", "de", "app.ts"),
        ("locale/<es>/LC_MESSAGES/guide/user-id.po", "es", ""),
        ("src/it/res/values-<fr>/id.xml", "fr", "src/it/res/values/id.xml"),
    ],
)
def test_the_one_sure_reading(marked_path, language, default):
    before, written, after = marked_path.replace(">", "<").split("<")
    assert sure_readings(before + written + after) == [(language, written, before, after, default, True)]


@pytest.mark.parametrize(
    "path, language",
    [("how_to.md", "to"), ("README.jp.md", "ja"), ("French/a.txt", "fr"), ("a.spa.srt", "es"), ("de-app.json", "de")],
)
def test_what_may_be_a_word_is_a_guess(path, language):
    assert [(reading.language, reading.sure) for reading in languages_in_path(path)] == [(language, False)]


@pytest.mark.parametrize(
    "path", ["", "values/strings.xml", "values-night/a.xml", "Base.lproj/a.strings", "app.arb", "a.ts", "train.src"]
)
def test_a_path_without_a_language(path):
    assert languages_in_path(path) == []


def test_every_reading_is_given_from_left_to_right():
    readings = languages_in_path("locale/es/LC_MESSAGES/guide/user-id.po")
    assert [reading.language for reading in readings] == ["es", "id"]


def test_an_expected_code_is_sure():
    assert [reading.language for reading in sure_readings("app_bzd.json", ["bzd"])] == ["bzd"]
