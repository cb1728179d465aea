"""`giati fill` over several runs, while people change the sources, the drafts and the files."""

import json
import shutil
import subprocess
import threading
from pathlib import Path
from types import SimpleNamespace

import polib
import pytest

import giati
from giati.projects.saving import ChangedFile

SOURCES = {"open": "Open the file", "save": "Save the note", "print": "Print the map"}
BY_A_PERSON = {"open": "Öffne die Datei"}


def write_json(path, value):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(value, indent=2, ensure_ascii=False) + "\n", "utf-8")


def read_json(path):
    return json.loads(path.read_text("utf-8"))


def change(path, *removed, **texts):
    write_json(path, {key: text for key, text in (read_json(path) | texts).items() if key not in removed})


def rename_key(path, old, new):
    write_json(path, {new if key == old else key: text for key, text in read_json(path).items()})


@pytest.fixture
def project(tmp_path, fill_with):
    """A project that has been filled once. Its drafts are its sources in capitals."""
    files = SimpleNamespace(root=tmp_path, en=tmp_path / "locales/en.json", de=tmp_path / "locales/de.json")
    write_json(files.en, SOURCES)
    write_json(files.de, BY_A_PERSON)
    fill_with(tmp_path)
    return files


@pytest.fixture
def learnt(fill_with):
    """Give the translations that a run would learn from in a folder. It is made to train by a new string."""

    def translations(folder, source_file, language="de"):
        change(source_file, newest="Share the list")
        fill_with(folder)
        return [translation for _, translation in fill_with.learnt[language]]

    return translations


def unreviewed(folder):
    return [remark.reason for remark in giati.fill(folder, check=True, reviewed=True).unreviewed]


def test_the_record_lies_outside_the_folder_of_locales(project):
    assert sorted(path.name for path in project.de.parent.iterdir()) == ["de.json", "en.json"]
    lines = (project.root / ".giati/drafts/de.jsonl").read_text("utf-8").splitlines()
    assert [(line["file"], line["source"], line["text"]) for line in map(json.loads, lines)] == [
        ("locales/de.json", "Print the map", "PRINT THE MAP"),
        ("locales/de.json", "Save the note", "SAVE THE NOTE"),
    ]


def test_a_folder_of_locales_has_its_record_at_the_root_of_its_repository(tmp_path, fill_with):
    (tmp_path / ".git").mkdir()
    write_json(tmp_path / "locales/en.json", SOURCES)
    write_json(tmp_path / "locales/de.json", BY_A_PERSON)
    fill_with(tmp_path / "locales")
    assert (tmp_path / ".giati").is_dir()
    assert unreviewed(tmp_path) == ["unreviewed save", "unreviewed print"]


def test_a_record_in_a_part_of_the_project_is_found_from_the_whole(tmp_path, fill_with, learnt):
    write_json(tmp_path / "app/locales/en.json", SOURCES)
    write_json(tmp_path / "app/locales/de.json", BY_A_PERSON)
    fill_with(tmp_path / "app")
    assert learnt(tmp_path, tmp_path / "app/locales/en.json") == ["Öffne die Datei"]


def test_a_draft_whose_source_changes_is_made_again(project, fill_with):
    change(project.en, save="Delete the note")
    missing = giati.fill(project.root, check=True).missing
    assert [remark.reason for remark in missing] == ["missing save (its draft was made for an earlier source)"]
    fill_with(project.root)
    assert read_json(project.de)["save"] == "DELETE THE NOTE"


def test_an_outdated_draft_goes_even_if_no_new_one_can_be_made(project):
    change(project.en, save="Delete the note")
    outcome = giati.fill(project.root).languages["de"]
    assert outcome.skipped
    assert outcome.removed == 1
    assert "save" not in read_json(project.de)


def test_a_source_that_changes_back_gets_its_first_draft_again(project, fill_with):
    for source in ("Delete the note", "Save the note"):
        change(project.en, save=source)
        fill_with(project.root)
    assert read_json(project.de)["save"] == "SAVE THE NOTE"


