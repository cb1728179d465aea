"""What holds for every format of catalogue. A reader other than ours reads each result."""

import json
import plistlib
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

import javaproperties
import openstep_plist
import polib
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from project_files import missing_in, pair_filler, translation_of, write_files

import giati
from giati.catalogues.catalogue import NewEntry, Removal
from giati.catalogues.entry import EntryState
from giati.catalogues.formats.registry import CATALOGUE_FORMATS
from giati.documents.document import Document
from giati.documents.filling import Filler
from giati.documents.units import FileText, edited, in_order
from giati.formats.corpora.corpus import read_corpus
from giati.projects.formats import FORMATS
from tests.giati.conftest import fake_translations


class Sample(NamedTuple):
    """How a small file of one format is named, written and read.

    `write` takes a language, the sources and that language's texts, both by their keys. `read` takes a file's bytes,
    and returns its texts by their keys. A bilingual format has no `source_name`.
    """

    name: str
    source_name: str | None
    write: Callable
    read: Callable


def rows(pattern, texts, spell):
    return "".join(pattern.format(key, spell(text)) for key, text in texts.items())


def quoted(text):
    return json.dumps(text, ensure_ascii=False)


def write_po(language, sources, texts):
    header = f'msgid ""\nmsgstr "Language: {language}\\nContent-Type: text/plain; charset=UTF-8\\n"\n'
    entries = (
        f'\nmsgctxt "{key}"\nmsgid {quoted(source)}\nmsgstr {quoted(texts.get(key, ""))}\n'
        for key, source in sources.items()
    )
    return header + "".join(entries)


def write_xliff(language, sources, texts):
    units = ""
    for key, source in sources.items():
        target = f"<target>{escape(texts[key])}</target>" if key in texts else ""
        units += f'<trans-unit id="{key}"><source>{escape(source)}</source>{target}</trans-unit>\n'
    file = f'<file source-language="en" target-language="{language}"><body>\n{units}</body></file>'
    return f'<xliff version="1.2">{file}</xliff>\n'


def write_qt(language, sources, texts):
    messages = "".join(
        f'<message id="{key}"><source>{escape(source)}</source>'
        f"<translation>{escape(texts.get(key, ''))}</translation></message>\n"
        for key, source in sources.items()
    )
    return f'<TS version="2.1" language="{language}"><context>\n{messages}</context></TS>\n'


def write_xcstrings(language, sources, texts):
    def unit(text):
        return {"stringUnit": {"state": "translated" if text else "new", "value": text}}

    strings = {
        key: {"localizations": {"en": unit(source), language: unit(texts.get(key, ""))}}
        for key, source in sources.items()
    }
    return json.dumps({"sourceLanguage": "en", "strings": strings}, indent=2, ensure_ascii=False)


def read_xcstrings(data):
    strings = json.loads(data)["strings"]
    localisations = {key: entry["localizations"].get("es") for key, entry in strings.items()}
    return {key: spanish["stringUnit"]["value"] for key, spanish in localisations.items() if spanish}


def write_android(language, sources, texts):
    def spell(text):
        return escape(text.replace("'", "\\'").replace('"', '\\"'))

    return "<resources>\n" + rows('  <string name="{}">{}</string>\n', texts, spell) + "</resources>\n"


def read_android(data):
    return {node.get("name"): node.text.replace("\\", "") for node in etree.fromstring(data)}


def read_apple_strings(data):
    return openstep_plist.loads(data.decode("utf-8-sig"))


def write_stringsdict(language, sources, texts):
    return plistlib.dumps({key: {"NSStringLocalizedFormatKey": text} for key, text in texts.items()}).decode()


def write_resx(language, sources, texts):
    return "<root>\n" + rows('  <data name="{}"><value>{}</value></data>\n', texts, escape) + "</root>\n"


def read_fluent(data):
    from fluent.runtime import FluentBundle, FluentResource

    resource = FluentResource(data.decode("utf-8-sig"))
    bundle = FluentBundle(["es"], use_isolating=False)
    bundle.add_resource(resource)
    keys = [entry.id.name for entry in resource.body]
    return {key: bundle.format_pattern(bundle.get_message(key).value)[0] for key in keys}


