"""Which of a source's plural forms each form of a translation renders."""

import json

import pytest
from project_files import pair_filler

from giati.catalogues.plurals import by_category, in_icu

FILES = {"zero": "No files", "one": "%d file", "other": "%d files"}


@pytest.mark.parametrize("language, source", [("lv", "other"), ("ar", "zero"), ("es", "zero")])
def test_the_form_for_zero_renders_the_plural_where_other_counts_take_it(language, source):
    assert by_category(FILES, language)["zero"] == source


def test_a_text_for_zero_does_not_serve_ten_although_the_plural_shows_no_number():
    assert by_category({"zero": "No files", "other": "Some files"}, "lv")["zero"] == "other"


def test_icu_keeps_a_text_for_zero_for_exactly_that_count():
    source = "{n, plural, zero {No files} one {# file} other {# files}}"
    assert in_icu(source, "lv") == "{n, plural, =0 {No files} one {# file} zero {# files} other {# files}}"


def test_fluent_keeps_a_text_for_zero_for_exactly_that_count(tmp_path, fill_with):
    source = "a =\n    { $n ->\n        [zero] No files\n       *[other] Some files\n    }\n"
    filled = pair_filler(tmp_path, fill_with, "en/app.ftl", "lv/app.ftl")(source, "")
    assert "[0] NO FILES" in filled
    assert "[zero] SOME FILES" in filled


@pytest.mark.parametrize("field", ["{count:L}", "{0:N0}", "{count:,}", "{count:.1f}", "{0,5:#,##0}"])
def test_a_plural_whose_placeholder_has_a_format_is_drafted(tmp_path, fill_with, field):
    source = {"n": {"one": f"Delete {field} file", "other": f"Delete {field} files"}}
    fill = pair_filler(tmp_path, fill_with, "locales/en.json", "locales/es.json")
    filled = fill(json.dumps(source), "{}", lambda text: text.replace("Delete", "Borrar"))
    assert json.loads(filled)["n"]["other"] == f"Borrar {field} files"


@pytest.mark.parametrize("code", ["body {color:red}", "p {margin:0}", "img {width:100%}", "if (a) {b = {c};}"])
def test_a_block_of_code_is_not_taken_for_a_placeholder(tmp_path, fill_with, code):
    fill = pair_filler(tmp_path, fill_with, "locales/en.json", "locales/es.json")
    assert json.loads(fill(json.dumps({"a": code, "b": "Open"}), "{}")) == {"b": "OPEN"}