def test_a_key_that_goes_takes_its_draft_along_but_not_a_persons_text(project, fill_with):
    change(project.en, "save", "open")
    fill_with(project.root)
    assert read_json(project.de) == {"open": "Öffne die Datei", "print": "PRINT THE MAP"}


def test_a_draft_does_not_keep_a_key_alive_that_is_its_own_source(tmp_path, fill_with):
    write_json(tmp_path / "lang/en.json", {source: source for source in SOURCES.values()})
    for language in ("de", "fr"):
        write_json(tmp_path / f"lang/{language}.json", {"Open the file": "Mine"})
    fill_with(tmp_path)
    change(tmp_path / "lang/en.json", "Save the note")
    fill_with(tmp_path)
    assert list(read_json(tmp_path / "lang/de.json")) == ["Open the file", "Print the map"]


def test_a_persons_text_whose_source_changes_is_stale_until_it_is_edited(project, fill_with, learnt):
    change(project.en, open="Close the file")
    for _ in range(2):
        assert [remark.reason for remark in fill_with(project.root).stale] == ["stale open"]
    assert learnt(project.root, project.en) == []
    assert read_json(project.de)["open"] == "Öffne die Datei"
    change(project.de, open="Schließe die Datei")
    assert fill_with(project.root).stale == []


def test_a_text_that_changes_with_its_source_is_not_stale(project, fill_with):
    change(project.en, open="Close the file")
    change(project.de, open="Schließe die Datei")
    assert fill_with(project.root).stale == []


def test_a_person_who_writes_a_withdrawn_draft_for_a_new_source_keeps_it(project, fill_with):
    change(project.en, save="Save this note")
    giati.fill(project.root)  # There are too few strings to draft it again.
    change(project.de, save="SAVE THE NOTE")
    fill_with(project.root, fuzzy=True)
    assert read_json(project.de)["save"] == "SAVE THE NOTE"


def test_fuzzy_makes_the_drafts_again_and_leaves_what_was_edited(project, fill_with):
    change(project.de, save="Speichere die Notiz")
    report = fill_with(project.root, lambda text: text.replace("the", "die"), fuzzy=True)
    assert read_json(project.de) == BY_A_PERSON | {"save": "Speichere die Notiz", "print": "Print die map"}
    assert (report.languages["de"].drafted, report.languages["de"].left) == (1, 0)
    assert unreviewed(project.root) == ["unreviewed print"]


def test_a_deleted_draft_does_not_return_but_another_text_may(project, fill_with):
    change(project.de, "save")
    for _ in range(2):
        assert [remark.reason for remark in fill_with(project.root).missing] == ["rejected"]
    rename_key(project.en, "save", "keep")
    fill_with(project.root)
    assert read_json(project.de).keys() == {"open", "print"}
    fill_with(project.root, str.swapcase)
    assert read_json(project.de)["keep"] == "sAVE THE NOTE"


def test_a_renamed_key_stays_a_draft(project, learnt):
    for path in (project.en, project.de):
        rename_key(path, "save", "keep")
    assert learnt(project.root, project.en) == ["Öffne die Datei"]


def test_a_text_under_a_new_key_and_a_new_source_is_neither_learnt_nor_replaced(project, fill_with, learnt):
    for path in (project.en, project.de):
        rename_key(path, "save", "keep")
    change(project.en, keep="Keep the note")
    assert learnt(project.root, project.en) == ["Öffne die Datei"]
    assert [remark.reason for remark in fill_with(project.root, fuzzy=True).stale] == ["stale keep"]
    assert read_json(project.de)["keep"] == "SAVE THE NOTE"


@pytest.mark.parametrize(("new_name", "language"), [("i18n/de.json", "de"), ("i18n/de-DE.json", "de-DE")])
def test_a_renamed_file_keeps_its_drafts(project, learnt, new_name, language):
    project.de.parent.rename(project.root / "i18n")
    (project.root / "i18n/de.json").rename(project.root / new_name)
    corpus = giati.read_corpus(source=project.root / "i18n/en.json", target=project.root / new_name)
    assert [pair.target for pair in corpus] == ["Öffne die Datei"]
    assert learnt(project.root, project.root / "i18n/en.json", language) == ["Öffne die Datei"]


