"""Markdown comes back with only its text changed."""

import pytest
from document_samples import MARKDOWN
from hypothesis import given
from scripted_translator import AWKWARD_TEXTS, page_text, translate_prose, with_capitals, with_replacements

from giati.documents.code import CODE


def test_only_the_text_is_translated():
    passages = ["A heading", "Run", "and *see", "the **page", ", or", "and [", ", with", "A long task that", "runs on"]
    passages += ["and ends", "One", "Two", "a \\| b", " d |", "In a", "block", "A long note"]
    expected = with_replacements(with_capitals(MARKDOWN, passages), {"[another],": "[ANOTHER][another],"})
    assert translate_prose("markdown", MARKDOWN).text == expected


@pytest.mark.parametrize(
    "text, tags",
    [("Word\n", ["p"]), ("# Word\n", ["h1"]), ("| Word |\n|---|\n", ["table", "thead", "tr", "th", "tbody"])],
)
@given(AWKWARD_TEXTS.filter(bool))
def test_a_translation_stays_text(text, tags, answer):
    translation = translate_prose("markdown", text, lambda sentence: answer).text
    page = pytest.importorskip("mistune").html(translation)
    assert page_text(pytest.importorskip("html5lib"), page, tags) == answer


@pytest.mark.parametrize(
    "template",
    [
        "<Map items={[1, 2]}>TEXT</Map>",
        "<Map onPick={(a) => a > 1 && pick(`*${a}*`)} {...rest}>TEXT</Map>",
        '<Map.Pin style={{ color: "red" }}>TEXT</Map.Pin>',
        '<my-map :items="[1, 2]" @pick="go" #pin>TEXT</my-map>',
        "<>TEXT</>",
        "TEXT <Pin at={[1, 2]} />",
        "<Map items={[1, 2]}>\nTEXT\n</Map>",
        '<Map\n  items={[\n    1,\n\n    2]}\n  title="a map"\n>\n  TEXT\n</Map>',
        "<div onClick={() => go(a > b)}>\nTEXT\n</div>",
        "TEXT {/* a *note* */} {items[0]}",
    ],
)
def test_jsx_stays_as_it_is(template):
    result = translate_prose("markdown", template.replace("TEXT", "The boy saw it."))
    assert result.text == template.replace("TEXT", "THE BOY SAW IT.")


@pytest.mark.parametrize("text", ["{{% note %}}A note.{{% /note %}}", "{{< note >}}A note.{{< /note >}}", "^[A note.]"])
def test_a_shortcode_or_an_inline_footnote_keeps_its_text(text):
    result = translate_prose("markdown", f"See it.{text}")
    assert result.sources == ["See it.", "A note."]
    assert result.text == "SEE IT." + text.replace("A note", "A NOTE")


def test_a_paragraph_with_a_torn_component_is_skipped():
    result = translate_prose("markdown", "See <Map items={[1, 2]> the car.")
    assert [skip.reason for skip in result.report.skips] == [CODE]


def test_a_word_with_a_reading_aid_is_translated_whole():
    text = "A suit<wbr>case and a <ruby>bag<rt>bag</rt></ruby> fell."
    assert translate_prose("markdown", text).text == "A SUITCASE AND A BAG FELL."
