"""What a project borrows from folders, archives and the machine."""

import contextlib
import io
import json
import shutil
import tarfile
import tempfile
import zipfile

import polib
import pytest

from giati.borrowing import archives, installed
from giati.borrowing.borrower import Borrower
from giati.borrowing.labels import plain_pairs
from giati.drafting.report import FillReport, LanguageOutcome
from giati.errors import InputError
from giati.projects.languages import ProjectLanguages

OPEN = ("Open", "Öffnen")
SAVE = ("Save", "Speichern")
MANY = [(f"Page {number}", f"Seite {number}") for number in range(12)]


def po(language, *pairs, header=""):
    entries = "".join(f'\nmsgid "{source}"\nmsgstr "{target}"\n' for source, target in pairs)
    fields = f"Language: {language}\\nContent-Type: text/plain; charset=UTF-8\\n{header}"
    return f'msgid ""\nmsgstr "{fields}"\n{entries}'.encode()


def mo(language, *pairs, header=""):
    return polib.pofile(po(language, *pairs, header=header).decode()).to_binary()


def strings(text):
    return json.dumps({"key": text}).encode()


def write(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def tar(files, mode="w:gz"):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode=mode) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            if isinstance(content, str):
                member.type = tarfile.SYMTYPE
                member.linkname = content
                archive.addfile(member)
            else:
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
    return data.getvalue()


