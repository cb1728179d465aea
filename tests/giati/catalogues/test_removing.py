"""Removing and approving translations, and keeping one in a comment, in files with plurals, nesting and comments."""

import contextlib
import itertools
import json
import subprocess

import polib
import pytest
from lxml import etree

from giati.catalogues.catalogue import Removal
from giati.catalogues.entry import EntryState
from giati.catalogues.formats.registry import CATALOGUE_FORMATS
from giati.catalogues.formats.xliff_platforms import SYMFONY
from giati.documents.units import FileText, Unwritable, edited, in_order

KINDS = {kind.format_name: kind for kind in CATALOGUE_FORMATS}

PO = r"""msgid ""
msgstr "Language: de\nContent-Type: text/plain; charset=UTF-8\nPlural-Forms: nplurals=2; plural=n != 1;\n"

# Ask Anna.
#: map.c:1
#, fuzzy, c-format
#| msgid "Print card"
msgid "Print map"
msgstr "Karte\nausdrucken"

#, fuzzy, giati-draft
msgid "A map"
msgid_plural "Maps"
msgstr[0] "Eine Karte"
msgstr[1] "Karten"
"""
QT = """<TS version="2.1" language="de"><context><name>Map</name>
  <message>
    <source>Print</source>
    <translation type="unfinished">Karte &amp; Plan</translation>
  </message>
  <message numerus="yes">
    <source>%n map(s)</source>
    <translatorcomment>Ask Anna.</translatorcomment>
    <translation type="unfinished"><numerusform>%n Karte</numerusform><numerusform>%n Karten</numerusform></translation>
  </message>
</context></TS>
"""
XLIFF_1 = """<xliff version="1.2"><file source-language="en" target-language="de"><body>
  <trans-unit id="a" approved="no">
    <source>Print</source>
    <target state="needs-review-translation" state-qualifier="mt-suggestion">Karte &amp; Plan</target>
    <note>Ask Anna.</note>
  </trans-unit>
  <trans-unit id="b">
    <source>Go. Stop.</source>
    <seg-source><mrk mtype="seg" mid="1">Go.</mrk> <mrk mtype="seg" mid="2">Stop.</mrk></seg-source>
    <target state="needs-l10n"><mrk mtype="seg" mid="1">Los.</mrk> <mrk mtype="seg" mid="2">Halt.</mrk></target>
  </trans-unit>
</body></file></xliff>
"""
XLIFF_2 = """<xliff version="2.0" srcLang="en" trgLang="de"><file id="f">
  <unit id="a">
    <segment state="translated" subState="giati:needs-review">
      <source>Go.</source>
      <target>Los.</target>
    </segment>
    <segment state="translated" subState="giati:needs-review">
      <source>Stop.</source>
      <target>Halt.</target>
    </segment>
  </unit>
</file></xliff>
"""


def unit(text):
    return {"stringUnit": {"state": "needs_review", "value": text}}


def plural(**texts):
    return {"variations": {"plural": {category: unit(text) for category, text in texts.items()}}}


def string_catalogue(strings):
    return json.dumps({"sourceLanguage": "en", "strings": strings}, indent=2, separators=(",", " : "))


def variable(**texts):
    strings = "".join(f"\n   <key>{name}</key>\n   <string>{text}</string>" for name, text in texts.items())
    return f"<dict>\n   <key>NSStringFormatSpecTypeKey</key><string>NSStringPluralRuleType</string>{strings}\n  </dict>"


XCSTRINGS = string_catalogue(
    {
        "Print": {"localizations": {"de": unit("Drucken")}},
        "maps": {"localizations": {"de": plural(one="Karte", other="Karten"), "en": plural(one="Map", other="Maps")}},
    }
)
BILINGUAL = [("po", PO), ("qt", QT), ("xliff", XLIFF_1), ("xliff", XLIFF_2), ("xcstrings", XCSTRINGS)]
OF_ONE_LANGUAGE = [
    (
        "json",
        '{\n "a": "A", // Ask Anna.\n "g": {"b": "B", "h": {"c": "C"}},\n "l": ["X", "Y"],\n'
        ' "n_one": "Ein", "n_other": "{{count}}"\n}',
    ),
    (
        "yaml",
        "de:\n  a: |\n    A\n  g:\n    # Ask Anna.\n    h: {b: B, c: C}\n  l:\n  - X\n  - Z\n"
        "  maps:\n    one: Ein\n    other: Viele",
    ),
    (
        "android",
        '<resources>\n <string name="a">A b</string>\n <plurals name="p">\n  <!-- Ask Anna. -->\n'
        '  <item quantity="one">Ein</item>\n  <item quantity="other">Viele</item>\n </plurals>\n</resources>',
    ),
    (
        "fluent",
        "## Ask Anna.\n\na = A\n    .title = T\n    .label = L\n\nb =\n    { $n ->\n        [one] Ein\n"
        "       *[other] Viele\n    }\nc = C\n",
    ),
    (
        "stringsdict",
        "<plist><dict>\n <!-- Ask Anna. -->\n <key>a</key>\n <dict>\n  <key>NSStringLocalizedFormatKey</key>\n"
        f"  <string>Nur %#@n@</string>\n  <key>n</key>\n  {variable(one='Ein', other='Viele')}\n"
        " </dict>\n</dict></plist>",
    ),
    ("resx", '<root>\n <data name="a"><value>A</value><comment>Ask Anna. ---</comment></data>\n</root>'),
    ("properties", "a=A\\\n  B\n# Ask Anna.\nb=B\nc=C"),
    ("strings", '"a" = "A"; "b" = "B"; // Ask Anna.\n"c" = "C";'),
]


