"""`giati review`, by its flags and through a terminal."""

import json
import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import polib
import pytest
from lxml import etree

import giati
from giati.drafting.translating import GapTranslator

SOURCES = {"open": "Open the file", "save": "Save the note", "print": "Print {name} now", "crop": "Crop the photo"}
DOUBT = "the word 'Crop' is not known"
# The longest wait for the program to say something.
PATIENCE_SECONDS = 60


@pytest.fixture
def fill_doubting(fill_with, monkeypatch):
    """Give `fill_with`, but with each draft held back whose source starts with "Crop"."""
    translate = GapTranslator.translate

    def doubting(*arguments):
        drafts = translate(*arguments)
        is_doubtful = [any(text.text.startswith("Crop") for text in draft.gap.forms.values()) for draft in drafts]
        return [
            draft._replace(doubt=DOUBT, unknown_words=["Crop"]) if doubtful else draft
            for draft, doubtful in zip(drafts, is_doubtful, strict=True)
        ]

    monkeypatch.setattr(GapTranslator, "translate", doubting)
    return fill_with


@pytest.fixture
def project(save_files, fill_doubting):
    folder = save_files({"en.json": json.dumps(SOURCES, indent=2), "de.json": '{\n  "open": "Öffne die Datei"\n}\n'})
    fill_doubting(folder)
    return folder


def german(project):
    return json.loads((project / "de.json").read_text("utf-8"))


def listed(command, project):
    return json.loads(command("review", project, "--json")[1])


def test_the_table_counts_what_is_held_back_and_says_what_would_help(project, fill_doubting):
    report = fill_doubting(project)
    assert [(draft["text"], draft["doubt"]) for draft in report.held_back] == [("CROP THE PHOTO", DOUBT)]
    assert str(report).splitlines()[2].split() == ["de", "0", "0", "1", "1", "50"]
    assert "The commonest unknown words in de: crop (1)." in str(report)
    assert "crop" not in german(project)


def test_the_list_has_the_drafts_and_the_held_back_ones(project, command):
    assert [(item["key"], item["kind"], item["text"], item["doubt"]) for item in listed(command, project)] == [
        ("save", "draft", "SAVE THE NOTE", ""),
        ("print", "draft", "PRINT {name} NOW", ""),
        ("crop", "held back", "CROP THE PHOTO", DOUBT),
    ]


def test_a_check_for_reviewed_passes_once_all_is_decided(project, command):
    command("review", project, "--approve", "crop")
    assert command("fill", project, "--check")[0] == 0
    status, out, _ = command("fill", project, "--check", "--reviewed")
    assert status == 1
    assert "unreviewed save: 'Save the note'" in out
    assert command("review", project, "--approve", "Save the note", "--edit", "print", 'Drucke "{name}"')[0] == 0
    assert command("fill", project, "--check", "--reviewed")[0] == 0
    assert list(german(project).values()) == ["Öffne die Datei", "SAVE THE NOTE", 'Drucke "{name}"', "CROP THE PHOTO"]


def test_what_is_approved_is_learnt_and_what_is_rejected_does_not_return(project, command, fill_doubting):
    command("review", project, "--approve", "print", "--reject", "save", "crop")
    fill_doubting(project)
    assert [text for _, text in fill_doubting.learnt["de"]] == ["Öffne die Datei", "PRINT {name} NOW"]
    assert german(project).keys() == {"open", "print"}
    assert listed(command, project) == []


def test_a_stale_translation_can_be_approved(project, command):
    (project / "en.json").write_text(json.dumps(SOURCES | {"open": "Open this file"}))
    assert listed(command, project)[0]["kind"] == "stale"
    command("review", project, "--approve", "open")
    assert giati.fill(project, check=True).stale == []


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--approve", "save", "open"], "no draft has that key, source or id"),
        (["--approve", "save", "--reject", "save"], "named twice"),
        (["--edit", "print", "Drucke {nom}"], "it must have {name}, {nom} as often as its source has"),
        (["--edit", "save", " "], "it is empty"),
        (["--edit", "save", "Eins", "Zwei"], "give one text"),
    ],
)
def test_a_decision_that_does_not_fit_changes_nothing(project, command, flags, cause):
    before = listed(command, project)
    status, _, err = command("review", project, *flags)
    assert status == 2
    assert cause in err
    assert listed(command, project) == before


def test_a_key_of_several_languages_needs_a_language_or_an_id(project, command, fill_doubting):
    (project / "fr.json").write_text('{"open": "Ouvrir le fichier"}')
    fill_doubting(project)
    assert "names several drafts" in command("review", project, "--approve", "save")[2]
    command("review", project, "--approve", "save", "--language", "fr")
    command("review", project, "--approve", listed(command, project)[0]["id"])
    assert "save" not in [item["key"] for item in listed(command, project)]


