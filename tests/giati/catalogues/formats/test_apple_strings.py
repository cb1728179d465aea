"""Reading and editing Apple's .strings files. openstep-plist, a port of Apple's own parser, judges what is written."""

import plistlib

import openstep_plist
import pytest
from hypothesis import given
from hypothesis import strategies as st

import giati
from giati import InputError
from giati.catalogues.catalogue import NewEntry
from giati.catalogues.entry import ONLY_FORM
from giati.catalogues.formats.apple_strings import AppleStringsCatalogue
from giati.catalogues.translating import open_catalogue
from giati.documents.units import FileText, edited, in_order
from giati.projects.files import read_document

SOURCE = '/* First */\n"a" = "One";\n"b" = "Two";\nc="Three";\n'


def catalogue_of(text):
    return open_catalogue(AppleStringsCatalogue, FileText("a.strings", text, "es"))


def with_missing_entries(text, source_text=SOURCE):
    """Return a file's text with the source's entries that it lacks, in capitals."""
    source = catalogue_of(source_text)
    target = catalogue_of(text)
    new_entries = []
    previous = None
    for original in map(source.as_original, source.entries):
        entry = target.find(original)
        if entry:
            previous = entry
        else:
            new_entries.append(NewEntry(original, source, {ONLY_FORM: original.source[ONLY_FORM].upper()}, previous))
    return edited(text, in_order(target.insert(new_entries)))


def test_the_texts_are_those_that_apple_s_parser_reads():
    text = '// "x" = "y";\n"a\\"" /* c */ = "\\U00e9\\n\\t\\\\";\nb = word; "c";\n"d" = "two\nlines"; "e" = "";'
    texts = {entry.key[0]: entry.target[ONLY_FORM] for entry in catalogue_of(text).entries}
    assert texts == openstep_plist.loads(text)


@pytest.mark.parametrize("entry", ['"a" = "old";', "a = old;", '"a";', "a /* note */ ;", '"a"="";'])
@given(translation=st.text(st.characters(codec="utf-8", min_codepoint=1), max_size=8))
def test_any_translation_reads_back(entry, translation):
    catalogue = catalogue_of(f'{entry}\n"b" = "kept";')
    edits = list(catalogue.replace(catalogue.entries[0], {ONLY_FORM: translation}))
    assert openstep_plist.loads(edited(catalogue.file.text, edits)) == {"a": translation, "b": "kept"}


def test_an_entry_without_a_value_has_its_key_as_its_source_and_no_translation():
    catalogue = catalogue_of('"Open the note";')
    (entry,) = catalogue.entries
    assert catalogue.as_original(entry).source == {ONLY_FORM: "Open the note"}
    assert not entry.has_translation


@pytest.mark.parametrize(
    "before, after",
    [
        pytest.param("", '"a" = "ONE";\n"b" = "TWO";\nc="THREE";\n', id="empty"),
        pytest.param("// Title", '// Title\n"a" = "ONE";\n"b" = "TWO";\nc="THREE";\n', id="only a comment"),
        pytest.param(
            "// Title\n\n/* About\n b */\n// More\nb = Dos; /* x */ // y\n",
            '// Title\n\n"a" = "ONE";\n/* About\n b */\n// More\nb = Dos; /* x */ // y\nc="THREE";\n',
            id="beside comments",
        ),
        pytest.param(
            '/* Title */\n\n"c" = "Tres";', '/* Title */\n\n"a" = "ONE";\n"b" = "TWO";\n"c" = "Tres";', id="a heading"
        ),
        pytest.param('"a" = "Uno"; // x', '"a" = "Uno"; // x\n"b" = "TWO";\nc="THREE";', id="no last line break"),
        pytest.param('a = Uno; c = "Tr\nes";', 'a = Uno;\n"b" = "TWO"; c = "Tr\nes";', id="two on a line"),
    ],
)
def test_new_entries_go_in_the_source_s_order(before, after):
    assert with_missing_entries(before) == after


def test_a_new_entry_gets_a_value_in_quotes_whatever_the_source_has():
    written = with_missing_entries("", 'a = one; "two words"; "\\U0063" /* note */ = "three";')
    assert openstep_plist.loads(written) == {"a": "ONE", "two words": "TWO WORDS", "c": "THREE"}


@pytest.mark.parametrize(
    "translation, is_accepted",
    [
        ("^[%lld nota](inflect: true) nueva", True),
        ("^[%lld nota](flexionar: verdadero) nueva", False),
        ("%lld nota nueva", False),
    ],
)
def test_a_span_keeps_its_attributes(translation, is_accepted):
    catalogue = catalogue_of('a = "^[%lld new note](inflect: true)";')
    message = catalogue.message(catalogue.as_original(catalogue.entries[0]), ONLY_FORM, "es")
    assert message.accepts(translation) == is_accepted


