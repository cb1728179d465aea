"""Ordinary input that is known to break translation tools, through the commands `train` and `decode`."""

import json
import math
import os
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest

import giati
from giati.formats.nbest import read_nbest

ROOT = Path(__file__).parents[2]
SOURCE, TARGET, LINKS = "a b\nb é\né a\n", "x y\ny ñ\nñ x\n", "0-0 1-1\n" * 3
every_recipe = pytest.mark.parametrize("recipe", ["word", "phrase", "full"])


class Project:
    """A folder with one model in it. `status` and `errors` are those of the last command."""

    def __init__(self, folder, command):
        self.folder, self.model, self._command = folder, folder / "model", command

    def run(self, *arguments, status=0, **files):
        for flag, data in files.items():
            (self.folder / flag).write_bytes(data if isinstance(data, bytes) else data.encode())
            arguments += (f"--{flag}", self.folder / flag)
        found, out, self.errors = self._command(*arguments)
        assert found == status, self.errors
        return out

    def train(self, source, target, links=None, *flags, recipe="phrase", status=0):
        files = {"source": source, "target": target} | ({} if links is None else {"alignments": links})
        self.run("train", "--recipe", recipe, "--output", self.model, "--threads", 1, *flags, status=status, **files)
        assert self.model.exists() == (status == 0)
        return None if status else self.model.read_bytes()

    def decode(self, text, *flags, status=0):
        return self.run("decode", self.model, *flags, input=text, status=status)


@pytest.fixture
def project(tmp_path, command):
    return Project(tmp_path, command)


def program(*arguments, **environment):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen(
        [sys.executable, "-m", "giati", *map(str, arguments)], cwd=ROOT, env=os.environ | environment, **pipes
    )


def test_a_pair_with_an_empty_side_is_counted_and_keeps_its_line_of_links(project):
    source, target = "a\n\nb\nc\n", "x\ny\n \nz\n"
    project.train(source, target)
    assert "kept 2 pairs; skipped 2 for an empty side" in project.errors and "source:2" in project.errors
    assert project.run("align", source=source, target=target) == "0-0\n\n\n0-0\n"


@pytest.mark.parametrize(
    ("bitext", "cause"),
    [("a ||| x\na||| x\n", "bitext:2: "), ("", "bitext:1: the corpus is empty"), (" ||| x\n", "no pair to learn from")],
)
def test_an_unusable_corpus_writes_no_model(project, bitext, cause):
    project.run("train", "--output", project.model, bitext=bitext, status=2)
    assert cause in project.errors
    project.run("train", "--output", project.model, "--bitext", project.folder / "missing", status=2)
    assert "missing" in project.errors and not project.model.exists()


@every_recipe
def test_a_pair_without_links_loses_no_word(project, recipe):
    project.train("a\n", "x\n", "\n", recipe=recipe)
    assert project.decode("a\n") == "x\n"


def test_unequal_files_give_both_counts(project):
    project.train(SOURCE, "x\n", status=2)
    assert "has 3 lines" in project.errors and "has 1" in project.errors
    project.train(SOURCE, TARGET, "0-0\n", status=2)
    assert "3 pairs" in project.errors and "links for 1" in project.errors


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.rstrip("\n"),
        lambda text: text + "\n\n",
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(" ", "\r", 1),
        lambda text: text.replace(" ", "  ").replace("\n", " \n"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
    ],
    ids=["no last LF", "blank end", "CRLF", "CR", "stray CR", "double spaces", "mark", "UTF-16"],
)
@pytest.mark.parametrize("files", [(SOURCE, TARGET), (SOURCE, TARGET, LINKS)], ids=["raw", "linked"])
def test_however_files_are_saved_the_model_and_its_output_are_the_same(project, save, files):
    assert project.train(*files) == project.train(*map(save, files))
    written = project.decode(save(SOURCE)).replace("  ", " ").replace(" \n", "\n")  # Raw text keeps its blanks.
    assert written.rstrip("\n") == TARGET.rstrip("\n")


