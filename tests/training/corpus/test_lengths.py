from giati.formats.corpora.corpus import as_corpus
from giati.training.corpus.preparation import prepare
from giati.training.runtime.workers import Workers

UNSPACED = [("una casa " * 12, "บานหลงหนง" * 15)] * 10


def kept(pairs, max_length=None):
    with Workers(threads=1) as workers:
        return prepare(as_corpus(pairs), workers, max_length=max_length).kept.sum()


def test_long_lines_of_a_script_without_spaces_are_kept():
    assert kept(UNSPACED) == 10


def test_a_given_limit_is_obeyed():
    assert kept(UNSPACED, max_length=100) == 0


def test_long_lines_of_words_do_not_raise_the_limit():
    assert kept([("una casa " * 60, "one house " * 60)] * 10) == 0
