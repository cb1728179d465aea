"""Reading a corpus into word ids."""

import giati
from giati.formats.corpora.corpus import as_corpus
from giati.formats.records import Pair
from giati.training.corpus.preparation import links_of, prepare
from giati.training.runtime.workers import Workers


def test_unusable_pairs_are_counted_by_reason_with_the_place_of_the_first():
    pairs = [("a", "x"), ("", "x"), ("a b c", "x"), ("b", ""), ("b", "y")]
    with Workers(threads=1) as workers:
        prepared = prepare(as_corpus(pairs), workers, max_length=2, mode="none")
    assert prepared.kept.tolist() == [True, False, False, False, True]
    assert prepared.bitext.rows == 2
    assert prepared.skipped == {"an empty side": [2, "pair 2"], "over 2 tokens (see --max-length)": [1, "pair 3"]}


def test_segments_link_all_the_words_within_each():
    assert links_of(Pair("a b c", "x y", segments=[(2, 1), (1, 1)])) == [(0, 0), (1, 0), (2, 1)]


def test_a_rewriting_keeps_the_capitals_of_its_source(sample):
    pairs = [(source, source.replace("ó", "o")) for source, _ in sample["train"][:400]]
    model = giati.train(pairs, tune=False, threads=1)
    assert model.translate("el Camarero compró una MALETA.").text == "el Camarero compro una MALETA."