def test_a_code_page_is_asked_for_and_then_read(project):
    files = SOURCE.encode("cp1252"), TARGET.encode("cp1252"), LINKS
    project.train(*files, status=2)
    assert "source:2" in project.errors and "--encoding" in project.errors
    assert project.train(*files, "--encoding", "cp1252") == project.train(SOURCE, TARGET, LINKS)
    assert project.decode(files[0], "--encoding", "cp1252") == TARGET
    assert project.decode(b"a\n\xe9\nb\n", status=2) == "x\n\ny\n"
    assert "input:2" in project.errors and "--encoding" in project.errors


@every_recipe
@pytest.mark.parametrize("mark", ["\u2028", "\x85", "\x0c", "\x1c", "\u00a0"])
def test_other_separators_end_neither_lines_nor_linked_words(project, recipe, mark):
    project.train(f"a{mark}b c\n", f"x{mark}y z\n", "0-0 1-1\n", recipe=recipe)
    assert project.decode(f"a{mark}b\nc\n") == f"x{mark}y\nz\n"
    project.train(f"a{mark}b\nc\n", "x\nz\n", recipe=recipe)
    assert "kept 2 pairs" in project.errors and project.decode(f"c{mark}c\nc\n").count("\n") == 2


@pytest.mark.parametrize(("links", "hint"), [("0-0 2-1", "swapped"), ("1-1 2-3", "1-based"), ("9-9", "tokenis")])
def test_a_link_out_of_range(project, links, hint):
    project.train("a\na b\n", "x\nx y z\n", f"\n{links}\n", status=2)
    assert all(part in project.errors for part in (":2:", "has 2", " 3", hint)), project.errors


@every_recipe
def test_joiners_bars_and_reserved_names_are_ordinary_words(project, recipe):
    words = "a_b | ||| [] ((( <s> </s> <unk> <eps> &#124;".split()
    source, target = "\n".join(words) + "\na b\n", "\n".join(reversed(words)) + "\nx\n"
    project.train(source, target, "0-0\n" * len(words) + "0-0 1-0\n", recipe=recipe)
    assert project.decode(source) == target
    for flags in ([], ["--json"]):
        project.decode(source, "--nbest", 3, "--output", project.folder / "nbest", *flags)
        best = {entry.index: entry.text for entry in reversed(list(read_nbest(project.folder / "nbest")))}
        assert [best[index] for index in sorted(best)] == target.splitlines()


@every_recipe
@pytest.mark.parametrize(("copies", "order"), [(1, 1), (1, 12), (10, 3)])
def test_the_smallest_corpora_and_the_extreme_orders(project, recipe, copies, order):
    project.train("a b c\n" * copies, "x y z\n" * copies, None, "--order", order, recipe=recipe)
    assert project.decode("a b c\n", "--no-recall") == "x y z\n"
    assert json.loads(project.run("inspect", project.model, "--json"))["order"] == order


def test_order_zero_is_a_usage_error(project):
    project.train(SOURCE, TARGET, None, "--order", 0, status=2)
    assert "order must be" in project.errors


def test_a_character_lexicon_at_order_eight(project):
    project.train("gato\ngota\ntoga\n", "GATO\nGOTA\nTOGA\n", None, "--tokenize", "chars", "--order", 8)
    assert project.decode("gota\ntago\n") == "GOTA\nTAGO\n"


@every_recipe
def test_unknown_words_and_words_seen_only_inside_a_symbol(project, recipe):
    project.train("a b\nc\n", "y x\nz\n", "0-1 1-0\n0-0\n", recipe=recipe)
    for mode, text in (("copy", "z new\n"), ("drop", "z\n"), ("mark", "z <unk:new>\n")):
        assert project.decode("c new\n", "--unknown", mode) == text
    found = json.loads(project.decode("c new c other\n", "--json"))
    assert math.isfinite(found["score"]) and found["features"]["unknown"] == 2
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