def wheel(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def deb(files):
    data = tar(files, "w:xz")
    return b"!<arch>\n%-48s%-10d`\n2.0\n%-48s%-10d`\n%s" % (b"debian-binary", 3, b"data.tar.xz", len(data), data)


@pytest.fixture
def borrow(tmp_path, monkeypatch):
    """Give a function that saves files beside the project "app", and returns what that borrows from some of them."""
    monkeypatch.setattr(installed, "system_folders", lambda: [str(tmp_path / "usr")])
    monkeypatch.setattr(installed, "python_folders", lambda: [str(tmp_path / "site-packages")])
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    (tmp_path / "temporary").mkdir()

    def pairs(files, *names, language="de", source="en", installed=False, named=(), is_alone=True):
        write(tmp_path, {"app/po/messages.po": po(language, ("Quit", "Beenden"), ("New", ""))} | files)
        project = ProjectLanguages(str(tmp_path / "app"), source, None)
        paths = [tmp_path / name for name in names]
        with contextlib.closing(Borrower(project, paths, None, installed=installed, named_languages=named)) as borrower:
            pairs.counts = borrower.counts
            return borrower.pairs(language, is_alone=is_alone)

    return pairs


LAYOUTS = [
    {"a/po/de.po": po("de", OPEN), "a/po/fr.po": po("fr", ("Open", "Ouvrir"))},
    {"a/messages.po": po("de", OPEN)},
    {"a/de_DE/LC_MESSAGES/a.mo": mo("", OPEN), "a/de_AT/LC_MESSAGES/a.mo": mo("", ("Open", "Aufmachen"))},
    {"node_modules/a/dist/i18n/en.json": strings("Open"), "node_modules/a/dist/i18n/de.json": strings("Öffnen")},
    {"build/m.properties": b"key=Open", "build/m_de.properties": "key=Öffnen".encode()},
    {
        "res/values/strings.xml": b'<resources><string name="a">Open</string></resources>',
        "res/values-de/strings.xml": '<resources><string name="a">Öffnen</string></resources>'.encode(),
    },
]


@pytest.mark.parametrize("files", LAYOUTS)
def test_a_folder_is_read_in_any_format(borrow, files):
    assert borrow({f"other/{name}": data for name, data in files.items()}, "other") == [OPEN]


@pytest.mark.parametrize("files", LAYOUTS)
@pytest.mark.parametrize(("name", "pack"), [("a.whl", wheel), ("a.tgz", tar), ("a.deb", deb)])
def test_an_archive_is_read_in_any_format_and_leaves_nothing(borrow, tmp_path, files, name, pack):
    assert borrow({name: pack(files)}, name) == [OPEN]
    assert list((tmp_path / "temporary").iterdir()) == []


def test_the_archives_in_a_folder_are_read_and_each_pair_counts_once(borrow, tmp_path):
    files = {"all/a.whl": wheel({"de.po": po("de", OPEN)}), "all/b.jar": wheel({"de.po": po("de", OPEN, SAVE)})}
    assert borrow(files, "all") == [OPEN, SAVE]
    assert borrow.counts == {str(tmp_path / "all/a.whl"): {"de": 1}, str(tmp_path / "all/b.jar"): {"de": 1}}


@pytest.mark.parametrize(("name", "pack"), [("a.zip", wheel), ("a.tar.gz", tar)])
def test_an_archive_may_hold_a_corpus(borrow, name, pack):
    assert borrow({name: pack({"train.en": b"Open\n", "train.de": "Öffnen\n".encode()})}, name) == [OPEN]


def test_links_and_paths_that_leave_the_folder_are_not_unpacked(tmp_path):
    members = {"../out.po": b"", f"{tmp_path}/absolute.po": b"", "link.po": "../a.tgz", "de.po": b"", "a.py": b""}
    write(tmp_path, {"a.tgz": tar(members)})
    archives.unpack(str(tmp_path / "a.tgz"), str(tmp_path / "inner"), lambda name: name.endswith(".po"))
    assert list(tmp_path.rglob("*.p?")) == [tmp_path / "inner/de.po"]


@pytest.mark.parametrize("limit", ["_MAX_MEMBERS", "_MAX_BYTES", "_MAX_UNPACKED_BYTES"])
def test_an_archive_over_a_limit_is_refused(borrow, monkeypatch, limit):
    monkeypatch.setattr(archives, limit, 1)
    with pytest.raises(InputError, match="over"):
        borrow({"a.tgz": tar(LAYOUTS[0])}, "a.tgz")


@pytest.mark.parametrize(("language", "other"), [("zh", "zh_TW"), ("pt-BR", "pt_PT"), ("sr", "sr@latin")])
def test_another_script_or_a_rival_region_is_not_borrowed(borrow, language, other):
    files = {f"other/po/{other}.po": po(other, OPEN), f"other/{other}/LC_MESSAGES/a.mo": mo(other, SAVE)}
    assert borrow(files, "other", language=language) == []


def test_text_from_another_source_language_is_not_borrowed(borrow):
    header = "X-Source-Language: fr\\n"
    files = {"other/a/de.po": po("de", OPEN, header=header), "other/b/de.mo": mo("de", SAVE, header=header)}
    assert borrow(files, "other") == []


@pytest.mark.parametrize(("source", "header", "pairs"), [("en", "X-Source-Language: fr\\n", []), ("es", "", [OPEN])])
def test_a_named_catalogue_is_borrowed_unless_it_states_another_source_language(borrow, source, header, pairs):
    assert borrow({"de.po": po("de", OPEN, header=header)}, "de.po", source=source) == pairs


def test_drafts_are_not_borrowed_from_a_folder_or_its_archive(borrow, fill_with, tmp_path):
    files = {"locales/en.json": b'{"a": "Open", "b": "Save"}', "locales/de.json": '{"a": "Öffnen"}'.encode()}
    fill_with(write(tmp_path / "other", files))
    shutil.make_archive(tmp_path / "other", "zip", tmp_path / "other")
    assert borrow({}, "other", "other.zip") == [OPEN]


def test_broken_files_are_named_in_one_warning(borrow, caplog):
    files = {"a/de.po": po("de", OPEN), "b/de.po": po("de") + b"msgid oops", "c/de.mo": b"cut short"}
    assert borrow({"a.whl": wheel(files)}, "a.whl") == [OPEN]
    (warning,) = caplog.messages
    assert "a.whl/b/de.po" in warning
    assert "a.whl/c/de.mo" in warning


@pytest.mark.parametrize("name", ["a.whl", "a.tgz", "a.deb"])
def test_a_broken_archive_that_was_named_is_an_error(borrow, name):
    with pytest.raises(InputError, match=name):
        borrow({name: b"not an archive"}, name)


def test_the_project_and_its_copies_are_not_borrowed_from(borrow):
    files = {
        "app/po/messages.po": po("de", *[(source, "") for source, _ in MANY]),
        "app/build/de.mo": mo("de", *MANY),
        "site-packages/app/de.mo": mo("de", *MANY),
        "other/de.po": po("de", OPEN),
    }
    assert borrow(files, ".", installed=True) == [OPEN]


MACHINE = {
    "usr/locale/de/LC_MESSAGES/editor.mo": mo("de", OPEN),
    "usr/locale/fr/LC_MESSAGES/editor.mo": b"broken, and never read",
    "usr/office/program/resource/de/LC_MESSAGES/a.mo": mo("de", SAVE),
    "site-packages/web/locale/de/LC_MESSAGES/a.po": po("de", ("Help", "Hilfe")),
    "app/.venv/pyvenv.cfg": b"",
    "app/.venv/lib/python3.11/site-packages/forms/locale/de.po": po("de", ("Yes", "Ja")),
    "app/ui/node_modules/@kit/menu/lang/en.json": strings("No"),
    "app/ui/node_modules/@kit/menu/lang/de.json": strings("Nein"),
}


def test_what_is_installed_is_named_by_its_package(borrow, caplog):
    borrow(MACHINE, installed=True)
    assert borrow.counts == {title: {"de": 1} for title in ("editor", "office", "web", "forms", "@kit/menu")}
    assert caplog.messages == []


def test_what_is_installed_is_not_read_unasked(borrow):
    assert borrow(MACHINE) == []


def test_installed_english_does_not_serve_another_source_language(borrow):
    assert borrow(MACHINE, source="es", installed=True) == []


# Pairs which show that a catalogue uses every kind of mark.
MARKED = [(f"menu|{mark}{word}", "Wort") for mark in "_&~" for word in ("Cut", "Copy", "Paste")]


@pytest.mark.parametrize(
    ("pair", "plain"),
    [
        (("_Open", "Ö_ffnen"), OPEN),
        (("Open", "Ö~ffnen"), OPEN),
        (("menu|&Open", "Öffnen(&O)"), OPEN),
        (("Page lay~out", "Seite be~arbeiten"), ("Page layout", "Seite bearbeiten")),
    ],
)
def test_accelerators_and_contexts_are_taken_off(pair, plain):
    assert plain_pairs([pair, *MARKED])[0] == plain


@pytest.mark.parametrize(
    "pair",
    [
        ("Set user_name", "user_name setzen"),
        ("R&D", "F&E"),
        ("a &amp; b", "c"),
        ("In ~/bin", "a | b"),
        ("Drag&Drop", "Ziehen"),
        ("Save as my_file", "Als meine_datei speichern"),
    ],
)
def test_names_and_entities_keep_their_marks(pair):
    assert plain_pairs([pair, *MARKED])[0] == pair


def test_marks_stay_in_a_catalogue_that_does_not_use_them():
    pairs = [("Use Yes|No", "Ja oder Nein verwenden"), ("Cut&paste", "Verschieben"), ("See _Index", "Siehe Index")]
    assert plain_pairs(pairs) == pairs


def test_only_the_mark_that_a_catalogue_uses_is_taken_off(borrow):
    pairs = [("_Open", "Ö_ffnen"), ("_Save", "_Speichern"), ("_Help", "_Hilfe"), ("Cut&paste", "Verschieben")]
    assert borrow({"other/de.po": po("de", *pairs)}, "other") == [OPEN, SAVE, ("Help", "Hilfe"), pairs[-1]]


@pytest.mark.parametrize("path", [".", "dist", "dist/po", "dist/po/de.po"])
def test_a_build_outside_the_project_is_not_borrowed_from(borrow, path):
    files = {
        "app/po/messages.po": po("de", *[(source, "") for source, _ in MANY]),
        "dist/po/de.po": po("de", *MANY),
        "other/build/de.po": po("de", OPEN),
    }
    assert borrow(files, path, "other") == [OPEN]


TWO_LANGUAGES = {
    "app/po/messages.po": po("de", ("Open file", "Datei öffnen"), ("New", "")),
    "app/po/fr.po": po("fr", ("Open file", "Ouvrir fichier"), ("New", "")),
    "bare.tsv": "Open invoice\tRechnung öffnen\n".encode(),
    "headed.tsv": "en\tde\nOpen invoice\tRechnung öffnen\n".encode(),
}
INVOICE = ("Open invoice", "Rechnung öffnen")


@pytest.mark.parametrize("is_alone", [False, True])
def test_a_corpus_that_names_no_language_serves_the_one_that_it_is_in(borrow, is_alone):
    assert borrow(TWO_LANGUAGES, "bare.tsv", is_alone=is_alone) == [INVOICE]


@pytest.mark.parametrize(("name", "warning"), [("bare.tsv", "look like de"), ("headed.tsv", "no translations into fr")])
def test_a_corpus_in_another_language_is_left_out_with_a_warning(borrow, caplog, name, warning):
    assert borrow(TWO_LANGUAGES, name, language="fr") == []
    assert warning in caplog.text


def test_a_table_of_three_languages_gives_the_wanted_one(borrow):
    files = TWO_LANGUAGES | {"three.tsv": b"en\tfr\tde\nSave\tEnregistrer\tSpeichern\n"}
    assert borrow(files, "three.tsv") == [SAVE]


def test_a_corpus_that_lacks_the_named_language_is_an_error(borrow):
    with pytest.raises(InputError, match="no translations into fr"):
        borrow(TWO_LANGUAGES, "headed.tsv", language="fr", named=["fr"])


def test_a_corpus_of_unknown_words_serves_only_a_language_that_is_alone(borrow):
    files = TWO_LANGUAGES | {"bare.tsv": b"Save\tSpeichern\n"}
    assert borrow(files, "bare.tsv") == [SAVE]
    with pytest.raises(InputError, match="does not say which language"):
        borrow(files, "bare.tsv", is_alone=False)


@pytest.mark.parametrize("path", ["other", "other.zip"])
def test_a_corpus_among_catalogues_is_read_if_it_names_its_languages(borrow, caplog, path):
    files = {
        "de.po": po("de", OPEN),
        "more.tsv": b"en\tde\nSave\tSpeichern\n",
        "cities.tsv": b"Paris\tFrance\n",
        "sizes.csv": b"width,height,depth\n1,2,3\n",
    }
    in_folder = {f"other/{name}": data for name, data in files.items()}
    assert borrow(in_folder | {"other.zip": wheel(files)}, path) == [OPEN, SAVE]
    assert caplog.messages == []


def test_the_report_names_the_sources_and_their_licences(fill_with, tmp_path):
    write(tmp_path, {"app/de.po": po("de", ("New", "")), "other/de.po": po("de", OPEN, SAVE)})
    report = fill_with(tmp_path / "app", bitext=tmp_path / "other")
    assert report.to_json()["borrowed"] == {str(tmp_path / "other"): {"de": 2}}
    assert "other (2). Those texts have their own licences." in str(report)


@pytest.mark.parametrize("was_given", [False, True])
def test_unknown_words_suggest_the_flag_unless_it_was_given(was_given):
    report = FillReport({"de": LanguageOutcome(unknown_words={"wug": 1})}, installed=was_given)
    assert ("--installed" in str(report)) != was_given