def test_drafts_that_take_each_others_keys_stay_drafts(project):
    for path in (project.en, project.de):
        rename_key(path, "print", "last")
        rename_key(path, "save", "print")
    assert unreviewed(project.root) == ["unreviewed print", "unreviewed last"]


def test_a_key_that_is_renamed_in_two_steps_stays_a_draft(project, fill_with):
    for path in (project.de, project.en):
        rename_key(path, "save", "keep")
        fill_with(project.root)
    assert unreviewed(project.root) == ["unreviewed keep", "unreviewed print"]


@pytest.mark.parametrize("removed", [(), ("save",)], ids=["copied", "brought back"])
def test_a_draft_that_is_repeated_under_a_new_key_is_not_learnt(project, fill_with, learnt, removed):
    change(project.en, *removed)
    fill_with(project.root)
    change(project.en, again="Save the note")
    change(project.de, again="SAVE THE NOTE")
    assert learnt(project.root, project.en) == ["Öffne die Datei"]


def test_a_folder_that_is_moved_from_under_its_record_keeps_its_drafts(tmp_path, fill_with):
    write_json(tmp_path / "app/locales/en.json", SOURCES)
    write_json(tmp_path / "app/locales/de.json", BY_A_PERSON)
    fill_with(tmp_path / "app")
    (tmp_path / "app/locales").rename(tmp_path / "locales")
    assert len(unreviewed(tmp_path)) == 2


def test_a_stale_text_stays_so_under_a_new_key(project, fill_with):
    change(project.en, open="Close the file")
    for path in (project.en, project.de):
        rename_key(path, "open", "close")
    assert [remark.reason for remark in fill_with(project.root).stale] == ["stale close"]


def test_a_renamed_language_keeps_what_is_stale_and_what_is_rejected(project, fill_with):
    change(project.de, "save")
    fill_with(project.root)
    change(project.en, open="Close the file")
    project.de.rename(project.de.with_name("de-DE.json"))
    outcome = fill_with(project.root).languages["de-DE"]
    assert (outcome.stale, outcome.rejected) == (1, 1)


def test_a_list_is_drafted_again_when_one_of_its_items_changes(project, fill_with):
    for last in ("Second page", "Third page"):
        change(project.en, pages=["First page", last])
        fill_with(project.root)
    assert read_json(project.de)["pages"] == ["FIRST PAGE", "THIRD PAGE"]


def test_a_draft_whose_blanks_a_person_has_changed_is_not_replaced(project, fill_with):
    change(project.de, save="SAVE\nTHE NOTE")
    change(project.en, save="Delete the note")
    fill_with(project.root)
    assert read_json(project.de)["save"] == "SAVE\nTHE NOTE"


def test_a_copied_file_keeps_its_drafts(project):
    write_json(project.de.with_name("de-AT.json"), read_json(project.de))
    assert len(unreviewed(project.root)) == 4


def test_a_persons_text_that_equals_a_draft_stays_theirs(tmp_path, fill_with):
    write_json(tmp_path / "en.json", {"first": "Save the note", "second": "Save the note"})
    write_json(tmp_path / "de.json", {"first": "SAVE THE NOTE"})
    fill_with(tmp_path)
    change(tmp_path / "en.json", "second", first="Keep the note")
    change(tmp_path / "de.json", "second")
    fill_with(tmp_path)
    assert read_json(tmp_path / "de.json") == {"first": "SAVE THE NOTE"}


