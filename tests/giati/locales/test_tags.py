"""Reading the names of languages."""

import pytest

from giati.locales.tags import language_tag, variety


@pytest.mark.parametrize(
    "names, tag",
    [
        ("en eng English ENGLISH", "en"),
        ("de deu ger Deutsch", "de"),
        ("pt_br pt-BR pt_BR.UTF-8", "pt-BR"),
        ("Bambara bam", "bm"),
    ],
)
def test_languages_as_people_write_them(names, tag):
    assert set(map(language_tag, names.split())) == {tag}


@pytest.mark.parametrize("name, tag", [("ca@valencia", "ca@valencia"), ("sr@latin", "sr-Latn"), ("pt_br", "pt-BR")])
def test_a_variety_keeps_a_modifier_that_is_no_script(name, tag):
    assert variety(name) == tag
