"""Filling gettext's PO files. msgfmt, polib and Python's gettext judge what is written."""

import gettext
import subprocess

import polib
import pytest

from giati.catalogues.catalogue import HAS_OBSOLETE_ENTRY
from giati.catalogues.keyed_sources import ONLY_A_KEY

PLURAL = '#, c-format\nmsgid "%d file"\nmsgid_plural "%d files"\nmsgstr[0] ""\nmsgstr[1] ""'
KEYS = {"open_file": "Open the file", "open_note": "Open the note", "print_folder": "Print the folder"}


def entry(msgid, msgstr=""):
    return f'msgid "{msgid}"\nmsgstr "{msgstr}"'


def po(language, *entries):
    header = f'msgid ""\nmsgstr ""\n"Language: {language}\\n"\n"Content-Type: text/plain; charset=UTF-8\\n"'
    return "\n\n".join([header, *entries]) + "\n"


def keyed(language, texts):
    return po(language, *(entry(key, texts.get(key, "")) for key in KEYS))


@pytest.fixture
def compiled(needs):
    """Give a function that checks a file with msgfmt, and returns it, drafts included, as Python reads it."""

    def compile_file(path):
        output = path.with_name(".compiled")
        subprocess.run([needs("msgfmt"), "--check", "--use-fuzzy", "-o", output, path], check=True, capture_output=True)
        with output.open("rb") as file:
            return gettext.GNUTranslations(file)

    return compile_file


def test_a_key_is_translated_from_the_text_in_the_source_language(save_files, fill_with, compiled):
    folder = save_files({"po/en.po": keyed("en", KEYS), "po/fr.po": keyed("fr", {"open_file": "Ouvrir le fichier"})})
    fill_with(folder)
    assert compiled(folder / "po/fr.po").gettext("print_folder") == "PRINT THE FOLDER"
    assert fill_with.learnt["fr"] == [("Open the file", "Ouvrir le fichier")]


def test_a_copy_of_the_key_is_no_translation(save_files, fill_with, compiled):
    folder = save_files({"en.po": keyed("en", KEYS), "fr.po": keyed("fr", {"open_file": "open_file"})})
    fill_with(folder)
    assert compiled(folder / "fr.po").gettext("open_file") == "OPEN THE FILE"


def test_keys_without_their_texts_are_listed_and_not_drafted(save_files, fill_with):
    folder = save_files({"fr.po": keyed("fr", {"open_file": "Ouvrir le fichier"})})
    report = fill_with(folder)
    assert [remark.reason for remark in report.missing] == [f"missing ({ONLY_A_KEY})"] * 2


def test_one_name_of_a_file_is_not_taken_for_a_key(save_files, fill_with):
    folder = save_files({"fr.po": po("fr", entry("notes.txt", "notes.txt"), entry("Open it"))})
    assert not fill_with(folder).missing


def test_a_plural_under_a_key_gets_the_forms_of_the_target(save_files, fill_with, compiled):
    plural = 'msgid "files"\nmsgid_plural "files_plural"\nmsgstr[0] "{}"\nmsgstr[1] "{}"'.format
    folder = save_files({"en.po": po("en", plural("%d file", "%d files")), "pl.po": po("pl", plural("", ""))})
    fill_with(folder)
    polish = compiled(folder / "pl.po")
    assert [polish.ngettext("files", "", count) for count in (1, 2, 5)] == ["%d FILE", "%d FILES", "%d FILES"]


def test_a_fuzzy_text_of_the_source_language_is_not_the_source(save_files, fill_with, compiled):
    folder = save_files({"en.po": po("en", "#, fuzzy\n" + entry("Save", "Delete")), "fr.po": po("fr", entry("Save"))})
    fill_with(folder)
    assert compiled(folder / "fr.po").gettext("Save") == "SAVE"


def test_lingui_s_explicit_ids_and_plurals(save_files, fill_with):
    explicit = '#. js-lingui-explicit-id\nmsgid "print.folder"\nmsgstr "{}"'.format
    plural = "{n, plural, one {# file} other {# files}}"
    files = {
        "locales/en/messages.po": po("en", explicit("Print the folder"), entry(plural, plural)),
        "locales/ru/messages.po": po("ru", explicit(""), entry(plural)),
    }
    folder = save_files(files)
    fill_with(folder, str)
    printing, counting = polib.pofile(folder / "locales/ru/messages.po")
    assert printing.msgstr == "Print the folder"
    assert "few {# files}" in counting.msgstr


