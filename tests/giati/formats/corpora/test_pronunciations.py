"""Reading pronunciation lexicons."""

import pytest
from corpus_samples import texts

from giati.errors import InputError
from giati.formats.corpora.corpus import read_corpus

ENTRIES = [("read", "R EH1 D"), ("read", "R IY1 D"), ("#hash", "HH AE1 SH")]


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(
            ";;; # A lexicon, for tests\n;;;\nread  R EH1 D\nread(1)  R IY1 D\n#hash  HH AE1 SH\n", id="CMUdict 0.7"
        ),
        pytest.param(
            "read R EH1 D # past tense, verb\nread(2) R IY1 D\n\n#hash HH AE1 SH\n", id="remarks after entries"
        ),
        pytest.param(";;; tabs\r\nread\tR EH1 D\r\nread(2)\tR IY1 D\r\n#hash\tHH AE1 SH", id="tabs and CRLF"),
    ],
)
def test_published_layouts(corpus, text):
    assert texts(corpus(bitext=text)) == ENTRIES


def test_a_word_and_ipa_need_no_tab(save_files):
    folder = save_files({"lexicon.txt": "chat t͡ʃ æ t\n" * 10})
    assert set(texts(read_corpus(bitext=folder / "lexicon.txt"))) == {("chat", "t͡ʃ æ t")}


def test_a_word_without_phones_is_named(corpus):
    with pytest.raises(InputError, match="bitext:3: expected a word and its phones"):
        list(corpus(bitext=";;; x\ncat K AE T\ndog\n"))


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("cat 1.0 {}\nbat 0.5 {}\n", id="probabilities"),
        pytest.param("cat 1 {}\nbat 2 {}\n", id="counts"),
        pytest.param("cat\t1\t{}\nbat\t1e-05 {}\n", id="a field of its own"),
        pytest.param("cat\t{}\nbat\t0.99\t0.2\t1.0\t1.0\t{}\n", id="on some lines only"),
        pytest.param("cat  1.0 0.2 1.0 1.0 {}\nbat  1.0 0.2 1.0 1.0 {}\n", id="four on each line"),
    ],
)
@pytest.mark.parametrize("cat, bat", [("K AE1 T", "B AE1 T"), ("k æ t", "b æ t")], ids=["ARPAbet", "IPA"])
def test_numbers_are_not_phones(read_text, text, cat, bat):
    assert read_text(text.format(cat, bat)).pairs == [("cat", cat), ("bat", bat)]


def test_digits_may_be_phones(read_text):
    assert read_text("eux 2 z\nfeu f 2\n", format="lexicon").pairs == [("eux", "2 z"), ("feu", "f 2")]


@pytest.mark.parametrize("gap", ["\t", " "], ids=["tab", "space"])
def test_a_row_may_hold_two_pronunciations(read_text, gap):
    outcome = read_text(f"tab{gap}/tæb/\nbat{gap}/bæt/, /bɛt/\n")
    assert outcome.pairs == [("tab", "/tæb/"), ("bat", "/bæt/"), ("bat", "/bɛt/")]
