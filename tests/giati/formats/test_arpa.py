"""Reading ARPA files: against the back-off rule, against KenLM, and damaged."""

import gzip
import itertools
import math
import os
import random
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import giati
from giati.automaton import from_ngrams
from giati.formats.arpa import arpa_lines, read_arpa

TEXT = """\\data\\
ngram 1=5
ngram 2=3

\\1-grams:
-99\t<s>\t-0.5
-1\t</s>
-3\t<unk>
-0.7\tx\t-0.25
-0.9\té

\\2-grams:
-0.1\t<s> x
-0.2\tx é
-0.3\té </s>

\\end\\
"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("arpa") / "lm.arpa"


def scores(path, sentences, data=None, **options):
    if data is not None:
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
    vocabulary, ngrams = read_arpa(path, **options)
    return (from_ngrams(ngrams).score(vocabulary.encode(sentences)) / math.log(10)).tolist()


@pytest.mark.parametrize(
    "data",
    [
        TEXT,
        TEXT.replace("\t", "  ").replace("\n", " \r\n"),
        "# made by a tool\n\n" + TEXT.replace("ngram 1=", "ngram  1=    ").replace("\n\n", "\n").rstrip(),
        TEXT.replace("<unk>", "<UNK>").replace("-99", "-inf").replace("x é", "x é\t-7"),
        TEXT.replace("2=3", "2=3\nngram 3=0").replace("\\end", "\\3-grams:\n\\end"),
        TEXT.encode("utf-16"),
        gzip.compress(TEXT.encode("utf-8-sig"), mtime=0),
    ],
    ids=range(7),
)
def test_every_way_of_writing_it(path, data):
    assert scores(path, [["x", "é"], ["é", "x"], ["new"]], data) == pytest.approx([-0.6, -3.35, -4.5], abs=1e-5)


def test_a_missing_unknown_word_is_as_likely_as_the_rarest(path):
    assert scores(path, [["new"]], TEXT.replace("-3\t<unk>\n", "").replace("1=5", "1=4")) == pytest.approx([-2.5])


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(10))
def test_missing_prefixes_and_suffixes_follow_the_back_off_rule(path, seed):
    draw, grams = random.Random(seed), {}
    for order in range(1, 5):
        for gram in itertools.product(["<s>", "a", "b", "</s>"], repeat=order):
            if "<s>" not in gram[1:] and "</s>" not in gram[:-1] and (order == 1 or draw.random() < 0.4):
                grams[gram] = -1 - draw.random(), draw.choice([0, draw.uniform(-1, 0.3)]) * (order < 4)
    sections = [[f"{p} {' '.join(g)} {b}\n" for g, (p, b) in grams.items() if len(g) == n] for n in range(1, 5)]
    text = "\\data\\\n" + "".join(f"ngram {n}={len(lines)}\n" for n, lines in enumerate(sections, 1))
    text += "".join(f"\\{n}-grams:\n" + "".join(lines) for n, lines in enumerate(sections, 1)) + "\\end\\\n"

    def rule(gram):
        return grams[gram][0] if gram in grams else grams.get(gram[:-1], (0, 0))[1] + rule(gram[1:])

    sentences = [words for n in range(6) for words in itertools.product("ab", repeat=n)]
    expected = [sum(rule(("<s>", *words, "</s>")[: k + 2]) for k in range(len(words) + 1)) for words in sentences]
    assert scores(path, sentences, text) == pytest.approx(expected, abs=1e-4)
    vocabulary, ngrams = read_arpa(path)
    assert scores(path, sentences, "".join(arpa_lines(ngrams, vocabulary.words[3:]))) == pytest.approx(
        expected, abs=1e-4
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (TEXT, "", ":1: there is no .data"),
        ("\\data", "iARPA\n\\data", ":1: .*compile-lm"),
        ("ngram 2", "ngram 3", ":3: expected 'ngram 2=COUNT'"),
        ("2=3", "2=4", ":12: the header states 4 2-grams, but there are 3"),
        ("\\end\\", "", "incomplete"),
        ("x é", "x y", ":14: the word 'y' is not among"),
        ("x é", "<s> x", ":14: this 2-gram is listed twice"),
        ("-0.9", "nan", ":10: expected a log probability"),
        ("-0.9", "-0,9", ":10: expected a log probability"),
        ("x é", "x", ":14: expected a log probability, 2 words"),
    ],
)
def test_bad_files_say_where_and_why(path, old, new, message):
    with pytest.raises(giati.InputError, match=message):
        scores(path, [], TEXT.replace(old, new))


pieces = st.sampled_from(["", " ", "\n", "\\", "-", "9" * 30, "1e999", "inf", "0", "<s>", "\\2-grams:\n", "²", "\0"])


@given(st.lists(st.tuples(st.integers(0, len(TEXT)), st.integers(0, 6), pieces), min_size=6, max_size=6))
def test_damaged_files_give_a_model_or_our_error(path, edits):
    for first, last in itertools.combinations(range(7), 2):
        text = TEXT
        for start, length, piece in edits[first:last]:
            text = text[:start] + piece + text[start + length :]
        try:
            assert np.isfinite(scores(path, [["x", "é", "new"]], text)).all()
        except giati.InputError as error:
            assert str(error).startswith(str(path))


def test_the_model_steers_translation(path):
    path.write_text(TEXT, "cp1252")
    pairs = [("a b", "x z", "0-0 1-1")] * 2 + [("a b", "x é", "0-0 1-1")]
    assert giati.train(pairs, recipe="word").translate("a b").text == "x z"
    found = giati.train(pairs, recipe="word", lm_arpa=path, encoding="cp1252").translate("a b")
    assert (found.text, found.features["arpa_lm"]) == ("x é", pytest.approx(-0.6 * math.log(10), abs=1e-4))


@pytest.mark.skipif(not os.environ.get("GIATI_FORMATS"), reason="GIATI_FORMATS is not set")
def test_files_from_other_tools_score_as_in_kenlm(path):
    kenlm, draw = pytest.importorskip("kenlm"), random.Random(0)
    files = sorted(Path(os.environ["GIATI_FORMATS"], "arpa").iterdir())
    assert files
    for file in files:
        grams = [line.split("\t")[1].split(" ") for line in file.read_text("utf-8").split("\n") if "\t" in line]
        sentences = [[w for gram in draw.choices(grams, k=4) for w in gram if w[0] != "<"] for _ in range(300)]
        text = file.read_text("utf-8")
        if "</s>" not in text:  # KenLM insists on it.
            rarest = min(float(line.split()[0]) for line in text.split("-grams:")[1].split("\n") if "\t" in line)
            text = re.sub(r"ngram +1= *(\d+)", lambda count: f"ngram 1={int(count[1]) + 1}", text)
            text = text.replace("1-grams:\n", f"1-grams:\n{rarest}\t</s>\n")
        path.write_text(text, "utf-8")
        theirs = kenlm.Model(str(path))
        assert scores(file, sentences) == pytest.approx([theirs.score(" ".join(s)) for s in sentences], abs=1e-3)