def read(format_name, text, **options):
    kind = KINDS[format_name]
    return kind(FileText("de", text, "de", **options), kind.platforms[-1])


def changed(catalogue, edits):
    """Return the catalogue that some edits make of another. They must not overlap."""
    edits = in_order(edits)
    assert all(earlier[1] <= later[0] for earlier, later in itertools.pairwise(edits))
    return type(catalogue)(catalogue.file._replace(text=edited(catalogue.file.text, edits)), catalogue.platform)


def texts_of(catalogue):
    return sorted(text for entry in catalogue.entries for text in entry.target.values() if text)


def without(catalogue, *texts):
    """Return a catalogue without the forms that have these texts."""
    removals = [
        Removal(entry, [form for form, text in entry.target.items() if text in texts]) for entry in catalogue.entries
    ]
    return changed(catalogue, catalogue.remove(removals))


def redrafted(format_name, text):
    """Return a catalogue whose texts are all replaced, and kept in comments."""
    catalogue = read(format_name, text, fuzzy=True)
    edits = []
    for entry in catalogue.entries:
        edits += catalogue.replace(entry, dict.fromkeys(entry.target, "Neu"))
        edits += catalogue.keep_in_comment(entry, list(entry.target))
    return changed(catalogue, edits)


@pytest.mark.parametrize("format_name, text", BILINGUAL + OF_ONE_LANGUAGE, ids=lambda value: value[:11])
def test_any_forms_are_removed_alone_or_refused(format_name, text):
    catalogue = read(format_name, text)
    texts = texts_of(catalogue)
    assert texts_of(without(catalogue, *texts)) == []
    for count in range(len(texts) + 1):
        for unwanted in itertools.combinations(texts, count):
            with contextlib.suppress(Unwritable):
                result = without(catalogue, *unwanted)
                assert texts_of(result) == [kept for kept in texts if kept not in unwanted]
                assert ("Ask Anna." in result.file.text) == ("Ask Anna." in text)


@pytest.mark.parametrize(
    "format_name, text, unwanted, expected",
    [
        ("json", '{\n "a": "A",\n "g": {\n  "b": "B"\n }\n}\n', "B", '{\n "a": "A"\n}\n'),
        ("json", '{"a": "A", "b": "B", "c": "C"}', "B", '{"a": "A", "c": "C"}'),
        ("json", '{"a": {"message": "A", "description": "d"}}', "A", "{}"),
        ("json", '{"de": {"a": "A"}}', "A", '{"de": {}}'),
        ("json", '{"n_one": "A", "n_other": "B"}', "A", '{"n_other": "B"}'),
        ("yaml", "de:\n  g:\n    a: A\n  b: B\n", "A", "de:\n  b: B\n"),
        ("yaml", "de: # Ask Anna.\n  g:\n    a: A\n", "A", "de: {} # Ask Anna.\n"),
        ("yaml", "de:\n  a: &x A\n  b: *x\n  c: C\n", "A*", "de:\n  c: C\n"),
        ("yaml", "de:\n  p:\n    one: A\n    other: B\n", "A", "de:\n  p:\n    other: B\n"),
        ("fluent", "a = A\n\n# Copied.\nb = B\n\nc = C\n", "B", "a = A\n\nc = C\n"),
        ("fluent", "a = A\n\nb = B\n", "A", "b = B\n"),
        ("fluent", "a = A\n    .title = B\n", "B", "a = A\n"),
        ("properties", "a=A\nb=B\nc=C", "BC", "a=A"),
    ],
)
def test_what_goes_with_a_text(format_name, text, unwanted, expected):
    assert without(read(format_name, text), *unwanted).file.text == expected


@pytest.mark.parametrize(
    "format_name, text",
    [
        ("json", '{"l": ["A", "B"]}'),
        ("yaml", "de:\n  l: [A, B]\n"),
        ("yaml", "de:\n  a: &x A\n  b: *x\n"),
        ("yaml", "de:\n  g: &x\n    a: A\n  h:\n    <<: *x\n"),
        ("yaml", "de:\n  b: |\n    B\n  a: A\n    # This would join the block.\n"),
        ("yaml", "de:\n  p:\n    one: B\n    other: A\n"),
        ("fluent", "a = A\nb = { a }\n"),
        ("fluent", "b = { $n ->\n  [one] B\n *[other] A\n}\n"),
        ("android", '<resources><array name="l"><item>A</item><item>B c</item></array></resources>'),
        ("xcstrings", string_catalogue({"maps": {"localizations": {"de": plural(one="B", other="A")}}})),
    ],
)
def test_a_text_that_others_need_is_not_removed(format_name, text):
    with pytest.raises(Unwritable):
        without(read(format_name, text), "A")


