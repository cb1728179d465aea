"""Reading and filling Android's resources. lxml and aapt2, Android's own compiler, judge what is written."""

import json
import re
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from project_files import missing_in, pair_filler, write_files

import giati
from giati.catalogues.formats.android import AndroidCatalogue
from giati.catalogues.translating import open_catalogue
from giati.documents.units import MARKED, REFERENCE, STORED, FileText
from giati.projects.formats import format_shown

SOURCE = "res/values/strings.xml"
TARGET = "res/values-fr/strings.xml"
TOOLS = ' xmlns:tools="http://schemas.android.com/tools"'
XLIFF = ' xmlns:xliff="urn:oasis:names:tc:xliff:document:1.2"'
OPEN = '<string name="open">Open the note</string>'
CLOSE = '<string name="close">Close the note</string>'
OUVRIR = '<string name="open">Ouvrir la note</string>'
NOTES = (
    '<plurals name="notes"><item quantity="one">Delete %d note</item>'
    '<item quantity="other">Delete %d notes</item></plurals>'
)


def resources(*children, root=""):
    lines = "".join(f"    {child}\n" for child in children)
    return f"<resources{root}>\n{lines}</resources>\n"


def array(*items, name="actions", tag="string-array"):
    content = "".join(f"<item>{item}</item>" for item in items)
    return f'<{tag} name="{name}">{content}</{tag}>'


def catalogue_of(text, name=SOURCE):
    return open_catalogue(AndroidCatalogue, FileText(name, text))


def by_name(path):
    return {resource.get("name"): resource for resource in etree.parse(path).getroot().iterchildren(etree.Element)}


@pytest.fixture
def filled(tmp_path, fill_with):
    return pair_filler(tmp_path, fill_with, SOURCE, TARGET)


@pytest.fixture
def compiled(tmp_path, needs):
    """Give a function that builds the project's resources with aapt2, and returns its listing of them."""
    aapt2 = needs("aapt2")

    def build():
        (tmp_path / "manifest").write_text('<manifest package="org.example.notes"/>')
        for arguments in ("compile --dir res -o res.zip", "link --manifest manifest -o app.apk res.zip"):
            subprocess.run([aapt2, *arguments.split()], cwd=tmp_path, check=True)
        return subprocess.check_output([aapt2, "dump", "resources", "app.apk"], cwd=tmp_path, encoding="utf-8")

    return build


# Reading


@pytest.mark.parametrize(
    "text, is_android",
    [
        ("<resources/>", True),
        ('<?xml version="1.0"?>\n<!-- a > b -->\n<!DOCTYPE resources [<!ENTITY a "b">]>\n<resources>', True),
        ('<?xml version="1.0"?>\n<project><build><resources></resources></build></project>', False),
    ],
)
def test_a_file_is_told_by_its_root(text, is_android):
    assert (format_shown(text) == "android") == is_android


def test_only_resources_that_hold_strings_are_entries():
    others = '<color name="a">#fff</color>', array(1, tag="integer-array"), '<item type="id" name="b"/>'
    catalogue = catalogue_of(resources(*others, OPEN, NOTES, '<item type="string" name="c">Save</item>'))
    assert [entry.key[1] for entry in catalogue.entries] == ["open", "notes", "c"]


def test_the_names_in_the_record_of_drafts_are_those_of_earlier_releases():
    tablet = '<string name="open" product="tablet">Open</string>'
    catalogue = catalogue_of(resources(OPEN, tablet, NOTES, array("Copy", tag="array")))
    names = [catalogue.record_name(entry, form) for entry in catalogue.entries for form in entry.target]
    assert names == [
        "string/open/0",
        "string/open/tablet/0",
        "plurals/notes/one",
        "plurals/notes/other",
        "array/actions/0",
    ]


@pytest.mark.parametrize(
    "resource, reason",
    [
        ('<string name="a" translatable="false">Open it</string>', MARKED),
        ('<string name="a" tools:ignore="MissingTranslation">Open it</string>', MARKED),
        (NOTES.replace("name=", 'tools:ignore="Typos, MissingTranslation" name='), MARKED),
        ('<string name="a" tools:ignore="Typos">Open it</string>', ""),
        ('<string name="a">@android:string/ok</string>', REFERENCE),
        ('<string name="a">@ Mention a friend</string>', ""),
        ('<string name="pref_theme_key">theme</string>', STORED),
        (array("Name", "Date", name="sort_values"), STORED),
        (array("HomeFragment", "QueueFragment"), STORED),
        (array("Name", "@string/date"), ""),
    ],
)
def test_what_needs_no_translation(resource, reason):
    (entry,) = catalogue_of(resources(resource, root=TOOLS)).entries
    assert entry.excluded == reason


def test_a_broken_file_gets_its_name_and_line():
    with pytest.raises(giati.InputError, match="strings.xml:3: the XML is not well formed"):
        _ = catalogue_of(resources(OPEN, "<string>a & b</string>")).entries


# Writing


