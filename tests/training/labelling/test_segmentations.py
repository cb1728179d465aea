"""Learning from all the segmentations of each pair, or from the one that decoding finds."""

import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import giati
from giati.arrays.ragged import Ragged
from giati.training.bitext import Bitext, pack_links
from giati.training.labelling.all_segmentations import expected_counts, list_runs
from giati.training.labelling.alphabet import distinct_symbols, merge_alphabets
from giati.vocabulary import BOS, EOS

pytestmark = pytest.mark.kernels
SENTENCES = st.lists(st.lists(st.integers(3, 5), min_size=1, max_size=5), min_size=1, max_size=3)
JOINED_WEIGHT = 0.5


def segmentations(words, max_length):
    for cuts in itertools.product((False, True), repeat=len(words) - 1):
        bounds = [0, *(k for k, is_cut in enumerate(cuts, 1) if is_cut), len(words)]
        pieces = [tuple(words[start:end]) for start, end in itertools.pairwise(bounds)]
        if max(map(len, pieces)) <= max_length:
            yield pieces


def enumerated_counts(sentences, max_length, order, id_of):
    """Count the n-grams of every segmentation, each by that segmentation's share of its sentence's weight."""
    counts = Counter()
    for words in sentences:
        ways = list(segmentations(words, max_length))
        weights = [JOINED_WEIGHT ** sum(len(piece) > 1 for piece in pieces) for pieces in ways]
        for pieces, weight in zip(ways, weights, strict=True):
            string = (BOS, *map(id_of.get, pieces), EOS)
            for n in range(1, order + 1):
                for start in range(len(string) - n + 1):
                    counts[string[start : start + n]] += weight / sum(weights)
    return dict(counts)


def counts_by_ngram(levels):
    counts = {}
    ngrams = [()]
    for level in levels:
        nodes = zip(level.parent.tolist(), level.token.tolist(), strict=True)
        ngrams = [(*ngrams[parent], token) for parent, token in nodes]
        counts |= {ngram: count for ngram, count in zip(ngrams, level.counts.tolist(), strict=True) if count}
    return counts


@given(SENTENCES, st.integers(1, 3), st.integers(1, 3))
def test_expected_counts_equal_enumeration(sentences, max_length, order):
    """Each sentence is its own translation, word for word, so it may be cut anywhere."""
    text = Ragged.of(sentences)
    links = pack_links([[(i, i) for i in range(len(words))] for words in sentences])
    runs = list_runs(Bitext(text, text, links), max_length)
    alphabet, ids = merge_alphabets([distinct_symbols(runs.symbols)])

    levels = expected_counts(runs, ids, np.full(len(ids), JOINED_WEIGHT), order, alphabet.source.rows)

    id_of = {tuple(words): k for k, words in enumerate(alphabet.source.lists())}
    assert counts_by_ngram(levels) == pytest.approx(enumerated_counts(sentences, max_length, order, id_of), rel=1e-5)


@pytest.mark.parametrize("segmentation", ["decoded", "all"])
def test_each_segmentation_gives_a_plain_transducer_that_translates(sample, segmentation, tmp_path):
    model = giati.train(sample["train"][:1500], recipe="phrase", segmentation=segmentation)
    sources, references = zip(*sample["test"], strict=True)
    translations = list(model.translate_all(sources))
    assert giati.evaluate(map(str, translations), references, metrics=["bleu"])["bleu"] > 65
    assert max(len(segment.source) for translation in translations for segment in translation.segments) > 1
    model.export("openfst", tmp_path / "fst")
    assert any((tmp_path / "fst").iterdir())


@pytest.mark.parametrize("segmentation", ["decoded", "all"])
def test_one_pair_is_enough(segmentation):
    model = giati.train([("a b", "x y")], recipe="phrase", segmentation=segmentation)
    assert model.translate("a b", recall=False).text == "x y"


@pytest.mark.parametrize("recipe", ["word", "full", "g2p"])
def test_another_recipe_is_told_the_one_that_takes_a_segmentation(recipe):
    with pytest.raises(giati.InputError, match=r"needs --recipe phrase\.$"):
        giati.train([("a b", "x y")], recipe=recipe, segmentation="all")
