"""Reading, translating and filling Fluent's files. fluent.runtime judges what is written."""

import pytest
from fluent.runtime import FluentBundle, FluentResource
from hypothesis import given
from hypothesis import strategies as st
from project_files import missing_in, pair_filler, translation_of

import giati
from giati.projects.files import format_of
from tests.giati.conftest import fake_translations, shout

SOURCE = "l10n/en/app.ftl"
TARGET = "l10n/ru/app.ftl"
EVERY_KIND = """\
### The file's comment

-brand = Notes
    .gender = neuter
-thing = paper note

# A message's comment
open = Open { -brand } at { DATETIME($day, month: "long") }
save =
    .label = Save it
    .accesskey = S
    .style = width: 20em
save-shortcut = S
again = { open }
long =
    First line
      second line

    { "*" } third line
files =
    { $n ->
        [one] A file
       *[other] { $n } files
    }
"""


def shown(text, name, language="ru", **arguments):
    """Return what a user sees for a message, or for an attribute such as "save.label"."""
    bundle = FluentBundle([language], use_isolating=False)
    bundle.add_resource(FluentResource(text))
    message_name, _, attribute = name.partition(".")
    message = bundle.get_message(message_name)
    result, errors = bundle.format_pattern(message.attributes[attribute] if attribute else message.value, arguments)
    assert errors == []
    return result


def translated(text, language="de", function=shout):
    return translation_of("app.ftl", text, language, lambda messages: fake_translations(messages, function))


@pytest.fixture
def filled(tmp_path, fill_with):
    return pair_filler(tmp_path, fill_with, SOURCE, TARGET)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_translating_changes_only_the_text(line_end):
    expected = EVERY_KIND
    for text in ("paper note", "Open", " at ", "Save it", "First", "second", "third", " line", "A file", "} files"):
        expected = expected.replace(text, text.upper())
    assert translated(EVERY_KIND.replace("\n", line_end)) == expected.replace("\n", line_end)


def test_a_translator_that_copies_changes_nothing():
    text = EVERY_KIND + "odd  =  You have {$n ->\n [one] a file\n*[other] {$n} files\n} left  \n"
    assert translated(text, "en", str) == text


def test_an_empty_file_gets_all_that_its_messages_need(tmp_path, fill_with):
    target = pair_filler(tmp_path, fill_with, SOURCE, "l10n/de/app.ftl")(EVERY_KIND, "")
    assert target == translated(EVERY_KIND).partition("\n\n")[2].replace("save-shortcut = S\n", "")
    assert missing_in(tmp_path) == []


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("# Mine\nb = Да", "a = OPEN\n# Mine\nb = Да\nc = SAVE\n"),
        ("# Licence\n", "# Licence\n\na = OPEN\nb = CLOSE\nc = SAVE\n"),
    ],
)
def test_drafts_follow_the_source_s_order_and_take_no_comment(filled, target, expected):
    assert filled("a = Open\nb = Close\nc = Save\n", target) == expected


@pytest.mark.parametrize(("count", "expected"), [(1, "A FILE"), (21, "21 FILES"), (3, "3 FILES")])
def test_a_singular_without_its_number_is_shown_only_for_one(filled, count, expected):
    assert shown(filled(EVERY_KIND, ""), "files", n=count) == expected


@pytest.mark.parametrize(
    ("selector", "keys", "language", "expected"),
    [
        ("$n", "[one] *[other]", "ru", "[one] [few] [many] *[other]"),
        ("$n", "[0] [1] *[other]", "de", "[0] [1] *[other]"),
        ("NUMBER($n)", "[one] *[many]", "ru", "[one] [few] *[many]"),
        ('NUMBER($n, type: "ordinal")', "[one] *[other]", "it", "[one] [many] *[other]"),
        ("$n", "[female] *[other]", "ru", "[female] *[other]"),
        ("PLATFORM()", "*[other]", "ru", "*[other]"),
    ],
)
def test_a_selector_gets_the_language_s_categories(selector, keys, language, expected):
    variants = "".join(f"    {key} {{ $n }} files\n" for key in keys.split())
    target = translated(f"a = {{ {selector} ->\n{variants}}}\n", language)
    assert [word for word in target.split() if word.endswith("]")] == expected.split()