@every_recipe
def test_long_lines(project, recipe):
    source, target = (" ".join(f"{letter}{k}" for k in range(200)) + "\n" for letter in "st")
    files = SOURCE + source, TARGET + target, LINKS + " ".join(f"{k}-{199 - k}" for k in range(200))
    project.train(*files, recipe=recipe)
    assert "skipped 1 for over 100 tokens (see --max-length)" in project.errors
    project.train(*files, "--max-length", 200, recipe=recipe)
    assert "skipped none" in project.errors
    if recipe != "word":  # Its one symbol that writes all 200 words is kept out of the search.
        assert sorted(project.decode(source).split()) == sorted(target.split())
    found = json.loads(project.decode("a b " * 2500, "--json"))
    assert found["text"].split() == ["x", "y"] * 2500 and math.isfinite(found["score"])


def test_hash_seeds_and_threads_change_no_byte(project, sample):
    pairs = sample["train"][:300] + [("empate", "tie"), ("empate", "draw")]
    (project.folder / "bitext").write_text("".join(f"{s} ||| {t}\n" for s, t in pairs), "utf-8")
    (project.folder / "dev").write_text("".join(f"{s} ||| {t}\n" for s, t in sample["dev"][:10]), "utf-8")
    text, results = "".join(f"{source}\nempate\n" for source, _ in sample["test"][:20]).encode(), []
    for n in "12":
        corpus = "--bitext", project.folder / "bitext", "--dev-bitext", project.folder / "dev"
        program("train", *corpus, "--output", project.model, "--threads", n, PYTHONHASHSEED=n).communicate()
        out, _ = program("decode", project.model, "--nbest", 3, "--threads", n, PYTHONHASHSEED=n).communicate(text)
        results.append((project.model.read_bytes(), out))
        project.model.unlink()
    assert results[0] == results[1] and b"39 ||| " in out


def test_a_pipe_is_answered_line_by_line_in_utf8_and_may_close(project):
    project.train(SOURCE, TARGET, LINKS)
    with program("decode", project.model, LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0") as process:
        for line, answer in (("é a\n", "ñ x\n"), ("\n", "\n"), ("b\n", "y\n")):
            process.stdin.write(line.encode())
            process.stdin.flush()
            assert process.stdout.readline().decode() == answer
        process.stdout.close()
        process.stdin.write(b"a\n")
        process.stdin.close()
        assert (process.wait(), process.stderr.read()) == (0, b"")


def test_a_damaged_model_leaves_no_output(project):
    project.model.write_bytes(project.train(SOURCE, TARGET)[:-100])
    project.decode("a\n", "--output", project.folder / "out", status=2)
    assert "incomplete" in project.errors and not (project.folder / "out").exists()


@pytest.mark.parametrize("fixture", ["phrase_model", "full_model"])
def test_raw_text_comes_out_cased_and_spaced_as_typed(request, sample, fixture):
    sources, references = zip(*sample["test"], strict=True)
    texts = [translation.text for translation in request.getfixturevalue(fixture).translate_all(sources, threads=2)]
    assert sum(map(str.__eq__, texts, references)) > len(texts) / 2
    assert all(text[0].isupper() and not any(f" {mark}" in text for mark in ",.?'￭") for text in texts)


def test_tokenised_text_needs_no_flag(project, sample):
    def tokenised(part, side):
        lines = "".join(pair[side].lower() + "\n" for pair in sample[part][:800])
        lines = lines.translate({ord(mark): f" {mark} " for mark in ",.?¿!¡"}).replace("'", " '")
        return "".join(" ".join(line.split()) + "\n" for line in lines.splitlines())

    outputs = []
    for flags in ([], ["--tokenize", "none"]):
        project.train(tokenised("train", 0), tokenised("train", 1), None, *flags)
        outputs.append(project.decode(tokenised("test", 0)))
    assert outputs[0] == outputs[1] and " .\n" in outputs[0]
