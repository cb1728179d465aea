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
    """Return the log10 probability of each sentence under the model at `path`, after writing any `data` there."""
    if data is not None:
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
    vocabulary, ngrams = read_arpa(path, **options)
    return (from_ngrams(ngrams).score(vocabulary.encode(sentences)) / math.log(10)).tolist()


@pytest.mark.parametrize(
    "data",
    [
        pytest.param(TEXT, id="plain"),
        pytest.param(TEXT.replace("\t", "  ").replace("\n", " \r\n"), id="spaces and CRLF"),
        pytest.param(
            "# made by a tool\n\n" + TEXT.replace("ngram 1=", "ngram  1=    ").replace("\n\n", "\n").rstrip(),
            id="preamble and no blank lines",
        ),
        pytest.param(
            TEXT.replace("<unk>", "<UNK>").replace("-99", "-inf").replace("x é", "x é\t-7"),
            id="other spellings and a needless back-off",
        ),
        pytest.param(TEXT.replace("2=3", "2=3\nngram 3=0").replace("\\end", "\\3-grams:\n\\end"), id="an empty order"),
        pytest.param(TEXT.encode("utf-16"), id="UTF-16"),
        pytest.param(gzip.compress(TEXT.encode("utf-8-sig"), mtime=0), id="gzip"),
    ],
)
def test_every_way_of_writing_it(path, data):
    assert scores(path, [["x", "é"], ["é", "x"], ["new"]], data) == pytest.approx([-0.6, -3.35, -4.5], abs=1e-5)


def test_a_missing_unknown_word_is_as_likely_as_the_rarest(path):
    assert scores(path, [["new"]], TEXT.replace("-3\t<unk>\n", "").replace("1=5", "1=4")) == pytest.approx([-2.5])


def random_model(seed):
    """Return the log probability and the back-off weight of some n-grams, many without their prefix or suffix."""
    draw = random.Random(seed)
    model = {}
    for order in range(1, 5):
        for gram in itertools.product(["<s>", "a", "b", "</s>"], repeat=order):
            if "<s>" not in gram[1:] and "</s>" not in gram[:-1] and (order == 1 or draw.random() < 0.4):
                logprob = -1 - draw.random()
                backoff = draw.choice([0, draw.uniform(-1, 0.3)])
                model[gram] = logprob, backoff if order < 4 else 0
    return model


def as_arpa(model):
    header = "\\data\\\n"
    sections = ""
    for order in range(1, 5):
        lines = [
            f"{logprob} {' '.join(gram)} {backoff}\n"
            for gram, (logprob, backoff) in model.items()
            if len(gram) == order
        ]
        header += f"ngram {order}={len(lines)}\n"
        sections += f"\\{order}-grams:\n" + "".join(lines)
    return header + sections + "\\end\\\n"


def logprob_by_the_rule(model, gram):
    if gram in model:
        logprob, _ = model[gram]
        return logprob
    _, backoff = model.get(gram[:-1], (0, 0))
    return backoff + logprob_by_the_rule(model, gram[1:])


def score_by_the_rule(model, words):
    padded = ("<s>", *words, "</s>")
    return sum(logprob_by_the_rule(model, padded[:end]) for end in range(2, len(padded) + 1))


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(10))
def test_missing_prefixes_and_suffixes_follow_the_back_off_rule(path, seed):
    model = random_model(seed)
    sentences = [words for length in range(6) for words in itertools.product("ab", repeat=length)]
    expected = pytest.approx([score_by_the_rule(model, words) for words in sentences], abs=1e-4)
    assert scores(path, sentences, as_arpa(model)) == expected
    vocabulary, ngrams = read_arpa(path)
    written_again = "".join(arpa_lines(ngrams, vocabulary.words[3:]))
    assert scores(path, sentences, written_again) == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        pytest.param(TEXT, "", ":1: there is no .data", id="empty"),
        pytest.param("\\data", "iARPA\n\\data", ":1: .*compile-lm", id="IRSTLM's own format"),
        pytest.param("ngram 2", "ngram 3", ":3: expected 'ngram 2=COUNT'", id="an order is missing"),
        pytest.param("2=3", "2=4", ":12: the header states 4 2-grams, but there are 3", id="wrong count"),
        pytest.param("\\end\\", "", "incomplete", id="no end"),
        pytest.param("x é", "x y", ":14: the word 'y' is not among", id="unlisted word"),
        pytest.param("x é", "<s> x", ":14: this 2-gram is listed twice", id="repeated n-gram"),
        pytest.param("-0.9", "nan", ":10: expected a log probability", id="NaN"),
        pytest.param("-0.9", "-0,9", ":10: expected a log probability", id="decimal comma"),
        pytest.param("x é", "x", ":14: expected a log probability, 2 words", id="too few words"),
    ],
)
def test_bad_files_say_where_and_why(path, old, new, message):
    with pytest.raises(giati.InputError, match=message):
        scores(path, [], TEXT.replace(old, new))


INSERTIONS = st.sampled_from(
    ["", " ", "\n", "\\", "-", "9" * 30, "1e999", "inf", "0", "<s>", "\\2-grams:\n", "²", "\0"]
)


@given(st.lists(st.tuples(st.integers(0, len(TEXT)), st.integers(0, 6), INSERTIONS), min_size=6, max_size=6))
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
    translation = giati.train(pairs, recipe="word", lm_arpa=path, encoding="cp1252").translate("a b")
    assert translation.text == "x é"
    assert translation.features["arpa_lm"] == pytest.approx(-0.6 * math.log(10), abs=1e-4)


@pytest.mark.skipif(not os.environ.get("GIATI_FORMATS"), reason="GIATI_FORMATS is not set")
def test_files_from_other_tools_score_as_in_kenlm(path):
    kenlm = pytest.importorskip("kenlm")
    draw = random.Random(0)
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
        oracle = kenlm.Model(str(path))
        assert scores(file, sentences) == pytest.approx([oracle.score(" ".join(s)) for s in sentences], abs=1e-3)