def test_xml_that_is_wrapped_again_stays_a_draft(save_files, fill_with):
    folder = save_files(
        {
            "res/values/strings.xml": '<resources>\n  <string name="save">Save the note</string>\n</resources>\n',
            "res/values-de/strings.xml": "<resources>\n</resources>\n",
        }
    )
    fill_with(folder)
    path = folder / "res/values-de/strings.xml"
    path.write_text(path.read_text().replace("SAVE THE NOTE", "\n    SAVE THE\n    NOTE\n  "))
    assert unreviewed(folder) == ["unreviewed string/save"]


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_run_that_is_killed_at_a_write_loses_nothing(tmp_path, fill_with, monkeypatch, is_saved):
    write_json(tmp_path / "en.json", SOURCES)
    write_json(tmp_path / "de.json", BY_A_PERSON)
    save = ChangedFile.save

    def killed(file):
        if is_saved:
            save(file)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(ChangedFile, "save", killed)
        fill_with(tmp_path)
    fill_with(tmp_path)
    assert unreviewed(tmp_path) == ["unreviewed save", "unreviewed print"]


def test_a_second_run_waits_for_the_first(tmp_path, fill_with):
    write_json(tmp_path / "en.json", SOURCES)
    write_json(tmp_path / "de.json", BY_A_PERSON)
    reports = []
    second = threading.Thread(target=lambda: reports.append(giati.fill(tmp_path)))

    def start_second_meanwhile(text):
        if second.ident is None:
            second.start()
            second.join(0.3)
        return text.upper()

    fill_with(tmp_path, start_second_meanwhile)
    second.join()
    assert reports[0].languages["de"].drafted == 0
    assert reports[0].languages["de"].unreviewed == 2


@pytest.mark.parametrize("has_attributes", [True, False])
def test_the_drafts_of_two_branches_stay_drafts_in_a_merge(project, fill_with, needs, has_attributes):
    def git(*arguments):
        identity = ["-c", "user.name=giati", "-c", "user.email=giati@example.invalid", "-c", "commit.gpgsign=false"]
        return subprocess.run([needs("git"), *identity, *arguments], cwd=project.root, capture_output=True).returncode

    if not has_attributes:  # This stands for a tool that ignores them, and leaves its markers in the record.
        (project.root / ".giati/.gitattributes").write_text("")
    git("init")
    git("add", ".")
    git("commit", "-m", "Start")
    git("tag", "start")
    for branch, strings in (("first", {"quit": "Quit the game"}), ("second", {"rate": "Rate the game"})):
        git("checkout", "-b", branch, "start")
        sources = SOURCES | strings if branch == "first" else strings | SOURCES
        write_json(project.en, sources)
        fill_with(project.root)
        git("commit", "-am", branch)
    assert git("merge", "--no-edit", "first") == (0 if has_attributes else 1)
    assert len(unreviewed(project.root)) == 4


def test_a_damaged_record_is_named_and_nothing_is_written(project, fill_with):
    with open(project.root / ".giati/drafts/de.jsonl", "a") as record:
        record.write('{"file": 7}\n')
    change(project.en, newest="Share the list")
    with pytest.raises(giati.InputError, match=r"de\.jsonl:3: this line of the record of drafts is damaged"):
        fill_with(project.root)
    assert "newest" not in read_json(project.de)


OLDER_RECORD = '{\n  "de.json": {\n    "save": "Notiz speichern",\n    "print": "Karte drucken"\n  }\n}\n'


@pytest.mark.parametrize(
    ("record", "drafts"),
    [
        (OLDER_RECORD, ["save", "print"]),
        (OLDER_RECORD.replace('    "print": "Karte drucken"\n', ""), ["save"]),
        (OLDER_RECORD.replace('    "save', '<<<<<<< a\n    "save').replace(",\n", "\n=======\n"), ["save", "print"]),
        ("\ufeff" + OLDER_RECORD.replace("\n", "\r\n").replace("de.json", "old.json"), ["save", "print"]),
    ],
    ids=["whole", "last line deleted", "conflict", "file renamed"],
)
def test_an_older_record_is_read_and_taken_over(tmp_path, fill_with, record, drafts):
    write_json(tmp_path / "locales/en.json", SOURCES)
    write_json(tmp_path / "locales/de.json", BY_A_PERSON | {"save": "Notiz speichern", "print": "Karte drucken"})
    older = tmp_path / "locales/.giati-drafts.json"
    older.write_bytes(record.encode())
    assert unreviewed(tmp_path) == [f"unreviewed {key}" for key in drafts]
    fill_with(tmp_path)
    assert not older.exists()
    assert unreviewed(tmp_path) == [f"unreviewed {key}" for key in drafts]
    change(tmp_path / "locales/en.json", save="Delete the note")
    fill_with(tmp_path)
    assert read_json(tmp_path / "locales/de.json")["save"] == "DELETE THE NOTE"


