"""The aligner of letters and phones, against an enumeration of every cut."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from giati.arrays.ragged import Ragged
from giati.training.alignment import letter_aligner
from giati.training.bitext import Bitext, unpack_links
from giati.training.runtime.workers import Workers

pytestmark = pytest.mark.kernels
tokens = st.integers(3, 5)
lexicons = st.lists(
    st.tuples(st.lists(tokens, min_size=1, max_size=4), st.lists(tokens, min_size=1, max_size=7)),
    min_size=1,
    max_size=5,
)


def links_of(entries):
    words, pronunciations = zip(*entries, strict=True)
    bitext = Bitext.unaligned(Ragged.of(words), Ragged.of(pronunciations))
    return unpack_links(letter_aligner.align_monotone(bitext, Workers(threads=1)))


def all_cuts(word, phones):
    """Yield each way to give every letter a piece of the phones, as a list of symbols (letter, piece)."""
    longest = max(4 if len(phones) > len(word) else 3, math.ceil(len(phones) / len(word)) + 1)
    for inner_bounds in itertools.combinations_with_replacement(range(len(phones) + 1), len(word) - 1):
        pieces = [tuple(phones[start:end]) for start, end in itertools.pairwise([0, *inner_bounds, len(phones)])]
        if max(map(len, pieces)) <= longest:
            yield list(zip(word, pieces, strict=True))


def weight_of(cut, weights):
    return math.prod(weights[symbol] for symbol in cut)


def enumerated_em(entries):
    """Return each symbol's weight after the aligner's rounds of expectation maximisation."""
    cuts_by_entry = [list(all_cuts(word, phones)) for word, phones in entries]
    symbols = [symbol for cut in itertools.chain.from_iterable(cuts_by_entry) for symbol in cut]
    prior = {(letter, piece): 0.2 ** abs(len(piece) - 1) for letter, piece in symbols}
    weights = prior
    for _ in range(letter_aligner.ROUNDS):
        counts = dict.fromkeys(prior, 1e-9)
        for cuts in cuts_by_entry:
            cut_weights = np.array([weight_of(cut, weights) for cut in cuts])
            for cut, share in zip(cuts, cut_weights / cut_weights.sum(), strict=True):
                for symbol in cut:
                    counts[symbol] += share
        letter_totals = Counter()
        for (letter, _), count in counts.items():
            letter_totals[letter] += count
        weights = {symbol: prior[symbol] * count / letter_totals[symbol[0]] for symbol, count in counts.items()}
    return weights


@given(lexicons)
def test_links_are_the_best_cut_under_enumerated_em(entries):
    weights = enumerated_em(entries)
    for (word, phones), links in zip(entries, links_of(entries), strict=True):
        assert [j for _, j in links] == list(range(len(phones)))
        cut = [(letter, tuple(phones[j] for i, j in links if i == position)) for position, letter in enumerate(word)]
        best_weight = max(weight_of(other, weights) for other in all_cuts(word, phones))
        assert weight_of(cut, weights) == pytest.approx(best_weight, rel=1e-2)


def test_silent_letters_and_letters_of_two_phones():
    entries = [("ax", "aks"), ("xa", "ksa"), ("hab", "ab"), ("bah", "ba"), ("ab", "ab"), ("bxh", "bks")]
    links = links_of([(list(word.encode()), list(phones.encode())) for word, phones in entries])
    assert links[0] == [(0, 0), (1, 1), (1, 2)]
    assert links[2] == [(1, 0), (2, 1)]


def test_very_uneven_and_very_long_pairs_keep_every_phone():
    long = np.random.default_rng(0).integers(3, 60, 400).tolist()
    one_letter, one_phone, both_long = links_of([([3], long[:90]), (long[:90], [3]), (long, long)])
    assert one_letter == [(0, j) for j in range(90)]
    assert len(one_phone) == 1
    assert both_long == [(j, j) for j in range(400)]
