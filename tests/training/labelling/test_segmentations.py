"""Decoded segmentations, all segmentations, and the length of plain transducers."""

import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import giati
from giati.arrays.ragged import Ragged
from giati.training.bitext import Bitext, pack_links
from giati.training.labelling import all_segmentations
from giati.training.labelling.alphabet import distinct, gather
from giati.training.tuning import word_bonus
from giati.training.tuning.length import fit_length
from giati.vocabulary import BOS, EOS

pytestmark = pytest.mark.kernels
SENTENCES = st.lists(st.lists(st.integers(3, 5), min_size=1, max_size=5), min_size=1, max_size=3)


def segmentations(words, longest):
    for cuts in itertools.product((False, True), repeat=len(words) - 1):
        bounds = [0, *(k for k, cut in enumerate(cuts, 1) if cut), len(words)]
        pieces = [tuple(words[a:b]) for a, b in itertools.pairwise(bounds)]
        if max(map(len, pieces)) <= longest:
            yield pieces


@given(SENTENCES, st.integers(1, 3), st.integers(1, 3))
def test_expected_counts_equal_enumeration(sentences, longest, order):
    side = Ragged.of(sentences)
    runs = all_segmentations.runs_of(
        Bitext(side, side, pack_links([[(i, i) for i in range(len(s))] for s in sentences])), longest
    )
    symbols, ids = gather([distinct(runs.symbols)])
    id_of = {tuple(words): k for k, words in enumerate(symbols.source.lists())}
    wanted = Counter()
    for words in sentences:
        ways = [(way, 0.5 ** sum(len(piece) > 1 for piece in way)) for way in segmentations(words, longest)]
        for way, weight in ways:
            string = [BOS, *map(id_of.get, way), EOS]
            for start, n in itertools.product(range(len(string)), range(1, order + 1)):
                if start + n <= len(string):
                    wanted[tuple(string[start : start + n])] += weight / sum(w for _, w in ways)
    found, below = {}, [()]
    for level in all_segmentations.expected_counts(runs, ids, np.full(len(ids), 0.5), order, symbols.source.rows):
        below = [
            (*below[parent], token) for parent, token in zip(level.parent.tolist(), level.token.tolist(), strict=True)
        ]
        found |= {ngram: count for ngram, count in zip(below, level.count_.tolist(), strict=True) if count}
    assert found == pytest.approx(dict(wanted), rel=1e-5)


@pytest.mark.parametrize("segmentation", ["decoded", "all"])
def test_each_segmentation_gives_a_plain_transducer_that_translates(sample, segmentation, tmp_path):
    model = giati.train(sample["train"][:1500], recipe="phrase", segmentation=segmentation)
    found = list(model.translate_all(source for source, _ in sample["test"]))
    assert giati.evaluate(map(str, found), [target for _, target in sample["test"]], metrics=["bleu"])["bleu"] > 65
    assert max(len(segment.source) for t in found for segment in t.segments) > 1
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


def test_fit_length_finds_the_wanted_ratio():
    assert 0.7 + 0.5 * fit_length(lambda weight: 0.7 + 0.5 * weight, 0.0, 1.0) == pytest.approx(1, abs=0.005)


def test_a_large_corpus_gets_a_word_bonus_unless_told_not_to(sample, monkeypatch):
    monkeypatch.setattr(word_bonus, "MIN_WORDS", 1000)
    tuned, pure = (giati.train(sample["train"], recipe="word", order=1, tune=tune) for tune in (True, False))
    sources = [source for source, _ in sample["test"]]
    wanted = sum(len(target.split()) for _, target in sample["test"])
    misses = [abs(sum(len(t.text.split()) for t in m.translate_all(sources)) - wanted) for m in (tuned, pure)]
    assert pure.weights["words"] == 0 < tuned.weights["words"]
    assert misses[0] < misses[1]
