"""Plain text is translated line by line, and markup that is not known is left or refused."""

import pytest
from document_samples import TEXT
from scripted_translator import translate_prose

from giati.documents.code import CODE
from giati.documents.unknown_markup import has_command
from giati.errors import InputError

USFM = "\\id MRK\n\\c 1\n\\p\n\\v 1 El camarero compró una maleta blanca.\n\\q1 El niño no encontró la silla.\n"


def test_blank_lines_and_indents_stay():
    assert translate_prose("text", TEXT).text == TEXT.upper()


def test_a_wrapped_sentence_is_translated_whole():
    sources = translate_prose("text", TEXT).sources
    assert sources[1:3] == ["The waiter bought a very white suitcase last night.", "One line."]


@pytest.mark.parametrize(
    "line",
    [
        "\\v 1 In the beginning",
        "He spoke.\\f + \\ft a note\\f*",
        "\\section{The start}",
        "It is \\emph{so} now.",
        "@node The start",
        ".SH The start",
        "=head1 The start",
        "#+TITLE: The start",
        ":author: The start",
        ".. note:: The start",
        "image::start.png[The start]",
        "h1. The start",
        "[00:12.30]The start",
        "{10}{50}The start",
        "0:00:01.000,0:00:02.000",
        "Dialogue: 0,0:00:01.00,0:00:02.00,Default,,0,0,0,,The start",
        "[source,python]",
        '{| class="start"',
        "menu.start = The start",
        "Name[de]=The start",
    ],
)
def test_a_line_with_a_command_is_skipped(line):
    result = translate_prose("text", f"One line.\n{line}\nAnother.")
    assert result.text == f"ONE LINE.\n{line}\nANOTHER."
    assert [(skip.line, skip.reason) for skip in result.report.skips] == [(2, CODE)]


@pytest.mark.parametrize(
    "line",
    [
        "@ana said so",
        ".NET is a platform",
        "\\Windows\\Fonts has them",
        "Dialogue: a talk, or a play",
        "x = 3 is the answer",
        "[12:30] Ana: hello",
        "... and so on",
    ],
)
def test_prose_that_only_looks_like_a_command_is_text(line):
    assert not has_command(line)


def test_a_file_of_unknown_markup_is_refused(phrase_model, tmp_path):
    (tmp_path / "41MRK.SFM").write_text(USFM, "utf-8")
    with pytest.raises(InputError, match=r"41MRK.SFM:1: .*id MRK.* is markup that giati does not know"):
        phrase_model.translate_file(tmp_path / "41MRK.SFM", tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name, options", [("a.txt", {}), ("a.sfm", {"format": "text"})])
def test_a_file_that_is_said_to_be_text_keeps_its_markup(phrase_model, tmp_path, name, options):
    (tmp_path / name).write_text(USFM + "\nLa maleta.\n", "utf-8")
    phrase_model.translate_file(tmp_path / name, tmp_path / "out", **options)
    assert (tmp_path / "out").read_text("utf-8") == USFM + "\nThe suitcase.\n"