def test_a_compiled_file_is_named_as_binary(tmp_path):
    path = tmp_path / "a.strings"
    path.write_bytes(plistlib.dumps({"a": "b"}, fmt=plistlib.FMT_BINARY))
    with pytest.raises(InputError, match="a.strings: .*binary property list.*plutil"):
        read_document(path, "strings", None, FileText("", ""))


def save_project(folder, **texts):
    """Write the Localizable.strings of some languages, whose names have "_" for "-"."""
    for language, text in texts.items():
        path = folder / f"{language.replace('_', '-')}.lproj" / "Localizable.strings"
        path.parent.mkdir()
        path.write_text(text, "utf-8")


def missing_by_language(folder):
    return {language: outcome.left for language, outcome in giati.fill(folder, check=True).languages.items()}


def test_a_region_s_file_needs_every_key_whatever_its_language_has(tmp_path):
    save_project(tmp_path, en=SOURCE, pt="a = Um; b = Dois; c = Tres;", pt_PT="a = Um;", zh_Hans='a = "一";')
    assert missing_by_language(tmp_path) == {"pt": 0, "pt-PT": 2, "zh-Hans": 2}


@pytest.mark.parametrize("source_folder, missing", [("en", 0), ("Base", 3)])
def test_a_region_without_a_file_has_its_language_s_unless_base_has_one(tmp_path, source_folder, missing):
    save_project(tmp_path, **{source_folder: "x = Word;"}, pt="x = Palavra;", pt_PT="x = Palavra;")
    (tmp_path / f"{source_folder}.lproj" / "Other.strings").write_text(SOURCE)
    (tmp_path / "pt.lproj" / "Other.strings").write_text("a = Um; b = Dois; c = Tres;")
    assert missing_by_language(tmp_path) == {"pt": 0, "pt-PT": missing}


def test_a_text_that_needs_no_translation_is_copied_or_its_key_would_show(fill_with, tmp_path):
    save_project(tmp_path, en='ratio = "%d/%d"; date = "yyyy MM dd"; "%@:" = "%@:"; a = One;', de="a = Eins;")
    fill_with(tmp_path)
    written = openstep_plist.loads((tmp_path / "de.lproj" / "Localizable.strings").read_text("utf-8"))
    assert written == {"ratio": "%d/%d", "date": "yyyy MM dd", "a": "Eins"}


def test_a_file_in_utf_16_with_crlf_stays_so(fill_with, tmp_path):
    save_project(tmp_path, en=SOURCE, es="")
    path = tmp_path / "es.lproj" / "Localizable.strings"
    path.write_bytes("/* Two */\r\nb = Dos; // mine\r\n".encode("utf-16"))
    fill_with(tmp_path)
    assert path.read_bytes() == '"a" = "ONE";\r\n/* Two */\r\nb = Dos; // mine\r\nc="THREE";\r\n'.encode("utf-16")


def test_the_keys_of_a_storyboard_are_not_taken_for_text(fill_with, tmp_path):
    save_project(tmp_path, de='"aB3-x9-Qrs.text" = "Notiz";', fr='"Zk1-77-abc.title" = "Note";')
    (tmp_path / "Base.lproj").mkdir()
    (tmp_path / "Base.lproj" / "Other.strings").write_text("")
    (tmp_path / "de.lproj" / "Other.strings").write_text("")
    report = fill_with(tmp_path)
    assert not report.drafts
    assert len(report.unread) == 2


@pytest.mark.parametrize(
    "sources, expected",
    [
        pytest.param({}, {"Cancel": "CANCEL", "Close the note": "CLOSE THE NOTE"}, id="no source file"),
        pytest.param(
            {"en": '"Cancel" = "Go back";'}, {"Cancel": "GO BACK", "Close the note": "CLOSE THE NOTE"}, id="an override"
        ),
        pytest.param({"en": '"Open the note"; "Cancel" = "Cancel";'}, {"Cancel": "CANCEL"}, id="a list of all keys"),
    ],
)
def test_keys_that_are_text_are_the_source(fill_with, tmp_path, sources, expected):
    german = '"Open the note" = "a"; "Close the note" = "b"; "Cancel" = "c"; "menu.title" = "d";'
    save_project(tmp_path, de=german, fr='"Open the note" = "Ouvrir la note";', **sources)
    fill_with(tmp_path)
    written = openstep_plist.loads((tmp_path / "fr.lproj" / "Localizable.strings").read_text("utf-8"))
    assert written == {"Open the note": "Ouvrir la note", **expected}


def test_a_broken_language_does_not_stop_another(fill_with, tmp_path):
    save_project(tmp_path, en=SOURCE, de='"a" = "Eins"', fr="")
    with pytest.raises(InputError, match="de.lproj.Localizable.strings:1: expected"):
        fill_with(tmp_path)
    assert len(openstep_plist.loads((tmp_path / "fr.lproj" / "Localizable.strings").read_text("utf-8"))) == 3
