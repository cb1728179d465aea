"""Reading, translating and filling YAML. ruamel.yaml judges what is written."""

import time

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from project_files import missing_in, pair_filler, translation_of, write_files
from ruamel.yaml import YAML

import giati
from giati.catalogues.formats.yaml import YamlCatalogue
from giati.catalogues.translating import open_catalogue
from giati.documents.units import REFERENCE, STORED, FileText, edited
from tests.giati.conftest import fake_translations, shout

SOURCE = "config/locales/en.yml"
TARGET = "config/locales/de.yml"
EVERY_STYLE = """\
# A comment
---
en:
  plain: Open it   # beside
  single: 'It''s open'
  double: "Open\\u00e9 😀 it"
  tagged: !!str &name Open it
  again: *name
  literal: |  # header
    Open it
      and more

  folded: >-
    Open it
    now

    and later
  flow: {a: Open it, b: [Open it, "Close it"]}
  list:
  - Open it
  -
  - id: first
    title: Open it
"""


def load(text):
    """Read a file as YAML 1.1, in which `no` and `yes` are booleans, as they are to Ruby."""
    reader = YAML(typ="safe", pure=True)
    reader.version = (1, 1)
    return reader.load(text.lstrip("\ufeff"))


def catalogue_of(text, name=SOURCE):
    return open_catalogue(YamlCatalogue, FileText(name, text))


def translated(text, language="de", function=shout, name=SOURCE):
    return translation_of(name, text, language, lambda messages: fake_translations(messages, function))


@pytest.fixture
def filled(tmp_path, fill_with):
    return pair_filler(tmp_path, fill_with, SOURCE, TARGET)


@pytest.fixture
def filled_symfony(tmp_path, fill_with):
    return pair_filler(tmp_path, fill_with, "translations/messages.en.yaml", "translations/messages.ru.yaml")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_translating_changes_only_the_texts_and_the_root(line_end):
    expected = EVERY_STYLE.replace("Open it", "OPEN IT").replace("Close it", "CLOSE IT").replace("en:\n", "de:\n")
    expected = expected.replace("s open", "s OPEN").replace("Open\\u00e9 😀 it", "OPENÉ 😀 IT")
    expected = expected.replace("and more", "AND MORE").replace("\n    now", " NOW").replace("and later", "AND LATER")
    assert translated(EVERY_STYLE.replace("\n", line_end)) == expected.replace("\n", line_end)


def test_a_translator_that_copies_changes_nothing():
    assert translated(EVERY_STYLE, "en", str) == EVERY_STYLE


def test_the_parser_in_python_gives_the_same_result(monkeypatch):
    expected = translated(EVERY_STYLE)
    monkeypatch.delattr(yaml, "CBaseLoader", raising=False)
    assert translated(EVERY_STYLE) == expected


def test_an_empty_file_gets_all_that_the_source_has(filled, tmp_path):
    assert load(filled(EVERY_STYLE, "")) == load(translated(EVERY_STYLE))
    assert missing_in(tmp_path) == []


@pytest.mark.parametrize(
    "target", ["de:", "de: {}\n", "de: ~ # none\n", "# none\n", "---\n", "{de: {}}", "de:\n  a:\n"]
)
def test_missing_parents_are_made(filled, target):
    assert load(filled("en:\n  a:\n    b: Open\n", target)) == {"de": {"a": {"b": "OPEN"}}}


def test_drafts_follow_the_source_s_order_and_the_file_s_indentation(filled):
    source = "en:\n  a: Open\n  b:\n    c: Close\n    d: Save\n  e:\n    f: Print\n"
    target = "de:\n    # About b\n    b:\n        c: Zu  # short"
    expected = (
        "de:\n    a: OPEN\n    # About b\n    b:\n        c: Zu  # short\n        d: SAVE\n    e:\n        f: PRINT"
    )
    assert filled(source, target) == expected


def test_a_flow_mapping_stays_one(filled):
    source = "en:\n  a: Open\n  b: Close\n  c:\n    d: Save, then print\n"
    assert filled(source, "de: {b: Zu}\n") == 'de: {a: OPEN, b: Zu, c: {d: "SAVE, THEN PRINT"}}\n'


def test_a_new_block_does_not_swallow_a_comment(filled):
    target = filled("en:\n  a: Open\n  b: |\n    Close\n", "de:\n  a: Auf\n      # old: Alt\n")
    assert load(target)["de"]["b"] == "CLOSE\n"


