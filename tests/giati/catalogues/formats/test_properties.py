"""Reading and filling Java's .properties files. The javaproperties library judges what is written."""

import javaproperties
import pytest
from hypothesis import given
from hypothesis import strategies as st
from project_files import missing_in, pair_filler, write_files

from giati.catalogues.catalogue import NewEntry
from giati.catalogues.entry import ONLY_FORM
from giati.catalogues.formats.properties import PropertiesCatalogue
from giati.catalogues.translating import open_catalogue
from giati.documents.units import FileText, edited, in_order

SOURCE = "messages.properties"
TARGET = "messages_fr.properties"
SPRING = {"application.properties": "spring.application.name=notes\n"}
ALWAYS_FORMATTING = {"application.yml": "spring:\n  messages:\n    always-use-message-format: true\n"}


def catalogue_of(text):
    return open_catalogue(PropertiesCatalogue, FileText(TARGET, text))


@pytest.fixture
def filled(tmp_path, fill_with):
    return pair_filler(tmp_path, fill_with, SOURCE, TARGET)


@pytest.mark.parametrize("text", ["a\nb c\nd:\\\n  e\\u00e9\n! f=g \\\nh\\ i = j\\", "a=b\rc=d\n"])
def test_the_texts_are_those_that_java_reads(text):
    texts = {entry.key[0]: entry.target[ONLY_FORM] for entry in catalogue_of(text).entries}
    assert texts == javaproperties.loads(text)


@pytest.mark.parametrize(
    "before, after",
    [
        pytest.param("", "a = OPEN IT\nb = CLOSE IT\n", id="empty"),
        pytest.param("# Title", "# Title\na = OPEN IT\nb = CLOSE IT\n", id="only a comment"),
        pytest.param("a=Ouvrir", "a=Ouvrir\nb=CLOSE IT", id="unterminated"),
        pytest.param("a   : Ouvrir\r\n", "a   : Ouvrir\r\nb : CLOSE IT\r\n", id="aligned"),
        pytest.param("a\nb=\n", "a=OPEN IT\nb=CLOSE IT\n", id="no separator"),
        pytest.param("a=", "a=OPEN IT\nb=CLOSE IT", id="an empty value at the end"),
        pytest.param("a=Ouvrir\\", "a=Ouvrir\\\n\nb=CLOSE IT", id="a last backslash"),
        pytest.param("a=Ouvrir\\\\", "a=Ouvrir\\\\\nb=CLOSE IT", id="a last backslash that is escaped"),
        pytest.param(
            "# Title\n\n# On b\n! More\nb=Fermer\n", "# Title\n\na=OPEN IT\n# On b\n! More\nb=Fermer\n", id="comments"
        ),
        pytest.param("# Licence\n# Terms\nb=Fermer\n", "# Licence\n# Terms\na=OPEN IT\nb=Fermer\n", id="a heading"),
    ],
)
def test_drafts_are_laid_out_as_the_file_is(filled, before, after):
    assert filled("a = Open it\nb = Close it\n", before) == after


@given(st.text("ab \\=:#\n", max_size=10), st.text(" \t\n\\=:#!u", min_size=1, max_size=4), st.integers(-1, 2))
def test_a_new_entry_changes_no_other_wherever_it_goes(text, translation, position):
    source = catalogue_of("new\\ key=Word")
    target = catalogue_of(text)
    after = target.entries[position] if 0 <= position < len(target.entries) else None
    edits = target.insert([NewEntry(source.entries[0], source, {ONLY_FORM: translation}, after)])
    written = javaproperties.loads(edited(text, in_order(edits)))
    assert written == javaproperties.loads(text) | {"new key": translation}


@pytest.mark.parametrize(
    "settings, source, written",
    [
        ({}, "Open the image", "Ouvrir l'image"),
        ({}, "Open the image {0}", "Ouvrir l''image {0}"),
        ({}, "Don''t open the image", "Ouvrir l''image"),
        ({}, "Don't open the image {0}", "Ouvrir l’image {0}"),
        (SPRING, "Open the image", "Ouvrir l'image"),
        (SPRING, "Don't open the image {0}", "Ouvrir l''image {0}"),
        (ALWAYS_FORMATTING, "Open the image", "Ouvrir l''image"),
    ],
)
def test_an_apostrophe_is_written_as_the_platform_reads_it(filled, tmp_path, settings, source, written):
    write_files(tmp_path, settings)
    text = filled(f"a={source}\n", "", lambda text: "Ouvrir l'image" + text.partition("image")[2])
    assert javaproperties.loads(text) == {"a": written}


def test_doubled_apostrophes_are_learnt_as_one(filled, fill_with):
    filled("a=Open the image {0}\nb=Close it\n", "a=Ouvrir l''image {0}\n")
    assert fill_with.learnt == {"fr": [("Open the image {0}", "Ouvrir l'image {0}")]}


def test_the_source_language_s_file_stands_in_for_an_empty_default_one(tmp_path):
    write_files(tmp_path, {SOURCE: "", "messages_en.properties": "a=Open it\nb=Close it\n", TARGET: "a=Ouvrir\n"})
    assert missing_in(tmp_path) == [(TARGET, "b")]


def test_a_variety_falls_back_to_its_language_whatever_the_script(tmp_path):
    files = {SOURCE: "a=Open it\nb=Close it\n", "messages_zh.properties": "a=打开\nb=关闭\n"}
    write_files(tmp_path, files | {"messages_zh_TW.properties": "a=開啟\n"})
    assert missing_in(tmp_path) == []