def test_a_fluent_comment_stays_unless_it_is_the_source_s():
    origin = read("fluent", "# Copied.\na = X\nb = Y\nc = Z\n")
    catalogue = read("fluent", "# Copied.\na = A\n# Ask Anna.\nb = B\nc = C\n")
    removals = [Removal(entry, list(entry.target), origin) for entry in catalogue.entries[:2]]
    assert changed(catalogue, catalogue.remove(removals)).file.text == "# Ask Anna.\n\nc = C\n"


def test_an_emptied_entry_is_as_xcode_writes_it():
    assert '"Print" : {\n\n    },' in without(read("xcstrings", XCSTRINGS), "Drucken").file.text


def test_an_emptied_po_entry_keeps_only_its_other_comments():
    result = without(read("po", PO), "Karte\nausdrucken")
    assert '# Ask Anna.\n#: map.c:1\n#, c-format\nmsgid "Print map"\nmsgstr ""\n' in result.file.text


def test_a_po_plural_that_keeps_a_text_stays_fuzzy():
    assert without(read("po", PO), "Karten").entries[1].state is EntryState.FOR_REVIEW


def test_an_emptied_xliff_segment_has_no_target_and_no_state():
    assert "<segment>\n      <source>Go.</source>\n    </segment>" in without(read("xliff", XLIFF_2), "Los.").file.text


def test_symfony_gets_the_stand_in_that_it_passes_over():
    result = without(KINDS["xliff"](FileText("de", XLIFF_1, "de"), SYMFONY), "Karte & Plan")
    assert '<target state="needs-translation">Print</target>' in result.file.text
    assert result.entries[0].state is EntryState.UNTRANSLATED


@pytest.mark.parametrize("format_name, text", BILINGUAL, ids=lambda value: value[:11])
def test_approving_leaves_no_mark(format_name, text):
    catalogue = read(format_name, text)
    result = changed(catalogue, catalogue.approve(catalogue.entries))
    assert {entry.state for entry in result.entries} == {EntryState.UNMARKED}
    assert texts_of(result) == texts_of(catalogue)
    assert not any(mark in result.file.text for mark in ("giati", "#|", "mt-suggestion", 'approved="no"'))


def test_msgmerge_keeps_the_replaced_texts(tmp_path, needs):
    path = tmp_path / "de.po"
    path.write_text(redrafted("po", PO).file.text, "utf-8")
    subprocess.run([needs("msgfmt", "gettext"), "-o", tmp_path / "de.mo", path], check=True)
    merged = subprocess.check_output([needs("msgmerge", "gettext"), "-q", path, path], encoding="utf-8")
    assert [entry.tcomment for entry in polib.pofile(merged)] == [
        "Ask Anna.\nBefore giati's draft: Karte\nausdrucken",
        "Before giati's draft [0]: Eine Karte\nBefore giati's draft [1]: Karten",
    ]


def test_a_po_comment_comes_before_new_flags():
    text = PO + '\nmsgid "Go"\nmsgstr "Los"\n'
    assert redrafted("po", text).file.text.endswith(
        '# Before giati\'s draft: Los\n#, fuzzy\nmsgid "Go"\nmsgstr "Neu"\n'
    )


def test_qt_s_tools_keep_the_replaced_texts(tmp_path, needs):
    path = tmp_path / "de.ts"
    path.write_text(redrafted("qt", QT).file.text, "utf-8")
    converted = subprocess.check_output([needs("/usr/lib/qt6/bin/lconvert", "lconvert"), "-of", "ts", path])
    assert [comment.text for comment in etree.fromstring(converted).iter("translatorcomment")] == [
        "Before giati's draft: Karte & Plan",
        "Ask Anna.\nBefore giati's draft [0]: %n Karte\nBefore giati's draft [1]: %n Karten",
    ]


def test_a_note_of_xliff_1_follows_the_target():
    first_unit = etree.fromstring(redrafted("xliff", XLIFF_1).file.text).find(".//trans-unit")
    assert [child.text for child in first_unit] == ["Print", "Neu", "Before giati's draft: Karte & Plan", "Ask Anna."]


def test_the_segments_of_xliff_2_share_their_unit_s_notes():
    only_unit = etree.fromstring(redrafted("xliff", XLIFF_2).file.text).find(".//unit")
    assert [child.tag for child in only_unit] == ["notes", "segment", "segment"]
    assert [note.text for note in only_unit[0]] == ["Before giati's draft: Los.", "Before giati's draft: Halt."]
