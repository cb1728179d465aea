"""Translating and filling Apple's .stringsdict files. Python's plistlib judges what is written."""

import plistlib
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

import giati
from giati.documents.document import Document
from giati.documents.filling import Filler
from giati.documents.units import FileText
from giati.projects.formats import FORMATS

CASES = Path(__file__).parents[3] / "cases" / "projects"
FORMAT = "NSStringLocalizedFormatKey"


def variable(**forms):
    return {"NSStringFormatSpecTypeKey": "NSStringPluralRuleType", "NSStringFormatValueTypeKey": "ld", **forms}


def entry(format_string="%#@n@", **variables):
    return {FORMAT: format_string, **variables}


def as_xml(entries):
    return plistlib.dumps(entries, sort_keys=False).decode()


def save(folder, language, content, suffix="stringsdict"):
    """Write a language's file, given its text or its entries, and return its path."""
    path = folder / f"{language}.lproj" / f"Localizable.{suffix}"
    path.parent.mkdir(exist_ok=True)
    path.write_text(content if isinstance(content, str) else as_xml(content), "utf-8")
    return path


def translated(text, language, function):
    """Return a file's text with `function` applied to each message, and the report."""

    def translate(messages):
        return [[SimpleNamespace(text=function(message.raw), unmet=(), _is_untranslated=False)] for message in messages]

    document = Document(FileText("a.stringsdict", text, language), FORMATS["stringsdict"])
    return document.translated(Filler(translate))


NOTES = entry("Delete %#@n@ now", n=variable(zero="no notes", one="%ld note", other="%ld notes"))
WIDTHS = {"NSStringVariableWidthRuleType": {"20": "Hi", "50": "Hello there"}}
GENDERS = entry(n={"NSStringFormatSpecTypeKey": "NSStringGenderRuleType", "0": "her note", "1": "his note"})


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_translator_that_copies_gives_the_file_back(line_end):
    text = as_xml({"a": NOTES, "b": WIDTHS}).replace("no notes", "<![CDATA[no <notes>]]> &#233;")
    text = "\ufeff" + text.replace("<dict>", "<dict> <!-- note -->").replace("\n", line_end).rstrip()
    assert translated(text, "en", str)[0] == text


def test_a_translation_gets_the_categories_of_its_language():
    written, _ = translated(as_xml({"a": NOTES}), "pl", lambda text: text.replace("note", "<x&>"))
    forms = variable(zero="no <x&>s", one="%ld <x&>", few="%ld <x&>s", many="%ld <x&>s", other="%ld <x&>s")
    assert written == as_xml({"a": entry("Delete %#@n@ now", n=forms)})


def test_other_rules_and_texts_with_comments_are_kept_with_a_reason():
    text = as_xml({"a": WIDTHS, "b": GENDERS, "c": NOTES}).replace("no notes", "no <!-- x --> notes")
    written, report = translated(text, "pl", str.upper)
    assert written == text
    assert [skip.reason for skip in report.skips] == [
        "with a rule that is not for plurals",
        "with a rule that is not for plurals",
        "with entities or comments in its text",
    ]


def test_a_language_without_the_file_is_listed_and_gets_one(fill_with, tmp_path):
    shutil.copytree(CASES / "apple-plurals", tmp_path, dirs_exist_ok=True)
    (missing,) = giati.fill(tmp_path, check=True).missing
    assert missing.reason == "missing n"
    assert missing.detail == "%d note"
    fill_with(tmp_path)
    written = plistlib.loads((tmp_path / "es.lproj" / "Localizable.stringsdict").read_bytes())
    forms = variable(one="%d NOTE", other="%d NOTES") | {"NSStringFormatValueTypeKey": "d"}
    assert written == {"n": entry("%#@v@", v=forms)}
    assert not giati.fill(tmp_path, check=True).missing


@pytest.mark.parametrize(
    "language, forms",
    [
        ("ja", {"zero": "NO NOTES", "other": "%ld NOTES"}),
        ("cs", {"zero": "NO NOTES", "one": "%ld NOTE", "few": "%ld NOTES", "other": "%ld NOTES"}),
    ],
)
@pytest.mark.parametrize("old_text", ["", as_xml({}), '<plist version="1.0"><dict>\n</dict></plist>'])
def test_a_new_entry_has_the_categories_of_its_language(fill_with, tmp_path, language, forms, old_text):
    with_unused_form = entry(NOTES[FORMAT], n=NOTES["n"] | {"few": ""})
    save(tmp_path, "en", {"a & b": with_unused_form, "plain": "Open the note"})
    path = save(tmp_path, language, old_text)
    fill_with(tmp_path)
    expected = {"a & b": entry("DELETE %#@n@ NOW", n=variable(**forms)), "plain": "OPEN THE NOTE"}
    assert plistlib.loads(path.read_bytes()) == expected


