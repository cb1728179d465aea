"""Reading and comparing the names of languages, and finding them in paths."""

import pytest

from giati.text.languages import language_tag, same_variety
from giati.text.locale_paths import languages_in_project_path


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


@pytest.mark.parametrize(
    "wanted, stated, will_do",
    [
        pytest.param("pt-PT", "pt", True, id="no region does for any"),
        pytest.param("pt-PT", "pt-BR", False, id="another region"),
        pytest.param("zh-TW", "zh", False, id="another script"),
    ],
)
def test_whether_one_variety_does_for_another(wanted, stated, will_do):
    assert same_variety(wanted, stated) == will_do


@pytest.mark.parametrize("path", ["res/values-pt-rBR/strings", "pt_BR/LC_MESSAGES/app", "lib/app_pt_BR"])
def test_the_language_in_a_projects_path(path):
    assert [mark.language for mark in languages_in_project_path(path) if mark.sure] == ["pt-BR"]