@pytest.mark.parametrize(
    "before, after",
    [
        pytest.param("", "<resources>\n    {open}\n    {close}\n</resources>\n", id="empty"),
        pytest.param("<resources />", "<resources>\n    {open}\n    {close}\n</resources>", id="one tag"),
        pytest.param("<resources></resources>", "<resources>\n    {open}\n    {close}\n</resources>", id="two tags"),
        pytest.param(
            f"\ufeff<resources>\r\n\t{OUVRIR} <!-- mine -->\r\n</resources>",
            f"\ufeff<resources>\r\n\t{OUVRIR} <!-- mine -->\r\n\t{{close}}\r\n</resources>",
            id="as Windows saves it",
        ),
        pytest.param(
            '<resources>\n  <!-- Title -->\n\n  <!-- Mine -->\n  <string name="close">Fermer</string>\n</resources>',
            "<resources>\n  <!-- Title -->\n  {open}\n\n"
            '  <!-- Mine -->\n  <string name="close">Fermer</string>\n</resources>',
            id="above a comment",
        ),
    ],
)
def test_new_strings_are_laid_out_as_the_file_is(filled, before, after):
    drafts = {
        "open": OPEN.replace("Open the note", "OPEN THE NOTE"),
        "close": CLOSE.replace("Close the note", "CLOSE THE NOTE"),
    }
    assert filled(resources(OPEN, CLOSE), before) == after.format(**drafts)


def test_aapt2_reads_awkward_translations_as_they_were_meant(filled, compiled):
    answers = ["l'image", 'dit "oui"', "a < b & c", "@moi", "?quoi", "C:\\notes", "x]]>y", "語😀"]
    words = [f"Word {letter}" for letter in "abcdefgh"]
    plain = [f'<string name="plain{number}">{word}</string>' for number, word in enumerate(words)]
    cdata = [f'<string name="cdata{number}"><![CDATA[{word}]]></string>' for number, word in enumerate(words)]
    filled(resources(*cdata, *plain), "<resources/>", dict(zip(words, answers, strict=True)).get)
    assert re.findall(r'\(fr\) "(.*)"', compiled()) == answers * 2


def test_aapt2_builds_drafts_that_need_a_namespace(filled, compiled):
    name = '<xliff:g id="name">%s</xliff:g>'
    source = resources(
        f'<string name="named" tools:ignore="Typos">Open {name} now</string>',
        NOTES.replace("%d notes", f"notes of {name}"),
        root=XLIFF + TOOLS,
    )
    filled(source, resources('<plurals name="notes"><item quantity="one">Une note</item></plurals>'))
    listing = compiled()
    assert '(fr) "OPEN %s NOW"' in listing
    assert '"DELETE NOTES OF %s"' in listing


def test_a_plural_gets_the_forms_of_its_language(tmp_path, fill_with):
    write_files(tmp_path, {SOURCE: resources(NOTES), "res/values-ru/strings.xml": "<resources/>"})
    fill_with(tmp_path)
    plural = by_name(tmp_path / "res/values-ru/strings.xml")["notes"]
    assert [item.get("quantity") for item in plural] == ["one", "few", "many", "other"]


def test_a_plural_without_other_gets_it_and_keeps_a_person_s_form(filled, tmp_path):
    filled(resources(NOTES), resources('<plurals name="notes"><item quantity="one">Une note</item></plurals>'))
    assert [item.text for item in by_name(tmp_path / TARGET)["notes"]] == ["Une note", "DELETE %d NOTES"]
    line = json.loads((tmp_path / ".giati/drafts/fr.jsonl").read_text())
    assert (line["key"], line["text"]) == ("plurals/notes/other", "DELETE %d NOTES")


@pytest.mark.parametrize("target", ["<resources/>", resources('<string-array name="actions"/>')])
def test_an_array_keeps_its_references_and_empty_items_in_their_places(filled, tmp_path, target):
    filled(resources(array("", "Copy it", "@string/open", "Save it")), target)
    assert [item.text for item in by_name(tmp_path / TARGET)["actions"]] == [None, "COPY IT", "@string/open", "SAVE IT"]


@pytest.mark.parametrize("items", [("Copier", "Coller"), ("copier", "coller")])
def test_a_short_array_is_listed_and_left(filled, tmp_path, items):
    target = resources(array(*items))
    assert filled(resources(array("Copy", "Cut", "Paste")), target) == target
    assert missing_in(tmp_path) == [(TARGET, "string-array/actions")]


def test_an_array_is_not_added_beside_another_kind_of_array_with_its_name(filled, tmp_path):
    target = resources(array(1, 2, tag="integer-array"))
    assert filled(resources(array("Copy", "Paste")), target) == target
    assert missing_in(tmp_path) == [(TARGET, "string-array/actions")]


def test_a_string_may_have_the_name_of_a_colour(filled, compiled):
    colour = '<color name="open">#fff</color>'
    filled(resources(OPEN, colour), resources(colour))
    assert '(fr) "OPEN THE NOTE"' in compiled()


def test_an_empty_string_is_left(filled):
    target = resources('<string name="open"/>')
    assert filled(resources(OPEN), target) == target