def test_a_block_keeps_its_empty_lines(filled):
    assert load(filled("en:\n  a: Open\n  b: Close\n", "de:\n  a: |+\n    Auf\n\n"))["de"]["a"] == "Auf\n\n"


PARTS = [
    "Yes",
    "No",
    "é",
    ":",
    " ",
    "#",
    "%",
    "'",
    '"',
    "\\",
    "\n",
    "\t",
    "-",
    "1",
    ",",
    "]",
    "\x85",
    "~",
    "word " * 20,
]


@pytest.mark.parametrize("value", ["a", "'a'", '"a"', "|\n    a", ">-\n    a", "|+\n    a\n", "[a]", ""])
@given(st.lists(st.sampled_from(PARTS), min_size=1, max_size=6).map("".join))
def test_any_text_reads_back_from_any_style(value, text):
    catalogue = catalogue_of(f"en:\n  key: {value}\n  next: b\n".replace(" \n", "\n"))
    entry = catalogue.entries[0]
    result = load(edited(catalogue.file.text, catalogue.replace(entry, dict.fromkeys(entry.target, text))))
    assert result["en"] == {"key": [text] if value == "[a]" else text, "next": "b"}


@pytest.mark.parametrize("text", ["Ja: so", "Nr #1", "Yes", "No", "% mehr", "12", "null", ":so", "Ende:"])
def test_a_draft_that_plain_style_cannot_hold_gets_quotes(filled, text):
    assert load(filled("en:\n  a: Open\n", "de:\n", lambda _: text))["de"]["a"] == text


def test_the_root_no_is_norwegian():
    assert catalogue_of("no:\n  a: Åpne\n", "no.yml").languages() == ["no"]
    assert load(translated("en:\n  a: Open\n", "no")) == {"no": {"a": "OPEN"}}


@pytest.mark.parametrize("language", ["no", "pt-BR", "zh_TW"])
def test_a_new_root_is_spelt_as_the_file_s_name(tmp_path, fill_with, language):
    fill = pair_filler(tmp_path, fill_with, SOURCE, f"config/locales/{language}.yml")
    assert load(fill("en:\n  a: Open\n", "")) == {language: {"a": "OPEN"}}


@pytest.mark.parametrize("root", ["nav", "id", "ui"])
def test_another_sole_key_is_no_language(root):
    assert translated(f"{root}:\n  a: Open\n", name="texts.yml") == f"{root}:\n  a: OPEN\n"


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ("a: :other_key", REFERENCE),
        ("a: 12", STORED),
        ("a: Yes", STORED),
        ("a: '%B %d, %Y'", STORED),
        ("date: {formats: {long: '%d of %B'}}", STORED),
        ("date: {order: [year, month, day]}", STORED),
        ("number: {currency: {format: {unit: USD}}}", STORED),
        ("number: {human: {decimal_units: {units: {million: Million}}}}", ""),
        ("date: {month_names: [~, January]}", ""),
        ("a: 'Yes'", ""),
    ],
)
def test_what_rails_stores_is_no_text(lines, reason):
    (entry,) = catalogue_of(f"en:\n  {lines}\n").entries
    assert entry.excluded == reason


@pytest.mark.parametrize(("text", "draft"), [("Hi %{name}", "Hallo %{Name}"), ("<b>Hi</b> you", "<b>Hallo du")])
def test_a_draft_must_keep_placeholders_and_html(filled, text, draft):
    assert filled(f"en:\n  a_html: {text}\n", "de:\n", lambda _: draft) == "de:\n"


PLURAL = "en:\n  files:\n    zero: No files\n    one: A file\n    other: '%{count} files'\n  next: Open\n"


def test_a_plural_gets_the_language_s_forms(tmp_path, fill_with):
    fill = pair_filler(tmp_path, fill_with, SOURCE, "config/locales/ru.yml")
    expected = {"zero": "NO FILES", **dict.fromkeys(["one", "few", "many", "other"], "%{count} FILES")}
    assert load(fill(PLURAL, "ru:\n  files:\n"))["ru"]["files"] == expected


@pytest.mark.parametrize("last_newline", ["", "\n"])
@pytest.mark.parametrize("other", ["", "\n    other:"])
def test_a_lacking_form_is_added(filled, other, last_newline):
    target = filled(PLURAL, f"de:\n  files:\n    one: Eine{other}{last_newline}")
    assert load(target)["de"] == {"files": {"one": "Eine", "other": "%{count} FILES"}, "next": "OPEN"}


