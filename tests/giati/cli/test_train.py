"""`giati train` on ordinary corpora that are known to break translation tools."""

import json
import math

import pytest
from subprocesses import start_giati

from giati.formats.nbest import read_nbest

SOURCE = "a b\nb é\né a\n"
TARGET = "x y\ny ñ\nñ x\n"
LINKS = "0-0 1-1\n" * 3
every_recipe = pytest.mark.parametrize("recipe", ["word", "phrase", "full"])


def test_a_pair_with_an_empty_side_is_counted_and_keeps_its_line_of_links(project):
    source = "a\n\nb\nc\n"
    target = "x\ny\n \nz\n"
    project.train(source, target)
    assert "kept 2 pairs; skipped 2 for an empty side" in project.errors
    assert "source:2" in project.errors
    assert project.run("align", source=source, target=target) == "0-0\n\n\n0-0\n"


@pytest.mark.parametrize(
    ("bitext", "cause"),
    [("a ||| x\na||| x\n", "bitext:2: "), ("", "bitext:1: the corpus is empty"), (" ||| x\n", "no pair to learn from")],
    ids=["bad separator", "empty file", "empty side"],
)
def test_an_unusable_corpus_writes_no_model(project, bitext, cause):
    project.run("train", "--output", project.model, bitext=bitext, status=2)
    assert cause in project.errors
    project.run("train", "--output", project.model, "--bitext", project.folder / "missing", status=2)
    assert "missing" in project.errors
    assert not project.model.exists()


@every_recipe
def test_a_pair_without_links_loses_no_word(project, recipe):
    project.train("a\n", "x\n", "\n", recipe=recipe)
    assert project.decode("a\n") == "x\n"


def test_unequal_files_give_both_counts(project):
    project.train(SOURCE, "x\n", status=2)
    assert "has 3 lines" in project.errors
    assert "has 1" in project.errors
    project.train(SOURCE, TARGET, "0-0\n", status=2)
    assert "3 pairs" in project.errors
    assert "links for 1" in project.errors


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
    assert "source:2" in project.errors
    assert "--encoding" in project.errors
    assert project.train(*files, "--encoding", "cp1252") == project.train(SOURCE, TARGET, LINKS)
    assert project.decode(files[0], "--encoding", "cp1252") == TARGET
    assert project.decode(b"a\n\xe9\nb\n", status=2) == "x\n\ny\n"
    assert "input:2" in project.errors
    assert "--encoding" in project.errors


@every_recipe
@pytest.mark.parametrize(
    "mark",
    ["\u2028", "\x85", "\x0c", "\x1c", "\u00a0"],
    ids=["line separator", "next line", "form feed", "file separator", "no-break space"],
)
def test_other_separators_end_neither_lines_nor_linked_words(project, recipe, mark):
    project.train(f"a{mark}b c\n", f"x{mark}y z\n", "0-0 1-1\n", recipe=recipe)
    assert project.decode(f"a{mark}b\nc\n") == f"x{mark}y\nz\n"
    project.train(f"a{mark}b\nc\n", "x\nz\n", recipe=recipe)
    assert "kept 2 pairs" in project.errors
    assert project.decode(f"c{mark}c\nc\n").count("\n") == 2


@pytest.mark.parametrize(
    ("links", "hint"),
    [("0-0 2-1", "swapped"), ("1-1 2-3", "1-based"), ("9-9", "tokenis")],
    ids=["swapped sides", "counted from 1", "other tokenisation"],
)
def test_a_link_out_of_range(project, links, hint):
    project.train("a\na b\n", "x\nx y z\n", f"\n{links}\n", status=2)
    assert all(part in project.errors for part in (":2:", "has 2", " 3", hint)), project.errors


@every_recipe
def test_joiners_bars_and_reserved_names_are_ordinary_words(project, recipe):
    words = "a_b | ||| [] ((( <s> </s> <unk> <eps> &#124;".split()
    source = "\n".join(words) + "\na b\n"
    target = "\n".join(reversed(words)) + "\nx\n"
    project.train(source, target, "0-0\n" * len(words) + "0-0 1-0\n", recipe=recipe)
    assert project.decode(source) == target
    for flags in ([], ["--json"]):
        project.decode(source, "--nbest", 3, "--output", project.folder / "nbest", *flags)
        best = {entry.index: entry.text for entry in reversed(list(read_nbest(project.folder / "nbest")))}
        assert [best[index] for index in sorted(best)] == target.splitlines()


@every_recipe
@pytest.mark.parametrize(
    ("copies", "order"),
    [(1, 1), (1, 12), (10, 3)],
    ids=["unigrams of one pair", "order beyond the pair", "one pair repeated"],
)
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
def test_long_lines(project, recipe):
    source, target = (" ".join(f"{letter}{k}" for k in range(200)) + "\n" for letter in "st")
    files = SOURCE + source, TARGET + target, LINKS + " ".join(f"{k}-{199 - k}" for k in range(200))
    project.train(*files, recipe=recipe)
    assert "skipped 1 for over 100 tokens (see --max-length)" in project.errors
    project.train(*files, "--max-length", 200, recipe=recipe)
    assert "skipped none" in project.errors
    if recipe != "word":  # Its one symbol that writes all 200 words is kept out of the search.
        assert sorted(project.decode(source).split()) == sorted(target.split())
    result = json.loads(project.decode("a b " * 2500, "--json"))
    assert result["text"].split() == ["x", "y"] * 2500
    assert math.isfinite(result["score"])


def test_hash_seeds_and_threads_change_no_byte(project, sample):
    pairs = sample["train"][:300] + [("empate", "tie"), ("empate", "draw")]
    (project.folder / "bitext").write_text("".join(f"{s} ||| {t}\n" for s, t in pairs), "utf-8")
    (project.folder / "dev").write_text("".join(f"{s} ||| {t}\n" for s, t in sample["dev"][:10]), "utf-8")
    text = "".join(f"{source}\nempate\n" for source, _ in sample["test"][:20]).encode()
    results = []
    for n in "12":  # both the hash seed and the number of threads
        corpus = "--bitext", project.folder / "bitext", "--dev-bitext", project.folder / "dev"
        start_giati("train", *corpus, "--output", project.model, "--threads", n, PYTHONHASHSEED=n).communicate()
        out, _ = start_giati("decode", project.model, "--nbest", 3, "--threads", n, PYTHONHASHSEED=n).communicate(text)
        results.append((project.model.read_bytes(), out))
        project.model.unlink()
    assert results[0] == results[1]
    assert b"39 ||| " in out


def test_tokenised_text_needs_no_flag(project, sample):
    def tokenised(part, side):
        lines = "".join(pair[side].lower() + "\n" for pair in sample[part][:800])
        lines = lines.translate({ord(mark): f" {mark} " for mark in ",.?¿!¡"}).replace("'", " '")
        return "".join(" ".join(line.split()) + "\n" for line in lines.splitlines())

    outputs = []
    for flags in ([], ["--tokenize", "none"]):
        project.train(tokenised("train", 0), tokenised("train", 1), None, *flags)
        outputs.append(project.decode(tokenised("test", 0)))
    assert outputs[0] == outputs[1]
    assert " .\n" in outputs[0]
