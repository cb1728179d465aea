"""`giati translate` and `Model.translate_file`, with real models."""

import json
import os
import re
import shutil
import subprocess

import pytest
from document_samples import CATALOGUES, FILES

import giati

SENTENCE = "El camarero compró una maleta blanca."


@pytest.fixture(scope="module")
def path(phrase_model, tmp_path_factory):
    path = tmp_path_factory.mktemp("documents") / "model.giati"
    phrase_model.save(path)
    return path


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in" / "deep").mkdir(parents=True)
    return tmp_path / "in"


@pytest.mark.parametrize("tokenize", ["default", "none"])
def test_a_model_that_copies_gives_each_document_back(sample, folder, tmp_path, tokenize):
    lines = [english for _, english in sample["dev"]]
    model = giati.train(zip(lines, lines, strict=True), recipe="word", tokenize=tokenize, tune=False)
    for name, text in FILES.items():
        (folder / "deep" / name).write_bytes(text.encode())
    (folder / "logo.png").write_bytes(b"\x89PNG\0")
    assert model.translate_file(folder, tmp_path / "out").filled > 40
    for file in (file for file in folder.rglob("*.*") if file.name not in CATALOGUES):
        assert (tmp_path / "out" / file.relative_to(folder)).read_bytes() == file.read_bytes(), file.name
    assert model.translate_file(tmp_path / "out", tmp_path / "again").kept == 12
    for name in CATALOGUES:
        assert (tmp_path / "again/deep" / name).read_bytes() == (tmp_path / "out/deep" / name).read_bytes()


def test_a_folder_with_a_broken_file(command, path, phrase_model, folder):
    (folder / "a.txt").write_text(SENTENCE + "\n", "utf-8")
    (folder / "deep" / "b.json").write_text('{"a":\n}')
    status, _, err = command("translate", path, folder, "--output", folder / "en")
    assert status == 2
    assert "b.json:2: this is not valid JSON" in err
    assert [file.name for file in (folder / "en").rglob("*.*")] == ["a.txt"]
    assert (folder / "en" / "a.txt").read_text("utf-8") == phrase_model.translate(SENTENCE).text + "\n"
    (folder / "deep" / "b.json").write_text('{"a": "la silla"}')
    status, _, err = command("translate", path, folder, "--output", folder / "en")
    assert status == 0
    assert err == "giati: filled 2, kept 0, skipped 0\n"
    assert not (folder / "en" / "en").exists()
    assert (folder / "a.txt").read_text("utf-8") == SENTENCE + "\n"


def test_only_the_output_is_overwritten(command, path, phrase_model, folder):
    file = folder / "a.md"
    file.write_text(f"# {SENTENCE}", "utf-8")
    expected = f"# {phrase_model.translate(SENTENCE).text}"
    status, out, _ = command("translate", path, file, "--output", "-")
    assert status == 0
    assert out == expected
    for flags in ([], ["--output", path], ["--output", "-", "--min-confidence", 2], ["--output", folder / "no" / "a"]):
        assert command("translate", path, file, *flags)[0] == 2
    assert command("translate", path, file, "--output", file)[0] == 0
    assert file.read_text("utf-8") == expected


def test_tags_follow_their_words_and_no_sentence_crosses_a_line_break(full_model, folder):
    page = "<p><i>La doctora lo trajo anoche<br>El camarero compró una <b>maleta</b> <u>blanca</u>.</i></p>"
    (folder / "a.html").write_text(page, "utf-8")
    full_model.translate_file(folder / "a.html", folder / "b.html")
    expected = "<p><i>The doctor brought it last night<br>The waiter bought a <u>white</u> <b>suitcase</b>.</i></p>"
    assert (folder / "b.html").read_text("utf-8") == expected


def test_a_doubtful_entry_stays_empty(full_model, folder):
    texts = [SENTENCE, "zork la blorf quux"]
    sure, doubtful = full_model.translate_all(texts)
    (folder / "a.po").write_text("".join(f'msgid "{text}"\nmsgstr ""\n\n' for text in texts), "utf-8")
    limit = (sure.confidence + doubtful.confidence) / 2
    assert full_model.translate_file(folder / "a.po", folder / "a.po", min_confidence=limit) == (1, 0, 1)
    ending = f'#, fuzzy\nmsgid "{SENTENCE}"\nmsgstr "{sure.text}"\n\nmsgid "{texts[1]}"\nmsgstr ""\n\n'
    assert (folder / "a.po").read_text("utf-8").endswith(ending)