@pytest.mark.parametrize("files", ["ファイル", "{other: ファイル}", "{other: '%{count} 個'}"])
def test_forms_that_the_language_does_not_need_are_not_missing(save_files, files):
    assert (
        missing_in(save_files({SOURCE: PLURAL, "config/locales/ja.yml": f"ja:\n  files: {files}\n  next: 開\n"})) == []
    )


def test_a_key_named_other_may_be_an_ordinary_one(filled):
    target = filled("en:\n  why: {spam: Spam, other: Other}\n", "de:\n  why: {other: Anders}\n")
    assert load(target)["de"]["why"] == {"spam": "SPAM", "other": "Anders"}


@pytest.mark.parametrize(
    ("source", "target"), [("a: [Open, Close]", "a: [Auf]"), ("a: {b: Open}", "a: Auf"), ("a: Open", "a: {b: Auf}")]
)
def test_a_value_of_another_shape_is_listed_and_left(filled, tmp_path, source, target):
    assert filled(f"en:\n  {source}\n", f"de:\n  {target}\n") == f"de:\n  {target}\n"
    assert len(missing_in(tmp_path)) == 1


TWO_GROUPS = "en:\n  a: {x: Open}\n  b: {x: Close}\n"


@pytest.mark.parametrize("second", ["*a", "{<<: *a}", "{x: *x}"])
def test_a_supplied_key_is_not_missing(save_files, second):
    assert missing_in(save_files({SOURCE: TWO_GROUPS, TARGET: f"de:\n  a: &a {{x: &x Auf}}\n  b: {second}\n"})) == []


@pytest.mark.parametrize(
    ("source", "target"),
    [
        pytest.param("a: {x: Open}", "a: &a {y: So}\n  c: &c {x: Zu}\n  b: {<<: [*a, *c]}", id="earlier merge"),
        pytest.param("a: {x: Open}", "a: &a {y: So}\n  b: {x: Zu, <<: *a}", id="key before the merge"),
        pytest.param("b: {c: {y: Open}}", "a: &a {c: {x: Zu}}\n  b: {<<: *a}", id="merged mapping"),
        pytest.param("b: {y: Open}", "a: &a {x: Zu}\n  b: *a", id="alias"),
        pytest.param("b: {one: A file, other: Files}", "a: &a {one: Eine}\n  b: *a", id="plural"),
    ],
)
def test_no_draft_changes_what_an_anchor_supplies(filled, tmp_path, source, target):
    assert filled(f"en:\n  {source}\n", f"de:\n  {target}\n") == f"de:\n  {target}\n"
    assert len(missing_in(tmp_path)) == 1


WITH_ALIASES = "en:\n  a: &a\n    x: &x Open\n  b:\n    <<: *a\n    z: Close\n  c: *a\n  d: *x\n"


@pytest.mark.parametrize(
    ("target", "text"),
    [
        ("", "OPEN"),
        ("de:\n  a:\n    x: Auf\n", "Auf"),
        ("de:\n  a: &mine\n    x: Auf\n  b:\n    z: CLOSE\n  c:\n", "Auf"),
    ],
)
def test_the_source_s_aliases_are_written_too(filled, tmp_path, target, text):
    expected = {"a": {"x": text}, "b": {"x": text, "z": "CLOSE"}, "c": {"x": text}, "d": text}
    assert load(filled(WITH_ALIASES, target))["de"] == expected
    assert missing_in(tmp_path) == []


def test_a_new_anchor_does_not_take_over_an_alias(filled):
    target = filled("en:\n  a: Save\n  b: &x Open\n  c: *x\n", "de:\n  a: &x Sichern\n  d: *x\n")
    assert load(target)["de"] == {"a": "Sichern", "b": "OPEN", "c": "OPEN", "d": "Sichern"}


def test_an_alias_of_a_text_that_was_not_drafted_is_left(filled):
    target = filled("en:\n  a: &x Open %{it}\n  b: *x\n  c: Close\n", "de:\n", lambda _: "Zu")
    assert target == "de:\n  c: Zu\n"