def test_the_stated_language_beats_a_name_that_looks_like_one(save_files, fill_with):
    folder = save_files({"locale/es/LC_MESSAGES/guide/user-id.po": po("es", entry("Open"))})
    assert list(fill_with(folder).languages) == ["es"]


def test_a_template_s_new_entries_are_added_in_its_order(save_files, fill_with):
    commented = '# For the translator only\n#. A verb\n#: a.c:1\n#, c-format, range: 1..5\nmsgctxt "menu"\n' + entry(
        "b"
    )
    template = po("", entry("a"), entry("Open"), commented, entry("Close"))
    folder = save_files({"po/app.pot": template, "po/es.po": po("es", entry("Open", "Abrir"), entry("Close"))})
    fill_with(folder)
    assert (folder / "po/es.po").read_text() == po(
        "es",
        "#, fuzzy\n" + entry("a", "A"),
        entry("Open", "Abrir"),
        '#. A verb\n#: a.c:1\n#, fuzzy, c-format, range: 1..5\nmsgctxt "menu"\n' + entry("b", "B"),
        "#, fuzzy\n" + entry("Close", "CLOSE"),
    )


@pytest.mark.parametrize(
    "existing",
    [
        None,
        "\n",
        po("pl"),
        po("pl", entry("Open")),
        po("pl", PLURAL).replace("\n", "\r\n"),
        entry("Open"),
        'msgid ""\nmsgstr "Language: pl"\n\n' + entry("Open"),
        'msgid ""\nmsgstr "Content-Type: text/plain; charset=CHARSET"',
    ],
    ids=["absent", "blank", "header", "no plural", "too few forms", "no header", "unended header", "unended charset"],
)
def test_any_file_gets_all_of_a_template_and_a_header_that_fits(save_files, fill_with, compiled, existing):
    files = {"po/app.pot": po("", entry("Café"), entry("Open"), PLURAL, entry("Last")), "po/LINGUAS": "es pl\n"}
    files["po/es.po"] = po("es", entry("Open", "Abrir"))
    if existing is not None:
        files["po/pl.po"] = existing
    folder = save_files(files)
    fill_with(folder)
    polish = compiled(folder / "po/pl.po")
    assert [polish.gettext(text) for text in ("Café", "Open", "Last")] == ["CAFÉ", "OPEN", "LAST"]
    assert [polish.ngettext("%d file", "", count) for count in (1, 2, 5)] == ["%d FILE", "%d FILES", "%d FILES"]
    assert polish.info()["language"] == "pl"
    assert not fill_with(folder).drafts


def test_a_message_that_is_kept_as_obsolete_is_not_added_again(save_files, fill_with):
    spanish = po("es", '#~| msgid "Shut"\n#~ msgid ""\n#~ "Close"\n#~ msgstr "Cerrar"')
    folder = save_files({"po/app.pot": po("", entry("Close")), "po/es.po": spanish})
    assert [remark.reason for remark in fill_with(folder).missing] == [f"missing ({HAS_OBSOLETE_ENTRY})"]
    assert (folder / "po/es.po").read_text() == spanish


def test_a_translation_is_kept_if_the_source_has_become_a_plural(save_files, fill_with):
    english = po("en", 'msgid "n"\nmsgid_plural "n"\nmsgstr[0] "A file"\nmsgstr[1] "Files"')
    french = po("fr", entry("n", "Un fichier"))
    folder = save_files({"en.po": english, "fr.po": french})
    assert len(fill_with(folder).missing) == 1
    assert (folder / "fr.po").read_text() == french


def test_a_draft_over_weblate_s_limit_is_left_out(save_files, fill_with):
    limited = "#, max-length:4\n{}".format
    folder = save_files({"fr.po": po("fr", limited(entry("Open")), limited(entry("Close")))})
    fill_with(folder)
    assert [message.msgstr for message in polib.pofile(folder / "fr.po")] == ["OPEN", ""]