def xml_texts(entry_tag, key_attribute, text_tag):
    """Return a reader of XML whose entries have their key in an attribute, and their text in a child."""
    return lambda data: {
        node.get(key_attribute): node.findtext(text_tag) for node in etree.fromstring(data).iter(entry_tag)
    }


SAMPLES = {
    "po": Sample(
        "es.po", None, write_po, lambda data: {entry.msgctxt: entry.msgstr for entry in polib.pofile(data.decode())}
    ),
    "xliff": Sample("es.xlf", None, write_xliff, xml_texts("trans-unit", "id", "target")),
    "qt": Sample("app_es.ts", None, write_qt, xml_texts("message", "id", "translation")),
    "xcstrings": Sample("Localizable.xcstrings", None, write_xcstrings, read_xcstrings),
    "json": Sample("es.json", "en.json", lambda _, __, texts: json.dumps(texts, indent=1), json.loads),
    "android": Sample("values-es/strings.xml", "values/strings.xml", write_android, read_android),
    "properties": Sample(
        "i18n/m_es.properties",
        "i18n/m.properties",
        lambda _, __, texts: javaproperties.dumps(texts, timestamp=False),
        javaproperties.loads,
    ),
    "strings": Sample(
        "es.lproj/a.strings",
        "en.lproj/a.strings",
        lambda _, __, texts: rows('"{}" = {};\n', texts, quoted),
        read_apple_strings,
    ),
    "stringsdict": Sample(
        "es.lproj/a.stringsdict",
        "en.lproj/a.stringsdict",
        write_stringsdict,
        lambda data: {key: value["NSStringLocalizedFormatKey"] for key, value in plistlib.loads(data).items()},
    ),
    "yaml": Sample(
        "config/locales/es.yml",
        "config/locales/en.yml",
        lambda language, _, texts: yaml.safe_dump({language: texts}, allow_unicode=True, width=30),
        lambda data: yaml.safe_load(data)["es"],
    ),
    "resx": Sample("Texts.es.resx", "Texts.resx", write_resx, xml_texts("data", "name", "value")),
    "fluent": Sample("es/app.ftl", "en/app.ftl", lambda _, __, texts: rows("{} = {}\n", texts, str), read_fluent),
}
# Words that some format must quote or escape.
WORDS = st.sampled_from(["note", "l'eau", '"so"', "a:", "#1", "&", "=", "é", "日本", "😀", "No", "-", "x,y", ";"])
TEXTS = st.lists(WORDS, max_size=4).map(lambda words: " ".join(["Open", *words]))
KEYS = [f"key{number}" for number in range(6)]
each_format = pytest.mark.parametrize("format_name", SAMPLES)


def save(folder, name, text, line_end):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(text.replace("\n", line_end).encode())


def test_every_format_has_a_sample():
    assert set(SAMPLES) == {kind.format_name for kind in CATALOGUE_FORMATS}


@each_format
@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    sources=st.fixed_dictionaries(dict.fromkeys(KEYS, TEXTS)),
    by_people=st.dictionaries(st.sampled_from([*KEYS, "surplus"]), TEXTS.map("Abrir {}".format)),
    ending=TEXTS,
    line_end=st.sampled_from(["\n", "\r\n"]),
)
def test_filling_adds_what_is_missing_and_changes_no_person_s_entry(
    fill_with, format_name, sources, by_people, ending, line_end
):
    sample = SAMPLES[format_name]
    if not sample.source_name:
        by_people = {key: text for key, text in by_people.items() if key in sources}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if sample.source_name:
            save(folder, sample.source_name, sample.write("en", sources, sources), line_end)
        save(folder, sample.name, sample.write("es", sources, by_people), line_end)
        fill_with(folder, lambda text: f"Ver {ending}")
        assert sample.read((folder / sample.name).read_bytes()) == dict.fromkeys(KEYS, f"Ver {ending}") | by_people
        assert giati.fill(folder, check=True).missing == []