def test_an_entity_is_only_written_where_it_is_declared(filled, tmp_path):
    source = '<!DOCTYPE resources [<!ENTITY app "Notes">]>\n' + resources('<string name="a">Open &app; now</string>')
    assert filled(source, "<resources/>") == "<resources/>"
    filled(source, "")
    assert by_name(tmp_path / TARGET)["a"].text == "OPEN Notes NOW"


# Platforms


@pytest.mark.parametrize(
    "folder, written", [("src/main/res", 'l\\\'image \\"a\\"'), ("src/commonMain/composeResources", 'l\'image "a"')]
)
def test_quotes_are_escaped_as_the_platform_reads_them(tmp_path, fill_with, folder, written):
    write_files(tmp_path / folder, {"values/strings.xml": resources(OPEN), "values-fr/strings.xml": "<resources/>"})
    fill_with(tmp_path, lambda text: 'l\'image "a"')
    assert by_name(tmp_path / folder / "values-fr/strings.xml")["open"].text == written


@given(st.text("\\nu0'\"@? \n\t<&é", min_size=1, max_size=8))
def test_compose_reads_any_translation_back(translation):
    name = "src/composeResources/values/strings.xml"
    catalogue = catalogue_of(resources(OPEN), "/" + name)
    spelt = catalogue.message(catalogue.as_original(catalogue.entries[0]), "", "fr").escape(translation)
    content = etree.fromstring(f"<string>{spelt}</string>").text
    meanings = {"\\": "\\", "n": "\n", "t": "\t"}
    assert re.sub(r"\\([\\nt])", lambda escape: meanings[escape[1]], content) == translation


@pytest.mark.parametrize(
    "root, wider, narrower, falls_back",
    [
        ("res", "pt", "pt-rPT", True),
        ("res", "in", "in-rID", True),
        ("res", "zh", "zh-rCN", True),
        ("res", "zh", "zh-rTW", False),
        ("res", "sr", "b+sr+Latn", False),
        ("composeResources", "zh", "zh-rTW", True),
    ],
)
def test_a_variety_falls_back_as_the_platform_has_it(tmp_path, root, wider, narrower, falls_back):
    narrower_name = f"{root}/values-{narrower}/strings.xml"
    files = {
        f"{root}/values/strings.xml": resources(OPEN, CLOSE),
        f"{root}/values-{wider}/strings.xml": resources(OUVRIR, '<string name="close">Fermer la note</string>'),
        narrower_name: resources(OUVRIR),
    }
    write_files(tmp_path, files)
    assert missing_in(tmp_path) == ([] if falls_back else [(narrower_name, "string/close")])


def test_a_translation_may_be_in_a_file_of_another_name(tmp_path, fill_with):
    write_files(tmp_path, {SOURCE: resources(OPEN, CLOSE), "res/values-fr/translations.xml": resources(OUVRIR)})
    fill_with(tmp_path)
    assert list(by_name(tmp_path / "res/values-fr/translations.xml")) == ["open", "close"]
    assert not (tmp_path / TARGET).exists()


def test_tools_locale_gives_the_language_of_the_default_folder_only(tmp_path):
    root = TOOLS + ' tools:locale="fr"'
    english = "res/values-en/strings.xml"
    source = resources(OUVRIR, '<string name="close">Fermer la note</string>', root=root)
    write_files(tmp_path, {SOURCE: source, english: resources(OPEN, root=root)})
    assert missing_in(tmp_path) == [(english, "string/close")]


def test_a_module_may_be_named_as_a_folder_of_locales_is(tmp_path):
    write_files(tmp_path / "i18n/src/main", {SOURCE: resources(OPEN), TARGET: resources(OUVRIR)})
    assert not giati.fill(tmp_path, check=True).unread


def test_a_module_needs_the_languages_of_the_others(tmp_path):
    files = {f"app/{SOURCE}": resources(OPEN), f"app/{TARGET}": resources(OUVRIR), f"editor/{SOURCE}": resources(CLOSE)}
    write_files(tmp_path, files)
    assert missing_in(tmp_path) == [(f"editor/{TARGET}", "string/close")]


@pytest.mark.parametrize(
    "name, root", [("internal.xml", TOOLS + ' tools:ignore="MissingTranslation"'), ("donottranslate.xml", "")]
)
def test_a_marked_file_needs_no_translation(tmp_path, name, root):
    files = {SOURCE: resources(OPEN), TARGET: resources(OUVRIR), f"res/values/{name}": resources(CLOSE, root=root)}
    write_files(tmp_path, files)
    assert missing_in(tmp_path) == []


def test_a_file_that_has_translations_is_filled_although_it_silences_lint(filled, fill_with):
    root = TOOLS + ' tools:ignore="MissingTranslation"'
    assert "CLOSE THE NOTE" in filled(resources(OPEN, CLOSE, root=root), resources(OUVRIR, root=root))
    assert fill_with.learnt == {"fr": [("Open the note", "Ouvrir la note")]}
