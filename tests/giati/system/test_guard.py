"""No command overwrites what it reads, and an output that cannot be written is found before any work."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import giati
from giati.training import pipeline

PAIRS = "la silla\tthe chair\nla mesa\tthe table\n"


@pytest.fixture(scope="module")
def saved(sample, tmp_path_factory):
    path = tmp_path_factory.mktemp("guard") / "model"
    giati.train(sample["train"][:200], recipe="phrase", keep_counts=True, threads=1).save(path)
    return path


@pytest.fixture
def read_all_files(saved, tmp_path, monkeypatch):
    """Work in a folder with a model, its inputs and links to them. Give a function that reads every file in it.

    `z.txt` is a text, `c` a corpus, `d` a folder of documents, and `o` an output folder whose files lead to inputs.
    """
    monkeypatch.chdir(tmp_path)
    shutil.copy(saved, "model")
    files = {"z.txt": "la silla\n", "c/a.tsv": PAIRS, "dev.tsv": PAIRS, "terms/a.tsv": PAIRS}
    for name, text in (files | {"d/a.txt": "La silla.\n", "d/guide/a.txt": "La mesa.\n"}).items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
    for link, goal in {"z.link": "z.txt", "d.link": "d", "model.link": "model", "c.link": "c"}.items():
        os.symlink(goal, link)
    os.link("z.txt", "z.hard")
    os.mkdir("o")
    os.link("model", "o/symbols.arpa")
    os.symlink("../z.txt", "o/0.syms")
    os.symlink("../d/a.txt", "o/a.txt")
    return lambda: {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "translate model z.txt --output .",
        "translate model z.txt --output z.link",
        "translate model z.link --output z.txt",
        "translate model z.txt --output z.hard",
        "translate model z.txt --output model",
        "translate model z.txt --glossary dev.tsv --output dev.tsv",
        "translate model z.txt --glossary terms --output terms/a.tsv",
        "translate model d --output d/guide",
        "translate model d --output d.link",
        "translate model d --output o",
        "translate model d/guide/a.txt --glossary d/a.txt --output d",
        "train --bitext c --output c/a.tsv",
        "train --bitext c.link --output c/a.tsv",
        "train --bitext dev.tsv --dev-bitext c --output c.link/a.tsv",
        "train --bitext dev.tsv --lm-text z.txt --output z.link",
        "train --bitext dev.tsv --recipe templates --dictionary terms --output terms/a.tsv",
        "tune model --dev-bitext c --output c/a.tsv",
        "tune model --dev-bitext c --output model.link",
        "update model --bitext c --output c/a.tsv",
        "prune model.link --size 1M --output model",
        "distill model --text z.txt --output model",
        "distill model --text z.txt --output z.txt",
        "decode model --input z.txt --output z.link",
        "decode model --input z.txt --output model",
        "decode model --input z.txt --lattices o",
        "align --bitext c --output c/a.tsv",
        "align --bitext c --save-aligner c/a.tsv",
        "align --bitext c --save-aligner new --output new",
        "align --bitext c --aligner model --output model",
        "categories draft --bitext c --output c/a.tsv",
        "export o/symbols.arpa --format arpa --output o",
    ],
)
def test_a_command_spares_its_inputs(read_all_files, command, line):
    if "--glossary d/a.txt" in line:
        Path("d/a.txt").write_text(PAIRS)
    before = read_all_files()
    status, _, err = command(*line.split())
    assert status == 2, err
    assert any(cause in err for cause in ("also an input", "also inputs", "leads it out", "both")), err
    assert read_all_files() == before


@pytest.mark.parametrize(
    "line",
    [
        "decode model --output z.txt < z.txt",
        "decode model --input z.txt >> z.txt",
        "inspect model >> model",
        "evaluate --hypothesis z.txt --reference z.txt >> z.txt",
    ],
)
def test_a_redirected_stream_is_its_file(read_all_files, line):
    before = read_all_files()
    done = subprocess.run(f"{sys.executable} -m giati {line}", shell=True, capture_output=True)
    assert done.returncode == 2
    assert read_all_files() == before


def test_python_spares_them_too(read_all_files):
    before = read_all_files()
    model = giati.load("model")
    corpus = giati.read_corpus(bitext="c")
    for work in (
        lambda: giati.train(corpus, recipe="word").save("c/a.tsv"),
        lambda: giati.train([("a", "b")], recipe="word", lm_text="z.txt").prune("1M").save("z.link"),
        lambda: model.update(corpus).save("c/a.tsv"),
        lambda: model.tune(corpus).save("c/a.tsv"),
        lambda: giati.distill(model, "z.txt").save("model"),
        lambda: giati.align(corpus, save_aligner="c/a.tsv"),
        lambda: model.translate_file("z.txt", "model"),
        lambda: model.translate_file("z.txt", "dev.tsv", glossary=Path("dev.tsv")),
        lambda: model.translate_file("d", "d/guide"),
    ):
        with pytest.raises(giati.InputError, match="also (an )?input"):
            work()
    assert read_all_files() == before


@pytest.mark.parametrize(
    "line",
    [
        "translate model z.txt --output ./z.txt",
        "translate model d --output d/",
        "update model --bitext c --output ./model",
        "update model.link --bitext c",
        "tune model --dev-bitext c",
        "prune model --size 1M --output model",
        "train --bitext c --recipe word --output c/model",
    ],
)
def test_what_the_user_names_is_changed_in_place(read_all_files, command, line):
    assert [command(*line.split())[0] for _ in range(2)] == [0, 0]
    assert os.path.islink("model.link")
    assert not list(Path().rglob(".*"))


@pytest.mark.parametrize(
    "output",
    ["missing/model", "z.txt/model", "d", "x" * 300, "/proc/model", "loop", ""],
    ids=[
        "missing folder",
        "inside a file",
        "a folder",
        "name too long",
        "read-only system",
        "loop of links",
        "empty name",
    ],
)
def test_an_unwritable_output_is_found_before_training(read_all_files, command, monkeypatch, output):
    os.symlink("loop", "loop")
    monkeypatch.setattr(pipeline, "train", lambda *_: pytest.fail("it trained"))
    status, _, err = command("train", "--bitext", "c", "--output", output)
    assert status == 2
    assert "cannot be written" in err