@each_format
@settings(max_examples=12, deadline=None, derandomize=True)
@given(texts=st.fixed_dictionaries(dict.fromkeys(KEYS, TEXTS)), line_end=st.sampled_from(["\n", "\r\n"]))
def test_a_model_that_copies_gives_the_file_back_byte_for_byte(format_name, texts, line_end):
    sample = SAMPLES[format_name]
    language = "en" if sample.source_name else "es"
    saved = sample.write(language, texts, texts).replace("\n", line_end)
    document = Document(FileText(sample.source_name or sample.name, saved, language), FORMATS[format_name])
    translation, report = document.translated(Filler(lambda messages: fake_translations(messages, str)))
    assert report.filled + report.kept == len(KEYS)
    assert translation == saved


@pytest.mark.parametrize("format_name", SAMPLES)
def test_a_broken_file_is_named_with_its_line_and_is_left(tmp_path, fill_with, format_name):
    sample = SAMPLES[format_name]
    sources = dict.fromkeys(KEYS, "Open")
    if sample.source_name:
        save(tmp_path, sample.source_name, sample.write("en", sources, sources), "\n")
    broken = sample.write("es", sources, {"key0": "Abrir"})[:-5] + '\n"\\u{ <: [\n'
    save(tmp_path, sample.name, broken, "\n")
    with pytest.raises(giati.InputError, match=rf"{sample.name}:\d+: "):
        fill_with(tmp_path)
    assert (tmp_path / sample.name).read_text("utf-8") == broken


def catalogue_of(format_name, text, language="es"):
    kind = next(kind for kind in CATALOGUE_FORMATS if kind.format_name == format_name)
    return kind(FileText(SAMPLES[format_name].name, text, language), kind.platforms[-1])


def after_edits(catalogue, edits):
    """Return the catalogue that some edits make of another. They must not overlap."""
    edits = in_order(edits)
    assert all(earlier[1] <= later[0] for earlier, later in zip(edits, edits[1:], strict=False))
    return catalogue_of(catalogue.format_name, edited(catalogue.file.text, edits))


def key_of(entry):
    return next(part for part in entry.key if part in KEYS)


def without(catalogue, keys):
    removals = [Removal(entry, list(entry.target)) for entry in catalogue.entries if key_of(entry) in keys]
    return after_edits(catalogue, catalogue.remove(removals))


def with_drafts(catalogue, origin, keys):
    """Return a catalogue with the draft "Ver" for some keys of the `origin`, which is its source."""
    edits = []
    new_entries = []
    previous = None
    for original in map(origin.as_original, origin.entries):
        entry = catalogue.find(original)
        forms = dict.fromkeys(catalogue.forms_wanted(original), "Ver")
        if key_of(original) in keys and entry:
            edits += catalogue.replace(entry, forms)
        elif key_of(original) in keys:
            new_entries.append(NewEntry(original, origin, forms, previous))
        previous = entry or previous
    return after_edits(catalogue, [*edits, *catalogue.insert(new_entries)])


def texts_read(catalogue):
    """Return the translations that the other reader finds in a catalogue."""
    texts = SAMPLES[catalogue.format_name].read(catalogue.file.text.encode())
    return {key: text for key, text in texts.items() if text}


@each_format
@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    texts=st.fixed_dictionaries(dict.fromkeys(KEYS, TEXTS)),
    unwanted=st.sets(st.sampled_from(KEYS)) | st.just(set(KEYS)),
    has_last_newline=st.booleans(),
)
def test_removing_takes_out_just_those_translations(format_name, texts, unwanted, has_last_newline):
    text = SAMPLES[format_name].write("es", texts, texts)
    catalogue = catalogue_of(format_name, text if has_last_newline else text.rstrip("\n"))
    assert texts_read(without(catalogue, unwanted)) == {key: texts[key] for key in KEYS if key not in unwanted}


@pytest.mark.parametrize("format_name", [name for name, sample in SAMPLES.items() if sample.source_name])
@settings(max_examples=15, deadline=None, derandomize=True)
@given(by_people=st.dictionaries(st.sampled_from(KEYS), TEXTS, min_size=1))
def test_inserting_and_removing_gives_the_file_back_byte_for_byte(format_name, by_people):
    write = SAMPLES[format_name].write
    sources = dict.fromkeys(KEYS, "Open")
    origin = catalogue_of(format_name, write("en", sources, sources), "en")
    catalogue = catalogue_of(format_name, write("es", sources, by_people))
    missing = set(KEYS) - by_people.keys()
    drafted = with_drafts(catalogue, origin, missing)
    assert texts_read(drafted).keys() == set(KEYS)
    assert without(drafted, missing).file.text == catalogue.file.text