def test_the_records_that_version_3_wrote_are_read_whole(tmp_path):
    """That release filled four strings in each of four formats."""
    project = shutil.copytree(Path(__file__).parents[2] / "cases/filled-by-version-3", tmp_path / "project")
    before = unreviewed(project)
    giati.fill(project)
    assert len(before) == 16
    assert unreviewed(project) == before
    assert list(project.rglob(".giati-drafts.json")) == []


@pytest.mark.parametrize("record", ["", OLDER_RECORD[:40], '{"de.json": ["save"]}'])
def test_an_older_record_that_is_damaged_is_named(save_files, record):
    folder = save_files({"en.json": json.dumps(SOURCES), "de.json": "{}", ".giati-drafts.json": record})
    with pytest.raises(giati.InputError, match=r"\.giati-drafts\.json:\d: the record of drafts is damaged"):
        giati.fill(folder, check=True)


PO_HEADER = (
    'msgid ""\nmsgstr ""\n"Language: de\\n"\n"Content-Type: text/plain; charset=UTF-8\\n"\n'
    '"Plural-Forms: nplurals=2; plural=(n != 1);\\n"\n\n'
)


def test_a_persons_plural_form_outlasts_msgmerge(save_files, fill_with, needs):
    plural = 'msgid "Open a note"\nmsgid_plural "Open the notes"\nmsgstr[0] "{}"\nmsgstr[1] ""\n'
    template = PO_HEADER.replace("de", "", 1) + plural.format("")
    folder = save_files({"de.po": PO_HEADER + plural.format("Öffne eine Notiz"), "app.pot": template})
    fill_with(folder)
    subprocess.run([needs("msgmerge"), "-q", "-U", "--backup=none", "de.po", "app.pot"], cwd=folder, check=True)
    path = folder / "de.po"
    path.write_text(path.read_text("utf-8").replace(", giati-draft", ""), "utf-8")  # Newer releases of it keep flags.
    fill_with(folder, str.swapcase, fuzzy=True)
    assert polib.pofile(path)[0].msgstr_plural == {0: "Öffne eine Notiz", 1: "oPEN THE NOTES"}


def test_fuzzy_keeps_a_persons_text_in_a_comment_but_not_its_own(save_files, fill_with):
    entries = '#, fuzzy\nmsgid "Print map"\nmsgstr "Landkarte ausdrucken"\n\nmsgid "Save photo"\nmsgstr ""\n'
    folder = save_files({"de.po": PO_HEADER + entries})
    fill_with(folder, fuzzy=True)
    fill_with(folder, str.swapcase, fuzzy=True)
    assert [(entry.msgstr, entry.tcomment) for entry in polib.pofile(folder / "de.po")] == [
        ("pRINT MAP", "Before giati's draft: Landkarte ausdrucken"),
        ("sAVE PHOTO", ""),
    ]


def test_the_list_of_drafts_is_complete_and_plain(save_files, fill_with):
    messages = (
        '<message><source>Open &quot;%1&quot; &amp; go</source><translation type="unfinished"/></message>'
        '<message numerus="yes"><source>Save %n notes</source><translation type="unfinished"/></message>'
    )
    folder = save_files({"app_de.ts": f'<TS version="2.1" language="de"><context>{messages}</context></TS>'})
    drafts = fill_with(folder).drafts
    assert [(draft["source"], draft["text"]) for draft in drafts] == [
        ('Open "%1" & go', 'OPEN "%1" & GO'),
        ("Save %n notes", "SAVE %n NOTES"),
    ]
    assert drafts[1]["forms"] == {"0": "SAVE %n NOTES", "1": "SAVE %n NOTES"}
