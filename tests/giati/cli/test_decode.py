"""`giati decode` gives a line out for every line in, whatever the line holds and wherever it comes from."""

import json
import math
import unicodedata

import pytest
from small_models import random_model
from subprocesses import start_giati

import giati

SOURCE = "a b\nb é\né a\n"
TARGET = "x y\ny ñ\nñ x\n"
LINKS = "0-0 1-1\n" * 3
every_recipe = pytest.mark.parametrize("recipe", ["word", "phrase", "full"])


@every_recipe
def test_unknown_words_and_words_seen_only_inside_a_symbol(project, recipe):
    project.train("a b\nc\n", "y x\nz\n", "0-1 1-0\n0-0\n", recipe=recipe)
    for mode, text in (("copy", "z new\n"), ("drop", "z\n"), ("mark", "z <unk:new>\n")):
        assert project.decode("c new\n", "--unknown", mode) == text
    result = json.loads(project.decode("c new c other\n", "--json"))
    assert math.isfinite(result["score"])
    assert result["features"]["unknown"] == 2
    if recipe == "word":
        assert -math.inf < giati.load(project.model).score("b new a", "z z other") < 0
    else:
        assert project.decode("a\nb\n") == "x\ny\n"


def test_raw_text_in_any_normal_form_or_case(project):
    project.train("un café\nun té\n", "a coffee\na tea\n")
    assert project.decode(unicodedata.normalize("NFD", "un café\nUn Café\nUN CAFÉ\n")).lower() == "a coffee\n" * 3
    assert "unknown" not in project.errors
    project.decode("words of another language\n" * 300)
    assert project.errors.count("are unknown to the model") == 1


@every_recipe
def test_every_line_in_gives_a_line_out(project, recipe):
    project.train(SOURCE, TARGET, LINKS, recipe=recipe)
    assert project.decode("a\n\nb\n \n") == "x\n\ny\n\n"
    assert project.decode("") == ""
    assert project.decode("a\n" + "a " * 20_001 + "\nb", status=2) == "x\n\ny\n"
    assert "input:2: the line has 20,001 tokens" in project.errors


def test_a_pipe_is_answered_line_by_line_in_utf8_and_may_close(project):
    project.train(SOURCE, TARGET, LINKS)
    with start_giati("decode", project.model, LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0") as process:
        for line, answer in (("é a\n", "ñ x\n"), ("\n", "\n"), ("b\n", "y\n")):
            process.stdin.write(line.encode())
            process.stdin.flush()
            assert process.stdout.readline().decode() == answer
        process.stdout.close()
        process.stdin.write(b"a\n")
        process.stdin.close()
        assert process.wait() == 0
        assert process.stderr.read() == b""


def test_a_damaged_model_leaves_no_output(project):
    project.model.write_bytes(project.train(SOURCE, TARGET)[:-100])
    project.decode("a\n", "--output", project.folder / "out", status=2)
    assert "incomplete" in project.errors
    assert not (project.folder / "out").exists()


def test_decode_writes_a_lattice_for_each_good_line(command, tmp_path):
    model = random_model(0, recipe="phrase")
    model.save(tmp_path / "model")
    (tmp_path / "in").write_bytes(b"a b\n\n\xff\nc q\n")
    flags = "--input", tmp_path / "in", "--lattices", tmp_path / "new/lattices", "--lattice-beam", 3
    status, out, _ = command("decode", tmp_path / "model", *flags)
    assert status == 2
    assert out.count("\n") == 4
    expected = {}
    for index, text in ((0, "a b"), (1, ""), (3, "c q")):
        lattice = model.lattice(text, lattice_beam=3)
        expected[f"{index}.fst.txt"] = lattice.text
        expected[f"{index}.syms"] = lattice.symbols
    assert {path.name: path.read_text() for path in (tmp_path / "new/lattices").iterdir()} == expected
    assert "needs --lattices" in command("decode", tmp_path / "model", "--lattice-beam", 3)[2]


def test_a_failed_line_is_named_even_if_its_message_starts_as_the_file_does(project, monkeypatch):
    project.train(SOURCE, TARGET, LINKS)
    monkeypatch.chdir(project.folder)
    (project.folder / "the").write_text("a " * 20_001)
    project.run("decode", project.model, "--input", "the", status=2)
    assert "the:1: the line has 20,001 tokens" in project.errors