@each_format
@settings(max_examples=8, deadline=None, derandomize=True)
@given(approved=st.sets(st.sampled_from(KEYS)))
def test_approving_clears_just_those_marks_and_keeps_the_texts(format_name, approved):
    sample = SAMPLES[format_name]
    sources = dict.fromkeys(KEYS, "Open")
    catalogue = catalogue_of(format_name, sample.write("es", sources, {}))
    origin = catalogue_of(format_name, sample.write("en", sources, sources), "en") if sample.source_name else catalogue
    drafted = with_drafts(catalogue, origin, KEYS)
    reviewed = after_edits(drafted, drafted.approve([entry for entry in drafted.entries if key_of(entry) in approved]))
    unmarked = {key_of(entry) for entry in reviewed.entries if entry.state is EntryState.UNMARKED}
    assert texts_read(reviewed) == dict.fromkeys(KEYS, "Ver")
    assert unmarked == (approved if catalogue.is_bilingual else set(KEYS))


def android_string(text):
    return f'<resources>\n  <string name="a">{text}</string>\n</resources>\n'


# For each format with escapes of UTF-16: the names of a source and of its translation, and a file with one text.
WITH_ESCAPES = {
    "properties": ("i18n/m.properties", "i18n/m_es.properties", "a={}\n".format),
    "strings": ("en.lproj/a.strings", "es.lproj/a.strings", '"a" = "{}";\n'.format),
    "android": ("values/strings.xml", "values-es/strings.xml", android_string),
}


@pytest.mark.parametrize("format_name", WITH_ESCAPES)
@pytest.mark.parametrize(
    "text", [r"Open \ud83d it", r"Open \uDE00", r"\u001b[1mOpen\u001b[0m it", r"Open \u001B it", r"Open\u0007 it"]
)
def test_a_model_that_copies_keeps_half_an_emoji_and_a_control_character(format_name, text):
    name, _, write = WITH_ESCAPES[format_name]
    assert translation_of(name, write(text), "es", lambda messages: fake_translations(messages, str)) == write(text)


@pytest.mark.parametrize("format_name, prefix", [("properties", "\\u"), ("strings", "\\U"), ("android", "\\u")])
@pytest.mark.parametrize("code", ["D83D", "0007"])
def test_a_draft_has_half_an_emoji_or_a_control_character_as_an_escape(tmp_path, fill_with, format_name, prefix, code):
    source_name, name, write = WITH_ESCAPES[format_name]
    fill = pair_filler(tmp_path, fill_with, source_name, name)
    assert write(f"OPEN {prefix}{code} IT") == fill(write(f"Open {prefix}{code} it"), "")


@pytest.mark.parametrize("format_name", WITH_ESCAPES)
def test_a_text_with_half_an_emoji_is_no_pair_of_a_corpus(tmp_path, format_name):
    source_name, name, write = WITH_ESCAPES[format_name]
    write_files(tmp_path, {source_name: write("Open it"), name: write(r"Abrir \ud83d")})
    assert list(read_corpus(source=tmp_path / source_name, target=tmp_path / name)) == []


@pytest.mark.parametrize("format_name", ["properties", "strings"])
def test_a_translation_that_a_later_empty_entry_hides_is_listed_and_left(tmp_path, fill_with, format_name):
    source_name, name, write = WITH_ESCAPES[format_name]
    repeated = write("Abrir") + write("")
    assert pair_filler(tmp_path, fill_with, source_name, name)(write("Open"), repeated) == repeated
    assert missing_in(tmp_path) == [(name, "a")]


@pytest.mark.parametrize("format_name", ["properties", "strings"])
def test_an_empty_entry_before_a_translation_is_not_listed(tmp_path, format_name):
    source_name, name, write = WITH_ESCAPES[format_name]
    write_files(tmp_path, {source_name: write("Open"), name: write("Abre") + write("") + write("Abrir")})
    assert missing_in(tmp_path) == []