def test_each_variant_is_translated_as_a_whole_sentence(filled):
    source = "a = You have { $n ->\n [0] no\n *[other] some\n} notes of { $g ->\n [f] hers\n *[m] his\n}\n"
    target = filled(source, "", lambda text: " ".join(reversed(text.split())))
    assert shown(target, "a", n=0, g="f") == "hers of notes no have You"


@given(st.lists(st.sampled_from([*'[*.{}"#\\ \né', "\n\n", "-> "]), max_size=6).map("".join), st.booleans())
def test_any_text_reads_back(start, on_next_line):
    source = "a =\n    Open\n" if on_next_line else "a = Open\n"
    text = start.replace(" \n", "\n").replace(" \n", "\n") + "x"
    assert shown(translated(source, function=lambda _: text), "a").split() == text.split()


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("a = { $n } files\n", "a = { $n ->\n [one] файл\n *[many] файлов\n}\n"),
        ("a = { $n ->\n [one] A file\n *[other] Files\n}\n", "a = Файлы: { $n }\n"),
        ("a = Open\n  .accesskey = O\n", "a = Да\n"),
        ("-a = Notes\n  .gender = neuter\n", "-a = { $case ->\n *[nom] Заметки\n [gen] Заметок\n}\n"),
        ("a = Open\n", 'a = { "" }\n'),
    ],
)
def test_a_person_s_message_of_another_structure_lacks_nothing(save_files, source, target):
    assert missing_in(save_files({SOURCE: source, TARGET: target})) == []


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("a = Да", "a = Да\n    .title = SAVE\nb = CLOSE\n"),
        ("a =\n  .title = Да\n", "a = OPEN\n  .title = Да\nb = CLOSE\n"),
    ],
)
def test_a_lacking_value_or_attribute_is_added(filled, target, expected):
    assert filled("a = Open\n    .title = Save\nb = Close\n", target) == expected


def test_no_draft_refers_to_a_message_that_is_not_there(filled):
    tangle = "{ $n ->\n [a] x\n [b] y\n *[c] z\n}" * 4
    source = f"a = {tangle}\nb = See {{ a }}\nc = See {{ b }}\nd = See {{ -elsewhere }}\n"
    assert filled(source, "") == "d = SEE { -elsewhere }\n"


def test_text_is_learnt_and_keys_are_not(filled, fill_with):
    filled(EVERY_KIND, "save =\n .label = Да\n .accesskey = Д\nfiles = { $n ->\n *[many] { $n } файлов\n}\n")
    assert set(fill_with.learnt["ru"]) == {("Save it", "Да"), ("{ $n } files", "{ $n } файлов")}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a = b\nc =\n\nd = e\n", ":2: .*to have a value"),
        ("a = b\nc = { $n ->\n [one] x\n}\n", ":4: .*default"),
        ("a = b\nc = d }\n", ":2: .*closing brace"),
        pytest.param("a = b\nc = " + "{" * 5000, ":2: .*nested", id="deep"),
        ("Hello\n<#if user>you</#if>\n", ":2: this is a FreeMarker template"),
    ],
)
def test_a_broken_file_gets_its_line_and_cause(text, message):
    with pytest.raises(giati.InputError, match="app.ftl" + message):
        translated(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("<p>Hello</p>\n", None), ("subject = Hello ${name}\n", None), ("price = Pay ${ $amount }\n", "fluent")],
)
def test_a_freemarker_template_is_not_fluent(save_files, text, expected):
    assert format_of(str(save_files({"a.ftl": text}) / "a.ftl"), None) == expected


def test_a_project_s_templates_do_not_stop_the_check(save_files):
    folder = save_files({SOURCE: "a = Open\n", TARGET: "", "mail.ftl": "<p>Hi</p>", "mail_ru.ftl": "<p>Да</p>"})
    assert missing_in(folder) == [(TARGET, "a")]