def test_a_catalogue_for_another_language_is_refused(phrase_model, folder):
    (folder / "a.po").write_text(FILES["a.po"], "utf-8")
    with pytest.raises(giati.InputError, match="a.po:3: this catalogue is for ru"):
        phrase_model.translate_file(folder / "a.po", folder / "b.po", target_lang="English")


@pytest.mark.skipif(not shutil.which("msgfmt"), reason="msgfmt is not installed")
@pytest.mark.parametrize("language", ["de", "ja", "ru"])
def test_real_catalogues_emptied_and_filled_pass_msgfmt(corpora, tmp_path, language):
    polib = pytest.importorskip("polib")
    home = corpora / "catalogues" / language
    model = giati.train(giati.read_corpus(bitext=home / "dev.po"), recipe="phrase", tune=False)
    catalogue = polib.pofile(home / "test.po")
    for entry in catalogue:
        entry.msgstr = ""
    catalogue.save(tmp_path / "a.po")
    assert model.languages == ("en", language)
    assert model.translate_file(tmp_path / "a.po", tmp_path / "a.po") == (len(catalogue), 0, 0)
    check = ["msgfmt", "--check-format", "--use-fuzzy", "--statistics", "a.po"]
    done = subprocess.run(
        check, cwd=tmp_path, capture_output=True, text=True, env={"LC_ALL": "C", "PATH": os.environ["PATH"]}
    )
    assert done.returncode == 0
    assert re.fullmatch(rf"0 translated messages, {len(catalogue)} fuzzy translations.\n", done.stderr)


@pytest.mark.parametrize("name", ["caf\udce9", "a\x1b]0;title\x07\x9b"], ids=["Latin-1", "escape codes"])
def test_a_strange_name_is_shown_as_text(command, path, folder, tmp_path, name):
    left = folder / name / "package.json"
    try:
        left.parent.mkdir()
    except (OSError, UnicodeError):
        pytest.skip("this file system refuses the name")
    left.write_text("{}")
    (left.parent / "a.txt").write_text(SENTENCE, "utf-8")
    status, out, err = command("translate", path, folder, "--output", tmp_path / "out", "--json")
    assert status == 0
    assert (out + err).replace("\n", "").isprintable()
    assert list(json.loads(out)["left"]) == [str(left)]


def test_an_argument_that_is_refused_is_shown_as_text(command, path):
    _, _, err = command("translate", path, "a.txt", "b\x1b[2J.txt", "--output", "-")
    assert "b\\x1b[2J.txt" in err


def test_half_an_emoji_is_kept(command, path, folder):
    file = folder / "a.json"
    file.write_text('{"a\\ud83d": "la silla \\ud83d"}')
    status, _, _ = command("translate", path, file, "--output", file, "--json")
    assert status == 0
    assert json.loads(file.read_text()) == {"a\ud83d": "the chair \ud83d"}


def test_json_is_no_reason_to_stop_at_an_unreadable_folder(command, path, folder, tmp_path, make_unreadable):
    make_unreadable(folder / "private")
    (folder / "a.txt").write_text(SENTENCE, "utf-8")
    status, out, _ = command("translate", path, folder, "--output", tmp_path / "out", "--json")
    assert status == 0
    assert json.loads(out)["left"] == {str(folder / "private"): "that cannot be read"}


@pytest.mark.parametrize(
    "name, layout",
    [
        ("a.properties", "a={}\n"),
        ("a.strings", '"a" = "{}";\n'),
        ("strings.xml", '<resources><string name="a">{}</string></resources>\n'),
    ],
)
def test_half_an_emoji_stays_an_escape_in_a_translated_text(command, path, folder, name, layout):
    file = folder / name
    file.write_text(layout.format("la silla \\uD83D"))
    command("translate", path, file, "--output", file)
    assert file.read_text().lower() == layout.format("the chair \\ud83d")
