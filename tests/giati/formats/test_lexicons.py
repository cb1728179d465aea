"""Reading lexicons, cutting them into letters and phones, and scoring against them."""

import json

import pytest

from giati.errors import InputError
from giati.formats.corpora.corpus import read_corpus
from giati.text.letters import LetterTokenizer, is_spaced

ENTRIES = [("read", "R EH1 D"), ("read", "R IY1 D"), ("#hash", "HH AE1 SH")]


@pytest.mark.parametrize(
    "text",
    [
        ";;; # A lexicon, for tests\n;;;\nread  R EH1 D\nread(1)  R IY1 D\n#hash  HH AE1 SH\n",
        "read R EH1 D # past tense, verb\nread(2) R IY1 D\n\n#hash HH AE1 SH\n",
        ";;; tabs\r\nread\tR EH1 D\r\nread(2)\tR IY1 D\r\n#hash\tHH AE1 SH",
    ],
)
def test_published_layouts(tmp_path, text):
    (path := tmp_path / "lexicon").write_bytes(text.encode())
    assert [pair[:2] for pair in read_corpus(bitext=path)] == ENTRIES


def test_a_word_and_ipa_with_no_tab(tmp_path):
    (path := tmp_path / "lexicon.txt").write_text("chat t͡ʃ æ t\n" * 10, "utf-8")
    assert {pair[:2] for pair in read_corpus(bitext=path)} == {("chat", "t͡ʃ æ t")}


def test_a_word_without_phones_is_named(tmp_path):
    (path := tmp_path / "lexicon").write_text(";;; x\ncat K AE T\ndog\n")
    with pytest.raises(InputError, match="lexicon:3: expected a word and its phones"):
        list(read_corpus(bitext=path))


@pytest.mark.parametrize(
    ("texts", "spaced"),
    [
        (["K AE1 T", "AH0"], True),
        (["t͡ɕʰ a̠ː", "k a̠"], True),
        (["москва", "нижний новгород"], False),
        (["존 스미스", "메리 존스"], False),
        (["kæt", "dɒg"], False),
    ],
)
def test_phones_are_told_from_words(texts, spaced):
    assert is_spaced(texts, closed=True) == spaced


def test_letters_are_decomposed_and_fall_back_to_known_ones():
    assert len(LetterTokenizer().split("한글")) == 6
    assert LetterTokenizer().join(LetterTokenizer().split("한 é▁(2)")) == "한 é▁(2)"
    assert LetterTokenizer("acefis").split("CAFÉ\ufb01ß9(2)") == list("cafefiss9")


@pytest.mark.parametrize(
    "reference", ["read\tR EH D\ncat\tK AE T\nread\tR IY D\n", "read R EH D\ncat K AE T\nread(2) R IY D"]
)
@pytest.mark.parametrize(
    "output", ["R IY D\nK AA\n", "R IY D\nK AA\nR IY D\n", "cat\tK AA\nread\tR IY D\ncat\tK AE T\n"]
)
def test_error_rates_take_the_closest_pronunciation(tmp_path, command, reference, output):
    (tmp_path / "reference").write_text(reference)
    (tmp_path / "output").write_text(output)
    _, out, _ = command(
        "evaluate", "--hypothesis", tmp_path / "output", "--reference", tmp_path / "reference", "--json"
    )
    assert json.loads(out) == {"word_error_rate": 50, "phone_error_rate": pytest.approx(100 * 2 / 6), "words": 2}


def test_plain_strings_are_scored_by_character_and_a_wrong_count_is_refused(tmp_path, command):
    (tmp_path / "reference").write_text("ivan\tиван\nanna\tанна\n", "utf-8")
    arguments = "evaluate", "--hypothesis", tmp_path / "output", "--reference", tmp_path / "reference"
    (tmp_path / "output").write_text("иван\nана\n", "utf-8")
    assert command(*arguments)[1].split() == "Word error rate 50.00 Phone error rate 12.50".split()
    (tmp_path / "output").write_text("иван\n", "utf-8")
    status, _, error = command(*arguments)
    assert status == 2
    assert "1 lines, but the lexicon has 2 words" in error