def test_aliases_of_aliases_are_not_expanded(filled):
    levels = [f"  k{n}: &k{n} {{{', '.join(f'{key}: *k{n - 1}' for key in 'abcdefgh')}}}\n" for n in range(1, 30)]
    source = "en:\n  k0: &k0 Open\n" + "".join(levels)
    start = time.process_time()
    target = filled(source, "de:\n")
    assert time.process_time() - start < 10
    assert len(target) < 3 * len(source)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("en:\n  é: 'open\n", ":2: this is not valid YAML"),
        ("en:\n  é: b\n\tc: d\n", ":3: this is not valid YAML"),
        ("en:\n  é: b\x01\n", ":2: .*U\\+0001"),
        ("en:\n  a: *b\n", ":2: .*no anchor"),
        ("en: &a\n  b: *a\n", ":2: .*inside its own"),
        ("en:\n  a: {{name}}\n", ":2: .*not a string"),
        ("en:\n  a: b\n---\nc: d\n", ":4: a second YAML document"),
        ("en:\n  a: b\nde:\n  a: c\n", ":3: .*both en and de"),
        pytest.param("en: " + "[" * 200, ":1: .*over 100 deep", id="deep"),
        pytest.param(
            "k0: &k0 {}\n" + "".join(f"k{n + 1}: &k{n + 1} {{<<: *k{n}}}\n" for n in range(200)),
            ":102: .*over 100 mappings",
            id="long chain of merges",
        ),
    ],
)
def test_a_broken_file_gets_its_line_and_cause(text, message):
    with pytest.raises(giati.InputError, match="en.yml" + message):
        catalogue_of(text).outline()


@pytest.mark.parametrize(("source", "target"), [("a: {b: Open}", "a.b: Да"), ("a.b: Open", "a: {b: Да}")])
def test_symfony_s_dotted_and_nested_keys_are_the_same(filled_symfony, source, target):
    assert filled_symfony(source, target) == target


def test_symfony_has_a_text_and_a_group_under_one_key(filled_symfony):
    assert load(filled_symfony("a: {b: Open}\n", "a: Да\n")) == {"a": "Да", "a.b": "OPEN"}


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("One file|%count% files", "%count% FILES|%count% FILES|%count% FILES"),
        ("{0} None|%count% file|%count% files", "{0} NONE|%count% FILE|%count% FILES|%count% FILES"),
        ("{1} One file|]1,Inf[ %count% files", "{1} ONE FILE|]1,Inf[ %count% FILES"),
        ("Home | Notes", "HOME | NOTES"),
    ],
)
def test_symfony_s_plurals_get_the_language_s_forms(filled_symfony, source, expected):
    assert load(filled_symfony(f"a: '{source}'\n", "a: __a\n")) == {"a": expected}


def test_symfony_s_icu_file_does_not_hide_a_person_s_text(tmp_path, fill_with):
    write_files(tmp_path, {"translations/messages.ru.yaml": "a: Да\n"})
    names = [f"translations/messages+intl-icu.{language}.yaml" for language in ("en", "ru")]
    fill = pair_filler(tmp_path, fill_with, *names)
    target = load(fill("a: Open\nb: '{n, plural, one {# file} other {# files}}'\n", "", str))
    assert list(target) == ["b"]
    assert "few {" in target["b"]


def test_symfony_s_keys_may_be_the_source(save_files, fill_with):
    folder = save_files({"translations/messages.de.yaml": "Open it: Auf\n", "translations/messages.fr.yaml": ""})
    fill_with(folder)
    assert load((folder / "translations/messages.fr.yaml").read_text()) == {"Open it": "OPEN IT"}


def test_settings_are_not_taken_for_a_catalogue(save_files):
    files = {"compose.yml": "web:\n  image: nginx\n  restart: always\n", "compose.de.yml": "web:\n  image: app\n"}
    with pytest.raises(giati.InputError, match="no catalogue"):
        missing_in(save_files(files))


def test_a_made_up_variety_of_the_source_language_is_no_source(save_files):
    files = {SOURCE: "en:\n  a: Open\n", TARGET: "de:\n", "config/locales/en_pirate.yml": "en_pirate:\n  b: Ahoy\n"}
    assert missing_in(save_files(files)) == [(TARGET, "a")]


def test_yaml_and_fluent_beside_json_are_checked(save_files):
    files = {SOURCE: "en:\n  a: Open\n", "l10n/en/app.ftl": "b = Open\n", "en.json": '{"c": "Open"}'}
    files |= {TARGET: "de:\n", "l10n/de/app.ftl": "", "de.json": '{"c": "Auf"}'}
    assert missing_in(save_files(files)) == [(TARGET, "a"), ("l10n/de/app.ftl", "b")]