def test_the_marks_of_a_po_file_follow_the_decisions(save_files, command, fill_doubting):
    entries = "".join(f'\nmsgid "{source}"\nmsgstr ""\n' for source in SOURCES.values())
    plural = '\nmsgid "Add a map"\nmsgid_plural "Add maps"\nmsgstr[0] ""\nmsgstr[1] ""\n'
    folder = save_files({"de.po": f'msgid ""\nmsgstr "Language: de\\n"\n{entries}{plural}'})
    fill_doubting(folder)
    decisions = ["--approve", "Open the file", "Crop the photo", "--reject", "Save the note"]
    assert command("review", folder, *decisions, "--edit", "Add a map", "Eine Karte", "Karten")[0] == 0
    fill_doubting(folder)
    assert [(entry.msgstr or entry.msgstr_plural, entry.fuzzy) for entry in polib.pofile(folder / "de.po")] == [
        ("OPEN THE FILE", False),
        ({}, False),
        ("PRINT {name} NOW", True),
        ("CROP THE PHOTO", False),
        ({0: "Eine Karte", 1: "Karten"}, False),
    ]


def test_rejecting_the_rest_of_a_persons_plural_leaves_it_as_it_was(save_files, command, fill_with):
    plural = '\nmsgid "Add a map"\nmsgid_plural "Add maps"\nmsgstr[0] "Eine Karte"\nmsgstr[1] ""\n'
    folder = save_files({"de.po": f'msgid ""\nmsgstr "Language: de\\n"\n{plural}'})
    fill_with(folder)
    command("review", folder, "--reject", "Add a map")
    assert (folder / "de.po").read_text().endswith("\n" + plural)
    assert listed(command, folder) == []


def test_typed_text_is_escaped_for_its_format_and_keeps_its_markup(save_files, command, fill_with):
    source = '<resources>\n  <string name="save">Save the <b>note</b> now</string>\n</resources>\n'
    folder = save_files({"values/strings.xml": source, "values-fr/strings.xml": "<resources>\n</resources>\n"})
    fill_with(folder)
    assert "</b>" in command("review", folder, "--edit", "save", "Garder <b>l'avis")[2]
    command("review", folder, "--edit", "save", "Garder <b>l'avis</b> & partir")
    (string,) = etree.parse(folder / "values-fr/strings.xml").getroot()
    assert (string[0].text, string[0].tail) == ("l\\'avis", " & partir")


def heed_ctrl_c():
    """A shell makes its background jobs ignore that signal, and their children would too."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


class Terminal:
    """`giati review` in a pseudo-terminal."""

    def __init__(self, project):
        pty = pytest.importorskip("pty")
        self._master, slave = pty.openpty()
        environment = os.environ | {"TERM": "dumb", "PYTHONPATH": str(Path(giati.__file__).parents[1])}
        arguments = [sys.executable, "-m", "giati", "review", project]
        self.process = subprocess.Popen(
            arguments, stdin=slave, stdout=slave, stderr=slave, env=environment, preexec_fn=heed_ctrl_c
        )
        os.close(slave)

    def read_until(self, text):
        shown = b""
        while text.encode() not in shown:
            assert select.select([self._master], [], [], PATIENCE_SECONDS)[0], shown
            shown += os.read(self._master, 4096)
        return shown.decode()

    def answer(self, prompt, keys):
        shown = self.read_until(prompt)
        os.write(self._master, keys.encode())
        return shown

    def close(self):
        status = self.process.wait(PATIENCE_SECONDS)
        os.close(self._master)
        return status


def test_a_person_decides_in_a_terminal(project):
    pytest.importorskip("readline")
    terminal = Terminal(project)
    assert "Save the note" in terminal.answer("[q]uit? ", "what\n")
    terminal.answer("[q]uit? ", "r\n")
    terminal.answer("[q]uit? ", "e\n")
    terminal.answer("text: PRINT {name} NOW", "\x15Drucke\n")  # Ctrl-U clears the draft that the line starts with.
    assert "it must have {name}" in terminal.answer("[q]uit? ", "e\n")
    terminal.answer("text: PRINT {name} NOW", " früh\n")
    assert DOUBT in terminal.answer("[q]uit? ", "a\n")
    assert "1 approved, 1 edited, 1 rejected, 0 skipped" in terminal.read_until("0 left to review")
    assert terminal.close() == 0
    assert german(project) == {"open": "Öffne die Datei", "print": "PRINT {name} NOW früh", "crop": "CROP THE PHOTO"}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_stopping_loses_no_decision(project, command, stop):
    terminal = Terminal(project)
    terminal.answer("[q]uit? ", "a\n")
    terminal.answer("[q]uit? ", "s\n")
    terminal.read_until("[q]uit? ")
    terminal.process.send_signal(stop)
    terminal.close()
    assert [item["key"] for item in listed(command, project)] == ["print", "crop"]


def test_a_text_cannot_steer_the_terminal(save_files, command, fill_with):
    folder = save_files({"en.json": json.dumps({"a\x1b[2J": "Save the note"}), "de.json": "{}"})
    fill_with(folder)
    assert "a\\x1b[2J" in command("review", folder, "--list")[1]
