"""How well one language fits another."""

import pytest

from giati.locales.matching import Fit, best_matches, can_stand_for, match, same_variety, wider_tags


@pytest.mark.parametrize(
    "first, second, fit",
    [
        ("de", "fr", Fit.NONE),
        ("nb", "nn", Fit.NONE),
        ("zh-CN", "zh-TW", Fit.OTHER_SCRIPT),
        ("zh", "zh-TW", Fit.OTHER_SCRIPT),
        ("sr", "sr@latin", Fit.OTHER_SCRIPT),
        ("pt-BR", "pt-PT", Fit.OTHER_REGION),
        ("zh-HK", "zh-TW", Fit.OTHER_REGION),
        ("pt", "pt-BR", Fit.RELATED),
        ("zh-Hant", "zh_TW", Fit.RELATED),
        ("ca", "ca@valencia", Fit.RELATED),
        ("no", "nb_NO", Fit.RELATED),
        ("pt_br", "pt-BR", Fit.SAME),
        ("no", "nb", Fit.SAME),
        ("tl", "fil", Fit.SAME),
        ("in", "id", Fit.SAME),
        ("zh", "zh-Hans", Fit.SAME),
        ("ca@valencia", "ca-valencia", Fit.SAME),
        ("German", "de", Fit.SAME),
    ],
)
def test_the_fit_is_the_same_both_ways(first, second, fit):
    assert match(first, second) == fit
    assert match(second, first) == fit


@pytest.mark.parametrize(
    "wanted, candidates, matches",
    [
        ("pt", "pt-BR pt de", "pt"),
        ("pt", "pt-BR pt-PT de", "pt-BR pt-PT"),
        ("pt-BR", "pt pt-PT", "pt"),
        ("pt-BR", "pt-PT", ""),
        ("no", "nb nn", "nb"),
        ("no", "nb no", "no"),
        ("zh", "zh-CN zh-TW", "zh-CN"),
        ("zh", "en zh-TW", "zh-TW"),
        ("zh-TW", "zh zh-CN", ""),
        ("de", "", ""),
    ],
)
def test_the_closest_candidates_are_chosen(wanted, candidates, matches):
    assert best_matches(wanted, candidates.split()) == matches.split()


@pytest.mark.parametrize(
    "tag, wider", [("zh-Hant-TW", ["zh-Hant", "zh"]), ("ca_ES@valencia", ["ca-ES", "ca"]), ("de", [])]
)
def test_wider_tags(tag, wider):
    assert wider_tags(tag) == wider


@pytest.mark.parametrize(
    "wanted, stated, fits",
    [
        ("zh_CN", "zh_TW", False),
        ("zh_CN", "zh-Hans", True),
        ("zh-Hant", "zh_TW", True),
        ("zh_TW", "zh", False),
        ("pt_BR", "pt_PT", False),
        ("pt-PT", "pt-BR", False),
        ("pt-PT", "pt", True),
        ("sr", "sr@latin", False),
        ("de", "de_DE", True),
        ("de", "de_AT", False),
        ("es-MX", "es", True),
        ("no", "nb", True),
        ("bzd", "bzd", True),
    ],
)
def test_whether_one_variety_does_for_another(wanted, stated, fits):
    assert same_variety(wanted, stated) == fits


@pytest.mark.parametrize(
    "first, second, is_readable",
    [("pt-PT", "pt-BR", True), ("sr", "sr-Latn", True), ("sr-Cyrl", "sr-Latn", False), ("zh", "zh-Hant", False)],
)
def test_whether_the_readers_of_one_can_read_the_other(first, second, is_readable):
    assert can_stand_for(first, second) == is_readable