def test_new_entries_are_laid_out_as_the_file_s_own(fill_with, tmp_path):
    save(tmp_path, "en", dict.fromkeys("abc", entry(n=variable(other="%ld notes"))))
    person = entry(n=variable(other="%ld 件"))
    path = save(tmp_path, "ja", as_xml({"b": person}).expandtabs(2))
    fill_with(tmp_path)
    draft = entry(n=variable(other="%ld NOTES"))
    assert path.read_text("utf-8") == as_xml({"a": draft, "b": person, "c": draft}).expandtabs(2)


@pytest.mark.parametrize(
    "translation",
    [
        pytest.param(entry(n=variable(one="jedna", other="pět")), id="other stands in"),
        pytest.param(entry(n=variable(two="", other="pět")), id="an unused form is empty"),
        pytest.param(entry("%#@x@ %#@y@", x=variable(other="a"), y=variable(other="b")), id="other variables"),
        pytest.param(entry("Smazat poznámky"), id="no variable"),
        pytest.param(GENDERS, id="another rule"),
    ],
)
def test_a_translation_with_a_text_for_every_count_is_complete(tmp_path, translation):
    save(tmp_path, "en", {"a": NOTES})
    save(tmp_path, "cs", {"a": translation})
    assert not giati.fill(tmp_path, check=True).missing


def test_the_forms_that_a_person_s_entry_lacks_are_drafted_and_not_learnt(fill_with, tmp_path):
    source = save(tmp_path, "en", {"a": NOTES})
    path = save(tmp_path, "cs", {"a": entry("Smazat %#@počet@", počet=variable(one="%ld poznámku", few=""))})
    fill_with(tmp_path)
    forms = variable(one="%ld poznámku", few="%ld NOTES", other="%ld NOTES")
    assert path.read_text("utf-8") == as_xml({"a": entry("Smazat %#@počet@", počet=forms)})
    pairs = [pair[:2] for pair in giati.read_corpus(source=source, target=path)]
    assert pairs == [("Delete %#@n@ now", "Smazat %#@n@"), ("%ld note", "%ld poznámku")]


@pytest.mark.parametrize(
    "source, translations",
    [
        pytest.param(WIDTHS, {}, id="another rule"),
        pytest.param(NOTES, {"a": {}}, id="nothing in it"),
        pytest.param(NOTES, {"a": entry("Smazat %#@n@")}, id="no such variable"),
        pytest.param(
            NOTES,
            {"a": entry("%#@n@ %#@x@", n=variable(zero="a", one="b", few="c", other="d"), x=variable(one="e"))},
            id="a variable of its own without other",
        ),
    ],
)
def test_what_cannot_be_drafted_safely_is_listed(fill_with, tmp_path, source, translations):
    save(tmp_path, "en", {"a": source})
    path = save(tmp_path, "cs", translations)
    assert len(fill_with(tmp_path).missing) == 1
    assert path.read_text("utf-8") == as_xml(translations)


def test_a_draft_does_not_hide_a_person_s_plain_string(fill_with, tmp_path):
    save(tmp_path, "en", {"a": NOTES, "b": NOTES})
    save(tmp_path, "en", '"a" = "Delete the notes";', "strings")
    save(tmp_path, "es", '"a" = "Borrar las notas"; "b" = "b";', "strings")
    (missing,) = fill_with(tmp_path).missing
    assert missing.reason == "missing a (it would hide the translation in the .strings file)"
    assert list(plistlib.loads((tmp_path / "es.lproj" / "Localizable.stringsdict").read_bytes())) == ["b"]


@pytest.mark.parametrize("source_plurals", [{"a": NOTES}, {}])
def test_a_plain_string_that_a_plural_hides_is_not_missing(tmp_path, source_plurals):
    save(tmp_path, "en", source_plurals)
    save(tmp_path, "en", '"a" = "Delete the notes";', "strings")
    save(tmp_path, "es", {"a": entry(n=variable(other="Borrar las notas"))})
    assert not giati.fill(tmp_path, check=True).missing


@pytest.mark.parametrize(
    "data, message",
    [
        (plistlib.dumps({"a": NOTES}, fmt=plistlib.FMT_BINARY), ": this is not text but a binary property list"),
        (b"<plist>\n<dict>\n<key>a</key></plist>", ":3: the XML is not well formed"),
        (b"<plist>\n<dict>\n<key>a</key></dict></plist>", ":3: this <key> has no value"),
        (b"<plist>\n<dict>\n<string>a</string></dict></plist>", ":3: expected <key>"),
        (b"\n<plist><array/></plist>", ":2: expected one <dict>"),
        (b"<resources/>", ":1: expected <plist>"),
    ],
    ids=["binary", "unclosed", "no value", "no key", "an array", "another root"],
)
def test_a_file_that_cannot_be_read_is_named_and_left(fill_with, tmp_path, data, message):
    save(tmp_path, "en", {"a": NOTES})
    path = save(tmp_path, "es", "")
    path.write_bytes(data)
    with pytest.raises(giati.InputError, match=f"es.lproj.Localizable.stringsdict{message}"):
        fill_with(tmp_path)
    assert path.read_bytes() == data
